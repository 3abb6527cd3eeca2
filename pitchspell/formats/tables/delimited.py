"""Split CSV or TSV text into batches of cells."""

import csv
from collections.abc import Iterator
from itertools import islice

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.tables.cells import BATCH_ROWS, Cells
from pitchspell.formats.tables.headers import Column, Header

_LONGEST_LINE = 2**20


def batches(text: str, header: Header, columns: dict[str, Column], where: object) -> Iterator[Cells]:
    """Yield the trimmed cells of `columns` below the header, in at least one batch, which may be empty.

    Raise `PitchspellError`, naming `where` and the row, if a row is too long, too wide or wrongly quoted.
    """
    rows = _rows(text, header, where)
    positions = [column.position for column in columns.values()]
    while True:
        numbers: list[int] = []
        cells: list[str] = []
        for number, row in islice(rows, BATCH_ROWS):
            numbers.append(number)
            cells += map(row.__getitem__, positions)
        flat = pl.Series(cells, dtype=pl.String)
        table = pl.DataFrame({role: flat.gather_every(len(columns), i) for i, role in enumerate(columns)})
        table = table.with_columns(pl.all().str.strip_chars(), row=pl.Series(numbers, dtype=pl.Int64))
        yield Cells(table, columns, where)
        if len(numbers) < BATCH_ROWS:
            return


def _rows(text: str, header: Header, where: object) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line number and cells, passing over empty rows, comments and repeated headers."""
    body = islice(_lines(text, where), header.line + 1, None)
    reader = csv.reader(body, delimiter=header.separator, skipinitialspace=True, strict=True)
    width = len(header.cells)
    while not header.cells[width - 1].strip():
        width -= 1
    number = header.line + 1
    try:
        for row in reader:
            number = header.line + 1 + reader.line_num
            if not "".join(row).strip() or row == header.cells:
                continue
            if len(row) != width:
                if row[0].startswith(("#", "```")):
                    continue
                if "".join(row[len(header.cells) :]).strip():
                    raise PitchspellError(f"{where}, row {number}: {len(row)} cells under {width} headers")
                row += [""] * (width - len(row))
            yield number, row
    except csv.Error as error:
        raise PitchspellError(
            f"{where}, row {number + 1}: a quotation mark is out of place ({error})"
        ) from error


def _lines(text: str, where: object) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > _LONGEST_LINE:
            row = text.count("\n", 0, start) + 1
            raise PitchspellError(f"{where}, row {row}: longer than a million characters")
        yield text[start:end].strip(" ")
        start = end
