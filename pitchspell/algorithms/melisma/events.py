"""The notes and beats that Melisma's two programs, *meter* and *harmony*, pass to each other."""

from typing import Literal, NamedTuple

import numpy as np

from pitchspell.algorithms.melisma import quicksort
from pitchspell.pitch import Ints

Order = Literal["published", "pitch"]  # of simultaneous events; see `procedures.Parameters`


class Beats(NamedTuple):
    """The beats of all levels. Each appears once, with the highest level that it belongs to."""

    time: Ints  # milliseconds, ascending
    level: Ints  # 0 is the weakest, 2 the tactus, 4 the strongest


class Notes(NamedTuple):
    """Notes in any order, with one value per note in each column."""

    onset: Ints  # milliseconds, not negative
    offset: Ints  # later than the onset
    midi: Ints
    row: Ints  # of the movement's note that this one stands for

    def take(self, rows: Ints) -> "Notes":
        """Return the notes at `rows`, in that order."""
        return Notes(*(column[rows] for column in self))

    def event_order(self) -> Ints:
        """Return the rows by onset, with simultaneous notes in the published order."""
        return quicksort.event_order(2 * self.onset + 1, 2 * self.offset)  # off before on, at equal times

    def first_releases(self) -> Ints:
        """Return, for each note, the first offset of its pitch after its onset, in milliseconds.

        As in MIDI, any release of a pitch stops all the notes of that pitch.
        """
        releases = np.sort(by_pitch(self.midi, self.offset))
        onsets = by_pitch(self.midi, self.onset)
        return self.onset + releases[np.searchsorted(releases, onsets, side="right")] - onsets


def by_pitch(midi: Ints, time: Ints) -> Ints:
    """Return numbers that sort by `midi` and then by `time`, with different pitches far apart."""
    return (midi << 48) + time
