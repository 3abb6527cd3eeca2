"""Note tables as Parquet, ours or another program's."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.cells import BATCH_ROWS, Cells
from pitchspell.formats.headers import Column
from pitchspell.formats.parquet_footer import read_footer
from pitchspell.formats.source import read_bytes
from pitchspell.formats.stored import read_provenance
from pitchspell.formats.user_table import choose_columns, to_notes
from pitchspell.limits import check_file_size, check_movement_size

_BYTES_PER_NOTE = 32  # of the note table, in memory


def read(path: Path, time_unit: str | None = None) -> pl.DataFrame:
    data = read_bytes(path)
    footer = read_footer(data, path)
    unpacked = f"{path}, once unpacked"
    check_file_size(footer.unpacked_bytes, unpacked)
    with _parsing(path):
        if path.is_file() and read_provenance(path):
            time_unit = "ms"  # ours, so there is nothing to guess
        table = pl.scan_parquet(io.BytesIO(data))
        columns = choose_columns(table.collect_schema().names(), path)
        if "movement" not in columns:
            check_movement_size(footer.rows, 0, path)
        # A run of equal values takes next to no room in the file.
        check_file_size(footer.rows * _BYTES_PER_NOTE, unpacked)
        return to_notes(_batches(table, columns, footer.rows, path), columns, path.stem, time_unit, path)


def headers(path: Path) -> list[str]:
    with _parsing(path):
        return list(pl.read_parquet_schema(io.BytesIO(read_bytes(path))))


@contextmanager
def _parsing(path: Path) -> Iterator[None]:
    try:
        yield
    except pl.exceptions.PanicException as error:  # its text is about polars, not about the file
        raise PitchspellError(f"{path}: not a readable Parquet file (its data is damaged)") from error
    except (pl.exceptions.PolarsError, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise PitchspellError(f"{path}: not a readable Parquet file ({cause})") from error


def _batches(table: pl.LazyFrame, columns: dict[str, Column], rows: int, path: Path) -> Iterator[Cells]:
    types = table.collect_schema().dtypes()
    chosen = {}
    for role, column in columns.items():
        kind = types[column.position]
        if kind.is_nested() or kind.is_temporal():
            raise PitchspellError(f"{path}: the column {column.header!r} holds {kind}, not numbers or text")
        chosen[role] = (
            pl.nth(column.position) if kind.is_numeric() else pl.nth(column.position).cast(pl.String)
        )
    text_bytes = 0
    for start in range(0, max(rows, 1), BATCH_ROWS):
        batch = table.select(**chosen).slice(start, BATCH_ROWS).collect()
        text_bytes += sum(int(c.str.len_bytes().cast(pl.Int64).sum()) for c in batch if c.dtype == pl.String)
        check_file_size(text_bytes, f"{path}, once unpacked")
        yield Cells(batch.with_row_index("row", start + 1), columns, path)
