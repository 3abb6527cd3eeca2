"""Place the network's relative judgements on the line of fifths.

The centre's path decides the enharmonic side. It follows the network, which knows the centre only modulo
12. Learned tables draw it towards the side on which each key is usually written, and it may jump by 12
where the network finds a change of notation plausible.
"""

import math
from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.learned.network import (
    CENTRE,
    ENHARMONIC_CHANGE,
    FLATTEST_NAME,
    KEY,
    NEW_SIGNATURE,
    SHARP,
    Product,
    Weights,
)
from pitchspell.keys import Key
from pitchspell.pitch import Ints

CENTRES = np.arange(-12, 16)
_CLASSES = CENTRES % 12
KEYS = 24  # signatures modulo 12, in major and then in minor
STEP_COST = 1.0
LEAST_JUMP_COST = 0.5  # or the side would flicker where both are equally usual
_TRUST = 0.5  # neighbouring notes judge the same centre, so each one's word counts for less
_OPENING_NOTES = 8
_PLAIN_SIGNATURES = 4  # keys with no more sharps or flats than this have only one side
_FAR_FROM_KEY, _KEY_PENALTY = 8, 100  # an opening more fifths than this from a given key is ruled out


class Evidence(NamedTuple):
    """The network's outputs, with classes counted from C, not from each note."""

    centre: Float32s  # the probability of each class
    sharp: Float32s  # for each class of centre, the logit of the note's name at or above that centre
    key: Float32s  # the probability of each of `KEYS`
    enharmonic_change: Float32s  # the logit of an enharmonic change
    new_signature: Float32s  # the logit of a change of key signature


def evidence(midi: Ints, outputs: Float32s) -> Evidence:
    centre, sharp, key = (np.empty((len(midi), width), np.float32) for width in (12, 12, KEYS))
    _rotate(midi, outputs, CENTRE.start, centre, True)
    _rotate(midi, outputs, SHARP.start, sharp, False)
    _rotate(midi, outputs, KEY.start, key, True)
    return Evidence(
        centre, sharp, key, outputs[:, ENHARMONIC_CHANGE].copy(), outputs[:, NEW_SIGNATURE].copy()
    )


def opening_weights(first: int, count: int) -> Float32s:
    """How much each note, from number `first` on, counts towards the choice of the opening's side."""
    number = np.arange(first + _OPENING_NOTES, first + _OPENING_NOTES + count, dtype=np.float32)
    return (_OPENING_NOTES / (number * (number + 1)))[:, None]


def centre_scores(
    found: Evidence, first: int, weights: Weights, product: Product, key: Key | None
) -> Float32s:
    """The score of each of `CENTRES` for the notes from number `first` on, less `displacement(key)`."""
    centre, keys, opening = found.centre, found.key, opening_weights(first, len(found.key))
    if moved := displacement(key):
        centre = np.roll(centre, -moved, axis=1)
        keys = np.roll(keys.reshape(-1, 2, 12), -moved, axis=2).reshape(-1, KEYS)
    scores: Float32s = (_TRUST * np.log(centre + 1e-6)).take(_CLASSES, axis=1)
    scores += product(keys, weights["pull"])
    scores += opening * product(keys, weights["opening"])
    if key:
        scores -= _KEY_PENALTY * opening * (abs(CENTRES + moved - key.centre) > _FAR_FROM_KEY)
    return scores


def displacement(key: Key | None) -> int:
    """Music in a given key with two sides is judged as if it were this many fifths flatter, in a key that
    has only one. A plain key, such as the C major that many programs write by default, moves nothing."""
    return key.signature - max(-_PLAIN_SIGNATURES, min(key.signature, _PLAIN_SIGNATURES)) if key else 0


def jump_costs(found: Evidence, weights: Weights) -> Float32s:
    base, gain = weights["jump"]
    costs: Float32s = np.maximum(base - gain * found.enharmonic_change, LEAST_JUMP_COST)
    return costs


def names(midi: Ints, found: Evidence, centres: Ints, weights: Weights) -> tuple[Ints, Float32s]:
    """The likeliest name of each note on the side of its centre, and its probability on that side."""
    fifths, confidence = np.empty(len(midi), np.int64), np.empty(len(midi), np.float32)
    _name(midi, found.centre, found.sharp, centres, weights["name_bias"], FLATTEST_NAME, fifths, confidence)
    return fifths, confidence


def same_side(centres: Ints, models: Ints) -> Ints:
    """The multiple of 12 that brings each centre nearest to its model."""
    shifts: Ints = (models - centres + 6) // 12 * 12
    return shifts


@kernel
def _rotate(midi: Ints, outputs: Float32s, column: int, out: Float32s, softmax: bool) -> None:
    width = out.shape[1]
    for i in range(len(midi)):
        for block in range(0, width, 12):
            position = 7 * midi[i] % 12
            for distance in range(12):
                out[i, block + position] = outputs[i, column + block + distance]
                position = position - 1 if position else 11
        if softmax:
            top, total = out[i, 0], np.float32(0)
            for j in range(width):
                top = max(top, out[i, j])
            for j in range(width):
                out[i, j] = math.exp(max(out[i, j] - top, np.float32(-30)))
                total += out[i, j]
            for j in range(width):
                out[i, j] /= total


@kernel
def _name(
    midi: Ints,
    centre: Float32s,
    sharp: Float32s,
    path: Ints,
    bias: Float32s,
    flattest: int,
    fifths: Ints,
    confidence: Float32s,
) -> None:
    for i in range(len(midi)):
        # Centres within six fifths of the path allow three names: `middle` and those 12 to either side.
        lowest = path[i] - 6
        middle = lowest + (7 * midi[i] - lowest) % 12
        below = above = 0.0
        for position in range(lowest, lowest + 12):
            sharper = middle if position <= middle else middle + 12
            logit = sharp[i, position % 12] + bias[min(max(sharper - flattest, 0), len(bias) - 1)]
            share = 1 / (1 + math.exp(min(-logit, 50.0)))
            if sharper == middle:
                below += centre[i, position % 12] * (1 - share)
            else:
                above += centre[i, position % 12] * share
        confidence[i] = best = max(below, above, 1 - below - above)
        fifths[i] = middle - 12 if best == below else middle + 12 if best == above else middle
