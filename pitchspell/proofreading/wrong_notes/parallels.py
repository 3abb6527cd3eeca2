"""Find, for each chord of a line, the places whose surroundings are most like its own, in any key.

Music repeats itself, so a note that differs from its parallels is suspect, and an odd one that recurs is not.
A chord's own pitches take no part in the search.
"""

import numpy as np

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.pitch import Ints
from pitchspell.proofreading.wrong_notes.layout import Record, Records

KEPT = 4  # parallels of each chord
PARALLEL = np.dtype(
    [(name, np.int32) for name in ("chord", "steps", "fifths")]  # and the interval from there to here
    + [(name, np.float32) for name in ("likeness", "before", "after", "of_names")]  # each from 0 to 1
)
_REACH = 6  # chords on each side that are compared
_WEIGHTS = np.array([0, 6, 5, 4, 3, 2, 2]) / 22  # by distance
_RECIPROCALS = 1 / np.arange(65).clip(1)  # quicker than dividing
_CANDIDATES = 3  # on each side, in each order
# Each order sorts the chords by the intervals between these pairs of neighbours, the first pair first.
_ORDERS = np.array(
    [
        [(-k, -k - 1) for k in range(1, 10)],
        [(k, k + 1) for k in range(1, 10)],
        [(-1, 1)] + [(side * k, side * (k + 1)) for k in range(1, 5) for side in (-1, 1)],
    ]
)


def parallels(chords: Records, wanted: Ints) -> Records:
    """Return the `KEPT` best parallels of each wanted chord, the best first. A missing one has likeness 0.

    Chords with like surroundings are neighbours once they are sorted by those surroundings. So each is
    compared with only a few others, however repetitive the music is.
    """
    keys = np.zeros((len(_ORDERS), len(chords)), np.int64)
    _surroundings(chords, keys)
    order = np.argsort(keys, axis=1, kind="stable")
    rank = np.empty_like(order)
    np.put_along_axis(rank, order, np.arange(len(chords)), axis=1)
    found = np.zeros((len(wanted), KEPT + 1), PARALLEL)  # the last place holds each candidate in turn
    _search(chords, wanted, order, rank, found)
    return found


@kernel
def _surroundings(chords: Records, keys: Ints) -> None:
    for order in range(len(_ORDERS)):
        for c in range(len(chords)):
            for pair in range(_ORDERS.shape[1]):
                near = chords[min(max(c + _ORDERS[order, pair, 0], 0), len(chords) - 1)]
                far = chords[min(max(c + _ORDERS[order, pair, 1], 0), len(chords) - 1)]
                token = (far.step - near.step) + 19 * near.length + 37 * (far.stop - far.start > 1)
                keys[order, c] = keys[order, c] << 7 | token & 127


@kernel
def _search(chords: Records, wanted: Ints, order: Ints, rank: Ints, found: Records) -> None:
    for n in range(len(wanted)):
        c, best = wanted[n], found[n]
        for o in range(len(_ORDERS)):
            for place in range(
                max(rank[o, c] - _CANDIDATES, 0), min(rank[o, c] + _CANDIDATES + 1, len(chords))
            ):
                other = order[o, place]
                known = other == c
                for k in range(KEPT):
                    known |= best[k].likeness > 0 and best[k].chord == other
                if not known:
                    _compare(chords, c, other, _ORDERS[o, 0, 0], best[KEPT])
                    _insert(best)
        for k in range(KEPT):
            if best[k].likeness > 0:
                _compare_names(chords, c, best[k])


@helper
def _insert(best: Records) -> None:
    """Put the last parallel in its place among the others."""
    place = KEPT
    while place > 0 and best[KEPT].likeness > best[place - 1].likeness:
        place -= 1
    for k in range(KEPT - 1, place, -1):
        best[k] = best[k - 1]
    best[place] = best[KEPT]


@helper
def _compare(chords: Records, c: int, other: int, anchor: int, parallel: Record) -> None:
    """Fill in a `parallel` by staff steps. The two chords at the distance `anchor` give the transposition."""
    parallel.chord, parallel.likeness = other, 0
    if not _both_go_on(chords, c, other, anchor):
        return
    steps = parallel.steps = chords[c + anchor].step - chords[other + anchor].step
    parallel.fifths = chords[c + anchor].fifths - chords[other + anchor].fifths
    before = after = 0.0
    for k in range(-_REACH, _REACH + 1):
        if k and _both_go_on(chords, c, other, k):
            here, there = chords[c + k], chords[other + k]
            shared = _weight(here, there, k) * _overlap(here.steps, there.steps, steps)
            before, after = before + shared * (k < 0), after + shared * (k > 0)
    parallel.before, parallel.after = before, after
    same_length, same_key = chords[c].length == chords[other].length, parallel.fifths == 0
    parallel.likeness = (before + after) / 2 * (0.85 + 0.1 * same_length + 0.05 * same_key)


@helper
def _compare_names(chords: Records, c: int, parallel: Record) -> None:
    """Add to a `parallel` how well its accidentals agree too. That takes longer, so only the best get it."""
    other, anchors = parallel.chord, parallel.fifths
    parallel.of_names = 0
    for alteration in (0, 7, -7):  # the anchor may be altered in one of the two places
        fifths, shared = anchors + alteration, 0.0
        for k in range(-_REACH, _REACH + 1):
            if k and _both_go_on(chords, c, other, k):
                here, there = chords[c + k], chords[other + k]
                shared += _weight(here, there, k) * _overlap(here.names, there.names, fifths) / 2
        if shared > parallel.of_names:
            parallel.fifths, parallel.of_names = fifths, shared
        if shared >= parallel.likeness:
            break


@helper
def _weight(here: Record, there: Record, distance: int) -> float:
    return float(_WEIGHTS[abs(distance)] * (1 if here.length == there.length else 0.6))


@helper
def _both_go_on(chords: Records, c: int, other: int, distance: int) -> bool:
    """Return whether both chords have another at this distance in their line."""
    if min(c, other) + distance < 0 or max(c, other) + distance >= len(chords):
        return False
    return bool(
        chords[c + distance].line == chords[c].line and chords[other + distance].line == chords[other].line
    )


@helper
def _overlap(bits: np.uint64, other: np.uint64, shift: int) -> float:
    """Return the share of their members that two sets have in common, once the second is transposed."""
    moved = other << np.uint64(shift & 63) | other >> np.uint64(-shift & 63)
    return float(_count(bits & moved) * _RECIPROCALS[_count(bits | moved)])


@helper
def _count(bits: np.uint64) -> int:
    """Return the number of bits that are set. The compiler knows this way, and makes it one instruction."""
    bits -= bits >> np.uint64(1) & np.uint64(0x5555555555555555)
    bits = (bits & np.uint64(0x3333333333333333)) + (bits >> np.uint64(2) & np.uint64(0x3333333333333333))
    bits = (bits + (bits >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int(bits * np.uint64(0x0101010101010101) >> np.uint64(56))
