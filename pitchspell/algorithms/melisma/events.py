"""The notes and beats that Melisma's two programs, *meter* and *harmony*, pass to each other."""

from typing import NamedTuple

import numpy as np

from pitchspell.pitch import Ints


class Beats(NamedTuple):
    time: Ints  # milliseconds, ascending
    level: Ints  # 0 is the weakest, 2 the tactus, 4 the strongest


class Notes(NamedTuple):
    onset: Ints  # milliseconds, not negative
    offset: Ints  # later than the onset
    midi: Ints
    row: Ints  # of the movement's note that this one stands for

    def take(self, rows: Ints) -> "Notes":
        return Notes(*(column[rows] for column in self))

    def first_releases(self) -> Ints:
        """For each note, the first offset of its pitch after its onset: as in MIDI, any release stops it."""
        releases = np.sort(by_pitch(self.midi, self.offset))
        onsets = by_pitch(self.midi, self.onset)
        return self.onset + releases[np.searchsorted(releases, onsets, side="right")] - onsets


def by_pitch(midi: Ints, time: Ints) -> Ints:
    """One number that orders by pitch and then by time, with the pitches far apart."""
    return (midi << 48) + time
