"""The network of `pitchspell.algorithms.learned.chains.perceptron`, in PyTorch."""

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
