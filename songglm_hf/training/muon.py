"""Muon (Jordan et al., 2024) for the Transformer's matrices, with AdamW for the rest.

torch.optim.Muon computes in bfloat16, which most CPUs only emulate, and takes nothing but matrices.
"""

from collections import defaultdict
from typing import Any

import torch
from torch import Tensor

_MOMENTUM = 0.95
_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)
_ADAMW_UPDATE_SIZE = 0.2  # updates are scaled to AdamW's usual root mean square, so one rate serves both


def orthogonalize(matrices: Tensor) -> Tensor:
    """Bring the singular values of a batch of matrices near 1."""
    if matrices.shape[1] > matrices.shape[2]:
        return orthogonalize(matrices.mT).mT
    linear, cubic, quintic = _NEWTON_SCHULZ
    matrices = matrices / matrices.norm(dim=(1, 2), keepdim=True).clamp(min=1e-7)
    for _ in range(5):
        gram = matrices @ matrices.mT
        matrices = matrices.baddbmm(
            gram.baddbmm(gram, gram, beta=cubic, alpha=quintic), matrices, beta=linear
        )
    return matrices


class MuonWithAdamW(torch.optim.AdamW):
    """AdamW, but for the parameter groups that are marked `"muon": True`."""

    @torch.no_grad()
    def step(self, closure: Any = None) -> None:  # type: ignore[override]
        for group in self.param_groups:
            by_shape = defaultdict(list)
            for weight in group["params"] if group.get("muon") else ():
                if weight.grad is not None:
                    by_shape[weight.shape].append(weight)
            for shape, weights in by_shape.items():
                updates = orthogonalize(torch.stack([self._take_gradient(weight) for weight in weights]))
                for weight, update in zip(weights, updates, strict=True):
                    weight.mul_(1 - group["lr"] * group["weight_decay"])
                    weight.add_(update, alpha=-group["lr"] * _ADAMW_UPDATE_SIZE * max(shape) ** 0.5)
        super().step(closure)

    def _take_gradient(self, weight: Tensor) -> Tensor:
        """Nesterov momentum. The gradient is cleared, so that AdamW passes over this weight."""
        gradient, weight.grad = weight.grad, None
        assert gradient is not None
        if not self.state[weight]:
            self.state[weight].update(momentum=torch.zeros_like(weight), step=torch.zeros(()))
        return gradient.lerp(self.state[weight]["momentum"].lerp_(gradient, 1 - _MOMENTUM), _MOMENTUM)
