"""The beats of each metrical level, chosen from the weights of a grid of *pips* 35 ms apart.

Scores that are equal on paper are common, and rounding then decides between them. The order of every sum
and the strictness of every comparison here are therefore part of the method.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.pitch import Floats, Ints

_LONGEST = 64  # pips; above every interval between beats of the tactus
_WIDEST = 21  # the most intervals in one of its ranges
_UNEVENNESS = 3 * (35 * np.maximum(0, np.arange(2 * _LONGEST) - 1) / 1000)  # by difference in pips
_MEAN_LENGTH = np.sqrt(0.035 * np.arange(2 * _LONGEST) / 2)  # by sum of two intervals


def tactus(weight: Floats, ranges: tuple[tuple[int, int], ...], mean_interval: float) -> Ints:
    """The best chain of pips whose intervals all lie in one of `ranges`."""
    padded = np.append(weight, np.zeros(_LONGEST))
    chains = (_chain(padded, len(weight), lo, hi, math.sqrt(mean_interval)) for lo, hi in ranges)
    return max(chains, key=lambda chain: chain[0])[1]


@kernel
def _chain(weight: Floats, count: int, lo: int, hi: int, first_length: float) -> tuple[float, Ints]:
    """A beat earns its weight times the root of the mean of the two intervals before it, less their
    unevenness. Intervals are counted from `lo`: `k` leads to the pip `x`, and `j` leads on from it."""
    width = hi - lo + 1
    lanes = (width + 7) // 8 * 8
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
                unevenness[x - lo, j], length[x - lo, j] = (
                    _UNEVENNESS[abs(lo + j - x)],
                    _MEAN_LENGTH[lo + j + x],
                )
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


def divide(weight: Floats, beats: Ints, duple_bonus: float, switch_cost: float) -> Ints:
    """The level below `beats`: one or two more beats in each interval, and beyond both ends."""
    count, intervals = len(weight), len(beats) - 1
    mean = (2 * (beats[-1] - beats[0]) + intervals) // (2 * intervals)
    before = [min(beats[0] - mean, -1)] if beats[0] > 0 else []
    after = [max(beats[-1] + mean, count)] if beats[-1] < count - 1 else []
    bounds = np.concatenate((np.array(before, np.int64), beats, np.array(after, np.int64)))
    pips = _divide(weight, bounds, duple_bonus, switch_cost).ravel()
    return pips[(pips >= 0) & (pips < count)]


@kernel
def _divide(weight: Floats, bounds: Ints, duple_bonus: float, switch_cost: float) -> Ints:
    """For each bound, itself and the points that divide the span after it; -1 where there is none."""
    spans = len(bounds) - 1
    pips = np.full((spans + 1, 3), -1)
    halves = np.full(spans, -1)
    after_triple = np.empty((spans, 2), np.bool_)  # given that this span is duple, or triple
    local = np.empty(2 * _LONGEST)
    duple_total = triple_total = 0.0
    for span in range(spans):
        left, length = bounds[span], bounds[span + 1] - bounds[span]
        for x in range(length):
            local[x] = weight[left + x] if 0 <= left + x < len(weight) else 0.0
        duple = -np.inf if length > 1 else 0.0
        triple = -np.inf if length > 2 else 0.0
        for x in range(1, length):
            value = local[x] + duple_bonus - _UNEVENNESS[abs(length - 2 * x)]
            if value > duple:
                duple, halves[span] = value, left + x
            for y in range(x + 1, length):
                value = local[x] + local[y] - _UNEVENNESS[abs(y - 2 * x)]
                value -= _UNEVENNESS[abs(length - 2 * y + x)]
                if value > triple:
                    triple, pips[span, 1], pips[span, 2] = value, left + x, left + y
        cost = switch_cost if span else 0.0
        to_duple = duple_total + duple, triple_total + duple - cost
        to_triple = duple_total + triple - cost, triple_total + triple
        after_triple[span, 0], after_triple[span, 1] = to_duple[1] > to_duple[0], to_triple[1] > to_triple[0]
        duple_total, triple_total = max(to_duple[0], to_duple[1]), max(to_triple[0], to_triple[1])

    is_triple = triple_total > duple_total
    pips[spans, 0] = bounds[spans]
    for span in range(spans - 1, -1, -1):
        pips[span, 0] = bounds[span]
        if not is_triple:
            pips[span, 1], pips[span, 2] = halves[span], -1
        is_triple = after_triple[span, int(is_triple)]
    return pips


@kernel
def group(weight: Floats, first_bonus: float) -> NDArray[np.bool_]:
    """Which beats, of these weights, belong to the level above: every second or third."""
    count = len(weight)
    score = np.empty((count, 4))  # by beat and by the step that leads to it
    earlier = np.zeros((count, 4), np.int8)
    best, last, step = -np.inf, -1, 0
    for i in range(count):
        for g in range(2, 4):
            if g > i:
                score[i, g] = weight[i] + (first_bonus if i == 0 else 0.0)
            else:
                duple = weight[i] + score[i - g, 2] - (3 if g == 3 else 0)
                triple = 1.4 * weight[i] + score[i - g, 3] - (3 if g == 2 else 0)
                score[i, g], earlier[i, g] = max(duple, triple), 3 if triple > duple else 2
            if i >= count - 3 and (score[i, g] > best or (score[i, g] == best and i > last)):
                best, last, step = score[i, g], i, g
    chosen = np.zeros(count, np.bool_)
    while last >= 0:
        chosen[last] = True
        last, step = last - step, int(earlier[last, step])
    return chosen
