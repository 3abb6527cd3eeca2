import numpy as np
import polars as pl
import pytest

from pitchspell.evaluation import robustness
from pitchspell.evaluation.resampling import holm, intervals, paired_tests


def errors(movements_in_a_work=1, **by_algorithm):
    rows = [
        ("c", "clean", name, f"w{movement // movements_in_a_work}", 1000, count)
        for name, counts in by_algorithm.items()
        for movement, count in enumerate(counts)
    ]
    table = pl.DataFrame(rows, ["corpus", "variant", "algorithm", "work", "notes", "errors"], orient="row")
    return table.with_columns(strict_errors=2 * pl.col("errors"), local_errors="errors")


def test_errors_in_one_movement_widen_the_interval():
    table = intervals(errors(even=[10] * 20, clustered=[200] + [0] * 19), draws=2000, seed=1)
    even, clustered = table.select("accuracy_low", "accuracy_high").rows()
    assert even == pytest.approx((98.8524, 99.1288), abs=1e-4)  # Wilson's, for 200 errors in 20,000 notes
    assert clustered == (97, 100)  # the bad movement is drawn from none to three times in 95% of resamples
    assert table["strict_accuracy_low"][1] == 94


def test_no_errors_are_no_certainty():
    low, high = (
        intervals(errors(perfect=[0, 0]), draws=100, seed=1).select("accuracy_low", "accuracy_high").row(0)
    )
    assert (low, high) == (pytest.approx(100 - 100 * 3.8415 / 2003.8415), 100)


def test_the_movements_of_a_work_are_drawn_and_swapped_together():
    counts = {"a": [0] * 12, "b": [50] * 4 + [1] * 8}
    apart, together = (paired_tests(errors(size, **counts), ["a", "b"], 4000, 1) for size in (1, 4))
    assert apart["p_value"].item() < 0.01
    assert together["p_value"].item() == together["local_p_value"].item() == pytest.approx(2 / 8, abs=0.03)
    assert together["difference_high"].item() > apart["difference_high"].item()
    assert intervals(errors(12, **counts), 100, 1)["accuracy_low"].to_list() == [None, None]


def test_one_movement_gives_no_interval():
    assert intervals(errors(a=[5]), draws=100, seed=1)["accuracy_low"].to_list() == [None]


def test_a_steady_lead_is_significant_and_one_lucky_movement_is_not():
    table = errors(base=[10] * 20, steady=[11] * 20, unlucky=[210] + [10] * 19)
    tests = paired_tests(table, ["base", "steady", "unlucky"], draws=999, seed=1).filter(algorithm="base")
    steady, unlucky = tests.iter_rows(named=True)
    assert (steady["difference"], steady["p_value"], steady["p_holm"]) == pytest.approx((0.1, 0.001, 0.003))
    assert (unlucky["difference"], unlucky["p_value"]) == (1, 1)


def test_the_p_value_approaches_the_exact_one():
    tests = paired_tests(errors(a=[0, 0, 0, 0], b=[1, 2, 3, 4]), ["a", "b"], draws=20_000, seed=1)
    assert tests["p_value"].item() == pytest.approx(2 / 16, abs=0.01)


def test_holms_correction():
    assert holm(np.array([0.04, 0.01, 0.03, 0.005])) == pytest.approx([0.06, 0.03, 0.06, 0.02])


@pytest.mark.parametrize(
    ("draws", "direction"),
    [
        ((108, 101, 120), "worse in every draw"),
        ((90, 80, 99), "better in every draw"),
        ((100, 100, 100), "no effect"),
        ((108, 90, 110), "chance"),
        ((108, 90, 95), "chance"),
    ],
)
def test_noise_has_a_direction_only_if_all_draws_agree(draws, direction):
    variants = ["clean", "noisy", "noisy-1", "noisy-2"]
    summary = pl.DataFrame({"algorithm": "a", "variant": variants, "errors": [100, *draws]})
    summary = summary.with_columns(strict_errors="errors", local_errors=50)
    assert robustness.noise(summary)["local_direction"].item() == "no effect"
    assert robustness.noise(summary).select("noisy_effect", "direction").row(0) == (draws[0] - 100, direction)
