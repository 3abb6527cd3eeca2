"""Note tables as Parquet, ours or another program's."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.source import read_bytes
from pitchspell.formats.tables.cells import BATCH_ROWS, Cells
from pitchspell.formats.tables.headers import Column
from pitchspell.formats.tables.user_table import choose_columns, to_notes
from pitchspell.limits import check_file_size, check_movement_size
from pitchspell.storage import METADATA_KEY, parse_provenance

_BYTES_PER_NOTE = 32  # of the note table, in memory


def read(path: Path, time_unit: str | None = None) -> pl.DataFrame:
    with _opened(path) as file:
        if provenance := parse_provenance((file.metadata.metadata or {}).get(METADATA_KEY.encode()), path):
            time_unit = "ms"  # ours, so there is nothing to guess
        if isinstance(step := provenance.get("notes"), dict) and step.get("time_unit") == "tatums":
            warn(f"{path}: its times are in tatums, which have no length in milliseconds; took each as 1 ms")
        columns = choose_columns(file.schema_arrow.names, path)
        if "movement" not in columns:
            check_movement_size(file.metadata.num_rows, 0, path)
        return to_notes(_batches(file, columns, path), columns, path.stem, time_unit, path)


def headers(path: Path) -> list[str]:
    with _opened(path) as file:
        return list(file.schema_arrow.names)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """Yield the file if its footer shows that it is within the limits. Damage gives a `PitchspellError`."""
    data = read_bytes(path)
    if not data.startswith(b"PAR1"):
        raise PitchspellError(f'{path}: not a Parquet file: it does not begin with "PAR1"')
    if not data.endswith(b"PAR1"):
        raise PitchspellError(f"{path}: the Parquet file is cut off")
    try:
        footer = pq.read_metadata(pa.BufferReader(data))
        groups = [footer.row_group(number) for number in range(footer.num_row_groups)]
        if footer.num_rows != sum(group.num_rows for group in groups):
            raise OSError("its counts of rows differ")
        chunks = [group.column(number) for group in groups for number in range(group.num_columns)]
        # A run of equal values takes next to no room in the file, so the rows count too.
        size = max(sum(chunk.total_uncompressed_size for chunk in chunks), footer.num_rows * _BYTES_PER_NOTE)
        check_file_size(size, f"{path}, once unpacked")
        # Text stays in its dictionary, or one long title would be copied for every row.
        plain = {chunk.path_in_schema for chunk in chunks if "DELTA" in "".join(chunk.encodings)}
        text = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"} - plain
        yield pq.ParquetFile(pa.BufferReader(data), metadata=footer, read_dictionary=text)
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError, UnicodeError) as error:
        cause = str(error).partition("\n")[0]
        raise PitchspellError(f"{path}: the Parquet file is damaged ({cause})") from error


def _batches(file: Any, columns: dict[str, Column], path: Path) -> Iterator[Cells]:
    fields = {role: file.schema_arrow.field(column.position) for role, column in columns.items()}
    names = [field.name for field in fields.values()]
    batches = file.iter_batches(BATCH_ROWS, columns=names, use_threads=False)
    row, text_bytes = 1, 0
    for batch in batches if file.metadata.num_rows else [pa.RecordBatch.from_pylist([], file.schema_arrow)]:
        table = pl.DataFrame(
            {role: _series(batch[field.name], field, path) for role, field in fields.items()}
        )
        text_bytes += sum(int(c.str.len_bytes().cast(pl.Int64).sum()) for c in table if c.dtype == pl.String)
        check_file_size(text_bytes, f"{path}, once unpacked")
        yield Cells(table.with_row_index("row", row), columns, path)
        row += len(table)
    if row - 1 != file.metadata.num_rows:
        raise OSError(f"it has {row - 1} of its {file.metadata.num_rows} rows")


def _series(array: Any, field: Any, path: Path) -> pl.Series:
    """Return the column as numbers or text."""
    array.validate(full=True)
    if pa.types.is_dictionary(array.type):
        return _series(array.dictionary, field, path).gather(pl.Series(array.indices))
    if pa.types.is_nested(array.type) or pa.types.is_temporal(array.type):
        raise PitchspellError(f"{path}: the column {field.name!r} holds {array.type}, not numbers or text")
    series = pl.Series(array.cast(pa.string()) if pa.types.is_decimal256(array.type) else array)
    return series if series.dtype.is_numeric() else series.cast(pl.String)
