from pathlib import Path

import polars as pl
import pytest
import yaml

from pitchspell.evaluation.scoring import accuracy
from pitchspell.evaluation.sweeps import expand_grid, run_sweep
from pitchspell.reproduction import chew_chen_grid as grid

ROOT = Path(__file__).parents[2]
PUBLISHED = ROOT / "data/published/statistics/chew-chen.csv"
SWEEP = yaml.safe_load((ROOT / "config/sweeps.yaml").read_bytes())["sweeps"]["chew-chen"]
SETTINGS = expand_grid(SWEEP["grid"])


def runs_with(errors):
    runs = pl.DataFrame(SETTINGS).with_columns(notes=1000, errors=errors)
    return runs.with_columns(accuracy=accuracy())


@pytest.fixture(scope="module")
def published_runs(meredith):
    notes = meredith("clean")
    movements = notes.select("movement", composer=pl.lit("all")).unique()
    return run_sweep(SWEEP["preset"], SETTINGS, notes, movements).with_columns(accuracy=accuracy())


def test_the_grid_falls_into_four_classes():
    summary = grid.class_summary(runs_with(0))
    assert summary.select("class", "runs").rows() == [("GLC", 864), ("GL", 288), ("G", 108), ("C", 36)]


@pytest.mark.parametrize(
    ("parameter", "before", "after", "pairs", "difference"),
    [
        ("ws", 4, 8, {"GLC": 216, "GL": 72, "G": 36}, -0.4),
        ("chunk_ms", 2000, 500, {"GLC": 288, "GL": 96, "G": 36, "C": 12}, 1.5),
        ("max_index", 19, 26, {"GLC": 432, "GL": 144, "G": 54, "C": 18}, -0.7),
    ],
)
def test_runs_that_differ_in_one_parameter_are_paired(parameter, before, after, pairs, difference):
    runs = runs_with(pl.col("ws") + pl.col("chunk_ms") // 100 + pl.col("max_index"))
    found = grid.differences(runs, parameter, before, after)
    assert dict(found["class"].value_counts().rows()) == pairs
    assert found["difference"].unique().to_list() == [pytest.approx(difference)]


@pytest.mark.parametrize(("before", "after", "difference"), [(0, 1, -10), (1, 0, 10)])
def test_the_cumulative_run_is_the_partner_of_every_window(before, after, difference):
    found = grid.differences(runs_with((100 * pl.col("f")).cast(pl.UInt32)), "f", before, after)
    assert dict(found["class"].value_counts().rows()) == {"GL": 288, "G": 108}
    assert found["difference"].unique().to_list() == [pytest.approx(difference)]


def test_the_pseudomedian_leaves_out_zeros():
    # The means are 1, 1.5, 2, 5, 5.5 and 9.
    assert grid.pseudomedian(pl.Series([0.0, 1, 2, 9, 0])) == 3.5


def test_music_that_every_run_spells_alike_has_no_effects():
    found = grid.statistics(runs_with(0))
    published = pl.read_csv(PUBLISHED)
    assert found["statistic"].to_list() == published["statistic"].to_list()
    assert found["p_value"].is_null().all()
    assert found.filter(pl.col("statistic").str.contains("pseudomedian"))["computed"].is_null().all()


def test_errors_of_each_class_on_the_published_corpus(published_runs):
    summary = grid.class_summary(published_runs)
    assert summary["least_errors"].to_list() == [1665, 3491, 3725, 2598]
    assert summary["most_errors"].to_list() == [3175, 12981, 12655, 2689]
    assert published_runs["errors"].sum() == 4_244_403


def test_the_published_statistics_reproduce_but_for_three(published_runs):
    computed = dict(grid.statistics(published_runs).select("statistic", "computed").rows())
    table = pl.read_csv(PUBLISHED, infer_schema=False)
    assert table["expected"].count() == table["note"].count() == 3
    for statistic, published, decimals, expected, _ in table.iter_rows():
        reproduces = round(computed[statistic], int(decimals)) == float(published)
        assert reproduces == (expected is None), statistic
        if expected:
            assert round(computed[statistic], len(expected.partition(".")[2])) == float(expected), statistic
