"""Divide the durations of a movement into four classes, by exact k-means in one dimension."""

import numpy as np

from pitchspell.algorithms.compiling import kernel
from pitchspell.pitch import Floats, Ints

CLASSES = 4


def duration_classes(durations: Ints) -> Ints:
    """Return the class of each duration, from 0 for the shortest, so that the squared error is least.

    Fewer than four different durations take the last classes, as in kmeans1d, which PKSpell's authors use.
    """
    values, index, counts = np.unique(durations, return_inverse=True, return_counts=True)
    if len(values) <= CLASSES:
        return index + CLASSES - len(values)
    notes, total = (np.append(0.0, np.cumsum(column)) for column in (counts, counts * values.astype(float)))
    # The squared error is a constant less the *gain*, which is the sum of total² / notes over the classes.
    gain = np.append(-np.inf, total[1:] ** 2 / notes[1:])
    starts = np.zeros((CLASSES - 1, len(gain)), np.int64)
    for start in starts:
        gain, before = np.full(len(gain), -np.inf), gain
        _add_class(notes, total, before, gain, start)
    classes, end = np.zeros(len(values), np.int64), len(values)
    for start in starts[::-1]:
        end = start[end]
        classes[end:] += 1
    return classes[index]


@kernel
def _add_class(notes: Floats, total: Floats, before: Floats, gain: Floats, start: Ints) -> None:
    """For the values up to each end, find the `gain` with one class more, and that class's `start`.

    A later end never has an earlier start. So the ends are visited in ever smaller steps, and each is tried
    only between the starts of its two neighbours.
    """
    last, step = len(gain) - 1, 1
    while 2 * step <= last:
        step *= 2
    while step:
        for end in range(step, last + 1, 2 * step):
            latest = start[end + step] if end + step <= last else last
            for first in range(start[end - step], min(latest + 1, end)):
                inside = total[end] - total[first]
                tried = before[first] + inside * inside / (notes[end] - notes[first])
                if tried > gain[end]:
                    gain[end], start[end] = tried, first
        step //= 2
