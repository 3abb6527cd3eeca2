"""The metrical levels below and above the tactus, chosen from the weights of a grid of *pips* 35 ms apart.

Scores that are equal on paper are common, and rounding then decides between them. The order of every sum
and the strictness of every comparison here are therefore part of the method.
"""

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.pitch import Floats, Ints

PIP_TIME = 35  # milliseconds
_BEAT_INTERVAL_FACTOR = 3  # the penalty for each second by which successive intervals differ
_BEAT_SLOP = 35  # milliseconds of that difference that are free
_TRIPLE_BONUS = 1.4  # multiplies a beat's weight after a group of three
_RAISING_CHANGE_PENALTY = 3  # for changing between groups of two and of three

LONGEST = 64  # pips; above every interval between beats of the tactus
_DIFFERENCES = PIP_TIME * np.arange(2 * LONGEST)  # between two intervals, in milliseconds
UNEVENNESS = _BEAT_INTERVAL_FACTOR * (np.maximum(0, _DIFFERENCES - _BEAT_SLOP) / 1000)


def divide(weight: Floats, beats: Ints, duple_bonus: float, meter_change_penalty: float) -> Ints:
    """Return the pips of the level below `beats` in ascending order, given the `weight` of every pip.

    Each *span* between two beats, and beyond both ends, is divided in two or in three. A division in two
    earns `duple_bonus`, and dividing neighbouring spans differently costs `meter_change_penalty`.
    `weight` ends with `LONGEST` zeros of padding, to which negative pips wrap round too.
    """
    count, intervals = len(weight) - LONGEST, len(beats) - 1
    mean = (2 * (beats[-1] - beats[0]) + intervals) // (2 * intervals)  # halves are rounded up
    before = [min(beats[0] - mean, -1)] if beats[0] > 0 else []
    after = [max(beats[-1] + mean, count)] if beats[-1] < count - 1 else []
    bounds = np.concatenate((np.array(before, np.int64), beats, np.array(after, np.int64)))
    first, second, half = np.full((3, len(bounds) - 1), -1)
    _divide(
        weight,
        bounds,
        duple_bonus,
        meter_change_penalty,
        first,
        second,
        half,
        np.empty((len(bounds), 2), np.bool_),
    )
    pips = np.append(np.column_stack((bounds[:-1], first, second)), bounds[-1])
    return pips[(pips >= 0) & (pips < count)]


@kernel
def _divide(
    weight: Floats,
    bounds: Ints,
    duple_bonus: float,
    change_penalty: float,
    first: Ints,
    second: Ints,
    half: Ints,
    after_triple: NDArray[np.bool_],
) -> None:
    """Write the `first` and the `second` pip that divide each span between `bounds`, or leave them at -1.

    The rest is working space: `half` by span, and `after_triple` by span and by whether that span is triple.
    """
    spans = len(bounds) - 1
    duple_total = triple_total = 0.0
    for span in range(spans):
        left, right = bounds[span], bounds[span + 1]
        duple = -np.inf if right - left > 1 else 0.0
        triple = -np.inf if right - left > 2 else 0.0
        for x in range(left + 1, right):
            value = weight[x] + duple_bonus - UNEVENNESS[abs(left - 2 * x + right)]
            if value > duple:
                duple, half[span] = value, x
            for y in range(x + 1, right):
                value = weight[x] + weight[y] - UNEVENNESS[abs(left - 2 * x + y)]
                value -= UNEVENNESS[abs(x - 2 * y + right)]
                if value > triple:
                    triple, first[span], second[span] = value, x, y
        cost = change_penalty if span else 0.0
        stay_duple, become_duple = duple_total + duple, triple_total + duple - cost
        stay_triple, become_triple = triple_total + triple, duple_total + triple - cost
        after_triple[span, 0], after_triple[span, 1] = become_duple > stay_duple, stay_triple > become_triple
        duple_total, triple_total = max(stay_duple, become_duple), max(stay_triple, become_triple)

    is_triple = triple_total > duple_total
    for span in range(spans - 1, -1, -1):
        if not is_triple:
            first[span], second[span] = half[span], -1
        is_triple = after_triple[span, 1 if is_triple else 0]


def group(weight: Floats, first_bonus: float) -> NDArray[np.bool_]:
    """Return whether each beat belongs to the level above, which has every second or third beat.

    `weight` holds each beat's weight. Starting on the first beat earns `first_bonus`.
    """
    chosen = np.zeros(len(weight), np.bool_)
    _group(weight, first_bonus, np.empty((len(weight), 4)), np.zeros((len(weight), 4), np.int8), chosen)
    return chosen


@kernel
def _group(
    weight: Floats, first_bonus: float, score: Floats, earlier: NDArray[np.int8], chosen: NDArray[np.bool_]
) -> None:
    """Mark the `chosen` beats.

    `score` is working space, by beat and by the gap in beats before it: 2 or 3. `earlier` is likewise for the
    gap before that one.
    """
    count = len(weight)
    best, last, step = -np.inf, -1, 0
    for i in range(count):
        for gap in (2, 3):
            if gap > i:
                score[i, gap] = weight[i] + (first_bonus if i == 0 else 0.0)
            else:
                duple = weight[i] + score[i - gap, 2] - _RAISING_CHANGE_PENALTY * (gap != 2)
                triple = _TRIPLE_BONUS * weight[i] + score[i - gap, 3] - _RAISING_CHANGE_PENALTY * (gap != 3)
                score[i, gap], earlier[i, gap] = max(duple, triple), 3 if triple > duple else 2
            if i >= count - 3 and (score[i, gap] > best or (score[i, gap] == best and i > last)):
                best, last, step = score[i, gap], i, gap
    while last >= 0:
        chosen[last] = True
        last, step = last - step, earlier[last, step]
