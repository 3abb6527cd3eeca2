"""The Muon optimiser (Jordan and others, 2024), which steps along the orthogonal factor of the momentum.

PyTorch's own always computes in bfloat16, which takes ten times as long as the rest of a training step on a
processor that has to emulate it.
"""

from collections.abc import Iterable

import torch

_MOMENTUM = 0.95
_NEWTON_SCHULZ, _ITERATIONS = (3.4445, -4.775, 2.0315), 5
_LIKE_ADAM = 0.2  # the root mean square of Adam's steps, so that both can share one learning rate


class Muon(torch.optim.Optimizer):  # type: ignore[misc]
    """An optimiser for matrices, with decoupled weight decay."""

    def __init__(self, matrices: Iterable[torch.Tensor], rate: float, decay: float) -> None:
        super().__init__(matrices, {"lr": rate})
        self._decay = decay

    def step(self) -> None:
        """Change each matrix by its gradient."""
        (group,) = self.param_groups
        for matrix in group["params"]:
            momentum = self.state[matrix].setdefault("momentum", torch.zeros_like(matrix))
            momentum.lerp_(matrix.grad, 1 - _MOMENTUM)
            direction = _orthogonal(matrix.grad.lerp(momentum, _MOMENTUM))
            matrix.data.mul_(1 - group["lr"] * self._decay)
            matrix.data.sub_(direction, alpha=group["lr"] * _LIKE_ADAM * max(matrix.shape) ** 0.5)


def _orthogonal(matrix: torch.Tensor) -> torch.Tensor:
    """Return the matrix with all its singular values brought near to 1."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    linear, cubic, quintic = _NEWTON_SCHULZ
    matrix = matrix / matrix.norm().clamp(min=1e-7)
    for _ in range(_ITERATIONS):
        gram = matrix @ matrix.T
        matrix = torch.addmm(
            matrix, torch.addmm(gram, gram, gram, beta=cubic, alpha=quintic), matrix, beta=linear
        )
    return matrix
