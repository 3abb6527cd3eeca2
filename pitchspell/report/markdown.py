"""Tables as Markdown that also reads well as plain text."""

import re
from collections.abc import Iterable, Mapping

import polars as pl

from pitchspell.report.table import Cell, Table

_SECTIONS = {"errors": ("Errors", ",.10g"), "accuracy": ("Accuracy (%)", ".2f")}


def markdown_table(table: pl.DataFrame, formats: Mapping[str, str]) -> str:
    """Return the table as Markdown, with its columns aligned.

    `formats` gives the format specification of numeric columns, by name. The default suits counts.
    """
    columns = []
    for column in table:
        numeric, spec = column.dtype.is_numeric(), formats.get(column.name, ",.10g")
        cells = [
            "" if value is None else format(value, spec) if numeric else escape(value) for value in column
        ]
        columns.append(([escape(column.name), *cells], numeric))
    return _aligned(columns)


def markdown_of(table: Table) -> str:
    """Return a table of the report as Markdown, with a paragraph for each of its notes."""

    def written(cell: Cell) -> str:
        """Return a cell in its style."""
        emphasis = {"best": "**", "seen": "*"}.get(cell.style, "")
        return f"{emphasis}{escape(cell)}{emphasis}"

    cells = zip(table.headings(), *table.cells(), strict=True)
    columns = [
        (list(map(written, each)), c.kind == "number") for each, c in zip(cells, table.columns, strict=True)
    ]
    return "\n".join([_aligned(columns), *(f"{escape(note)}\n" for note in table.notes)])


def _aligned(columns: Iterable[tuple[list[str], bool]]) -> str:
    """Return a table from the heading and cells of each column, and whether they are numbers."""
    padded = []
    for cells, numeric in columns:
        width = max(3, *map(len, cells))
        heading, *cells = (cell.rjust(width) if numeric else cell.ljust(width) for cell in cells)
        padded.append([heading, "-" * (width - 1) + (":" if numeric else "-"), *cells])
    return "".join(f"| {' | '.join(row)} |\n" for row in zip(*padded, strict=True))


def paper_table_page(title: str, remark: str, table: pl.DataFrame) -> str:
    """Return a page of Markdown for a table from `paper_tables.paper_table`, with a section per measure."""
    if (table["truth"] == "original").all():
        table = table.drop("truth")
    if not table["given"].count():
        table = table.drop("given")
    parts = [f"# {title}\n\n{remark}\n"]
    for (measure,), section in table.group_by("measure", maintain_order=True):
        heading, spec = _SECTIONS[measure]
        formats = dict.fromkeys(section.columns, spec) | {"sd_sty": ".2f", "noise_effect": "+.1f"}
        parts.append(f"## {heading}\n\n{markdown_table(section.drop('measure'), formats)}")
    return "\n".join(parts)


def escape(text: object) -> str:
    """Return the text on one line, with the special characters of Markdown escaped."""
    return re.sub(r"([\\`*<>\[\]|&])", r"\\\1", " ".join(str(text).split()))
