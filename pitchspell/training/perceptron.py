"""The network of `pitchspell.algorithms.learned.chains.perceptron`, in PyTorch."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch import nn

from pitchspell.algorithms.learned.memory import Float32s

_DROPOUT = 0.2


class Perceptron(nn.Module):  # type: ignore[misc]
    """One hidden layer. Its output begins near `start`, and moves in units of `scale`."""

    def __init__(self, inputs: int, hidden: int, *, scale: float = 1, start: float = 0) -> None:
        super().__init__()
        self.hidden, self.last = nn.Linear(inputs, hidden), nn.Linear(hidden, 1)
        self.scale, self.start = scale, start
        nn.init.zeros_(self.last.weight)

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        """Return an output for each case (first axis) and state (second axis)."""
        # All states of a case lose the same units, since only their differences count.
        kept = nn.functional.dropout(torch.ones(len(inputs), 1, self.hidden.out_features), _DROPOUT)
        return self.start + self.scale * self.last(self.hidden(inputs).relu() * kept)[..., 0]

    def export(self, name: str) -> dict[str, Float32s]:
        """Return the weights under the names that `chains.perceptron` reads."""
        weights = {
            "hidden": self.hidden.weight.T,
            "hidden_bias": self.hidden.bias,
            "last": self.scale * self.last.weight[0],
            "last_bias": self.start + self.scale * self.last.bias,
        }
        return {f"{name}.{key}": value.detach().numpy().copy() for key, value in weights.items()}


def mean_perceptron(members: Sequence[Mapping[str, Float32s]]) -> dict[str, Float32s]:
    """Return the weights of one wide perceptron whose output is the mean of these exported ones."""
    mean = {}
    for name in members[0]:
        arrays = [member[name] for member in members]
        joined = np.sum(arrays, axis=0) if name.endswith(".last_bias") else np.concatenate(arrays, axis=-1)
        mean[name] = joined / np.float32(len(members)) if ".last" in name else joined
    return mean
