"""Conditional random fields in which each segment is in one of a few states.

One small network scores each state of each segment, and another gives the cost of switching to that state
from any other. `sides` and `signatures` supply their features.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.learned.network import Weights
from pitchspell.pitch import Floats, Ints


class Chain(NamedTuple):
    """What is known of each segment (first axis) and state (second axis)."""

    state: Float32s  # features for the state's score
    switch: Float32s  # features for the cost of switching to the state
    prior: Floats  # the fixed part of the state's score


def features(shape: tuple[int, ...], columns: Sequence[NDArray[Any]]) -> Float32s:
    """Return the columns side by side, for each segment and state. One with three axes holds several."""
    groups = [column if column.ndim == 3 else column[..., None] for column in columns]
    return np.concatenate(
        [np.broadcast_to(group, (*shape, group.shape[2])) for group in groups], axis=2, dtype=np.float32
    )


def bumps(values: NDArray[Any], first: int, last: int, step: int) -> Float32s:
    """Return how near each value is to each point from `first` to `last`, on a new last axis. NaN gives 0."""
    distances = abs(values.astype(np.float32)[..., None] - np.arange(first, last + 1, step, dtype="f4"))
    nearness: Float32s = np.fmax(1 - distances / np.float32(1.5 * step), 0)
    return nearness


def scores_and_costs(chain: Chain, weights: Weights, name: str) -> tuple[Floats, Floats]:
    """Return the score of each segment's states, and the cost of switching to them, under these weights."""
    scores, costs = (
        perceptron(getattr(chain, part), weights, f"{name}.{part}") for part in ("state", "switch")
    )
    return chain.prior + scores, np.logaddexp(0, costs)


def perceptron(inputs: Float32s, weights: Weights, name: str) -> Floats:
    """Return the output of a network with one hidden layer, for the features on the last axis."""
    hidden = inputs.reshape(-1, inputs.shape[-1]) @ weights[f"{name}.hidden"] + weights[f"{name}.hidden_bias"]
    outputs: Floats = (np.maximum(hidden, 0) @ weights[f"{name}.last"]).astype(np.float64)
    return outputs.reshape(inputs.shape[:-1]) + weights[f"{name}.last_bias"]


@kernel
def probabilities(scores: Floats, costs: Floats) -> tuple[Floats, Floats]:
    """Return the probability of each segment's states, and of a switch to them (forward-backward)."""
    count, states = scores.shape
    weights, switch = np.empty((count, states)), np.exp(-costs)
    forward, totals = np.empty((count, states)), np.empty(count)
    for i in range(count):
        top, totals[i] = -np.inf, 0.0
        for k in range(states):  # whole rows at once would take numba seconds to compile
            top = max(top, scores[i, k])
        for k in range(states):
            weights[i, k] = np.exp(max(scores[i, k] - top, -200.0))
            stayed = forward[i - 1, k] if i else 1.0
            forward[i, k] = weights[i, k] * (stayed + switch[i, k] * max(1 - stayed, 1e-20))
            totals[i] += forward[i, k]
        for k in range(states):
            forward[i, k] /= totals[i]

    present, switched, backward = np.empty((count, states)), np.zeros((count, states)), np.ones(states)
    for i in range(count - 1, -1, -1):
        by_switch = 0.0
        for k in range(states):
            present[i, k] = forward[i, k] * backward[k]
            backward[k] *= weights[i, k] / totals[i]
            by_switch += switch[i, k] * backward[k]
        for k in range(states if i else 0):
            switched[i, k] = max(1 - forward[i - 1, k], 1e-20) * switch[i, k] * backward[k]
            backward[k] += max(by_switch - switch[i, k] * backward[k], 0.0)
    return present, switched


@kernel
def best_path(scores: Floats, costs: Floats) -> Ints:
    """Return each segment's state on the path with the highest score less costs (Viterbi's algorithm)."""
    count, states = scores.shape
    totals, origins = scores[0].copy(), np.empty((count, states), np.int8)
    for i in range(1, count):
        leader = totals.argmax()
        lead = totals[leader]
        for k in range(states):
            origins[i, k] = leader if lead - costs[i, k] > totals[k] else k
            totals[k] = max(totals[k], lead - costs[i, k]) + scores[i, k]
    path = np.full(count, totals.argmax())
    for i in range(count - 1, 0, -1):
        path[i - 1] = origins[i, path[i]]
    return path
