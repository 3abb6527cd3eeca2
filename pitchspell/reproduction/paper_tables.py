"""Lay out computed counts as the papers' tables do: a row per algorithm, a column per composer."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import translate

import polars as pl

from pitchspell.evaluation.robustness import effect
from pitchspell.evaluation.summaries import side_by_side, totals

_KEYS = ("algorithm", "truth")


@dataclass(frozen=True)
class Layout:
    """One entry of ``data/published/tables.yaml``."""

    title: str
    algorithms: Sequence[str]
    variant: str = "clean"
    measures: Sequence[str] = ("errors", "accuracy")
    best: int | None = None  # keep only this many algorithms
    note: str = ""


def paper_table(counts: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Return one of the papers' tables, the best algorithm first. `counts` is from `as_published.counts`.

    The columns are ``measure``, ``algorithm``, ``truth``, the composers, ``total``, ``sd_sty`` and, for the
    noisy corpus, ``noise_effect``.

    As in the papers, the modified truth is shown only where it is the better, and that better count ranks.
    """
    patterns = re.compile("|".join(map(translate, layout.algorithms)))
    chosen = list(filter(patterns.match, counts["algorithm"].unique()))
    counts = counts.filter(pl.col("algorithm").is_in(chosen))
    composers = counts.filter(variant=layout.variant)
    original = pl.col("errors").filter(pl.col("truth") == "original").first().over("algorithm")
    rows = totals(composers, _KEYS).filter((pl.col("truth") == "original") | (pl.col("errors") < original))
    ranking = (pl.col(name).min().over("algorithm") for name in ("errors", "sd_sty"))
    rows = rows.sort(*ranking, "algorithm", -pl.col("errors")).head(layout.best or len(rows))
    extra = []
    if layout.variant == "noisy":
        clean = totals(counts.filter(variant="clean"), _KEYS).select(*_KEYS, clean="errors")
        rows = rows.join(clean, on=_KEYS, how="left", maintain_order="left")
        extra = [effect(pl.col("errors"), pl.col("clean")).alias("noise_effect")]

    def section(measure: str) -> pl.DataFrame:
        """Return the rows of one measure."""
        cells = side_by_side(composers, _KEYS, measure)
        table = rows.join(cells, on=_KEYS, maintain_order="left")
        return table.select(
            pl.lit(measure).alias("measure"), *cells.columns, pl.col(measure).alias("total"), "sd_sty", *extra
        )

    return pl.concat(map(section, layout.measures))
