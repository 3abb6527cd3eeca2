"""Choose the key signature of each segment of a whole movement, once its side is known."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.learned import chains
from pitchspell.algorithms.learned.chains import Description, bumps
from pitchspell.algorithms.learned.network import Weights
from pitchspell.algorithms.learned.segments import NOTES, Segments
from pitchspell.algorithms.viterbi import best_path
from pitchspell.pitch import Floats, Ints

SIGNATURES = np.arange(-7, 8)
_TRUST = 0.3  # in the network's word on a segment, which says much the same as its neighbours
_END_NOTES = 100
_CHANGE_NOTES = 9.0  # that a change must put right, where the network finds it as likely as not
_CHANGE_TRUST = 0.25  # in the network's odds of a change


def describe(parts: Segments, centre: Floats) -> Description:
    """Describe the chain whose states are `SIGNATURES`. `centre` is that of each segment, on its side."""
    distance = centre[:, None] - 2 - SIGNATURES
    likely = _likely(parts, centre)
    notes = parts.start[-1] + parts.size[-1]
    spans = parts.size * np.exp(-np.stack([0 * parts.start, parts.start, notes - parts.start]) / _END_NOTES)
    # The shares of the signatures in the whole movement, in its opening and in its close.
    overall = (np.einsum("si,ik->sk", spans, likely) / spans.sum(axis=1, keepdims=True)).T[None]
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
    """Return the key signature of each segment, in sharps: the most notes right, with few changes."""
    by_chain, _ = chains.probabilities(
        *chains.scores_and_costs(describe(parts, centre), weights, "signature")
    )
    # The chain sees the whole movement, but only the network hears the style, so each has half a vote.
    right = parts.size[:, None] * (by_chain + _likely(parts, centre)) / 2
    costs = _CHANGE_NOTES * np.exp(-_CHANGE_TRUST * parts.new_signature)
    signatures: Ints = SIGNATURES[best_path(right, np.repeat(costs[:, None], len(SIGNATURES), axis=1))]
    return signatures


def _likely(parts: Segments, centre: Floats) -> Floats:
    """Return the network's probability of each signature, on the side of each segment's centre."""
    # A signature fits centres up to about six fifths from its own; that tells C♯ major from D♭ major.
    fits = np.clip(7 - abs(centre[:, None] - 2 - SIGNATURES), 0.02, 1)
    likely: Floats = parts.key[:, SIGNATURES % 12] * fits
    return likely
