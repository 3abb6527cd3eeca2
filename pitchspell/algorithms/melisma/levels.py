"""The beats of each metrical level, chosen from the weights of a grid of *pips* 35 ms apart.

Scores that are equal on paper are common, and rounding then decides between them. The order of every sum
and the strictness of every comparison here are therefore part of the method.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.pitch import Floats, Ints

PIP_TIME = 35  # milliseconds
_TACTUS_MAX = 1600  # milliseconds
_TACTUS_WIDTH = 1.8  # the ratio of the longest interval in a range to the shortest
_TACTUS_STEP = 1.1  # the ratio of one range to the one before
_BEAT_INTERVAL_FACTOR = 3  # the penalty for each second by which successive intervals differ
_BEAT_SLOP = 35  # milliseconds of that difference that are free
_TRIPLE_BONUS = 1.4  # multiplies a beat's weight after a group of three
_RAISING_CHANGE_PENALTY = 3  # for changing between groups of two and of three

_LONGEST = 64  # pips; above every interval between beats of the tactus
_WIDEST = 21  # the most intervals in one of its ranges
_LANES = 8  # numbers in a SIMD vector
_PIPS = np.arange(2 * _LONGEST)
_UNEVENNESS = _BEAT_INTERVAL_FACTOR * (np.maximum(0, PIP_TIME * _PIPS - _BEAT_SLOP) / 1000)  # by difference
_MEAN_LENGTH = np.sqrt(PIP_TIME / 1000 * _PIPS / 2)  # the root of the mean of two intervals, by their sum


def tactus(weight: Floats, tactus_min: float) -> Ints:
    """Return the pips of the tactus in ascending order, given the `weight` of every pip.

    The tactus is the best chain whose intervals all lie in one range. The first range starts at `tactus_min`
    milliseconds.
    """
    padded = np.append(weight, np.zeros(_LONGEST))
    first_length = math.sqrt((tactus_min + _TACTUS_MAX) / 2 / 1000)
    best_score, best, shortest = -np.inf, np.empty(0, np.int64), tactus_min
    while (longest := _TACTUS_WIDTH * shortest) <= _TACTUS_MAX:
        score, pips = _chain(padded, round(shortest / PIP_TIME), round(longest / PIP_TIME), first_length)
        if score > best_score:
            best_score, best = score, pips
        shortest *= _TACTUS_STEP
    return best


@kernel
def _chain(weight: Floats, lo: int, hi: int, first_length: float) -> tuple[float, Ints]:
    """Return the score and the pips of the best chain of beats with intervals of `lo` to `hi` pips.

    A beat earns its weight times the root of the mean of the two intervals before it, less their
    unevenness. The first beat earns its weight times `first_length`. Intervals are counted from `lo`:
    `k` leads to the pip `x`, and `j` leads on from it. `weight` ends with `_LONGEST` zeros of padding.
    """
    count, width = len(weight) - _LONGEST, hi - lo + 1
    lanes = math.ceil(width / _LANES) * _LANES
    score = np.zeros((_LONGEST, _WIDEST))  # by pip, in a ring, and by k
    earlier = np.empty((count, lanes), np.int8)  # the best k, by pip and j
    onward = np.empty(lanes)
    unevenness, length = np.empty((_WIDEST, _LONGEST)), np.empty((_WIDEST, _LONGEST))  # by k and j
    for k in range(_WIDEST):
        for j in range(lanes):
            # Until k fits into the piece, x is the first beat, and only j counts.
            unevenness[k, j], length[k, j] = 0.0 if k < width else np.inf, _MEAN_LENGTH[2 * (lo + j)]

    best, last, interval = -np.inf, 0, 0
    for x in range(count):
        here = x % _LONGEST
        for k in range(max(0, x - lo + 1), width):
            score[here, k] = weight[x] * first_length
        if lo <= x <= hi:
            for j in range(lanes):
                unevenness[x - lo, j] = _UNEVENNESS[abs(lo + j - x)]
                length[x - lo, j] = _MEAN_LENGTH[lo + j + x]
        if x >= count - hi:
            for k in range(width):
                if score[here, k] > best or (score[here, k] == best and x > last):
                    best, last, interval = score[here, k], x, k
        # Most of meter's time. Whole vectors of j, a constant number of k and an unsigned index let it
        # compile to SIMD, ten times as fast.
        for j in range(lanes):
            top, choice, reward = -np.inf, 0, weight[np.uint64(x + lo + j)]
            for k in range(_WIDEST):
                value = score[here, k] - unevenness[k, j] + reward * length[k, j]
                if value > top:
                    top, choice = value, k
            onward[j], earlier[x, j] = top, choice
        for j in range(width):
            score[(x + lo + j) % _LONGEST, j] = onward[j]

    beats = np.empty(count // lo + 1, np.int64)
    first = len(beats)
    while last >= 0:
        first -= 1
        beats[first] = last
        last -= lo + interval
        interval = earlier[max(last, 0), interval]
    return best, beats[first:]


def divide(weight: Floats, beats: Ints, duple_bonus: float, meter_change_penalty: float) -> Ints:
    """Return the pips of the level below `beats` in ascending order, given the `weight` of every pip.

    Each *span* between two beats, and beyond both ends, is divided in two or in three. A division in two
    earns `duple_bonus`, and dividing neighbouring spans differently costs `meter_change_penalty`.
    """
    count, intervals = len(weight), len(beats) - 1
    mean = (2 * (beats[-1] - beats[0]) + intervals) // (2 * intervals)  # halves are rounded up
    before = [min(beats[0] - mean, -1)] if beats[0] > 0 else []
    after = [max(beats[-1] + mean, count)] if beats[-1] < count - 1 else []
    bounds = np.concatenate((np.array(before, np.int64), beats, np.array(after, np.int64)))
    padded = np.append(weight, np.zeros(_LONGEST))  # negative pips wrap round to these zeros too
    pips = np.sort(np.concatenate((bounds, *_divide(padded, bounds, duple_bonus, meter_change_penalty))))
    return pips[(pips >= 0) & (pips < count)]


@kernel
def _divide(weight: Floats, bounds: Ints, duple_bonus: float, change_penalty: float) -> tuple[Ints, Ints]:
    """Return the first and the second pip that divide each span between `bounds`, or -1 if there is none."""
    spans = len(bounds) - 1
    half, first, second = np.full(spans, -1), np.full(spans, -1), np.full(spans, -1)
    after_triple = np.empty((spans, 2), np.bool_)  # by span, and by whether that span is triple
    duple_total = triple_total = 0.0
    for span in range(spans):
        left, right = bounds[span], bounds[span + 1]
        duple = -np.inf if right - left > 1 else 0.0
        triple = -np.inf if right - left > 2 else 0.0
        for x in range(left + 1, right):
            value = weight[x] + duple_bonus - _UNEVENNESS[abs(left - 2 * x + right)]
            if value > duple:
                duple, half[span] = value, x
            for y in range(x + 1, right):
                value = weight[x] + weight[y] - _UNEVENNESS[abs(left - 2 * x + y)]
                value -= _UNEVENNESS[abs(x - 2 * y + right)]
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
        is_triple = after_triple[span, int(is_triple)]
    return first, second


@kernel
def group(weight: Floats, first_bonus: float) -> NDArray[np.bool_]:
    """Return whether each beat belongs to the level above, which has every second or third beat.

    `weight` holds each beat's weight. Starting on the first beat earns `first_bonus`.
    """
    count = len(weight)
    score = np.empty((count, 4))  # by beat, and by the gap in beats before it: 2 or 3
    earlier = np.zeros((count, 4), np.int8)  # likewise, the gap before that one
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
    chosen = np.zeros(count, np.bool_)
    while last >= 0:
        chosen[last] = True
        last, step = last - step, int(earlier[last, step])
    return chosen
