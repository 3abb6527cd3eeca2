"""Count bars and beats from the start of a movement, for the presets that use them.

A score's own bar numbers may begin again, as in a trio, and its beats begin again in every bar.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import Movement
from pitchspell.pitch import Floats, Ints
from pitchspell.timing import Metre

_LONGEST_REST = 64  # bars; a greater step in the numbers is a fresh count


def bars_from_start(bar: NDArray[Any]) -> Ints:
    """Return each note's bar, counted from 0 and never falling. A note without one stays in the last bar."""
    known = np.flatnonzero(~np.isnan(bar.astype(float)))
    steps = np.zeros(len(bar), np.int64)
    steps[known[1:]] = _bar_steps(bar[known].astype(np.int64))
    return np.maximum.accumulate(np.cumsum(steps))


def in_beats(notes: Movement, bar: Ints, beat: Floats, metre: NDArray[Any], beat_ms: int) -> Movement:
    """Return the notes at the steady tempo at which each beat lasts `beat_ms`, with beats at its multiples.

    A note without a bar or beat is placed by its time.
    """
    known = np.flatnonzero(~np.isnan(bar + beat))
    if not known.size:
        return notes
    times, beat = notes.onset[known], beat[known]
    lengths = {text: _beats_in_bar(text) for text in set(metre[known])}
    bar_length = np.maximum([lengths[text] for text in metre[known]], np.floor(beat))
    steps = _bar_steps(bar[known].astype(np.int64))
    steps[(steps == 0) & (np.diff(beat) <= -1)] = 1  # a second ending may have the number of the first
    position = np.maximum.accumulate(np.append(0, np.cumsum(steps * bar_length[:-1])) + beat - 1)

    # The last notes end after the last onset, so the mean tempo is continued.
    end = notes.onset + notes.duration
    mean_beat = np.ptp(times) / np.ptp(position) if np.ptp(times) and np.ptp(position) else beat_ms
    times, first = np.unique(times, return_index=True)
    grid = np.append(times, end.max() + 1)
    beats = np.append(position[first], position[first[-1]] + (grid[-1] - times[-1]) / mean_beat)
    onset, end = (np.rint(beat_ms * np.interp(t, grid, beats)).astype(np.int64) for t in (notes.onset, end))
    return notes._replace(onset=onset, duration=end - onset)


def _bar_steps(bar: Ints) -> Ints:
    """Return the bars from each note to the next. In a performance, a late note may step back by one."""
    steps = np.diff(bar)
    return np.where((steps < -1) | (steps > _LONGEST_REST), 1, steps)


def _beats_in_bar(metre: object) -> float:
    """Return the beats in a bar of a metre such as ``6/8``, or 0 if it is not known."""
    try:
        parsed = Metre.parse(str(metre))
        return parsed.bar_quarters / parsed.beat_quarters
    except (ValueError, ZeroDivisionError):
        return 0
