"""Take names that were spelt elsewhere, from a list or a file, and check them against their notes."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, counted, naming
from pitchspell.formats.source import decode, read_bytes
from pitchspell.pitch import Ints, class_name, parse_name, pitch_class
from pitchspell.storage import unguarded

_KEYS = ("movement", "onset", "midi")
_SPELLINGS = ("name", "fifths")
_FARTHEST = 999  # on the line of fifths; far beyond any name, but within a stored column's range


def positions(names: Sequence[object], notes: pl.DataFrame) -> Ints:
    """Return the positions of `names` on the line of fifths. A name may leave out its octave.

    Raise `PitchspellError`, naming the movement and row, unless each note has one name that sounds as it
    does.
    """
    if len(names) != len(notes):
        row = min(len(names), len(notes) - 1)
        where = "they run out at" if len(names) < len(notes) else "they go on after"
        place = f"; {where} {_place(notes, row)}" if len(notes) else ""
        raise PitchspellError(f"got {len(names)} names for {len(notes)} notes{place}")
    known: dict[tuple[str, int], int] = {}
    fifths = np.empty(len(notes), np.int64)
    for row, note in enumerate(zip(map(str, names), notes["midi"].to_list(), strict=True)):
        if note not in known:
            with naming(_place(notes, row)):
                known[note] = _position(*note)
        fifths[row] = known[note]
    return fifths


def read_in_order(path: Path, notes: pl.DataFrame) -> Ints:
    """Return the `positions` in a CSV or Parquet file that has ``name`` or ``fifths``, and a row per note."""
    return _positions_in(_read(path), notes)


def read_predictions(path: Path, notes: pl.DataFrame) -> Ints:
    """Return the `positions` in a CSV or Parquet file with ``name`` or ``fifths``, in the order of `notes`.

    If the file has ``movement``, ``onset`` and ``midi``, these match its rows to the notes, and rows that are
    equal in all three match in their order. Raise `PitchspellError` for the first missing or surplus row.
    """
    table = _read(path)
    with naming(path):
        if set(_KEYS) <= set(table.columns):
            table = _matched(table, notes)
        fifths = _positions_in(table, notes)
        # One of the two may be left over from the written names, which would give a perfect score.
        if all(column in table and table[column].count() for column in _SPELLINGS):
            for row in np.flatnonzero(fifths != _numbers(table, "fifths").to_numpy())[:1].tolist():
                values = f"the name {table['name'][row]} and the fifths {table['fifths'][row]} disagree"
                raise PitchspellError(f"{_place(notes, row)}: {values}; remove the column that is not meant")
    return fifths


def predicted_notes(notes: pl.DataFrame, predictions: pl.DataFrame) -> pl.DataFrame:
    """Return the notes that stored predictions name. Raise `PitchspellError` if they are of other notes."""
    if len(notes) != len(predictions):  # only the held-out movements were spelt
        notes = notes.filter(pl.col("movement").is_in(predictions["movement"].unique().to_list()))
    if not notes["midi"].equals(predictions["midi"]):
        raise PitchspellError("the spellings are not of these notes; delete them and run the workflow again")
    return notes


def _position(name: str, midi: int) -> int:
    # music21 writes B flat 4 as B-4, which could also be a B in the octave -4. The pitch decides.
    for reading in (name, name.replace("-", "b")) if "-" in name[1:] else (name,):
        try:
            fifths, sounds = parse_name(reading)
        except PitchspellError:
            if "-" in name:
                continue
            raise
        if pitch_class(fifths) == midi % 12 and sounds in (None, midi) and abs(fifths) <= _FARTHEST:
            return fifths
    raise PitchspellError(f"{name} does not sound as MIDI number {midi}")


def _positions_in(table: pl.DataFrame, notes: pl.DataFrame) -> Ints:
    if "name" in table and (table["name"].count() or "fifths" not in table):
        return positions(table["name"].fill_null("").to_list(), notes)
    fifths = _numbers(table, "fifths")
    names = {value: class_name(value) for value in fifths.unique() if abs(value) <= _FARTHEST}
    return positions([names.get(value, value) for value in fifths], notes)


def _read(path: Path) -> pl.DataFrame:
    """Return the columns that matter as text, with each row's ``place`` in the file."""
    content = read_bytes(path)
    with naming(path):
        try:
            table = _parquet(content) if content.startswith(b"PAR1") else _csv(decode(content, "the text"))
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, csv.Error, OSError) as error:
            raise PitchspellError(f"not a readable table: {str(error).splitlines()[0]}") from error
    return table.with_columns(pl.exclude("place").replace("", None))


