"""Turn the columns of a user's table, from CSV, JSON or Parquet, into a note table."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import polars as pl

from pitchspell.errors import PitchspellError, counted, warn
from pitchspell.formats.tables.cells import Cells
from pitchspell.formats.tables.headers import TIMES, Column, find_columns, onset_like, repeated_header
from pitchspell.formats.tables.names import NAME_LIKE, parse_names
from pitchspell.limits import check_movement_size
from pitchspell.notes import movement_rows, note_table
from pitchspell.pitch import Floats
from pitchspell.timing import MILLISECONDS, guess_unit, whole_times

_TRUTH = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True)
_TRUTH |= dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False)
_CHORD_TONES = r"^[A-G](#*|b*)( [A-G](#*|b*))*$"


def choose_columns(headers: Sequence[str], where: object) -> dict[str, Column]:
    """Return the columns to read, by role.

    Raise `PitchspellError`, naming `where`, if a needed header is missing or repeated, or times are in ticks.
    """
    columns = find_columns(headers)
    if repeated := repeated_header(headers):
        raise PitchspellError(f"{where}: two columns are headed {repeated!r}")
    if "midi" not in columns and "name" not in columns:
        raise PitchspellError(f"{where}: no column is headed midi, pitch or name")
    if "onset" not in columns and ("end" in columns or onset_like(headers)):
        raise PitchspellError(f"{where}: no column is headed onset, onset_ms, onset_sec or start")
    if "duration" in columns:
        columns.pop("end", None)
    for column in columns.values():
        if column.unit == "ticks":
            raise PitchspellError(f"{where}: the column {column.header!r} must be in seconds or milliseconds")
    return columns


def to_notes(
    batches: Iterable[Cells], columns: dict[str, Column], movement: str, time_unit: str | None, where: object
) -> pl.DataFrame:
    """Return the note table of a user's cells, which come in batches so that too many are refused early.

    `movement` names the notes if the table does not, and `time_unit` holds for times whose header gives no
    unit. The table has a further column, ``row``, with each note's row in the file. Raise `PitchspellError`,
    naming `where`, if a cell is wrong or a movement is past the limits.
    """
    tables, drums = [], 0
    sizes: Counter[str] = Counter()
    labels: dict[str, dict[str, int]] = {"voice": {}, "part": {}}
    for cells in batches:
        pitched = replace(cells, table=cells.table.filter(~drums_in(cells))) if "is_drum" in cells else cells
        drums += len(cells) - len(pitched)
        tables.append(_typed(pitched, movement, labels))
        for name, size in tables[-1]["movement"].value_counts().iter_rows():
            sizes[name] += size
            check_movement_size(sizes[name], 0, where)
    if drums:
        warn(f"{where}: left out {counted(drums, 'drum note')}, by the column {columns['is_drum'].header!r}")
    return note_table(_timed(_voiced(pl.concat(tables)), columns, time_unit, where), where)


def drums_in(cells: Cells) -> pl.Series:
    """Return whether each row is a drum's. Raise `PitchspellError` for a cell that is not a truth value."""
    text = cells.text("is_drum")
    is_drum = text.str.to_lowercase().replace_strict(_TRUTH, default=None, return_dtype=pl.Boolean)
    cells.refuse("is_drum", is_drum.is_null() & text.is_not_null(), "is neither true nor false")
    return is_drum.fill_null(False)


def _typed(cells: Cells, movement: str, labels: dict[str, dict[str, int]]) -> pl.DataFrame:
    columns = {role: cells.numbers(role) for role in TIMES if role in cells}
    columns["row"] = cells.table["row"].cast(pl.Int64)
    if "duration" in cells:
        cells.refuse("duration", columns["duration"] < 0, "is a negative duration")
    if "end" in cells and cells.columns["end"].unit == cells.columns["onset"].unit:
        cells.refuse("end", columns["end"] < columns["onset"], "is before the note's start")
    columns["midi"], columns["fifths"] = pitches_in(cells)
    for role, known in labels.items():
        if role in cells:
            columns[role] = _numbered(cells, role, known)
    for role, bound in (("bar", 10**9), ("key_signature", 35)):
        if role in cells:
            columns[role] = cells.integers_if_valid(role, -bound, bound)
    if "chord_tones" in cells:
        columns["chord_tones"] = _chord_tones(cells)
    if "movement" not in cells or not (names := cells.text("movement")).count():
        return pl.DataFrame(columns).with_columns(movement=pl.lit(movement))
    cells.refuse("movement", names.is_null(), "names no movement, though other rows do")
    return pl.DataFrame(columns).with_columns(movement=names)


