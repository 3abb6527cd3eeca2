import os
import subprocess
import sys

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchspell import PitchspellError, proofread
from pitchspell.pitch import parse_name, pitch_name
from pitchspell.proofreading import verdicts
from pitchspell.proofreading.page import pages
from pitchspell.proofreading.respellings.network import respellings
from pitchspell.proofreading.wrong_notes.corrections import FIFTHS, KINDS, STEPS
from pitchspell.proofreading.wrong_notes.layout import lines, note_records
from pitchspell.proofreading.wrong_notes.network import summed
from pitchspell.proofreading.wrong_notes.parallels import parallels
from pitchspell.training.wrong_note_planting import planted, plot

# Four bars in C major that turn to the dominant, in chords of four voices from the bass up.
HYMN = """
C3 G3 E4 C5, C3 G3 E4 C5, B2 G3 D4 D5, C3 G3 C4 E5,  A2 A3 C4 E5, D3 F#3 A4 D5, D3 F#4 A4 C5, G2 D4 G4 B4,
C3 E4 G4 C5, F2 C4 F4 A4, G2 C4 E4 G4, G2 B3 D4 G4,  A2 C4 E4 A4, F2 A3 D4 F4, G2 G3 B3 D4, C3 G3 E4 C5
"""
TUNE = "C5 E5 G5 E5 F5 D5 B4 D5 C5 G4 E4 G4 A4 C5 F5 E5 D5 A4 B4 D5 C5 E5 G4 C5".replace(" ", ",")


