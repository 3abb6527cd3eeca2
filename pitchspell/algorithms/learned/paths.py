"""Best paths along the line of fifths (Viterbi's algorithm)."""

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned.memory import Singles
from pitchspell.pitch import Floats, Ints

NEVER = 1e9


class Paths:
    """The best path to each of a row of positions, through the notes given so far.

    Between two notes a path may *step* to the next position, *jump* by 12, or *switch* to any position.
    """

    def __init__(self, positions: int, step_cost: float = NEVER, loyalty: float = 0.0) -> None:
        self._scores = np.zeros(positions)
        self._step_cost, self._loyalty = float(step_cost), float(loyalty)
        self._leader = -positions

    def extend(
        self, scores: Singles, *, jump_costs: Singles | None = None, switch_costs: Singles | None = None
    ) -> tuple[Ints, NDArray[np.int8]]:
        """The leading position at each note, and where each position was reached from.

        Positions on the side of the previous leader lead unless they trail by more than `loyalty`.
        """
        never = np.full(len(scores), NEVER, np.float32)
        leaders, origins = np.empty(len(scores), np.int64), np.empty(scores.shape, np.int8)
        jumps, switches = (never if costs is None else costs for costs in (jump_costs, switch_costs))
        self._leader = _extend(
            self._scores,
            scores,
            self._step_cost,
            jumps,
            switches,
            self._loyalty,
            self._leader,
            leaders,
            origins,
        )
        return leaders, origins

    def best(
        self, scores: Singles, *, jump_costs: Singles | None = None, switch_costs: Singles | None = None
    ) -> Ints:
        """The position at each note on the path that is best in the end."""
        path, origins = self.extend(scores, jump_costs=jump_costs, switch_costs=switch_costs)
        _trace_back(path, origins)
        return path


@kernel
def _extend(
    totals: Floats,
    scores: Singles,
    step_cost: float,
    jump_costs: Singles,
    switch_costs: Singles,
    loyalty: float,
    leader: int,
    leaders: Ints,
    origins: NDArray[np.int8],
) -> int:
    count = len(totals)
    before = np.full(count + 24, -np.inf)  # padded, so that moves need no bounds
    for i in range(len(scores)):
        top = 0
        for position in range(count):
            top = position if totals[position] > totals[top] else top
        for position in range(count):
            before[position + 12] = totals[position] - totals[top]
        highest, previous = -np.inf, leader
        for position in range(count):
            best, origin = before[position + 12], position
            for move in (-1, 1, -12, 12):
                rival = before[position + 12 + move] - (step_cost if abs(move) == 1 else jump_costs[i])
                origin = position + move if rival > best else origin
                best = max(best, rival)
            origins[i, position] = top if -switch_costs[i] > best else origin
            totals[position] = max(best, -switch_costs[i]) + scores[i, position]
            rank = totals[position] + loyalty * (abs(position - previous) < 6)
            leader = position if rank > highest else leader
            highest = max(highest, rank)
        leaders[i] = leader
    return leader


@kernel
def _trace_back(path: Ints, origins: NDArray[np.int8]) -> None:
    for i in range(len(path) - 1, 0, -1):
        path[i - 1] = origins[i, path[i]]
