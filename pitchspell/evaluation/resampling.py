"""Intervals and tests that resample movements, not notes, because errors cluster within movements."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pitchspell.evaluation.summaries import RUN
from pitchspell.pitch import Floats

_PERCENTILES = (2.5, 97.5)
_DRAWS_AT_ONCE = 500  # bounds memory for corpora of many movements


def intervals(errors: pl.DataFrame, draws: int, seed: int) -> pl.DataFrame:
    """Return the 95% percentile bootstrap interval of each run's accuracy, in percent.

    `errors` has a row per run and movement, and is resampled `draws` times. The interval is null for a corpus
    of one movement.
    """
    rows = []
    for labels, algorithms, notes, counts in _matrices(errors):
        drawn_notes, drawn_errors = _bootstrap_sums(notes, counts, draws, seed)
        ends = _intervals(100 - 100 * drawn_errors / drawn_notes, len(notes))
        rows += [(*labels, name, *interval) for name, interval in zip(algorithms, ends, strict=True)]
    schema = dict.fromkeys(RUN, pl.String) | dict.fromkeys(("accuracy_low", "accuracy_high"), pl.Float64)
    return pl.DataFrame(rows, schema, orient="row")


def paired_tests(errors: pl.DataFrame, algorithms: Sequence[str], draws: int, seed: int) -> pl.DataFrame:
    """Return a row for each pair of `algorithms` on each corpus and variant.

    ``difference`` is the accuracy of ``algorithm`` minus that of ``other``, in percentage points, with its
    bootstrap interval. ``p_value`` is of a two-sided permutation test that swaps the two within movements,
    and ``p_holm`` corrects it for the pairs of that corpus and variant. `errors` and `draws` are as for
    `intervals`.
    """
    rows = []
    for labels, names, notes, counts in _matrices(errors.filter(pl.col("algorithm").is_in(algorithms))):
        if len(names) < 2:
            continue
        first, second = np.triu_indices(len(names), 1)
        totals = counts.sum(axis=0)
        gains = totals[second] - totals[first]
        drawn_notes, drawn = _bootstrap_sums(notes, counts, draws, seed)
        ends = _intervals(100 * (drawn[second] - drawn[first]) / drawn_notes, len(notes))
        swapped = _weighted_sums(counts, _swaps(len(notes), draws, seed))
        as_extreme = (np.abs(swapped[second] - swapped[first]) >= np.abs(gains)[:, None]).sum(axis=1)
        p_values = (as_extreme + 1) / (draws + 1)  # the observed arrangement counts as one
        figures = zip(first, second, 100 * gains / notes.sum(), ends, p_values, holm(p_values), strict=True)
        rows += [(*labels, names[a], names[b], lead, *interval, *p) for a, b, lead, interval, *p in figures]
    numbers = ("difference", "difference_low", "difference_high", "p_value", "p_holm")
    schema = dict.fromkeys((*RUN, "other"), pl.String) | dict.fromkeys(numbers, pl.Float64)
    return pl.DataFrame(rows, schema, orient="row")


def holm(p_values: Floats) -> Floats:
    """Return the p values with Holm's correction for multiple tests, in the order given."""
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1)


def _matrices(errors: pl.DataFrame) -> Iterator[tuple[tuple[object, ...], list[str], Floats, Floats]]:
    """Yield each corpus and variant, its algorithms, its movements' sizes and their errors.

    The errors have a row per movement and a column per algorithm.
    """
    for labels, group in errors.group_by("corpus", "variant", maintain_order=True):
        wide = group.pivot("algorithm", index=["movement", "notes"], values="errors").sort("movement")
        numbers = wide.drop("movement").to_numpy().astype(np.float64)
        yield labels, wide.columns[2:], numbers[:, 0], numbers[:, 1:]


@cache
def _bootstrap_draws(movements: int, draws: int, seed: int) -> list[NDArray[np.integer]]:
    """Return how often each movement is chosen, with a row per draw, in batches.

    Drawing takes most of the time, and gives the same for every variant of a corpus, so it is done once.
    """
    random, chances = np.random.default_rng(seed), np.full(movements, 1 / movements)
    batches = (random.multinomial(movements, chances, size) for size in _batch_sizes(draws))
    return [batch.astype(np.min_scalar_type(batch.max())) for batch in batches]


@cache
def _swaps(movements: int, draws: int, seed: int) -> list[NDArray[np.integer]]:
    """Return -1 where a permutation swaps two algorithms, and otherwise 1, as `_bootstrap_draws` does."""
    random = np.random.default_rng(seed)
    return [random.choice(np.array([-1, 1], np.int8), (size, movements)) for size in _batch_sizes(draws)]


def _batch_sizes(draws: int) -> list[int]:
    return [min(_DRAWS_AT_ONCE, draws - done) for done in range(0, draws, _DRAWS_AT_ONCE)]


def _weighted_sums(counts: Floats, weights: list[NDArray[np.integer]]) -> Floats:
    """Return the sums over the movements, with a row per column of `counts` and a column per draw.

    Sums of whole numbers are exact, so the number of threads cannot change them.
    """
    return np.hstack([counts.T @ batch.T.astype(float) for batch in weights])


def _bootstrap_sums(notes: Floats, counts: Floats, draws: int, seed: int) -> tuple[Floats, Floats]:
    """Return the `_weighted_sums` of the notes and of the counts, over the bootstrap's draws."""
    sums = _weighted_sums(np.column_stack([notes, counts]), _bootstrap_draws(len(notes), draws, seed))
    return sums[0], sums[1:]


def _intervals(values: Floats, movements: int) -> list[list[float | None]]:
    """Return the two ends of the interval of each row."""
    if movements == 1:
        return [[None, None]] * len(values)
    # A full sort is vectorised, and so is faster than the partition that `np.percentile` would do.
    ordered, places = np.sort(values), np.array(_PERCENTILES) / 100 * (values.shape[1] - 1)
    below, above = (ordered[:, end(places).astype(int)] for end in (np.floor, np.ceil))
    return list((below + (above - below) * (places % 1)).tolist())
