import polars as pl
import pytest

import pitchspell
from pitchspell import PitchspellError, limits
from pitchspell.formats.stored import write_table
from pitchspell.notes import note_table

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "notes [1].parquet"


def test_our_own_file_reads_back_however_short_its_notes(path):
    notes = note_table({"movement": "a", "onset": [0, 1], "duration": [1, 1], "midi": [60, 61]}, "test")
    write_table(notes, path, {"made_by": "test"})
    assert pitchspell.read(path).equals(notes)


def test_another_programs_columns_are_recognised(path):
    pl.DataFrame({"Pitch": [61], "start": [0.5], "end": [2.0], "name": ["Db4"], "x": [[1]]}).write_parquet(
        path
    )
    assert pitchspell.read(path, time_unit="s").rows() == [("notes [1]", 500, 1500, 61, 1, -5)]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"midi": [60.0, 60.5]}, "row 2, column 'midi'"),
        ({"midi": [60], "onset": [float("nan")]}, "row 1, column 'onset'"),
        ({"midi": [[60, 64]]}, "not numbers or text"),
        ({"key": [60]}, "no column is headed midi"),
    ],
)
def test_bad_table_is_refused_with_the_cause(path, columns, message):
    pl.DataFrame(columns).write_parquet(path)
    with pytest.raises(PitchspellError, match=message):
        pitchspell.read(path)


@pytest.mark.parametrize(
    ("movements", "rows"),
    [("a" * 200_000, 1), ("a", 10_000), ("a" * 1000, 200)],
    ids=["page", "run", "dictionary"],
)
def test_small_file_that_expands_past_the_limit_is_refused(path, monkeypatch, movements, rows):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100_000)
    pl.DataFrame({"movement": [movements] * rows, "midi": 60}).write_parquet(path)
    with pytest.raises(PitchspellError, match=r"once unpacked.*256 MiB"):
        pitchspell.read(path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"a,b", "not a Parquet"), (b"PAR1..", "cut off"), (b"PAR1\xff\1\0\0\0PAR1", "damaged")],
)
def test_unreadable_file_is_named_with_the_cause(path, data, cause):
    path.write_bytes(data)
    with pytest.raises(PitchspellError, match=cause):
        pitchspell.read(path)
