"""Best paths along the line of fifths (Viterbi's algorithm)."""

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.pitch import Floats, Ints


class Paths:
    """The best path to each of a row of positions, through the notes given so far.

    Between two notes a path may *step* to the next position or *jump* by 12.
    """

    def __init__(self, positions: int, step_cost: float) -> None:
        self._totals, self._step_cost = np.zeros(positions), float(step_cost)
        self._before = np.full(
            positions + 24, -np.inf
        )  # the totals a note earlier, padded so that moves need no bounds

    def extend(self, scores: Float32s, jump_costs: Float32s) -> tuple[Ints, NDArray[np.int8]]:
        """Return the leading position at each further note, and where each position was reached from."""
        leaders, origins = np.empty(len(scores), np.int64), np.empty(scores.shape, np.int8)
        _extend(self._totals, self._before, scores, self._step_cost, jump_costs, leaders, origins)
        return leaders, origins

    def best(self, scores: Float32s, jump_costs: Float32s) -> Ints:
        """Return the position at each note on the path that is best in the end."""
        path, origins = self.extend(scores, jump_costs)
        _trace_back(path, origins)
        return path


@kernel
def _extend(
    totals: Floats,
    before: Floats,
    scores: Float32s,
    step_cost: float,
    jump_costs: Float32s,
    leaders: Ints,
    origins: NDArray[np.int8],
) -> None:
    count, leader = len(totals), 0
    for position in range(count):
        leader = position if totals[position] > totals[leader] else leader
    for i in range(len(scores)):
        lead, jump_cost = totals[leader], jump_costs[i]
        for position in range(count):
            before[position + 12] = totals[position] - lead
        for position in range(count):
            best, origin = before[position + 12], position
            rivals = (
                (before[position + 11] - step_cost, position - 1),
                (before[position + 13] - step_cost, position + 1),
                (before[position] - jump_cost, position - 12),
                (before[position + 24] - jump_cost, position + 12),
            )
            for rival, source in rivals:
                origin = source if rival > best else origin
                best = max(best, rival)
            totals[position], origins[i, position] = best + scores[i, position], origin
        lead = -np.inf
        for position in range(count):
            leader = position if totals[position] > lead else leader
            lead = max(lead, totals[position])
        leaders[i] = leader


@kernel
def _trace_back(path: Ints, origins: NDArray[np.int8]) -> None:
    for i in range(len(path) - 1, 0, -1):
        path[i - 1] = origins[i, path[i]]
