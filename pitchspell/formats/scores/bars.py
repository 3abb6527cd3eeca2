"""Where the bars of a score begin, and so on which beat each note falls."""

import numpy as np
import polars as pl

from pitchspell.pitch import Floats
from pitchspell.timing import Metre

_TOLERANCE = 1e-4  # quarter notes; sums of tuplets differ by less


class Bars:
    """The bars of one movement, with times in quarter notes."""

    def __init__(self) -> None:
        self._metres: dict[float, Metre | None] = {}

    def __bool__(self) -> bool:
        return bool(self._metres)

    def add(self, start: float, metre: Metre | None) -> None:
        """Record that a bar begins. Where parts differ in metre, the first part that has one decides."""
        start = round(start, 5)
        if not self._metres.get(start):
            self._metres[start] = metre if metre and min(metre) > 0 else None

    def columns(self, onsets: Floats, end: float) -> dict[str, pl.Series]:
        """Return the ``beat`` (from 1) and the ``metre`` at each onset, in a movement that stops at `end`.

        Where the score gives no time signature, the metre is null and beats are quarter notes.
        """
        starts = np.array(sorted(self._metres))
        metres = [self._metres[start] for start in starts.tolist()]
        beats = np.array([metre.beat_quarters if metre else 1.0 for metre in metres])
        full = np.array([metre.bar_quarters if metre else 0.0 for metre in metres])
        downbeats = starts - _missing_at_start(full, np.diff(starts, append=end))
        bar = np.maximum(np.searchsorted(starts, onsets + _TOLERANCE) - 1, 0)
        names = pl.Series([metre and str(metre) for metre in metres], dtype=pl.String)
        beat = 1 + np.maximum(onsets - downbeats[bar], 0) / beats[bar]
        return {"beat": pl.Series(beat.round(4)), "metre": names[bar]}


def _missing_at_start(full: Floats, actual: Floats) -> Floats:
    """Return what each bar lacks at its start, if it is an upbeat or completes the short bar before it."""
    lacking = np.maximum(full - actual, 0)
    completes = np.append(len(full) > 1, np.abs(actual[:-1] - lacking[1:]) < _TOLERANCE)
    missing: Floats = np.where(completes, lacking, 0)
    for bar in np.flatnonzero(missing[:-1]):
        if missing[bar]:  # this bar has reached its end, so the next one has nothing to complete
            missing[bar + 1] = 0
    return missing
