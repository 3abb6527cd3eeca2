"""The network of `pitchspell.algorithms.learned.network` in PyTorch, and its loss."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from pitchspell.algorithms.learned import network
from pitchspell.algorithms.learned.memory import CHANNELS, FEATURES, RECALLED, Float32s, Memory, Timing
from pitchspell.training.batches import Batch
from pitchspell.training.gradients import recall_gradient
from pitchspell.training.settings import Settings


class _Recall(torch.autograd.Function):  # type: ignore[misc]
    @staticmethod
    def forward(context: Any, values: torch.Tensor, timings: Sequence[Timing]) -> torch.Tensor:
        context.timings = timings
        out = np.empty((len(values), RECALLED * len(timings)), np.float32)
        for side, (timing, written) in enumerate(zip(timings, values.split(CHANNELS, 1), strict=True)):
            Memory().recall(
                timing, written.float().contiguous().numpy(), out, side * RECALLED, backwards=side == 1
            )
        return torch.from_numpy(out).to(values.dtype)

    @staticmethod
    def backward(context: Any, gradient: torch.Tensor) -> tuple[torch.Tensor, None]:
        read = gradient.float().contiguous().numpy()
        sides = [
            recall_gradient(
                timing.midi, timing.fade, timing.gain, timing.nearness, read, side * RECALLED, side == 1
            )
            for side, timing in enumerate(context.timings)
        ]
        return torch.from_numpy(np.hstack(sides)).to(gradient.dtype), None


class _Dropout(nn.Module):  # type: ignore[misc]
    """Cuts its masks from one long strip, since drawing them afresh costs more than the layers do."""

    def __init__(self, share: float) -> None:
        super().__init__()
        self._strip = (torch.rand(2**22) >= share) / (1 - share)

    def forward(self, values: torch.Tensor) -> torch.Tensor:
        if not self.training:
            return values
        self._strip = self._strip.to(values.dtype)
        start = torch.randint(len(self._strip) - values.numel(), ())
        return values * self._strip[start : start + values.numel()].view_as(values)


class _Layer(nn.Module):  # type: ignore[misc]
    def __init__(self, width: int, hidden: int, sides: int) -> None:
        super().__init__()
        self.write = nn.Linear(width, CHANNELS * sides)
        self.read = nn.Linear(width + RECALLED * sides, hidden)
        self.update = nn.Linear(hidden, width)

    def forward(self, state: torch.Tensor, timings: Sequence[Timing], dropout: _Dropout) -> torch.Tensor:
        recalled = _Recall.apply(self.write(state), timings)
        return state + self.update(dropout(self.read(torch.cat([state, recalled], 1)).relu_()))


class Model(nn.Module):  # type: ignore[misc]
    """The whole network."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        width, look_ahead = settings.width, settings.look_ahead
        self.settings, self.dropout = settings, _Dropout(settings.dropout)
        sides = 1 + look_ahead
        self.first = nn.Linear((RECALLED + FEATURES) * sides + 12 + network.HISTOGRAMS * look_ahead, width)
        self.layers = nn.ModuleList(_Layer(width, settings.hidden, sides) for _ in range(settings.depth))
        self.last = nn.Linear(width, network.OUTPUTS)
        self.name_bias = nn.Parameter(torch.zeros(network.NAMES))
        with torch.no_grad():
            self.last.bias[[network.ENHARMONIC_CHANGE, network.NEW_SIGNATURE]] = -7  # changes are rare

    def forward(self, batch: Batch) -> torch.Tensor:
        state = self.dropout(self.first(torch.from_numpy(batch.inputs)).relu_())
        for layer in self.layers:
            state = layer(state, batch.timings, self.dropout)
        return self.last(state).float()

    def losses(self, outputs: torch.Tensor, batch: Batch) -> torch.Tensor:
        """Return the weighted losses of names, centres, keys and changes."""
        centre, sharp, usable, sharper_name, key, changes = map(torch.from_numpy, batch.targets)
        centres, sharps, keys, events, leanings = outputs.split([12, 12, 24, 2, 6], 1)
        biases = self.name_bias + leanings @ torch.from_numpy(network.leaning_table()).T
        sharps = sharps + biases.gather(1, sharper_name)
        binary = functional.binary_cross_entropy_with_logits
        sums = [
            binary(sharps, sharp, usable, reduction="sum"),
            self.settings.centre_weight * _cross_entropy(centres, centre),
            self.settings.key_weight * functional.cross_entropy(keys, key, ignore_index=-1, reduction="sum"),
            self.settings.change_weight * binary(events, changes, reduction="sum"),
        ]
        return torch.stack(sums) / len(outputs)

    def export(self) -> dict[str, Float32s]:
        """Return the weights under the names that `network.Network` reads."""
        return {name: value.numpy().T.copy() for name, value in self.state_dict().items()}


def _cross_entropy(logits: torch.Tensor, shares: torch.Tensor) -> torch.Tensor:
    # PyTorch's softmax is slow along a short last axis.
    return -(logits.T.contiguous().log_softmax(0) * shares.T).sum()
