"""Find the passages of a movement that are spelt on another enharmonic side.

In such a passage the music is spelt consistently, but in D♭ major where the composer wrote C♯ major. One
decision of the speller then costs many notes. So each passage may have a shift of its own, at a price, and
the notes that are still wrong are the *local errors*. This measure is ours, and not that of the papers.
"""

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.compiling import kernel
from pitchspell.pitch import Ints


def cheapest_shifts(needed: Ints, onset: Ints, price: int) -> Ints:
    """Return the shifts that minimise the number of wrong notes plus `price` for each change of shift.

    `needed` is the shift that would make each note right, and the notes are in order of `onset`. The notes of
    a chord share their shift. Of equal totals we take the fewest changes, then the fewest shifted notes, and
    then the latest changes.
    """
    count, wrong = len(needed), np.count_nonzero(needed)
    shifts = np.zeros(count, np.int64)
    if wrong > min(price, count // 2):  # or else no shift can pay
        choices = np.unique(needed)
        # The three aims become one number, in which a unit of each outweighs all of those that follow it.
        per_change = count + 1
        per_error = per_change * (count // price + 2)
        costs, leaves = np.zeros(len(choices), np.int64), np.zeros((count, len(choices)), np.bool_)
        _search(needed, onset, choices, per_error, price * per_error + per_change, costs, leaves, shifts)
    return shifts


@kernel
def _search(
    needed: Ints,
    onset: Ints,
    choices: Ints,
    per_error: int,
    per_change: int,
    costs: Ints,
    leaves: NDArray[np.bool_],
    shifts: Ints,
) -> None:
    """Fill `shifts`, by dynamic programming from the last note to the first.

    `costs` has the least cost of the remaining notes if they begin with each choice. `leaves` says whether a
    choice is given up just before a note. The choice that then takes over waits in `shifts`.
    """
    for note in range(len(needed) - 1, -1, -1):
        best = 0
        for choice in range(len(choices)):
            costs[choice] += per_error * (needed[note] != choices[choice]) + (choices[choice] != 0)
            if costs[choice] < costs[best]:
                best = choice
        shifts[note] = best
        if note and onset[note] != onset[note - 1]:
            for choice in range(len(choices)):
                if costs[best] + per_change < costs[choice]:
                    costs[choice] = costs[best] + per_change
                    leaves[note, choice] = True
    choice = shifts[0]
    for note in range(len(needed)):
        if leaves[note, choice]:
            choice = shifts[note]
        shifts[note] = choices[choice]
