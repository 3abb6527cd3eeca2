"""Write tables as CSV that is safe to open in a spreadsheet."""

import polars as pl


def to_csv(table: pl.DataFrame) -> str:
    """The table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return table.with_columns(pl.col(pl.String).str.replace(r"^([=+\-@\t\r])", "'$1")).write_csv()
