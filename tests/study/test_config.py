import copy

import pytest
import yaml
from snakemake.cli import parse_config

from pitchspell import PitchspellError
from pitchspell.corpora.fetch import Store
from pitchspell.reproduction.comparison import read_published
from pitchspell.study.planning.availability import Availability
from pitchspell.study.planning.config import load
from pitchspell.study.planning.config_files import merged, read_yaml, typed, with_users
from pitchspell.study.planning.plan import Plan, Run

EVERYTHING = type("Everything", (), dict.fromkeys(["unavailable", "unavailable_entries"], lambda *_: {}))()


@pytest.fixture(scope="module")
def configure(root):
    shipped = {}
    for file in (root / "config").glob("*.yaml"):
        shipped |= yaml.safe_load(file.read_text())

    def with_changes(**changes):
        raw = copy.deepcopy(shipped)
        for key, value in changes.items():
            raw[key] = raw[key] | value if isinstance(value, dict) else value
        return load(raw, root / "workflow" / "schemas" / "config.schema.yaml")

    return with_changes


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"algorithms": {"camop": {}}}, "camop: unknown algorithm 'camop'; did you mean 'camopt'"),
        ({"algorithms": {"x": {"preset": "ps13s1", "k_pre": "many"}}}, "k_pre must be a whole number"),
        ({"algorithms": {"x": {"functon": "a:b"}}}, "did you mean 'function'"),
        ({"algorithms": {"x": {"function": "no_such_module:spell"}}}, "no module 'no_such_module'"),
        ({"algorithms": {"x": {"command": "speller"}}}, "must contain {notes} and {spellings}"),
        ({"algorithms": {"x": {"preset": "ps13", "command": "speller"}}}, "only one of preset and command"),
        ({"algorithms": {"../x": {"preset": "ps13"}}}, "does not match"),
        ({"sweeps": {"x": {"preset": "ps13", "grid": {"kpre": [1]}}}}, "sweeps: x: .*did you mean 'k_pre'"),
        ({"corpora": {"x": {"foldr": "scores"}}}, "corpora: x: unknown key 'foldr'; did you mean 'folder'"),
        ({"corpora": {"x": {"folder": "scores", "format": "kren"}}}, "did you mean 'kern'"),
        ({"headline": ["ps13s1-10-24"]}, "headline: .*did you mean 'ps13s1-10-42'"),
        ({"further_corpora": ["jopline"]}, "did you mean 'joplin'"),
        ({"algorithms": {"lh1v": {"variants": ["noisy"]}}}, "lh1v must run on the variant clean"),
        ({"algorithms": {"x": {"preset": "civ", "uses": ["fifths"]}}}, "uses: unknown column 'fifths'"),
        ({"algorithms": {"x": {"preset": "civ", "uses": ["part"]}}}, r"civ can use \[bar\]"),
        (
            {"algorithms": {"x": {"preset": "civ", "conda": "old"}}},
            "conda: only an entry with function or command",
        ),
        ({"algorithms": {"x": {"preset": "civ", "depends": ["gone"]}}}, "there is no file or folder gone"),
        ({"algorithms": {"x": {"mean_of": ["civ", "civ-bars"]}}}, "civ-bars is given bar"),
        ({"corpora": {"x": {"folder": "scores", "work": "("}}}, "work is not a regular expression"),
        ({"algorithms": {"x": {"preset": "civ", "corpora": ["jopline"]}}}, "x: .*did you mean 'joplin'"),
        ({"algorithms": {"x": {"preset": "civ", "trained_on": "jopline:a*"}}}, "x: .*did you mean 'joplin'"),
        ({"algorithms": {"x": {"preset": "civ", "extended": "yes"}}}, "extended: expected true or false"),
        ({"mirror": "here"}, "did you mean 'mirrors'"),
    ],
)
def test_mistakes_are_named_with_the_nearest_valid_name(configure, changes, message):
    with pytest.raises(PitchspellError, match=message):
        configure(**changes)


def test_every_published_row_has_an_entry(configure, root):
    algorithms = configure().algorithms
    published = read_published((root / "data" / "published").glob("*.csv")).remove(variant="sample")
    for name, variant in published.select("algorithm", "variant").iter_rows():
        assert variant in algorithms[name].variants


def test_cluster_jobs_keep_to_the_submitting_hosts_decision(configure, tmp_path):
    folder = tmp_path / "scores"
    config = configure(corpora={"mine": {"folder": str(folder)}})
    host = Availability(config, Store())
    assert list(host.unavailable(["mine", "music21"])) == ["mine"]
    folder.mkdir()
    (folder / "air.krn").write_text("**kern\n4c\n*-\n")
    assert list(Availability(config, Store(), host.reasons).unavailable(["mine"])) == ["mine"]


