"""Figures of how timing noise and tempo affect the algorithms. Each is None if there is nothing to draw."""

from typing import Any

import polars as pl
from matplotlib.figure import Figure

from pitchspell.evaluation.robustness import effect
from pitchspell.report.figures import canvas
from pitchspell.report.results import Results

_DRAWS: dict[str, dict[str, Any]] = {
    r"^noisy-\d+$": {"label": "seeded noise", "marker": "o", "color": canvas.BLUE, "alpha": 0.55, "mew": 0},
    "^noisy$": {"label": "Meredith's noise", "marker": "|", "color": canvas.VERMILION, "ms": 13, "mew": 2},
}


def noise(results: Results) -> Figure | None:
    """Return a figure of the change in each algorithm's errors, in percent, on each noisy variant."""
    clean = results.ranking().filter(pl.col("errors") > 0).select("algorithm", clean="errors")
    runs = results.tables["summary"].filter(pl.col("variant").str.starts_with("noisy"), corpus=results.study)
    runs = runs.join(clean.with_row_index("row"), on="algorithm", maintain_order="left")
    if runs.is_empty():
        return None
    runs = runs.with_columns(change=effect(pl.col("errors"), pl.col("clean")))
    figure = canvas.new_figure(1.1 + 0.27 * len(clean))
    axes = figure.subplots()
    axes.axvline(0, color=canvas.GREY, linewidth=0.8)
    for pattern, style in _DRAWS.items():
        if len(drawn := runs.filter(pl.col("variant").str.contains(pattern))):
            axes.plot(drawn["change"], drawn["row"], linestyle="", **style)
    canvas.name_rows(axes, list(map(results.marked, clean["algorithm"])))
    axes.grid(axis="y")
    axes.set_xlabel("Change in errors from the clean corpus (%)")
    figure.legend(loc="outside upper right", ncols=2)
    canvas.add_notes(figure, results.notes(clean["algorithm"]))
    return figure


def tempo(results: Results) -> Figure | None:
    """Return a figure of each algorithm's accuracy against the tempo."""
    runs = results.of_featured("tempo")
    tempi = sorted(runs["tempo"].unique())
    if len(tempi) < 2:
        return None
    curves, marks = runs.partition_by("algorithm", as_dict=True), canvas.marks(results.featured)
    figure = canvas.new_figure(max(3.8, 0.6 + 0.22 * len(curves)))
    axes = figure.subplots()
    lines = [
        axes.plot(curve["tempo"], curve["accuracy"], linewidth=1.3, markersize=5, **marks[name])[0]
        for (name,), curve in curves.items()
    ]
    axes.set_xscale("log")
    axes.minorticks_off()
    axes.set_xticks(tempi, [f"× {factor:g}" for factor in tempi])
    canvas.stretch_accuracy(axes, "y", runs["accuracy"])
    axes.set(xlabel="Tempo (× 2 is twice as fast)", ylabel="Accuracy (%)")
    axes.grid(axis="y")
    figure.legend(
        lines, [canvas.label(results.marked(name)) for (name,) in curves], loc="outside right upper"
    )
    canvas.add_notes(figure, results.notes(runs["algorithm"]))
    return figure
