import polars as pl

from pitchspell.notes import note_table
from pitchspell.pitch import parse_name
from pitchspell.reproduction import ps13_ties


def counts(notes):
    return ps13_ties.statistics(notes)["computed"].to_list()


def melody(text):
    fifths, midi = zip(*map(parse_name, text.split()), strict=True)
    columns = {"onset": [500 * i for i in range(len(midi))], "duration": [500] * len(midi)}
    return note_table(pl.DataFrame({"movement": "tune", "midi": midi, "fifths": fifths, **columns}), "tune")


def test_a_scale_has_no_ties_even_on_the_other_enharmonic_side():
    assert counts(melody("B#3 C##4 D##4 E#4 F##4 G##4 A##4 B#4")) == [0] * 7


def test_an_error_can_lie_further_from_its_context_than_the_right_name():
    # The many Gs vote for A♭, yet the other notes lie 5 fifths from G♯ on average, and 7 from A♭.
    assert counts(melody("G4 B4 G4 F#5 G4 G#4 B4 G4 F#5 G4 G4"))[-1] == 1


def test_the_published_counts_of_tied_notes(meredith):
    assert counts(meredith("clean"))[:4] == [161, 46, 53, 69]
