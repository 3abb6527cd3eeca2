"""Count spelling errors as Meredith (2006) does.

A movement written wholly in D♭ major where the composer wrote C♯ major is spelt consistently, so its
``errors`` are the least of three counts: as spelt, and moved a diminished second either way.
``strict_errors`` allow no such shift. Notes with no written name are not scored.
"""

from collections.abc import Mapping

import polars as pl

from pitchspell.pitch import Ints

SHIFTS = (0, -12, 12)  # in order of preference


def score(
    notes: pl.DataFrame, fifths: Ints, *, shifts: bool = True, modified_truth: Mapping[str, int] | None = None
) -> pl.DataFrame:
    """Per movement: ``notes``, ``errors``, ``strict_errors``, ``modified_errors`` and the best ``shift``.

    `fifths` is the spelling of each row of `notes`. `modified_truth` is as for `modify_truth`.
    """
    allowed = SHIFTS if shifts else (0,)

    def counts(truth: pl.Expr) -> list[pl.Expr]:
        return [(pl.col("spelt") + shift != truth).sum() for shift in allowed]

    table = notes.with_columns(spelt=fifths, modified=modify_truth(notes, modified_truth or {}))
    return (
        table.drop_nulls("fifths")
        .group_by("movement", maintain_order=True)
        .agg(
            notes=pl.len(),
            errors=pl.min_horizontal(counts(pl.col("fifths"))),
            strict_errors=counts(pl.col("fifths"))[0],
            modified_errors=pl.min_horizontal(counts(pl.col("modified"))),
            shift=pl.concat_list(counts(pl.col("fifths"))).list.arg_min(),
        )
        .with_columns(pl.exclude("movement").cast(pl.Int64))
        .with_columns(pl.col("shift").replace(dict(enumerate(allowed))))
    )


def modify_truth(notes: pl.DataFrame, last_notes: Mapping[str, int]) -> pl.Series:
    """The written names with an enharmonic change undone: in each movement of `last_notes`, that many
    notes at the end are 12 fifths flatter. Counting notes, not time, holds at every tempo."""
    if not last_notes:
        return notes["fifths"]
    from_end = pl.col("onset").rank("ordinal", descending=True).over("movement")
    changed = from_end <= pl.col("movement").replace_strict(dict(last_notes), default=0)
    return notes.select(pl.col("fifths") - 12 * changed.cast(pl.Int16)).to_series()


def accuracy(errors: str = "errors") -> pl.Expr:
    """Percent of the pooled notes, from the columns `errors` and ``notes``."""
    return 100 * (1 - pl.col(errors) / pl.col("notes"))
