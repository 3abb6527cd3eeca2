"""PKSpell's network: a bidirectional GRU for the names, and a second one on top of it for the signatures."""

from collections.abc import Mapping

import numpy as np

from pitchspell.algorithms.learned.layers import Layer
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.pkspell.durations import CLASSES
from pitchspell.algorithms.pkspell.gru import GATES, Gru, padded
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

# What the outputs stand for: the names of each pitch class from C to B, as positions on the line of fifths,
# and the signatures. Each kind has one more output, for padding.
NAMES = np.concatenate(
    [
        *([0, 12, -12], [7, 19, -5], [2, 14, -10], [9, -3, -15], [4, 16, -8], [-1, 11, -13]),
        *([6, 18, -6], [1, 13, -11], [8, -4], [3, 15, -9], [10, -2, -14], [5, 17, -7]),
    ]
)
SIGNATURES = np.arange(-7, 8)

_PITCH_INPUTS = 13  # the last is for padding
# The input for each kind of note, by pitch class and then by class of duration.
_KINDS = np.hstack([np.eye(12, _PITCH_INPUTS).repeat(CLASSES, axis=0), np.tile(np.eye(CLASSES), (12, 1))])
_TENSORS = ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
_DIRECTIONS = ("l0", "l0_reverse")
_NEGLIGIBLE = 1e-15  # training left some weights so small that they would make slow subnormal numbers


class Network:
    """The network with these tensors. Raise `PitchspellError` if they are not PKSpell's."""

    def __init__(self, tensors: Mapping[str, Float32s]) -> None:
        units = [np.size(tensors.get(f"{name}.bias_hh_l0", ())) // GATES for name in ("rnn", "rnn2")]
        if {name: tensor.shape for name, tensor in tensors.items()} != shapes(*units) or not all(units):
            raise PitchspellError("the file holds another network")
        if not all(np.isfinite(tensor).all() for tensor in tensors.values()):
            raise PitchspellError("the file holds numbers that are not finite")
        tensors = {name: np.where(abs(tensor) < _NEGLIGIBLE, 0, tensor) for name, tensor in tensors.items()}
        self._of_kinds = Layer(*_input_layer(tensors, "rnn"))(_KINDS.astype(np.float32))
        # One layer after the first GRU gives the inputs of the second one's gates, and then the names.
        weight, bias = _input_layer(tensors, "rnn2")
        self._names = slice(len(bias), len(bias) + len(NAMES))
        weight = np.hstack([weight, tensors["top_layer_pitch.weight"].T])
        self._first = _gru(tensors, "rnn", weight, np.append(bias, tensors["top_layer_pitch.bias"]))
        self._second = _gru(tensors, "rnn2", tensors["top_layer_ks.weight"].T, tensors["top_layer_ks.bias"])

    def __call__(self, pitch_classes: Ints, duration_classes: Ints) -> tuple[Float32s, Float32s]:
        """Return each note's scores for the `NAMES`, and its scores for the `SIGNATURES`."""
        first = self._first(self._of_kinds, CLASSES * pitch_classes + duration_classes)
        second = self._second(first, np.arange(len(first)))
        return first[:, self._names], second[:, : len(SIGNATURES)]


def shapes(units: int, signature_units: int) -> dict[str, tuple[int, ...]]:
    """Return the shape of each tensor, if the two GRUs have so many units each way."""
    found: dict[str, tuple[int, ...]] = {}
    for gru, inputs, size, top, outputs in (
        ("rnn", _KINDS.shape[1], units, "top_layer_pitch", len(NAMES) + 1),
        ("rnn2", 2 * units, signature_units, "top_layer_ks", len(SIGNATURES) + 1),
    ):
        for name, columns in zip(_TENSORS, [(inputs,), (size,), (), ()], strict=True):
            found |= {f"{gru}.{name}_{direction}": (GATES * size, *columns) for direction in _DIRECTIONS}
        found |= {f"{top}.weight": (outputs, 2 * size), f"{top}.bias": (outputs,)}
    return found


def _input_layer(tensors: Mapping[str, Float32s], gru: str) -> tuple[Float32s, Float32s]:
    """Return the weights and the bias that turn a GRU's input into the inputs of its gates."""
    weight, bias = (_both_ways(tensors, f"{gru}.{name}") for name in ("weight_ih", "bias_ih"))
    return np.hstack([padded(way.T) for way in weight]), np.hstack([padded(way) for way in bias])


def _gru(tensors: Mapping[str, Float32s], gru: str, top_weight: Float32s, top_bias: Float32s) -> Gru:
    weight, bias = (_both_ways(tensors, f"{gru}.{name}") for name in ("weight_hh", "bias_hh"))
    return Gru(weight, bias, top_weight, top_bias)


def _both_ways(tensors: Mapping[str, Float32s], name: str) -> list[Float32s]:
    return [tensors[f"{name}_{direction}"] for direction in _DIRECTIONS]
