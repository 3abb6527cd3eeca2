"""The leaderboard as a figure. It is made to be read alone, so it has its notes and the strict errors too."""

from itertools import accumulate
from typing import Any

from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from pitchspell.evaluation.measures import LOCAL, STRICT
from pitchspell.report.figures import canvas
from pitchspell.report.leaderboard import board, has_corpora_across
from pitchspell.report.results import Results
from pitchspell.report.table import Cell, wrapped

# In inches. At 100 pixels to the inch, the figure fills the text of a README.
_WIDTH, _MARGIN, _NAMES, _TITLE = 8, 0.12, 2.05, 0.62
_LEAST_COLUMN, _MOST_COLUMN, _LINE, _PADDING = 0.42, 1.4, 0.135, 0.05
_SLANTED_HEIGHT, _SLANTED_OVERHANG = 1.55, 0.7
_ROOM_FOR_SEEN = 0.65  # in a narrower column, a note stands for the word "seen"
_TITLE_WORDS = "Pitch spellers compared: wrong names per 1,000 notes (fewer is better)"
_KEY = "Local errors, and in brackets strict errors, which forgive nothing. The nearer the best, the darker."
_SHARES = "A percentage is the share of the notes that was seen in training."
_HEADING_LETTERS_PER_INCH = 15
_TINY: dict[str, Any] = {"fontsize": 7, "color": canvas.GREY}


def leaderboard(results: Results) -> Figure | None:
    """Return the figure, or None if no algorithm is ranked."""
    if not (table := board(results, LOCAL, beside=STRICT)):
        return None
    headings, rows, is_slanted = table.headings()[1:], table.cells(), not has_corpora_across(results)
    left = _MARGIN + _NAMES
    right = _MARGIN + _SLANTED_OVERHANG * is_slanted
    column = min(_MOST_COLUMN, max(_LEAST_COLUMN, (_WIDTH - left - right) / len(headings)))
    width = max(_WIDTH, left + column * len(headings) + right)

    stacks = [_stacked(heading, column) for heading in headings]
    top = _TITLE + (_SLANTED_HEIGHT if is_slanted else _LINE * max(map(len, stacks)) + _PADDING)
    heights = [_LINE * (2 + any(cell.aside for cell in row[1:])) + 2 * _PADDING for row in rows]
    edges = list(accumulate(heights, initial=top))
    has_shares = any(cell.aside for row in rows for cell in row[1:])
    notes = canvas.note_lines([*table.notes, *[_SHARES] * (has_shares and column < _ROOM_FOR_SEEN)], width)
    height = edges[-1] + canvas.NOTE_LINE_INCHES * len(notes) + 2 * _MARGIN
    sheet = _Sheet(width, height)

    sheet.write(_TITLE_WORDS, _MARGIN, 0.2, fontsize=12, weight="bold")
    sheet.write(_KEY, _MARGIN, 0.43, fontsize=9)
    for index, (heading, stack) in enumerate(zip(headings, stacks, strict=True)):
        centre = left + column * (index + 0.5)
        if is_slanted:
            slant: dict[str, Any] = {"rotation": 55, "rotation_mode": "anchor"}
            sheet.write(canvas.label(heading.text), centre - 0.08, top - 0.07, fontsize=9, **slant)
            sheet.write(
                canvas.label(heading.aside, canvas.LONGEST_METHOD),
                centre + 0.08,
                top - 0.07,
                **slant,
                **_TINY,
            )
        else:
            for line, (words, style) in enumerate(reversed(stack)):
                sheet.write(words, centre, top - _PADDING - _LINE * (line + 0.5), ha="center", **style)
    for (name, *cells), edge, tall in zip(rows, edges, heights, strict=False):
        first = edge + _PADDING + _LINE / 2
        sheet.write(canvas.label(name.text), _MARGIN, first, fontsize=9)
        sheet.write(canvas.label(name.aside, canvas.LONGEST_METHOD), _MARGIN, first + _LINE + 0.01, **_TINY)
        for index, cell in enumerate(cells):
            sheet.draw_cell(cell, left + column * index, edge, column, tall)
    sheet.write("\n".join(notes), _MARGIN, edges[-1] + _MARGIN, va="top", **canvas.SMALL)
    return sheet.figure


def _stacked(heading: Cell, column: float) -> list[tuple[str, dict[str, Any]]]:
    """Return the lines of an upright heading, each with its style."""
    letters = int(_HEADING_LETTERS_PER_INCH * column)
    name = [(line, {"fontsize": 7.5}) for line in wrapped(canvas.label(heading.text), letters)]
    return [*name, *((line, _TINY) for line in wrapped(heading.aside, letters))]


class _Sheet:
    """A figure with no axes. Places are in inches from its top left corner."""

    def __init__(self, width: float, height: float) -> None:
        self.figure, self._width, self._height = Figure((width, height)), width, height

    def write(self, text: str, x: float, y: float, **style: Any) -> None:
        """Write text whose left end, unless the `style` says otherwise, is centred on this place."""
        style.setdefault("va", "center_baseline")
        self.figure.text(x / self._width, 1 - y / self._height, text, **style)

    def draw_cell(self, cell: Cell, x: float, y: float, width: float, height: float) -> None:
        """Draw a cell of the board, with its shade and its lines."""
        is_seen = cell.style == "seen"
        colour = to_rgba(canvas.ORANGE, 0.22) if is_seen else to_rgba(canvas.SKY, 0.04 + 0.6 * cell.shade**2)
        corner = x / self._width, 1 - (y + height) / self._height
        size = width / self._width, height / self._height
        self.figure.add_artist(Rectangle(corner, *size, facecolor=colour, edgecolor="white", linewidth=1.5))
        rate, _, beside = cell.text.partition("\n")
        aside = cell.aside if width >= _ROOM_FOR_SEEN else cell.aside.replace(" seen", "")
        lines: list[tuple[str, dict[str, Any]]] = [
            (rate, {"fontsize": 9.5, "weight": "bold" if cell.style == "best" else "normal"}),
            (beside, {"fontsize": 7, "color": "#444c56"}),
            (aside, {"fontsize": 7, "color": "#a84300"}),
        ]
        for line, (words, style) in enumerate(lines):
            if words:
                self.write(words, x + width / 2, y + _PADDING + _LINE * (line + 0.55), ha="center", **style)
