"""Which of Transformers' training flags a run heeds. The others are refused, so that none is ignored."""

import argparse
import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import SongError

_REFUSED = {
    "train in float32 or bf16": "fp16 fp16_full_eval bf16_full_eval",
    "the loss is the paper's": "label_smoothing_factor average_tokens_across_devices label_names",
    "a step's batch follows from the seed and the step": (
        "auto_find_batch_size train_sampling_strategy length_column_name dataloader_drop_last "
        "dataloader_in_order ignore_data_skip remove_unused_columns accelerator_config"
    ),
    "validation scores bits per note, in batches of its own": (
        "per_device_eval_batch_size prediction_loss_only eval_do_concat_batches eval_use_gather_object "
        "eval_accumulation_steps include_for_metrics batch_eval_metrics do_predict"
    ),
    "each process holds the whole model": "fsdp fsdp_config deepspeed parallelism_config",
    "this model has no use for it": (
        "use_liger_kernel liger_kernel_config neftune_noise_alpha use_cache optim_target_modules"
    ),
    "a step that is not finite is skipped, and logged as such": "logging_nan_inf_filter debug",
}
_RANGES = {
    "learning_rate": (0, math.inf),
    "weight_decay": (0, math.inf),
    "adam_beta1": (0, 1),
    "adam_beta2": (0, 1),
    "adam_epsilon": (0, math.inf),
    "gradient_accumulation_steps": (1, math.inf),
    "per_device_train_batch_size": (1, math.inf),
    "dataloader_num_workers": (0, math.inf),
    "seed": (0, 2**32),
    "data_seed": (0, 2**32),
}
_WATCHING_SCHEDULES = ("reduce_lr_on_plateau", "greedy")


def _check_values(given: Mapping[str, Any]) -> None:
    for name, (low, stop) in _RANGES.items():
        if given[name] is not None and not low <= given[name] < stop:
            below = f" and below {stop:,}" if stop < math.inf else ""
            raise SongError(f"{name} must be at least {low}{below}, not {given[name]}")
    if given["max_steps"] == 0:
        raise SongError("max_steps must be at least 1")
    if given["dataloader_persistent_workers"] and not given["dataloader_num_workers"]:
        raise SongError("dataloader_persistent_workers needs dataloader_num_workers")
    is_adamw = getattr(given["optim"], "value", given["optim"]) in ("adamw_torch", "adamw_torch_fused")
    if given["use_muon"] and not is_adamw:
        raise SongError("use_muon pairs Muon with AdamW: drop --optim, or add --use_muon false")
    if given["optim_args"] and is_adamw:
        raise SongError("AdamW takes no optim_args: set adam_beta1, adam_beta2 or adam_epsilon")


def settle_flags(parser: argparse.ArgumentParser, flags: Sequence[str]) -> list[str]:
    """Refuse the flags that would do nothing. Returns those that the given ones imply."""
    given = vars(parser.parse_known_args(flags)[0])
    for reason, names in _REFUSED.items():
        for name in names.split():
            if name in given and given[name] != parser.get_default(name):
                raise SongError(f"--{name} is not supported: {reason}")
    _check_values(given)

    implied, metric = [], given["metric_for_best_model"]
    needs_metric = given["load_best_model_at_end"] or given["save_strategy"] == "best"
    if metric or needs_metric or given["lr_scheduler_type"] in _WATCHING_SCHEDULES:
        if metric in (None, "loss", "eval_loss"):
            implied.append("--metric_for_best_model=bits_total")
        if given["greater_is_better"] is None:
            implied.append("--greater_is_better=false")  # every metric is in bits
    if (implied or metric or given["do_eval"]) and given["eval_strategy"] == "no":
        implied.append(f"--eval_strategy={'epoch' if given['save_strategy'] == 'epoch' else 'steps'}")
        if given["eval_steps"] is None:
            implied.append(f"--eval_steps={given['save_steps']}")
    return implied
