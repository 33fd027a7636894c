"""An exponential moving average of a model's weights."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import torch
from torch import Tensor, nn
from torch.optim.swa_utils import get_ema_multi_avg_fn

_WARMUP_STEPS = 9


class WeightAverage:
    """It starts at the model's weights, and forgets faster in the first steps, which are worth little."""

    def __init__(self, model: nn.Module, decay: float) -> None:
        self.decay = decay
        self.weights = {name: weight for name, weight in model.named_parameters() if weight.requires_grad}
        self.aside = {name: weight.detach().clone() for name, weight in self.weights.items()}

    def update(self, step: int) -> None:
        # torch's AveragedModel is not used, since checkpoints store the average as the model itself.
        decay = min(self.decay, step / (_WARMUP_STEPS + step))
        get_ema_multi_avg_fn(decay)(list(self.aside.values()), list(self.weights.values()), step)

    @torch.no_grad()
    def resume(self, trained: Mapping[str, Tensor]) -> None:
        """A checkpoint's model is the average, and training goes on from the weights saved beside it."""
        for name, weight in trained.items():
            self.weights[name].copy_(weight)

    @torch.no_grad()
    def swap(self) -> None:
        for name, weight in self.weights.items():
            held = weight.clone()
            weight.copy_(self.aside[name])
            self.aside[name] = held

    @contextmanager
    def applied(self) -> Iterator[None]:
        self.swap()
        try:
            yield
        finally:
            self.swap()
