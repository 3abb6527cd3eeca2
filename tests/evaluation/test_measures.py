from itertools import pairwise, product

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pitchspell
from pitchspell import PitchspellError
from pitchspell.algorithms import registry
from pitchspell.algorithms.engine import spell_movements
from pitchspell.evaluation.local_errors import cheapest_shifts
from pitchspell.evaluation.measures import movement_errors

COUNTED = ("strict_errors", "local_errors", "side_changes")


def counts(sides, onsets=None):
    """Every note is a written C, and is spelt so many diminished seconds sharper."""
    notes = pl.DataFrame({"movement": "m", "onset": onsets or range(len(sides)), "fifths": 0})
    return movement_errors(notes, 12 * np.array(sides)).row(0, named=True)


@pytest.mark.parametrize(
    ("sides", "expected"),
    [
        ([1] * 5, (5, 0, 0)),
        ([0] * 20 + [1] * 12, (12, 12, 0)),
        ([0] * 20 + [1] * 13, (13, 0, 1)),
        ([0] * 30 + [-1] * 24 + [0] * 30, (24, 24, 0)),
        ([0] * 30 + [-1] * 25 + [0] * 30, (25, 0, 2)),
        ([0] * 20 + [1] * 10 + [0] + [1] * 10, (20, 1, 1)),
        ([-1] * 20 + [1] * 20, (40, 0, 1)),
    ],
)
def test_a_passage_on_the_other_side_is_forgiven_if_it_is_worth_twelve_notes_a_change(sides, expected):
    assert tuple(counts(sides)[name] for name in COUNTED) == expected


def test_the_side_cannot_change_within_a_chord():
    row = counts([0] * 20 + [1] * 20, [*range(18), *[18] * 4, *range(22, 40)])
    assert tuple(row[name] for name in COUNTED) == (20, 2, 1)


def chord(side, size, others):
    return [side] * size + others


SIDES = st.sampled_from([0, 0, 12, -12, 24])
CHORDS = st.lists(
    st.builds(chord, SIDES, st.integers(1, 15), st.lists(SIDES, max_size=3)), min_size=1, max_size=5
)


@settings(max_examples=200)
@given(chords=CHORDS, price=st.sampled_from([1, 3, 12]))
def test_the_search_finds_what_trying_every_shift_of_every_chord_finds(chords, price):
    def aims(shifts):
        wrong = sum(len(chord) - chord.count(shift) for chord, shift in zip(chords, shifts, strict=True))
        changes = sum(before != after for before, after in pairwise(shifts))
        shifted = sum(len(chord) for chord, shift in zip(chords, shifts, strict=True) if shift)
        return wrong + price * changes, changes, shifted

    sizes = list(map(len, chords))
    found = cheapest_shifts(np.concatenate(chords), np.repeat(np.arange(len(chords)), sizes), price)
    by_chord = found[np.cumsum(sizes) - 1].tolist()
    assert (found == np.repeat(by_chord, sizes)).all()
    assert aims(by_chord) == min(map(aims, product([0, 12, -12, 24], repeat=len(chords))))


@given(chords=CHORDS)
def test_each_measure_forgives_at_least_what_the_one_before_does(chords):
    row = counts(np.concatenate(chords) // 12)
    assert row["local_errors"] + 12 * row["side_changes"] <= row["errors"] <= row["strict_errors"]


def test_a_change_that_could_stand_in_several_places_comes_late():
    needed = np.array([12] * 20 + [0, 0] + [-12] * 20)
    assert cheapest_shifts(needed, np.arange(42), 12).tolist() == [12] * 22 + [-12] * 20


@pytest.mark.parametrize(
    ("preset", "parameters", "clean", "noisy"),
    [
        ("learned", {}, (93, 93, 0), (61, 61, 0)),
        ("civ", {}, (208, 208, 0), (237, 237, 0)),
        ("ps13s1", {"k_pre": 10, "k_post": 42}, (1320, 795, 6), (1407, 822, 8)),
        ("camopt", {}, (1675, 1581, 5), (1829, 1653, 7)),
        ("ccop01", {}, (1936, 1665, 0), (2199, 1808, 2)),
        ("tpr1a", {}, (1925, 1793, 2), (2945, 1644, 0)),
        ("lh1v", {}, (6818, 2901, 10), (6743, 2817, 8)),
        ("fixed-lof", {"lowest": -2}, (8585, 8534, 2), (8585, 8534, 2)),
    ],
)
def test_the_counts_on_merediths_corpus(meredith, preset, parameters, clean, noisy):
    for variant, expected in (("clean", clean), ("noisy", noisy)):
        fifths = spell_movements(registry.speller(preset, parameters), meredith(variant))["fifths"]
        assert movement_errors(meredith(variant), fifths).select(COUNTED).sum().row(0) == expected


TUNES = pl.DataFrame(
    {
        "movement": ["air"] * 30 + ["jig"] * 3,
        "onset": [step / 8 for step in range(33)],
        "midi": [61] * 30 + [66, 67, 70],
        "name": ["C#4"] * 30 + ["F#4", "G4", None],
    }
)
NAMES = ["C#4"] * 16 + ["Db4"] * 14 + ["Gb", "G", "A#"]


def test_anyone_can_score_names_in_any_order_and_unit_of_time():
    expected = [("air", 30, 14, 14, 0, 1), ("jig", 2, 1, 1, 1, 0)]
    table = pitchspell.score(TUNES, NAMES)
    assert table.columns == ["movement", "notes", "errors", "strict_errors", "local_errors", "side_changes"]
    assert table.rows() == expected
    shuffled = TUNES.with_columns(theirs=pl.Series(NAMES)).sample(fraction=1, shuffle=True, seed=1)
    assert sorted(pitchspell.score(shuffled, shuffled["theirs"]).rows()) == expected
    assert pitchspell.score(TUNES.select("midi", "name"), NAMES).rows() == [(None, 32, 15, 15, 1, 1)]
    assert pitchspell.score(TUNES.clear(), []).is_empty()


@pytest.mark.parametrize(
    ("notes", "names", "message"),
    [
        (TUNES, NAMES[1:], "got 32 names for 33 notes"),
        (TUNES, [*NAMES[:-1], "B4"], "names: movement jig, row 33: B4 does not sound as MIDI number 70"),
        (TUNES, "C#4", "names must be a list"),
        (TUNES.drop("name"), NAMES, "no written names"),
        (TUNES.with_columns(onset=float("nan")), NAMES, "onset must hold finite numbers"),
    ],
)
def test_names_that_cannot_be_scored_are_refused(notes, names, message):
    with pytest.raises(PitchspellError, match=message):
        pitchspell.score(notes, names)
