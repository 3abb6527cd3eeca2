import numpy as np
import polars as pl
import pytest

from pitchspell.notes import note_table
from pitchspell.training.split import split, work_of


def movement(name, seed, *, semitones=0, step=250, rows=slice(None)):
    midi = np.random.default_rng(seed).integers(50, 80, 400)[rows] + semitones
    onset = np.arange(400)[rows] // 2 * step
    return note_table({"movement": name, "onset": onset, "duration": onset * 0 + step, "midi": midi}, name)


def parts(training, evaluation):
    table = split({"ours": pl.concat(training)}, [("theirs", pl.concat(evaluation))])
    return {row["movement"]: row for row in table.iter_rows(named=True)}


def test_a_transposed_excerpt_of_evaluation_music_takes_its_whole_work_out():
    planted = movement("A/Suite/2", 1, semitones=5, step=410, rows=slice(100, 260))
    found = parts([movement("A/Suite/1", 2), planted, movement("A/Other/1", 3)], [movement("original", 1)])
    assert found["A/Suite/2"]["matches"] == "theirs/original"
    assert found["A/Suite/1"]["part"] == found["A/Suite/2"]["part"] == "overlap"
    assert found["A/Other/1"]["part"] != "overlap"


def test_an_edition_with_doublings_and_misprints_is_caught():
    original = movement("B/Copy/1", 1)
    doubled = pl.concat([original, original.with_columns(pl.col("midi") - 12)])
    misprinted = doubled.with_columns(pl.col("midi") + (pl.col("onset") % 10_000 == 0).cast(pl.Int16))
    assert parts([misprinted], [movement("original", 1)])["B/Copy/1"]["part"] == "overlap"


def test_copies_under_other_titles_are_one_work():
    copies = [movement(f"C{number}/Song/1", 5, semitones=number) for number in range(6)]
    rows = parts(copies, [movement("original", 1)]).values()
    assert {(row["work"], row["copies"]) for row in rows} == {("ours/C0/Song", 6)}


def test_held_out_composers_are_never_trained_on():
    songs = [movement(f"Grieg,_Edvard/Op.{number}/1", 10 + number) for number in range(5)]
    assert {row["part"] for row in parts(songs, [movement("original", 1)]).values()} == {"test"}


@pytest.mark.parametrize(
    ("name", "work"),
    [("028_1-12-1a-C-004", "028"), ("A/Cycle/3_Song/lc1", "A/Cycle"), ("A/_/Song/lc1", "A/_/Song")],
)
def test_works_from_names(name, work):
    assert work_of(name) == work


def test_the_committed_split_keeps_works_together(root):
    table = pl.read_csv(root / "data" / "training" / "split.csv")
    works = table.with_columns(work=pl.col("movement").map_elements(work_of, pl.String))
    assert works.group_by("corpus", "work").agg(pl.col("part").n_unique())["part"].max() == 1
    assert set(table["part"]) == {"train", "validation", "test", "overlap"}
