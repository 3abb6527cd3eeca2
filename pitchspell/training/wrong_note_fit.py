"""Fit the network that finds wrong notes to slips that are planted afresh in each pass.

PyTorch trains the layers. The features' vectors are trained by kernels, which take a fraction of its time.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from pitchspell.algorithms.compiling import kernel
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.pitch import Floats, Ints
from pitchspell.proofreading.wrong_notes.codes import CODES, Codes
from pitchspell.proofreading.wrong_notes.corrections import KINDS
from pitchspell.proofreading.wrong_notes.features import features
from pitchspell.proofreading.wrong_notes.layout import Records, lines
from pitchspell.proofreading.wrong_notes.network import Vocabulary, summed
from pitchspell.training.muon import Muon
from pitchspell.training.wrong_note_planting import Plot, planted

_WITHOUT_VOICES = 0.06  # of the movements in each pass, as in a table that names neither voices nor parts
_MOST_FEATURES = 223  # of one note
_WARM_UP_STEPS, _COOLING = 50, 0.7  # the rates fall to zero over this share of the training
_REAL_SLIPS = 0.03  # for each planted one: the training scores have slips too, which count as right notes


@dataclass(frozen=True)
class Recipe:
    """The size of the network and of its training."""

    passes: int = 120
    vocabulary: int = 18_000
    width: int = 128
    hidden: int = 256
    blocks: int = 2
    batch: int = 2048
    rate: float = 2.5e-3
    decay: float = 0.15
    dropout: float = 0.15  # of the features


def fit(movements: Sequence[Plot], recipe: Recipe, seed: int) -> dict[str, NDArray[Any]]:
    """Return the weights, as `Network` takes them."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # the result must not depend on the number of cores
    random = np.random.default_rng(seed)
    common = _common_codes(movements, random)[: recipe.vocabulary]
    vocabulary, vectors, layers = Vocabulary(common), _Vectors(len(common), recipe, random), _Layers(recipe)
    unscaled = np.ones(len(common), np.float32)
    matrices = [layer.weight for layer in (*layers.up, *layers.down)]
    others = [*(up.bias for up in layers.up), *layers.last.parameters()]
    optimisers = (
        Muon(matrices, recipe.rate, recipe.decay),
        torch.optim.AdamW(others, weight_decay=recipe.decay),
    )
    for number in range(recipe.passes):
        taken = [
            (vocabulary.translate(codes)[:, : _MOST_FEATURES + 1].copy(), corrections, shares)
            for codes, corrections, shares in _examples(movements, random)
        ]
        numbers, corrections, shares = map(np.concatenate, zip(*taken, strict=True))
        batches = np.array_split(random.permutation(len(numbers)), max(len(numbers) // recipe.batch, 1))
        total = 0.0
        for n, rows in enumerate(batches):
            left = 1 - (number + n / len(batches)) / recipe.passes
            rate = recipe.rate * min((vectors.steps + 1) / _WARM_UP_STEPS, 1, left / _COOLING)
            kept = numbers[rows]
            _drop(kept, random.integers(0, 256, kept.shape, np.uint8), round(256 * recipe.dropout))
            state = torch.from_numpy(summed(kept, vectors.values, unscaled)).requires_grad_()
            loss = _loss(layers(state), corrections[rows], shares[rows])
            layers.zero_grad()
            loss.backward()
            total += loss.item()
            for optimiser in optimisers:
                optimiser.param_groups[0]["lr"] = rate
                optimiser.step()
            vectors.step(kept, state.grad.numpy(), rate)
        print(f"Pass {number + 1} of {recipe.passes}: the loss is {total / len(batches):.4f}.", flush=True)
    return {"codes": common.astype(np.int32), **vectors.export(), **layers.export()}


def _examples(movements: Sequence[Plot], random: np.random.Generator) -> Iterator[tuple[Codes, Ints, Floats]]:
    """Yield blocks of every slip of a new planting and a sample of the right notes.

    Each block has the notes' codes, their corrections, and the share that was taken of such right notes.
    """
    for movement in movements:
        notes, corrections = planted(movement, random)
        notes["row"] = np.arange(len(notes))
        if random.random() < _WITHOUT_VOICES:
            notes["voice"] = notes["part"] = 0
        score, voices = lines(notes)
        corrections, shares = corrections[score.notes["row"]], _shares(score.notes)
        wanted = np.flatnonzero((corrections > 0) | (random.random(len(notes)) < shares))
        for codes in features(score, voices, wanted):
            rows, wanted = np.split(wanted, [len(codes)])
            yield codes, corrections[rows], shares[rows]


def _shares(notes: Records) -> Floats:
    """Return the chance of each note to be taken if it is right. A plainly right note teaches little."""
    altered = abs(notes["fifths"] - notes["signature"] - 2) > 3
    by_letter = np.argsort(notes["fifths"] % 7, kind="stable")
    changes = np.diff(notes["fifths"][by_letter]) != 0
    unsettled = np.empty(len(notes), bool)
    unsettled[by_letter] = np.append(changes, False) | np.append(False, changes)
    return np.where(unsettled, 0.18, np.where(altered, 0.1, 0.05))


def _common_codes(movements: Sequence[Plot], random: np.random.Generator) -> Ints:
    """Return the codes of one planting, the commonest first."""
    used = [
        codes[:, 1:][np.arange(1, codes.shape[1]) <= codes[:, :1]]
        for codes, _, _ in _examples(movements, random)
    ]
    counts = np.bincount(np.concatenate(used), minlength=CODES)
    return np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]


def _loss(logits: torch.Tensor, corrections: Ints, shares: Floats) -> torch.Tensor:
    """Return the cross-entropy in the sample, such that the logits come to hold for all notes."""
    slips = logits[:, 1:]
    unplanted = torch.logaddexp(logits[:, 0], slips.logsumexp(1) + np.log(_REAL_SLIPS))
    sampled = torch.column_stack([unplanted + torch.from_numpy(shares).log().float(), slips])
    return nn.functional.cross_entropy(sampled, torch.from_numpy(corrections))


class _Layers(nn.Module):  # type: ignore[misc]
    """The layers of `Network`, in PyTorch."""

    def __init__(self, recipe: Recipe) -> None:
        super().__init__()
        self.up = nn.ModuleList(nn.Linear(recipe.width, recipe.hidden) for _ in range(recipe.blocks))
        self.down = nn.ModuleList(nn.Linear(recipe.hidden, recipe.width, False) for _ in range(recipe.blocks))
        self.last = nn.Linear(recipe.width, len(KINDS))
        self.last.bias.data[0] = 6  # most notes are right

    def forward(self, state: torch.Tensor) -> torch.Tensor:
        """Return the logits of the corrections."""
        for up, down in zip(self.up, self.down, strict=True):
            state = torch.addmm(state, up(state).relu_(), down.weight.T)
        return self.last(state)

    def export(self) -> dict[str, NDArray[Any]]:
        """Return the weights in half precision."""
        weights = {"last": self.last.weight.T, "last_bias": self.last.bias}
        for n, (up, down) in enumerate(zip(self.up, self.down, strict=True)):
            weights |= {f"{n}.up": up.weight.T, f"{n}.up_bias": up.bias, f"{n}.down": down.weight.T}
        return {name: value.detach().half().contiguous().numpy() for name, value in weights.items()}


class _Vectors:
    """The features' vectors, which are trained by RMSprop with one scale for each vector."""

    def __init__(self, count: int, recipe: Recipe, random: np.random.Generator) -> None:
        self.values = (0.02 * random.standard_normal((count, recipe.width))).astype(np.float32)
        self.steps, self._recipe = 0, recipe
        self._gradients, self._squares = np.zeros_like(self.values), np.zeros(count, np.float32)

    def step(self, numbers: Codes, of_sums: Float32s, rate: float) -> None:
        """Change the vectors, given the gradients of the sums of those that each row of `numbers` names."""
        self.steps += 1
        _gather(numbers, of_sums, self._gradients)
        _update(self.values, self._gradients, self._squares, self.steps, rate, self._recipe.decay)

    def export(self) -> dict[str, NDArray[Any]]:
        """Return the vectors in 8 bits, with a scale that makes up for the dropped features."""
        scale = abs(self.values).max(axis=1, keepdims=True) / 127
        return {
            "vectors": np.round(self.values / scale).astype(np.int8),
            "scale": scale * (1 - self._recipe.dropout),
        }


@kernel
def _drop(numbers: Codes, draws: NDArray[np.uint8], below: int) -> None:
    """Take out of each row the features whose draw is `below` this."""
    for row in range(len(numbers)):
        count = 0
        for k in range(1, min(numbers[row, 0], _MOST_FEATURES) + 1):
            numbers[row, count + 1] = numbers[row, k]
            count += draws[row, k] >= below
        numbers[row, 0] = count


@kernel
def _gather(numbers: Codes, of_sums: Float32s, gradients: Float32s) -> None:
    for row in range(len(numbers)):
        for k in range(1, numbers[row, 0] + 1):
            number = numbers[row, k]
            for column in range(of_sums.shape[1]):
                gradients[number, column] += of_sums[row, column]


@kernel
def _update(
    vectors: Float32s, gradients: Float32s, squares: Float32s, step: int, rate: float, decay: float
) -> None:
    """Make one step, and clear the gradients."""
    for row in range(len(vectors)):
        square = 0.0
        for column in range(0, vectors.shape[1], 4):  # a quarter of them tell the scale well enough
            square += gradients[row, column] ** 2
        squares[row] += (square * 4 / vectors.shape[1] - squares[row]) * max(0.002, 1 / step)
        pull, kept = np.float32(rate / (np.sqrt(squares[row]) + 1e-9)), np.float32(1 - rate * decay)
        for column in range(vectors.shape[1]):
            vectors[row, column] = kept * vectors[row, column] - pull * gradients[row, column]
            gradients[row, column] = 0
