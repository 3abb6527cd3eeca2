"""Where the overlapping windows lie. That depends on the pitches only, not on their names.

A window's size counts different *labels*. A note's label is its MIDI number, its pitch class or, if every
note is to count, its place in the movement.
"""

from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.pitch import Ints


class Windows(NamedTuple):
    """The places of the windows, as note numbers. Ends are exclusive.

    Each window fixes the names from the `commit_end` of the window before to its own: roughly, those of its
    middle third.
    """

    start: Ints
    commit_end: Ints
    end: Ints


def of_notes(count: int, size: int) -> Windows:
    """Return the windows of `size` notes over a movement of `count` notes."""
    third = size // 3
    start = np.arange(0, max(count - size, 0) + third, third)
    commit_end, end = start + 2 * third, start + size
    commit_end[-1] = end[-1] = count
    return Windows(start, commit_end, end)


@kernel
def of_labels(label: Ints, size: int) -> Windows:
    """Return the windows of `size` different labels. `label` holds a number from 0 to 127 for each note."""
    count, third = len(label), size // 3
    starts, commit_ends, ends = np.zeros((3, count // third + 1), np.int64)
    made = named = 0
    while named < count:
        start = _reach_back(label, named, third)
        seen = np.zeros(128, np.int64)
        end, different = start, 0
        while end < count and (different < size or seen[label[end]]):
            different += 1 - seen[label[end]]
            seen[label[end]] = 1
            end += 1
        if different < size:  # the music ran out, so fill the window from behind
            start = _reach_back(label, end, size)
        named = count if end == count else _reach_back(label, end, third)
        starts[made], commit_ends[made], ends[made] = start, named, end
        made += 1
    return Windows(starts[:made], commit_ends[:made], ends[:made])


@kernel
def _reach_back(label: Ints, end: int, wanted: int) -> int:
    """Return the start of the shortest stretch before `end` with `wanted` different labels, or else 0."""
    seen = np.zeros(128, np.int64)
    start = end
    while start > 0 and wanted > 0:
        start -= 1
        wanted -= 1 - seen[label[start]]
        seen[label[start]] = 1
    return start
