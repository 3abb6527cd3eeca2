"""The *tactus*: the main beat, chosen from the weights of a grid of *pips* 35 ms apart.

The tactus is a *chain* of beats whose intervals all lie in one range, from `lo` pips on. A beat earns its
weight times the root of the mean of the two intervals before it, less their unevenness. Intervals are counted
from `lo`: `k` leads to the pip `x`, and `j` leads on from it. ``score[k, x]`` is the score of the best chain
that reaches `x` by `k`.

As in `levels`, the order of every sum and the strictness of every comparison are part of the method.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.algorithms.melisma.levels import LONGEST, PIP_TIME, UNEVENNESS
from pitchspell.algorithms.vectors import (
    DOUBLES,
    add,
    is_zero,
    load,
    maximum,
    multiply,
    spread,
    store,
    subtract,
)
from pitchspell.pitch import Floats, Ints

_TACTUS_MAX = 1600  # milliseconds
_TACTUS_WIDTH = 1.8  # the ratio of the longest interval in a range to the shortest
_TACTUS_STEP = 1.1  # the ratio of one range to the one before
_MEAN_LENGTH = np.sqrt(PIP_TIME / 1000 * np.arange(2 * LONGEST) / 2)  # by the sum of two intervals
# Pips whose scores are held at once. So few stay in the processor's cache, however long the movement is.
_BLOCK = 2048


class _Range(NamedTuple):
    """A range of intervals, with its tables by `j` and `k`."""

    lo: int
    unevenness: Floats
    length: Floats  # the root of the mean of the two intervals


class _Chain(NamedTuple):
    """The end of the best chain in a range, and what is needed to trace it back."""

    score: float
    last: int  # pip
    interval: int  # the `k` that leads to it
    intervals: _Range
    openings: list[Floats]  # for each block, the scores of its first pips as the blocks before leave them


def find_tactus(weight: Floats, tactus_min: float) -> Ints:
    """Return the pips of the tactus in ascending order, given the `weight` of every pip.

    The first range starts at `tactus_min` milliseconds, which must be at least `DOUBLES` pips. `weight` ends
    with `LONGEST` zeros of padding.
    """
    count, padded = len(weight) - LONGEST, weight[None]
    first = padded[0, :LONGEST] * math.sqrt((tactus_min + _TACTUS_MAX) / 2 / 1000)
    chains = (_best_chain(padded, first, intervals) for intervals in _ranges(tactus_min))
    _, last, interval, intervals, openings = max(chains, key=lambda chain: chain.score)

    # Noting every choice on the way would take longer than finding the few on the winning chain again.
    is_beat, score = np.zeros(count, np.bool_), _table(intervals)
    while last >= 0:
        start = max(last - intervals.lo - interval, 0) // _BLOCK * _BLOCK
        score[:, :LONGEST] = openings[start // _BLOCK]
        _advance(padded, start, min(_BLOCK, count - start), *intervals, score)
        last, interval = _trace_back(padded, start, *intervals, score, last, interval, is_beat)
    return np.flatnonzero(is_beat)


@cache
def _ranges(tactus_min: float) -> list[_Range]:
    """Return the ranges to try, from the fastest."""
    ranges, shortest = [], tactus_min
    while (longest := _TACTUS_WIDTH * shortest) <= _TACTUS_MAX:
        lo = round(shortest / PIP_TIME)
        pips = np.arange(lo, round(longest / PIP_TIME) + 1)
        ranges.append(_Range(lo, UNEVENNESS[abs(pips[:, None] - pips)], _MEAN_LENGTH[pips[:, None] + pips]))
        shortest *= _TACTUS_STEP
    return ranges


def _table(intervals: _Range) -> Floats:
    """Return room for the scores of a block, and for those of the pips that it leads to."""
    return np.empty((len(intervals.length), _BLOCK + LONGEST + DOUBLES))


def _best_chain(weight: Floats, first: Floats, intervals: _Range) -> _Chain:
    """Return the best chain in a range. `first` is the score of each early pip as a chain's first beat."""
    count, score, openings = weight.size - LONGEST, _table(intervals), []
    ending = range(max(0, count - intervals.lo - len(score) + 1), count)  # where no further beat need fit
    opening, best = first, (-math.inf, 0, 0)
    for start in range(0, count, _BLOCK):
        openings.append(opening)
        score[:, :LONGEST] = opening
        _advance(weight, start, min(_BLOCK, count - start), *intervals, score)
        if start + _BLOCK > ending.start:
            # Of equal scores, the latest pip wins, and then the shortest interval.
            ends = score[:, max(ending.start - start, 0) : min(_BLOCK, count - start)].T[::-1]
            back, interval = divmod(int(ends.argmax()), len(score))
            best = max(best, (ends[back, interval], min(start + _BLOCK, count) - 1 - back, interval))
        opening = score[:, _BLOCK : _BLOCK + LONGEST].copy()
    return _Chain(*best, intervals, openings)


@kernel
def _advance(
    weight: Floats, start: int, count: int, lo: int, unevenness: Floats, length: Floats, score: Floats
) -> None:
    """Extend the chains from the `count` pips of the block at `start`. `x` counts from there."""
    width = len(score)
    early = 0 if start else min(count, (lo + width + DOUBLES - 1) // DOUBLES * DOUBLES)
    for x in range(early):
        for j in range(width):
            score[j, x + lo + j] = _best_step(weight, start, lo, unevenness, length, score, x, j)[0]
    # Most of meter's time. No interval is shorter than a vector, so its pips do not depend on each other.
    for x in range(early, count, DOUBLES):
        for j in range(width):
            reward = load(weight, 0, start + x + lo + j)
            top = subtract(load(score, 0, x), spread(unevenness, j, 0))
            if is_zero(reward):  # most pips have no note, and then half of the arithmetic is enough
                for k in range(1, width):
                    top = maximum(subtract(load(score, k, x), spread(unevenness, j, k)), top)
            else:
                top = add(top, multiply(reward, spread(length, j, 0)))
                for k in range(1, width):
                    value = subtract(load(score, k, x), spread(unevenness, j, k))
                    top = maximum(add(value, multiply(reward, spread(length, j, k))), top)
            store(score, j, x + lo + j, top)


@helper
def _best_step(
    weight: Floats, start: int, lo: int, unevenness: Floats, length: Floats, score: Floats, x: int, j: int
) -> tuple[float, int]:
    """Return the best score of going on from `x` by `j`, and the `k` that has it."""
    top, choice, reward = -np.inf, 0, weight[0, start + x + lo + j]
    for k in range(len(score)):
        if lo + k <= start + x:
            value = score[k, x] - unevenness[j, k] + reward * length[j, k]
        else:  # `k` does not fit into the movement, so `x` is the first beat and only `j` counts
            value = score[k, x] + reward * length[j, j]
        if value > top:
            top, choice = value, k
    return top, choice


@kernel
def _trace_back(
    weight: Floats,
    start: int,
    lo: int,
    unevenness: Floats,
    length: Floats,
    score: Floats,
    last: int,
    interval: int,
    is_beat: NDArray[np.bool_],
) -> tuple[int, int]:
    """Mark the beats from `last` back, as far as the block allows, and return the next with its interval."""
    while last >= 0:
        is_beat[last] = True
        before = last - lo - interval
        if 0 <= before < start:
            break
        if before >= 0:
            interval = _best_step(weight, start, lo, unevenness, length, score, before - start, interval)[1]
        last = before
    return last, interval
