"""Turn the numbers that a caller gives into checked arrays. Errors name the argument and the value."""

import numbers
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pitchspell.algorithms.base import Movement
from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.time_units import MILLISECONDS, check_time_unit
from pitchspell.limits import check_movement_size
from pitchspell.pitch import Floats, Ints

if TYPE_CHECKING:
    import polars as pl

_MELODY_STEP_MS = 500
_CHORD_MS = 50  # onsets closer than this are one chord, as played
_LONGEST_ASSUMED_MS = 2000  # a longer gap is a rest
_FASTEST_MS = 10  # no music has onsets this close on average
_MOST_SHARPS = 35
_LARGEST = 2**53 // 1000  # whole milliseconds are exact as floats below this, in any unit


def checked_notes(given: dict[str, ArrayLike | None], time_unit: str | None) -> Movement:
    """`given` holds the pitches, onsets, durations and voices, in that order, under the caller's names.

    Missing times are left at zero, for `completed` to fill in.
    """
    check_time_unit(time_unit)
    (midi_name, midi), (onset_name, onsets), (duration_name, durations), (voice_name, voices) = given.items()
    pitches = _numbers(midi_name, midi)
    count = len(pitches)
    _require_whole(midi_name, pitches)
    _require(midi_name, pitches, (pitches >= 0) & (pitches <= 127), "MIDI note numbers from 0 to 127")

    def column(name: str, values: ArrayLike | None) -> NDArray[Any] | None:
        array = None if values is None else _numbers(name, values)
        if array is not None and len(array) != count:
            raise PitchspellError(f"{name} has {len(array)} values, but {midi_name} has {count}")
        return array

    onset, duration = column(onset_name, onsets), column(duration_name, durations)
    if duration is not None:
        _require(duration_name, duration, duration >= 0, "times of 0 or more")
    if (voice := column(voice_name, voices)) is not None:
        _require_whole(voice_name, voice)

    scale = MILLISECONDS[time_unit or _guess_unit(onset, duration)]
    return Movement(
        np.zeros(count, np.int64) if onset is None else _whole(onset, scale),
        np.zeros(count, np.int64) if duration is None else _whole(duration, scale),
        _whole(pitches),
        np.ones(count, np.int64) if voice is None else _whole(voice),
    )


def checked_signatures(column: "pl.Series") -> Floats:
    """NaN where there is none."""
    signature = column.cast(float, strict=False)
    good = (
        column.is_null() | signature.is_nan() | signature.is_in(np.arange(-_MOST_SHARPS, _MOST_SHARPS + 1.0))
    )
    _require(column.name, column.to_numpy(), good.fill_null(False).to_numpy(), "sharps, negative for flats")
    return signature.to_numpy()


def completed(notes: Movement, where: str, has_onsets: bool, has_durations: bool) -> Movement:
    """One movement, within the limits, with the times that the caller left out filled in."""
    count, length = len(notes.midi), 0  # a melody without times has no length of its own to limit
    if count and has_onsets:
        length = (notes.onset + notes.duration).max() - notes.onset.min()
    elif has_durations:
        length = notes.duration.sum(dtype=float)
    check_movement_size(count, length, where)
    if not has_durations:
        duration = _until_next_chord(notes.onset) if has_onsets else np.full(count, _MELODY_STEP_MS)
        notes = notes._replace(duration=duration)
    return notes if has_onsets else notes._replace(onset=np.cumsum(notes.duration) - notes.duration)


def _until_next_chord(onset: Ints) -> Ints:
    starts = np.sort(onset)
    following = np.searchsorted(starts, onset + _CHORD_MS)
    gaps = starts[np.minimum(following, len(starts) - 1)] - onset
    return np.where(following < len(starts), np.minimum(gaps, _LONGEST_ASSUMED_MS), _MELODY_STEP_MS)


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
        usable = [_is_number(item) and abs(item) < _LARGEST for item in items]
        _require(name, items, np.array(usable, bool), "finite numbers")
        array = items.astype(np.float64)
    elif array.dtype.kind == "f":
        array = array.astype(np.float64, copy=False)
    if array.size and not -_LARGEST < array.min().item() <= array.max().item() < _LARGEST:
        _require(name, array, np.abs(array.astype(np.float64)) < _LARGEST, "finite numbers below 9e12")
    return array


def _is_number(item: object) -> bool:
    return isinstance(item, numbers.Real) and not isinstance(item, bool | np.timedelta64)


def _require(name: str, values: NDArray[Any], good: NDArray[np.bool_], what: str) -> None:
    if not good.all():
        index = int(good.argmin())
        raise PitchspellError(f"{name} must hold {what}, but {name}[{index}] is {values.item(index)!r:.60}")


def _require_whole(name: str, values: NDArray[Any]) -> None:
    if values.dtype.kind == "f":
        _require(name, values, values == values.round(), "whole numbers")


def _whole(values: NDArray[Any], scale: int = 1) -> Ints:
    if values.dtype.kind == "f":
        return np.asarray(np.rint(values * scale), np.int64)
    return values.astype(np.int64) * scale


def _guess_unit(onset: NDArray[Any] | None, duration: NDArray[Any] | None) -> str:
    """Milliseconds, unless the times are too small for that. Then floats are taken as seconds."""
    times = [column for column in (onset, duration) if column is not None]
    if not times or len(times[0]) < 2 or (duration is not None and duration.mean() >= _FASTEST_MS):
        return "ms"
    if onset is not None:
        gaps = np.diff(np.unique(onset).astype(np.float64))
        if not gaps.size or gaps.mean() >= _FASTEST_MS:
            return "ms"
    if any(column.dtype.kind == "f" for column in times):
        warn("the times are too small for milliseconds and were taken as seconds; set time_unit to be sure")
        return "s"
    warn("the times were taken as milliseconds, but look like seconds or beats; set time_unit to be sure")
    return "ms"
