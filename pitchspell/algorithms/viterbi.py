"""The best path through a row of choices, where staying in a state is free and switching has a cost."""

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.compiling import kernel
from pitchspell.pitch import Floats, Ints


def best_path(scores: Floats, costs: Floats) -> Ints:
    """Return each step's state on the path with the highest score less costs (Viterbi's algorithm).

    Both arrays have a row for each step. `costs` holds the cost of switching to each state from any other.
    """
    path = np.empty(len(scores), np.int64)
    _viterbi(scores, costs, scores[0].copy(), np.empty(scores.shape, np.int8), path)
    return path


@kernel
def _viterbi(scores: Floats, costs: Floats, totals: Floats, origins: NDArray[np.int8], path: Ints) -> None:
    """Fill in `path`. `totals` starts as the first step's scores, and `origins` is working space."""
    count, states = scores.shape
    for i in range(1, count + 1):
        leader = 0
        for k in range(states):
            leader = k if totals[k] > totals[leader] else leader
        lead, path[i - 1] = totals[leader], leader
        for k in range(states if i < count else 0):
            origins[i, k] = leader if lead - costs[i, k] > totals[k] else k
            totals[k] = max(totals[k], lead - costs[i, k]) + scores[i, k]
    for i in range(count - 1, 0, -1):
        path[i - 1] = origins[i, path[i]]
