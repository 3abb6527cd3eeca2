"""The note table: one row per note, the form in which every reader and job passes music on."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.limits import check_movement_size
from pitchspell.pitch import pitch_names

SCHEMA: dict[str, type[pl.DataType]] = {
    "movement": pl.String,
    "onset": pl.Int64,  # milliseconds
    "duration": pl.Int64,
    "midi": pl.Int16,  # sounding pitch
    "voice": pl.Int32,
    "fifths": pl.Int16,  # the written name, C = 0; null if the source has none
}
OPTIONAL_SCHEMA: dict[str, type[pl.DataType]] = {
    "bar": pl.Int32,
    "part": pl.Int32,
    "key_signature": pl.Int16,  # sharps, negative for flats, at sounding pitch
}
ORDER = ("onset", "midi", "duration", "voice")


def note_table(columns: Mapping[str, Any] | pl.DataFrame, where: object) -> pl.DataFrame:
    """Make a typed, checked and sorted note table; `where` names the source in messages.

    ``movement``, ``onset``, ``duration`` and ``midi`` are required; ``movement`` may be one string for
    all rows. ``voice`` defaults to 1 and ``fifths`` to null. Other columns are kept.
    """
    if isinstance(columns, pl.DataFrame):
        table = columns
    else:
        scalars = {name: pl.lit(value) for name, value in columns.items() if isinstance(value, str)}
        table = pl.DataFrame({name: value for name, value in columns.items() if name not in scalars})
        table = table.with_columns(**scalars)
    defaults = {"voice": pl.lit(1), "fifths": pl.lit(None)}
    table = table.with_columns(**{name: value for name, value in defaults.items() if name not in table})
    table = table.cast({"movement": pl.String, "midi": pl.Int64, "fifths": pl.Int64})
    _check(table, where)
    types = SCHEMA | OPTIONAL_SCHEMA
    table = table.with_columns(pl.col(name).cast(types[name]) for name in types if name in table)
    return in_order(table.select(*SCHEMA, pl.exclude(*SCHEMA)))


def in_order(table: pl.DataFrame) -> pl.DataFrame:
    """Sort each movement's notes as algorithms receive them; movements keep their order of appearance."""
    first_row = pl.col("_row").min().over("movement")
    return table.with_row_index("_row").sort(first_row, *ORDER, "_row").drop("_row")


def drop_unisons(table: pl.DataFrame) -> pl.DataFrame:
    """Keep one note, the longest, per onset and pitch, as Meredith's corpus does."""
    return in_order(table).unique(["movement", "onset", "midi"], keep="last", maintain_order=True)


def with_names(table: pl.DataFrame) -> pl.DataFrame:
    """Set the column ``name`` from ``midi`` and ``fifths``; null where ``fifths`` is."""
    pairs = table.select("midi", "fifths").drop_nulls().unique()
    names = pairs.with_columns(name=pl.Series(pitch_names(pairs["midi"], pairs["fifths"]), dtype=pl.String))
    return table.drop("name", strict=False).join(
        names, on=["midi", "fifths"], how="left", maintain_order="left"
    )


def _check(table: pl.DataFrame, where: object) -> None:
    if table.is_empty():
        return
    faults = {
        "has a pitch outside MIDI's 0 to 127": ~pl.col("midi").is_between(0, 127),
        "has a negative duration": pl.col("duration") < 0,
        "has a name that does not sound as its pitch": (7 * pl.col("fifths") - pl.col("midi")) % 12 != 0,
    }
    for cause, condition in faults.items():
        if not (bad := table.filter(condition)).is_empty():
            raise PitchspellError(f"{where}: the note {bad['midi'][0]} at {bad['onset'][0]} ms {cause}")
    length = (pl.col("onset").cast(pl.Float64) + pl.col("duration")).max() - pl.col("onset").min()
    for _, notes, length_ms in table.group_by("movement").agg(pl.len(), length).iter_rows():
        check_movement_size(notes, length_ms, where)
