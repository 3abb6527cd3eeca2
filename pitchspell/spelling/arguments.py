"""Turn the numbers that a caller gives into checked arrays. Errors name the argument and the value."""

import numbers
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pitchspell.algorithms.base import Movement
from pitchspell.errors import PitchspellError, naming
from pitchspell.pitch import Floats, Ints, parse_name, pitch_class
from pitchspell.timing import MILLISECONDS, check_time_unit, guess_unit, whole_times

if TYPE_CHECKING:
    import polars as pl

_MOST_SHARPS = 35
_LARGEST = 2**53 // 1000  # whole milliseconds are exact as floats below this, in any unit


def checked_notes(
    given: dict[str, ArrayLike | None], time_unit: str | None, movements: Mapping[Any, Ints] | None = None
) -> Movement:
    """Return the notes with their times in whole milliseconds, and with what is missing filled in.

    `given` holds the pitches, onsets, durations and voices, in that order, under the caller's names.
    `movements` holds the rows of each movement; by default there is one. Raise `PitchspellError` for a wrong
    value or length, or for a movement past the limits.
    """
    check_time_unit(time_unit)
    (midi_name, midi), (onset_name, onsets), (duration_name, durations), (voice_name, voices) = given.items()
    pitches = _numbers(midi_name, midi)
    count = len(pitches)
    _require_whole(midi_name, pitches)
    _require(midi_name, pitches, (pitches >= 0) & (pitches <= 127), "MIDI note numbers from 0 to 127")

    def column(name: str, values: ArrayLike | None) -> NDArray[Any] | None:
        """Return an optional argument as numbers, one for each note."""
        array = None if values is None else _numbers(name, values)
        if array is not None and len(array) != count:
            raise PitchspellError(f"{name} has {len(array)} values, but {midi_name} has {count}")
        return array

    onset, duration = column(onset_name, onsets), column(duration_name, durations)
    if duration is not None:
        _require(duration_name, duration, duration >= 0, "times of 0 or more")
    if (voice := column(voice_name, voices)) is not None:
        _require_whole(voice_name, voice)

    movements = {None: np.arange(count)} if movements is None else movements
    if (scale := MILLISECONDS[time_unit or guess_unit(onset, duration, movements, "notes")]) != 1:
        onset, duration = (None if times is None else times * scale for times in (onset, duration))
    voice = np.ones(count, np.int64) if voice is None else voice.astype(np.int64, copy=False)
    pitches = pitches.astype(np.int64, copy=False)
    return Movement(*whole_times(onset, duration, movements, "notes"), pitches, voice)


def checked_table(notes: "pl.DataFrame", time_unit: str | None) -> tuple[Movement, dict[Any, Ints]]:
    """Return all the notes of a note table, as `checked_notes` does, and the rows of each movement."""
    from pitchspell.notes import movement_rows

    movements = movement_rows(notes)
    columns = {name: _column(notes, name) for name in ("midi", "onset", "duration", "voice")}
    return checked_notes(columns, time_unit, movements), movements


def checked_names(notes: "pl.DataFrame", midi: Ints) -> Floats | None:
    """Return the positions in the column ``fifths`` or else ``name``, with NaN for a note that has none.

    Return None if there are notes but no names. Raise `PitchspellError` if one does not sound as its note.
    """
    column = next((notes[name] for name in ("fifths", "name") if name in notes and notes[name].count()), None)
    if column is None:
        return None if len(notes) else np.empty(0)
    if not column.dtype.is_numeric():
        column = column.cast(str, strict=False)
        with naming(column.name):
            known = {name: parse_name(name)[0] for name in column.drop_nulls().unique()}
        fifths = column.replace_strict(known, default=None).cast(float).to_numpy()
    else:
        fifths = column.cast(float).to_numpy()
    good = np.isnan(fifths) | (abs(fifths) <= _MOST_SHARPS) & (
        7 * fifths.clip(-99, 99).round() % 12 == midi % 12
    ) & (fifths == fifths.round())
    _require(column.name, column.to_numpy(), good, "names that sound as the notes of midi")
    return fifths


