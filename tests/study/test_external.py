import importlib
import json
import tempfile
from importlib.metadata import version

import pytest

from pitchspell import PitchspellError
from pitchspell.notes import note_table
from pitchspell.storage import read_provenance, read_table, write_table
from pitchspell.study.jobs import predict
from pitchspell.study.jobs.speller_input import scored_notes
from pitchspell.study.jobs.spellers import measuring
from pitchspell.study.settings import PredictionSettings

NOTES = note_table(
    {
        "movement": ["air", "air", "jig"],
        "onset": [0, 500, 0],
        "duration": [500] * 3,
        "midi": [67, 66, 70],
        "fifths": [1, 6, -2],
    },
    "test",
)


def printing(text):
    return f"test -s {{notes}} && printf '{text}' > {{spellings}}"


@pytest.mark.parametrize(
    "text", [r"name\nG4\nF#4\nBb4\n", r"\357\273\277midi,Name\r\n67,G\r\n66,F♯\r\n70,bb\r\n\r\n"]
)
def test_a_command_works_where_paths_have_spaces(text, tmp_path, monkeypatch):
    (tmp_path / "it's here").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "it's here"))
    assert read_table(run_job(tmp_path, "command", printing(text)))["fifths"].to_list() == [1, 6, -2]


def run_job(folder, kind, target, variants=("clean",), **changes):
    """Run the spelling job on NOTES, and return the file of the last variant's spellings."""
    notes, out = [folder / f"{name}.parquet" for name in variants], folder / "out.parquet"
    for path in notes:
        write_table(NOTES.with_columns(bar=7, part=1), path, {})
    modules = {"speller": f"pitchspell.study.jobs.spellers.{kind}s"}
    settings = PredictionSettings("tunes", "theirs", kind, target, modules=modules, **changes)
    predict.run(settings, notes, [out] * len(notes), folder / "unused", cost=folder / "cost.json")
    return out


@pytest.mark.parametrize(("uses", "end"), [([], "\nair,0,500,67,1\n"), (["bar"], ",bar\nair,0,500,67,1,7\n")])
def test_a_command_sees_the_columns_that_it_uses_and_never_the_written_names(tmp_path, uses, end):
    command = f"cp {{notes}} {tmp_path}/seen.csv; " + printing(r"name\nG\nF#\nBb")
    run_job(tmp_path, "command", command, uses=uses)
    assert (tmp_path / "seen.csv").read_text().startswith("movement,onset,duration,midi,voice" + end)


def test_results_that_differ_never_share_a_provenance(tmp_path, monkeypatch):
    provenances = []
    for name in ("F#", "Gb", "F#"):
        monkeypatch.setenv("HIDDEN", name)
        out = run_job(tmp_path, "command", "printf 'name\\nG\\n%s\\nBb' $HIDDEN > {spellings}")
        provenances.append(read_provenance(out))
    assert provenances[0] == provenances[2] != provenances[1]


def test_the_cost_leaves_out_what_only_the_first_call_does(tmp_path, monkeypatch):
    (tmp_path / "slow_starter.py").write_text(
        "clock = [0]\n"
        "def spell(notes):\n"
        "    clock[0] += 1 if clock[0] else 100\n"
        "    return ['G', 'F#'] if len(notes) == 2 else ['Bb']\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    clock = importlib.import_module("slow_starter").clock
    monkeypatch.setattr(measuring, "_cpu_seconds", lambda: clock[0])
    run_job(tmp_path, "function", "slow_starter:spell")
    assert json.loads((tmp_path / "cost.json").read_text())["cpu_seconds"] == 2


def test_measuring_the_cost_does_not_disturb_a_function_that_keeps_a_state(tmp_path, monkeypatch):
    (tmp_path / "by_turns.py").write_text(
        "turns = iter([['G', 'F#'], ['Bb'], ['G', 'Gb'], ['A#'], ['G', 'F#']])\n"
        "def spell(notes):\n"
        "    return next(turns)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    out = run_job(tmp_path, "function", "by_turns:spell", variants=("clean", "noisy"))
    assert read_table(out)["fifths"].to_list() == [1, -6, 10]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (printing(r"name\nG4\nF#4\n"), "got 2 names for 3 notes; they run out at movement jig, row 3"),
        (printing(r"name\nG4\nH4\nBb4\n"), "movement air, row 2: 'H4' is not a pitch name"),
        (printing(r"name\nG4\nF#4\nB4\n"), "movement jig, row 3: B4 does not sound as MIDI number 70"),
        (printing(r"name\nG5\nF#4\nBb4\n"), "movement air, row 1: G5 does not sound as MIDI number 67"),
        (printing(r"G4\nF#4\nBb4\n"), ".*the spellings need a header with the column 'name'"),
        ("true {notes} {spellings}", "the command did not write"),
        ("false {notes} {spellings}", "the command ended with exit status 1"),
        (
            printing(r"name\nG\nF#\n") + "; kill -9 $$",
            "the command was killed by SIGKILL.*stop at movement jig",
        ),
    ],
)
def test_bad_output_fails_the_job_and_says_where(command, message, tmp_path):
    with pytest.raises(PitchspellError, match=f"^theirs on tunes, clean: {message}"):
        run_job(tmp_path, "command", command)
    assert not (tmp_path / "out.parquet").exists()


def test_a_function_that_returns_too_few_names_is_caught(tmp_path, monkeypatch):
    (tmp_path / "lazy_speller.py").write_text("def spell(notes):\n    return ['G']\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(PitchspellError, match="got 1 names for 2 notes; they run out at movement air, row 2"):
        run_job(tmp_path, "function", "lazy_speller:spell")


def test_the_partitura_example_is_recorded_with_its_library(root, tmp_path, monkeypatch):
    pytest.importorskip("partitura")
    monkeypatch.syspath_prepend(root)
    out = run_job(tmp_path, "function", "examples.partitura_speller:spell")
    assert read_table(out)["fifths"].to_list()[:2] == [1, 6]
    assert read_provenance(out)["spelling"]["versions"]["partitura"] == version("partitura")


def test_a_training_corpus_is_scored_on_its_held_out_part(tmp_path):
    notes, split = tmp_path / "clean.parquet", tmp_path / "split.csv"
    write_table(NOTES, notes, {})
    split.write_text("corpus,movement,part\ntunes,air,train\ntunes,jig,test\nother,jig,train\n")
    assert scored_notes(notes, "tunes", split)["movement"].to_list() == ["jig"]
    split.write_text("corpus,movement,part\ntunes,renamed/air,train\n")
    with pytest.raises(PitchspellError, match="does not describe the corpus tunes; it lists renamed/air"):
        scored_notes(notes, "tunes", split)
