import numpy as np
import polars as pl
import pytest

from pitchspell.errors import PitchspellError
from pitchspell.evaluation.measures import LOCAL, STRICT
from pitchspell.evaluation.mistakes import compared, confusions, wrong_notes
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
    return compared(notes, spellings)


def test_wrong_notes_are_those_that_differ_after_the_shift():
    """C♯ E♯ G♯ is spelt D♭ F G♯, so the shift makes the first two right. The last note has no name."""
    scored = run(NOTES, [-5, -1, 8, -2])
    expected = {"movement": "air", "onset": 1000, "midi": 68, "written": "G#4", "spelt": "F###4", "bar": 2}
    expected |= {"shift": 12, "errors": True, "strict_errors": False, "local_errors": True}
    assert wrong_notes(scored, STRICT).select("written", "spelt").rows() == [("C#4", "Db4"), ("E#4", "F4")]
    assert wrong_notes(scored).rows(named=True) == [expected]
    assert confusions(scored).rows() == [("G#", "F###", 1)]


@pytest.mark.parametrize("notes", [NOTES.drop("bar"), NOTES.with_columns(bar=None)])
def test_a_perfect_spelling_with_no_bars_has_the_other_columns(notes):
    table = wrong_notes(run(notes, [7, 11, 8, 10]))
    assert (len(table), table.columns[:6]) == (0, ["movement", "onset", "midi", "written", "spelt", "shift"])
    assert table["spelt"].dtype == pl.String


def test_spellings_of_other_notes_are_refused():
    spellings = NOTES.select("movement", pl.col("midi") + 12, "fifths")
    with pytest.raises(PitchspellError, match="not of these notes"):
        compared(NOTES, spellings)


def test_the_one_right_note_of_a_passage_on_the_other_side_is_its_local_error():
    steps = np.arange(len(SCALE))
    columns = {
        "onset": 500 * steps,
        "duration": 0 * steps + 500,
        "midi": 60 + 7 * SCALE % 12,
        "fifths": SCALE,
    }
    notes = note_table({"movement": "scale", **columns}, "test")
    scored = compared(notes, notes.with_columns(fifths=SCALE - 12 * ((steps >= 40) & (steps != 48))))
    assert len(wrong_notes(scored)) == 23
    assert wrong_notes(scored, LOCAL).select("onset", "spelt", "errors").rows() == [(24_000, "B#3", False)]
    assert confusions(scored, LOCAL).rows() == [("C", "B#", 1)]
