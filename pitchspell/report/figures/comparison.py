"""Figures that compare the featured algorithms. Each is None if there is nothing to draw."""

import math

import numpy as np
import polars as pl
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from pitchspell.report.figures import canvas
from pitchspell.report.methods import method
from pitchspell.report.results import Results
from pitchspell.report.table import number


def ranking(results: Results) -> Figure | None:
    runs = results.ranking()
    if runs.is_empty():
        return None
    figure = canvas.blank(1.35 + 0.37 * len(runs))
    axes = figure.subplots()
    canvas.draw_intervals(axes, range(len(runs)), runs)
    canvas.name_rows(axes, runs["algorithm"].to_list(), shown=False)
    canvas.stretch_accuracy(axes, "x", [*runs["accuracy"], *runs["accuracy_low"], *runs["accuracy_high"]], 9)

    def write(text: str, row: float, edge: int, offset: tuple[float, float], **style: object) -> None:
        place = ("axes fraction", "data")
        axes.annotate(
            text,
            (edge, row),
            offset,
            place,
            "offset points",
            annotation_clip=False,
            ha="right",
            va="center",
            **style,
        )

    small = {"fontsize": 8, "color": canvas.GREY}
    for row, run in enumerate(runs.iter_rows(named=True)):
        write(canvas.label(run["algorithm"]), row, 0, (-6, 4.5))
        write(method(results, run["algorithm"]), row, 0, (-6, -6), **small)
        write(f"{run['accuracy']:.2f}%", row, 1, (50, 0))
        write(number(run["errors"]), row, 1, (96, 0), color=canvas.GREY)
    write("accuracy", -0.6, 1, (50, 4), **small)
    write("errors", -0.6, 1, (96, 4), **small)

    corpus = "Meredith's corpus" if results.reproduces else f"the {results.study} corpus"
    title = f"Notes spelt as written in {corpus} ({runs['notes'][0]:,} notes)"
    figure.suptitle(title, x=0.012, ha="left", fontsize=11, fontweight="bold")
    bars = ", with 95% interval" if runs["accuracy_low"].count() else ""
    axes.set_xlabel(f"Accuracy (%){bars}; stretched towards 100", fontsize=9)
    return figure


def style_dependence(results: Results) -> Figure | None:
    runs = results.ranking().drop_nulls("sd_sty")
    if runs.is_empty():
        return None
    figure = canvas.blank(max(3.6, 0.6 + 0.22 * len(runs)))
    axes = figure.subplots()
    marks = canvas.marks(results.featured)
    names = runs["algorithm"].to_list()
    points = [
        axes.plot(
            spread,
            accuracy,
            linestyle="",
            markersize=7.5,
            markeredgecolor="white",
            markeredgewidth=0.5,
            zorder=3,
            **marks[name],
        )[0]
        for name, spread, accuracy in runs.select("algorithm", "sd_sty", "accuracy").iter_rows()
    ]
    others = results.clean.filter(
        ~pl.col("algorithm").is_in(names),
        pl.col("accuracy") >= runs["accuracy"].min(),
        pl.col("sd_sty") <= runs["sd_sty"].max(),
    )
    if len(others):
        points += axes.plot(others["sd_sty"], others["accuracy"], ".", color=canvas.PALE)
        names.append("others in range")
    canvas.stretch_accuracy(axes, "y", [*runs["accuracy"], *others["accuracy"]])
    axes.set_xlim(left=0)
    axes.set(xlabel="Style dependence (percentage points)", ylabel="Accuracy (%)")
    axes.grid()
    figure.legend(points, [canvas.label(name) for name in names], loc="outside right upper")
    return figure


def composers(results: Results) -> Figure | None:
    rows = results.of_featured("composers").filter(corpus=results.study, variant="clean")
    if rows.is_empty():
        return None
    wide = rows.pivot("algorithm", index="composer", values="accuracy")
    algorithms, accuracy = wide.columns[1:], wide.drop("composer").to_numpy()
    figure = canvas.blank(1.1 + 0.3 * len(wide), max(canvas.WIDTH, 1.4 + 0.5 * len(algorithms)))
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
    slanted = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(np.arange(len(algorithms)) + 0.5, map(canvas.label, algorithms), **slanted)
    axes.set_yticks(np.arange(len(wide)) + 0.5, map(canvas.label, wide["composer"]))
    axes.invert_yaxis()
    axes.tick_params(length=0, labelsize=9)
    axes.spines[:].set_visible(False)
    return figure


def further_corpora(results: Results) -> Figure | None:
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
    figure = canvas.blank(0.5 + down * (0.7 + 0.165 * len(algorithms)))
    for index, (corpus, runs) in enumerate(panels.items()):
        axes = figure.add_subplot(down, across, index + 1)
        disturbed = noisy.filter(corpus=corpus)
        rows = [algorithms.index(name) for name in disturbed["algorithm"]]
        axes.plot(
            disturbed["accuracy"],
            rows,
            "|",
            color=canvas.VERMILION,
            markersize=9,
            markeredgewidth=1.5,
            zorder=3,
        )
        canvas.draw_intervals(axes, [algorithms.index(name) for name in runs["algorithm"]], runs, 5)
        canvas.name_rows(axes, algorithms, shown=index % across == 0)
        canvas.stretch_accuracy(axes, "x", scale, 6)
        axes.tick_params(labelsize=8.5)
        remarks = [*results.remarks_on(corpus), f"{runs['notes'][0]:,} notes"]
        axes.set_title(canvas.label(corpus), fontweight="bold", fontsize=9, pad=14)
        axes.annotate(
            ", ".join(remarks),
            (0, 1),
            (0, 4),
            "axes fraction",
            "offset points",
            fontsize=8,
            color=canvas.GREY,
        )
        if index >= len(panels) - across:
            axes.set_xlabel("Accuracy (%)")
    return figure
