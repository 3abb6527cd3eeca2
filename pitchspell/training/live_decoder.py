"""Fit the live speller's choice of side: its tables on training data, their scale on validation data."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from pitchspell.algorithms.learned.memory import timings
from pitchspell.algorithms.learned.network import Weights
from pitchspell.algorithms.learned.online import Stream
from pitchspell.evaluation.scoring import count_errors
from pitchspell.training.batches import centres, performed
from pitchspell.training.live_side_fit import Example, fit_sides
from pitchspell.training.pieces import Piece
from pitchspell.training.textbook import exercise

_EXERCISES, _EPOCHS = 3000, 3
_PULLS_AND_JUMPS = list(product((1, 2, 4), (-4, -2, 0, 2, 4)))  # a factor, and a change in cost


def fit_decoder(
    network: Weights,
    training: Sequence[tuple[Piece, float]],
    validation: Sequence[tuple[Piece, float]],
    seed: int,
) -> Weights:
    """Return the network's weights with the decoder's. Each piece comes with how much it counts."""
    random = np.random.default_rng(seed)
    pieces = [(performed(piece, random), share) for piece, share in training]
    pieces += [(exercise(random), 1.0) for _ in range(_EXERCISES)]
    fitted = fit_sides([_example(piece, share, network) for piece, share in pieces], _EPOCHS, random)
    held_out = [(piece, _example(piece, share, network)) for piece, share in validation]

    # The likeliest weights are not those with the fewest errors.
    choices = [
        {
            **network,
            **fitted,
            "pull": fitted["pull"] * scale,
            "jump": fitted["jump"] + np.array([change, 0], np.float32),
        }
        for scale, change in _PULLS_AND_JUMPS
    ]
    errors = [sum(_errors(piece, example, choice) for piece, example in held_out) for choice in choices]
    print(f"errors on validation data, for each of {_PULLS_AND_JUMPS}: {np.round(errors)}")
    return choices[np.argmin(errors)]


def _example(piece: Piece, share: float, network: Weights) -> Example:
    (forwards,) = timings(piece.onset, piece.midi, look_ahead=False)
    written = np.rint(centres(piece, forwards, look_ahead=False)).astype(np.int64)
    return Example(Stream(network).forward_pass(piece.onset, piece.midi), written, share)


def _errors(piece: Piece, example: Example, weights: Weights) -> float:
    """Return the strict count plus the count with the best shift, weighted."""
    counts = count_errors(Stream(weights).decode(piece.midi, example.found), piece.fifths)
    return example.weight * (counts[0] + min(counts))
