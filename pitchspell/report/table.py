"""A table of formatted cells, which the page and LaTeX both lay out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

COUNT = ",.10g"  # an expected count may end in a half
PERCENT = ".2f"
MISSING = "–"

Kind = Literal["name", "word", "prose", "number", "status"]


@dataclass(frozen=True)
class Column:
    """A heading and its cells as text. `kind` decides how they are aligned and styled."""

    heading: str
    kind: Kind
    cells: Sequence[str]


@dataclass(frozen=True)
class Table:
    """Columns of equal length, with a title and a note."""

    title: str
    columns: Sequence[Column]
    note: str = ""

    def __len__(self) -> int:
        """Return the number of rows. So a table with no rows is false, and is left out."""
        return len(self.columns[0].cells)

    def rows(self) -> Iterable[tuple[str, ...]]:
        """Return the cells of each row, from the top down."""
        return zip(*(column.cells for column in self.columns), strict=True)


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
