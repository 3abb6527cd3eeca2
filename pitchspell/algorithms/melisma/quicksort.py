"""The order in which the original programs leave simultaneous events.

They sort with the C library's quicksort, which is not stable. Meredith's counts match the BSD variant of
Bentley and McIlroy's quicksort (1993), so this module makes the same exchanges as that one.
"""

import numpy as np

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.pitch import Ints

_LEAST_TO_PARTITION = 7  # items; fewer are sorted stably
_MOST_FOR_ONE_MEDIAN = 40  # more items take the median of three medians as their pivot
_MOST_PARTS = 64  # that wait at once, because the smaller of two goes first


def event_order(on: Ints, off: Ints) -> Ints:
    """Return the rows of some notes in the order of their on events, once all their events are sorted.

    `on` and `off` are the keys of each note's two events. The off events affect the result, too.
    """
    # The original lists the notes backwards, and each note's off event first.
    events = argsort(np.column_stack((on, off)).ravel()[::-1])
    rows: Ints = len(on) - 1 - (events[events & 1 == 1] >> 1)
    return rows


def argsort(keys: Ints) -> Ints:
    """Return the positions of `keys` in ascending order, with equal keys as the quicksort leaves them."""
    keys, places = keys.copy(), np.arange(len(keys))
    _partition_all(keys, places, np.empty((_MOST_PARTS, 2), np.int64))
    # The parts that are left lie in order and share no key, so one stable sort finishes them all.
    return places[np.argsort(keys, kind="stable")]


@kernel
def _partition_all(keys: Ints, places: Ints, parts: Ints) -> None:
    """Partition `keys` and `places` in place, and leave the parts that the original sorts by insertion.

    `parts` is working space for the start and the end of each part that waits.
    """
    parts[0, 0], parts[0, 1], waiting = 0, len(keys), 1
    while waiting:
        waiting -= 1
        start, end = parts[waiting, 0], parts[waiting, 1]
        if end - start < _LEAST_TO_PARTITION:
            continue
        _exchange(keys, places, start, _pivot(keys, start, end))
        pivot = keys[start]
        # Keys that equal the pivot are parked before `front` and after `back`.
        low = front = start + 1
        high = back = end - 1
        crossed = False
        while True:
            while low <= high and keys[low] <= pivot:
                if keys[low] == pivot:
                    _exchange(keys, places, low, front)
                    front += 1
                low += 1
            while low <= high and keys[high] >= pivot:
                if keys[high] == pivot:
                    _exchange(keys, places, high, back)
                    back -= 1
                high -= 1
            if low > high:
                break
            _exchange(keys, places, low, high)
            low, high, crossed = low + 1, high - 1, True
        if not crossed and front == start + 1 and back == end - 1:
            continue  # with no exchange at all, the original takes the part to be nearly sorted

        smaller, greater = low - front, back - high
        moved = min(front - start, smaller)
        for i in range(moved):
            _exchange(keys, places, start + i, low - moved + i)
        moved = min(end - 1 - back, greater)
        for i in range(moved):
            _exchange(keys, places, low + i, end - moved + i)
        left, right = waiting + (smaller < greater), waiting + (smaller >= greater)
        parts[left, 0], parts[left, 1] = start, start + smaller
        parts[right, 0], parts[right, 1] = end - greater, end
        waiting += 2


@helper
def _pivot(keys: Ints, start: int, end: int) -> int:
    """Return the position of the pivot for the part from `start` until before `end`."""
    count = end - start
    first, middle, last = start, start + count // 2, end - 1
    if count == _LEAST_TO_PARTITION:
        return middle
    if count > _MOST_FOR_ONE_MEDIAN:
        step = count // 8
        first = _median(keys, first, first + step, first + 2 * step)
        middle = _median(keys, middle - step, middle, middle + step)
        last = _median(keys, last - 2 * step, last - step, last)
    return _median(keys, first, middle, last)


@helper
def _median(keys: Ints, a: int, b: int, c: int) -> int:
    """Return whichever of three positions holds the median key, breaking ties as the original does."""
    if keys[a] < keys[b] < keys[c] or keys[a] >= keys[b] > keys[c]:
        return b
    return c if (keys[a] < keys[b]) == (keys[a] < keys[c]) else a


@helper
def _exchange(keys: Ints, places: Ints, a: int, b: int) -> None:
    """Exchange two items in both arrays."""
    keys[a], keys[b] = keys[b], keys[a]
    places[a], places[b] = places[b], places[a]
