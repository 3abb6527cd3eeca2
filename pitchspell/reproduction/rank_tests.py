"""Wilcoxon's two tests, both two-sided.

For large samples they use the normal approximation, as SciPy does. SciPy itself is imported only for small
ones, because importing it takes longer than all else that the job of the papers' tables does.
"""

import math

import polars as pl

# The sizes up to which SciPy may choose an exact test.
_MOST_FOR_EXACT_TEST, _MOST_FOR_EXACT_TEST_WITH_TIES, _MOST_FOR_EXACT_RANK_SUM = 50, 13, 8


def signed_rank_test(changes: pl.Series) -> float | None:
    """Return the p value of the claim that the changes centre on 0, or None if they are all 0."""
    moved = changes.filter(changes != 0)
    if not (count := len(moved)):
        return None
    tied = count < len(changes) or _ties(moved.abs())
    if len(changes) <= (_MOST_FOR_EXACT_TEST_WITH_TIES if tied else _MOST_FOR_EXACT_TEST):
        from scipy.stats import wilcoxon

        return float(wilcoxon(changes.to_numpy()).pvalue)
    gains = float(moved.abs().rank().filter(moved > 0).sum())
    variance = (count * (count + 1) * (2 * count + 1) - _ties(moved.abs()) / 2) / 24
    return _two_sided(abs(gains - count * (count + 1) / 4), variance)


def rank_sum_test(first: pl.Series, second: pl.Series) -> float | None:
    """Return the p value of the claim that two samples are alike, or None if there is nothing to rank."""
    both = pl.concat([first, second])
    if first.is_empty() or second.is_empty() or both.n_unique() == 1:
        return None
    if min(len(first), len(second)) <= _MOST_FOR_EXACT_RANK_SUM:
        from scipy.stats import mannwhitneyu

        return float(mannwhitneyu(first.to_numpy(), second.to_numpy()).pvalue)
    count, ranks = len(both), float(both.rank().head(len(first)).sum())
    variance = len(first) * len(second) / 12 * (count + 1 - _ties(both) / (count * (count - 1)))
    return _two_sided(abs(ranks - len(first) * (count + 1) / 2) - 0.5, variance)  # corrected for continuity


def _ties(values: pl.Series) -> int:
    return sum(size**3 - size for size in values.unique_counts())


def _two_sided(distance: float, variance: float) -> float:
    return min(1.0, math.erfc(distance / math.sqrt(2 * variance)))
