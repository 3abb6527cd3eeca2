"""PSE's last pass, which gives a passing or neighbouring note a letter of its own."""

import numpy as np

from pitchspell.algorithms.pse.keys import NAMES
from pitchspell.pitch import Ints

_LETTER_UP = -12  # on the line of fifths: from C♯ to D♭


def rewrite(midi: Ints, fifths: Ints) -> Ints:
    """Return the positions after one pass, from left to right, through every three successive notes."""
    steps = np.diff(midi)
    is_second = (steps != 0) & (abs(steps) <= 2)
    middles = np.flatnonzero(is_second[:-1] & is_second[1:]) + 1
    names, lowest, highest = fifths.tolist(), int(NAMES[0]), int(NAMES[-1])
    for note, into, out in zip(
        *np.array([middles, steps[middles - 1], steps[middles]]).tolist(), strict=True
    ):
        before, name, after = names[note - 1 : note + 2]
        if (name - before) % 7 and (after - name) % 7:  # it has its own letter, as most notes do
            continue
        way = 1 if into > 0 else -1
        # A fifth is four letters up. These are the letters moved in the direction of the first step.
        letters = 4 * way * (name - before) % 7, 4 * way * (after - name) % 7
        is_neighbour = into == way == -out and letters == (0, 0)
        if is_neighbour or (out == 2 * way and letters == (0, 2)):
            name += _LETTER_UP * way
        elif into == 2 * way and out * way > 0 and letters == (2, 0):
            name -= _LETTER_UP * way
        if lowest <= name <= highest:
            names[note] = name
    return np.array(names)