def test_tables_keep_what_another_target_scored(configure, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = configure()
    extra = Run("bach-wtc", "clean", "civ")
    assert extra in Plan(config, EVERYTHING, lambda: ["extended"]).runs
    assert extra not in Plan(config, EVERYTHING, lambda: []).runs

    (tmp_path / "results/errors/bach-wtc/clean").mkdir(parents=True)
    assert extra in Plan(config, EVERYTHING, lambda: []).runs
    assert not Plan(config, EVERYTHING, lambda: ["published"]).further


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("algorithms:\n  lh1: {}\n  lh1: {preset: ps13}\n", "line 3: 'lh1' is there twice"),
        ("algorithms:\n  lh1: {}\n lh2: {}\n", "line 3: "),
    ],
)
def test_a_repeated_key_or_bad_yaml_is_named_by_line(tmp_path, text, message):
    (tmp_path / "algorithms.yaml").write_text(text)
    with pytest.raises(PitchspellError, match=f"algorithms.yaml, {message}"):
        read_yaml(tmp_path / "algorithms.yaml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "cp1252"])
def test_a_config_file_is_read_in_any_encoding(tmp_path, encoding):
    path = tmp_path / "config.yaml"
    path.write_bytes("credit: Fauré’s heirs\r\n".encode(encoding))
    assert read_yaml(path) == {"credit": "Fauré’s heirs"}


def test_nested_values_from_the_command_line_get_the_types_that_a_file_would_give():
    arguments = ["tempi=[.5, 2]", "mirrors=[2020]", "mine={b: False, commit: 1234, c: '7', d: , e: {f: +1}}"]
    given = merged([{"mine": {"from_a_file": "1.10"}}, parse_config(arguments)])
    assert typed(given, arguments) == {
        "tempi": [0.5, 2],
        "mirrors": ["2020"],
        "mine": {"from_a_file": "1.10", "b": False, "commit": "1234", "c": "7", "d": None, "e": {"f": 1}},
    }


def test_a_value_that_an_importing_workflow_replaced_is_kept():
    assert typed({"tempi": [], "a": {"b": "2"}}, ["tempi=[2]", "a={b: 1}"]) == {"tempi": [], "a": {"b": "2"}}


def test_false_leaves_an_entry_out_of_every_list(configure):
    config = configure(algorithms={"mh": False}, corpora={"joplin": False}, sweeps={"chew-chen": False})
    assert "mh" not in {*config.algorithms, *config.headline}
    assert "joplin" not in {*config.corpora, *config.further_corpora}
    assert "chew-chen" not in config.sweeps
    assert "random-flat-sharp" not in configure(algorithms={"black-notes-flat": False}).algorithms


def test_an_entry_runs_on_the_corpora_that_have_its_columns(configure, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, header in (("barred", "bar"), ("plain", "voice")):
        (tmp_path / name).mkdir()
        (tmp_path / name / "air.csv").write_text(f"onset_ms,duration_ms,midi,name,{header}\n0,500,60,C4,1\n")
    config = configure(
        corpora={name: {"folder": name} for name in ("barred", "plain")},
        further_corpora=["barred", "plain", "joplin", "asap-performances"],
    )
    plan = Plan(config, EVERYTHING, lambda: [])
    corpora = {name: {r.corpus for r in plan.runs if r.algorithm == name} for name in config.algorithms}
    assert corpora["civ-bars"] == {"barred", "joplin", "asap-performances"}
    assert corpora["chew-chen-beats"] == {"joplin"}
    notice = Plan(configure(further_corpora=["asap-performances"]), EVERYTHING, lambda: []).notice()
    assert "Left out chew-chen-beats: no corpus of this run has bar, beat, metre" in notice


def test_an_entry_with_another_source_replaces_ours_whole():
    ours = {"algorithms": {"a": {"function": "x:y", "extended": True}, "b": {"seconds": 9}, "c": {"k": 1}}}
    theirs = {"algorithms": {"a": {"function": "my:own"}, "b": {"preset": "b"}, "c": {"command": "go"}}}
    assert with_users(ours, theirs, ["preset", "function", "command"])["algorithms"] == {
        "a": {"function": "my:own"},
        "b": {"preset": "b", "seconds": 9},
        "c": {"command": "go"},
    }


def test_a_local_corpus_replaces_a_fetched_one_of_the_same_name():
    fetched = {"repository": "there", "format": "dcml"}
    theirs = {"corpora": {"a": {"folder": "mine"}, "b": {"commit": "newer"}}}
    assert with_users({"corpora": {"a": fetched, "b": fetched}}, theirs, [])["corpora"] == {
        "a": {"folder": "mine"},
        "b": fetched | {"commit": "newer"},
    }


def test_an_extended_entry_runs_only_when_asked_and_then_stays(configure, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def corpora(targets, stored=()):
        plan = Plan(configure(), EVERYTHING, lambda: targets, lambda run: run.corpus in stored)
        return {run.corpus for run in plan.runs if run.algorithm == "musescore"}

    assert not corpora([])
    assert corpora([], stored=["joplin"]) == {"joplin"}
    assert corpora(["extended"]) == set(configure().entries["musescore"].corpora)


def test_a_released_function_still_gets_a_key_that_names_no_corpus(configure, tmp_path, monkeypatch):
    (tmp_path / "open_speller.py").write_text("def spell(notes, **options): ...")
    monkeypatch.syspath_prepend(tmp_path)
    keys = {"corpora": ["bach"], "trained_on": "chorales"}
    with pytest.warns(UserWarning, match="unknown corpus .*so only your function gets this key"):
        entry = configure(algorithms={"x": {"function": "open_speller:spell", **keys}}).entries["x"]
    assert (entry.parameters, entry.corpora, entry.given) == (keys, None, [])
