"""Find the home key and the local keys of a movement, from the states of the network of ``learned``.

That network learned its keys from signatures, so it knows the home key and ignores modulations. Two further
layers, which learned from harmonic analyses, give each note's local key. See ``docs/key-finding.md``.
"""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.learned import offline
from pitchspell.algorithms.learned.evidence import KEYS, softmax_from_c
from pitchspell.algorithms.learned.layers import stored_layer
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.learned.network import Weights, load_weights, shipped_weights
from pitchspell.algorithms.viterbi import best_path
from pitchspell.errors import counted
from pitchspell.keys import Key
from pitchspell.pitch import Floats, Ints

MODES = ("major", "minor")
CHANGE_COST = 30.0  # of a modulation, in nats
_ENDS = 48  # notes that count as the opening, and as the close
_FEWEST_NOTES, _FEWEST_CLASSES = 5, 3
_TWO_SIDED = 5  # keys with at least so many sharps can also be written with flats


class Keys(NamedTuple):
    """The keys of a movement. If it has none, the `reason` says why."""

    home: Key | None
    local: Ints  # the `Key.number` at each note
    starts: Ints  # the first note of each passage
    passages: list[Key]
    reason: str | None = None


@cache
def shipped() -> Weights:
    return load_weights(Path(__file__).with_name("local-keys.npz"))


def track(onset: Ints, midi: Ints, fifths: NDArray[Any] | None = None) -> Keys:
    """Return the keys of notes in order of onset and pitch.

    The names in `fifths` only choose the enharmonic side of each key. Where they are missing or NaN, the side
    is that of the names that ``learned`` gives.
    """
    if (count := len(np.unique(onset * 128 + midi))) < _FEWEST_NOTES:
        return _no_key(f"too short: it has only {counted(count, 'note')}")
    if (classes := len(np.unique(midi % 12))) < _FEWEST_CLASSES:
        return _no_key(f"too few pitches: it has only {counted(classes, 'pitch class', 'pitch classes')}")
    weights, network, chunks = shipped(), shipped_weights("learned"), list[Float32s]()
    passed = offline.forward_pass(onset, midi, network, on_states=lambda s: chunks.append(logits(s, weights)))
    likely = probabilities(passed.midi, np.vstack(chunks))
    chunks.clear()

    local = smoothed(onset[passed.distinct], likely)
    if weights["fit"][degrees(passed.midi, local)].sum() <= 0:
        return _no_key("no key fits its notes better than chance does")
    at_home, visited = _with_ends(passed.found.key) + _with_ends(likely), np.flatnonzero(np.bincount(local))
    if len(visited) == 1:  # the speller's network has seen short tunes, and the analyses have none
        local[:] = visited[:] = at_home.argmax()
    if fifths is None:
        fifths = offline.decode(onset, passed, network)["fifths"]
    elif (is_missing := np.isnan(fifths)).any():
        fifths = np.where(is_missing, offline.decode(onset, passed, network, hint=fifths)["fifths"], fifths)
    return _on_their_sides(int(visited[at_home[visited].argmax()]), local[passed.rows], fifths)


def logits(states: Float32s, weights: Weights) -> Float32s:
    """Return a row for each note that begins with the logits of the 24 `degrees` that it may be."""
    hidden = stored_layer(weights["hidden.weight"], weights["hidden.bias"], rectify=True)
    return stored_layer(weights["last.weight"], weights["last.bias"])(hidden(states))


def probabilities(midi: Ints, outputs: Float32s) -> Float32s:
    """Return the probability of each `Key.number` at each note, from its row of `logits`."""
    return softmax_from_c(midi, outputs, 0, np.empty((len(midi), KEYS), np.float32))


def degrees(midi: Ints, keys: Ints) -> Ints:
    """Return each note's distance in fifths from its key's signature, modulo 12, plus 12 in a minor key."""
    return (7 * midi - keys) % 12 + keys // 12 * 12


def smoothed(onset: Ints, likely: Float32s, change_cost: float = CHANGE_COST) -> Ints:
    """Return each note's key on the likeliest path through these probabilities. A chord has one key."""
    chords = np.flatnonzero(np.diff(onset, prepend=onset[0] - 1))
    scores = np.add.reduceat(np.log(likely), chords).astype(np.float64)
    return np.repeat(
        best_path(scores, np.full(scores.shape, change_cost)), np.diff(chords, append=len(onset))
    )


def _with_ends(likely: Float32s) -> Floats:
    """Return the mean of all rows plus those of the opening and the close, which say most of the home key."""
    total: Floats = likely.mean(0, float) + likely[:_ENDS].mean(0, float) + likely[-_ENDS:].mean(0, float)
    return total


def _on_their_sides(home: int, local: Ints, fifths: NDArray[Any]) -> Keys:
    starts = np.flatnonzero(np.diff(local, prepend=-1))
    passages = zip(local[starts].tolist(), np.split(fifths, starts[1:]), strict=True)
    return Keys(
        _named(home, fifths[local == home]), local, starts, [_named(*passage) for passage in passages]
    )


def _named(number: int, fifths: NDArray[Any]) -> Key:
    """Return the key on the side of most of these names. No key gets more than seven sharps or flats."""
    key = Key((number + 4) % 12 - 4, MODES[number // 12])
    between = key.centre - 6
    if key.signature < _TWO_SIDED:
        return key
    # If the names do not decide, the key with fewer accidentals is taken.
    is_flat = (np.sum(fifths < between), key.signature) > (np.sum(fifths > between), 6)
    return key._replace(signature=key.signature - 12) if is_flat else key


def _no_key(reason: str) -> Keys:
    return Keys(None, np.empty(0, np.int64), np.empty(0, np.int64), [], reason)
