"""Intervals and tests that resample whole works, because errors cluster within a work's movements.

`intervals` and `paired_tests` take a table with a row per run and movement, which also names its ``work``.
They give their figures for every measure, in the columns that `Measure.column` names.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from statistics import NormalDist

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pitchspell.evaluation.measures import MEASURES, Measure
from pitchspell.evaluation.summaries import RUN
from pitchspell.pitch import Floats

_PERCENTILES = (2.5, 97.5)
_DRAWS_AT_ONCE = 500  # bounds memory for corpora of many works


def intervals(errors: pl.DataFrame, draws: int, seed: int) -> pl.DataFrame:
    """Return the `share_intervals` of each run's accuracy."""
    tables = []
    for runs, notes, by_measure in _matrices(errors):
        for measure, counts in by_measure.items():
            low, high = share_intervals(notes, counts, draws, seed)
            runs = _with_figures(runs, measure, {"accuracy_low": low, "accuracy_high": high})
        tables.append(runs)
    return _stacked(tables, RUN, ("accuracy_low", "accuracy_high"))


def share_intervals(sizes: Floats, wrong: Floats, draws: int, seed: int) -> Floats:
    """Return the lower and the upper ends of the 95% intervals of the shares that are right, in percent.

    `wrong` has a row for each of the works' `sizes`, and a column for each run. One work gives NaN. It is the
    percentile bootstrap interval of so many `draws`, widened to hold Wilson's interval for independent
    cases. The bootstrap alone would claim certainty where it has seen no errors.
    """
    drawn_sizes, drawn_wrong = _bootstrap_sums(sizes, wrong, draws, seed)
    low, high = _ends(100 - 100 * drawn_wrong / drawn_sizes, len(sizes))
    least, most = 100 * _wilson(1 - wrong.sum(axis=0) / sizes.sum(), sizes.sum())
    return np.array([np.minimum(low, least), np.maximum(high, most)])


def paired_tests(errors: pl.DataFrame, algorithms: Sequence[str], draws: int, seed: int) -> pl.DataFrame:
    """Return a row for each pair of `algorithms` on each corpus and variant.

    ``difference`` is the accuracy of ``algorithm`` minus that of ``other``, in percentage points, with its
    bootstrap interval. ``p_value`` is of a two-sided permutation test that swaps the two within works, and
    ``p_holm`` corrects it for the pairs of that corpus, variant and measure.
    """
    tables = []
    for runs, notes, by_measure in _matrices(errors.filter(pl.col("algorithm").is_in(algorithms))):
        first, second = np.triu_indices(len(runs), 1)
        pairs = runs[first].with_columns(other=runs["algorithm"][second])
        for measure, counts in by_measure.items():
            totals = counts.sum(axis=0)
            gains = totals[second] - totals[first]
            drawn_notes, drawn = _bootstrap_sums(notes, counts, draws, seed)
            low, high = _ends(100 * (drawn[second] - drawn[first]) / drawn_notes, len(notes))
            swapped = _weighted_sums(counts, _swaps(len(notes), draws, seed))
            # The margin is for a mean over seeds, whose sums are not exact.
            as_extreme = np.abs(swapped[second] - swapped[first]) >= np.abs(gains)[:, None] - 1e-6
            p_values = (as_extreme.sum(axis=1) + 1) / (draws + 1)  # the observed arrangement counts as one
            leads = {"difference": 100 * gains / notes.sum(), "difference_low": low, "difference_high": high}
            pairs = _with_figures(pairs, measure, leads | {"p_value": p_values, "p_holm": holm(p_values)})
        tables.append(pairs)
    figures = ("difference", "difference_low", "difference_high", "p_value", "p_holm")
    return _stacked(tables, (*RUN, "other"), figures)


def holm(p_values: Floats) -> Floats:
    """Return the p values with Holm's correction for multiple tests, in the order given."""
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1)


