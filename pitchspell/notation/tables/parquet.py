"""Put columns into a Parquet file, whose other columns keep their types and whose metadata stays."""

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from pitchspell.storage import METADATA_KEY


def with_columns(data: bytes, columns: pl.DataFrame, rows: pl.Series, where: object) -> bytes:
    """Return the file with these columns. The file must have been read as a table."""
    file = pq.ParquetFile(pa.BufferReader(data))
    table, added = file.read(use_threads=False), columns.to_arrow(compat_level=pl.CompatLevel.oldest())
    for name in columns.columns:
        if name in table.column_names:
            table = table.set_column(table.column_names.index(name), name, added[name])
        else:
            table = table.append_column(name, added[name])
    buffer = pa.BufferOutputStream()
    pq.write_table(table.replace_schema_metadata(_metadata(data)), buffer)
    return bytes(buffer.getvalue())


def foreign_metadata(data: bytes) -> list[str]:
    """Return the keys of the metadata that says more than what the columns are, and that is not ours."""
    keys = (key.decode(errors="replace") for key in _metadata(data))
    return [key for key in keys if key not in (METADATA_KEY, "pandas")]


def _metadata(data: bytes) -> dict[bytes, bytes]:
    stored = pq.read_metadata(pa.BufferReader(data)).metadata or {}
    return {key: value for key, value in stored.items() if key != b"ARROW:schema"}
