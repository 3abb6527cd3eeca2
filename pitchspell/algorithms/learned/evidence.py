"""Turn the network's outputs, which are relative to each note, into absolute classes and names."""

import math
from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.learned.network import (
    CENTRE,
    ENHARMONIC_CHANGE,
    FLATTEST_NAME,
    KEY,
    LEANING,
    NEW_SIGNATURE,
    SHARP,
    Weights,
    leaning_table,
)
from pitchspell.pitch import Ints

KEYS = 24  # signatures modulo 12, in major and then in minor


class Evidence(NamedTuple):
    """The network's outputs, with classes counted from C, not from each note."""

    centre: Float32s  # the probability of each class
    sharp: Float32s  # for each class of centre, the logit of the note's name at or above that centre
    leaning: Float32s  # see `leaning_table`
    key: Float32s  # the probability of each of `KEYS`
    enharmonic_change: Float32s  # the logit of an enharmonic change
    new_signature: Float32s  # the logit of a change of key signature

    @classmethod
    def empty(cls, count: int) -> "Evidence":
        """Return room for the evidence on so many notes."""
        shapes = ((12,), (12,), (LEANING.stop - LEANING.start,), (KEYS,), (), ())
        return cls(*(np.empty((count, *shape), np.float32) for shape in shapes))


def evidence(midi: Ints, outputs: Float32s, out: Evidence | None = None) -> Evidence:
    """Return the evidence in the network's outputs, which have a row for each note. `out` is room for it."""
    found = out or Evidence.empty(len(midi))
    _rotate(midi, outputs, SHARP.start, found.sharp, False)
    softmax_from_c(midi, outputs, CENTRE.start, found.centre)
    softmax_from_c(midi, outputs, KEY.start, found.key)
    found.leaning[:] = outputs[:, LEANING]
    found.enharmonic_change[:] = outputs[:, ENHARMONIC_CHANGE]
    found.new_signature[:] = outputs[:, NEW_SIGNATURE]
    return found


def softmax_from_c(midi: Ints, outputs: Float32s, column: int, out: Float32s) -> Float32s:
    """Fill `out` with the probabilities of the logits from `column` on, which count from each note."""
    _rotate(midi, outputs, column, out, True)
    _normalise(np.exp(out, out=out))  # NumPy's exp uses SIMD, and numba's does not
    return out


def names(midi: Ints, found: Evidence, centres: Ints, weights: Weights) -> tuple[Ints, Float32s]:
    """Return the likeliest name of each note on the side of its centre, and its probability on that side."""
    fifths, confidence = np.empty(len(midi), np.int64), np.empty(len(midi), np.float32)
    bias = weights["name_bias"], leaning_table()
    _name(midi, found.centre, found.sharp, found.leaning, centres, *bias, fifths, confidence)
    return fifths, confidence


@kernel
def _rotate(midi: Ints, outputs: Float32s, column: int, out: Float32s, below_top: bool) -> None:
    """Copy blocks of twelve outputs from `column` on, counted from C, and if asked less their greatest."""
    width = out.shape[1]
    for i in range(len(midi)):
        for block in range(0, width, 12):
            position = 7 * midi[i] % 12
            for distance in range(12):
                out[i, block + position] = outputs[i, column + block + distance]
                position = position - 1 if position else 11
        if below_top:
            top = out[i, 0]
            for j in range(width):
                top = max(top, out[i, j])
            for j in range(width):
                out[i, j] = max(out[i, j] - top, np.float32(-30))


@kernel
def _normalise(rows: Float32s) -> None:
    """Divide each row by its sum."""
    for i in range(len(rows)):
        total = np.float32(0)
        for j in range(rows.shape[1]):
            total += rows[i, j]
        for j in range(rows.shape[1]):
            rows[i, j] /= total


@kernel
def _name(
    midi: Ints,
    centre: Float32s,
    sharp: Float32s,
    leaning: Float32s,
    path: Ints,
    bias: Float32s,
    shares: Float32s,
    fifths: Ints,
    confidence: Float32s,
) -> None:
    for i in range(len(midi)):
        # Centres within six fifths of the path allow three names: `middle` and those 12 to either side.
        lowest = path[i] - 6
        middle = lowest + (7 * midi[i] - lowest) % 12
        for_middle = _bias(middle - FLATTEST_NAME, i, leaning, bias, shares)
        for_above = _bias(middle + 12 - FLATTEST_NAME, i, leaning, bias, shares)
        below = above = 0.0
        for position in range(lowest, lowest + 12):
            logit = sharp[i, position % 12] + (for_middle if position <= middle else for_above)
            share = 1 / (1 + math.exp(min(-np.float64(logit), 50.0)))
            if position <= middle:
                below += centre[i, position % 12] * (1 - share)
            else:
                above += centre[i, position % 12] * share
        confidence[i] = best = max(max(below, above), 1 - below - above)
        fifths[i] = middle - 12 if best == below else middle + 12 if best == above else middle


@helper
def _bias(place: int, note: int, leaning: Float32s, bias: Float32s, shares: Float32s) -> float:
    """Return what a note adds to the logit of the name at this `place` in `bias`."""
    row = min(max(place, 0), len(bias) - 1)
    total: float = bias[row]
    for k in range(shares.shape[1]):
        total += shares[row, k] * leaning[note, k]
    return total
