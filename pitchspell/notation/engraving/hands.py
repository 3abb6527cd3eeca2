"""Share out the notes of a keyboard part between its two staves."""

import numpy as np
import polars as pl

from pitchspell.algorithms.viterbi import best_path
from pitchspell.pitch import MIDDLE_C

_SPLITS = np.arange(43, 80)  # the lowest note of the right hand
_REACH = 12  # semitones
# What a split costs at each attack: for each semitone that a hand cannot reach, for each that it lies from
# middle C, and for each note right beside it, whose line would soon cross to the other staff.
_STRETCH, _OFF_CENTRE, _CLOSE = 1.0, 0.03, 0.25
_MOVE = 2.0


def split_hands(notes: pl.DataFrame) -> list[pl.DataFrame]:
    """Return the notes of the upper and of the lower staff. They must be in order, and have ``attack``."""
    midi = notes["midi"].to_numpy()[:, None].astype(np.int16)
    begins = np.diff(notes["attack"].to_numpy(), prepend=-np.inf) != 0
    firsts = np.flatnonzero(begins)
    right = midi >= _SPLITS
    costs = _CLOSE * np.add.reduceat(np.maximum(3 - abs(midi + 0.5 - _SPLITS), 0), firsts)
    costs += _OFF_CENTRE * abs(_SPLITS - MIDDLE_C)
    for hand in (right, ~right):
        highest = np.maximum.reduceat(np.where(hand, midi, 0), firsts)
        lowest = np.minimum.reduceat(np.where(hand, midi, 127), firsts)
        costs += _STRETCH * np.maximum(highest - lowest - _REACH, 0)
    split = best_path(-costs, np.full(costs.shape, _MOVE))[np.cumsum(begins) - 1]
    upper = right[np.arange(len(midi)), split]
    return [notes.filter(upper), notes.filter(~upper)]
