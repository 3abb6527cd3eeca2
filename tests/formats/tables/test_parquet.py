import warnings

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import pitchspell
from pitchspell import PitchspellError, limits
from pitchspell.notes import note_table
from pitchspell.storage import write_table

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


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"row_group_size": 1, "compression": "brotli"},
        {"use_dictionary": False},
        {"use_dictionary": False, "column_encoding": {"file": "DELTA_BYTE_ARRAY"}},
    ],
)
def test_types_and_encodings_of_other_programs_are_read(path, options):
    columns = {
        "file": ["a", "a"],
        "onset": pa.array([0, 500], pa.decimal256(40, 1)),
        "duration": pa.array([500, 250], pa.float16()),
        "pitch": pa.array([60, 61], pa.uint8()),
        "name": pa.array([None, "Db4"]).dictionary_encode(),
        "voice": pa.nulls(2),
        "unused": pa.array([1, 2], pa.decimal256(70, 0)),
    }
    pq.write_table(pa.table(columns), path, **options)
    assert pitchspell.read(path).rows() == [("a", 0, 500, 60, 1, None), ("a", 500, 250, 61, 1, -5)]


def test_a_file_without_rows_gives_an_empty_table(path):
    pl.DataFrame(
        schema={"movement": pl.String, "onset": pl.Int64, "duration": pl.Int64, "midi": pl.Int64}
    ).write_parquet(path)
    assert pitchspell.read(path).shape == (0, 6)


def test_our_own_file_in_tatums_gives_a_warning(root):
    with pytest.warns(pitchspell.PitchspellWarning, match="in tatums"):
        notes = pitchspell.read(root / "tests/release/54375f5/stored/notes-tatum.parquet")
    assert notes["onset"].to_list() == [0, 1, 2]


def test_any_damage_to_the_footer_gives_notes_or_a_message(path):
    """Some of these made pyarrow abort the process."""
    table = pa.table({"movement": ["a", "b"], "midi": [60, 61], "unused": ["x", "y"]})
    pq.write_table(table, path, row_group_size=1, store_schema=False)
    data, messages = path.read_bytes(), []
    for place in range(len(data) - 8 - int.from_bytes(data[-8:-4], "little"), len(data)):
        path.write_bytes(data[:place] + b"\0" + data[place + 1 :])
        try:
            with warnings.catch_warnings(action="ignore"):
                assert pitchspell.read(path)["midi"].to_list() == [60, 61]
        except PitchspellError as error:
            messages.append(str(error))
    assert any("is damaged" in message for message in messages)
    assert all(message.startswith(str(path)) and "\n" not in message for message in messages)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (pa.array([[0] * 1000] * 2000), "holds list<element: int64>, not numbers or text"),
        (
            pa.array([f'"{"a" * 8000}"'] * 2000, pa.json_()),
            "holds extension<arrow.json>, not numbers or text",
        ),
        (pa.array([b"a" * 8000] * 2000, pa.binary(8000)), "once unpacked"),
    ],
    ids=["list", "extension", "fixed width"],
)
def test_a_column_that_would_expand_is_refused_unread(path, monkeypatch, cells, cause):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100_000)
    pq.write_table(pa.table({"movement": cells, "midi": [60] * len(cells)}), path)
    monkeypatch.delattr(pq.ParquetFile, "iter_batches")
    with pytest.raises(PitchspellError, match=cause):
        pitchspell.read(path)


@pytest.mark.parametrize("text", ["[]", '{"provenance": 3}', "[" * 100_000], ids=["list", "number", "deep"])
def test_damaged_provenance_is_named(path, text):
    pl.DataFrame({"midi": [60]}).write_parquet(path, metadata={"pitchspell": text})
    with pytest.raises(PitchspellError, match="metadata is damaged"):
        pitchspell.read(path)
