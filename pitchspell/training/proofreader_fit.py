"""Fit the proofreader's small network to slips planted in the training corpora."""

from collections.abc import Iterable

import numpy as np
import torch

from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.learned.network import Weights
from pitchspell.evaluation.planting import planted
from pitchspell.proofreading.page import Page
from pitchspell.proofreading.respellings.features import features
from pitchspell.proofreading.respellings.network import forward_pass
from pitchspell.proofreading.respellings.rivals import rivals
from pitchspell.training.perceptron import Perceptron

# For each planting, whether it changes whole bars. Validation data get more plantings, because only there
# does `learned`'s network err as often as it does on new music.
PLANTINGS = {"train": (False, False, True), "validation": (False, False, False, True) * 2}
_NATURALS = 0.05
_HIDDEN, _EPOCHS, _BATCH, _RATE, _DECAY = 128, 8, 1024, 0.005, 0.05


def examples(movements: Iterable[tuple[str, Page]], learned: Weights, seed: int) -> tuple[Float32s, Float32s]:
    """Return the features of the doubtful notes of several plantings, and 1 for those that are slips.

    Each movement comes with its part of the split.
    """
    random, inputs, labels = np.random.default_rng(seed), [], []
    for part, page in movements:
        passed = forward_pass(page, learned)
        for whole_bars in PLANTINGS[part]:
            wrong = planted(page, random, whole_bars=whole_bars, naturals=_NATURALS)
            others = rivals(wrong, passed, learned)
            rows, found = features(wrong, others)
            inputs.append(found)
            labels.append(others.rival[rows] == page.written[rows])
    return np.concatenate(inputs), np.concatenate(labels, dtype=np.float32)


def fit_proofreader(inputs: Float32s, labels: Float32s, seed: int) -> dict[str, Float32s]:
    """Return the weights that tell the slips among `examples`."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # the result must not depend on the number of cores
    model = Perceptron(inputs.shape[1], _HIDDEN)
    optimiser = torch.optim.AdamW(model.parameters(), _RATE, weight_decay=_DECAY)
    batches = torch.cat([torch.randperm(len(labels)) for _ in range(_EPOCHS)]).split(_BATCH)
    for step, rows in enumerate(batches):
        logits = model(torch.from_numpy(inputs)[rows, None])[:, 0]
        model.zero_grad()
        torch.nn.functional.binary_cross_entropy_with_logits(
            logits, torch.from_numpy(labels)[rows]
        ).backward()
        optimiser.param_groups[0]["lr"] = _RATE * (1 - step / len(batches))
        optimiser.step()
    return model.export("slip")
