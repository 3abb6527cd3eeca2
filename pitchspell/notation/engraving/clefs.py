"""Clefs, and the choice of one for each bar of a staff."""

from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.viterbi import best_path
from pitchspell.pitch import Ints

_EASY, _UNREADABLE = 10, 17  # semitones from the middle line to the first ledger line, and to the third
# What a change of clef costs, and a bar in an unusual one. A bar costs the semitones by which its average
# note is not easy, and those by which its furthest note is unreadable.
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


def clefs_of(choices: tuple[Clef, ...], midi: Ints, bar: Ints, bars: int, tied: list[int]) -> list[Clef]:
    """Return a clef for each of `bars` bars, given the pitch and bar of each note.

    The first of the `choices` is the usual one. Another is taken where that saves many ledger lines.
    The bars in `tied` begin with a tie, under which a change is harder to read.

    """
    if len(choices) == 1:
        return [choices[0]] * bars
    notes = np.bincount(bar, minlength=bars)
    costs = np.zeros((bars, len(choices)))
    for cost, clef in zip(costs.T, choices, strict=True):
        distance = abs(midi - clef.middle)
        np.maximum.at(cost, bar, distance - _UNREADABLE)
        cost += np.bincount(bar, np.maximum(distance - _EASY, 0), bars) / np.maximum(notes, 1)
    costs[:, 1:] += np.where(notes, _UNUSUAL, _UNUSUAL / 10)[:, None]
    changes = np.full(costs.shape, _CHANGE)
    changes[tied] *= 3
    return [choices[index] for index in best_path(-costs, changes)]
