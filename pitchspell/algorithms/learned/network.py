"""The network, which judges each note relative to its surroundings and knows no absolute key.

Every layer reads the fading memories and adds to each note's state, from which the note writes into the
next layer's memories. The *centre* is the mean position on the line of fifths of the notes nearby.
"""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import TypeAlias
from zipfile import BadZipFile

import numpy as np

from pitchspell.algorithms.learned.layers import Layer, stored_layer
from pitchspell.algorithms.learned.memory import CHANNELS, FEATURES, RECALLED, Float32s, Memory, Timing
from pitchspell.errors import PitchspellError
from pitchspell.files import replacing
from pitchspell.keys import Key
from pitchspell.pitch import Floats, Ints

Weights: TypeAlias = Mapping[str, Float32s]

# The columns of the output, all logits. A distance is the note's position less another, modulo 12.
CENTRE = slice(0, 12)  # the distance from the centre
SHARP = slice(12, 24)  # for each such distance d: that it is d, not d - 12
KEY = slice(24, 48)  # the distance from the key signature, in major and then in minor
ENHARMONIC_CHANGE = 48  # that the notation changes enharmonically here
NEW_SIGNATURE = 49  # that the key signature changes here
LEANING = slice(50, 56)  # see `leaning_table`
OUTPUTS = 56
# Writers avoid remote names. The weights hold a bias for each name over the one 12 fifths flatter.
FLATTEST_NAME, NAMES = -6, 30
_LEANING_NAMES = (-3, 17, 4)  # the first, the last and the step

HISTOGRAMS = 48
_ENDS = 48  # notes that count as the opening, and as the close


@cache
def shipped_weights(name: str) -> Weights:
    return load_weights(Path(__file__).with_name(f"{name}.npz"))


def chosen_weights(name: str, path: str | None) -> Weights:
    """Return the weights in a user's file, or else the shipped ones of the preset `name`.

    Raise `PitchspellError` if the file holds no weights for that preset.
    """
    if path is None:
        return shipped_weights(name)
    try:
        status = Path(path).stat()
        return _retrained(name, path, status.st_mtime_ns, status.st_size)
    except (OSError, ValueError, TypeError, EOFError, BadZipFile) as error:
        raise PitchspellError(
            f"{path}: not the weights of {name}, as the target train writes them"
        ) from error


@lru_cache(maxsize=2)
def _retrained(name: str, path: str, _changed: int, _size: int) -> Weights:
    """The kernels check no bounds, so every array must have the shape of the shipped one."""
    weights, shipped = load_weights(Path(path)), shipped_weights(name)
    if {key: array.shape for key, array in weights.items()} != {key: shipped[key].shape for key in shipped}:
        raise ValueError("other shapes")
    return weights


def load_weights(path: Path) -> Weights:
    with np.load(path, allow_pickle=False) as arrays:
        return {name: np.ascontiguousarray(arrays[name], np.float32) for name in arrays}


def save_weights(weights: Weights, path: Path) -> None:
    with replacing(path) as temporary:
        np.savez(temporary, allow_pickle=False, **weights)


@cache
def leaning_table() -> Float32s:
    """Return, for each name (row), the share of each `LEANING` output that is added to its bias.

    How readily writers avoid a remote name depends on the note's role: they respell the whole of a remote
    chord, but they keep a leading note. The network knows the role and not the name, so it gives its leaning
    for six names, and those between them take a share of each.
    """
    first, last, step = _LEANING_NAMES
    names = np.arange(FLATTEST_NAME, FLATTEST_NAME + NAMES).clip(first, last)
    shares = 1 - abs(names[:, None] - np.arange(first, last + 1, step)) / step
    return np.asarray(shares.clip(0), np.float32)


def pitch_class_histograms(midi: Ints) -> Float32s:
    """Return the pitch classes of a whole movement, its opening, its close and its last bass note.

    They point to the home key. Each of the four rows holds the square root of each class's share.
    """
    parts = (midi, midi[:_ENDS], midi[-_ENDS:], midi[-8:].min(keepdims=True))
    shares: Float32s = np.sqrt(
        [np.bincount(part % 12, minlength=12) / len(part) for part in parts], dtype=np.float32
    )
    return shares


def from_each_class(histograms: Float32s) -> Float32s:
    """Return the histograms as the network reads them. Row p is the view from pitch class p."""
    classes = np.add.outer(np.arange(12), np.arange(12)) % 12
    return histograms[:, classes].transpose(1, 0, 2).reshape(12, HISTOGRAMS)


def key_signatures(key: Key | None, count: int) -> Floats:
    """Return what the network is told of `count` notes in a given key: its signature, or NaN.

    An empty signature is not passed on, because many programs write C major whatever the music.
    """
    return np.full(count, key.signature if key and key.signature else np.nan, np.float64)


def signature_input(midi: Ints, signature: Floats) -> Float32s:
    """Return a row for each note that marks its distance from its key signature, or zeros for NaN."""
    return np.asarray(((7 * midi - signature) % 12)[:, None] == np.arange(12), np.float32)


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
    """The layers of a network with these weights."""

    def __init__(self, weights: Weights) -> None:
        def layer(name: str, *, rectify: bool = False) -> Layer:
            return stored_layer(weights[f"{name}.weight"], weights[f"{name}.bias"], rectify=rectify)

        self._first, self._last = layer("first", rectify=True), layer("last")
        self._blocks = [
            (layer(f"layers.{n}.write"), layer(f"layers.{n}.read", rectify=True), layer(f"layers.{n}.update"))
            for n in range(sum(name.endswith(".write.weight") for name in weights))
        ]

    def empty_memories(self, sides: int) -> list[list[Memory]]:
        """Return the memories of each layer before any note, for one side or, with look-ahead, for two."""
        return [[Memory() for _ in range(sides)] for _ in range(1 + len(self._blocks))]

    def __call__(
        self, timings: Sequence[Timing], extra: Float32s, memories: list[list[Memory]] | None = None
    ) -> Float32s:
        """Return a row for each note that begins with its `OUTPUTS`. Given `memories`, carry on from them."""
        return self.outputs(self.states(timings, extra, memories))

    def outputs(self, states: Float32s) -> Float32s:
        """Return a row that begins with the `OUTPUTS`, for each of the `states`."""
        return self._last(states)

    def states(
        self, timings: Sequence[Timing], extra: Float32s, memories: list[list[Memory]] | None = None
    ) -> Float32s:
        """Return a row for each note with its last state, and then what it recalled in the last layer."""
        first, *later = memories or self.empty_memories(len(timings))
        width = self._first.width
        # Each note's state, then what it recalls. The layers work on these rows in place.
        rows = np.empty((len(extra), width + RECALLED * len(timings)), np.float32)
        self._first(first_input(timings, first, extra), rows)
        for (write, read, update), sides in zip(self._blocks, later, strict=True):
            values = write(rows)
            for side, (timing, memory) in enumerate(zip(timings, sides, strict=True)):
                column = width + side * RECALLED
                memory.recall(timing, values, rows, column, backwards=side == 1, channel=side * CHANNELS)
            update(read(rows), rows, add_to_out=True)
        return rows
