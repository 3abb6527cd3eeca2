"""Find the cheapest names for each bar of a staff, in given keys.

A *step* is a note, or those notes of a chord that share a pitch class, and so a name. A *state* is the set of
names that would need no accidental: it has a bit for each of `keys.NAMES`, and at most one for each letter.
The search goes through a bar step by step, and keeps a *node* for each state that may still prove best.

Whatever follows, a state can save over a rival only by the names that it has and the rival lacks, and each
saves one accidental at most. So a node is dropped if a rival would be cheaper even after printing all those.
That leaves few nodes, and never two with the same state after the same step. The result is still exact.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.algorithms.pse import keys
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints, pitch_class

MOST_NOTES = 10_000  # in one bar of one staff
MOST_NODES = 250_000  # for one bar in one key; a long chromatic cadenza can take 100,000

# The columns of the table of nodes.
STATE, COST, PARENT, NAME = range(4)

_BITS = 1 << np.arange(len(keys.NAMES))
_OF_A_LETTER = int(_BITS[::7].sum())
_OF_CLASS = np.array([_BITS[pitch_class(keys.NAMES) == sound].sum() for sound in range(12)])
_OF_SIGNATURE = np.array([_BITS[abs(keys.NAMES - sharps - 2) <= 3].sum() for sharps in keys.SIGNATURE])
_FIRST_COUNT = keys.BASE**2
# For each global key, the names whose printing adds at least 1 to the first count, and those that add 2.
_Dear: TypeAlias = tuple[int, int]
_DEAR = [
    (int(_BITS[counts >= 1].sum()), int(_BITS[counts >= 2].sum()))
    for counts in keys.PRINTED.min(axis=1) // _FIRST_COUNT
]
# The names of each pitch class, or -1 for want of a third. Of equal paths the first wins, so the names that
# are nearest to D, the middle of the line, come first.
_PLAINEST_FIRST = np.lexsort((-keys.NAMES, abs(keys.NAMES - 2)))
_CHOICES = np.array(
    [[*_PLAINEST_FIRST[_BITS[_PLAINEST_FIRST] & names != 0], -1][:3] for names in _OF_CLASS],
)


class Bars(NamedTuple):
    """The notes of a staff as steps, in the bars that have notes."""

    step: Ints  # of each note
    pitch_class: Ints  # of each step
    notes: Ints  # in each step
    needed: Ints  # after each step, the names that a later note of its bar could take
    bounds: Ints  # the first step of each bar, and then the number of steps
    numbers: Ints  # of each bar, for messages


def in_steps(midi: Ints, chord: Ints, bar: Ints, numbers: Ints) -> Bars:
    """Return notes as steps. `chord` and `bar` never fall, and `numbers` names the bar of each note.

    Raise `PitchspellError` if a bar has too many notes.
    """
    _, bar_starts, sizes = np.unique(bar, return_index=True, return_counts=True)
    if sizes.max() > MOST_NOTES:
        raise _too_long(numbers[bar_starts[sizes.argmax()]], f"has more than {MOST_NOTES:,} notes")
    _, first, step = np.unique(12 * chord + midi % 12, return_index=True, return_inverse=True)
    starts = np.sort(first)
    step = np.searchsorted(starts, first)[step]
    classes, bounds = midi[starts] % 12, np.append(step[bar_starts], len(starts))

    # A name is needed from the start of a bar until the last step that has its pitch class.
    last = len(starts) - 1 - np.unique((12 * bar[starts] + classes)[::-1], return_index=True)[1]
    changes = np.zeros(len(starts), np.int64)
    changes[last] = -_OF_CLASS[classes[last]]
    changes[bounds[:-1]] -= np.add.reduceat(changes, bounds[:-1])
    return Bars(step, classes, np.bincount(step), np.cumsum(changes), bounds, numbers[bar_starts])


def cheapest(bars: Bars, global_key: int, local_keys: Ints, nodes: Ints) -> tuple[Ints, Ints]:
    """Return the least cost of each bar, and the position on the line of fifths of each step.

    `nodes` comes from `empty_nodes`, and is left with those of the last bar. Raise `PitchspellError` if a bar
    needs more of them.
    """
    costs, names = np.full(len(local_keys), -1), np.zeros(len(bars.notes), np.int64)
    tables = keys.ALWAYS[global_key], keys.PRINTED[global_key], _DEAR[global_key]
    steps = bars.pitch_class, bars.notes, bars.needed, bars.bounds
    _search(*steps, _OF_SIGNATURE[global_key], local_keys, *tables, _CHOICES, nodes, costs, names)
    if costs[-1] < 0:
        raise _too_long(bars.numbers[costs.argmin()], f"needs more than {len(nodes):,} states")
    return costs, names + keys.NAMES[0]


def empty_nodes() -> Ints:
    """Return room for the nodes of one bar."""
    return np.empty((MOST_NODES, 4), np.int64)


def _too_long(number: int, cause: str) -> PitchspellError:
    return PitchspellError(
        f"bar {number} is too long for pse: one staff of it {cause}; "
        "divide it into shorter bars, or choose another algorithm"
    )


@kernel
def _search(
    classes: Ints,
    notes: Ints,
    needed: Ints,
    bounds: Ints,
    signature: int,
    local_keys: Ints,
    always: Ints,
    printed: Ints,
    dear: _Dear,
    choices: Ints,
    nodes: Ints,
    costs: Ints,
    names: Ints,
) -> None:
    """Fill in the `costs` of the bars and the `names` of their steps. Stop if the nodes run out."""
    for bar in range(len(costs)):
        key = local_keys[bar]
        to_print = printed[key]
        nodes[0, STATE], nodes[0, COST] = signature, 0
        begin, end = 0, 1  # the nodes after the previous step
        for step in range(bounds[bar], bounds[bar + 1]):
            new = end
            for parent in range(begin, end):
                for choice in range(3):
                    name = choices[classes[step], choice]
                    if name < 0:
                        break
                    if new == len(nodes):
                        return
                    state, cost = nodes[parent, STATE], nodes[parent, COST] + notes[step] * always[key, name]
                    if not state >> name & 1:
                        cost += to_print[name]
                        state = state & ~(_OF_A_LETTER << name % 7) | 1 << name
                    state &= needed[step]
                    node = _admit(nodes, end, new, state, cost, to_print, dear)
                    if node >= 0:
                        nodes[node, STATE], nodes[node, COST] = state, cost
                        nodes[node, PARENT], nodes[node, NAME] = parent, name
                        new = node + 1
            begin, end = end, new
        node = begin  # no name is needed after the last step, so only one node is left
        costs[bar] = nodes[node, COST]
        for step in range(bounds[bar + 1] - 1, bounds[bar] - 1, -1):
            names[step], node = nodes[node, NAME], nodes[node, PARENT]


@helper
def _admit(nodes: Ints, begin: int, end: int, state: int, cost: int, printed: Ints, dear: _Dear) -> int:
    """Return the place for a new node, after removing those that it beats, or -1 if one of them beats it.

    The nodes stay in the order of their paths, and in a tie the earlier one wins.
    """
    beats_some = False
    for node in range(end - 1, begin - 1, -1):  # the latest are most like it
        row = np.uint64(node)  # spares a test for a negative index, in the loop that takes most of the time
        rival, lead = nodes[row, STATE], nodes[row, COST] - cost
        if lead <= 0:
            if _can_print(state & ~rival, -lead, printed, dear):
                return -1
        elif _can_print(rival & ~state, lead - 1, printed, dear):
            nodes[row, PARENT], beats_some = -1, True
    if not beats_some:
        return end
    kept = begin
    for node in range(begin, end):
        if nodes[node, PARENT] >= 0:
            for column in range(4):
                nodes[kept, column] = nodes[node, column]
            kept += 1
    return kept


@helper
def _can_print(names: int, lead: int, printed: Ints, dear: _Dear) -> bool:
    """Return whether a `lead` in cost pays for printing each of a set of `names`."""
    # The first of the three counts nearly always settles it, and takes no loop.
    if (_count(names & dear[0]) + _count(names & dear[1])) * _FIRST_COUNT > lead:
        return False
    while names:
        lead -= printed[_count(~names & (names - 1))]  # the place of the lowest bit
        names &= names - 1
    return lead >= 0


@helper
def _count(bits: int) -> int:
    """Return the number of bits that are set. The compiler turns this loop into one instruction."""
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count
