"""Figures that compare the featured algorithms. Each is None if there is nothing to draw."""

import math
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from pitchspell.report.figures import canvas
from pitchspell.report.results import Results
from pitchspell.report.table import number


def ranking(results: Results) -> Figure | None:
    """Return a figure of each algorithm's accuracy and interval, the best first.

    It is made to be read alone, so it names its corpus and says how errors are counted.
    """
    runs = results.ranking()
    if runs.is_empty():
        return None
    figure = canvas.new_figure(1.4 + 0.35 * len(runs))
    figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.08)
    axes = figure.subplots()
    canvas.draw_intervals(axes, range(len(runs)), runs)
    canvas.name_rows(axes, runs["algorithm"].to_list(), shown=False)
    canvas.stretch_accuracy(axes, "x", [*runs["accuracy"], *runs["accuracy_low"], *runs["accuracy_high"]], 8)
    axes.tick_params(labelsize=9)
    for row, run in enumerate(runs.iter_rows(named=True)):
        canvas.write(axes, canvas.label(results.marked(run["algorithm"])), (0, row), (-6, 4.5))
        canvas.write(
            axes,
            canvas.label(results.methods[run["algorithm"]], canvas.LONGEST_METHOD),
            (0, row),
            (-6, -6),
            **canvas.SMALL,
        )
        canvas.write(axes, f"{run['accuracy']:.2f}%", (1, row), (50, 0))
        canvas.write(axes, number(run["errors"]), (1, row), (96, 0), color=canvas.GREY)
    canvas.write(axes, "accuracy", (1, -0.6), (50, 4), **canvas.SMALL)
    canvas.write(axes, "errors", (1, -0.6), (96, 4), **canvas.SMALL)

    corpus = "Meredith's corpus" if results.reproduces else f"the {results.study} corpus"
    title = f"Pitch-spelling accuracy on {corpus} ({runs['notes'][0]:,} notes)"
    figure.suptitle(title, x=0.018, ha="left", fontsize=11, fontweight="bold")
    axes.set_xlabel("Accuracy (%), stretched towards 100", fontsize=9)
    bars = "Bars are 95% intervals. " if runs["accuracy_low"].count() else ""
    counting = f"{bars}A whole movement may be shifted enharmonically before its errors are counted."
    canvas.add_notes(figure, [counting, *results.notes(runs["algorithm"])])
    return figure


def style_dependence(results: Results) -> Figure | None:
    """Return a figure of each algorithm's accuracy against its style dependence."""
    runs = results.ranking().drop_nulls("sd_sty")
    if runs.is_empty():
        return None
    figure = canvas.new_figure(max(3.6, 0.6 + 0.22 * len(runs)))
    axes = figure.subplots()
    others = results.clean.filter(
        ~pl.col("algorithm").is_in(runs["algorithm"].to_list()),
        pl.col("accuracy") >= runs["accuracy"].min(),
        pl.col("sd_sty") <= runs["sd_sty"].max(),
    )
    points, names = canvas.draw_points(axes, results, runs, others, "sd_sty", "accuracy")
    canvas.stretch_accuracy(axes, "y", [*runs["accuracy"], *others["accuracy"]])
    axes.set_xlim(left=0)
    axes.set(xlabel="Style dependence (percentage points)", ylabel="Accuracy (%)")
    axes.grid()
    figure.legend(points, names, loc="outside right upper")
    canvas.add_notes(figure, results.notes(runs["algorithm"]))
    return figure


