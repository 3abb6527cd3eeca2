"""Reading the scores and writing the CSV tables, for the jobs that summarise."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from pitchspell.files import write_text
from pitchspell.formats.csv_text import to_csv
from pitchspell.formats.stored import read_table

# Few enough to hide rounding that depends on the order of a sum, and enough for every count.
_DIGITS = 9


def read_all(paths: Iterable[Path]) -> pl.DataFrame:
    return pl.concat(map(read_table, paths), how="diagonal_relaxed", rechunk=True)


def write_csv(table: pl.DataFrame, path: Path) -> None:
    write_text(path, to_csv(table, digits=_DIGITS))


def write_each(tables: dict[str, pl.DataFrame], paths: Iterable[Path]) -> None:
    """Write to each path the table that its stem names."""
    for path in paths:
        write_csv(tables[path.stem], path)
