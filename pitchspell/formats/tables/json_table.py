"""Note tables as JSON: a list with an object for each note, as our commands write it."""

import json
from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.source import decode, movement_name, read_bytes
from pitchspell.formats.tables.cells import Cells
from pitchspell.formats.tables.user_table import choose_columns, to_notes


def read(path: Path, time_unit: str | None = None) -> pl.DataFrame:
    """Return the note table of a JSON file. `time_unit` holds for times whose key gives no unit.

    Raise `PitchspellError` if the file is not a list of objects, or if a key or value is wrong.
    """
    return numbered_notes(read_bytes(path), time_unit, movement_name(path), path).drop("row")


def numbered_notes(data: bytes, time_unit: str | None, movement: str, where: object) -> pl.DataFrame:
    """Return the note table with a column ``row``: the number of each note's object, from 1."""
    objects = _objects(data, where)
    columns = choose_columns(keys := _keys(objects) or ["onset", "duration", "midi"], where)
    table = pl.DataFrame({role: _text(objects, keys[column.position]) for role, column in columns.items()})
    cells = Cells(table.with_row_index("row", 1), columns, where)
    return to_notes([cells], columns, movement, time_unit, where)


def own_table(data: bytes, where: object) -> tuple[pl.DataFrame, pl.Series]:
    """Return every column of the file, and the numbers of its rows. A column of mixed types becomes text."""
    objects, columns = _objects(data, where), []
    for key in _keys(objects):
        try:
            columns.append(pl.Series(key, [note.get(key) for note in objects]))
        except (TypeError, OverflowError, pl.exceptions.PolarsError):
            text = _text(objects, key).alias(key)
            numbers = text.cast(pl.Float64, strict=False)
            columns.append(numbers if numbers.count() == text.count() else text)
    return pl.DataFrame(columns), pl.int_range(1, len(objects) + 1, eager=True)


def _objects(data: bytes, where: object) -> list[dict[str, Any]]:
    try:
        objects = json.loads(decode(data, where))
        json.dumps(objects, ensure_ascii=False).encode()  # an escape may be half of a character
    except json.JSONDecodeError as error:
        raise PitchspellError(f"{where}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except PitchspellError:
        raise
    except (RecursionError, ValueError) as error:
        raise PitchspellError(f"{where}: the JSON cannot be read: {error!s:.80}") from None
    if not isinstance(objects, list) or not all(isinstance(note, dict) for note in objects):
        raise PitchspellError(f'{where}: not a list of notes such as [{{"onset": 0, "midi": 60}}]')
    return objects


def _keys(objects: list[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(key for note in objects for key in note))


def _text(objects: list[dict[str, Any]], key: str) -> pl.Series:
    values = (note.get(key) for note in objects)
    return pl.Series([None if value is None else _cell(value) for value in values], dtype=pl.String)


def _cell(value: object) -> str:
    # With an exponent, a number such as 1.125 cannot be mistaken for one with a thousands separator.
    if isinstance(value, float) and repr(value)[-4:-3] == ".":
        return f"{value}e0"
    return value if isinstance(value, str) else json.dumps(value)
