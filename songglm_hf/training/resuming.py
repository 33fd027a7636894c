"""Training checkpoints: optimiser state without pickles, and finding the last whole one."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import safetensors
import safetensors.torch
import torch

from ..errors import SongError

FORMAT_VERSION = 2
_OPTIMIZER_FILE = "optimizer.safetensors"
_TRAINED = "trained"
_PICKLES = ("optimizer.*", "scheduler.pt", "scaler.pt", "rng_state*.pth", "pytorch_model*.bin")


class Progress(NamedTuple):
    """What a run needs to go on, besides the optimiser."""

    bookmark: Sequence[int] = ()
    trained: Mapping[str, torch.Tensor] = {}  # the last weights, where the checkpoint's model is an average


def save_optimizer(folder: Path, optimizer: Any, scheduler: Any, progress: Progress | None = None) -> None:
    state, progress = optimizer.state_dict(), progress or Progress()
    values = {
        f"{index}.{name}": value for index, slots in state["state"].items() for name, value in slots.items()
    } | {f"{_TRAINED}.{name}": weight.detach() for name, weight in progress.trained.items()}
    tensors = {key: value.contiguous() for key, value in values.items() if isinstance(value, torch.Tensor)}
    metadata = {
        "format_version": FORMAT_VERSION,
        "param_groups": state["param_groups"],
        "numbers": {key: value for key, value in values.items() if key not in tensors},
        "scheduler": scheduler.state_dict(),
        "bookmark": progress.bookmark,
    }
    safetensors.torch.save_file(
        tensors, folder / _OPTIMIZER_FILE, {key: json.dumps(value) for key, value in metadata.items()}
    )


def load_optimizer(folder: Path, optimizer: Any, scheduler: Any) -> Progress:
    try:
        return _load_optimizer(folder, optimizer, scheduler)
    except SongError:
        raise
    except (
        safetensors.SafetensorError,
        OSError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
    ) as error:
        raise SongError(
            f"{folder / _OPTIMIZER_FILE} is damaged, or belongs to another model: "
            f"remove {folder} to resume from the checkpoint before it"
        ) from error


def _load_optimizer(folder: Path, optimizer: Any, scheduler: Any) -> Progress:
    with safetensors.safe_open(folder / _OPTIMIZER_FILE, "pt") as file:
        metadata = {key: json.loads(value) for key, value in file.metadata().items()}
        if metadata["format_version"] > FORMAT_VERSION:
            raise SongError(f"{folder} was saved by a newer songglm-hf: upgrade the package")
        values = {key: file.get_tensor(key).clone() for key in list(file.keys())}
    groups: dict[str, dict[str, Any]] = {}
    for key, value in (values | metadata.get("numbers", {})).items():
        group, name = key.split(".", 1)
        groups.setdefault(group, {})[name] = value
    trained = groups.pop(_TRAINED, {})
    state = {int(index): slots for index, slots in groups.items()}
    optimizer.load_state_dict({"state": state, "param_groups": metadata["param_groups"]})
    scheduler.load_state_dict(metadata["scheduler"])
    return Progress(metadata.get("bookmark", ()), trained)


def refuse_pickles(checkpoint: Path) -> None:
    """Trainer would load these if it found them. Our checkpoints have none."""
    for path in (path for pattern in _PICKLES for path in checkpoint.glob(pattern)):
        if path.name != _OPTIMIZER_FILE:
            raise SongError(f"{path} is a pickle, which could run code: remove it to resume")


def is_whole(checkpoint: Path) -> bool:
    """Trainer writes its state last; safetensors checks each file's length against its header."""
    try:
        int(checkpoint_step(checkpoint))
        for name in ("model.safetensors", _OPTIMIZER_FILE):
            with safetensors.safe_open(checkpoint / name, "pt"):
                pass
    except (OSError, ValueError, LookupError, TypeError, safetensors.SafetensorError):
        return False
    return True


def checkpoint_step(checkpoint: Path) -> int:
    return json.loads((checkpoint / "trainer_state.json").read_bytes())["global_step"]


def last_whole_checkpoint(run: Path) -> Path | None:
    found = [path for path in run.glob("checkpoint-*") if re.fullmatch(r"checkpoint-\d+", path.name)]
    return max(filter(is_whole, found), key=checkpoint_step, default=None)
