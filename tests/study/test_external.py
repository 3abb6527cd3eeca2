import tempfile

import pytest

from pitchspell import PitchspellError
from pitchspell.notes import note_table
from pitchspell.storage import write_table
from pitchspell.study import external
from pitchspell.study.held_out import scored_notes
from pitchspell.study.jobs import spell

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
    assert external.run_command(printing(text), NOTES).tolist() == [1, 6, -2]


def test_a_command_never_sees_the_written_names(tmp_path):
    external.write_input(NOTES, tmp_path / "notes.csv")
    assert (
        (tmp_path / "notes.csv")
        .read_text()
        .startswith("movement,onset,duration,midi,voice\nair,0,500,67,1\n")
    )


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (printing(r"name\nG4\nF#4\n"), "got 2 names for 3 notes; they run out at movement jig, row 3"),
        (printing(r"name\nG4\nH4\nBb4\n"), "movement air, row 2: 'H4' is not a pitch name"),
        (printing(r"name\nG4\nF#4\nB4\n"), "movement jig, row 3: B4 does not sound as MIDI number 70"),
        (printing(r"name\nG5\nF#4\nBb4\n"), "movement air, row 1: G5 does not sound as MIDI number 67"),
        (printing(r"G4\nF#4\nBb4\n"), "the spellings need a header with the column 'name'"),
        ("true {notes} {spellings}", "the command did not write"),
        ("false {notes} {spellings}", "the command failed with exit status 1"),
    ],
)
def test_bad_output_fails_the_job_and_says_where(command, message, tmp_path):
    notes, movements, out = (tmp_path / f"{name}.parquet" for name in ("clean", "movements", "out"))
    write_table(NOTES, notes, {})
    write_table(NOTES.select("movement", composer="movement"), movements, {})
    settings = {
        "corpus": "tunes",
        "algorithm": "theirs",
        "kind": "command",
        "target": command,
        "parameters": {},
        "modules": {"speller": external.__name__},
    }
    with pytest.raises(PitchspellError, match=f"^theirs on tunes, clean: {message}"):
        spell.run(settings, [notes], [movements], [], [], [out], [out])
    assert not out.exists()


def test_a_function_that_returns_too_few_names_is_caught(tmp_path, monkeypatch):
    (tmp_path / "lazy_speller.py").write_text("def spell(notes):\n    return ['G']\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(PitchspellError, match="got 1 names for 2 notes; they run out at movement air, row 2"):
        external.call_function("lazy_speller:spell", {}, NOTES)


def test_the_partitura_example(root, monkeypatch):
    pytest.importorskip("partitura")
    monkeypatch.syspath_prepend(root)
    assert external.call_function("examples.partitura_speller:spell", {}, NOTES).tolist()[:2] == [1, 6]


def test_a_training_corpus_is_scored_on_its_held_out_part(tmp_path):
    notes, split = tmp_path / "clean.parquet", tmp_path / "split.csv"
    write_table(NOTES, notes, {})
    split.write_text("corpus,movement,part\ntunes,air,train\ntunes,jig,test\nother,jig,train\n")
    assert scored_notes(notes, "tunes", [split])["movement"].to_list() == ["jig"]
    split.write_text("corpus,movement,part\ntunes,renamed/air,train\n")
    with pytest.raises(PitchspellError, match="does not describe the corpus tunes; it lists renamed/air"):
        scored_notes(notes, "tunes", [split])
