import numpy as np
import polars as pl
import pytest

from pitchspell import PitchspellError, proofread
from pitchspell.evaluation import planting
from pitchspell.pitch import parse_name, pitch_name
from pitchspell.proofreading.page import pages

G_MINOR = "G4 Bb4 D5 Bb4 A4 C5 Bb4 A4 G4 D4 F#4 A4 G4 Eb5 D5 C5 Bb4 A4 G4 F#4 G4 Bb4 D5 G4"


def melody(text, move=0, **columns):
    """A table of quarter notes in 4/4, moved by some fifths."""
    fifths, midi = np.transpose([parse_name(name) for name in text.split()])
    beat = np.arange(len(midi))
    notes = {"onset": 500 * beat, "bar": beat // 4, "midi": midi + 7 * move % 12, "fifths": fifths + move}
    return pl.DataFrame(notes | columns)


@pytest.mark.parametrize("move", range(-5, 10))
def test_a_slip_is_found_in_every_key_and_on_either_side(move):
    notes = melody(G_MINOR, move, key_signature=move - 2)
    assert proofread(notes).is_empty()
    midi, fifths = notes.select("midi", "fifths").row(10)
    slipped = notes.with_columns(notes["fifths"].clone().scatter(10, fifths - 12))
    assert proofread(slipped).select("onset", "suggested").rows() == [(5000, pitch_name(midi, fifths))]


def test_findings_keep_the_callers_columns_and_come_surest_first():
    text = G_MINOR.replace("F#4", "Gb4", 1).replace("Bb4", "A#4", 1)
    notes = melody(text).drop("fifths").with_columns(name=pl.Series(text.split()), own=pl.int_range(24))
    found = proofread(notes.reverse())
    assert found.columns == [*notes.columns, "suggested", "confidence", "kind", "likelier"]
    assert sorted(found.select("own", "suggested").rows()) == [(1, "Bb4"), (10, "F#4")]
    assert found["confidence"].is_sorted(descending=True)


def test_a_slip_that_is_repeated_throughout_a_bar_is_found():
    text = G_MINOR + " A4 C5 A4 D4 Gb4 A4 Gb4 Gb4 G4 Bb4 A4 F#4 G4"
    assert proofread(melody(text))["suggested"].to_list() == ["F#4"] * 3


def test_each_part_and_each_passage_may_be_on_its_own_side():
    assert proofread(pl.concat([melody(G_MINOR, -4, part=1), melody(G_MINOR, 8, part=2)])).is_empty()
    later = melody(G_MINOR, 8).with_columns(pl.col("onset") + 12_000, pl.col("bar") + 6)
    assert proofread(pl.concat([melody(G_MINOR, -4), later])).is_empty()


def test_a_note_that_agrees_with_its_chord_symbol_is_right():
    notes = melody(G_MINOR.replace("F#4", "Gb4", 1))
    assert len(proofread(notes)) == 1
    assert proofread(notes.with_columns(chord_tones=pl.lit("Eb Gb Bb"))).is_empty()


def test_a_lower_threshold_gives_more_findings():
    notes = melody("C4 C#4 D4 Eb4 E4 F4 Gb4 G4 G#4 A4 Bb4 B4 C5")
    assert len(proofread(notes, min_confidence=0.001)) > len(proofread(notes, min_confidence=0.999))


def test_notes_without_names_count_as_context_but_are_not_judged():
    notes = melody(G_MINOR.replace("F#4", "Gb4", 1))
    assert proofread(notes.with_columns(notes["fifths"].clone().scatter([0, 1, 23], None)))[
        "onset"
    ].to_list() == [5000]


@pytest.mark.parametrize("count", [0, 1])
def test_the_shortest_tables(count):
    found = proofread(melody(G_MINOR).head(count))
    assert (len(found), found.schema["suggested"]) == (0, pl.String)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({}, {}, "no written names to proofread; `spell`"),
        ({"fifths": [0, 3]}, {}, r"fifths\[1\] is 3"),
        ({"name": ["C4", "H4"]}, {}, "name: 'H4' is not a pitch name"),
        ({"name": ["C4", "D4"]}, {"min_confidence": 90}, "min_confidence must be a number from 0 to 1"),
    ],
)
def test_bad_input(columns, options, message):
    with pytest.raises(PitchspellError, match=message):
        proofread(pl.DataFrame({"midi": [60, 62]} | columns), **options)


@pytest.mark.parametrize("whole_bars", [False, True])
def test_slips_are_planted_in_one_note_of_a_hundred_and_only_in_black_keys(whole_bars):
    ((_, page),) = pages(melody("F#4 G4 F#4 Bb4 " * 1000))
    wrong = planting.planted(page, np.random.default_rng(0), whole_bars=whole_bars).written
    changed = wrong != page.written
    assert 25 < changed.sum() < 60
    assert set(zip(page.written[changed], wrong[changed], strict=True)) == {(6, -6), (-2, 10)}
    assert (changed[::4] == changed[2::4]).all() == whole_bars


def test_the_measure_counts_what_was_planted_and_found():
    counts = planting.measure(melody(f"{G_MINOR} " * 100), 0)
    assert counts["flagged_as_published"] == 0
    assert counts["planted"] == counts["flagged"] == counts["found"] > 10
