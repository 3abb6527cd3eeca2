"""A bidirectional gated recurrent unit (GRU), as PyTorch defines it, with a linear layer on top.

For the input x and the state h, with W for the weights of the input and U for those of the state:

    reset = sigmoid(W₀x + U₀h),  update = sigmoid(W₁x + U₁h),  new = tanh(W₂x + reset × U₂h)

Each product has a bias. The next state is ``new + update × (h − new)``.
"""

from collections.abc import Sequence

import numpy as np

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.algorithms.learned.layers import Layer
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.vectors import SINGLES, load, multiply_add, spread, store
from pitchspell.pitch import Ints

GATES = 3
_BLOCK = 480  # steps; the states of only so many are kept, which saves memory
# A plain number would turn the sums of a kernel into doubles, which take twice the time.
_HALF, _TWO = np.float32(0.5), np.float32(2)
_SATURATED = np.float32(9)  # beyond this, tanh is ±1 in single precision
_DOUBLINGS = 5
_SHRINK = np.float32(2 / 2**_DOUBLINGS)
_INVERSES = tuple(np.float32(1 / n) for n in range(7, 1, -1))


class Gru:
    """A GRU with the `weights` U and their `biases` for each direction, forwards and then backwards.

    The layer on top has a row of `top_weight` for each unit of both directions.
    """

    def __init__(
        self,
        weights: Sequence[Float32s],
        biases: Sequence[Float32s],
        top_weight: Float32s,
        top_bias: Float32s,
    ) -> None:
        self._units = len(top_weight) // 2
        self._panels = list(map(_panels, weights, biases))
        self._top = Layer(top_weight[: self._units], top_bias), Layer(top_weight[self._units :])

    def __call__(self, inputs: Float32s, rows: Ints) -> Float32s:
        """Return the outputs of the top layer for a sequence whose steps read these `rows` of `inputs`.

        A row begins with Wx for each direction, `padded`. The outputs are padded to whole vectors too.
        """
        outputs = np.zeros((len(rows), _room(self._top[0].width)), np.float32)
        sums = np.empty((GATES, _room(self._units)), np.float32)
        for direction, step in enumerate((1, -1)):
            panels, first_column = self._panels[direction], direction * sums.size
            states = np.zeros((_BLOCK + 1, sums.shape[1]), np.float32)
            for start in range(0, len(rows), _BLOCK):
                block = rows[::step][start : start + _BLOCK].copy()
                _recur(inputs, block, first_column, panels, self._units, sums, states)
                outputs[::step][start : start + _BLOCK] += self._top[direction](states[1 : len(block) + 1])
                states[0] = states[-1]
        return outputs


def padded(table: Float32s) -> Float32s:
    """Return a table whose last axis runs through the gates, with idle units to fill each gate's vectors."""
    gates = table.reshape(*table.shape[:-1], GATES, -1)
    wide = np.zeros((*gates.shape[:-1], _room(gates.shape[-1])), np.float32)
    wide[..., : gates.shape[-1]] = gates
    return wide.reshape(*table.shape[:-1], -1)


def _room(count: int) -> int:
    return -(-count // SINGLES) * SINGLES


def _panels(weight: Float32s, bias: Float32s) -> Float32s:
    """Return the weights in the order of use: for each vector of units, a row for each unit and the bias."""
    table = padded(np.vstack([weight.T, bias]))
    return table.reshape(len(table), GATES, -1, SINGLES).transpose(2, 0, 1, 3).reshape(-1, GATES * SINGLES)


@kernel
def _recur(
    inputs: Float32s, rows: Ints, first: int, panels: Float32s, units: int, sums: Float32s, states: Float32s
) -> None:
    """Fill each row of `states` from the one before it. A step reads its row of `inputs` from `first` on."""
    room = states.shape[1]
    for step in range(len(rows)):
        top = 0
        for column in range(0, room, SINGLES):
            for_reset = load(panels, top + units, 0)
            for_update = load(panels, top + units, SINGLES)
            for_new = load(panels, top + units, 2 * SINGLES)
            for unit in range(units):
                value = spread(states, step, unit)
                for_reset = multiply_add(value, load(panels, top + unit, 0), for_reset)
                for_update = multiply_add(value, load(panels, top + unit, SINGLES), for_update)
                for_new = multiply_add(value, load(panels, top + unit, 2 * SINGLES), for_new)
            store(sums, 0, column, for_reset)
            store(sums, 1, column, for_update)
            store(sums, 2, column, for_new)
            top += units + 1
        given = inputs[rows[step], first:]
        for unit in range(room):
            sums[0, unit] = _sigmoid(given[unit] + sums[0, unit])
        for unit in range(room):
            sums[1, unit] = _sigmoid(given[room + unit] + sums[1, unit])
        for unit in range(room):
            new = _tanh(given[2 * room + unit] + sums[0, unit] * sums[2, unit])
            states[step + 1, unit] = new + sums[1, unit] * (states[step, unit] - new)


@helper
def _sigmoid(x: np.float32) -> np.float32:
    return _HALF + _HALF * _tanh(_HALF * x)


@helper
def _tanh(x: np.float32) -> np.float32:
    """Return tanh(x) by arithmetic alone, which the compiler can do for a whole vector at once.

    It is u / (u + 2) for u = exp(2x) − 1. A series gives u for a small part of x, and each step to u(u + 2)
    doubles that part.
    """
    small = _SHRINK * (_SATURATED if x > _SATURATED else -_SATURATED if x < -_SATURATED else x)
    u = small
    for inverse in _INVERSES:
        u = small + small * inverse * u
    for _ in range(_DOUBLINGS):
        u *= u + _TWO
    return np.float32(np.divide(u, u + _TWO))  # the operator would check for zero, one number at a time
