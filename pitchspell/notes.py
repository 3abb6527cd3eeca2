"""The note table: one row per note, the form in which every reader and job passes music on."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.limits import check_movement_size
from pitchspell.pitch import Ints, pitch_names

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
    "beat": pl.Float64,  # in the bar, from 1
    "metre": pl.String,  # such as "6/8"
}
UNNAMED = ("movement", "onset", "duration", "midi", "voice")  # what every speller sees
ORDER = ("onset", "midi", "duration", "voice")


def note_table(columns: Mapping[str, Any] | pl.DataFrame, where: object) -> pl.DataFrame:
    """Return a typed, checked and sorted note table. `where` names the source in messages.

    ``movement``, ``onset``, ``duration`` and ``midi`` are required, and ``movement`` may be one string for
    all rows. ``voice`` defaults to 1 and ``fifths`` to null. Other columns are kept.

    Raise `PitchspellError` for an impossible pitch, name or duration, or for a movement past the limits.
    """
    # Series and NumPy, not expressions: planning polars queries would take longer than reading a small file.
    given: dict[str, Any] = columns.to_dict() if isinstance(columns, pl.DataFrame) else dict(columns)
    count = len(given["midi"])
    given.setdefault("voice", np.ones(count, np.int64))
    given.setdefault("fifths", pl.Series([None], dtype=pl.Int64).new_from_index(0, count))
    series = {
        name: pl.Series(name, [values]).new_from_index(0, count)
        if isinstance(values, str)
        else pl.Series(name, values)
        for name, values in (dict.fromkeys(SCHEMA) | given).items()
    }
    series["movement"] = series["movement"].cast(pl.String)
    _check(series, where)
    types = SCHEMA | OPTIONAL_SCHEMA
    return in_order(pl.DataFrame([s.cast(types[name]) if name in types else s for name, s in series.items()]))


def in_order(table: pl.DataFrame) -> pl.DataFrame:
    """Return the table with each movement's notes in `ORDER`, which is how algorithms receive them.

    Movements keep the order in which they first appear.
    """
    keys = [table[name].to_numpy() for name in reversed(ORDER)]
    if table["movement"].n_unique() > 1:
        first_rows = table.with_row_index("_row").select(pl.min("_row").over("movement"))
        keys.append(first_rows.to_series().to_numpy())
    return table[np.lexsort(keys)]


def movement_rows(table: pl.DataFrame) -> dict[Any, Ints]:
    """Return the rows of each movement, by name. A table without that column is one movement, named None."""
    rows = np.arange(len(table))
    if "movement" not in table:
        return {None: rows}
    names, sizes = table["movement"].rle().struct.unnest().select("value", "len")
    if names.is_duplicated().any():  # grouping is slower, and needed only where movements are interleaved
        groups = table.select("movement").with_row_index().group_by("movement", maintain_order=True).all()
        names, sizes = groups["movement"], groups["index"].list.len()
        rows = groups["index"].explode().to_numpy().astype(np.int64)
    keys = map(str, names.to_list()) if names.dtype.is_nested() else names  # a struct cannot be a key
    return dict(zip(keys, np.split(rows, sizes.cum_sum().to_numpy()), strict=False))


def drop_unisons(table: pl.DataFrame) -> pl.DataFrame:
    """Return the table with only the longest note at each onset and pitch, as in Meredith's corpus."""
    return in_order(table).unique(["movement", "onset", "midi"], keep="last", maintain_order=True)


def with_names(table: pl.DataFrame) -> pl.DataFrame:
    """Return the table with a column ``name``, such as ``F#4``, which is null where ``fifths`` is null."""
    pairs = table.select("midi", "fifths").drop_nulls().unique()
    names = pairs.with_columns(name=pl.Series(pitch_names(pairs["midi"], pairs["fifths"]), dtype=pl.String))
    return table.drop("name", strict=False).join(
        names, on=["midi", "fifths"], how="left", maintain_order="left"
    )


def _check(series: dict[str, pl.Series], where: object) -> None:
    if series["midi"].is_empty():
        return
    # As floats, which cannot overflow, and in which a missing name is NaN.
    onset, duration, midi, fifths = (
        series[name].cast(pl.Float64).to_numpy() for name in ("onset", "duration", "midi", "fifths")
    )
    faults = {
        "has a pitch outside MIDI's 0 to 127": (midi < 0) | (midi > 127),
        "has a negative duration": duration < 0,
        "has a name that does not sound as its pitch": (7 * fifths - midi) % 12 > 0,
    }
    for cause, bad in faults.items():
        if bad.any():
            row = int(bad.argmax())
            raise PitchspellError(f"{where}: the note {midi[row]:.0f} at {onset[row]:.0f} ms {cause}")
    end = onset + duration
    if series["movement"].n_unique() == 1:
        check_movement_size(len(midi), end.max() - onset.min(), where)
        return
    by_movement = pl.DataFrame({"movement": series["movement"], "onset": onset, "end": end}).group_by(
        "movement"
    )
    for _, notes, length_ms in by_movement.agg(pl.len(), pl.max("end") - pl.min("onset")).iter_rows():
        check_movement_size(notes, length_ms, where)
