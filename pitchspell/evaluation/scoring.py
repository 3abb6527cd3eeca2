"""Count spelling errors as Meredith (2006) does.

A movement written wholly in D♭ major where the composer wrote C♯ major is spelt consistently, so its
``errors`` are the least of three counts: as spelt, and moved a diminished second either way.
``strict_errors`` allow no such shift. Notes with no written name are not scored.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from pitchspell.notes import movement_rows
from pitchspell.pitch import Ints

SHIFTS = (0, -12, 12)  # in order of preference
_COUNTS = ("notes", "errors", "strict_errors", "modified_errors", "shift")


def count_errors(spelt: Ints, written: Ints, shifts: Sequence[int] = SHIFTS) -> list[int]:
    """Return the number of wrong names in one movement under each shift. The first is the strict count."""
    difference = written - spelt
    return [int(np.count_nonzero(difference != shift)) for shift in shifts]


def score(
    notes: pl.DataFrame, fifths: Ints, *, shifts: bool = True, modified_truth: Mapping[str, int] | None = None
) -> pl.DataFrame:
    """Return each movement's ``notes``, ``errors``, ``strict_errors``, ``modified_errors`` and ``shift``.

    `fifths` is the spelling of each row of `notes`. Without `shifts`, every count is strict. `modified_truth`
    is as for `modify_truth`.
    """
    allowed, rows = SHIFTS if shifts else (0,), []
    table = notes.select(
        "movement", "fifths", spelt=fifths, modified=modify_truth(notes, modified_truth or {})
    )
    table = table.drop_nulls("fifths")
    written, spelt, modified = (table[name].to_numpy() for name in ("fifths", "spelt", "modified"))
    for movement, own in movement_rows(table).items():
        counts, others = (count_errors(spelt[own], truth[own], allowed) for truth in (written, modified))
        rows.append((movement, len(own), min(counts), counts[0], min(others), allowed[np.argmin(counts)]))
    return pl.DataFrame(rows, {"movement": pl.String} | dict.fromkeys(_COUNTS, pl.Int64), orient="row")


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
