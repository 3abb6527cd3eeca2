"""The tables that we write: Parquet with its format version and provenance, and CSV that is safe to open."""

import json
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.files import replacing, write_text

FORMAT_VERSION = 1
METADATA_KEY = "pitchspell"
_FORMULA_START = r"([=+\-@\t\r\n])"
_FORMULA = f"^{_FORMULA_START}"


def write_table(table: pl.DataFrame, path: Path, provenance: Mapping[str, object]) -> None:
    """Write a table as Parquet, with the format version and `provenance` as JSON in its metadata."""
    metadata = json.dumps({"format_version": FORMAT_VERSION, "provenance": provenance}, sort_keys=True)
    with replacing(path) as temporary:
        table.write_parquet(temporary, metadata={METADATA_KEY: metadata})


def read_table(path: Path) -> pl.DataFrame:
    """Return the table in a Parquet file of ours. Raise `PitchspellError` as `read_provenance` does."""
    read_provenance(path)
    with _opened(path) as file:
        return pl.read_parquet(file)


def read_provenance(path: Path) -> dict[str, Any]:
    """Return how a Parquet file was made. The result is empty for a file that another program wrote.

    Raise `PitchspellError` if the file cannot be read, or has a later format version.
    """
    with _opened(path) as file:
        metadata = pl.read_parquet_metadata(file)
    return parse_provenance(metadata.get(METADATA_KEY), path)


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    try:
        with path.open("rb") as file:  # polars would take a path with brackets for a pattern
            yield file
    except (OSError, ValueError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        cause = f"not a readable Parquet file ({error})"
        raise PitchspellError(f"{path}: {cause}; if the workflow made it, delete it and run again") from error


def parse_provenance(text: str | bytes | None, where: object) -> dict[str, Any]:
    """Return the provenance in the text that is stored under `METADATA_KEY`.

    Raise `PitchspellError`, naming `where`, if the text is damaged or has a later format version.
    """
    try:
        metadata = json.loads(text or "{}")
        if (version := metadata.get("format_version", FORMAT_VERSION)) <= FORMAT_VERSION:
            return dict(metadata.get("provenance", {}))
    except (AttributeError, TypeError, ValueError, RecursionError) as error:
        raise PitchspellError(f"{where}: the Parquet file's metadata is damaged") from error
    raise PitchspellError(f"{where}: format version {version} needs a later pitchspell")


def to_csv(table: pl.DataFrame, *, digits: int | None = None) -> str:
    """Return the table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe.

    With `digits`, fractional numbers have that many significant digits at most, and whole ones no ``.0``.
    """
    table = table.with_columns(pl.col(pl.String).str.replace(_FORMULA, "'$1"))
    if digits:
        rounded = pl.col(pl.Float64).map_elements(lambda value: f"{value + 0.0:.{digits}g}", pl.String)
        table = table.with_columns(rounded)
    return table.rename(lambda name: re.sub(_FORMULA, r"'\1", name)).write_csv()


def write_csv(table: pl.DataFrame, path: Path) -> None:
    """Write a result table, with digits enough for every count but too few to show the order of a sum."""
    write_text(path, to_csv(table, digits=9))


def write_each(tables: Mapping[str, pl.DataFrame], paths: Iterable[Path]) -> None:
    """Write to each path the table that its stem names."""
    for path in paths:
        write_csv(tables[path.stem], path)


def read_csv(path: Path, text: Collection[str] | None = None) -> pl.DataFrame:
    """Return a table that `write_csv` wrote. The columns named in `text`, by default all, stay text."""
    content = path.read_bytes()
    header = pl.read_csv(content, n_rows=0, infer_schema=False).columns
    kept = [name for name in header if text is None or name in text]
    table = pl.read_csv(content, schema_overrides=dict.fromkeys(kept, pl.String), infer_schema_length=None)
    blank = [column.name for column in table if column.name not in kept and column.is_null().all()]
    return table.cast(dict.fromkeys(blank, pl.Float64)).with_columns(unguarded(pl.col(pl.String)))


def unguarded(text: pl.Expr) -> pl.Expr:
    """Return the text without the apostrophe that `to_csv` put before it."""
    return text.str.replace(f"^'{_FORMULA_START}", "$1")
