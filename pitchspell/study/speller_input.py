"""What a speller is given: the five usual columns and those that its entry names, never the written names."""

from collections.abc import Sequence

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.notes import UNNAMED


def given_columns(notes: pl.DataFrame, uses: Sequence[str]) -> pl.DataFrame:
    """Return the columns that a speller may see. Raise `PitchspellError` if the corpus lacks one of them."""
    if missing := [name for name in uses if name not in notes]:
        raise PitchspellError(f"it uses {' and '.join(missing)}, which this corpus does not have")
    return notes.select(*UNNAMED, *uses)


def by_movement(notes: pl.DataFrame) -> list[pl.DataFrame]:
    """Return a table for each movement, with integers of 64 bits, so that arithmetic cannot overflow."""
    return notes.cast({pl.Int16: pl.Int64, pl.Int32: pl.Int64}).partition_by("movement")
