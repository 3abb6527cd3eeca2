"""Spell a whole movement, looking both ways."""

import numpy as np

from pitchspell.algorithms.base import Columns, kernel
from pitchspell.algorithms.learned import sides
from pitchspell.algorithms.learned.memory import Float32s, timings
from pitchspell.algorithms.learned.network import Network, Weights, pitch_class_histograms
from pitchspell.algorithms.learned.paths import NEVER, Paths
from pitchspell.algorithms.learned.sides import CENTRES, Evidence
from pitchspell.algorithms.learned.tiles import product_by_tiles
from pitchspell.keys import Key
from pitchspell.pitch import Ints

SIGNATURES = np.arange(-7, 8)
_CHUNK, _MARGIN = 16384, 1024  # notes that the network takes at once, and their context on each side


def spell(onset: Ints, midi: Ints, weights: Weights, key: Key | None = None) -> Columns:
    """The notes are in order of onset and pitch. Unisons count as one note, and get one name."""
    distinct = np.ones(len(midi), bool)
    distinct[1:] = (onset[1:] != onset[:-1]) | (midi[1:] != midi[:-1])
    onset, midi, rows = onset[distinct], midi[distinct], np.cumsum(distinct) - 1
    columns = decode(onset, midi, forward_pass(onset, midi, weights), weights, key)
    return {name: values[rows] for name, values in columns.items()}


def forward_pass(onset: Ints, midi: Ints, weights: Weights) -> Evidence:
    views, parts = pitch_class_histograms(midi), []
    for start in range(0, len(midi), _CHUNK):
        lead = min(start, _MARGIN)
        heard = slice(start - lead, start + _CHUNK + _MARGIN)
        network = Network(weights, product_by_tiles, look_ahead=True)
        outputs = network(timings(onset[heard], midi[heard], look_ahead=True), views[midi[heard] % 12])
        parts.append(sides.evidence(midi[start : start + _CHUNK], outputs[lead : lead + _CHUNK]))
    return Evidence(*map(np.concatenate, zip(*parts, strict=True)))


def decode(onset: Ints, midi: Ints, found: Evidence, weights: Weights, key: Key | None = None) -> Columns:
    centres = _centres(onset, found, weights, None)
    fifths, confidence = sides.names(midi, found, centres, weights)
    _agree(onset, midi, fifths, confidence)
    if key:
        shifts = sides.same_side(centres, _centres(onset, found, weights, key))
        fifths, centres = fifths + shifts, centres + shifts
    signatures = _signatures(onset, found, centres, weights)
    return {"fifths": fifths, "confidence": confidence, "key_signature": signatures}


def _centres(onset: Ints, found: Evidence, weights: Weights, key: Key | None) -> Ints:
    scores = sides.centre_scores(found, 0, weights, np.matmul, key)
    jumps = _between_chords(onset, sides.jump_costs(found, weights))
    path = Paths(len(CENTRES), sides.STEP_COST).best(scores, jump_costs=jumps)
    return CENTRES[path] + sides.displacement(key)


def _signatures(onset: Ints, found: Evidence, centres: Ints, weights: Weights) -> Ints:
    """The likeliest signatures on the side of the centres, changing seldom."""
    trust, cost = weights["signature"]
    either_mode = found.key[:, :12] + found.key[:, 12:]
    scores = trust * np.log(either_mode + 1e-3).take(SIGNATURES % 12, axis=1)
    # A signature fits centres up to five fifths from its own; that tells C♯ from D♭.
    reach = np.arange(centres.min(), centres.max() + 1)
    remoteness = np.maximum(abs(reach[:, None] - 2 - SIGNATURES) - 5, 0).astype(np.float32)
    scores -= trust * remoteness[centres - reach[0]] / 2
    switches = _between_chords(onset, np.maximum(cost - found.new_signature, 0))
    return SIGNATURES[Paths(len(SIGNATURES)).best(scores, switch_costs=switches)].astype(np.int16)


def _between_chords(onset: Ints, costs: Float32s) -> Float32s:
    costs[1:][onset[1:] == onset[:-1]] = NEVER
    return costs


@kernel
def _agree(onset: Ints, midi: Ints, fifths: Ints, confidence: Float32s) -> None:
    """Give the octave doublings in a chord one name: that of the surest."""
    surest, start = np.full(12, -1), 0
    for i in range(len(midi)):
        rival = surest[midi[i] % 12]
        if rival < start or confidence[i] > confidence[rival]:
            surest[midi[i] % 12] = i
        if i + 1 == len(midi) or onset[i + 1] != onset[i]:
            for j in range(start, i + 1):
                if fifths[j] != fifths[surest[midi[j] % 12]]:
                    fifths[j], confidence[j] = fifths[surest[midi[j] % 12]], 1 - confidence[j]
            start = i + 1
