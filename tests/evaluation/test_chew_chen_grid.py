from itertools import product
from typing import get_args

import numpy as np
import polars as pl
import pytest

from pitchspell.algorithms import chew_chen
from pitchspell.algorithms.engine import split_movements
from pitchspell.evaluation import chew_chen_grid as grid
from pitchspell.evaluation.scoring import SHIFTS, accuracy

WINDOWS = [pair for pair in product([4, 8, 16], [2, 4, 6]) if pair != (4, 6)]
TRIPLES = [
    *((ws, wr, f) for ws, wr in WINDOWS for f in (0.25, 0.5, 0.75, 1.0)),
    *((ws, 0, 1.0) for ws in (4, 8, 16)),
    (4, 2, 0.0),
]
SETTINGS = [
    (*triple, chunk_ms, mode, *indices, geometry)
    for triple, chunk_ms, mode, indices, geometry in product(
        TRIPLES,
        [500, 1000, 2000],
        get_args(chew_chen.Mode),
        [(-15, 19), (-22, 26)],
        get_args(chew_chen.Geometry),
    )
]


def runs_with(errors, notes=1000):
    runs = pl.DataFrame(SETTINGS, grid.PARAMETERS, orient="row")
    return runs.with_columns(notes=notes, errors=errors).with_columns(accuracy=accuracy())


@pytest.fixture(scope="module")
def published_runs(meredith):
    notes = meredith("clean")
    truth = notes["fifths"].to_numpy()
    settings = [chew_chen.Parameters(*setting) for setting in SETTINGS]
    errors = np.zeros(len(settings), np.int64)
    for _, rows, movement in split_movements(notes):
        spellings = list(chew_chen.spell_many(movement, settings))
        distinct = {id(fifths): fifths for fifths in spellings}
        wrong = np.array(list(distinct.values())) - truth[rows]
        counts = dict(zip(distinct, np.min([(wrong != shift).sum(1) for shift in SHIFTS], 0), strict=True))
        errors += [counts[id(fifths)] for fifths in spellings]
    return runs_with(errors, len(notes))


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


def test_music_that_every_run_spells_alike_has_no_effects(root):
    found = grid.statistics(runs_with(0))
    published = pl.read_csv(root / "data/published/statistics/chew-chen.csv")
    assert found["statistic"].to_list() == published["statistic"].to_list()
    assert found["p_value"].is_null().all()
    assert found.filter(pl.col("statistic").str.contains("pseudomedian"))["computed"].is_null().all()


def test_errors_of_each_class_on_the_published_corpus(published_runs):
    summary = grid.class_summary(published_runs)
    assert summary["least_errors"].to_list() == [1665, 3491, 3725, 2598]
    assert summary["most_errors"].to_list() == [3175, 12981, 12655, 2689]
    assert published_runs["errors"].sum() == 4_244_403


def test_the_published_statistics_reproduce_but_for_three(published_runs, root):
    computed = dict(grid.statistics(published_runs).select("statistic", "computed").rows())
    table = pl.read_csv(root / "data/published/statistics/chew-chen.csv", infer_schema=False)
    assert table["expected"].count() == table["note"].count() == 3
    for statistic, published, decimals, expected, _ in table.iter_rows():
        reproduces = round(computed[statistic], int(decimals)) == float(published)
        assert reproduces == (expected is None), statistic
        if expected:
            assert round(computed[statistic], len(expected.partition(".")[2])) == float(expected), statistic
