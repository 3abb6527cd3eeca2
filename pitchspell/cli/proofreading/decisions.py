"""Read a table of findings that an editor has gone through, however a spreadsheet saved it."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from pitchspell.cli.proofreading.context import Context
from pitchspell.errors import PitchspellError
from pitchspell.formats.source import decode, read_bytes
from pitchspell.formats.tables import json_table
from pitchspell.formats.tables.headers import header_key
from pitchspell.pitch import parse_name, pitch_name
from pitchspell.storage import unguarded

_SEPARATORS = ",;\t|"
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[.,\s'’][0-9]{3})+")
_BEAT_TOLERANCE = 0.006  # a spreadsheet may keep only two decimals


class Decision(NamedTuple):
    """One row of such a table. What it does not give is None."""

    table: Path
    number: int  # of the row, as a spreadsheet shows it
    written: str
    suggested: str | None = None  # unchecked, as it matters only if it is applied
    file: str | None = None
    movement: str | None = None
    part: int | None = None
    staff: int | None = None
    section: int | None = None
    bar: int | None = None
    beat: float | None = None
    onset: int | None = None
    line: int | None = None
    context: Context | None = None

    def error(self, cause: str) -> PitchspellError:
        """Return an error whose message names the table, the row and the cause."""
        return PitchspellError(f"{self.table}, row {self.number}: {cause}")

    def has_beat(self, beat: float | None) -> bool:
        """Return whether a note on this beat can be the one that the row is about."""
        return self.beat is None or (beat is not None and abs(beat - self.beat) < _BEAT_TOLERANCE)

    @property
    def movements(self) -> list[str]:
        """Return the names that the row's movement may have. Its table may have put a path and ":" first."""
        pieces = self.movement.split(":") if self.movement else []
        return [":".join(pieces[start:]) for start in range(len(pieces))]


def read_decisions(path: Path) -> list[Decision]:
    """Return the rows of a CSV, JSON or Parquet table. Raise `PitchspellError` if a cell is wrong."""
    return [_decision(path, number, cells) for number, cells in _rows(path) if any(cells.values())]


def checked_name(text: str) -> tuple[int, int]:
    """Return the MIDI number and the position of a name with its octave, or raise ``ValueError``."""
    fifths, midi = parse_name(text)
    if midi is None:
        raise ValueError(text)
    return midi, fifths


def _whole(text: str) -> int:
    number = _number(re.sub(r"\D", "", text) if _THOUSANDS.fullmatch(text) else text)
    if not number.is_integer():
        raise ValueError(text)
    return int(number)


def _number(text: str) -> float:
    if not abs(number := float(text.replace(",", "."))) < 1e15:
        raise ValueError(text)
    return number


# How each column is read, and what its cells must be.
_COLUMNS: dict[str, tuple[Callable[[str], Any], str]] = {
    "written": (lambda text: pitch_name(*checked_name(text)), "a name with its octave, such as F#4"),
    **dict.fromkeys(("suggested", "file", "movement"), (str, "text")),
    **dict.fromkeys(("part", "staff", "section", "bar", "onset", "line"), (_whole, "a whole number")),
    "beat": (_number, "a number"),
    "context": (Context.parse, "what 'pitchspell proofread' wrote there"),
}


def _decision(path: Path, number: int, cells: dict[str, str]) -> Decision:
    values = {}
    for name, (parse, kind) in _COLUMNS.items():
        if (text := cells.get(name, "")) or name == "written":
            try:
                values[name] = parse(text)
            except ValueError:
                shown = repr(text[:40]) if text else "an empty cell"
                raise PitchspellError(
                    f"{path}, row {number}, column {name!r}: {shown} is not {kind}"
                ) from None
    return Decision(path, number, **values)


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the number of each row, and its cells in the columns that we read."""
    data = read_bytes(path)
    if data.startswith(b"PK"):
        raise PitchspellError(f"{path}: is a workbook or an archive; export the sheet as CSV")
    if data.startswith(b"PAR1"):
        from pitchspell.formats.tables import parquet

        header, rows = _of_frame(parquet.own_table(data, path)[0])
    elif (text := decode(data, path)).lstrip().startswith(("[", "{")):
        header, rows = _of_frame(json_table.own_table(data, path)[0])
    else:
        header, rows = _of_csv(text, path)
    names = list(map(header_key, header))
    if rows and "written" not in names:
        raise _no_findings(path)
    if twice := next((name for name in _COLUMNS if names.count(name) > 1), None):
        raise PitchspellError(f"{path}: has two columns named {twice!r}")
    for number, row in rows:
        if any(cell.strip() for cell in row[len(header) :]):
            raise PitchspellError(f"{path}, row {number}: {len(row)} cells under {len(header)} headers")
        yield number, {name: cell.strip() for name, cell in zip(names, row, strict=False) if name in _COLUMNS}


def _of_frame(table: pl.DataFrame) -> tuple[list[str], list[tuple[int, list[str]]]]:
    # pandas makes NaN of an empty cell in a column of numbers.
    rows = (["" if cell is None or cell != cell else str(cell) for cell in row] for row in table.iter_rows())
    return table.columns, list(enumerate(rows, 1))


def _of_csv(text: str, path: Path) -> tuple[list[str], list[tuple[int, list[str]]]]:
    lines = io.StringIO(text)
    for number, line in enumerate(lines, 1):  # a title may stand above the header
        for separator in _SEPARATORS:
            names = [cell.strip('" \n') for cell in line.split(separator)]
            if len(names) > 1 and "written" in map(header_key, names):
                (_, header), *rows = _cells(chain([line], lines), separator, number, path)
                # Tables that were joined repeat their header, perhaps after a byte-order mark.
                return header, [(number, row) for number, row in rows if row[1:] != header[1:]]
    raise _no_findings(path)


def _cells(lines: Iterator[str], separator: str, first: int, path: Path) -> list[tuple[int, list[str]]]:
    """Return the rows of CSV, numbered from `first`."""
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        cause = "a quotation mark is out of place, or a cell is far too long"
        raise PitchspellError(f"{path}, row {first + len(rows)}: {cause}") from error
    cells = pl.DataFrame({"row": rows}, {"row": pl.List(pl.String)})
    plain = cells.select(pl.col("row").list.eval(unguarded(pl.element()))).to_series()
    return list(enumerate(plain.to_list(), first))


def _no_findings(path: Path) -> PitchspellError:
    return PitchspellError(
        f"{path}: is not a table of findings, as it has no column 'written'; "
        "'pitchspell proofread -o findings.csv' writes one"
    )
