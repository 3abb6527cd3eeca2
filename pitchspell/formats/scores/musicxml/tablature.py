"""Find the notes of tablature that only show another staff's notes again."""

from collections import defaultdict
from collections.abc import Sequence

from pitchspell.formats.scores.score import Notehead

# A part of its own is taken as a view of its neighbour only if nearly all of their notes are the same.
_SHARE_OF_A_VIEW = 0.9


def duplicates(heads: Sequence[Notehead], fretted: Sequence[int]) -> dict[int, int]:
    """Return, for each of the `fretted` noteheads that another staff has too, that staff's notehead.

    All are indices of `heads`. The other staff is in the same part, or is the part just above or below.
    """
    by_part, in_tablature = defaultdict(list), set(fretted)
    for index in fretted:
        by_part[heads[index].part].append(index)
    notated: dict[int, list[int]] = defaultdict(list)
    for index, head in enumerate(heads):
        if index not in in_tablature:
            notated[head.part].append(index)
    found: dict[int, int] = {}
    for part, indices in by_part.items():
        for other in [part] if notated[part] else [part - 1, part + 1]:
            pairs = _pairs(heads, indices, notated[other])
            if other == part or len(pairs) >= _SHARE_OF_A_VIEW * max(len(indices), len(notated[other])):
                found |= pairs
                break
    return found


def _pairs(heads: Sequence[Notehead], fretted: list[int], notated: list[int]) -> dict[int, int]:
    """Return a different notated notehead for each fretted one that begins with it, on the same pitch."""
    spare = defaultdict(list)
    for index in reversed(notated):
        spare[_place(heads[index])].append(index)
    return {index: same.pop() for index in fretted if (same := spare[_place(heads[index])])}


def _place(head: Notehead) -> tuple[float, int]:
    return round(head.onset, 6), head.midi
