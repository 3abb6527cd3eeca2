"""Tables as Markdown that also reads well as plain text."""

import re
from collections.abc import Mapping

import polars as pl

_SECTIONS = {"errors": ("Errors", ",.10g"), "accuracy": ("Accuracy (%)", ".2f")}


def markdown_table(table: pl.DataFrame, formats: Mapping[str, str]) -> str:
    """Return the table as Markdown, with its columns aligned.

    `formats` gives the format specification of numeric columns, by name. The default suits counts.
    """
    columns = []
    for column in table:
        numeric = column.dtype.is_numeric()
        spec = formats.get(column.name, ",.10g")
        cells = [_escape(column.name)]
        cells += [
            "" if value is None else format(value, spec) if numeric else _escape(value) for value in column
        ]
        width = max(3, *map(len, cells))
        cells = [cell.rjust(width) if numeric else cell.ljust(width) for cell in cells]
        columns.append([cells[0], "-" * (width - 1) + (":" if numeric else "-"), *cells[1:]])
    return "".join(f"| {' | '.join(row)} |\n" for row in zip(*columns, strict=True))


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


def _escape(text: object) -> str:
    return re.sub(r"([\\`*<>\[\]|&])", r"\\\1", " ".join(str(text).split()))