def _parquet(content: bytes) -> pl.DataFrame:
    table = pl.read_parquet(content)
    columns = {name: table[:, index].cast(pl.String) for name, index in _wanted(table.columns).items()}
    return pl.DataFrame(columns).with_columns(place=pl.format("row {}", pl.int_range(1, pl.len() + 1)))


def _csv(text: str) -> pl.DataFrame:
    """Return the rows below the first line that names a column of spellings, whatever separates the cells."""
    lines = io.StringIO(text)
    for above, line in enumerate(lines, 1):
        for separator in ",;\t":
            header = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            if {cell.strip().lower() for cell in header} & set(_SPELLINGS):
                wanted, reader = (
                    _wanted(header),
                    csv.reader(lines, delimiter=separator, skipinitialspace=True),
                )
                rows = [
                    [f"line {above + reader.line_num}", *("".join(row[i : i + 1]) for i in wanted.values())]
                    for row in reader
                    if "".join(row).strip() and row != header
                ]
                table = pl.DataFrame(rows, dict.fromkeys(["place", *wanted], pl.String), orient="row")
                return table.with_columns(unguarded(pl.all().str.strip_chars()))
    raise _no_spellings(text.partition("\n")[0].split(","))


def _wanted(header: Sequence[str]) -> dict[str, int]:
    """Return the place of each column that matters."""
    names = [cell.strip().lower() for cell in header]
    if not set(names) & set(_SPELLINGS):
        raise _no_spellings(header)
    for name in filter(lambda name: names.count(name) > 1, _SPELLINGS):
        raise PitchspellError(f"the column {name!r} is there twice")
    return {name: names.index(name) for name in (*_KEYS, *_SPELLINGS) if name in names}


def _no_spellings(header: Sequence[str]) -> PitchspellError:
    return PitchspellError(
        f"the spellings need a header with the column 'name' or 'fifths'; found {header!r:.200}"
    )


def _numbers(table: pl.DataFrame, column: str) -> pl.Series:
    numbers = table[column].str.replace("−", "-").str.replace(r",0{1,2}$", "").cast(pl.Float64, strict=False)
    for row in (~(numbers.abs() < 2**53) | (numbers % 1 != 0)).fill_null(True).arg_true().head(1):
        unit = " of milliseconds" * (column == "onset")
        cause = f"{column} must be a whole number{unit}, got {table[column][row] or ''!r}"
        raise PitchspellError(f"{table['place'][row]}: {cause}")
    return numbers.cast(pl.Int64)


def _matched(table: pl.DataFrame, notes: pl.DataFrame) -> pl.DataFrame:
    """Return the row of `table` for each of the `notes`."""
    turn, keys = pl.int_range(pl.len()).over(_KEYS).alias("turn"), [*_KEYS, "turn"]
    ours = notes.select("movement", pl.col("onset", "midi").cast(pl.Int64)).with_columns(turn)
    theirs = table.with_columns(_numbers(table, "onset"), _numbers(table, "midi")).with_columns(turn)
    missing, surplus = (
        one.join(other, keys, "anti", maintain_order="left")
        for one, other in ((ours, theirs), (theirs, ours))
    )
    note, faults = "movement {movement}, onset {onset}, MIDI number {midi}", []
    if len(missing):
        first = note.format(**missing.row(0, named=True))
        faults.append(f"{counted(len(missing), 'note has', 'notes have')} no row; the first is in {first}")
    if len(surplus):
        first = f"{{place}}, with {note}".format(**surplus.row(0, named=True))
        faults.append(f"{counted(len(surplus), 'row has', 'rows have')} no note; the first is {first}")
    if faults:
        raise PitchspellError(". Also, ".join(faults))
    return ours.join(theirs, keys, maintain_order="left")


def _place(notes: pl.DataFrame, row: int) -> str:
    return f"movement {notes['movement'][row]}, row {row + 1}" if "movement" in notes else f"row {row + 1}"
