import numpy as np
import polars as pl
import pytest

from pitchspell.errors import PitchspellError
from pitchspell.evaluation.mistakes import compared, confusions, wrong_notes
from pitchspell.evaluation.passages import Passage, find_passages
from pitchspell.evaluation.scoring import score
from pitchspell.notes import note_table

SCALE = np.tile([0, 2, 4, -1, 1, 3, 5, 0], 8)  # of C major, on the line of fifths
NOTES = note_table(
    {
        "movement": ["unspelt", "air", "air", "air", "air"],
        "onset": [0, 0, 500, 1000, 1500],
        "duration": [500] * 5,
        "midi": [60, 61, 65, 68, 70],
        "fifths": [0, 7, 11, 8, None],
        "bar": [1, 1, 1, 2, 2],
    },
    "test",
)


def run(notes, fifths):
    spellings = notes.tail(4).select("movement", "midi", fifths=np.array(fifths))
    return compared(notes, spellings, score(notes.tail(4), np.array(fifths)))


def test_wrong_notes_are_those_that_differ_after_the_shift():
    """C♯ E♯ G♯ is spelt D♭ F G♯, so the shift makes the first two right. The last note has no name."""
    scored = run(NOTES, [-5, -1, 8, -2])
    expected = {"movement": "air", "onset": 1000, "midi": 68, "written": "G#4", "spelt": "F###4", "bar": 2}
    assert wrong_notes(scored).rows(named=True) == [expected]
    assert confusions(scored).rows() == [("G#", "F###", 1)]


@pytest.mark.parametrize("notes", [NOTES.drop("bar"), NOTES.with_columns(bar=None)])
def test_a_perfect_spelling_with_no_bars_has_the_other_columns(notes):
    table = wrong_notes(run(notes, [7, 11, 8, 10]))
    assert (len(table), table.columns) == (0, ["movement", "onset", "midi", "written", "spelt"])
    assert table["spelt"].dtype == pl.String


def test_spellings_of_other_notes_are_refused():
    spellings = NOTES.select("movement", pl.col("midi") + 12, "fifths")
    with pytest.raises(PitchspellError, match="not of these notes"):
        compared(NOTES, spellings, score(NOTES, np.zeros(5, int)))


def test_a_passage_survives_a_right_note_and_does_not_take_in_a_distant_error():
    spelt = SCALE.copy()
    spelt[[2, *range(20, 30), *range(31, 44)]] -= 12
    spelt[48:] += 12
    assert find_passages(SCALE, spelt) == [Passage(20, 43, -12, 23), Passage(48, 63, 12, 16)]


def test_short_scattered_and_repeated_errors_are_local():
    places, trill = np.arange(len(SCALE)), np.tile([9, 4], 32)
    assert find_passages(SCALE, SCALE + 12 * (places < 11)) == []
    assert find_passages(SCALE, SCALE + 12 * (places % 2)) == []
    assert find_passages(trill, trill - 12) == []