def checked_signatures(column: "pl.Series") -> Floats:
    """Return each note's key signature in sharps, or NaN if it has none.

    Raise `PitchspellError` if a value is not a whole number from -35 to 35.
    """
    signature = column.cast(float, strict=False)
    good = (
        column.is_null() | signature.is_nan() | signature.is_in(np.arange(-_MOST_SHARPS, _MOST_SHARPS + 1.0))
    )
    _require(column.name, column.to_numpy(), good.fill_null(False).to_numpy(), "sharps, negative for flats")
    return signature.to_numpy()


def checked_chord_tones(column: "pl.Series", midi: Ints) -> Floats:
    """Return the position that each note has among its chord's tones, or NaN if it is not one of them.

    Raise `PitchspellError` if a value is not a list of names, such as ``E G# B D``.
    """
    if column.dtype.is_nested() or column.dtype.is_object():
        raise PitchspellError(
            f"{column.name} must hold text such as 'E G# B D', but has the type {column.dtype}"
        )
    texts = column.cast(str).fill_null("")
    chords = texts.unique().sort()
    positions = np.full((len(chords), 12), np.nan)
    for row, chord in zip(positions, chords, strict=True):
        for name in reversed(chord.split()):  # of two names for one sound, the first holds
            with naming(f"{column.name} {chord!r:.60}"):
                fifths, _ = parse_name(name)
            row[pitch_class(fifths)] = fifths
    found: Floats = positions[chords.search_sorted(texts).to_numpy(), midi % 12]
    return found


def _column(notes: "pl.DataFrame", name: str) -> Any:
    if name not in notes:
        return None
    column = notes[name]
    if column.dtype.is_decimal():
        column = column.cast(float)
    return column.to_list() if column.has_nulls() else column.to_numpy()


def _numbers(name: str, values: Any) -> NDArray[Any]:
    if np.ma.is_masked(values):
        values = values.tolist()  # with None for what lies under the mask
    try:
        array = np.asarray(values)
    except ValueError:  # lists of unequal length
        array = np.asarray(values, object)
    if array.ndim != 1 or array.dtype.names:
        shown = f"an array of shape {array.shape}" if array.ndim > 1 else f"{values!r:.60}"
        raise PitchspellError(f"{name} must be a flat sequence with one number for each note, got {shown}")
    if array.dtype.kind not in "iuf":
        # From the original, because NumPy turns all of [60, "61"] into text.
        items = np.fromiter(values, object, len(array))
        usable = [is_number(item) and abs(item) < _LARGEST for item in items]
        _require(name, items, np.array(usable, bool), "finite numbers")
        array = items.astype(np.float64)
    elif array.dtype.kind == "f":
        array = array.astype(np.float64, copy=False)
    if array.size and not -_LARGEST < array.min().item() <= array.max().item() < _LARGEST:
        _require(name, array, np.abs(array.astype(np.float64)) < _LARGEST, "finite numbers below 9e12")
    return array if array.dtype.kind == "f" else array.astype(np.int64, copy=False)  # so that sums have room


def is_number(item: object) -> bool:
    """Return whether `item` is a real number. Truth values and NumPy's time spans are not."""
    return isinstance(item, numbers.Real) and not isinstance(item, bool | np.timedelta64)


def _require(name: str, values: NDArray[Any], good: NDArray[np.bool_], what: str) -> None:
    if not good.all():
        index = int(good.argmin())
        raise PitchspellError(f"{name} must hold {what}, but {name}[{index}] is {values.item(index)!r:.60}")


def _require_whole(name: str, values: NDArray[Any]) -> None:
    if values.dtype.kind == "f":
        _require(name, values, values == values.round(), "whole numbers")
