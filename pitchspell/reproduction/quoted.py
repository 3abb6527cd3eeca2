"""Compute the statistics that the papers quote, under the labels of data/published/statistics."""

from collections.abc import Iterator, Mapping

import polars as pl

from pitchspell.evaluation.scoring import accuracy
from pitchspell.evaluation.summaries import totals
from pitchspell.reproduction import chew_chen_grid

_RANKS_SHOWN = 15


def statistics(
    counts: pl.DataFrame, sweeps: Mapping[str, pl.DataFrame], ties: pl.DataFrame | None = None
) -> pl.DataFrame:
    """Return each ``paper`` with the columns of `chew_chen_grid.statistics`, for all that the results allow.

    `counts` is from `as_published.counts`, `sweeps` has each sweep's totals per run, and `ties` is from
    `ps13_ties.statistics`.
    """
    rows: list[tuple[object, ...]] = [("comparison", *row, None, None) for row in _ps13_of_2005(counts)]
    if "chew-chen-2005" in sweeps:
        rows += [("comparison", *row, None, None) for row in _grid_of_2005(sweeps["chew-chen-2005"])]
    if "ps13-sample" in sweeps:
        rows += [("ps13", *row, None, None) for row in _context_sizes(sweeps["ps13-sample"])]
    if ties is not None:
        rows += [("ps13", *row, None, None) for row in ties.iter_rows()]
    if "chew-chen" in sweeps:
        rows += [("chew-chen", *row) for row in chew_chen_grid.statistics(sweeps["chew-chen"]).iter_rows()]
    return pl.DataFrame(rows, {"paper": pl.String} | chew_chen_grid.STATISTICS, orient="row")


def _context_sizes(runs: pl.DataFrame) -> Iterator[tuple[str, object]]:
    yield "context sizes tried", len(runs)
    yield "mean accuracy", runs["accuracy"].mean()
    yield "SD of accuracy", runs["accuracy"].std()
    yield "worst accuracy", runs["accuracy"].min()
    for k_pre, k_post in ((33, 25), (33, 23)):
        for errors in runs.filter(k_pre=k_pre, k_post=k_post)["errors"]:
            yield f"context sizes better than ({k_pre}, {k_post})", (runs["errors"] < errors).sum()
    ranked = runs.sort("errors", "sd_sty", maintain_order=True).select("k_pre", "k_post").iter_rows()
    for rank, sizes in enumerate(ranked, 1):
        if rank <= _RANKS_SHOWN or rank == len(runs):
            yield f"rank of {sizes}", rank


def _grid_of_2005(runs: pl.DataFrame) -> Iterator[tuple[str, object]]:
    yield "Chew-Chen grid: runs", len(runs)
    yield "Chew-Chen grid: best accuracy", runs["accuracy"].max()
    printed = runs["accuracy"].round(2)
    yield "Chew-Chen grid: runs with the best accuracy, to two decimals", (printed == printed.max()).sum()


def _ps13_of_2005(counts: pl.DataFrame) -> Iterator[tuple[str, object]]:
    for name in ("ps13", "ps1303"):
        composers = counts.filter(algorithm=f"{name}-2005-33-23", variant="clean", truth="original")
        for composer, value in composers.select("composer", accuracy()).iter_rows():
            yield f"{name}: accuracy, {composer}", value
        for total in totals(composers, ["algorithm"]).iter_rows(named=True):
            yield f"{name}: accuracy", total["accuracy"]
            yield f"{name}: style dependence", total["sd_sty"]
