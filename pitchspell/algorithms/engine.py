"""Run a speller on notes in any order, and check what it returns."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pitchspell.algorithms.base import Columns, Movement
from pitchspell.errors import PitchspellError, naming
from pitchspell.pitch import Ints, class_name, pitch_class

if TYPE_CHECKING:
    import polars as pl

SpellFunction: TypeAlias = Callable[[Movement], Ints | Columns]


def spell_movement(speller: SpellFunction, notes: Movement) -> Columns:
    """The speller's columns, in the order of `notes`."""
    count = len(notes.midi)
    if count == 0:
        return {"fifths": np.empty(0, np.int64)}
    order = _standard_order(notes)
    ordered = notes.take(order)
    if ordered.onset[0] < 0:  # an upbeat, in some libraries' note arrays
        ordered = ordered._replace(onset=ordered.onset - ordered.onset[0])
    result = speller(ordered)
    columns = result if isinstance(result, dict) else {"fifths": result}
    inverse = np.empty(count, np.int64)
    inverse[order] = np.arange(count)
    for name, values in columns.items():
        if np.shape(values) != (count,):
            raise PitchspellError(f"got {np.size(values)} values of {name} for {count} notes")
    columns = {name: np.asarray(values)[inverse] for name, values in columns.items()}
    _check_sounds(notes.midi, columns["fifths"])
    return columns


def movement_rows(table: "pl.DataFrame") -> list[tuple[Any, Ints]]:
    """Each movement's name and rows. A table without that column is one movement, named None."""
    rows = np.arange(len(table))
    if "movement" not in table:
        return [(None, rows)]
    names, sizes = table["movement"].rle().struct.unnest().select("value", "len")
    if names.is_duplicated().any():  # grouping is slower, and needed only where movements are interleaved
        groups = table.select("movement").with_row_index().group_by("movement", maintain_order=True).all()
        names, sizes = groups["movement"], groups["index"].list.len()
        rows = groups["index"].explode().to_numpy().astype(np.int64)
    return list(zip(names, np.split(rows, sizes.cum_sum().to_numpy()), strict=False))


def split_movements(table: "pl.DataFrame") -> list[tuple[str, Ints, Movement]]:
    """Each movement's name, rows and notes. The written names stay behind."""
    notes = Movement(*(table[name].to_numpy().astype(np.int64) for name in Movement._fields))
    return [(name, rows, notes.take(rows)) for name, rows in movement_rows(table)]


def spell_movements(speller: SpellFunction, table: "pl.DataFrame") -> Columns:
    """The speller's columns for a note table of many movements, in the order of its rows."""
    columns: Columns = {"fifths": np.zeros(len(table), np.int64)}
    for movement, rows, notes in split_movements(table):
        with naming(f"movement {movement}"):
            spelt = spell_movement(speller, notes)
        for name, values in spelt.items():
            if name not in columns:
                columns[name] = np.zeros(len(table), values.dtype)
            columns[name][rows] = values
    return columns


def _standard_order(notes: Movement) -> Ints:
    # Most tables are in order already, and noticing that is much cheaper than sorting.
    if (np.diff((notes.onset - notes.onset[0]) * 128 + notes.midi) > 0).all():
        return np.arange(len(notes.midi))
    return np.lexsort((notes.voice, notes.duration, notes.midi, notes.onset))


def _check_sounds(midi: Ints, fifths: Ints) -> None:
    if fifths.dtype.kind not in "iu":
        raise PitchspellError(f"positions on the line of fifths must be integers, got {fifths.dtype}")
    if (wrong := np.flatnonzero(pitch_class(fifths) != midi % 12)).size:
        row = int(wrong[0])
        name = class_name(int(fifths[row]))
        raise PitchspellError(f"row {row + 1}: {name} does not sound as MIDI number {midi[row]}")
