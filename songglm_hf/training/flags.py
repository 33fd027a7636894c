"""Which of Transformers' training flags a run heeds. The others are refused, so that none is ignored."""

import argparse
from collections.abc import Sequence

from ..errors import SongError

_REFUSED = {
    "train in float32 or bf16": "fp16 fp16_full_eval bf16_full_eval",
    "the loss is the paper's": "label_smoothing_factor average_tokens_across_devices label_names",
    "a step's batch follows from the seed and the step": (
        "auto_find_batch_size train_sampling_strategy length_column_name dataloader_drop_last "
        "dataloader_in_order ignore_data_skip remove_unused_columns accelerator_config"
    ),
    "validation scores bits a note, in batches of its own": (
        "per_device_eval_batch_size prediction_loss_only eval_do_concat_batches eval_use_gather_object "
        "eval_accumulation_steps include_for_metrics batch_eval_metrics do_predict"
    ),
    "each process holds the whole model": "fsdp fsdp_config deepspeed parallelism_config",
    "this model has no use for it": (
        "use_liger_kernel liger_kernel_config neftune_noise_alpha use_cache optim_target_modules"
    ),
    "a step that is not finite is skipped, and logged as such": "logging_nan_inf_filter",
}
_WATCHING_SCHEDULES = ("reduce_lr_on_plateau", "greedy")


def settle_flags(parser: argparse.ArgumentParser, flags: Sequence[str]) -> list[str]:
    """Refuse the flags that would do nothing. Returns those that the given ones imply."""
    given = vars(parser.parse_known_args(flags)[0])
    for reason, names in _REFUSED.items():
        for name in names.split():
            if name in given and given[name] != parser.get_default(name):
                raise SongError(f"--{name} is not supported: {reason}")
    if given["use_muon"] and not str(getattr(given["optim"], "value", given["optim"])).startswith(
        "adamw_torch"
    ):
        raise SongError("use_muon pairs Muon with AdamW: drop --optim, or add --use_muon false")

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
