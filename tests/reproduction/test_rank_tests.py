import numpy as np
import polars as pl
import pytest
from scipy.stats import mannwhitneyu, wilcoxon

from pitchspell.reproduction.rank_tests import rank_sum_test, signed_rank_test


@pytest.mark.parametrize("size", [5, 9, 14, 50, 51, 400])
@pytest.mark.parametrize("decimals", [0, 9])
def test_the_p_values_are_scipys_with_and_without_ties(size, decimals):
    first, second = np.random.default_rng(size).normal([[1], [0]], 2, (2, size)).round(decimals)
    assert signed_rank_test(pl.Series(first)) == pytest.approx(wilcoxon(first).pvalue, 1e-11, 0)
    expected = mannwhitneyu(first, second[1:]).pvalue
    assert rank_sum_test(pl.Series(first), pl.Series(second[1:])) == pytest.approx(expected, 1e-11, 0)
