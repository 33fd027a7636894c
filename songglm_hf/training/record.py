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
from ..names import MODEL_NAMES
from .arguments import RECIPES, RecipeArguments
from .resuming import checkpoint_step, last_whole_checkpoint

_FILE = "run_settings.json"
_FREE_TO_CHANGE = ("recipe", "max_eval_songs")
# The key of each input's digest, and the setting that names that input.
_INPUT_NAMES = {
    "set of songs": "dataset",
    "starting model": "model_name_or_path",
    "pair of lexicons": "lexicons",
}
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


def _weights_in(folder: Path) -> Path | None:
    """The last whole checkpoint, or else the folder itself if a run has ended there."""
    return last_whole_checkpoint(folder) or (folder if (folder / "config.json").exists() else None)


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


def has_run(folder: Path) -> bool:
    """Whether the folder holds weights of a run, finished or not, and that run's record."""
    return _weights_in(folder) is not None and _read(folder) is not None


def weights_to_go_on_from(folder: Path, recipe: RecipeArguments) -> Path | None:
    """The run's own weights, if the model that it started from may since have changed under its name.

    The bundled models and the presets for new weights change from release to release, and the first
    release recorded no digest of a starting model. In any other case this gives None.
    """
    earlier, name = _read(folder), recipe.model_name_or_path
    if earlier is None or earlier.get("model_name_or_path") != name:
        return None
    is_known_by_name = name in (None, *MODEL_NAMES) or "starting model" not in earlier
    return _weights_in(folder) if is_known_by_name else None


def earlier_recipes(name: str) -> list[Path]:
    """A bundled recipe's files as earlier releases had them, the newest first. Their runs go on with them."""
    return sorted(RECIPES.glob(f"earlier/*/{name}.yaml"), reverse=True) if name.isalpha() else []


def _settings_free_to_differ(
    earlier: Mapping[str, Any], settings: Mapping[str, Any], checkpoint: Path | None
) -> set[str]:
    # An input with a digest on both sides may have moved. Any other is known by its name.
    free = {name for content, name in _INPUT_NAMES.items() if content in earlier and content in settings}
    if earlier.get("dataset") is None and settings["dataset"] is None:
        free.add("set of songs")  # the example songs, whose rows a release may write differently
    if checkpoint and not earlier.get("finished"):
        step = checkpoint_step(checkpoint)
        if _is_before_decay(earlier, step) and _is_before_decay(settings, step):
            free |= {"max_steps", "final_steps", "decay_steps", "final_rate", "lr_scheduler_kwargs"}
    return free


def _first_difference(
    earlier: Mapping[str, Any], settings: Mapping[str, Any], checkpoint: Path | None
) -> str | None:
    """A recipe setting that the record lacks did not exist yet, so the earlier run had its default.

    Any other that it lacks, such as one of Transformers', may have had any value, and is not compared.
    """
    defaults = asdict(RecipeArguments())
    del defaults["final_steps"]  # by now it is worked out from the schedule, and no longer as it was given
    known, free = defaults | dict(earlier), _settings_free_to_differ(earlier, settings, checkpoint)
    differing = (name for name, value in settings.items() if name in known and known[name] != value)
    return next((name for name in differing if name not in free), None)


def claim_folder(
    folder: Path, recipe: RecipeArguments, args: TrainingArguments, contents: Mapping[str, Any]
) -> None:
    """Refuse a folder that holds another run's weights. `contents` has digests of the run's inputs."""
    fixed = args.to_dict()
    settings = {name: value for name, value in asdict(recipe).items() if name not in _FREE_TO_CHANGE}
    settings = {**contents, **settings, **{name: fixed[name] for name in _FIXED_FOR_A_RUN}}
    earlier = None
    if _weights_in(folder):
        if (earlier := _read(folder)) is None:
            raise SongError(f"{folder} holds weights from elsewhere: name a new --output_dir")
        if name := _first_difference(earlier, settings, last_whole_checkpoint(folder)):
            raise SongError(f"{folder} holds a run with another {name}: name a new --output_dir")
    if args.should_save:
        _write(folder, settings | {"finished": bool(earlier and earlier.get("finished"))})


def mark_finished(folder: Path) -> None:
    _write(folder, (_read(folder) or {}) | {"finished": True})


def is_finished(folder: Path) -> bool:
    return bool((_read(folder) or {}).get("finished")) and (folder / "config.json").exists()
