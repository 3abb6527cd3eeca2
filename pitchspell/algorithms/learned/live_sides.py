"""Choose the enharmonic side note by note, for the live speller.

A path of the centre along the line of fifths follows the network, which knows the centre only modulo 12.
Learned tables draw it towards the side on which each key is usually written, and it may jump by 12 where
the network finds a change of notation plausible.
"""

import numpy as np

from pitchspell.algorithms.learned.evidence import KEYS, Evidence
from pitchspell.algorithms.learned.layers import Layer
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.learned.network import Weights
from pitchspell.keys import Key
from pitchspell.pitch import Ints

CENTRES = np.arange(-12, 16)
_CLASSES = CENTRES % 12
STEP_COST = 1.0
LEAST_JUMP_COST = 0.5  # or the side would flicker where both are equally usual
_TRUST = 0.5  # neighbouring notes judge the same centre, so each one's word counts for less
_OPENING_NOTES = 8
_FAR_FROM_KEY, _KEY_PENALTY = 8, 100  # an opening more fifths than this from a given key is ruled out


def opening_weights(first: int, count: int) -> Float32s:
    """Return how much each note, from number `first` on, counts towards the choice of the opening's side."""
    number = np.arange(first + _OPENING_NOTES, first + _OPENING_NOTES + count, dtype=np.float32)
    return (_OPENING_NOTES / (number * (number + 1)))[:, None]


def tables(weights: Weights) -> Layer:
    """Return the layer that gives, from the probability of each key, its pull and its score as an opening."""
    return Layer(np.hstack([weights["pull"], weights["opening"]]))


def centre_scores(found: Evidence, first: int, tables: Layer, key: Key | None) -> Float32s:
    """Return a score for each note from number `first` on and each of `CENTRES`, displaced by the key."""
    centre, keys, opening = found.centre, found.key, opening_weights(first, len(found.key))
    if moved := key.displacement if key else 0:
        centre = np.roll(centre, -moved, axis=1)
        keys = np.roll(keys.reshape(-1, 2, 12), -moved, axis=2).reshape(-1, KEYS)
    scores: Float32s = (_TRUST * np.log(centre + 1e-6)).take(_CLASSES, axis=1)
    by_key = tables(keys)
    scores += by_key[:, : len(CENTRES)]
    scores += opening * by_key[:, len(CENTRES) : tables.width]
    if key:
        scores -= _KEY_PENALTY * opening * (abs(CENTRES + moved - key.centre) > _FAR_FROM_KEY)
    return scores


def jump_costs(found: Evidence, weights: Weights) -> Float32s:
    """Return the cost of a jump to the other side at each note."""
    base, gain = weights["jump"]
    costs: Float32s = np.maximum(base - gain * found.enharmonic_change, LEAST_JUMP_COST)
    return costs


def same_side(centres: Ints, models: Ints) -> Ints:
    """Return the multiple of 12 that brings each centre nearest to its model."""
    shifts: Ints = (models - centres + 6) // 12 * 12
    return shifts
