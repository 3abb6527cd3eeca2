import polars as pl
import pytest

from pitchspell import PitchspellError
from pitchspell.evaluation.predictions import read_predictions

NOTES = pl.DataFrame({"movement": ["=air"] * 3 + ["01"], "onset": [0, 500, 500, 0], "midi": [67, 66, 66, 70]})
MATCHED = "movement,onset,midi,name\n01,0,70,Bb4\n'=air,500,66,F#4\n=air,0,67,G4\n=air,500.0,66,Gb4\n"


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8"):
        (tmp_path / "theirs.csv").write_bytes(text.encode(encoding))
        return read_predictions(tmp_path / "theirs.csv", NOTES).tolist()

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        MATCHED,
        "My speller\n\n" + MATCHED.replace(",", ";").replace("\n", "\r\n") + ";;;\r\n",
        MATCHED.replace(",", "\t").replace("name", " Name "),
        "name\nG\nF♯\nG-4\nB-\n",
        "fifths\n1\n6\n-6.0\n−2\n",
        "name,fifths\nG,1\nF#,6\nGb,-6\nBb,-2\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_rows_are_matched_by_their_notes_or_else_by_their_order(read, text, encoding):
    assert read(text, encoding) == [1, 6, -6, -2]


def test_parquet_is_read_too(tmp_path):
    NOTES.with_columns(fifths=pl.Series([1, 6, 6, -2], dtype=pl.Int8)).reverse().write_parquet(tmp_path / "p")
    assert read_predictions(tmp_path / "p", NOTES).tolist() == [1, 6, 6, -2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            MATCHED.replace("01,0,70,Bb4\n", ""),
            "1 note has no row; the first is in movement 01, onset 0, MIDI",
        ),
        (MATCHED + "01,0,70,A#4\n", "1 row has no note; the first is line 6, with movement 01, onset 0"),
        (MATCHED.replace("500.0", "0.5"), "line 5: onset must be a whole number of milliseconds, got '0.5'"),
        (MATCHED.replace("Bb4", ""), "movement 01, row 4: '' is not a pitch name"),
        ("name,fifths\nG,1\nF#,6\nGb,6\nBb,-2\n", "row 3: the name Gb and the fifths 6 disagree"),
        ("fifths\n1\n6\n6\n5\n", "row 4: B does not sound as MIDI number 70"),
        ("pitch\nG\n", "need a header with the column 'name' or 'fifths'; found \\['pitch'\\]"),
        ("PAR1 and no more", "not a readable table"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(read, text, message):
    with pytest.raises(PitchspellError, match=f"theirs.csv: .*{message}"):
        read(text)
