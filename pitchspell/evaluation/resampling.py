"""Intervals and tests that resample movements, not notes, because errors cluster within movements."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import polars as pl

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
        accuracies = 100 - _bootstrap_rates(notes, counts, draws, seed)
        rows += [
            (*labels, name, *_interval(column, notes))
            for name, column in zip(algorithms, accuracies.T, strict=True)
        ]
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
        pairs = list(combinations(range(len(names)), 2))
        if not pairs:
            continue
        gains = np.column_stack([counts[:, second] - counts[:, first] for first, second in pairs])
        resampled = _bootstrap_rates(notes, gains, draws, seed)
        p_values = _permutation_p_values(gains, draws, seed)
        for index, ((first, second), corrected) in enumerate(zip(pairs, holm(p_values), strict=True)):
            difference = 100 * gains[:, index].sum() / notes.sum()
            interval = _interval(resampled[:, index], notes)
            rows.append(
                (*labels, names[first], names[second], difference, *interval, p_values[index], corrected)
            )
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


def _batches(draws: int) -> list[int]:
    return [min(_DRAWS_AT_ONCE, draws - done) for done in range(0, draws, _DRAWS_AT_ONCE)]


def _bootstrap_rates(notes: Floats, counts: Floats, draws: int, seed: int) -> Floats:
    """Return the counts as percentages of the notes, with a row per draw and the columns of `counts`.

    Sums of whole numbers are exact, so the number of threads cannot change them.
    """
    random, count = np.random.default_rng(seed), len(notes)
    weights = (
        random.multinomial(count, np.full(count, 1 / count), size).astype(float) for size in _batches(draws)
    )
    return np.concatenate([100 * (chosen @ counts) / (chosen @ notes)[:, None] for chosen in weights])


def _permutation_p_values(gains: Floats, draws: int, seed: int) -> Floats:
    random, observed = np.random.default_rng(seed), np.abs(gains.sum(axis=0))
    as_extreme = np.ones(gains.shape[1])  # the observed arrangement counts as one
    for size in _batches(draws):
        signs = random.choice([-1.0, 1.0], (size, len(gains)))
        as_extreme += (np.abs(signs @ gains) >= observed).sum(axis=0)
    return as_extreme / (draws + 1)


def _interval(values: Floats, notes: Floats) -> list[float] | list[None]:
    return [float(bound) for bound in np.percentile(values, _PERCENTILES)] if len(notes) > 1 else [None, None]
