"""Working out a run's batch, length and schedule from its settings."""

import math
from typing import Any

import torch
from transformers import Trainer, TrainingArguments, get_scheduler
from transformers.integrations import get_reporting_integration_callbacks
from transformers.trainer_utils import IntervalStrategy, SaveStrategy

from ..errors import SongError
from .arguments import RecipeArguments

_DECAY_SHARE = 0.2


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
    final_steps = recipe.final_steps = round(final * args.max_steps if final < 1 else final)
    if final_steps > args.max_steps:
        raise SongError(f"final_steps must be at most the run's {args.max_steps:,} steps")
    if args.lr_scheduler_type == "warmup_stable_decay":
        options: Any = args.lr_scheduler_kwargs or {}
        args.lr_scheduler_kwargs = {"num_decay_steps": final_steps, "decay_type": "linear"} | options
    elif final and not recipe.final_objectives:
        raise SongError("final_steps needs final_objectives, or lr_scheduler_type warmup_stable_decay")
    return final_steps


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
