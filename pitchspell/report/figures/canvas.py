"""What the figures share: their style, their axes, and how they are saved."""

import io
import itertools
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import Normal
from matplotlib.text import Text

from pitchspell.report.results import Results
from pitchspell.report.table import wrapped

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE, SKY, PURPLE = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#56b4e9", "#cc79a7"
INK, GREY, PALE, FAINT = "#1f2328", "#636c76", "#c9ced4", "#e6e8eb"
SMALL: dict[str, Any] = {"fontsize": 8, "color": GREY}

WIDTH = 6.4  # inches: a page's text, and still legible on a telephone
_LONGEST_LABEL, LONGEST_METHOD = 28, 34
_NOTE_LETTERS_PER_INCH, NOTE_LINE_INCHES = 15.5, 0.14
_ACCURACY_TICKS = (0, 50, 80, 90, 95, 98, 99, 99.5, 99.9, 100)
_FLOOR = 0.1  # added to the error rate, so that a perfect score has a logarithm
_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,  # a name may hold $
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titley": 1,  # stated, so that it is not measured for each drawing
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "grid.color": FAINT,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "svg.fonttype": "none",
}


@contextmanager
def styled(name: str) -> Iterator[None]:
    """Use our style in the block, whatever the user's matplotlibrc says.

    `name` makes the ids in the SVG unique and repeatable.
    """
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE | {"svg.hashsalt": name})
        yield


def new_figure(height: float, width: float = WIDTH) -> Figure:
    """Return an empty figure of this size in inches."""
    return Figure((width, height), layout="constrained")


def render(figure: Figure) -> dict[str, bytes]:
    """Return the figure as SVG and as PDF, by extension, with no date in the files."""
    svg, pdf = io.BytesIO(), io.BytesIO()
    # One layout serves both formats. Left to `savefig`, it would cost a trial drawing for each.
    FigureCanvasSVG(figure)
    figure.set_dpi(72)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    # Text as outlines: publishers refuse the default Type 3 fonts, and embedding TrueType doubles our time.
    for text in figure.findobj(Text):
        text.set_path_effects([Normal()])
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return {"svg": svg.getvalue(), "pdf": pdf.getvalue()}


def label(name: str, longest: int = _LONGEST_LABEL) -> str:
    """Return a user's name for something, made printable and short enough to leave room for the plot."""
    name = _printable(name)
    kept = longest // 2 - 1  # at both ends, as names often differ only in a last number
    return name if len(name) <= longest else f"{name[:kept]}…{name[-kept:]}"


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def marks(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Return a colour and a marker for each name, so that no two differ by colour alone."""
    colours = itertools.cycle((BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK))
    shapes = itertools.cycle("osD^vPX<>p*")
    return {name: {"color": next(colours), "marker": next(shapes)} for name in names}


def draw_points(
    axes: Axes, results: Results, named: pl.DataFrame, others: pl.DataFrame, x: str, y: str
) -> tuple[list[Line2D], list[str]]:
    """Draw a marker for each `named` run and a pale dot for the `others`. Return what a legend needs."""
    styles = marks(dict.fromkeys([*results.featured, *named["algorithm"]]))
    dot: dict[str, Any] = {"linestyle": "", "markersize": 8, "mec": "white", "zorder": 3, "clip_on": False}
    points = [
        axes.plot(*at, **dot, **styles[name])[0] for name, *at in named.select("algorithm", x, y).rows()
    ]
    names = [label(results.marked(name)) for name in named["algorithm"]]
    if len(others):
        points += axes.plot(others[x], others[y], ".", color=PALE)
        names.append("others")
    return points, names


def note_lines(notes: Iterable[str], width: float) -> list[str]:
    """Return the notes as lines that fit a figure of this width in inches. Each note starts a line."""
    return [line for note in notes for line in wrapped(_printable(note), int(_NOTE_LETTERS_PER_INCH * width))]


def add_notes(figure: Figure, notes: Iterable[str]) -> None:
    """Make the figure taller, and write the notes below it."""
    width, height = figure.get_size_inches()
    if lines := note_lines(notes, width):
        figure.set_size_inches(width, height + NOTE_LINE_INCHES * len(lines))
        figure.supxlabel("\n".join(lines), x=0.018, ha="left", **SMALL)


def write(axes: Axes, text: str, at: tuple[float, float], offset: tuple[float, float], **style: Any) -> None:
    """Put text outside the plot. `at` is a fraction of its width and a row, and `offset` is in points."""
    style = {"ha": "right", "va": "center"} | style
    axes.annotate(
        text, at, offset, ("axes fraction", "data"), "offset points", annotation_clip=False, **style
    )


def name_rows(axes: Axes, names: Sequence[str], shown: bool = True) -> None:
    """Give the plot a row for each name, from the top down. The names are written only if `shown`."""
    labels = [label(name) for name in names if shown]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params("y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")


def draw_intervals(axes: Axes, rows: Sequence[int], runs: pl.DataFrame, size: float = 6) -> None:
    """Draw each run in its row: a dot of `size` points for its accuracy, and a bar for its interval."""
    low, high = (runs[end].fill_null(runs["accuracy"]) for end in ("accuracy_low", "accuracy_high"))
    axes.hlines(rows, low, high, color=BLUE, linewidth=size / 3)
    axes.plot(runs["accuracy"], rows, "o", color=BLUE, markersize=size, clip_on=False)


def stretch_accuracy(axes: Axes, axis: str, values: Iterable[float | None], most_ticks: int = 11) -> None:
    """Make axis ``x`` or ``y`` logarithmic in the error rate, so that 99.5 and 99.9 lie well apart.

    The axis covers `values`, which are accuracies in percent.
    """
    known = [value for value in values if value is not None]
    ends = _stretch(np.array([min(known), max(known)]))
    margin = max(0.05 * (ends[1] - ends[0]), 0.02)
    low, high = _unstretch(ends + np.array([-margin, margin]))
    ticks = [tick for tick in _ACCURACY_TICKS if low <= tick <= high]
    if len(ticks) < 2:
        below = [tick for tick in _ACCURACY_TICKS if tick < low][-1:]
        ticks = [*below, *ticks, *[tick for tick in _ACCURACY_TICKS if tick > high][:1]]
        low, high = min(low, ticks[0]), max(high, ticks[-1])
    ticks = ticks[:: -1 if len(ticks) <= most_ticks else -2]
    getattr(axes, f"set_{axis}scale")("function", functions=(_stretch, _unstretch))
    getattr(axes, f"set_{axis}ticks")(ticks, [f"{tick:g}" for tick in ticks])
    getattr(axes, f"set_{axis}lim")(low, high)


def _stretch(accuracy: Any) -> Any:
    return -np.log10(np.maximum(100 + _FLOOR - accuracy, 1e-6))


def _unstretch(position: Any) -> Any:
    return 100 + _FLOOR - 10.0**-position
