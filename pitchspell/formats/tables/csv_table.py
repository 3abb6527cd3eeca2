"""Note tables as CSV or TSV, however a person or a spreadsheet saved them."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.source import decode, encoding_of, read_bytes, read_text
from pitchspell.formats.tables.cells import Cells
from pitchspell.formats.tables.delimited import batches
from pitchspell.formats.tables.headers import find_header
from pitchspell.formats.tables.user_table import choose_columns, to_notes
from pitchspell.storage import unguarded


def read(path: Path, time_unit: str | None = None) -> pl.DataFrame:
    """Return the note table of a CSV or TSV file, as `from_bytes` does."""
    return from_bytes(read_bytes(path), time_unit=time_unit, movement=path.stem, where=path)


def from_bytes(
    data: bytes, *, time_unit: str | None = None, movement: str = "stdin", where: object = "standard input"
) -> pl.DataFrame:
    """Return the note table in the bytes of a CSV or TSV file.

    `time_unit` holds for times whose header gives no unit, and `movement` names the notes if the table has no
    such column. Raise `PitchspellError`, naming `where`, if there is no header or a cell is wrong.
    """
    text = decode(data, where)
    if not (header := find_header(text)):
        raise PitchspellError(f"{where}: {_why_no_header(text)}")
    columns = choose_columns(header.cells, where)
    cells = map(_unguarded, batches(text, header, columns, where))
    notes = to_notes(cells, columns, movement, time_unit, where)
    if "movement" in columns and encoding_of(data) == "cp1252":
        titles = notes["movement"].unique(maintain_order=True)
        if title := next((title for title in titles if not title.isascii()), None):
            warn(f"{where}: not Unicode, so read as Windows-1252; if {title!r} is wrong, save it as UTF-8")
    return notes


def headers(path: Path) -> list[str]:
    """Return the headers of a file, or an empty list if it has none that `read` would accept."""
    header = find_header(read_text(path))
    return header.cells if header else []


def _why_no_header(text: str) -> str:
    if not (first_line := text[:4096].strip().partition("\n")[0]):
        return "there is nothing to read: it is empty"
    if text.startswith(("PK\x03\x04", "ÐÏ\x11à")):
        return "a workbook or archive, not CSV text; export the sheet as CSV"
    return (
        "found no header with a pitch column (midi or pitch), such as onset,duration,midi; "
        f"the first line is {first_line[:60]!r}"
    )


def _unguarded(cells: Cells) -> Cells:
    """Return the cells without the apostrophe that keeps spreadsheets from taking a title for a formula."""
    if "movement" not in cells:
        return cells
    titles = unguarded(pl.col("movement")).str.normalize("NFC")
    return replace(cells, table=cells.table.with_columns(titles))
