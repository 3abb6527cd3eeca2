"""Fit everything that comes after a network: the sides on training data, the rest on validation data."""

import logging
from collections.abc import Sequence
from itertools import product

import numpy as np

from pitchspell.algorithms.learned import offline, sides
from pitchspell.algorithms.learned.memory import trails
from pitchspell.algorithms.learned.network import Network, Weights
from pitchspell.algorithms.learned.online import Stream
from pitchspell.training.batches import centres, performed
from pitchspell.training.pieces import Piece
from pitchspell.training.side_fit import Example, fit_sides
from pitchspell.training.textbook import exercise

_log = logging.getLogger(__name__)
_EXERCISES, _EPOCHS = 3000, 3
_SIGNATURE_CHOICES = list(product((0.03, 0.06, 0.12, 0.25), (-2, 0, 2, 4), (1,)))
_LOYALTY_CHOICES = [(0,), (0.5,), (1,), (2,), (3,)]


def fit_decoder(
    network: Weights,
    training: Sequence[tuple[Piece, float]],
    validation: Sequence[tuple[Piece, float]],
    seed: int,
    *,
    look_ahead: bool,
) -> Weights:
    """The network's weights with the decoder's. Each piece comes with how much it counts."""
    random = np.random.default_rng(seed)
    pieces = [(performed(piece, random), share) for piece, share in training]
    pieces += [(exercise(random), 1.0) for _ in range(_EXERCISES)]
    examples = [_example(piece, share, network, look_ahead) for piece, share in pieces]
    weights = {**network, **fit_sides(examples, _EPOCHS, random)}

    held_out = [(piece, _example(piece, share, network, look_ahead)) for piece, share in validation]
    name, choices = ("signature", _SIGNATURE_CHOICES) if look_ahead else ("loyalty", _LOYALTY_CHOICES)
    candidates = [weights | {name: np.array(choice, np.float32)} for choice in choices]
    errors = [sum(_errors(*each, candidate, look_ahead) for each in held_out) for candidate in candidates]
    for choice, count in zip(choices, errors, strict=True):
        _log.info("%s %s: %d errors on validation data", name, choice, count)
    return candidates[np.argmin(errors)]


def _example(piece: Piece, share: float, network: Weights, look_ahead: bool) -> Example:
    forwards = trails(piece.onset, piece.midi, look_ahead=False)
    if look_ahead:
        found = offline.listen(piece.onset, piece.midi, network)
    else:
        found = sides.evidence(piece.midi, Network(network, np.matmul, look_ahead=False)(forwards))
    return Example(found, np.rint(centres(piece, forwards[0], look_ahead=look_ahead)).astype(np.int64), share)


def _errors(piece: Piece, example: Example, weights: Weights, look_ahead: bool) -> float:
    """Of key signatures; or of live names, counted both strictly and with the best shift."""
    if look_ahead:
        signatures = offline.decode(piece.onset, piece.midi, example.found, weights)["key_signature"]
        return example.weight * int((signatures != piece.signature).sum())
    shifts = Stream(weights).decode(piece.midi, example.found) - piece.fifths
    counts = [int((shifts != shift).sum()) for shift in (0, -12, 12)]
    return example.weight * (counts[0] + min(counts))
