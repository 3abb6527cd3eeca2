"""Write tables as CSV that is safe to open in a spreadsheet."""

import re

import polars as pl

_FORMULA_START = r"([=+\-@\t\r])"
_FORMULA = f"^{_FORMULA_START}"


def to_csv(table: pl.DataFrame, *, digits: int | None = None) -> str:
    """The table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe.

    With `digits`, fractional numbers have that many significant digits at most, and whole ones no ``.0``.
    """
    table = table.with_columns(pl.col(pl.String).str.replace(_FORMULA, "'$1"))
    if digits:
        rounded = pl.col(pl.Float64).map_elements(lambda value: f"{value + 0.0:.{digits}g}", pl.String)
        table = table.with_columns(rounded)
    return table.rename(lambda name: re.sub(_FORMULA, r"'\1", name)).write_csv()


def unguarded(text: pl.Expr) -> pl.Expr:
    """The text without the apostrophe that `to_csv` put before it."""
    return text.str.replace(f"^'{_FORMULA_START}", "$1")
