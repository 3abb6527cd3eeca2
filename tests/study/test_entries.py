from pathlib import Path

import pytest

from pitchspell import PitchspellError
from pitchspell.study.depends import digests, files_named_in
from pitchspell.study.entries import checked_entry

MODULE = """
import functools

def plain(notes, flats=False): ...
def named(notes, train=False, uses="all"): ...
def anything(notes, **options): ...
def trained(notes, model, flats=False): ...
def fit(movements, epochs=1): ...
wrapped = functools.partial(named, train=True)
"""


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    (tmp_path / "their_speller.py").write_text(MODULE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


def entry(function, **keys):
    return checked_entry("theirs", {"function": f"their_speller:{function}", **keys})


@pytest.mark.parametrize("function", ["named", "wrapped", "anything"])
def test_a_function_still_gets_its_own_parameters_named_train_and_uses(function):
    algorithm = entry(function, train=True, uses="sharps")
    assert algorithm.parameters == {"train": True, "uses": "sharps"}
    assert not algorithm.given


def test_a_named_parameter_wins_even_if_its_value_would_suit_us():
    algorithm = entry("named", train="their_speller:fit", uses=["bar"])
    assert (algorithm.parameters["uses"], algorithm.given) == (["bar"], [])


def test_each_key_goes_to_the_function_that_takes_it():
    algorithm = entry("trained", train="their_speller:fit", uses=["beat", "bar"], flats=True, epochs=3)
    assert (algorithm.parameters, algorithm.train_parameters) == ({"flats": True}, {"epochs": 3})
    assert algorithm.given == ["bar", "beat", "training"]


@pytest.mark.parametrize(
    ("function", "keys", "message"),
    [
        ("plian", {}, "unknown function in their_speller 'plian'; did you mean 'plain'"),
        ("plain", {"flat": True}, "unknown key 'flat'; did you mean 'flats'"),
        ("plain", {"uses": ["bars"]}, "uses: unknown column 'bars'; did you mean 'bar'"),
        ("plain", {"train": "their_speller:fit"}, "needs a parameter named model"),
        ("trained", {"train": "their_speller:fitt"}, "train: .*did you mean 'fit'"),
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
