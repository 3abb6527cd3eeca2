"""Fit the chains that follow the network of `learned`: first the sides, and then the key signatures."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.learned import offline, sides, signatures
from pitchspell.algorithms.learned.evidence import names
from pitchspell.algorithms.learned.network import Weights
from pitchspell.algorithms.learned.segments import Segments
from pitchspell.pitch import Floats
from pitchspell.training.batches import performed
from pitchspell.training.chain_fit import Example, fit_chain
from pitchspell.training.perceptron import mean_perceptron
from pitchspell.training.pieces import UNKNOWN, Piece
from pitchspell.training.progressions import progression
from pitchspell.training.textbook import exercise

_EXERCISES, _PROGRESSIONS, _GENERATED_WEIGHT = 1200, 300, 3.0
_TOLD_WEIGHT = 0.5  # of a piece with its signatures given, beside the same piece without
_SIDE_FITS = 4  # of which the mean is taken: remote keys are few, so one fit alone is partly chance
_LONG = 1000  # chords; beyond this a piece counts by the square root of its length


class _Heard(NamedTuple):
    """A piece as the network has judged it."""

    parts: Segments
    side: Example
    signature: Floats  # how many notes of each segment have each of `signatures.SIGNATURES`


def fit_decoder(network: Weights, pieces: Sequence[tuple[Piece, float]], seed: int) -> Weights:
    """Return the network's weights with those of the chains. Each piece comes with how much it counts."""
    return _fitted(network, list(_everything(network, pieces, np.random.default_rng(seed))), seed)


def _fitted(network: Weights, heard: Sequence[_Heard], seed: int) -> Weights:
    of_sides = [each.side for each in heard]
    fits = [fit_chain(of_sides, "side", _SIDE_FITS * seed + number) for number in range(_SIDE_FITS)]
    weights = {**network, **mean_perceptron(fits)}
    examples = []
    for parts, side, signature in heard:
        if signature.any():
            # The written side, or the chain would learn to distrust the side and contradict the names.
            centre = sides.candidates(parts)[np.arange(len(signature)), side.right.argmax(axis=1)]
            examples.append(Example(signatures.describe(parts, centre).chain(), signature, side.weight))
    return {**weights, **fit_chain(examples, "signature", seed)}


def _everything(
    network: Weights, pieces: Sequence[tuple[Piece, float]], random: np.random.Generator
) -> Iterator[_Heard]:
    for piece, share in pieces:
        # Doublings and repeats add little to learn from.
        chords = len(np.unique(piece.onset))
        weight = share * np.sqrt(min(1, 2 * chords / len(piece.midi)) * min(1, _LONG / chords))
        yield _hear(network, performed(piece, random), weight, told=False)
        if np.isin(piece.signature, (0, UNKNOWN), invert=True).any():
            yield _hear(network, performed(piece, random), weight * _TOLD_WEIGHT, told=True)
    for _ in range(_PROGRESSIONS):
        yield _hear(network, progression(random), _GENERATED_WEIGHT, told=False)
    for _ in range(_EXERCISES):
        piece = exercise(random)
        yield _hear(network, piece, _GENERATED_WEIGHT, told=False)
        if abs(sharps := piece.signature[0]) >= 5:  # given its signature, a remote key can be on either side
            move = -12 * np.sign(sharps) * random.integers(2)
            piece = piece._replace(fifths=piece.fifths + move, signature=piece.signature + move)
            yield _hear(network, piece, _GENERATED_WEIGHT, told=True)


def _hear(network: Weights, piece: Piece, weight: float, *, told: bool) -> _Heard:
    given = np.where(told & (piece.signature != UNKNOWN), piece.signature, np.nan)
    distinct, _, midi, found, parts = offline.forward_pass(piece.onset, piece.midi, network, signature=given)
    piece = piece.take(np.flatnonzero(distinct))
    spelt = [names(midi, found, parts.of_notes(centre), network)[0] for centre in sides.candidates(parts).T]
    right, signature = (
        np.add.reduceat(matches, parts.start, dtype=np.float64)
        for matches in (
            np.transpose(spelt == piece.fifths),
            piece.signature[:, None] == signatures.SIGNATURES,
        )
    )
    return _Heard(parts, Example(sides.describe(parts).chain(), right, weight), signature * (not told))
