"""Tables for people to read."""

import sys
from collections.abc import Callable

import polars as pl
from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from pitchspell.cli import console
from pitchspell.errors import percent_sure
from pitchspell.evaluation.measures import COUNTS

_STYLES: dict[str, Callable[[float], str]] = {
    "accuracy": "{:.2f}%".format,
    "confidence": percent_sure,
    "beat": "{:g}".format,
    **dict.fromkeys(("notes", *COUNTS), "{:,}".format),
}


def show(rows: pl.DataFrame, *, fold: bool = True) -> None:
    """Print a table on standard output. With `fold`, its cells are broken to fit a narrow terminal."""
    columns = [
        Column(name.replace("_", " "), justify="right" if kind.is_numeric() else "left", overflow="fold")
        for name, kind in rows.schema.items()
    ]
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows.iter_rows(named=True):
        cells = ("" if value is None else _STYLES.get(name, str)(value) for name, value in row.items())
        table.add_row(*(Text(console.printable(cell)) for cell in cells))
    screen = Console(width=None if fold and sys.stdout.isatty() else 10_000)  # a file has no edge
    with screen.capture() as captured:  # rich would take a closed pipe for a failure
        screen.print(table)
    print(*map(str.rstrip, captured.get().splitlines()), sep="\n")
