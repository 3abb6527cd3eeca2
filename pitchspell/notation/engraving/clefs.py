"""Clefs, and the choice of one for each bar of a staff."""

from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.learned.chains import best_path
from pitchspell.pitch import Ints

_EASY = 10  # semitones from the middle line to the first ledger line
# In semitones beyond that line, for a bar's average note: what a change costs, and a bar in an unusual clef.
_CHANGE, _UNUSUAL = 7.0, 1.5


class Clef(NamedTuple):
    """A clef as MusicXML describes it, and the pitch of its middle line."""

    sign: str
    line: int
    octave_change: int
    middle: int


TREBLE, BASS = Clef("G", 2, 0, 71), Clef("F", 4, 0, 50)
ALTO, TENOR = Clef("C", 3, 0, 60), Clef("C", 4, 0, 57)
HIGH_TREBLE, LOW_TREBLE, LOW_BASS = Clef("G", 2, 1, 83), Clef("G", 2, -1, 59), Clef("F", 4, -1, 38)


def clefs_of(choices: tuple[Clef, ...], midi: Ints, bar: Ints, bars: int) -> list[Clef]:
    """Return a clef for each of `bars` bars, given the pitch and bar of each note.

    The first of the `choices` is the usual one. Another is taken where that saves many ledger lines.
    """
    if len(choices) == 1:
        return [choices[0]] * bars
    notes = np.bincount(bar, minlength=bars)
    beyond = (np.maximum(abs(midi - clef.middle) - _EASY, 0) for clef in choices)
    costs = np.stack([np.bincount(bar, each, bars) / np.maximum(notes, 1) for each in beyond], axis=1)
    costs[:, 1:] += np.where(notes, _UNUSUAL, _UNUSUAL / 10)[:, None]
    return [choices[index] for index in best_path(-costs, np.full(costs.shape, _CHANGE))]
