"""The analysis of Meredith (2007), Optimizing Chew and Chen's pitch-spelling algorithm.

`runs` is a sweep's table: a row for each setting of `PARAMETERS`, with ``notes``, ``errors`` and
``accuracy``. A run's *class* names the centres that it uses: global, local and cumulative.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
import polars as pl

from pitchspell.reproduction.rank_tests import rank_sum_test, signed_rank_test

PARAMETERS = ("ws", "wr", "f", "chunk_ms", "mode", "min_index", "max_index", "geometry")
CLASSES = ("GLC", "GL", "G", "C")
STATISTICS = {"statistic": pl.String, "computed": pl.Float64, "pairs": pl.Int64, "p_value": pl.Float64}

_CUMULATIVE = pl.col("class").is_in(["GLC", "C"])
# The paper's effect sizes: a parameter, its change, and the class of run, or None for all.
_EFFECTS = (
    ("ws", 4, 8, "GL"),
    ("ws", 4, 8, "GLC"),
    ("ws", 4, 8, None),
    ("ws", 8, 16, "GL"),
    ("ws", 8, 16, None),
    ("ws", 4, 16, "GL"),
    ("ws", 4, 16, "G"),
    ("ws", 4, 16, None),
    ("f", 0, 1, "G"),
    ("f", 0.5, 0.25, "GLC"),
    ("f", 0.25, 0, "GLC"),
    ("f", 0, 0.75, "GLC"),
    ("f", 0.75, 1, "GL"),
    ("chunk_ms", 500, 1000, "GL"),
    ("chunk_ms", 1000, 2000, "GL"),
)


class _Statistic(NamedTuple):
    statistic: str
    computed: object  # a number, or None if there is nothing to compute it from
    pairs: int | None = None
    p_value: float | None = None


def with_classes(runs: pl.DataFrame) -> pl.DataFrame:
    """Return the runs with a column ``class``, which holds one of `CLASSES`."""
    f, ws, wr = pl.col("f"), pl.col("ws"), pl.col("wr")
    name = (
        pl.when(f == 1)
        .then(pl.when(wr == 0).then(pl.lit("G")).otherwise(pl.lit("GL")))
        .when((f == 0) | (ws == 0) | (wr == 0))
        .then(pl.lit("C"))
        .otherwise(pl.lit("GLC"))
    )
    return runs.with_columns(name.alias("class"))


def differences(runs: pl.DataFrame, parameter: str, before: object, after: object) -> pl.DataFrame:
    """Pair the runs that differ only in `parameter`, and return the ``difference`` in percentage points.

    Each row has the parameters and class of the run `after`. A run with f = 0 ignores its windows, so it is
    paired with runs of any ``ws`` and ``wr``, and the row describes its partner. ``min_index`` and
    ``max_index`` change together: name either.
    """
    runs = with_classes(runs)
    ignored = {"min_index", "max_index"} if parameter.endswith("_index") else {parameter}
    if parameter == "f" and 0 in (before, after):
        ignored |= {"ws", "wr"}
    shared = [name for name in PARAMETERS if name not in ignored]

    shown, other, sign = (before, after, -1) if (parameter, after) == ("f", 0) else (after, before, 1)
    partners = runs.filter(pl.col(parameter) == other).select(*shared, partner="errors").unique(shared)
    pairs = runs.filter(pl.col(parameter) == shown).join(partners, on=shared, maintain_order="left")
    # From the counts, so that equal changes are equal to the last bit and rank as ties.
    saved = sign * (pl.col("partner").cast(pl.Int64) - pl.col("errors").cast(pl.Int64))
    return pairs.select(*PARAMETERS, "class", difference=100 * saved / pl.col("notes"))


def class_summary(runs: pl.DataFrame) -> pl.DataFrame:
    """Return each class's number of runs, the range of their errors and the spread of their accuracies."""
    accuracy = pl.col("accuracy")
    return (
        with_classes(runs)
        .group_by("class")
        .agg(
            runs=pl.len(),
            least_errors=pl.min("errors"),
            most_errors=pl.max("errors"),
            worst=accuracy.min(),
            lower_quartile=accuracy.quantile(0.25, "linear"),
            median=accuracy.median(),
            upper_quartile=accuracy.quantile(0.75, "linear"),
            best=accuracy.max(),
            mean=accuracy.mean(),
            sd=accuracy.std(),
        )
        .sort(pl.col("class").cast(pl.Enum(CLASSES)))
    )


