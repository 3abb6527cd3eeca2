"""Spell a whole movement, looking both ways."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import Columns, kernel
from pitchspell.algorithms.learned import sides, signatures
from pitchspell.algorithms.learned.evidence import Evidence, evidence, names
from pitchspell.algorithms.learned.memory import Float32s, timings
from pitchspell.algorithms.learned.network import (
    Network,
    Weights,
    from_each_class,
    key_signatures,
    pitch_class_histograms,
    signature_input,
)
from pitchspell.algorithms.learned.segments import Segments, segments
from pitchspell.algorithms.learned.thirds import stack_chords
from pitchspell.keys import Key
from pitchspell.pitch import Floats, Ints, without_triple_accidentals

_CHUNK = 16384  # notes that the network takes at once
_MARGIN = 512  # notes of context on each side of a chunk: more than most notes have in training


class ForwardPass(NamedTuple):
    """What the network makes of a movement. Unisons count as one note."""

    distinct: NDArray[np.bool_]  # whether each note is the first with its onset and pitch
    rows: Ints  # each note's place among the distinct ones, which the other fields describe
    midi: Ints
    found: Evidence
    parts: Segments


def spell(
    onset: Ints,
    midi: Ints,
    weights: Weights,
    key: Key | None = None,
    signature: Floats | None = None,
    hint: Floats | None = None,
) -> Columns:
    """Return ``fifths``, ``confidence`` and ``key_signature`` for notes in order of onset and pitch.

    Either the `key` or each note's key `signature` may be given. `hint` is a position for some notes, such
    as a chord symbol gives, and draws their passage to its side. Both arrays are NaN where nothing is known.
    """
    return decode(onset, forward_pass(onset, midi, weights, key, signature), weights, key, hint)


def decode(
    onset: Ints, passed: ForwardPass, weights: Weights, key: Key | None = None, hint: Floats | None = None
) -> Columns:
    """Return the columns of `spell`, from the forward pass over the notes."""
    distinct, rows, midi, found, parts = passed
    del passed
    # The segments have the sums of the keys, and a long movement needs the room.
    found = found._replace(key=parts.key[:0])
    centre, right_side = sides.choose(parts, weights, key, None if hint is None else hint[distinct])
    fifths, confidence = names(midi, found, parts.of_notes(centre), weights)
    del found
    sharps = signatures.choose(parts, centre, weights)
    if key and key.holds(midi).all():
        fifths, sharps[:], confidence[:], right_side[:] = key.names(midi), key.signature, 1, 1
    _agree(onset[distinct], midi, fifths, confidence, np.full(12, -1))
    stack_chords(onset[distinct], midi, fifths, confidence)
    return {
        "fifths": without_triple_accidentals(fifths)[rows],
        "confidence": (confidence * np.repeat(right_side, parts.size))[rows],
        "key_signature": np.repeat(sharps.astype(np.int16), parts.size)[rows],
    }


def forward_pass(
    onset: Ints,
    midi: Ints,
    weights: Weights,
    key: Key | None = None,
    signature: Floats | None = None,
    on_states: Callable[[Float32s], None] | None = None,
) -> ForwardPass:
    """Run the network over a movement, and cut that into segments. The arguments are as for `spell`.

    `on_states` gets the `Network.states` of the distinct notes, a chunk at a time. All would fill the memory.
    """
    distinct = np.ones(len(midi), bool)
    distinct[1:] = (onset[1:] != onset[:-1]) | (midi[1:] != midi[:-1])
    onset, midi = onset[distinct], midi[distinct]
    given = np.broadcast_to(np.nan, len(midi))
    # Many programs write C major whatever the music, so an estimate is better than that alone.
    if signature is not None and np.nan_to_num(signature).any():
        given = signature[distinct]
    found = _evidence(onset, midi, weights, key_signatures(key, len(midi)) if key else given, on_states)
    return ForwardPass(distinct, np.cumsum(distinct) - 1, midi, found, segments(onset, midi, found, given))


def _evidence(
    onset: Ints, midi: Ints, weights: Weights, signature: Floats, on_states: Callable[[Float32s], None] | None
) -> Evidence:
    """Return the network's evidence on each note. It is told `signature`, where that is not NaN."""
    views = from_each_class(pitch_class_histograms(midi))
    network, found = Network(weights), Evidence.empty(len(midi))
    for start in range(0, len(midi), _CHUNK):
        lead, own = min(start, _MARGIN), slice(start, start + _CHUNK)
        read = slice(start - lead, start + _CHUNK + _MARGIN)
        extra = np.hstack([signature_input(midi[read], signature[read]), views[midi[read] % 12]])
        states = network.states(timings(onset[read], midi[read], look_ahead=True), extra)[
            lead : lead + _CHUNK
        ]
        evidence(midi[own], network.outputs(states), Evidence(*(column[own] for column in found)))
        if on_states:
            on_states(states)
        del states  # or two chunks would be held at once
    return found


@kernel
def _agree(onset: Ints, midi: Ints, fifths: Ints, confidence: Float32s, surest: Ints) -> None:
    """Give the octave doublings in a chord the name of the `surest`, which starts at -1 for each class."""
    start = 0
    for i in range(len(midi)):
        rival = surest[midi[i] % 12]
        if rival < start or confidence[i] > confidence[rival]:
            surest[midi[i] % 12] = i
        if i + 1 == len(midi) or onset[i + 1] != onset[i]:
            for j in range(start, i + 1):
                if fifths[j] != fifths[surest[midi[j] % 12]]:
                    fifths[j], confidence[j] = fifths[surest[midi[j] % 12]], 1 - confidence[j]
            start = i + 1
