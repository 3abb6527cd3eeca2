"""Split CSV or TSV text into batches of cells."""

import csv
import io
from collections.abc import Iterator
from itertools import islice

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.cells import BATCH_ROWS, Cells
from pitchspell.formats.headers import Column, Header


def batches(text: str, header: Header, columns: dict[str, Column], where: object) -> Iterator[Cells]:
    """The trimmed cells of `columns` below the header; at least one batch, which may be empty."""
    rows = _rows(text, header, where)
    while True:
        numbers, cells = [], []
        for number, row in islice(rows, BATCH_ROWS):
            numbers.append(number)
            cells.append([row[column.position] for column in columns.values()])
        table = pl.DataFrame(cells, dict.fromkeys(columns, pl.String), orient="row")
        table = table.with_columns(pl.all().str.strip_chars(), row=pl.Series(numbers, dtype=pl.Int64))
        yield Cells(table, columns, where)
        if len(numbers) < BATCH_ROWS:
            return


def _rows(text: str, header: Header, where: object) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and cells, passing over empty rows, comments and repeated headers."""
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8")  # StringIO takes four bytes a character
    body = (line.strip(" ") for line in islice(lines, header.line + 1, None))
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