def _chord_tones(cells: Cells) -> pl.Series:
    """Return the column of chord tones. If a cell is wrong, warn and return only nulls."""
    text = cells.text("chord_tones")
    try:
        cells.refuse("chord_tones", ~text.str.contains(_CHORD_TONES), "is not a list of names such as E G# B")
    except PitchspellError as error:
        warn(f"{error}; ignored the column")
        return text.clear(len(text))
    return text


def _voiced(table: pl.DataFrame) -> pl.DataFrame:
    """Set ``voice`` so that no two parts of a movement share one, as in the other formats."""
    table = table.with_columns(voice=pl.col("voice").fill_null(1) if "voice" in table else 1)
    shared = pl.col("part").n_unique().over("movement", "voice") > 1
    if "part" in table and table.select(shared.any()).item():
        return table.with_columns(voice=pl.struct("part", "voice").rank("dense").over("movement"))
    return table


def _numbered(cells: Cells, role: str, known: dict[str, int]) -> pl.Series:
    """Return voices or parts as numbers. Labels such as Alto are numbered in `known` as they appear."""
    if not known and not cells.is_text(role):
        return cells.integers(role, -(10**9), 10**9, required=False)
    for label in cells.text(role).drop_nulls().unique(maintain_order=True):
        known.setdefault(label, len(known) + 1)
    return cells.text(role).replace_strict(known, default=None, return_dtype=pl.Int64)


def pitches_in(cells: Cells) -> tuple[pl.Series, pl.Series]:
    """Return ``midi`` and ``fifths``, from numbers, names or both. A wrong cell raises an error."""
    has_numbers = "midi" in cells and not cells.is_text("midi")
    name_role = "name" if has_numbers or "midi" not in cells else "midi"  # "pitch" may hold names
    fifths = pl.repeat(None, len(cells), dtype=pl.Int64, eager=True)
    if has_numbers:
        midi = cells.integers("midi", 0, 127, "a MIDI pitch")
        # A column "name" may as well hold the instrument's, and a second "pitch" its frequency.
        if "name" in cells and cells.text("name").str.contains(NAME_LIKE).any():
            fifths, _ = parse_names(cells, "name", midi)
    else:
        fifths, midi = parse_names(cells, name_role)
        cells.refuse(name_role, midi.is_null(), "is not a MIDI pitch or a name with its octave, such as F#4")
        cells.refuse(name_role, ~midi.is_between(0, 127), "is outside MIDI's range, C-1 to G9")
    cells.check_spellings(name_role, fifths, midi)
    if "fifths" in cells:
        fifths = fifths.fill_null(cells.integers("fifths", -35, 35, required=False))
        cells.check_spellings("fifths", fifths, midi)
    return midi, fifths


def units_of(columns: dict[str, Column], time_unit: str | None) -> dict[str, str | None]:
    """Return the unit that the headers give to each column of times, or None where `time_unit` decides."""
    units = {role: columns[role].unit for role in TIMES if role in columns}
    marked = next(filter(None, units.values()), None)
    if "end" in units or not time_unit:  # a unit in one header holds for the other
        return {role: unit or marked for role, unit in units.items()}
    return units


def _timed(
    table: pl.DataFrame, columns: dict[str, Column], time_unit: str | None, where: object
) -> pl.DataFrame:
    """Set ``onset`` and ``duration``, in whole milliseconds."""
    units = units_of(columns, time_unit)
    times, movements = {role: table[role].to_numpy() for role in units}, movement_rows(table)
    if not any(units.values()) and not time_unit:
        time_unit = guess_unit(times.get("onset"), _duration(times), movements, where)
    if "quarters" in units.values():
        warn(f"{where}: times are in beats; took a beat as {MILLISECONDS['quarters']} ms")
    if "onset" not in units:
        warn(f"{where}: no onset column; took the notes as a melody, one after another")
    elif len(units) == 1:
        warn(f"{where}: no duration or end column; took each note as lasting until the next note or chord")
    times = {role: times[role] * MILLISECONDS[unit or time_unit or "ms"] for role, unit in units.items()}
    onset, duration = whole_times(times.get("onset"), _duration(times), movements, where)
    return table.drop("end", strict=False).with_columns(onset=onset, duration=duration)


def _duration(times: dict[str, Floats]) -> Floats | None:
    return times["end"] - times["onset"] if "end" in times else times.get("duration")
