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
    heading: str
    kind: Kind
    cells: Sequence[str]


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    note: str = ""

    def __len__(self) -> int:
        """A table with no rows is false, and is left out."""
        return len(self.columns[0].cells)

    def rows(self) -> Iterable[tuple[str, ...]]:
        return zip(*(column.cells for column in self.columns), strict=True)


def number(value: float | None, spec: str = COUNT) -> str:
    if value is None:
        return MISSING
    text = format(value, spec)
    return text.replace("-", "−") if text.strip("+-0.") else text.lstrip("+-")


def p_value(value: float | None) -> str:
    return "< 0.001" if value is not None and value < 0.001 else number(value, ".3f")


def span(low: float | None, high: float | None, spec: str = PERCENT) -> str:
    return MISSING if low is None else f"{number(low, spec)} to {number(high, spec)}"


def text(heading: str, values: Iterable[str | None], kind: Kind = "word") -> Column:
    return Column(heading, kind, [value or "" for value in values])


def names(heading: str, values: Iterable[str | None]) -> Column:
    return text(heading, values, "name")


def numbers(heading: str, values: Iterable[float | None], spec: str = COUNT) -> Column:
    return Column(heading, "number", [number(value, spec) for value in values])


def spans(
    heading: str, lows: Iterable[float | None], highs: Iterable[float | None], spec: str = PERCENT
) -> Column:
    return Column(heading, "number", [span(*ends, spec) for ends in zip(lows, highs, strict=True)])
