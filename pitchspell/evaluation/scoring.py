"""Count spelling errors as Meredith (2006) does.

A movement written wholly in D♭ major where the composer wrote C♯ major is spelt consistently, so its
``errors`` are the least of three counts: as spelt, and moved a diminished second either way.
`measures` puts this count beside our others.
"""

from collections.abc import Mapping

import numpy as np
import polars as pl

from pitchspell.pitch import Ints

SHIFTS = (0, -12, 12)  # in order of preference


def count_errors(spelt: Ints, written: Ints) -> list[int]:
    """Return the number of wrong names in one movement under each shift. The first is the strict count."""
    difference = written - spelt
    return [int(np.count_nonzero(difference != shift)) for shift in SHIFTS]


def best_shift(needed: Ints) -> int:
    """Return the one of the `SHIFTS` that makes most notes right. `needed` has the shift that each needs."""
    if 2 * np.count_nonzero(needed) <= len(needed):
        return 0
    return max(SHIFTS, key=lambda shift: int(np.count_nonzero(needed == shift)))


def modify_truth(notes: pl.DataFrame, last_notes: Mapping[str, int]) -> pl.Series:
    """Return the written position of each note, with an enharmonic change undone.

    In each movement of `last_notes`, that many notes at the end become 12 fifths flatter. A count of notes,
    unlike a time, holds at every tempo.
    """
    fifths = notes["fifths"].clone()
    for movement, count in last_notes.items():
        rows = (notes["movement"] == movement).arg_true()
        last = rows.filter(notes["onset"].gather(rows).rank("ordinal", descending=True) <= count)
        fifths = fifths.scatter(last, fifths.gather(last) - 12)
    return fifths


def accuracy(errors: str = "errors") -> pl.Expr:
    """Return the percentage of notes that are right, from the columns `errors` and ``notes``."""
    return 100 * (1 - pl.col(errors) / pl.col("notes"))


def percentages(shares: Mapping[str, tuple[str, str]], digits: int) -> list[pl.Expr]:
    """Return a named column for each pair of columns: the first as a percentage of the second, or null."""
    return [
        (100 * pl.col(part) / pl.col(whole).replace(0, None)).round(digits).alias(name)
        for name, (part, whole) in shares.items()
    ]
