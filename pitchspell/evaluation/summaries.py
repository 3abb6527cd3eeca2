"""Add up errors per movement into totals by composer and by run."""

from collections.abc import Mapping, Sequence

import polars as pl

from pitchspell.evaluation.measures import COUNTS, ERRORS, MEASURES
from pitchspell.evaluation.scoring import accuracy

RUN = ("corpus", "variant", "algorithm")


def by_composer(errors: pl.DataFrame) -> pl.DataFrame:
    """Return a row per run and composer, with every count summed. A count that a run lacks stays null."""
    counts = [
        name for name in errors.columns if name in ("notes", "unspelt", *COUNTS) or name.endswith("errors")
    ]
    sums = (pl.when(pl.col(name).count() > 0).then(pl.sum(name)).alias(name) for name in counts)
    table = errors.group_by(*RUN, "composer", maintain_order=True).agg(sums)
    first_row = pl.col("index").min().over(RUN)
    return table.with_row_index().sort(first_row, "composer").drop("index").with_columns(accuracies())


def accuracies() -> list[pl.Expr]:
    """Return a column of accuracy for each measure."""
    return [accuracy(measure.name).alias(measure.column("accuracy")) for measure in MEASURES]


def totals(composers: pl.DataFrame, keys: Sequence[str], *others: pl.Expr) -> pl.DataFrame:
    """Return the pooled counts and accuracy for each value of `keys`, with the aggregates in `others`.

    ``sd_sty``, the style dependence, is the sample standard deviation of the composers' accuracies.
    """
    # Rounded, so that equal spreads rank as ties whatever the order of their sums.
    pooled = composers.group_by(keys, maintain_order=True).agg(
        pl.sum("notes", "errors"), *others, sd_sty=accuracy().std().round(10)
    )
    return pooled.with_columns(accuracy=accuracy()).select(
        *keys, "notes", "errors", "accuracy", "sd_sty", *(other.meta.output_name() for other in others)
    )


def summary(composers: pl.DataFrame) -> pl.DataFrame:
    """Return the `totals` of each run, with its counts and its accuracy by every measure."""
    others = (pl.sum(name) for name in COUNTS if name != ERRORS.name)
    return totals(composers, RUN, *others).with_columns(accuracies())


def seed_spreads(errors: pl.DataFrame) -> pl.DataFrame:
    """Return each run's number of ``seeds``, and the sample standard deviation of each count over them.

    The columns, such as ``errors_sd``, are null for an algorithm that has no seeds.
    """
    lists = [f"{name}_by_seed" for name in COUNTS]
    errors = errors.with_columns(
        pl.lit(None, pl.List(pl.Int64)).alias(name) for name in lists if name not in errors
    )
    rows = errors.drop_nulls(lists[0]).select(*RUN, *lists, seed=pl.int_ranges(pl.col(lists[0]).list.len()))
    totals = rows.explode(*lists, "seed").group_by(*RUN, "seed").agg(pl.sum(*lists)).sort("seed")
    spreads = (pl.std(column).alias(f"{name}_sd") for name, column in zip(COUNTS, lists, strict=True))
    return totals.group_by(RUN).agg(pl.len().alias("seeds"), *spreads)


def side_by_side(composers: pl.DataFrame, keys: Sequence[str], measure: str) -> pl.DataFrame:
    """Return a row per value of `keys`, with ``errors`` or ``accuracy`` in a column per composer."""
    table = composers.with_columns(accuracy=accuracy()).select(*keys, "composer", measure)
    return table.pivot("composer", index=keys, values=measure, sort_columns=True)


def with_given(table: pl.DataFrame, given: Mapping[str, Sequence[str]]) -> pl.DataFrame:
    """Return the table with a column ``given``: what each algorithm got besides the usual columns.

    A table of pairs also gets ``other_given``.
    """
    words = {name: " ".join(items) for name, items in given.items() if items}
    columns = {"other_given": "other", "given": "algorithm"}
    return table.with_columns(
        pl.Series(new, [words.get(name) for name in table[column]], pl.String)
        for new, column in columns.items()
        if column in table
    )
