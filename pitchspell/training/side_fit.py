"""Learn on which side engravers write: the tables and jump costs of the centre's path.

The path is a conditional random field. We raise the probability of the paths that stay on the written
side. The network is frozen, and the pieces are whole and untransposed, since conventions are absolute.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned import sides
from pitchspell.algorithms.learned.memory import Singles
from pitchspell.algorithms.learned.sides import CENTRES, KEYS, Evidence
from pitchspell.pitch import Floats, Ints

_WRONG_SIDE_COST = 0.5  # for each note: low enough to pass over a stray enharmonic chord
_BATCH = 48
_RATES = {"pull": 0.0015, "opening": 0.12, "jump": 0.03}
_PRIOR_WIDTHS = {"pull": 0.01, "opening": 3.0}


class Example(NamedTuple):
    found: Evidence
    centres: Ints  # as written
    weight: float


def fit_sides(examples: Sequence[Example], epochs: int, random: np.random.Generator) -> dict[str, Singles]:
    """Adam, from a plain pull towards D and with a prior that keeps rare keys near it."""
    remoteness = np.maximum(abs(CENTRES - 2.5) - 3, 0) ** 2 * np.ones((KEYS, 1))
    start = {"pull": -0.002 * remoteness, "opening": -0.15 * remoteness, "jump": np.array([2.0, 1.0, 0.3])}
    values = {name: value.astype(np.float32) for name, value in start.items()}
    means, squares = ({name: np.zeros_like(value) for name, value in start.items()} for _ in range(2))
    order = np.concatenate([random.permutation(len(examples)) for _ in range(epochs)])
    steps = len(order) // _BATCH
    for step, batch in enumerate(np.array_split(order, steps), 1):
        gradients = [_gradients(examples[number], values) for number in batch]
        for name, value in values.items():
            gradient = sum(each[name] for each in gradients)
            if name in _PRIOR_WIDTHS:
                gradient -= (value - start[name]) / _PRIOR_WIDTHS[name] ** 2 * len(batch) / len(examples)
            means[name] += 0.1 * (gradient - means[name])
            squares[name] += max(0.01, 1 / step) * (gradient**2 - squares[name])
            value += _RATES[name] * (1 - step / steps) * means[name] / (np.sqrt(squares[name]) + 1e-6)
    return values


def _gradients(example: Example, values: dict[str, Singles]) -> dict[str, Floats]:
    found = example.found
    scores = sides.centre_scores(found, 0, values, np.matmul, None)
    wrong = abs(CENTRES - example.centres[:, None]) > 6
    costs = sides.jump_costs(found, values)
    step, jumps = float(np.exp(-sides.STEP_COST)), np.exp(-costs.astype(np.float64))
    free, free_jumps = _expectations(np.exp(scores), step, jumps)
    bound, bound_jumps = _expectations(np.exp(scores - wrong * np.float32(_WRONG_SIDE_COST)), step, jumps)
    surplus, extra_jumps = (
        example.weight * (bound - free),
        example.weight * (bound_jumps - free_jumps) * (costs > 0),
    )
    return {
        "pull": found.key.T @ surplus,
        "opening": (found.key * sides.opening_weights(0, len(scores))).T @ surplus,
        "jump": np.array([-extra_jumps.sum(), *extra_jumps @ found.changes]),
    }


@kernel
def _expectations(weights: Singles, step: float, jumps: Floats) -> tuple[Singles, Floats]:
    """The forward-backward algorithm: each note's probability of each position, and of a jump to it."""
    count, width = weights.shape
    forward, totals = np.zeros((count, width + 24)), np.empty(count)  # padded, so that moves need no bounds
    before = np.zeros(width + 24)
    before[12:-12] = 1
    for i in range(count):
        total = 0.0
        for j in range(width):
            reached = (
                before[j + 12]
                + step * (before[j + 11] + before[j + 13])
                + jumps[i] * (before[j] + before[j + 24])
            )
            forward[i, j + 12] = reached * weights[i, j] + 1e-200
            total += forward[i, j + 12]
        totals[i] = total
        for j in range(width):
            before[j + 12] = forward[i, j + 12] = forward[i, j + 12] / total

    positions, jumped = np.empty((count, width), np.float32), np.zeros(count)
    backward, after = np.ones(width), np.zeros(width + 24)
    for i in range(count - 1, -1, -1):
        for j in range(width):
            positions[i, j] = forward[i, j + 12] * backward[j]
            after[j + 12] = backward[j] * weights[i, j] / totals[i]
        for j in range(width if i else 0):
            by_jump = jumps[i] * (after[j] + after[j + 24])
            backward[j] = after[j + 12] + step * (after[j + 11] + after[j + 13]) + by_jump
            jumped[i] += forward[i - 1, j + 12] * by_jump
    return positions, jumped