def statistics(runs: pl.DataFrame) -> pl.DataFrame:
    """Return the figures that the paper quotes, as ``statistic`` and ``computed``.

    Where runs are compared, ``pairs`` is their number and ``p_value`` is of Wilcoxon's test. Accuracies are
    percentages.
    """
    runs = with_classes(runs)
    sections = (_accuracies, _class_contrasts, _geometry, _mode, _index_range, _effects)
    return pl.DataFrame([row for section in sections for row in section(runs)], STATISTICS, orient="row")


def pseudomedian(changes: pl.Series) -> float | None:
    """Return the Hodges-Lehmann estimate of the non-zero changes, or None if there are none.

    This is the median of the means of all pairs of them, each also paired with itself.
    """
    values = changes.filter(changes != 0).to_numpy()
    first, second = np.triu_indices(len(values))
    return float(np.median(values[first] + values[second]) / 2) if len(values) else None


def _accuracies(runs: pl.DataFrame) -> Iterator[_Statistic]:
    yield _Statistic("runs", len(runs))
    yield _Statistic("best accuracy", runs["accuracy"].max())
    for label, chosen in (("with", _CUMULATIVE), ("without", ~_CUMULATIVE)):
        accuracy = runs.filter(chosen)["accuracy"]
        yield _Statistic(f"{label} the cumulative centre: median accuracy", accuracy.median())
        yield _Statistic(f"{label} the cumulative centre: mean accuracy", accuracy.mean())
        yield _Statistic(f"{label} the cumulative centre: SD of accuracy", accuracy.std())


def _class_contrasts(runs: pl.DataFrame) -> Iterator[_Statistic]:
    used, unused = runs.filter(_CUMULATIVE)["errors"], runs.filter(~_CUMULATIVE)["errors"]
    beats_all = pl.col("errors") < pl.col("errors").filter(~_CUMULATIVE).min()
    yield _Statistic(
        "with the cumulative centre: % of runs that beat every run without",
        runs.select(100 * beats_all.filter(_CUMULATIVE).mean()).item(),
        p_value=rank_sum_test(used, unused),
    )
    classes = [part["errors"] for part in runs.partition_by("class")]
    p_values = [p for pair in combinations(classes, 2) if (p := rank_sum_test(*pair)) is not None]
    yield _Statistic(
        "pairs of classes that differ with p < 1e-7",
        sum(p < 1e-7 for p in p_values),
        len(p_values),
        max(p_values, default=None),
    )


def _geometry(runs: pl.DataFrame) -> Iterator[_Statistic]:
    groups = runs.group_by(name for name in PARAMETERS if name != "geometry").agg(pl.n_unique("errors"))
    yield _Statistic("settings at which the geometries disagree", (groups["errors"] > 1).sum())


def _mode(runs: pl.DataFrame) -> Iterator[_Statistic]:
    pairs = differences(runs, "mode", "sounding", "starting")
    change, label = pairs["difference"], "sounding to starting"
    yield _Statistic(f"{label}: pairs that gain", (change > 0).sum(), len(pairs), signed_rank_test(change))
    yield _Statistic(f"{label}: pairs that lose", (change < 0).sum(), len(pairs))
    yield _Statistic(f"{label}: pairs that change by under 0.3", (change.abs() < 0.3).sum(), len(pairs))
    others = pairs.filter(change.abs() >= 0.3)
    yield _Statistic(f"{label}: least loss in the other pairs", (-others["difference"]).min(), len(others))
    worst = runs.sort("errors", descending=True, maintain_order=True).head(len(others))
    among_worst = others.join(worst, on=PARAMETERS, how="semi")
    yield _Statistic(f"{label}: other pairs that end in the worst runs of all", len(among_worst), len(others))


def _index_range(runs: pl.DataFrame) -> Iterator[_Statistic]:
    pairs = differences(runs, "min_index", -15, -22)
    used, unused = pairs.filter(_CUMULATIVE)["difference"], pairs.filter(~_CUMULATIVE)["difference"]
    unchanged = (100 * (used == 0).cast(pl.Int64)).mean()
    yield _Statistic("wider index range, with the cumulative centre: % unchanged", unchanged, len(used))
    for label, sizes in (("gain", unused.filter(unused > 0)), ("loss", -unused.filter(unused < 0))):
        yield _Statistic(
            f"wider index range, without the cumulative centre: mean {label}", sizes.mean(), len(sizes)
        )


def _effects(runs: pl.DataFrame) -> Iterator[_Statistic]:
    for parameter, before, after, name in _EFFECTS:
        pairs = differences(runs, parameter, before, after)
        change = pairs.filter(pl.col("class").is_in([name] if name else CLASSES))["difference"]
        label = f"{parameter} {before} to {after}, {f'class {name}' if name else 'all runs'}"
        yield _Statistic(
            f"{label}: pseudomedian change", pseudomedian(change), len(change), signed_rank_test(change)
        )
