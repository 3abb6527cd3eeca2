"""Fit the chain that follows the network of `learned` and chooses the sides."""

from collections.abc import Iterator, Sequence

import numpy as np

from pitchspell.algorithms.learned import offline, sides
from pitchspell.algorithms.learned.evidence import names
from pitchspell.algorithms.learned.network import Weights
from pitchspell.training.batches import performed
from pitchspell.training.chain_fit import Example, fit_chain
from pitchspell.training.pieces import UNKNOWN, Piece
from pitchspell.training.progressions import progression
from pitchspell.training.textbook import exercise

_EXERCISES, _PROGRESSIONS, _GENERATED_WEIGHT = 1200, 300, 3.0
_TOLD_WEIGHT = 0.5  # of a piece with its signatures given, beside the same piece without
_LONG = 1000  # chords; beyond this a piece counts by the square root of its length


def fit_decoder(network: Weights, pieces: Sequence[tuple[Piece, float]], seed: int) -> Weights:
    """Return the network's weights with those of the chain. Each piece comes with how much it counts."""
    return {**network, **fit_chain(list(_examples(network, pieces, np.random.default_rng(seed))), seed)}


def _examples(
    network: Weights, pieces: Sequence[tuple[Piece, float]], random: np.random.Generator
) -> Iterator[Example]:
    for piece, share in pieces:
        # Doublings and repeats add little to learn from.
        chords = len(np.unique(piece.onset))
        weight = share * np.sqrt(min(1, 2 * chords / len(piece.midi)) * min(1, _LONG / chords))
        yield _example(network, performed(piece, random), weight, told=False)
        if np.isin(piece.signature, (0, UNKNOWN), invert=True).any():
            yield _example(network, performed(piece, random), weight * _TOLD_WEIGHT, told=True)
    for _ in range(_PROGRESSIONS):
        yield _example(network, progression(random), _GENERATED_WEIGHT, told=False)
    for _ in range(_EXERCISES):
        piece = exercise(random)
        yield _example(network, piece, _GENERATED_WEIGHT, told=False)
        if abs(sharps := piece.signature[0]) >= 5:  # given its signature, a remote key can be on either side
            move = -12 * np.sign(sharps) * random.integers(2)
            piece = piece._replace(fifths=piece.fifths + move, signature=piece.signature + move)
            yield _example(network, piece, _GENERATED_WEIGHT, told=True)


def _example(network: Weights, piece: Piece, weight: float, *, told: bool) -> Example:
    given = np.where(told & (piece.signature != UNKNOWN), piece.signature, np.nan)
    distinct, _, midi, found, parts = offline.hear(piece.onset, piece.midi, network, signature=given)
    spelt = [names(midi, found, parts.of_notes(centre), network)[0] for centre in sides.candidates(parts).T]
    right = np.add.reduceat(np.transpose(spelt == piece.fifths[distinct]), parts.start, dtype=np.float64)
    return Example(sides.describe(parts).chain(), right, weight)
