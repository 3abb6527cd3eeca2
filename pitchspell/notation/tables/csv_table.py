"""Put columns into CSV text, which keeps its titles, comments, separators, quotation marks and line ends."""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.source import decode, exact_encoding
from pitchspell.formats.tables.csv_table import header_of, own_table

_LINE_END = re.compile(r"\r\r\n|\r\n|\r|\n")  # as `decode` counts lines
_NO_ROOM = "its layout has no room for more columns; choose another name for the output"


def with_columns(
    data: bytes, columns: pl.DataFrame, rows: pl.Series, where: object, names: Sequence[str] = ()
) -> bytes:
    """Return the file with these columns. Any `names` stand in for its header.

    Raise `PitchspellError` if the table would not be read back as it is now.
    """
    own, _ = own_table(data, where, names)
    header, encoding = header_of(decode(data, where), names, where), exact_encoding(data)
    new = [name for name in columns.columns if name not in own]
    places = [[*own.columns, *new].index(name) for name in columns.columns]
    values = dict(zip(rows, _as_text(columns, own, header.separator).rows(), strict=True))
    mark, text = _apart(data.decode(encoding))
    pieces, heading = [mark], None
    for line, cells, line_end in _records(text, header.separator, header.line - (not names)):
        if line in values:
            if any(cell.strip(' "') for cell in cells[own.width :]):
                raise PitchspellError(f"{where}, row {line}: {_NO_ROOM}")
            cells += [""] * (own.width - len(cells))
            cells[own.width : own.width] = [""] * len(new)
            for place, value in zip(places, values[line], strict=True):
                cells[place] = value
        elif not names and cells and (heading := heading or cells.copy()) == cells:  # it may be repeated
            width = max(place for place, cell in enumerate(cells, 1) if cell.strip(' "'))
            cells[width:width] = new
        pieces += [header.separator.join(cells), line_end]
    result = "".join(pieces).encode(encoding)
    try:
        again, _ = own_table(result, where, [*names, *new] if names else ())
        kept = (column for column in own if column.name not in columns)  # `select` takes * for a pattern
        if again.columns == [*own.columns, *new] and all(again[each.name].equals(each) for each in kept):
            return result
    except PitchspellError:
        pass
    raise PitchspellError(f"{where}: {_NO_ROOM}")


def like(text: str, data: bytes) -> bytes:
    """Return text with the encoding, the byte-order mark and the line ends of a file.

    Raise ``UnicodeEncodeError`` if that encoding lacks one of its letters.
    """
    mark, old = _apart(data.decode(encoding := exact_encoding(data)))
    line_end = found[0] if (found := _LINE_END.search(old)) else "\n"
    return (mark + text.replace("\n", line_end)).encode("cp1252" if encoding == "latin-1" else encoding)


def _apart(text: str) -> tuple[str, str]:
    """Return any byte-order mark, and the text after it."""
    rest = text.lstrip("\ufeff")
    return text[: len(text) - len(rest)], rest


def _as_text(columns: pl.DataFrame, own: pl.DataFrame, separator: str) -> pl.DataFrame:
    texts = (column for column in own if column.dtype == pl.String)
    has_decimal_commas = separator != "," and any(text.str.contains(r"^-?\d+,\d+$").any() for text in texts)
    cells = pl.all().cast(str).str.replace(".", "," if has_decimal_commas else ".", literal=True)
    return columns.select(cells.fill_null('""' if separator == " " else ""))


def _records(text: str, separator: str, skipped: int) -> Iterator[tuple[int, list[str], str]]:
    """Yield the number of each row's last line, its cells as they are written, and its line end.

    The lines up to the one with the index `skipped` are not rows, and each comes whole as its line end.
    """
    cell = re.compile(rf' *+(?:"(?:[^"]++|"")*+")?[^{re.escape(separator)}\r\n\x1a]*+')
    position = line = 0
    while position < len(text):
        start, cells = position, []
        while line > skipped and (found := cell.match(text, position)):
            cells.append(found[0])
            if not text.startswith(separator, position := found.end()):
                break
            position += 1
        line += len(_LINE_END.findall(text, start, position)) + 1
        end = found.end() if (found := _LINE_END.search(text, position)) else len(text)
        yield line, cells, text[position:end]
        position = end
