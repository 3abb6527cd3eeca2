"""Write the report: its page, its figures as files, and its tables as LaTeX."""

from pathlib import Path

import polars as pl

from pitchspell.files import replacing, write_text
from pitchspell.report.figures import draw_all
from pitchspell.report.latex import latex_document, latex_table
from pitchspell.report.page import page
from pitchspell.report.results import Results
from pitchspell.storage import write_csv


def write_report(results: Results, html: Path, figures: Path, latex: Path) -> None:
    """Write the page `html`, and fill the folders `figures` and `latex`."""
    drawn = draw_all(results)
    figures.mkdir(parents=True, exist_ok=True)  # Snakemake expects it even if nothing could be drawn
    for name, files in drawn.items():
        for extension, content in files.items():
            with replacing(figures / f"{name}.{extension}") as temporary:
                temporary.write_bytes(content)

    text, tables = page(results, {name: files["svg"] for name, files in drawn.items()})
    for name, table in tables.items():
        write_text(latex / f"{name}.tex", latex_table(table))
        if table.source is None:  # the page links to a CSV file for every table
            headings = [str(heading) for heading in table.headings()]
            write_csv(pl.DataFrame(table.rows(), headings, orient="row"), latex / f"{name}.csv")
    write_text(latex / "tables.tex", latex_document(tables))
    write_text(html, text)
