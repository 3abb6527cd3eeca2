"""Readers and writers: one module per file format."""

from os import PathLike
from pathlib import Path

import polars as pl


def read(path: str | PathLike[str]) -> pl.DataFrame:
    """The note table of a file."""
    from pitchspell.formats import meredith

    return meredith.read(Path(path))
