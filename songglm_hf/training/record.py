"""The record in a run's folder, which keeps one run from resuming or overwriting another."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from transformers import TrainingArguments

from ..checkpoints.saving import writing_to
from ..errors import SongError
from ..files import write_atomically
from .arguments import RecipeArguments
from .resuming import checkpoint_step, last_whole_checkpoint

_FILE = "run_settings.json"
_FREE_TO_CHANGE = ("recipe", "max_eval_songs")
_KNOWN_BY_CONTENT = ("dataset", "model_name_or_path", "lexicons")
_FIXED_FOR_A_RUN = (
    *("max_steps", "learning_rate", "warmup_steps", "lr_scheduler_type", "lr_scheduler_kwargs", "seed"),
    *("data_seed", "optim", "optim_args", "weight_decay", "adam_beta1", "adam_beta2", "adam_epsilon"),
    *("max_grad_norm", "load_best_model_at_end", "metric_for_best_model"),
)


def digest(arrays: Iterable[Any]) -> str:
    found = hashlib.sha256()
    for array in arrays:
        found.update(np.ascontiguousarray(array).data)
    return found.hexdigest()


def _read(folder: Path) -> dict[str, Any] | None:
    try:
        return dict(json.loads((folder / _FILE).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _write(folder: Path, record: Mapping[str, Any]) -> None:
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
    write_atomically(folder / _FILE, json.dumps(record, indent=2).encode())


def _is_before_decay(record: Mapping[str, Any], step: int) -> bool:
    """Until a warmup-stable-decay run decays, its steps do not depend on its length."""
    if record.get("lr_scheduler_type") != "warmup_stable_decay" or "final_steps" not in record:
        return False
    options = record["lr_scheduler_kwargs"]
    if "num_stable_steps" in options:
        decay_start = record["warmup_steps"] + options["num_stable_steps"]
    else:
        decay_start = record["max_steps"] - options["num_decay_steps"]
    final_start = record["max_steps"] - record["final_steps"]
    return record["warmup_steps"] % 1 == 0 and step <= min(decay_start, final_start)


def claim_folder(
    folder: Path, recipe: RecipeArguments, args: TrainingArguments, contents: Mapping[str, Any]
) -> None:
    """Refuse a folder that holds another run's weights. `contents` has digests of the run's inputs."""
    fixed = args.to_dict()
    settings = {name: value for name, value in asdict(recipe).items() if name not in _FREE_TO_CHANGE}
    settings = {**contents, **settings, **{name: fixed[name] for name in _FIXED_FOR_A_RUN}}
    checkpoint, earlier = last_whole_checkpoint(folder), None
    if checkpoint or (folder / "config.json").exists():
        if (earlier := _read(folder)) is None:
            raise SongError(f"{folder} holds weights from elsewhere: name a new --output_dir")
        free = [*_KNOWN_BY_CONTENT] if contents.keys() <= earlier.keys() else []
        if checkpoint and not earlier.get("finished"):
            step = checkpoint_step(checkpoint)
            if _is_before_decay(earlier, step) and _is_before_decay(settings, step):
                free += ["max_steps", "final_steps", "decay_steps", "final_rate", "lr_scheduler_kwargs"]
        for name, value in settings.items():
            if name not in free and earlier.get(name, value) != value:
                raise SongError(f"{folder} holds a run with another {name}: name a new --output_dir")
    if args.should_save:
        _write(folder, settings | {"finished": bool(earlier and earlier.get("finished"))})


def mark_finished(folder: Path) -> None:
    _write(folder, (_read(folder) or {}) | {"finished": True})


def is_finished(folder: Path) -> bool:
    return bool((_read(folder) or {}).get("finished")) and (folder / "config.json").exists()
