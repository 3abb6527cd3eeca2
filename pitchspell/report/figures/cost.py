"""The figure of what accuracy costs."""

from typing import Any

import numpy as np
import polars as pl
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from pitchspell.report.figures import canvas
from pitchspell.report.results import Results

_LEAST_SECONDS = 0.001  # a shorter time is drawn here, since 0 has no logarithm
_LEAST_ERRORS = 0.5  # and so is a perfect score


def cost(results: Results) -> Figure | None:
    """Return a figure of each algorithm's errors against its CPU time, or None if none was measured."""
    runs = results.costs.select(
        "algorithm",
        seconds=pl.col("cpu_seconds").cast(pl.Float64).clip(_LEAST_SECONDS),
        errors=pl.col("errors").cast(pl.Float64).clip(_LEAST_ERRORS),
    )
    if runs.is_empty():
        return None
    is_named = pl.col("algorithm").is_in([*results.featured, *results.given])
    named, others = runs.filter(is_named), runs.remove(is_named)
    figure = canvas.new_figure(max(3.8, 0.8 + 0.22 * len(named)))
    axes = figure.subplots()
    unbeaten = (
        results.fair(runs).sort("seconds", "errors").filter(pl.col("errors") == pl.col("errors").cum_min())
    )
    unbeaten = unbeaten.unique("errors", keep="first", maintain_order=True)
    axes.step(unbeaten["seconds"], unbeaten["errors"], where="post", color=canvas.GREY, linewidth=0.8)
    points, names = canvas.draw_points(axes, results, named, others, "seconds", "errors")
    axes.set(xscale="log", yscale="log", xlabel="CPU time (s)", ylabel="Errors")
    _set_ticks(axes.xaxis, runs["seconds"], _LEAST_SECONDS, {})
    _set_ticks(axes.yaxis, runs["errors"], 1, {_LEAST_ERRORS: "0"})
    axes.grid()
    figure.legend(points, names, loc="outside right upper")
    canvas.add_notes(figure, results.notes(named["algorithm"]))
    return figure


def _set_ticks(axis: Axis, values: pl.Series, least: float, floor: dict[Any, str]) -> None:
    """Put ticks at the powers of ten that enclose the values, from `least` up, and at a `floor` in use."""
    logarithms = np.log10(values.clip(least).to_numpy())
    low = int(np.floor(logarithms.min()))
    powers = 10.0 ** np.arange(low, max(low + 1, np.ceil(logarithms.max())) + 1)
    ticks = {place: text for place, text in floor.items() if (values == place).any()}
    ticks |= {power: f"{power:,.10g}" for power in powers}
    axis.set_ticks(list(ticks), list(ticks.values()))
    axis.set_ticks([], minor=True)