def composers(results: Results) -> Figure | None:
    """Return a heat map of accuracy, with a row per composer and a column per algorithm."""
    rows = results.of_featured("composers").filter(corpus=results.study, variant="clean")
    if rows.is_empty():
        return None
    wide = rows.pivot("algorithm", index="composer", values="accuracy")
    algorithms, accuracy = wide.columns[1:], wide.drop("composer").to_numpy()
    figure = canvas.new_figure(1.1 + 0.3 * len(wide), max(canvas.WIDTH, 1.4 + 0.5 * len(algorithms)))
    axes = figure.subplots()
    darkness = PowerNorm(0.5, 0, max(1, 100 - accuracy.min()))(100 - accuracy)
    axes.pcolormesh(darkness, cmap="Blues", vmin=0, vmax=1, edgecolor="white", linewidth=1)
    for (row, column), value in np.ndenumerate(accuracy):
        colour = "white" if darkness[row, column] > 0.62 else canvas.INK
        cell = "100" if value == 100 else f"{value:.2f}"
        axes.text(
            column + 0.5,
            row + 0.5,
            cell,
            ha="center",
            va="center",
            fontsize=8.5,
            color=colour,
            in_layout=False,
        )
    slanted: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(
        np.arange(len(algorithms)) + 0.5,
        [canvas.label(results.marked(name)) for name in algorithms],
        **slanted,
    )
    axes.set_yticks(np.arange(len(wide)) + 0.5, map(canvas.label, wide["composer"]))
    axes.invert_yaxis()
    axes.tick_params(length=0, labelsize=9)
    axes.spines[:].set_visible(False)
    canvas.add_notes(figure, results.notes(algorithms))
    return figure


def further_corpora(results: Results) -> Figure | None:
    """Return a figure with a panel of accuracies for each further corpus. Ticks mark the noisy variants."""
    panels = {name: runs for name in results.further if len(runs := results.ranking(name))}
    if not panels:
        return None
    algorithms, shown = results.featured, pl.concat(panels.values())
    noisy = results.of_featured("summary").filter(
        pl.col("corpus").is_in(list(panels)), pl.col("variant").str.starts_with("noisy")
    )
    scale = [*shown["accuracy"], *shown["accuracy_low"], *shown["accuracy_high"], *noisy["accuracy"]]
    across = min(len(panels), 2)
    down = math.ceil(len(panels) / across)
    figure = canvas.new_figure(0.5 + down * (0.75 + 0.165 * len(algorithms)))
    figure.set_layout_engine("constrained", w_pad=0.08, h_pad=0.08)
    tick: dict[str, Any] = {"color": canvas.VERMILION, "markersize": 9, "markeredgewidth": 1.2, "zorder": 1.9}
    for index, (corpus, runs) in enumerate(panels.items()):
        axes = figure.add_subplot(down, across, index + 1)
        disturbed = noisy.filter(corpus=corpus)
        axes.plot(disturbed["accuracy"], list(map(algorithms.index, disturbed["algorithm"])), "|", **tick)
        canvas.draw_intervals(axes, list(map(algorithms.index, runs["algorithm"])), runs, 4.5)
        canvas.name_rows(axes, list(map(results.marks.marked, algorithms)), shown=index % across == 0)
        canvas.stretch_accuracy(axes, "x", scale, 8)
        for name, accuracy in runs.select("algorithm", "accuracy").iter_rows():
            if seen := results.marks.seen_words(name, corpus):
                _write_clear_of(axes, seen, accuracy, algorithms.index(name))
        axes.hlines(range(len(algorithms)), *axes.get_xlim(), color=canvas.FAINT, linewidth=0.6, zorder=0)
        axes.tick_params(labelsize=8)
        axes.set_title(canvas.label(corpus), fontweight="bold", fontsize=9, pad=14)
        remarks = [*results.remarks_on(corpus), f"{runs['notes'][0]:,} notes"]
        canvas.write(axes, ", ".join(remarks), (0, -0.6), (0, 6), ha="left", **canvas.SMALL)
    for axes in figure.axes[-across:]:
        axes.set_xlabel("Accuracy (%)", fontsize=9)
    canvas.add_notes(figure, results.marks.notes(algorithms, *panels))
    return figure


def _write_clear_of(axes: Axes, words: str, accuracy: float, row: int) -> None:
    """Write at that end of a row which is further from its dot."""
    is_left = (axes.transScale + axes.transLimits).transform((accuracy, row))[0] > 0.5
    style: dict[str, Any] = {"ha": "left" if is_left else "right", "fontsize": 7, "color": canvas.VERMILION}
    canvas.write(axes, words, (0 if is_left else 1, row), (0, 0), in_layout=False, **style)
