"""Reading and writing several tables at once, for the jobs that summarise."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from pitchspell.storage import read_table, write_csv


def read_all(paths: Iterable[Path]) -> pl.DataFrame:
    """Return the stored tables as one, in order. A column that a table lacks is null in its rows."""
    return pl.concat(map(read_table, paths), how="diagonal_relaxed", rechunk=True)


def write_each(tables: dict[str, pl.DataFrame], paths: Iterable[Path]) -> None:
    """Write to each path the table that its stem names."""
    for path in paths:
        write_csv(tables[path.stem], path)
