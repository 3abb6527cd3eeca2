"""Tell the passages that are spelt on the other enharmonic side from local errors.

In such a passage the music is spelt consistently, but in D♭ major where the composer wrote C♯ major. One
decision of the speller then costs many notes.
"""

from typing import NamedTuple

import numpy as np

from pitchspell.pitch import Ints

WINDOW = 16  # notes in a row
LEAST_MOVED = 12  # of those
LEAST_NAMES = 4  # so that a trill or a repeated chord with wrong names is no passage


class Passage(NamedTuple):
    """A stretch of one movement. `first` and `last` are the indices of its first and last wrong notes."""

    first: int
    last: int
    distance: int  # of the spelt names from the written ones, on the line of fifths: 12 is the sharp side
    errors: int  # the notes that lie at that distance


def find_passages(written: Ints, spelt: Ints) -> list[Passage]:
    """Return the passages of one movement that are spelt on another enharmonic side, in order.

    A window of `WINDOW` notes counts if `LEAST_MOVED` of them are wrong by the same distance. Windows that
    overlap or touch form one passage, whose wrong notes must have `LEAST_NAMES` different written names.
    """
    distances, found = spelt - written, []
    wrong = distances[distances != 0]
    for distance in np.unique(wrong).tolist() if len(wrong) >= LEAST_MOVED else ():
        moved = np.flatnonzero(distances == distance)
        # The moved notes that begin a window, and the one that completes each window's count.
        begins, ends = moved[: max(0, len(moved) - LEAST_MOVED + 1)], moved[LEAST_MOVED - 1 :]
        dense = ends - begins < WINDOW
        begins, ends = begins[dense], ends[dense]
        breaks = np.flatnonzero(begins[1:] > ends[:-1] + 1)
        for first, last in zip([*begins[:1], *begins[breaks + 1]], [*ends[breaks], *ends[-1:]], strict=True):
            own = moved[np.searchsorted(moved, first) : np.searchsorted(moved, last, "right")]
            if len(np.unique(written[own])) >= LEAST_NAMES:
                found.append(Passage(int(first), int(last), distance, len(own)))
    return sorted(found)
