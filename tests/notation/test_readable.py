import polars as pl
import pytest

from pitchspell.notation.accidentals import Head, Written, revise
from pitchspell.notation.readable import readable_names
from pitchspell.pitch import class_name, parse_name


def readable(*voices, transposition=0, plain=False):
    """The written names of the first voice, if a speller gives these sounding ones to quarter notes."""
    notes = [
        (500 * beat, voice, *parse_name(name))
        for voice, text in enumerate(voices)
        for beat, name in enumerate(text.split())
    ]
    table = pl.DataFrame(notes, ["onset", "voice", "fifths", "midi"], orient="row")
    table = table.with_columns(duration=500, bar=1, part="voice", key_signature=transposition)
    names = readable_names(table.with_columns(transposition=transposition), plain=plain)["fifths"]
    return " ".join(map(class_name, names[: len(voices[0].split())] - transposition))


def test_a_clarinet_in_a_reads_sharps_where_the_strings_have_flats():
    assert readable("Db5 C5 Gb5 F5", transposition=3) == "E D# A G#"


def test_a_readable_passage_keeps_its_leading_note():
    assert readable("E4 D#4 E4 G4 F#4 E4", transposition=-2) == "F# E# F# A G# F#"
    assert readable("E4 D#4 E4 G4 F#4 E4", transposition=-2, plain=True) == "F# F F# A G# F#"


def test_a_repeated_note_keeps_its_name_unless_the_harmony_changes():
    assert readable("Gb4 Gb4 F#4", "Eb4 Eb4 Eb4", "Bb3 Bb3 Bb3") == "Gb Gb Gb"
    assert readable("Gb4 Gb4 F#4", "Eb4 Eb4 D4", "Bb3 Bb3 A3") == "Gb Gb F#"


B_FLAT, C_FLAT, B, C = Written("B", -1, 4), Written("C", -1, 5), Written("B", 0, 4), Written("C", 0, 5)


@pytest.mark.parametrize(
    ("previous", "head", "action"),
    [
        (Head(B_FLAT, B_FLAT, False), Head(C_FLAT, B, False), "show"),
        (Head(B, C_FLAT, False), Head(C, C, False), "show"),
        (Head(C, C, False), Head(C_FLAT, B, False), "hide"),
        (Head(B_FLAT, B_FLAT, False), Head(B, B, False), "keep"),
    ],
)
def test_a_change_that_puts_two_forms_of_a_letter_across_a_bar_line_gets_a_reminder(previous, head, action):
    assert list(revise([head], 0, [previous])) == [action]
