"""Fit the two small networks of a chain (`pitchspell.algorithms.learned.chains`) to written music.

The loss is that of the whole written path, plus that of each note's own state. The second keeps the
probabilities honest, where the first alone would take a passage's segments for independent witnesses.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from pitchspell.algorithms.learned.chains import Chain, probabilities
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.pitch import Floats
from pitchspell.training.perceptron import Perceptron

_HIDDEN = 24
_EPOCHS, _BATCH, _RATE, _DECAY = 6, 96, 0.01, 0.3
_WRONG_COST = 0.5  # for each note: low enough to pass over a stray enharmonic chord
_NOTE_LOSS = 0.1  # beside the loss of the path


class Example(NamedTuple):
    """One piece."""

    chain: Chain
    right: Floats  # how many notes of each segment each state gets right
    weight: float


def fit_chain(examples: Sequence[Example], name: str, seed: int) -> dict[str, Float32s]:
    """Return the weights of the chain called `name`."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # the result must not depend on the number of cores
    first = examples[0].chain
    state, switch = first.state.shape[2], first.switch.shape[2]
    model = nn.ModuleDict(
        {
            "state": Perceptron(state, _HIDDEN, scale=0.3),
            "switch": Perceptron(switch, _HIDDEN, scale=3, start=5),
        }
    )
    optimiser = torch.optim.AdamW(model.parameters(), _RATE, weight_decay=_DECAY)
    random = np.random.default_rng(seed)
    order = np.concatenate([random.permutation(len(examples)) for _ in range(_EPOCHS)])
    steps = -(-len(order) // _BATCH)
    for step, numbers in enumerate(np.array_split(order, steps)):
        batch = [examples[number] for number in numbers]
        chain = Chain(
            *(
                torch.from_numpy(np.concatenate(part))
                for part in zip(*(each.chain for each in batch), strict=True)
            )
        )
        scores = chain.prior + model["state"](chain.state)
        costs = nn.functional.softplus(model["switch"](chain.switch)).double()
        outputs, ends = torch.stack([scores, costs]), np.cumsum([len(each.right) for each in batch])
        pieces = np.split(outputs.detach().numpy(), ends[:-1], axis=1)
        gradients = [
            each.weight * gradient(piece[0], piece[1], each.right)
            for piece, each in zip(pieces, batch, strict=True)
        ]
        model.zero_grad()
        outputs.backward(torch.from_numpy(np.concatenate(gradients, axis=1)))
        optimiser.param_groups[0]["lr"] = _RATE * (1 - step / steps)
        optimiser.step()
    return {key: array for part in model for key, array in model[part].export(f"{name}.{part}").items()}


def gradient(scores: Floats, costs: Floats, right: Floats) -> Floats:
    """Return the gradient of one piece's loss, for its scores and for its costs."""

    def expected(extra: Floats | float) -> Floats:
        present, switched = probabilities(scores + extra, costs)
        return np.stack([present, -switched])

    # A note that is right in every state speaks for none, and must not keep a wrong one in doubt.
    right = right - right.min(axis=1, keepdims=True)
    free = expected(0)
    # The notes' loss needs second derivatives. They are symmetric, so one nudge of the scores gives them.
    direction = right / (free[0] + 1e-3)
    nudge = 1e-5 / max(direction.max(), 1)
    of_notes = (free - expected(nudge * direction)) / nudge
    total: Floats = free - expected(_WRONG_COST * right) + _NOTE_LOSS * of_notes
    return total
