"""Note tables as CSV or TSV, however a person or a spreadsheet saved them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.source import decode, encoding_of, movement_name, read_bytes
from pitchspell.formats.tables.cells import Cells
from pitchspell.formats.tables.delimited import batches
from pitchspell.formats.tables.headers import Column, Header, find_header, given_header, passed_over
from pitchspell.formats.tables.user_table import choose_columns, to_notes
from pitchspell.storage import unguarded


def read(path: Path, time_unit: str | None = None) -> pl.DataFrame:
    """Return the note table of a CSV or TSV file, as `from_bytes` does."""
    return from_bytes(read_bytes(path), time_unit=time_unit, movement=movement_name(path), where=path)


def from_bytes(
    data: bytes, *, time_unit: str | None = None, movement: str = "stdin", where: object = "standard input"
) -> pl.DataFrame:
    """Return the note table in the bytes of a CSV or TSV file.

    `time_unit` holds for times whose header gives no unit, and `movement` names the notes if the table has no
    such column. Raise `PitchspellError`, naming `where`, if there is no header or a cell is wrong.
    """
    return numbered_notes(data, time_unit, movement, where).drop("row")


def numbered_notes(
    data: bytes, time_unit: str | None, movement: str, where: object, names: Sequence[str] = ()
) -> pl.DataFrame:
    """Return the note table with a column ``row``, each note's line. Any `names` stand in for the header."""
    text = decode(data, where)
    header = header_of(text, names, where)
    if names and (line := passed_over(text, header)):
        warn(f"{where}: took {line[:60]!r} for a title, and read the notes from row {header.line + 2} on")
    columns = choose_columns(header.cells, where)
    cells = map(_unguarded, batches(text, header, columns, where))
    notes = to_notes(cells, columns, movement, time_unit, where)
    if "movement" in columns and encoding_of(data) == "cp1252":
        titles = notes["movement"].unique(maintain_order=True)
        if title := next((title for title in titles if not title.isascii()), None):
            warn(f"{where}: not Unicode, so read as Windows-1252; if {title!r} is wrong, save it as UTF-8")
    return notes


def own_table(data: bytes, where: object, names: Sequence[str] = ()) -> tuple[pl.DataFrame, pl.Series]:
    """Return every column of the file, and the line of each row. Errors are as for `from_bytes`."""
    text = decode(data, where)
    header = header_of(text, names, where)
    labels = [cell.strip() for cell in header.cells]
    while not labels[-1]:
        labels.pop()
    positions = {str(position): Column(position, label) for position, label in enumerate(labels)}
    table = pl.concat(cells.table for cells in batches(text, header, positions, where))
    cleaned = table.select(unguarded(pl.exclude("row")))
    columns: dict[str, pl.Series] = {}
    for position, label in enumerate(labels):
        label = f"{label}_{position + 1}" if label in columns else label
        columns[label] = _typed(cleaned[str(position)])
    return pl.DataFrame(columns), table["row"]


def _typed(text: pl.Series) -> pl.Series:
    """Return a column as numbers if that loses nothing, such as the zeros of 007 or a long code's digits."""
    text = text.set(text == "", None)
    if text.count() and text.str.contains(r"^(0|-?[1-9]\d{0,17})$").all():
        return text.cast(pl.Int64)
    if text.count() and text.str.contains(r"^-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d\d?)?$").all():
        return text.cast(pl.Float64)
    return text


def header_of(text: str, names: Sequence[str], where: object) -> Header:
    """Return the header of CSV text, or one of these `names`. Raise `PitchspellError` if there is none."""
    if not (header := given_header(text, names) if names else find_header(text)):
        raise PitchspellError(f"{where}: {_why_no_header(text)}")
    return header


def _why_no_header(text: str) -> str:
    if not (first_line := text[:4096].strip().partition("\n")[0]):
        return "there is nothing to read: it is empty"
    if text.startswith(("PK\x03\x04", "ÐÏ\x11à")):
        return "a workbook or archive, not CSV text; export the sheet as CSV"
    return (
        "found no header with a pitch column (midi or pitch), such as onset,duration,midi; "
        f"the first line is {first_line[:60]!r}. If it has no header, name its columns with --columns"
    )


def _unguarded(cells: Cells) -> Cells:
    """Return the cells without the apostrophe that keeps spreadsheets from taking a title for a formula."""
    if "movement" not in cells:
        return cells
    titles = unguarded(pl.col("movement")).str.normalize("NFC")
    return replace(cells, table=cells.table.with_columns(titles))
