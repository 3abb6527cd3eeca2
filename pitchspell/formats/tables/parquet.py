"""Note tables as Parquet, ours or another program's."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.source import movement_name, read_bytes
from pitchspell.formats.tables.cells import BATCH_ROWS, Cells
from pitchspell.formats.tables.headers import Column
from pitchspell.formats.tables.user_table import choose_columns, to_notes
from pitchspell.limits import check_file_size, check_movement_size
from pitchspell.storage import METADATA_KEY, parse_provenance

_BYTES_PER_NOTE = 32  # of the note table, in memory


def read(path: Path, time_unit: str | None = None) -> pl.DataFrame:
    """Return the note table of a Parquet file. `time_unit` holds for times whose header gives no unit.

    Our own files are always in milliseconds. Raise `PitchspellError` if the file is damaged or too large, or
    if a column or cell is wrong.
    """
    return numbered_notes(read_bytes(path), time_unit, movement_name(path), path).drop("row")


def numbered_notes(data: bytes, time_unit: str | None, movement: str, where: object) -> pl.DataFrame:
    """Return the note table with a column ``row``: each note's row in the file, from 1."""
    with _opened(data, where) as file:
        if provenance := parse_provenance((file.metadata.metadata or {}).get(METADATA_KEY.encode()), where):
            time_unit = "ms"  # ours, so there is nothing to guess
        if isinstance(step := provenance.get("notes"), dict) and step.get("time_unit") == "tatums":
            warn(f"{where}: its times are in tatums, which have no length in milliseconds; took each as 1 ms")
        columns = choose_columns(file.schema_arrow.names, where)
        if "movement" not in columns:
            check_movement_size(file.metadata.num_rows, 0, where)
        return to_notes(_batches(data, file, columns, where), columns, movement, time_unit, where)


def column_names(path: Path) -> list[str]:
    """Return the names of a file's columns. Raise `PitchspellError` if it is damaged or too large."""
    with _opened(read_bytes(path), path) as file:
        return list(file.schema_arrow.names)


def own_table(data: bytes, where: object) -> tuple[pl.DataFrame, pl.Series]:
    """Return every column of the file, and the numbers of its rows.

    Raise `PitchspellError` if the file is damaged or too large, or if polars has no type for a column.
    """
    with _opened(data, where) as file:
        table, columns = file.read(use_threads=False), []
    for name, column in zip(table.column_names, table.columns, strict=True):
        try:
            columns.append(pl.Series(name, column))
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
            raise PitchspellError(
                f"{where}: the column {name!r} holds {column.type}, and cannot be kept"
            ) from error
    return pl.DataFrame(columns), pl.int_range(1, len(table) + 1, eager=True)


@contextmanager
def _opened(data: bytes, where: object) -> Iterator[Any]:
    """Yield the file if its footer shows that it is within the limits. Damage gives a `PitchspellError`."""
    if not data.startswith(b"PAR1"):
        raise PitchspellError(f'{where}: not a Parquet file: it does not begin with "PAR1"')
    if not data.endswith(b"PAR1"):
        raise PitchspellError(f"{where}: the Parquet file is cut off")
    try:
        file = pq.ParquetFile(pa.BufferReader(data), pre_buffer=True)
        rows, groups = file.metadata.num_rows, list(map(file.metadata.row_group, range(file.num_row_groups)))
        if rows != sum(group.num_rows for group in groups):
            raise OSError("its counts of rows differ")
        # A run of equal values takes next to no room in the file, so the rows count too.
        size = max(sum(group.total_byte_size for group in groups), rows * _BYTES_PER_NOTE)
        check_file_size(size, f"{where}, once unpacked")
        yield file
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError, UnicodeError) as error:
        cause = str(error).partition("\n")[0]
        raise PitchspellError(f"{where}: the Parquet file is damaged ({cause})") from error


def _batches(data: bytes, file: Any, columns: dict[str, Column], where: object) -> Iterator[Cells]:
    fields = {role: file.schema_arrow.field(column.position) for role, column in columns.items()}
    types = {field.name: field.type for field in fields.values()}
    for name, kind in types.items():  # before any is read, since a list can be of any length
        if pa.types.is_nested(kind) or pa.types.is_temporal(kind) or isinstance(kind, pa.BaseExtensionType):
            raise PitchspellError(f"{where}: the column {name!r} holds {kind}, not numbers or text")
        if pa.types.is_fixed_size_binary(kind):
            check_file_size(kind.byte_width * file.metadata.num_rows, f"{where}, once unpacked")
    text = _dictionary_columns(file, types)
    file = pq.ParquetFile(pa.BufferReader(data), metadata=file.metadata, read_dictionary=text)
    batches = file.iter_batches(BATCH_ROWS, columns=list(types), use_threads=False)
    row, text_bytes = 1, 0
    for batch in batches if file.metadata.num_rows else [pa.RecordBatch.from_pylist([], pa.schema(types))]:
        table = pl.DataFrame({role: _series(batch[field.name]) for role, field in fields.items()})
        text_bytes += sum(int(c.str.len_bytes().cast(pl.Int64).sum()) for c in table if c.dtype == pl.String)
        check_file_size(text_bytes, f"{where}, once unpacked")
        yield Cells(table.with_row_index("row", row), columns, where)
        row += len(table)
    if row - 1 != file.metadata.num_rows:
        raise OSError(f"it has {row - 1} of its {file.metadata.num_rows} rows")


def _dictionary_columns(file: Any, names: Collection[str]) -> list[int]:
    """Return the text columns to read as dictionaries, or one long title would be copied for every row."""
    text = {
        number: column.name
        for number, column in enumerate(file.schema)
        if column.physical_type == "BYTE_ARRAY" and column.path == column.name and column.name in names
    }
    # `column` below aborts the process if the footer is damaged. Starting a buffered read checks the same
    # entries of every row group, and raises an error instead.
    next(file.iter_batches(1, columns=list(text.values()), use_threads=False), None)
    groups = list(map(file.metadata.row_group, range(file.num_row_groups)))
    # pyarrow cannot read the delta encodings into a dictionary.
    return [n for n in text if not any("DELTA" in "".join(group.column(n).encodings) for group in groups)]


def _series(array: Any) -> pl.Series:
    """Return the column as numbers or text."""
    array.validate(full=True)
    if pa.types.is_dictionary(array.type):
        return _series(array.dictionary).gather(pl.Series(array.indices))
    series = pl.Series(array.cast(pa.string()) if pa.types.is_decimal256(array.type) else array)
    return series if series.dtype.is_numeric() else series.cast(pl.String)
