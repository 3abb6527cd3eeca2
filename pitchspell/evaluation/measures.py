"""The ways of counting errors, and the one function that counts them.

A *shift* is a multiple of twelve fifths that is added to a spelt name before it is compared with the written
one. Measures differ only in the shifts that they allow. Every table, test and page that shows them reads
`MEASURES`, so a new measure is one function and one row. Notes with no written name are not scored.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from pitchspell.evaluation.scoring import best_shift, count_errors, modify_truth
from pitchspell.notes import movement_rows
from pitchspell.pitch import Ints

SIDE_CHANGE_PRICE = 12  # in wrong notes; a convention, which stays fixed so that counts can be compared


@dataclass(frozen=True)
class Measure:
    """One way of counting errors.

    `shifts` gets the shift that would make each note of a movement right, and the notes' onsets, which rise.
    It returns the shift that each note is given. A note is wrong if the two differ.
    """

    name: str  # of its column
    label: str  # for readers
    shifts: Callable[[Ints, Ints], Ints]
    changes: str | None = None  # the column that counts how often the shift changes, if it can

    @property
    def counts(self) -> dict[str, str]:
        """Return the columns that it gives each movement, with their labels."""
        return {self.name: self.label} | (
            {self.changes: self.changes.replace("_", " ")} if self.changes else {}
        )

    def column(self, figure: str) -> str:
        """Return the column of a figure by this measure, such as ``local_accuracy`` for ``accuracy``."""
        return f"{self.name.removesuffix('errors').rstrip('_')}_{figure}".lstrip("_")


def movement_shifts(needed: Ints, onset: Ints) -> Ints:
    """Shift a whole movement by a diminished second if that lowers its count, as Meredith (2006) does."""
    return np.full(len(needed), best_shift(needed))


def no_shifts(needed: Ints, onset: Ints) -> Ints:
    """Leave every name as it was spelt."""
    return np.zeros(len(needed), np.int64)


def passage_shifts(needed: Ints, onset: Ints) -> Ints:
    """Shift each passage by itself, where that is worth the price of a change of side."""
    from pitchspell.evaluation.local_errors import cheapest_shifts  # late, because tables need no numba

    return cheapest_shifts(needed, onset, SIDE_CHANGE_PRICE)


MEASURES = (
    ERRORS := Measure("errors", "errors", movement_shifts),
    STRICT := Measure("strict_errors", "strict errors", no_shifts),
    LOCAL := Measure("local_errors", "local errors", passage_shifts, changes="side_changes"),
)
COUNTS = tuple(column for measure in MEASURES for column in measure.counts)


def measures_for(counting: str) -> tuple[Measure, ...]:
    """Return the `MEASURES` for an entry's way of counting. The papers allow their baselines no shift."""
    unshifted = replace(ERRORS, shifts=no_shifts) if counting == "strict" else ERRORS
    return tuple(unshifted if measure is ERRORS else measure for measure in MEASURES)


def note_shifts(notes: pl.DataFrame, fifths: Ints, measure: Measure) -> Ints:
    """Return the shift that a measure gives to each row of `notes`, whose spelling is `fifths`."""
    shifts = np.zeros(len(notes), np.int64)
    for _, rows, needed, onset in _scored_movements(notes, fifths):
        shifts[rows] = measure.shifts(needed, onset)
    return shifts


def movement_errors(
    notes: pl.DataFrame,
    fifths: Ints,
    counting: str = "shifts",
    modified_truth: Mapping[str, int] | None = None,
) -> pl.DataFrame:
    """Return each ``movement`` with its number of scored ``notes`` and its `COUNTS`.

    `fifths` is the spelling of each row of `notes`. The table also has the ``shift`` behind ``errors``, and
    ``modified_errors``, for which `modified_truth` is as for `modify_truth`.
    """
    measures, rows = measures_for(counting), []
    for movement, own, needed, onset in _scored_movements(notes, fifths):
        row: dict[str, object] = {"movement": movement, "notes": len(own)}
        for measure in measures:
            shifts = measure.shifts(needed, onset)
            row[measure.name] = np.count_nonzero(shifts != needed)
            if measure.changes:
                row[measure.changes] = np.count_nonzero(shifts[1:] != shifts[:-1])
            if measure.name == ERRORS.name:
                row |= {"shift": shifts[0], "modified_errors": row[measure.name]}
        if modified_truth and movement in modified_truth:
            truth = modify_truth(notes, modified_truth).gather(own).to_numpy()
            counts = count_errors(fifths[own], truth)
            row["modified_errors"] = counts[0] if counting == "strict" else min(counts)
        rows.append(row)
    numbers: Sequence[str] = ("notes", ERRORS.name, STRICT.name, "modified_errors", "shift", *COUNTS)
    return pl.DataFrame(rows, {"movement": pl.String} | dict.fromkeys(numbers, pl.Int64))


def mean_over_seeds(tables: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """Return the mean of the `movement_errors` of several seeds. ``shift`` is that of the first.

    For each of the `COUNTS`, a column such as ``errors_by_seed`` lists the count of each seed.
    """
    means = (pl.mean(name) for name in (*COUNTS, "modified_errors"))
    lists = (pl.col(name).alias(f"{name}_by_seed") for name in COUNTS)
    table = (
        pl.concat(tables)
        .group_by("movement", maintain_order=True)
        .agg(pl.first("notes", "shift"), *means, *lists)
    )
    return table.select(*tables[0].columns, pl.exclude(tables[0].columns))


def _scored_movements(notes: pl.DataFrame, fifths: Ints) -> Iterator[tuple[str, Ints, Ints, Ints]]:
    """Yield each movement's name, its scored rows in order of onset, their needed shifts and their onsets."""
    needed = notes["fifths"].fill_null(0).to_numpy().astype(np.int64) - fifths
    onsets, is_named = notes["onset"].to_numpy().astype(np.int64), notes["fifths"].is_not_null().to_numpy()
    for movement, rows in movement_rows(notes).items():
        if len(rows := rows[is_named[rows]]):
            rows = rows[np.argsort(onsets[rows], kind="stable")]
            yield movement, rows, needed[rows], onsets[rows]
