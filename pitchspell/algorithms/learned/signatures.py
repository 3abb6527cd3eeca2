"""Choose the key signature of each segment of a whole movement, once its side is known."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.learned import chains
from pitchspell.algorithms.learned.chains import Description, bumps
from pitchspell.algorithms.learned.network import Weights
from pitchspell.algorithms.learned.segments import NOTES, Segments
from pitchspell.pitch import Floats, Ints

SIGNATURES = np.arange(-7, 8)
_TRUST = 0.3  # in the network's word on a segment, which says much the same as its neighbours
_END_NOTES = 100
_GAIN = 4.0  # for each `NOTES` notes with the right signature, in the units of the costs of switching


def describe(parts: Segments, centre: Floats) -> Description:
    """Describe the chain whose states are `SIGNATURES`. `centre` is that of each segment, on its side."""
    distance = centre[:, None] - 2 - SIGNATURES
    # A signature fits centres up to about six fifths from its own; that tells C♯ major from D♭ major.
    fits = np.clip(7 - abs(distance), 0.02, 1)
    likely = parts.key[:, SIGNATURES % 12] * fits
    notes = parts.start[-1] + parts.size[-1]
    spans = parts.size * np.exp(-np.stack([0 * parts.start, parts.start, notes - parts.start]) / _END_NOTES)
    overall = (np.einsum("si,ik->sk", spans, likely) / spans.sum(axis=1, keepdims=True)).T[
        None
    ]  # the whole, the opening, the close
    length = np.full((1, 1), np.log(notes / 1000) / 2)
    log_likely = np.log(likely + 1e-4)
    state: list[NDArray[Any]] = [
        log_likely / 4,
        likely,
        parts.minor[:, SIGNATURES % 12],
        overall,
        bumps(distance.clip(-9, 9), -9, 9, 3),
        bumps(SIGNATURES, -7, 7, 7)[None],
        SIGNATURES[None] == 0,
        length,
        parts.size[:, None] / NOTES,
    ]
    before = np.maximum(np.arange(len(centre)) - 1, 0)
    switch: list[NDArray[Any]] = [
        parts.cut[:, None, :7],
        abs(centre - centre[before])[:, None] > 6,
        likely,
        likely[before],
        overall,
        length,
    ]
    prior = _TRUST * log_likely * np.minimum(parts.size[:, None] / NOTES, 2)
    return Description(state, switch, prior)


def choose(parts: Segments, centre: Floats, weights: Weights) -> Ints:
    """Return the key signature of each segment, in sharps."""
    scores, costs = chains.scores_and_costs(describe(parts, centre), weights, "signature")
    likely, _ = chains.probabilities(scores, costs)
    signatures: Ints = SIGNATURES[chains.best_path(_GAIN * parts.size[:, None] / NOTES * likely, costs)]
    return signatures
