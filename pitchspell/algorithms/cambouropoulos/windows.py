"""Where the overlapping windows lie. That depends on the pitches only, not on their names.

A window's size counts different *labels*. A note's label is its MIDI number, its pitch class or, if every
note is to count, its place in the movement.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.compiling import helper, kernel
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


def of_labels(label: Ints, size: int) -> Windows:
    """Return the windows of `size` different labels. `label` holds a number from 0 to 127 for each note."""
    places = np.empty((3, len(label) // (size // 3) + 1), np.int64)
    return Windows(*places[:, : _place(label, size, np.empty(128, np.bool_), places)])


@kernel
def _place(label: Ints, size: int, seen: NDArray[np.bool_], places: Ints) -> int:
    """Write the fields of `Windows` to the rows of `places`, and return the number of windows."""
    count, third = len(label), size // 3
    made = named = 0
    while named < count:
        start = _reach_back(label, named, third, seen)
        _forget(seen)
        end, different = start, 0
        while end < count and (different < size or seen[label[end]]):
            different += not seen[label[end]]
            seen[label[end]] = True
            end += 1
        if different < size:  # the music ran out, so fill the window from behind
            start = _reach_back(label, end, size, seen)
        named = count if end == count else _reach_back(label, end, third, seen)
        places[0, made], places[1, made], places[2, made] = start, named, end
        made += 1
    return made


@helper
def _reach_back(label: Ints, end: int, wanted: int, seen: NDArray[np.bool_]) -> int:
    """Return the start of the shortest stretch before `end` with `wanted` different labels, or else 0."""
    _forget(seen)
    start = end
    while start > 0 and wanted > 0:
        start -= 1
        wanted -= not seen[label[start]]
        seen[label[start]] = True
    return start


@helper
def _forget(seen: NDArray[np.bool_]) -> None:
    """Mark every label as not seen."""
    for label in range(len(seen)):
        seen[label] = False