def chords(text, move=0):
    """A table of quarter notes in 4/4, moved by some fifths."""
    rows = [
        (500 * beat, 500, beat // 4, voice, midi + 7 * move % 12, fifths + move, move)
        for beat, chord in enumerate(text.split(","))
        for voice, (fifths, midi) in enumerate(map(parse_name, chord.split()))
    ]
    return pl.DataFrame(
        rows, ["onset", "duration", "bar", "voice", "midi", "fifths", "key_signature"], orient="row"
    )


def found(notes, **options):
    return (
        proofread(notes, **options)
        .select("onset", "suggested", "kind", "likelier")
        .sort("onset", "suggested")
        .rows()
    )


@pytest.mark.parametrize("move", range(-5, 6))
def test_a_forgotten_accidental_is_the_one_doubt_in_every_key_but_only_on_request(move):
    assert found(chords(HYMN, move), wrong_notes=True, min_confidence=0.1) == []
    slipped = chords(HYMN.replace("D3 F#3 A4 D5", "D3 F#3 F4 D5"), move)
    right = pitch_name(66 + 7 * move % 12, 6 + move)
    assert found(slipped, wrong_notes=True, min_confidence=0.1) == [(2500, right, "accidental", None)]
    assert found(slipped, min_confidence=0.1) == []


def test_a_note_on_the_wrong_line_is_found_by_the_repeats_of_its_passage():
    def confidence(*tunes):
        doubts = proofread(chords(",".join(tunes)), wrong_notes=True, min_confidence=0)
        return doubts.filter(onset=5000, suggested="E4", kind="letter")["confidence"].sum()

    slipped = TUNE.replace("E4", "D4")
    assert confidence(slipped, TUNE, TUNE) > 10 * confidence(slipped, slipped, slipped)
    assert confidence(slipped, TUNE, TUNE) > 0.1


def test_an_odd_name_can_be_the_sign_of_a_wrong_pitch():
    notes = chords(HYMN.replace("G2 B3 D4 G4", "G2 B#3 D4 G4"))
    assert found(notes) == [(5500, "C4", "enharmonic", "B3")]
    assert found(notes, wrong_notes=True) == [(5500, "B3", "accidental", None)]


@pytest.mark.parametrize("wrong_notes", [False, True])
def test_a_respelling_stays_one_and_its_doublings_go_with_it(wrong_notes):
    notes = chords(HYMN.replace("F2 C4 F4 A4", "A#2 A#3 D4 F4").replace("C3 E4 G4 C5", "F3 A3 C4 F4"))
    assert found(notes, wrong_notes=wrong_notes) == [
        (4500, name, "enharmonic", None) for name in ("Bb2", "Bb3")
    ]


@pytest.mark.parametrize("wrong_notes", [False, True])
def test_the_repeats_of_a_chord_in_its_bar_share_their_finding(wrong_notes):
    bar = "A2 A3 C4 E5, D3 F#3 A4 D5, D3 F#4 A4 C5, G2 D4 G4 B4"
    notes = chords(HYMN.replace(bar, ",".join(["D3 Gb4 A4 C5"] * 4)))
    doubts = proofread(notes, wrong_notes=wrong_notes, min_confidence=0).filter(fifths=-6)
    assert doubts["suggested"].to_list() == ["F#4"] * 4
    assert doubts["confidence"].n_unique() == 1


def test_a_callers_own_columns_stay_unless_wrong_notes_are_asked_for():
    notes = chords(HYMN.replace("F#4", "Gb4").replace("F#3", "Gb3")).with_columns(kind=pl.lit("sung"))
    assert set(proofread(notes)["kind"]) == {"sung"}
    assert set(proofread(notes, wrong_notes=True)["kind"]) == {"enharmonic"}
    with pytest.raises(PitchspellError, match="wrong_notes must be True or False, got 'no'"):
        proofread(notes, wrong_notes="no")


NOTES = st.lists(
    st.tuples(
        st.integers(0, 12),
        st.integers(0, 3),
        st.sampled_from([0, 1, 59, 60, 61, 66, 126, 127]),
        st.sampled_from([None, -24, -12, 0, 0, 12]),
    ),
    min_size=1,
    max_size=40,
    unique_by=lambda note: (note[0], note[2]),
)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(NOTES, st.booleans())
def test_any_suggestion_is_another_note_of_its_kind_whatever_the_order_of_the_rows(rows, wrong_notes):
    notes = pl.DataFrame(rows, ["onset", "duration", "midi", "fifths"], orient="row").cast(pl.Int64)
    notes = notes.with_columns(pl.col("onset", "duration") * 250, pl.col("fifths") + 7 * pl.col("midi") % 12)
    notes = pl.concat(
        [notes, pl.DataFrame({"onset": 9000, "duration": 500, "midi": 60, "fifths": 0}).cast(pl.Int64)]
    )
    doubts, of_reverse = (
        proofread(table, wrong_notes=wrong_notes, min_confidence=0, time_unit="ms").sort("onset", "midi")
        for table in (notes, notes.reverse())
    )
    assert doubts.equals(of_reverse)
    for row in doubts.iter_rows(named=True):
        fifths, midi = parse_name(row["suggested"])
        assert fifths != row["fifths"] or row["kind"] == "octave"
        assert (midi == row["midi"]) == (row["kind"] == "enharmonic")
        assert wrong_notes or midi == row["midi"]
        assert 0 <= midi <= 127


def test_asking_for_wrong_notes_too_loses_no_finding():
    # The name recurs wherever the passage does, so only the network for names doubts it.
    notes = chords(",".join([HYMN.replace("G2 B3 D4 G4", "E2 B3 D4 Ab4")] * 6))
    names, both = (set(proofread(notes, wrong_notes=wrong_notes)["onset"]) for wrong_notes in (False, True))
    assert len(names) == 6
    assert names <= both


def test_a_name_that_is_nearly_reported_is_nearly_so_with_wrong_notes_too(monkeypatch):
    # Otherwise a table that is accepted at a lower threshold would lack it, until some edit tips it over.
    def less_sure(page, passed):
        names, odds = respellings(page, passed)
        return names, np.minimum(odds, np.log(0.63 / 0.37))

    monkeypatch.setattr(verdicts, "respellings", less_sure)
    notes = chords(",".join([HYMN.replace("G2 B3 D4 G4", "E2 B3 D4 Ab4")] * 6))
    assert found(notes) == []
    assert len(proofread(notes, wrong_notes=True, min_confidence=0.5).filter(fifths=-4)) == 6


def test_a_passage_is_matched_with_its_transposed_repeat():
    first = chords(TUNE)
    later = chords(TUNE, 1).with_columns(pl.col("onset") + 12_000, pl.col("bar") + 6)
    ((_, page),) = pages(pl.concat([first, later]))
    score, _ = lines(note_records(page))
    best = parallels(score.chords, np.array([10]))[0, 0]
    assert (best["chord"], best["steps"], best["fifths"]) == (34, -4, -1)
    assert best["of_names"] == pytest.approx(1)


def test_each_planted_slip_is_undone_by_its_correction():
    ((_, page),) = pages(chords(",".join([HYMN] * 300)))
    movement = plot(note_records(page))
    notes, corrections = planted(movement, np.random.default_rng(0))
    assert (notes["step"] + STEPS[corrections] == movement.notes["step"]).all()
    assert (notes["fifths"] + FIFTHS[corrections] == movement.notes["fifths"]).all()
    assert 0.003 < (corrections > 0).mean() < 0.04
    assert set(KINDS[corrections]) == set(KINDS)
    forgotten = (movement.notes["fifths"] == 6) & (notes["fifths"] == -1)
    assert 0.03 < forgotten.sum() / 600 < 0.15


def test_a_row_of_any_length_gets_the_sum_of_its_vectors():
    random = np.random.default_rng(0)
    vectors, scales = random.integers(-127, 128, (20, 16), np.int8), random.random(20, np.float32)
    numbers = random.integers(0, 20, (10, 10), np.int32)
    numbers[:, 0] = range(10)
    expected = [scales[row[1 : row[0] + 1]] @ vectors[row[1 : row[0] + 1]] for row in numbers]
    assert summed(numbers, vectors, scales) == pytest.approx(np.array(expected), abs=1e-3)


CHECKED = """
import numpy as np, polars as pl
from pitchspell.proofreading.page import pages
from pitchspell.proofreading.wrong_notes.network import correction_odds, shipped_network

random = np.random.default_rng(0)
for count, onsets in [(1, 1), (2, 2), (3, 1), (700, 1), (700, 5), (3000, 900)]:
    midi = random.choice([0, 1, 60, 61, 64, 127], count) if count < 700 else random.integers(0, 128, count)
    notes = {"midi": midi, "fifths": 7 * midi % 12 + 12 * random.integers(-1, 1, count)}
    for name, most in [("onset", onsets), ("duration", 9), ("voice", 5), ("bar", 3)]:
        notes[name] = 250 * random.integers(0, most, count)
    ((_, page),) = pages(pl.DataFrame(notes))
    assert not np.isnan(correction_odds(page, np.arange(count), shipped_network())).any()
"""


def test_the_kernels_stay_within_their_arrays(root, tmp_path):
    checking = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_OPT": "0"}
    done = subprocess.run(
        [sys.executable, "-c", CHECKED], cwd=root, env=os.environ | checking, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_the_weights_are_small(root):
    assert sum(path.stat().st_size for path in (root / "pitchspell/proofreading").rglob("*.npz")) < 3_000_000
