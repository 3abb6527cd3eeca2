"""The papers' figures of how parameters affect accuracy. Each is None if there is nothing to draw."""

from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pitchspell.report.figures import canvas
from pitchspell.report.results import Results
from pitchspell.reproduction import chew_chen_grid

_BEST_MARKED = 15
_CLASS_COLOURS = dict(
    zip(chew_chen_grid.CLASSES, (canvas.BLUE, canvas.ORANGE, canvas.PURPLE, canvas.SKY), strict=True)
)
_CHUNK_CHANGES = ((500, 1000), (1000, 2000), (500, 2000))


def context_sizes(results: Results) -> Figure | None:
    """Return a heat map of ps13's errors on the sample, for each pair of context sizes."""
    runs = results.sweeps.get("ps13-sample")
    if runs is None or not {"k_pre", "k_post"} <= set(runs.columns):
        return None
    runs = runs.sort("errors", "sd_sty", "run").unique(["k_pre", "k_post"], keep="first", maintain_order=True)
    (across, columns), (up, rows) = (
        np.unique(runs[k].to_numpy(), return_inverse=True) for k in ("k_post", "k_pre")
    )
    errors = np.full((len(up), len(across)), np.nan)
    errors[rows, columns] = runs["errors"].to_numpy()

    figure = canvas.new_figure(4.9)
    axes = figure.subplots()
    # A few tiny contexts do so badly that they would take up the whole scale.
    least = np.nanmin(errors)
    top = max(np.nanpercentile(errors, 95), least + 1)
    image = axes.imshow(
        errors, "viridis_r", vmin=least, vmax=top, origin="lower", aspect="auto", interpolation="none"
    )
    if len(runs) > _BEST_MARKED:
        axes.plot(
            columns[:_BEST_MARKED],
            rows[:_BEST_MARKED],
            ".",
            color=canvas.INK,
            markersize=5,
            label=f"the {_BEST_MARKED} best",
        )
        figure.legend(loc="outside upper left")
    for axis, sizes in ((axes.xaxis, across), (axes.yaxis, up)):
        step = max(1, len(sizes) // 10)
        axis.set_ticks(range(step - 1, len(sizes), step), map(str, sizes[step - 1 :: step]))
    axes.set(
        xlabel="k_post (notes of context from the note onwards)", ylabel="k_pre (notes of context before it)"
    )
    clipped = "max" if np.nanmax(errors) > top else "neither"
    name = f"Errors in {runs['notes'][0]:,} notes"
    figure.colorbar(image, label=name, extend=clipped, ticks=MaxNLocator(6, integer=True), aspect=30)
    return figure


def fixed_range(results: Results) -> Figure | None:
    """Return a figure of the fixed-range baseline's results against the flattest name that it allows."""
    settings = (results.algorithms[name] for name in results.of_family("baselines", "fixed-lof"))
    lowest = {s["algorithm"]: s["parameters"]["lowest"] for s in settings if s["counting"] == "strict"}
    runs = results.clean.filter(pl.col("algorithm").is_in(list(lowest)))
    if len(runs) < 2:
        return None
    published = results.published.filter(pl.lit(results.reproduces), variant="clean", truth="original")
    published = published.select(
        "algorithm", printed_errors="total", printed_sd_sty=pl.col("sd_sty").cast(pl.Float64)
    )
    runs = runs.join(published, on="algorithm", how="left").with_columns(
        lowest=pl.col("algorithm").replace_strict(lowest),
        printed_accuracy=100 * (1 - pl.col("printed_errors") / pl.col("notes")),
    )
    runs = runs.sort("lowest", "algorithm")

    figure = canvas.new_figure(2.7)
    titles = {"errors": "(a) Errors", "accuracy": "(b) Accuracy (%)", "sd_sty": "(c) Style dependence"}
    for axes, (measure, title) in zip(figure.subplots(1, 3), titles.items(), strict=True):
        lines = axes.plot(runs["lowest"], runs[measure], ".-", color=canvas.BLUE, label="computed")
        if runs["printed_errors"].count():
            ring: dict[str, Any] = {"color": canvas.VERMILION, "markerfacecolor": "none", "markersize": 8}
            lines += axes.plot(runs["lowest"], runs[f"printed_{measure}"], "o", label="published", **ring)
        axes.set_title(title)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.yaxis.set_major_formatter("{x:,g}")
        axes.margins(0.08)
        axes.tick_params(labelsize=8.5)
        axes.grid(axis="y")
    figure.supxlabel("Flattest name allowed, on the line of fifths (F = 0, E♭ = −2)", fontsize=10)
    figure.legend(handles=lines, loc="outside upper right", ncols=2)
    return figure


def chew_chen_histogram(results: Results) -> Figure | None:
    """Return a histogram of the accuracies of the Chew-Chen settings, stacked by class."""
    if (runs := _grid(results)) is None:
        return None
    figure = canvas.new_figure(2.9)
    axes = figure.subplots()
    edges = np.histogram_bin_edges(runs["accuracy"].to_numpy(), 45)
    below = np.zeros(len(edges) - 1)
    for name, accuracy in _by_class(runs, "accuracy").items():
        above = below + np.histogram(accuracy.to_numpy(), edges)[0]
        axes.stairs(
            above, edges, baseline=below, fill=True, color=_CLASS_COLOURS[name], linewidth=0, label=name
        )
        below = above
    axes.set(xlabel="Accuracy (%)", ylabel="Settings", ylim=(0, None))
    axes.grid(axis="y")
    figure.legend(title="Centres used", loc="outside right upper", alignment="left")
    return figure


def chew_chen_classes(results: Results) -> Figure | None:
    """Return a box plot of the accuracies of the Chew-Chen settings in each class."""
    if (runs := _grid(results)) is None:
        return None
    figure = canvas.new_figure(2.9)
    axes = figure.subplots()
    _boxes(axes, _by_class(runs, "accuracy"))
    axes.set(xlabel="Centres used", ylabel="Accuracy (%)")
    return figure


def chew_chen_chunks(results: Results) -> Figure | None:
    """Return box plots of how the Chew-Chen accuracy changes with the chunk size, for each class."""
    if (runs := _grid(results)) is None:
        return None
    changes = {change: chew_chen_grid.differences(runs, "chunk_ms", *change) for change in _CHUNK_CHANGES}
    if not (changes := {change: pairs for change, pairs in changes.items() if len(pairs)}):
        return None
    figure = canvas.new_figure(3.1)
    panels = figure.subplots(1, len(changes), sharey=True, squeeze=False)[0]
    for axes, letter, ((before, after), pairs) in zip(panels, "abc", changes.items(), strict=False):
        axes.axhline(0, color=canvas.GREY, linewidth=0.8, zorder=1)
        _boxes(axes, _by_class(pairs, "difference"))
        axes.set_title(f"({letter}) {before:,} to {after:,} ms")
    panels[0].set_ylabel("Change in accuracy (points)")
    figure.supxlabel("Centres used", fontsize=10)
    return figure


def _grid(results: Results) -> pl.DataFrame | None:
    runs = results.sweeps.get("chew-chen")
    if runs is None or not set(chew_chen_grid.PARAMETERS) <= set(runs.columns):
        return None
    return chew_chen_grid.with_classes(runs)


def _by_class(runs: pl.DataFrame, column: str) -> dict[str, pl.Series]:
    parts = {name: runs.filter(pl.col("class") == name)[column] for name in chew_chen_grid.CLASSES}
    return {name: values for name, values in parts.items() if len(values)}


def _boxes(axes: Axes, classes: dict[str, pl.Series]) -> None:
    drawn = axes.boxplot(
        [values.to_numpy() for values in classes.values()],
        tick_labels=list(classes),
        widths=0.55,
        patch_artist=True,
        medianprops={"color": canvas.INK},
        flierprops={"marker": ".", "markersize": 3, "markeredgecolor": canvas.GREY},
    )
    for box, name in zip(drawn["boxes"], classes, strict=True):
        box.set(facecolor=_CLASS_COLOURS[name], edgecolor=_CLASS_COLOURS[name])
    axes.grid(axis="y")
