import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitchspell import PitchspellError
from pitchspell.pitch import parse_name, pitch_name, spell_from


@pytest.mark.parametrize(
    ("midi", "fifths", "name"),
    [(60, 12, "B#3"), (59, -7, "Cb4"), (45, 15, "G##2"), (79, -11, "Abb5"), (0, 0, "C-1")],
)
def test_the_octave_follows_the_letter(midi, fifths, name):
    assert pitch_name(midi, fifths) == name


@given(st.integers(0, 127), st.integers(-30, 30))
def test_a_name_reads_back(midi, lowest):
    fifths = spell_from(midi, lowest)
    assert lowest <= fifths < lowest + 12
    assert parse_name(pitch_name(midi, fifths)) == (fifths, midi)


@pytest.mark.parametrize("name", ["", "H4", "C#b4", "4"])
def test_other_text_is_no_name(name):
    with pytest.raises(PitchspellError, match="not a pitch name"):
        parse_name(name)
