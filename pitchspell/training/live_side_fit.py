"""Learn on which side engravers write: the tables and jump costs of the live speller's path.

The path is a conditional random field. We raise the probability of the paths that stay on the written
side. The network is frozen, and the pieces are whole and untransposed, since conventions are absolute.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned import live_sides
from pitchspell.algorithms.learned.evidence import KEYS, Evidence
from pitchspell.algorithms.learned.live_sides import CENTRES
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.pitch import Floats, Ints

_WRONG_SIDE_COST = 0.5  # for each note: low enough to pass over a stray enharmonic chord
_BATCH = 48
_RATE = 0.1  # in widths of the prior
# How far each weight is expected to stray from its start.
_WIDTHS = {"pull": 0.004, "opening": 2.0, "jump": 0.5}


class Example(NamedTuple):
    """One piece as the network has judged it, with how much it counts."""

    found: Evidence
    centres: Ints  # as written
    weight: float


def fit_sides(examples: Sequence[Example], epochs: int, random: np.random.Generator) -> dict[str, Float32s]:
    """Return the tables and jump costs. They start as a plain pull towards D, which a prior keeps near."""
    remoteness = np.maximum(abs(CENTRES - 2.5) - 3, 0) ** 2 * np.ones((KEYS, 1))
    start = {"pull": -0.002 * remoteness, "opening": -0.15 * remoteness, "jump": np.array([1.0, 0.7])}
    bases = {"pull": _table_basis(), "opening": _table_basis(), "jump": np.eye(2)}
    terms, means, squares = ({name: np.zeros(len(bases[name])) for name in start} for _ in range(3))

    def values() -> dict[str, Float32s]:
        moves = {name: _WIDTHS[name] * terms[name] @ bases[name] for name in start}
        return {
            name: (value + moves[name].reshape(value.shape)).astype(np.float32)
            for name, value in start.items()
        }

    order = np.concatenate([random.permutation(len(examples)) for _ in range(epochs)])
    steps = len(order) // _BATCH
    for step, batch in enumerate(np.array_split(order, steps), 1):
        current = values()
        gradients = [_gradients(examples[number], current) for number in batch]
        for name, term in terms.items():
            gradient = (
                _WIDTHS[name] * bases[name] @ np.sum([each[name] for each in gradients], axis=0).ravel()
            )
            gradient -= term * len(batch) / len(examples)
            means[name] += 0.1 * (gradient - means[name])
            squares[name] += max(0.01, 1 / step) * (gradient**2 - squares[name])
            term += _RATE * (1 - step / steps) * means[name] / (np.sqrt(squares[name]) + 1e-6)
    return values()


def _table_basis() -> Floats:
    """Return smooth terms that add up to a table of keys by centres.

    Few pieces lie in any one remote key, so keys share terms: for the centre, for it in their mode, and for
    its distance from the signature.
    """
    key, centre = (grid.ravel() for grid in np.meshgrid(np.arange(KEYS), CENTRES, indexing="ij"))
    minor = key // 12
    signature = (key + 5 + minor) % 12 - 5 - minor
    terms = []
    for group, position, scale in (
        (0 * key, centre, 1),
        (minor, centre, 0.5),
        (0 * key, centre - signature, 1),
        (key, centre, 0.5),
    ):
        for member, middle in np.unique([group, position], axis=1).T:
            terms.append(scale * (group == member) * np.exp(-((position - middle) ** 2) / 2))
    return np.array(terms)


def _gradients(example: Example, values: dict[str, Float32s]) -> dict[str, Floats]:
    found = example.found
    scores = live_sides.centre_scores(found, 0, live_sides.tables(values), None)
    wrong = abs(CENTRES - example.centres[:, None]) > 6
    costs = live_sides.jump_costs(found, values)
    step, jumps = float(np.exp(-live_sides.STEP_COST)), np.exp(-costs.astype(np.float64))
    free, free_jumps = _expectations(np.exp(scores), step, jumps)
    bound, bound_jumps = _expectations(np.exp(scores - wrong * np.float32(_WRONG_SIDE_COST)), step, jumps)
    surplus = example.weight * (bound - free)
    extra_jumps = example.weight * (bound_jumps - free_jumps) * (costs > live_sides.LEAST_JUMP_COST)
    return {
        "pull": found.key.T @ surplus,
        "opening": (found.key * live_sides.opening_weights(0, len(scores))).T @ surplus,
        "jump": np.array([-extra_jumps.sum(), extra_jumps @ found.enharmonic_change]),
    }


@kernel
def _expectations(weights: Float32s, step: float, jumps: Floats) -> tuple[Float32s, Floats]:
    """Return each note's probability of each position, and of a jump to it (forward-backward)."""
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
