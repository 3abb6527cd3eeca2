"""Time units and metres, and what we assume where a file or a caller gives no unit, onsets or durations.

NumPy is imported late, because the command line's help needs the units and must come at once.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from pitchspell.errors import PitchspellError, warn
from pitchspell.limits import MAX_LENGTH_MS, MAX_NOTES, check_movement_size

if TYPE_CHECKING:
    from pitchspell.pitch import Floats, Ints

# A quarter note lasts 500 ms, as in a MIDI file that sets no tempo.
MILLISECONDS = {"ms": 1, "s": 1000, "quarters": 500}
MELODY_STEP_MS = MILLISECONDS["quarters"]
_CHORD_MS = 50  # onsets closer than this are one chord, as played
_LONGEST_ASSUMED_MS = 2000  # a longer gap is a rest
_SHORTEST_TYPICAL_MS = 20  # no music typically moves faster, and little typically rests for 20 s
_LONGEST_TYPICAL_MS = 8000  # a fast note has as many samples
_UNIT_OPTION = "set the unit with --time-unit (time_unit in Python) or a file's header such as onset_sec"


def check_time_unit(time_unit: str | None) -> None:
    """Raise `PitchspellError` unless `time_unit` is None, ``ms``, ``s`` or ``quarters``."""
    if time_unit not in (None, *MILLISECONDS):
        raise PitchspellError(f"time_unit must be 'ms', 's' or 'quarters', got {time_unit!r}")


def guess_unit(
    onset: "Floats | None", duration: "Floats | None", movements: "Mapping[Any, Ints]", where: object
) -> str:
    """Return ``ms``, or ``s`` if the notes would otherwise be impossibly short and fast. Warn of any doubt.

    `movements` holds the rows of each movement, by name.
    """
    import numpy as np

    too_short = []
    if onset is not None and len(onset):
        span = steps = 0
        for rows in movements.values():
            times = np.sort(onset[rows], kind="stable")  # the quickest kind for times that are in order
            span, steps = span + times[-1] - times[0], steps + int(np.count_nonzero(times[1:] != times[:-1]))
        if steps:
            too_short.append(float(span / steps) < _SHORTEST_TYPICAL_MS)
    if duration is not None and len(lengths := duration[duration > 0]):
        # The minimum is far quicker to find than the median, and usually settles it.
        too_short.append(
            bool(lengths.min() < _SHORTEST_TYPICAL_MS and np.median(lengths) < _SHORTEST_TYPICAL_MS)
        )
        if lengths.max() > _LONGEST_TYPICAL_MS and np.median(lengths) > _LONGEST_TYPICAL_MS:
            warn(
                f"{where}: the times have no unit and were read as milliseconds, but may be samples or ticks"
            )
    if not any(too_short):
        return "ms"
    if all(too_short):
        warn(f"{where}: the times have no unit and look like seconds, so were read as such; {_UNIT_OPTION}")
        return "s"
    warn(f"{where}: the times have no unit and were read as milliseconds, but may be seconds; {_UNIT_OPTION}")
    return "ms"


def whole_times(
    onset: "Floats | None", duration: "Floats | None", movements: "Mapping[Any, Ints]", where: object
) -> "tuple[Ints, Ints]":
    """Return onsets and durations in whole milliseconds, given either, both or neither in milliseconds.

    `movements` holds the rows of each movement, by name. Without onsets each movement is a melody. Without
    durations a note lasts until the next note or chord. Raise `PitchspellError`, naming `where`, if a
    movement is past the limits.
    """
    import numpy as np

    count = sum(map(len, movements.values()))
    length = np.full(count, float(MELODY_STEP_MS)) if duration is None else duration
    start = np.empty(count) if onset is None else onset
    for rows in movements.values() if onset is None else ():
        start[rows] = np.cumsum(length[rows], dtype=float) - length[rows]
    end = start if duration is None else start + length
    # A melody without times has no length of its own to limit.
    timed = count > 0 and (onset is not None or duration is not None)
    if count > MAX_NOTES or (timed and end.max() - start.min() > MAX_LENGTH_MS):
        for name, rows in movements.items():
            span = end[rows].max() - start[rows].min() if timed else 0
            check_movement_size(len(rows), span, where if name is None else f"{where}, movement {name}")
    # Rounding the end, not the duration, keeps notes that touch from overlapping.
    starts, ends = start.round().astype(np.int64, copy=False), end.round().astype(np.int64)
    for rows in movements.values() if duration is None else ():
        ends[rows] = _next_chord(starts[rows])
    return starts, ends - starts


def _next_chord(onset: "Ints") -> "Ints":
    """Return the time at which each note ends if it lasts until the next note or chord."""
    import numpy as np

    starts = np.sort(onset)
    following = np.searchsorted(starts, onset + _CHORD_MS)
    reached = np.minimum(starts.take(following, mode="clip"), onset + _LONGEST_ASSUMED_MS)
    return np.where(following < len(starts), reached, onset + MELODY_STEP_MS)


class Metre(NamedTuple):
    """A time signature, such as ``Metre(6, 8)``."""

    numerator: float
    denominator: float

    def __str__(self) -> str:
        return f"{self.numerator:g}/{self.denominator:g}"

    @classmethod
    def parse(cls, text: str) -> "Metre":
        """Return the metre that a text such as ``6/8`` names. Raise ``ValueError`` for any other text."""
        numerator, denominator = map(float, text.split("/"))
        return cls(numerator, denominator)

    @property
    def is_compound(self) -> bool:
        """Return whether its beat is dotted, as in 6/8, 9/8 and 12/8."""
        return self.numerator > 3 and self.numerator % 3 == 0

    @property
    def bar_quarters(self) -> float:
        """Return the quarter notes in a bar."""
        return 4 * self.numerator / self.denominator

    @property
    def beat_quarters(self) -> float:
        """Return the quarter notes in a beat."""
        return 4 / self.denominator * (3 if self.is_compound else 1)
