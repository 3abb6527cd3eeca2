"""The one adapter for a caller's table. It knows the headers that the readers of tables know."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, counted, warn
from pitchspell.formats.tables.cells import Cells
from pitchspell.formats.tables.headers import TIMES, Column, find_columns, onset_like
from pitchspell.formats.tables.names import NAME_LIKE, parse_names
from pitchspell.formats.tables.user_table import drums_in, pitches_in, units_of
from pitchspell.notes import OPTIONAL_SCHEMA, SCHEMA
from pitchspell.pitch import LETTERS, Ints
from pitchspell.spelling.frames import as_polars
from pitchspell.timing import MILLISECONDS, check_time_unit

_OURS = (*SCHEMA, *OPTIONAL_SCHEMA, "name", "chord_tones")


@dataclass(frozen=True)
class Adapted:
    """A caller's table, and its notes under the headers of a note table. Their values are not yet checked."""

    own: pl.DataFrame
    notes: pl.DataFrame
    rows: Ints  # of `own`, for each of the notes; a drum's row is no note
    time_unit: str | None  # of the notes

    def with_columns(self, columns: pl.DataFrame) -> pl.DataFrame:
        """Return the caller's table with these columns of the notes. A new ``name`` comes last."""
        if len(self.rows) < len(self.own):
            places = pl.Series([None] * len(self.own), dtype=pl.Int64).scatter(
                self.rows, range(len(self.rows))
            )
            columns = columns.select(pl.all().gather(places))
        return self.own.drop({"name"} & {*columns.columns}, strict=False).with_columns(columns)


def adapted(table: Any, time_unit: str | None, *, with_names: bool = False) -> Adapted:
    """Return any table that `as_polars` takes. Its written names are looked at only `with_names`.

    `time_unit` holds for times whose header gives no unit. Raise `PitchspellError` if it has no pitches.
    """
    check_time_unit(time_unit)
    own = as_polars(table)
    columns = _find_columns(own)
    if "midi" not in columns and "name" not in columns:
        raise PitchspellError(f"notes needs a column 'midi' or 'pitch', but has {own.columns}")
    if "onset" not in columns and (other := onset_like(own.columns)):
        warn(f"notes has no column 'onset', so its rows were taken as a melody; rename {other!r} to use it")
    notes = pl.DataFrame({role: own[:, column.position] for role, column in columns.items()})
    notes, rows = _with_labels_numbered(notes), np.arange(len(own))
    if "is_drum" in columns and (drums := drums_in(_cells(notes, columns, rows))).any():
        count, header = counted(int(drums.sum()), "drum note"), columns["is_drum"].header
        warn(f"notes: left out {count}, by the column {header!r}")
        notes, rows = notes.filter(~drums), rows[~drums.to_numpy()]
    if "midi" not in columns or (notes["midi"].dtype == pl.String and _holds_names(notes["midi"])):
        midi, fifths = pitches_in(_cells(notes, columns, rows))
        notes = notes.with_columns(midi=midi, fifths=fifths)
    elif with_names and not ("fifths" in notes and notes["fifths"].count()):
        notes = notes.with_columns(_written(own[rows], _cells(notes, columns, rows)))
    notes, time_unit = _timed(notes, columns, time_unit)
    return Adapted(own, notes.drop("is_drum", strict=False), rows, time_unit)


def _find_columns(table: pl.DataFrame) -> dict[str, Column]:
    """Return the column for each role. Our own header comes first, and then any other that can be used."""
    usable = [header if _is_usable(table[header]) else "" for header in table.columns]
    columns = {role: column for role, column in find_columns(usable).items() if column.unit != "ticks"}
    if "ks_fifths" in table:  # partitura's key signature
        columns.setdefault("key_signature", Column(table.get_column_index("ks_fifths"), "ks_fifths"))
    columns |= {role: Column(table.get_column_index(role), role) for role in _OURS if role in table}
    is_ours = "name" in table and "midi" in columns  # then a wrong name is a fault, and not something else
    if "name" in columns and not is_ours and not _holds_names(table[:, columns["name"].position]):
        del columns["name"]
    if "duration" in columns or "onset" not in columns:
        columns.pop("end", None)
    if "onset" in table and "duration" in columns and columns["duration"].unit:
        del columns["duration"]  # its unit says nothing of the column that has our own header
    return columns


def _is_usable(column: pl.Series) -> bool:
    """Return whether a column can hold what its header seems to say. A ``time`` may be a date."""
    is_time = not find_columns([column.name]).keys().isdisjoint(TIMES)
    return (
        column.dtype.is_numeric() if is_time else not (column.dtype.is_nested() or column.dtype.is_object())
    )


def _holds_names(column: pl.Series) -> bool:
    return column.dtype.base_type() in (pl.String, pl.Categorical, pl.Enum) and bool(
        column.cast(str).str.contains(NAME_LIKE).any()
    )


def _cells(notes: pl.DataFrame, columns: dict[str, Column], rows: Ints) -> Cells:
    return Cells(notes.with_columns(row=rows), columns, "notes")


def _with_labels_numbered(notes: pl.DataFrame) -> pl.DataFrame:
    """Give numbers to voices such as ``Alto``."""
    if "voice" in notes and notes["voice"].dtype.base_type() in (pl.String, pl.Categorical, pl.Enum):
        return notes.with_columns(pl.col("voice").cast(str).rank("dense").fill_null(0))
    return notes


def _written(own: pl.DataFrame, cells: Cells) -> list[pl.Series]:
    """Return ``fifths`` if the names are partitura's steps, or have music21's dash for a flat."""
    if (
        "step" in own
        and "alter" in own
        and own["step"].dtype == pl.String
        and own["alter"].dtype.is_numeric()
    ):
        naturals = {letter: place - 1 for place, letter in enumerate(LETTERS)}
        steps = own["step"].str.to_uppercase().replace_strict(naturals, default=None, return_dtype=pl.Int64)
        return [(steps + 7 * own["alter"].fill_null(0).cast(float)).alias("fifths")]
    if "name" in cells and _holds_names(cells.table["name"]) and cells.text("name").str.contains("-").any():
        return [parse_names(cells, "name", cells.integers("midi", 0, 127, "a MIDI pitch"))[0].alias("fifths")]
    return []


def _timed(
    notes: pl.DataFrame, columns: dict[str, Column], time_unit: str | None
) -> tuple[pl.DataFrame, str | None]:
    """Return the notes with ``onset`` and any ``duration`` in one unit, and that unit if it is known."""
    if not all(notes[role].dtype.is_numeric() for role in TIMES if role in notes):
        return notes, time_unit  # checking them gives the message
    if any((units := units_of(columns, time_unit)).values()):
        scales = {role: MILLISECONDS[unit or time_unit or "ms"] for role, unit in units.items()}
        notes = notes.with_columns(pl.col(role).cast(float) * scale for role, scale in scales.items())
        time_unit = "ms"
    if "end" in notes:
        if (duration := notes["end"].cast(float) - notes["onset"].cast(float)).ge(0).all(ignore_nulls=False):
            notes = notes.with_columns(duration=duration)
        else:
            warn(f"notes: ignored the column {columns['end'].header!r}, which is not after every onset")
    return notes.drop("end", strict=False), time_unit
