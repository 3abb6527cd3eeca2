import re
import subprocess
import sys
from pathlib import Path

import numba
import polars as pl
import pytest

import pitchspell
from pitchspell.algorithms import registry
from pitchspell.cli import console


def rows(text):
    return [line.split() for line in text.splitlines()]


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "pitchspell", "spell", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Examples:" in result.stdout
    assert not re.search(r"\b(numpy|numba|polars|rich|music21|mido|lxml)\b", result.stderr)


def test_version(run):
    assert run("--version").stdout == f"pitchspell {pitchspell.__version__}\n"


def test_notes_shows_the_names_as_written(run, score_file):
    score_file("score.musicxml", "g4 a# d' g- g1")
    names = pl.read_csv(run("notes score.musicxml").stdout_bytes)["name"]
    assert names.to_list() == ["G4", "A#4", "D5", "Gb4", "G4"]


def test_notes_of_a_midi_file_have_no_names(run, midi_file):
    midi_file("song.mid", [61])
    assert run("notes song.mid").stdout.splitlines()[1].startswith("song,0,500,61,1,,")


def test_algorithms_lists_every_preset_and_paper(run):
    text = " ".join(run("algorithms").stdout.split())
    assert set(registry.presets()) <= set(re.split("[ ,]+", text))
    assert all(family.paper in text for family in registry.families().values())
    assert ["k_post", "42"] in rows(run("algorithms ps13").stdout)


def test_evaluate_ranks_the_algorithms(run, score_file):
    score_file("scores/one.musicxml", "g4 b- d' f# g1", -2)
    score_file("scores/two.musicxml", "d4 f# a c'# d'1", 2)
    table = rows(run("evaluate scores -a black-notes-flat -a ps13 -o errors.csv").stdout)
    assert table[2:] == [
        ["ps13", "10", "0", "100.00%", "0", "0", "0"],
        ["black-notes-flat", "10", "3", "70.00%", "3", "3", "0"],
    ]
    assert pl.read_csv("errors.csv").row(2) == ("two", "black-notes-flat", 5, 2, 2, 2, 0)


def test_the_signature_helps_the_proofreader_but_not_the_comparison(run, score_file):
    score_file("sharps.musicxml", "c#4 e# g# c#", 7)
    score_file("flats.musicxml", "d-4 f a- d-", -5)
    text = run("evaluate sharps.musicxml flats.musicxml -a ps13 --list").stdout
    assert rows(text)[2] == ["ps13", "8", "0", "100.00%", "4", "0", "0"]
    assert "agrees with every note" in text


def test_the_list_gives_the_bar_of_each_disagreement(run, score_file):
    score_file("[b]score.musicxml", "g4 b- d' b- g a# d' g- g1", -2)
    score_file("other.musicxml", "c1")
    text = run("evaluate . -a ps13 --list --limit 1").stdout
    assert ["[b]score", "2", "1", "A#4", "Bb4"] in rows(text)
    assert "1 more" in text


def test_the_most_confident_disagreements_come_first(run, score_file):
    score_file("score.musicxml", "c4 d- d e- e f g- g a- a a# b c'1 b#4 f- g c")
    run("evaluate score.musicxml --list -o list.csv")
    confidence = pl.read_csv("list.csv")["confidence"]
    assert confidence.n_unique() > 1
    assert confidence.is_sorted(descending=True)


def test_evaluate_scores_the_names_of_another_program(run, score_file):
    score_file("scores/one.musicxml", "g4 b- d' f# g1", -2)
    score_file("scores/two.musicxml", "d-4 f a- d'-", -5)
    run("spell scores -a black-notes-sharp -o theirs.csv")
    pl.read_csv("theirs.csv").reverse().write_csv("theirs.csv")
    text = run("evaluate scores --predictions theirs.csv -a ps13 --list").stdout
    assert ["theirs.csv", "9", "2", "77.78%", "2", "2", "0"] in rows(text)
    assert ["one", "1", "1", "Bb4", "A#4"] in rows(text)
    assert "would replace an input" in run("evaluate scores --predictions theirs.csv -o theirs.csv", 1).stderr
    refusal = run("evaluate scores/one.musicxml --predictions theirs.csv", 1).stderr
    assert "theirs.csv: 4 rows have no note; the first is line 2, with movement two, onset 1500" in refusal


def test_evaluate_needs_written_names(run, midi_file, score_file):
    midi_file("song.mid", [60])
    assert "no written names" in run("evaluate song.mid", 1).stderr
    score_file("score.musicxml", "c1")
    assert "song.mid: has no written names" in run("evaluate . -a ps13").stderr


def test_compiling_is_explained_once(capsys):
    with console.explaining_compilation():
        twice = numba.njit(lambda number: 2 * number)
        assert (twice(1), twice(1.5)) == (2, 3)
    assert capsys.readouterr().err.count("Compiling") == 1


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(capsys, monkeypatch, terminal):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with console.progress([1, 2], "Reading") as items:
        assert list(items) == [1, 2]
    assert ("Reading" in capsys.readouterr().err) == terminal


def test_a_damaged_parquet_page_gives_our_message_alone(run, capfd):
    notes = pl.DataFrame({"movement": "a", "onset": [0, 500], "duration": 500, "midi": [60, 61]})
    notes.write_parquet("notes.parquet", compression="uncompressed")
    data = bytearray(Path("notes.parquet").read_bytes())
    data[49] = 0
    Path("notes.parquet").write_bytes(data)
    assert "notes.parquet: the Parquet file is damaged" in run("notes notes.parquet", 1).stderr
    assert capfd.readouterr().err == ""


def test_warnings_about_a_parquet_file_are_shown(run):
    pl.DataFrame({"midi": [60, 62]}).write_parquet("notes.parquet")
    assert "Warning: notes.parquet: no onset column" in run("notes notes.parquet").stderr
