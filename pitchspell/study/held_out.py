"""A corpus that trained the learned spellers is scored on its held-out part alone."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.storage import read_csv, read_table


def scored_notes(notes: Path, corpus: str, split: Sequence[Path]) -> pl.DataFrame:
    """Return the note table without the movements that a `split` file marks ``train`` or ``validation``.

    `split` holds one file or none. Raise `PitchspellError` if it is of another corpus, or leaves no movement.
    """
    table = read_table(notes)
    for file in split:
        parts = read_csv(file).filter(corpus=corpus)
        if len(missing := parts.join(table, on="movement", how="anti")) or parts.is_empty():
            example = f"; it lists {missing['movement'][0]}, which is not there" if len(missing) else ""
            raise PitchspellError(f"{file} does not describe the corpus {corpus}{example}")
        seen = parts.filter(pl.col("part").is_in(["train", "validation"]))
        table = table.join(seen, on="movement", how="anti", maintain_order="left")
        if table.is_empty():
            raise PitchspellError(f"{file} holds out no movement of {corpus}")
    return table