def _matrices(errors: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, Floats, dict[Measure, Floats]]]:
    """Yield the runs of each corpus and variant, the sizes of its works, and their errors by each measure.

    The errors have a row per work and a column per run.
    """
    names = [measure.name for measure in MEASURES]
    for group in errors.partition_by("corpus", "variant"):
        runs = group.select(RUN).unique(maintain_order=True)
        works = group.group_by("algorithm", "work", maintain_order=True).agg(pl.sum("notes", *names))
        works = works.sort("work", maintain_order=True)
        notes, *counts = (
            works[name].cast(float).to_numpy().reshape(-1, len(runs)) for name in ("notes", *names)
        )
        yield runs, notes[:, 0], dict(zip(MEASURES, counts, strict=True))


def _with_figures(table: pl.DataFrame, measure: Measure, figures: dict[str, Floats]) -> pl.DataFrame:
    return table.with_columns(
        pl.Series(measure.column(name), values, nan_to_null=True) for name, values in figures.items()
    )


def _stacked(tables: list[pl.DataFrame], labels: Sequence[str], figures: Sequence[str]) -> pl.DataFrame:
    """Return the tables as one, which has its columns even if there are none."""
    numbers = (measure.column(figure) for measure in MEASURES for figure in figures)
    schema = dict.fromkeys(labels, pl.String) | dict.fromkeys(numbers, pl.Float64)
    return pl.concat([pl.DataFrame(schema=schema), *tables])


@cache
def _bootstrap_draws(works: int, draws: int, seed: int) -> list[NDArray[np.integer]]:
    """Return how often each work is chosen, with a row per draw, in batches.

    Drawing takes most of the time, and gives the same for every variant of a corpus, so it is done once.
    """
    random, chances = np.random.default_rng(seed), np.full(works, 1 / works)
    batches = (random.multinomial(works, chances, size) for size in _batch_sizes(draws))
    return [batch.astype(np.min_scalar_type(batch.max())) for batch in batches]


@cache
def _swaps(works: int, draws: int, seed: int) -> list[NDArray[np.integer]]:
    """Return -1 where a permutation swaps two algorithms, and otherwise 1, as `_bootstrap_draws` does."""
    random = np.random.default_rng(seed)
    return [random.choice(np.array([-1, 1], np.int8), (size, works)) for size in _batch_sizes(draws)]


def _batch_sizes(draws: int) -> list[int]:
    return [min(_DRAWS_AT_ONCE, draws - done) for done in range(0, draws, _DRAWS_AT_ONCE)]


def _weighted_sums(counts: Floats, weights: list[NDArray[np.integer]]) -> Floats:
    """Return the sums over the works, with a row per column of `counts` and a column per draw.

    Sums of whole numbers are exact, so the number of threads cannot change them.
    """
    return np.hstack([counts.T @ batch.T.astype(float) for batch in weights])


def _bootstrap_sums(notes: Floats, counts: Floats, draws: int, seed: int) -> tuple[Floats, Floats]:
    """Return the `_weighted_sums` of the notes and of the counts, over the bootstrap's draws."""
    sums = _weighted_sums(np.column_stack([notes, counts]), _bootstrap_draws(len(notes), draws, seed))
    return sums[0], sums[1:]


def _ends(values: Floats, works: int) -> Floats:
    """Return the lower ends of the rows' intervals, and the upper ends. One work gives NaN."""
    if works == 1:
        return np.full((2, len(values)), np.nan)
    # A full sort is vectorised, and so is faster than the partition that `np.percentile` would do.
    ordered, places = np.sort(values), np.array(_PERCENTILES) / 100 * (values.shape[1] - 1)
    below, above = (ordered[:, end(places).astype(int)] for end in (np.floor, np.ceil))
    return np.transpose(below + (above - below) * (places % 1))


def _wilson(shares: Floats, notes: float) -> Floats:
    """Return the lower and the upper ends of Wilson's (1927) interval for these shares of so many notes."""
    spread = NormalDist().inv_cdf(_PERCENTILES[1] / 100) ** 2 / notes
    margin = np.sqrt(spread * shares * (1 - shares) + spread**2 / 4)
    ends: Floats = (shares + spread / 2 + np.array([-margin, margin])) / (1 + spread)
    return ends.round(12).clip(0, 1)
