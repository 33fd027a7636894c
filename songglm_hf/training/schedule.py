"""Working out a run's batch, length and schedule from its settings."""

import math
import warnings
from typing import Any

import torch
from transformers import Trainer, TrainingArguments, get_scheduler
from transformers.integrations import get_reporting_integration_callbacks
from transformers.trainer_utils import IntervalStrategy, SaveStrategy

from ..errors import SongError
from .arguments import RecipeArguments

_DECAY_SHARE = 0.2
_FIRST_SHARE, _LAST_SHARE = 1 / 25, 1 / 250_000


def settle_batch(recipe: RecipeArguments, args: TrainingArguments) -> int:
    """Songs a step; with batch_tokens, the fewest."""
    parts = args.world_size * args.gradient_accumulation_steps
    if recipe.batch_tokens:
        if recipe.batch_tokens < (least := parts * recipe.max_length):
            raise SongError(
                f"batch_tokens must be at least {least}: max_length a process and accumulation step"
            )
        args.per_device_train_batch_size = recipe.batch_tokens // least
        return parts
    batch = recipe.batch_songs = recipe.batch_songs or args.per_device_train_batch_size * parts
    if batch < parts:
        raise SongError(f"batch_songs must be at least {parts}: one a process and accumulation step")
    args.per_device_train_batch_size = math.ceil(batch / parts)
    return batch


def _steps_of(name: str, steps_or_share: float, args: TrainingArguments) -> int:
    if steps_or_share > args.max_steps:
        raise SongError(f"{name} must be at most the run's {args.max_steps:,} steps")
    return round(steps_or_share * args.max_steps if steps_or_share < 1 else steps_or_share)


def _decay_options(steps: int, final_rate: float, args: TrainingArguments) -> dict[str, Any]:
    if not final_rate:
        return {"num_decay_steps": steps, "decay_type": "linear"}
    # A longer decay that the run's end cuts short. Transformers' min_lr_ratio would raise the warm-up too.
    warnings.filterwarnings("ignore", "Both num_training_steps and num_stable_steps")
    return {
        "num_stable_steps": args.max_steps - args.get_warmup_steps(args.max_steps) - steps,
        "num_decay_steps": round(steps / (1 - final_rate)),
        "decay_type": "linear",
    }


def settle_steps(recipe: RecipeArguments, args: TrainingArguments, steps_an_epoch: float) -> int:
    """Turn epochs into steps, since to Trainer the endless batches are one epoch. Returns the final steps."""
    if args.max_steps <= 0:
        args.max_steps = math.ceil(args.num_train_epochs * steps_an_epoch)
    if args.max_steps <= 0:
        raise SongError("there is nothing to train: raise max_steps or num_train_epochs")
    epoch = math.ceil(steps_an_epoch)
    for name, kind in (("logging", IntervalStrategy), ("eval", IntervalStrategy), ("save", SaveStrategy)):
        if getattr(args, f"{name}_strategy") == "epoch":
            setattr(args, f"{name}_strategy", kind.STEPS)
            setattr(args, f"{name}_steps", epoch)

    final = recipe.final_steps or _DECAY_SHARE * (args.lr_scheduler_type == "warmup_stable_decay")
    final_steps = recipe.final_steps = _steps_of("final_steps", final, args)
    if args.lr_scheduler_type == "warmup_stable_decay":
        options: Any = args.lr_scheduler_kwargs or {}
        decay_steps = _steps_of("decay_steps", recipe.decay_steps or final_steps, args)
        args.lr_scheduler_kwargs = _decay_options(decay_steps, recipe.final_rate, args) | options
    elif final and not recipe.final_objectives:
        raise SongError("final_steps needs final_objectives, or lr_scheduler_type warmup_stable_decay")
    return final_steps


def one_cycle_share(step: int, warmup_steps: int, steps: int) -> float:
    """The share of the peak rate under the one-cycle policy, with the end points of torch's OneCycleLR.

    It rises along half a cosine from a 25th of the peak, and falls along another to almost nothing.
    """
    if step < warmup_steps - 1:
        start, end, progress = _FIRST_SHARE, 1.0, step / (warmup_steps - 1)
    else:
        start, end, progress = 1.0, _LAST_SHARE, (step - warmup_steps + 1) / max(steps - warmup_steps, 1)
    return end + (start - end) * (1 + math.cos(math.pi * min(progress, 1))) / 2


def check_helpers(args: TrainingArguments, model: Any) -> None:
    """Refuse, before any work, an optimiser, a schedule or a reporter that cannot be made."""
    try:
        for reporter in get_reporting_integration_callbacks(args.report_to):
            reporter()
        Trainer.get_optimizer_cls_and_kwargs(args, model)
        get_scheduler(
            args.lr_scheduler_type,
            torch.optim.SGD([torch.zeros(1)], args.learning_rate),
            args.get_warmup_steps(args.max_steps),
            args.max_steps,
            args.lr_scheduler_kwargs,  # type: ignore[arg-type]
        )
    except (ImportError, ValueError, TypeError, RuntimeError) as error:
        cause = " ".join(str(error).split())
        raise SongError(f"cannot use this optim, lr_scheduler_type or report_to: {cause}") from error
