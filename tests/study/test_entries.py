from pathlib import Path

import pytest

from pitchspell import PitchspellError
from pitchspell.study.digests import digests
from pitchspell.study.planning.commands import files_named_in
from pitchspell.study.planning.entries import checked_entry

MODULE = """
import functools

def plain(notes, flats=False): ...
def named(notes, train=False, uses="all"): ...
def anything(notes, **options): ...
def trained(notes, model, flats=False): ...
def fit(movements, epochs=1): ...
wrapped = functools.partial(named, train=True)
def open_trained(notes, model, **options): ...
def labelled(notes, model, label=None): ...
def corpus_fit(movements, corpora, **options): ...
def weighted(notes, weights): ...
def sized_fit(movements, size): ...

def with_debug(function):
    @functools.wraps(function)
    def wrapper(notes, debug=False, **options): ...
    return wrapper

@with_debug
def decorated(notes, flats=False): ...

def rebound(notes): ...
rebound = with_debug(rebound)
"""


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    (tmp_path / "their_speller.py").write_text(MODULE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


def entry(function, **keys):
    return checked_entry("theirs", {"function": f"their_speller:{function}", **keys})


def test_a_misspelt_column_that_a_function_would_swallow_gives_a_warning():
    with pytest.warns(UserWarning, match="did you mean 'bar'.*only their_speller:anything gets this key"):
        assert entry("anything", uses=["bars"]).parameters == {"uses": ["bars"]}


@pytest.mark.parametrize(("key", "meant"), [("headlin", "headline"), ("use", "uses")])
def test_a_misspelt_key_that_a_function_would_swallow_gives_a_warning(key, meant):
    with pytest.warns(UserWarning, match=f"the key '{key}'; did you mean '{meant}'"):
        assert entry("anything", **{key: True}).parameters == {key: True}


@pytest.mark.filterwarnings("ignore:.*gets this key")
@pytest.mark.parametrize("function", ["named", "wrapped", "anything"])
def test_a_function_still_gets_its_own_parameters_named_train_and_uses(function):
    algorithm = entry(function, train=True, uses="sharps")
    assert algorithm.parameters == {"train": True, "uses": "sharps"}
    assert not algorithm.given


def test_a_named_parameter_wins_even_if_its_value_would_suit_us():
    algorithm = entry("named", train="their_speller:fit", uses=["bar"])
    assert (algorithm.parameters["uses"], algorithm.given) == (["bar"], [])


def test_a_newer_key_still_goes_to_a_function_or_a_training_function_that_names_it():
    made = entry("labelled", train="their_speller:corpus_fit", label=3, corpora=True, citation="Us")
    assert made.parameters == {"label": 3}
    assert made.training.parameters == {"label": 3, "corpora": True, "citation": "Us"}
    assert (made.about.label, made.about.citation, made.corpora) == ("own function", "Us", None)


def test_a_download_reaches_the_speller_as_a_path():
    pins = {"repository": "there", "commit": "a" * 40, "digest": "0", "path": "models/best.pt"}
    made = entry("weighted", downloads={"weights": pins})
    assert made.parameters == {"weights": "data/cache/theirs.weights/models/best.pt"}
    with pytest.raises(PitchspellError, match="downloads: weights: the path must lie within the repository"):
        entry("weighted", downloads={"weights": pins | {"path": "../best.pt"}})


def test_a_preset_takes_its_credit_and_its_training_from_its_family():
    renamed = checked_entry("mh-but-not", {"preset": "learned", "citation": "Us"})
    assert (renamed.about.label, renamed.about.citation) == ("this project's model", "Us")
    assert "openscore-lieder:training" in renamed.training.trained_on
    assert renamed.given == checked_entry("civ", {"weights": "estimated"}).given == ["training"]
    assert not checked_entry("civ", {}).given


def test_each_key_goes_to_the_function_that_takes_it():
    algorithm = entry("trained", train="their_speller:fit", uses=["beat", "bar"], flats=True, epochs=3)
    assert (algorithm.parameters, algorithm.training.parameters) == ({"flats": True}, {"epochs": 3})
    assert algorithm.given == ["bar", "beat", "training"]


@pytest.mark.parametrize(
    ("function", "keys", "message"),
    [
        ("plian", {}, "unknown function in their_speller 'plian'; did you mean 'plain'"),
        ("plain", {"flat": True}, "unknown key 'flat'; did you mean 'flats'"),
        ("plain", {"uses": ["bars"]}, "uses: unknown column 'bars'; did you mean 'bar'"),
        ("plain", {"train": "their_speller:fit"}, "needs a parameter named model"),
        ("trained", {"train": "their_speller:fitt"}, "train: .*did you mean 'fit'"),
        ("open_trained", {"train": "their_speller:fitt"}, "train: .*did you mean 'fit'"),
        ("trained", {}, "their_speller:trained needs a value for model"),
        ("trained", {"train": "their_speller:sized_fit"}, "their_speller:sized_fit needs a value for size"),
    ],
)
def test_a_mistake_in_a_functions_entry_is_named(function, keys, message):
    with pytest.raises(PitchspellError, match=message):
        entry(function, **keys)


def test_the_files_of_a_command_are_found_however_it_names_them():
    names = ["a b.awk", "weights.csv", "input.txt", "tool/__main__.py", "old/run.sh"]
    for name in [*names, "log.txt"]:
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()
    command = "awk -f 'a b.awk' --w=weights.csv <input.txt 2> log.txt|python -m tool; cd old && ./run.sh"
    assert files_named_in(command) == list(map(Path, names))


def test_a_folders_digest_follows_its_contents_and_names():
    folder = Path("weights")
    (folder / "__pycache__").mkdir(parents=True)
    (folder / "a").write_text("1")
    seen = [digests([folder])]
    (folder / "__pycache__" / "a.pyc").touch()
    assert digests([folder]) == seen[0]
    (folder / "a").write_text("22")
    seen.append(digests([folder]))
    (folder / "a").rename(folder / "b")
    assert digests([folder]) not in seen
    assert seen[0] != seen[1]


def test_a_wrapper_may_take_keys_that_its_function_does_not():
    assert entry("rebound", debug=True).parameters == {"debug": True}
    algorithm = entry("decorated", debug=True, flats=True, uses=["bar"])
    assert (algorithm.parameters, algorithm.needs.uses) == ({"debug": True, "flats": True}, ("bar",))


def test_a_command_names_the_files_that_it_reads_and_not_those_that_it_writes(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("TOOLS", "tools")
    names = ["a.awk", "inner.py", tmp_path / "home.sh", "tools/b.sh"]
    for name in [*names, "between.csv", "log.txt"]:
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()
    command = (
        "awk -v key=F# -f a.awk > between.csv; sh -c 'python inner.py between.csv' | tee -a log.txt;"
        " ~/home.sh && $TOOLS/b.sh"
    )
    assert files_named_in(command) == list(map(Path, names))


def test_a_folders_digest_follows_a_link_to_another_folder():
    for folder in ("weights", "scratch"):
        Path(folder).mkdir()
    Path("weights/large").symlink_to("../scratch")
    Path("scratch/back").symlink_to("../weights")
    before = digests(["weights"])
    Path("scratch/layer").write_text("1")
    assert digests(["weights"]) != before


def test_a_package_that_loads_only_on_a_compute_node_is_not_imported():
    Path("on_gpu").mkdir()
    Path("on_gpu/__init__.py").write_text("raise RuntimeError('no GPU')")
    Path("on_gpu/speller.py").write_text("def spell(notes, flats=False): ...")
    assert checked_entry("theirs", {"function": "on_gpu.speller:spell", "flats": True}).parameters
