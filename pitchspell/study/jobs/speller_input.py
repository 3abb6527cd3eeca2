"""What a speller is given: the notes that are to be scored, and never their written names."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from pitchspell.corpora.selection import TRAINING_PARTS
from pitchspell.errors import PitchspellError
from pitchspell.notes import UNNAMED
from pitchspell.storage import read_csv, read_table


def scored_notes(notes: Path, corpus: str, split: Path | None) -> pl.DataFrame:
    """Return the note table without the movements that a `split` file marks ``train`` or ``validation``.

    Raise `PitchspellError` if the split is of another corpus, or leaves no movement.
    """
    table = read_table(notes)
    if not split:
        return table
    parts = read_csv(split).filter(corpus=corpus)
    if len(missing := parts.join(table, on="movement", how="anti")) or parts.is_empty():
        example = f"; it lists {missing['movement'][0]}, which is not there" if len(missing) else ""
        raise PitchspellError(f"{split} does not describe the corpus {corpus}{example}")
    seen = parts.filter(pl.col("part").is_in(TRAINING_PARTS))
    table = table.join(seen, on="movement", how="anti", maintain_order="left")
    if table.is_empty():
        raise PitchspellError(f"{split} holds out no movement of {corpus}")
    return table


def given_columns(notes: pl.DataFrame, uses: Sequence[str]) -> pl.DataFrame:
    """Return the columns that a speller may see. Raise `PitchspellError` if the corpus lacks one of them."""
    if missing := [name for name in uses if name not in notes]:
        raise PitchspellError(f"it uses {' and '.join(missing)}, which this corpus does not have")
    return notes.select(*UNNAMED, *uses)


def by_movement(notes: pl.DataFrame) -> list[pl.DataFrame]:
    """Return a table for each movement, with integers of 64 bits, so that arithmetic cannot overflow."""
    return notes.cast({pl.Int16: pl.Int64, pl.Int32: pl.Int64}).partition_by("movement")


def read_folds(path: Path) -> dict[str, int]:
    """Return the fold of each movement."""
    return dict(read_csv(path, ("movement", "work")).select("movement", "fold").iter_rows())
