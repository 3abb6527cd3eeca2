"""A table of formatted cells, which the page, LaTeX, Markdown and the leaderboard's figure all lay out."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

COUNT = ",.10g"  # an expected count may end in a half
PERCENT = ".2f"
MISSING = "–"
_LONGEST_WORD = 16  # a longer one may be cut

Kind = Literal["name", "word", "prose", "number", "status"]


@dataclass(frozen=True)
class Cell:
    """A cell or heading that is more than text. Only the page shows its `hint` and its `link`."""

    text: str
    aside: str = ""  # in smaller letters
    style: Literal["", "best", "seen"] = ""
    shade: float = 0  # from 0 to 1
    hint: str = ""
    link: str = ""  # the name of another table

    def __str__(self) -> str:
        """Return the cell as plain text."""
        return f"{self.text} ({self.aside})" if self.aside else self.text


@dataclass(frozen=True)
class Column:
    """A heading and its cells. `kind` decides how they are aligned and styled."""

    heading: str | Cell
    kind: Kind
    cells: Sequence[str | Cell]


@dataclass(frozen=True)
class Table:
    """Columns of equal length, with a title and notes."""

    name: str  # of its LaTeX file
    source: str | None  # the table under results/tables that has its figures, if one has
    title: str
    columns: Sequence[Column]
    notes: Sequence[str] = ()

    def __len__(self) -> int:
        """Return the number of rows. So a table with no rows is false, and is left out."""
        return len(self.columns[0].cells)

    @property
    def note(self) -> str:
        """Return the notes as one paragraph."""
        return " ".join(filter(None, self.notes))

    def headings(self) -> list[Cell]:
        """Return the heading of each column."""
        return [_as_cell(column.heading) for column in self.columns]

    def cells(self) -> list[tuple[Cell, ...]]:
        """Return the cells of each row, from the top down."""
        return list(zip(*(map(_as_cell, column.cells) for column in self.columns), strict=True))

    def rows(self) -> list[tuple[str, ...]]:
        """Return the `cells` as plain text."""
        return [tuple(map(str, row)) for row in self.cells()]


def _as_cell(value: str | Cell) -> Cell:
    return Cell(value) if isinstance(value, str) else value


def number(value: float | None, spec: str = COUNT) -> str:
    """Return a number in the format `spec`, with a true minus sign and no sign on 0, or a dash for None."""
    if value is None:
        return MISSING
    text = format(value, spec)
    return text.replace("-", "−") if text.strip("+-0.") else text.lstrip("+-")


def percent(share: float, limit: float = 0) -> str:
    """Return a share in whole percent. Rounding makes it neither nothing, nor all, nor the `limit`."""
    text = f"{share:.0%}"
    if limit and share > limit and text == f"{limit:.0%}":
        return f">{text}"
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else text


def wrapped(words: str, width: int) -> list[str]:
    """Return lines of about `width` letters. Unlike `textwrap`, this may break after any hyphen."""
    if len(words) <= width:
        return [words]
    lines = [""]
    for piece in re.findall(rf"[^ -]{{1,{max(width, _LONGEST_WORD)}}}[ -]*|[ -]+", words):
        if lines[-1] and len((lines[-1] + piece).rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return [line.strip() for line in lines]


def listed(items: Sequence[str]) -> str:
    """Return one or more items as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def p_value(value: float | None) -> str:
    """Return a p value with three decimals, or ``< 0.001``, or a dash for None."""
    return "< 0.001" if value is not None and value < 0.001 else number(value, ".3f")


def span(low: float | None, high: float | None, spec: str = PERCENT) -> str:
    """Return a range such as ``99.10 to 99.45``, or a dash if `low` is None."""
    while low is not None and low < 100 and spec[0] == "." and float(format(low, spec)) == 100:
        spec = f".{int(spec[1:-1]) + 1}f"  # rounding must not make a certainty of it
    return MISSING if low is None else f"{number(low, spec)} to {number(high, spec)}"


def text(heading: str, values: Iterable[str | None], kind: Kind = "word") -> Column:
    """Return a column of text, with an empty cell for None."""
    return Column(heading, kind, [value or "" for value in values])


def names(heading: str, values: Iterable[str | None]) -> Column:
    """Return a column of identifiers, such as the names of algorithms."""
    return text(heading, values, "name")


def numbers(heading: str, values: Iterable[float | None], spec: str = COUNT) -> Column:
    """Return a column of numbers in the format `spec`."""
    return Column(heading, "number", [number(value, spec) for value in values])


def spans(
    heading: str, lows: Iterable[float | None], highs: Iterable[float | None], spec: str = PERCENT
) -> Column:
    """Return a column of ranges, with their ends in the format `spec`."""
    return Column(heading, "number", [span(*ends, spec) for ends in zip(lows, highs, strict=True)])
