"""The network, which judges each note relative to its surroundings and knows no absolute key.

Every layer reads the fading memories and adds to each note's state, from which the note writes into the
next layer's memories. The *centre* is the mean position on the line of fifths of the notes nearby.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned.memory import CHANNELS, FEATURES, RECALLED, Float32s, Memory, Timing
from pitchspell.files import replacing
from pitchspell.keys import Key
from pitchspell.pitch import Floats, Ints

Weights: TypeAlias = Mapping[str, Float32s]
Product: TypeAlias = Callable[[Float32s, Float32s], Float32s]

# The columns of the output, all logits. A distance is the note's position less another, modulo 12.
CENTRE = slice(0, 12)  # the distance from the centre
SHARP = slice(12, 24)  # for each such distance d: that it is d, not d - 12
KEY = slice(24, 48)  # the distance from the key signature, in major and then in minor
ENHARMONIC_CHANGE = 48  # that the notation changes enharmonically here
NEW_SIGNATURE = 49  # that the key signature changes here
OUTPUTS = 50
# Writers avoid remote names. The weights hold a bias for each name over the one 12 fifths flatter.
FLATTEST_NAME, NAMES = -6, 30

HISTOGRAMS = 48
_ENDS = 48  # notes that count as the opening, and as the close


@cache
def shipped_weights(name: str) -> Weights:
    return load_weights(Path(__file__).with_name(f"{name}.npz"))


def load_weights(path: Path) -> Weights:
    with np.load(path, allow_pickle=False) as arrays:
        return {name: np.ascontiguousarray(arrays[name], np.float32) for name in arrays}


def save_weights(weights: Weights, path: Path) -> None:
    with replacing(path) as temporary:
        np.savez(temporary, allow_pickle=False, **weights)


def pitch_class_histograms(midi: Ints) -> Float32s:
    """Return the pitch classes of a whole movement, its opening, its close and its last bass note.

    They point to the home key. Row p is the view from pitch class p.
    """
    parts = (midi, midi[:_ENDS], midi[-_ENDS:], midi[-8:].min(keepdims=True))
    shares = np.sqrt([np.bincount(part % 12, minlength=12) / len(part) for part in parts], dtype=np.float32)
    classes = np.add.outer(np.arange(12), np.arange(12)) % 12
    return shares[:, classes].transpose(1, 0, 2).reshape(12, HISTOGRAMS)


def key_signatures(key: Key | None, count: int) -> Floats:
    """Return what the network is told of `count` notes in a given key: its signature, or NaN.

    An empty signature is not passed on, because many programs write C major whatever the music.
    """
    return np.full(count, key.signature if key and key.signature else np.nan, np.float64)


def signature_input(midi: Ints, signature: Floats) -> Float32s:
    """Return a row for each note that marks its distance from its key signature, or zeros for NaN."""
    return np.asarray((7 * midi - signature)[:, None] % 12 == np.arange(12), np.float32)


def first_input(timings: Sequence[Timing], memories: Sequence[Memory], extra: Float32s) -> Float32s:
    """In the first layer every note writes 1, so the memories hold histograms and recency."""
    count, recalled = len(timings[0].midi), RECALLED * len(timings)
    features = [timing.features[:: -1 if side else 1] for side, timing in enumerate(timings)]
    width = recalled + FEATURES * len(timings) + extra.shape[1]
    inputs = np.zeros((count, width), np.float32)
    for side, (timing, memory) in enumerate(zip(timings, memories, strict=True)):
        memory.recall(
            timing, np.ones((count, CHANNELS), np.float32), inputs, side * RECALLED, backwards=side == 1
        )
    np.sqrt(inputs, out=inputs)
    np.concatenate([*features, extra], axis=1, out=inputs[:, recalled:])
    return inputs


class Network:
    """The network and its memories. Without look-ahead, each call carries on from the one before."""

    def __init__(self, weights: Weights, product: Product, *, look_ahead: bool) -> None:
        self._weights, self._product = weights, product
        depth = sum(name.endswith(".write.weight") for name in weights)
        self._memories = [[Memory() for _ in range(1 + look_ahead)] for _ in range(1 + depth)]

    def __call__(self, timings: Sequence[Timing], extra: Float32s) -> Float32s:
        state = self._linear("first", first_input(timings, self._memories[0], extra), rectify=True)
        width = state.shape[1]
        for layer, memories in enumerate(self._memories[1:]):
            values = self._linear(f"layers.{layer}.write", state)
            inputs = np.empty((len(state), width + RECALLED * len(timings)), np.float32)
            inputs[:, :width] = state
            for side, (timing, memory) in enumerate(zip(timings, memories, strict=True)):
                written = values[:, side * CHANNELS : (side + 1) * CHANNELS].copy()
                memory.recall(timing, written, inputs, width + side * RECALLED, backwards=side == 1)
            hidden = self._linear(f"layers.{layer}.read", inputs, rectify=True)
            state += self._linear(f"layers.{layer}.update", hidden)
        return self._linear("last", state)

    def _linear(self, name: str, inputs: Float32s, *, rectify: bool = False) -> Float32s:
        outputs = self._product(inputs, self._weights[f"{name}.weight"])
        outputs += self._weights[f"{name}.bias"]
        return np.maximum(outputs, 0, out=outputs) if rectify else outputs


@kernel
def product_by_rows(left: Float32s, right: Float32s) -> Float32s:
    """Return the matrix product. Unlike in BLAS, a row's rounding does not depend on the number of rows."""
    out = np.zeros((len(left), right.shape[1]), np.float32)
    whole = len(right) - len(right) % 4
    for i in range(len(left)):
        for k in range(0, whole, 4):
            a, b, c, d = left[i, k], left[i, k + 1], left[i, k + 2], left[i, k + 3]
            for j in range(right.shape[1]):
                out[i, j] += a * right[k, j] + b * right[k + 1, j] + c * right[k + 2, j] + d * right[k + 3, j]
        for k in range(whole, len(right)):
            for j in range(right.shape[1]):
                out[i, j] += left[i, k] * right[k, j]
    return out
