"""Split CSV or TSV text into batches of cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.tables.cells import BATCH_ROWS, Cells
from pitchspell.formats.tables.headers import Column, Header

_LONGEST_LINE = 2**20
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|%|//|```")  # not a spreadsheet's error, such as #DIV/0!
# Transcription tools end a row with as many values of this kind as the note has.
_LIST_HEADER = re.compile(r"(?i)bend|contour|curve")


def batches(text: str, header: Header, columns: dict[str, Column], where: object) -> Iterator[Cells]:
    """Yield the trimmed cells of `columns` below the header, in at least one batch, which may be empty.

    Raise `PitchspellError`, naming `where` and the row, if a row is too long, too wide or wrongly quoted.
    """
    rows = _rows(text, header, where)
    positions = [column.position for column in columns.values()]
    while True:
        numbers: list[int] = []
        cells: list[str] = []
        with _long_cells():
            for number, row in islice(rows, BATCH_ROWS):
                numbers.append(number)
                cells += map(row.__getitem__, positions)
        flat = pl.Series(cells, dtype=pl.String)
        table = pl.DataFrame({role: flat.gather_every(len(columns), i) for i, role in enumerate(columns)})
        table = table.with_columns(pl.all().str.strip_chars(), row=pl.Series(numbers, dtype=pl.Int64))
        yield Cells(table, columns, where)
        if len(numbers) < BATCH_ROWS:
            return


@contextmanager
def _long_cells() -> Iterator[None]:
    """Raise the csv module's limit on a cell within the block only, since it holds for the whole program."""
    before = csv.field_size_limit(_LONGEST_LINE)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _rows(text: str, header: Header, where: object) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line number and cells, passing over empty rows, comments and repeated headers."""
    body = islice(_lines(text, where), header.line + 1, None)
    reader = csv.reader(body, delimiter=header.separator, skipinitialspace=True, strict=True)
    width = len(header.cells)
    while not header.cells[width - 1].strip():
        width -= 1
    number, ends_in_list = header.line + 1, _LIST_HEADER.search(header.cells[width - 1])
    try:
        for row in reader:
            number = header.line + 1 + reader.line_num
            if not "".join(row).strip() or row == header.cells:
                continue
            if len(row) != width:
                if _COMMENT.match(row[0]):
                    continue
                if ends_in_list and len(row) > width:
                    row[width - 1 :] = [" ".join(row[width - 1 :]).strip()]
                if "".join(row[len(header.cells) :]).strip():
                    raise PitchspellError(f"{where}, row {number}: {len(row)} cells under {width} headers")
                row += [""] * (width - len(row))
            yield number, row
    except csv.Error as error:
        if "field limit" in str(error):
            cause = "a cell is past the limit of a million characters, or lacks its closing quotation mark"
            raise PitchspellError(f"{where}, row {number + 1}: {cause}") from error
        raise PitchspellError(
            f"{where}, row {number + 1}: a quotation mark is out of place ({error})"
        ) from error


def _lines(text: str, where: object) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > _LONGEST_LINE:
            row = text.count("\n", 0, start) + 1
            raise PitchspellError(f"{where}, row {row}: longer than the limit of a million characters")
        yield text[start:end].strip(" ")
        start = end
