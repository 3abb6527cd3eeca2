"""Restate our counts in the papers' terms, so that the two can stand side by side."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import polars as pl

ROW = ("algorithm", "variant", "truth")
# The content of data/published/explanations.yaml: by variant, then by algorithm.
Explanations: TypeAlias = Mapping[str, Mapping[str, Mapping[str, Any]]]


def run_for(explanations: Explanations, algorithm: str, variant: str) -> str:
    """Return the name of our algorithm that is compared with a published row."""
    return str(explanations.get(variant, {}).get(algorithm, {}).get("algorithm", algorithm))


def counts(composers: pl.DataFrame, explanations: Explanations) -> pl.DataFrame:
    """Return ``notes`` and ``errors`` for each algorithm, variant, truth and composer.

    `composers` is from `summaries.by_composer`. Melisma's errors are Meredith's count where there is one, and
    ``clean`` means tatums for the runs that were published so.
    """
    for variant, algorithms in explanations.items():
        for algorithm, explanation in algorithms.items():
            stand_in = composers.filter(algorithm=algorithm, variant=explanation.get("variant", variant))
            if not stand_in.is_empty():
                others = composers.remove(algorithm=algorithm, variant=variant)
                composers = pl.concat([others, stand_in.with_columns(variant=pl.lit(variant))])
    return pl.concat(
        composers.select(
            "algorithm",
            "variant",
            pl.lit(truth).alias("truth"),
            "composer",
            "notes",
            errors=pl.coalesce(name for name in (f"counted_{column}", column) if name in composers).cast(
                pl.Float64
            ),
        )
        for truth, column in (("original", "errors"), ("modified", "modified_errors"))
    )


def sample_counts(sweep: pl.DataFrame) -> pl.DataFrame:
    """Return the ps13 sweep in the form of `counts`, as the variant ``sample``."""
    return sweep.select(
        algorithm=pl.format("ps13-{}-{}", "k_pre", "k_post"),
        variant=pl.lit("sample"),
        truth=pl.lit("original"),
        composer="composer",
        notes="notes",
        errors=pl.col("errors").cast(pl.Float64),
    )


def melisma(composers: pl.DataFrame) -> pl.DataFrame:
    """Return Melisma's ordinary counts beside Meredith's, which also count its ``unspelt`` notes."""
    columns = ("notes", "errors", "modified_errors", "counted_errors", "counted_modified_errors", "unspelt")
    table = composers.with_columns(
        pl.lit(None, pl.Int64).alias(name) for name in columns if name not in composers
    )
    return (
        table.drop_nulls("unspelt")
        .group_by("algorithm", "variant", maintain_order=True)
        .agg(pl.sum(*columns))
    )
