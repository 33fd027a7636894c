"""Keeps a failing run from passing for a healthy one."""

import sys
from collections import deque
from typing import Any

import torch
from torch import Tensor

from ..errors import SongError
from ..generation_songglm import evaluating
from ..modeling_songglm import count_labels

_MOST_SKIPPED, _RECENT_STEPS = 5, 20
_RUINED_NATS = 1000  # a label; blind guessing costs about 20
_ADVICE = "Nothing more was saved. Try a lower --learning_rate, in a new --output_dir"


class StepChecker:
    """Skips a step that is not finite, stops a run of them, and vouches for weights before they are saved.

    Every process must make the same calls, and gets the same answers.
    """

    def __init__(self, model: Any, accelerator: Any) -> None:
        self.model, self.accelerator = model, accelerator
        self.recent = deque[bool](maxlen=_RECENT_STEPS)
        self.sound_batch: dict[str, Tensor] | None = None

    def _everywhere(self, is_true: Tensor) -> bool:
        return not self.accelerator.reduce((~is_true).float(), "sum").item()

    def admits(self, step: int, loss: Tensor, batch: dict[str, Tensor]) -> bool:
        """Whether to take this step. If not, its gradients are dropped, so the optimiser moves nothing."""
        gradients = [weight.grad for weight in self.model.parameters() if weight.grad is not None]
        is_sound = self._everywhere((loss + torch.nn.utils.get_total_norm(gradients)).isfinite())
        self.recent.append(is_sound)
        if is_sound or self.sound_batch is None:
            self.sound_batch = batch
        if is_sound:
            return True
        self.model.zero_grad(set_to_none=True)
        if self.recent.count(False) >= _MOST_SKIPPED:
            raise SongError(
                f"training stopped at step {step}: the loss or its gradient was not finite in "
                f"{_MOST_SKIPPED} of the last {len(self.recent)} steps. {_ADVICE}"
            )
        if self.accelerator.is_main_process:
            print(f"Step {step} is skipped: its loss or its gradient is not finite.", file=sys.stderr)
        return False

    def vouch(self, step: int) -> None:
        """Weights can be finite and still be ruined, so they are also tried on a batch that went well."""
        if (batch := self.sound_batch) is None:
            return
        with evaluating(self.model):
            nats = self.model(**batch).attribute_losses.sum()
        checks = [weight.isfinite().all() for weight in self.model.parameters()]
        checks.append(nats < _RUINED_NATS * count_labels(batch["labels"], batch["objective_ids"]).sum())
        if not self._everywhere(torch.stack(checks).all()) or not any(self.recent):
            raise SongError(f"training stopped at step {step}: it has diverged. {_ADVICE}")
