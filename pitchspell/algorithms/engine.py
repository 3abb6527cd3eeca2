"""Run a speller on notes in any order, and check what it returns."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import Columns, Movement
from pitchspell.errors import PitchspellError, naming
from pitchspell.pitch import Ints, class_name, pitch_class

if TYPE_CHECKING:
    import polars as pl

# Takes a `Movement`, and by keyword any further arrays with a value for each note.
SpellFunction: TypeAlias = Callable[..., Ints | Columns]


def spell_movement(speller: SpellFunction, notes: Movement, **given: NDArray[Any]) -> Columns:
    """Return the speller's columns, in the order of `notes`. `given` is sorted with them and passed on.

    Raise `PitchspellError` if a column has the wrong length, or a name does not sound as its note.
    """
    count = len(notes.midi)
    if count == 0:
        return {"fifths": np.empty(0, np.int64)}
    order = _standard_order(notes)
    ordered = notes.take(order)
    if ordered.onset[0] < 0:  # an upbeat, in some libraries' note arrays
        ordered = ordered._replace(onset=ordered.onset - ordered.onset[0])
    columns = as_columns(speller(ordered, **{name: values[order] for name, values in given.items()}))
    inverse = np.empty(count, np.int64)
    inverse[order] = np.arange(count)
    for name, values in columns.items():
        if np.shape(values) != (count,):
            raise PitchspellError(f"got {np.size(values)} values of {name} for {count} notes")
    columns = {name: np.asarray(values)[inverse] for name, values in columns.items()}
    _check_sounds(notes.midi, columns["fifths"])
    return columns


def spell_rows(
    speller: SpellFunction, notes: Movement, movements: Mapping[Any, Ints], **given: NDArray[Any]
) -> Columns:
    """Spell each movement by itself, and return the speller's columns in the order of `notes`.

    `notes` holds the notes of all movements, and `movements` the rows of each, by name. `given` and the
    errors are as for `spell_movement`.
    """
    columns: Columns = {"fifths": np.zeros(len(notes.midi), np.int64)}
    for movement, rows in movements.items():
        with naming("notes" if movement is None else f"movement {movement}"):
            spelt = spell_movement(speller, notes.take(rows), **{name: given[name][rows] for name in given})
        for name, values in spelt.items():
            if name not in columns:
                columns[name] = np.zeros(len(notes.midi), values.dtype)
            columns[name][rows] = values
    return columns


def spell_movements(speller: SpellFunction, table: "pl.DataFrame", uses: Iterable[str] = ()) -> Columns:
    """Return the speller's columns for a note table, in the order of its rows.

    The speller is also given the columns named in `uses`, where a missing number is NaN.
    """
    notes, movements = _without_names(table)
    return spell_rows(speller, notes, movements, **{name: table[name].to_numpy() for name in uses})


def split_movements(table: "pl.DataFrame") -> list[tuple[str, Ints, Movement]]:
    """Return the name, the rows and the notes of each movement of a note table."""
    notes, movements = _without_names(table)
    return [(name, rows, notes.take(rows)) for name, rows in movements.items()]


def as_columns(result: Ints | Columns) -> Columns:
    """Return a speller's answer as columns. A single array becomes the column ``fifths``."""
    return result if isinstance(result, dict) else {"fifths": result}


def _without_names(table: "pl.DataFrame") -> tuple[Movement, dict[Any, Ints]]:
    from pitchspell.notes import movement_rows  # late, because spelling a list needs no polars

    notes = Movement(*(table[name].to_numpy().astype(np.int64) for name in Movement._fields))
    return notes, movement_rows(table)


def _standard_order(notes: Movement) -> Ints:
    # Most tables are in order already, and noticing that is much cheaper than sorting.
    rises = np.diff((notes.onset - notes.onset[0]) * 128 + notes.midi)
    for column in (notes.duration, notes.voice):
        if len(unisons := np.flatnonzero(rises == 0)):
            rises[unisons] = np.sign(column[unisons + 1] - column[unisons])
    if (rises >= 0).all():
        return np.arange(len(notes.midi))
    return np.lexsort((notes.voice, notes.duration, notes.midi, notes.onset))


def _check_sounds(midi: Ints, fifths: Ints) -> None:
    if fifths.dtype.kind not in "iu":
        raise PitchspellError(f"positions on the line of fifths must be integers, got {fifths.dtype}")
    if (wrong := np.flatnonzero(pitch_class(fifths) != midi % 12)).size:
        row = int(wrong[0])
        name = class_name(int(fifths[row]))
        raise PitchspellError(f"row {row + 1}: {name} does not sound as MIDI number {midi[row]}")
