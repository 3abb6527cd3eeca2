"""Conditional random fields in which each segment is in one of a few states.

One small network scores each state of each segment, and another gives the cost of switching to that state
from any other. `sides` and `signatures` supply their features.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned.layers import stored_layer
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.learned.network import Weights
from pitchspell.pitch import Floats

_CHUNK = 1024  # segments whose features are held at once


class Chain(NamedTuple):
    """What is known of each segment (first axis) and state (second axis)."""

    state: Float32s  # features for the state's score
    switch: Float32s  # features for the cost of switching to the state
    prior: Floats  # the fixed part of the state's score


class Description(NamedTuple):
    """A `Chain` whose features are not yet repeated for each segment and state, which takes much memory.

    Each feature is an array that broadcasts to the shape of the `prior`. One with three axes holds several.
    """

    state: Sequence[NDArray[Any]]
    switch: Sequence[NDArray[Any]]
    prior: Floats

    def chain(self, rows: slice = slice(None)) -> Chain:
        """Return the chain of these segments, or of all."""
        prior = self.prior[rows]
        state, switch = (_side_by_side(part, rows, prior.shape) for part in (self.state, self.switch))
        return Chain(state, switch, prior)


def _side_by_side(columns: Sequence[NDArray[Any]], rows: slice, shape: tuple[int, ...]) -> Float32s:
    """Return the features of the segments in `rows` as one array of this shape, with a further axis."""
    groups = [column if column.ndim == 3 else column[..., None] for column in columns]
    features, start = np.empty((*shape, sum(group.shape[2] for group in groups)), np.float32), 0
    for group in groups:
        features[..., start : start + group.shape[2]] = group[rows] if len(group) > 1 else group
        start += group.shape[2]
    return features


def zero_for_nan(values: Floats) -> Floats:
    """Return the values with 0 for NaN. On small arrays, `np.nan_to_num` takes ten times as long."""
    return np.where(np.isnan(values), 0, values)


def bumps(values: NDArray[Any], first: int, last: int, step: int) -> Float32s:
    """Return how near each value is to each point from `first` to `last`, on a new last axis. NaN gives 0."""
    points = np.arange(first, last + 1, step, dtype=np.float32).reshape(-1, *[1] * values.ndim)
    nearness: Float32s = (
        values.astype(np.float32) - points
    )  # with the long axes last, where NumPy is quickest
    np.abs(nearness, out=nearness)
    nearness /= np.float32(-1.5 * step)
    nearness += 1
    np.fmax(nearness, 0, out=nearness)
    return np.moveaxis(nearness, 0, -1)


def scores_and_costs(description: Description, weights: Weights, name: str) -> tuple[Floats, Floats]:
    """Return the score of each segment's states, and the cost of switching to them, under these weights."""
    scores, costs = np.empty((2, *description.prior.shape))
    for start in range(0, len(scores), _CHUNK):
        chain = description.chain(rows := slice(start, start + _CHUNK))
        scores[rows] = chain.prior + perceptron(chain.state, weights, f"{name}.state")
        costs[rows] = np.logaddexp(0, perceptron(chain.switch, weights, f"{name}.switch"))
    return scores, costs


def perceptron(inputs: Float32s, weights: Weights, name: str) -> Floats:
    """Return the output of a network with one hidden layer, for the features on the last axis."""
    layer = stored_layer(weights[f"{name}.hidden"], weights[f"{name}.hidden_bias"], rectify=True)
    hidden = layer(inputs.reshape(-1, inputs.shape[-1]))[:, : layer.width]
    outputs: Floats = np.einsum("ij,j->i", hidden, weights[f"{name}.last"]).astype(np.float64)
    return outputs.reshape(inputs.shape[:-1]) + weights[f"{name}.last_bias"]


def probabilities(scores: Floats, costs: Floats) -> tuple[Floats, Floats]:
    """Return the probability of each segment's states, and of a switch to them (forward-backward)."""
    weights = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -200.0), dtype=np.float64)
    present, switched = np.empty(scores.shape), np.zeros(scores.shape)
    _forward_backward(
        weights, np.exp(-costs), np.empty(len(scores)), np.ones(scores.shape[1]), present, switched
    )
    return present, switched


@kernel
def _forward_backward(
    weights: Floats, switch: Floats, totals: Floats, backward: Floats, forward: Floats, switched: Floats
) -> None:
    """Write the two probabilities to `forward` and `switched`. `totals` and `backward` are working space."""
    count, states = weights.shape
    for i in range(count):
        totals[i] = 0.0
        for k in range(states):
            stayed = forward[i - 1, k] if i else 1.0
            forward[i, k] = weights[i, k] * (stayed + switch[i, k] * max(1 - stayed, 1e-20))
            totals[i] += forward[i, k]
        for k in range(states):
            forward[i, k] /= totals[i]

    for i in range(count - 1, -1, -1):
        by_switch = 0.0
        for k in range(states):
            forward[i, k] *= backward[k]
            backward[k] *= weights[i, k] / totals[i]
            by_switch += switch[i, k] * backward[k]
        for k in range(states if i else 0):
            switched[i, k] = max(1 - forward[i - 1, k], 1e-20) * switch[i, k] * backward[k]
            backward[k] += max(by_switch - switch[i, k] * backward[k], 0.0)
