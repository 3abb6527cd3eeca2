import numpy as np
import polars as pl
import pytest

from pitchspell.algorithms import registry
from pitchspell.algorithms.engine import spell_movements
from pitchspell.notes import note_table
from pitchspell.reproduction.melisma_counting import count

CHORD = {"onset": [0, 0, 0, 500], "midi": [60, 64, 67, 72], "fifths": [0, 4, 1, 0]}


def counted(notes, modified_truth=None, **output):
    """The counts if Melisma reported every note rightly, except as `output` says."""
    table = note_table({"movement": "tune", "duration": [500] * len(notes["midi"]), **notes}, "test")
    spelling = {
        "fifths": table["fifths"].fill_null(0),
        "scaled_onset": table["onset"],
        "scaled_duration": table["duration"],
        "reported": [True] * len(table),
        "reported_onset": table["onset"],
        "reported_duration": table["duration"],
        "reported_fifths": table["fifths"].fill_null(0).cast(pl.Int64),
    }
    columns = {name: np.array(values) for name, values in (spelling | output).items()}
    return count(table, columns, modified_truth or {}).row(0)[1:]


def test_a_wrong_name_is_one_error_and_a_consistent_shift_none():
    assert counted(CHORD, reported_fifths=[0, -8, 1, 0]) == (1, 1, 0)
    assert counted(CHORD, reported_fifths=[12, 16, 13, 12]) == (0, 0, 0)


@pytest.mark.parametrize(("dropped", "errors"), [(0, 1), (1, 2), (2, 3), (3, 1)])
def test_a_dropped_note_displaces_those_below_it_in_its_chord(dropped, errors):
    assert counted(CHORD, reported=np.arange(4) != dropped) == (errors, errors, 1)


def test_every_note_is_wrong_when_melisma_gives_up():
    assert counted(CHORD, reported=[False] * 4) == (4, 4, 4)


def test_the_modified_truth_gets_its_own_shift():
    arpeggio = CHORD | {"onset": [0, 500, 1000, 1500]}
    assert counted(arpeggio, {"tune": 3}, reported_fifths=[12, 4, 1, 0]) == (1, 0, 0)


def test_a_reported_note_claims_the_nearest_input_and_the_later_of_two():
    notes = {"onset": [0, 100, 200], "midi": [60, 68, 68], "fifths": [0, 8, -4]}
    assert counted(notes, reported=[True, True, False], reported_onset=[0, 149, 0]) == (1, 1, 1)
    assert counted(notes, reported=[True, True, False], reported_onset=[0, 150, 0]) == (2, 2, 1)


@pytest.mark.parametrize("fifths", [[None, None, 1, 0], [None] * 4])
def test_notes_without_a_written_name_are_not_counted(fifths):
    assert counted(CHORD | {"fifths": fifths}, reported=[True, False, True, True]) == (0, 0, 1)


def test_no_notes_give_no_rows():
    notes = note_table({"movement": "tune", "duration": [500] * 4, **CHORD}, "test").clear()
    assert count(notes, spell_movements(registry.speller("mh"), notes), {}).shape == (0, 4)


@pytest.mark.parametrize(
    ("preset", "variant", "movements"),
    [
        ("mh2pd4", "clean", "^corellchrytrioop1"),
        ("mh2p", "noisy", "^bachbgchoral"),
        ("mhx4", "clean", "^telemamagdeborpheu301"),
    ],
)
def test_counts_match_the_check_file_where_melisma_gives_up(mirror, meredith, preset, variant, movements):
    file = mirror.parent / "reference" / "melisma" / "published-order-counts.csv"
    if not file.exists():
        pytest.skip("needs the check files, in a folder `reference` beside the mirror")
    chosen = pl.col("movement").str.contains(movements)
    expected = pl.read_csv(file).filter(chosen, algorithm=preset, variant=variant)
    notes = meredith(variant).filter(chosen)
    counts = count(notes, spell_movements(registry.speller(preset), notes), {})
    assert expected["failed"].sum() > 0
    assert sorted(counts["movement", "counted_errors", "unspelt"].rows()) == sorted(
        expected["movement", "errors", "unspelt"].rows()
    )


def test_the_published_counts_for_the_symphony_with_an_enharmonic_change(meredith):
    notes = meredith("clean").filter(movement="haydndoversyms-10004m")
    counts = count(notes, spell_movements(registry.speller("mh"), notes), {"haydndoversyms-10004m": 3400})
    assert counts["counted_errors", "counted_modified_errors"].row(0) == (2978, 9)
