"""Fit everything that comes after a network: the sides on training data, the rest on validation data."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import TypeAlias

import numpy as np

from pitchspell.algorithms.base import Columns
from pitchspell.algorithms.learned import offline, sides
from pitchspell.algorithms.learned.memory import Float32s, timings
from pitchspell.algorithms.learned.network import Network, Weights
from pitchspell.algorithms.learned.online import Stream
from pitchspell.evaluation.scoring import count_errors
from pitchspell.training.batches import centres, performed
from pitchspell.training.pieces import Piece
from pitchspell.training.side_fit import Example, fit_sides
from pitchspell.training.textbook import exercise

_EXERCISES, _EPOCHS = 3000, 3
_SIGNATURES = list(product((0.02, 0.05, 0.12), (-2, 1, 4)))  # trust in each note, and cost of a change
_PULLS_AND_JUMPS = list(product((1, 2, 4), (-4, -2, 0, 2, 4)))  # a factor, and a change in cost
_Count: TypeAlias = Callable[[Piece, Columns], int]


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

    def tuned(choices: list[dict[str, Float32s]], count: _Count) -> Weights:
        errors = []
        for choice in choices:
            spelt = (
                (piece, example, _decode(piece, example, {**weights, **choice}, look_ahead))
                for piece, example in held_out
            )
            errors.append(sum(example.weight * count(piece, columns) for piece, example, columns in spelt))
        print(f"errors on validation data, for each choice of {list(choices[0])}: {np.round(errors)}")
        return choices[np.argmin(errors)]

    if look_ahead:
        weights |= tuned(
            [{"signature": np.array(choice, np.float32)} for choice in _SIGNATURES], _signature_errors
        )
    # The likeliest weights are not those with the fewest errors, least of all without look-ahead.
    pull, jump = weights["pull"], weights["jump"]
    choices = [
        {"pull": pull * scale, "jump": jump + np.array([change, 0], np.float32)}
        for scale, change in _PULLS_AND_JUMPS
    ]
    return {**weights, **tuned(choices, _name_errors)}


def _example(piece: Piece, share: float, network: Weights, look_ahead: bool) -> Example:
    forwards = timings(piece.onset, piece.midi, look_ahead=False)
    if look_ahead:
        found = offline.forward_pass(piece.onset, piece.midi, network)
    else:
        found = sides.evidence(piece.midi, Network(network, np.matmul, look_ahead=False)(forwards))
    return Example(found, np.rint(centres(piece, forwards[0], look_ahead=look_ahead)).astype(np.int64), share)


def _decode(piece: Piece, example: Example, weights: Weights, look_ahead: bool) -> Columns:
    if look_ahead:
        return offline.decode(piece.onset, piece.midi, example.found, weights)
    return {"fifths": Stream(weights).decode(piece.midi, example.found)}


def _signature_errors(piece: Piece, columns: Columns) -> int:
    return int((columns["key_signature"] != piece.signature).sum())


def _name_errors(piece: Piece, columns: Columns) -> int:
    """The strict count and the count with the best shift, added."""
    counts = count_errors(columns["fifths"], piece.fifths)
    return counts[0] + min(counts)
