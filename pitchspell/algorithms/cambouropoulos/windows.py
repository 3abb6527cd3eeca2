"""Where the overlapping windows lie. That depends on the pitches only, not on their names.

A window is a row of four note numbers: its start, the start and end of the notes whose names it commits,
and its end. Roughly, it commits its middle third.
"""

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.pitch import Ints


def of_notes(count: int, size: int) -> Ints:
    """Windows of `size` notes."""
    third = size // 3
    start = np.arange(0, max(count - size, 0) + third, third)
    windows = start[:, None] + third * np.arange(4)
    windows[0, 1] = 0
    windows[-1, 2:] = count
    return windows


@kernel
def of_keys(key: Ints, size: int) -> Ints:
    """Windows of `size` different keys, where a key is a MIDI number or a pitch class."""
    count, third = len(key), size // 3
    windows = np.zeros((count // third + 1, 4), np.int64)
    made = named = 0
    while named < count:
        start = _reach_back(key, named, third)
        seen = np.zeros(128, np.int64)
        end, different = start, 0
        while end < count and (different < size or seen[key[end]]):
            different += 1 - seen[key[end]]
            seen[key[end]] = 1
            end += 1
        if different < size:  # the music ran out, so fill the window from behind
            start = _reach_back(key, end, size)
        commit = count if end == count else _reach_back(key, end, third)
        windows[made, 0], windows[made, 1], windows[made, 2], windows[made, 3] = start, named, commit, end
        made, named = made + 1, commit
    return windows[:made]


@kernel
def _reach_back(key: Ints, end: int, wanted: int) -> int:
    """The start of the shortest stretch before `end` with that many different keys, or else 0."""
    seen = np.zeros(128, np.int64)
    start = end
    while start > 0 and wanted > 0:
        start -= 1
        wanted -= 1 - seen[key[start]]
        seen[key[start]] = 1
    return start
