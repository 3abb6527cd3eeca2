"""The network that weighs the corrections of a note: a sum of its features' vectors, then a few layers."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.compiling import kernel
from pitchspell.algorithms.learned.layers import Layer
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.learned.network import Weights, load_weights
from pitchspell.pitch import Floats, Ints
from pitchspell.proofreading.page import Page, doublings
from pitchspell.proofreading.wrong_notes.codes import CODES, Codes
from pitchspell.proofreading.wrong_notes.corrections import FIFTHS, KINDS, SEMITONES
from pitchspell.proofreading.wrong_notes.features import features
from pitchspell.proofreading.wrong_notes.layout import FLATTEST, NAMES, Records, lines, note_records

# Real slips are rarer than planted ones, and more of them are accidentals. These log odds allow for that.
_PRIORS = np.select([KINDS == "accidental", KINDS == "enharmonic"], [-2.0, -2.5], -3.0)
_OF_NAME = np.isin(KINDS, ("accidental", "enharmonic"))  # the corrections that doublings share


class Vocabulary:
    """The codes that have a vector."""

    def __init__(self, codes: NDArray[np.number]) -> None:
        self._size, self._numbers = len(codes), np.full(CODES, -1, np.int16)
        self._numbers[codes.astype(np.int64)] = np.arange(len(codes))

    def translate(self, codes: Codes) -> Codes:
        """Replace the codes of each row by the numbers of their vectors, each once, and return the rows."""
        _translate(codes, self._numbers, np.full(self._size, -1, np.int32))
        return codes


class Network:
    """The trained network."""

    def __init__(self, weights: Weights) -> None:
        self._vocabulary = Vocabulary(weights["codes"])
        # As bytes, they stay in the processor's cache.
        self._vectors, self._scales = weights["vectors"].astype(np.int8), weights["scale"].ravel()
        self._blocks = [
            (Layer(weights[f"{n}.up"], weights[f"{n}.up_bias"], rectify=True), Layer(weights[f"{n}.down"]))
            for n in range(sum(name.endswith(".up") for name in weights))
        ]
        self._last = Layer(weights["last"], weights["last_bias"])

    def log_odds(self, notes: Records, rows: Ints) -> Float32s:
        """Return, for these rows of the page, the log odds of each correction against the written note."""
        score, voices = lines(notes)
        wanted = np.flatnonzero(np.isin(score.notes["row"], rows))
        logits = np.concatenate([self._logits(codes) for codes in features(score, voices, wanted)])
        odds: Float32s = (logits - logits[:, :1])[np.argsort(score.notes["row"][wanted])]
        return odds

    def _logits(self, codes: Codes) -> Float32s:
        state = summed(self._vocabulary.translate(codes), self._vectors, self._scales)
        for up, down in self._blocks:
            down(up(state), state, add_to_out=True)
        return self._last(state)[:, : len(KINDS)]


def correction_odds(page: Page, rows: Ints, network: Network) -> Floats:
    """Return the log odds of each correction of these rows of a page, which must be in ascending order.

    They are minus infinity for a note without a name, and for a correction that would lead out of range.
    """
    notes, odds = note_records(page), np.full((len(rows), len(KINDS)), -np.inf)
    if (named := np.isin(rows, notes["row"])).any():
        odds[named] = network.log_odds(notes, rows) + _PRIORS
    group = doublings(page)[rows]
    sizes = np.bincount(group)[group]
    for column in np.flatnonzero(_OF_NAME):
        odds[:, column] = np.bincount(group, odds[:, column])[group] / sizes
    midi, fifths = page.midi[rows, None] + SEMITONES, page.written[rows, None] + FIFTHS
    odds[(midi < 0) | (midi > 127) | (fifths < FLATTEST) | (fifths >= FLATTEST + NAMES)] = -np.inf
    return odds


@cache
def shipped_network() -> Network:
    return Network(load_weights(Path(__file__).with_name("wrong-notes.npz")))


def summed(numbers: Codes, vectors: NDArray[np.number], scales: Float32s) -> Float32s:
    """Return the sum of the vectors that each row names, each multiplied by its scale."""
    sums = np.zeros((len(numbers), vectors.shape[1]), np.float32)
    _sum(numbers, vectors, scales, sums)
    return sums


@kernel
def _translate(codes: Codes, numbers: NDArray[np.int16], last_row: Codes) -> None:
    for row in range(len(codes)):
        count = 0
        for k in range(1, codes[row, 0] + 1):
            number = numbers[codes[row, k]]
            if number >= 0 and last_row[number] != row:
                last_row[number], count = row, count + 1
                codes[row, count] = number
        codes[row, 0] = count


@kernel
def _sum(numbers: Codes, vectors: NDArray[np.number], scales: Float32s, sums: Float32s) -> None:
    for row in range(len(numbers)):
        total, own = sums[row], numbers[row, 1 : numbers[row, 0] + 1]
        for k in range(0, len(own) - 3, 4):  # twice as fast, since storing the total is what takes the time
            a, b, c, d = own[k], own[k + 1], own[k + 2], own[k + 3]
            of_a, of_b, of_c, of_d = scales[a], scales[b], scales[c], scales[d]
            for column in range(len(total)):
                total[column] = (
                    total[column]
                    + of_a * np.float32(vectors[a, column])
                    + of_b * np.float32(vectors[b, column])
                    + of_c * np.float32(vectors[c, column])
                    + of_d * np.float32(vectors[d, column])
                )
        for number in own[len(own) // 4 * 4 :]:
            vector, scale = vectors[number], scales[number]
            for column in range(len(vector)):
                total[column] += scale * np.float32(vector[column])
