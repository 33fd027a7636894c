"""Training checkpoints: optimiser state without pickles, and finding the last whole one."""

import json
import re
from pathlib import Path
from typing import Any

import safetensors
import safetensors.torch
import torch

from ..errors import SongError

FORMAT_VERSION = 1
_OPTIMIZER_FILE = "optimizer.safetensors"


def save_optimizer(folder: Path, optimizer: Any, scheduler: Any) -> None:
    state = optimizer.state_dict()
    tensors = {
        f"{index}.{name}": value for index, slots in state["state"].items() for name, value in slots.items()
    }
    metadata = {
        "format_version": str(FORMAT_VERSION),
        "param_groups": json.dumps(state["param_groups"]),
        "scheduler": json.dumps(scheduler.state_dict()),
    }
    safetensors.torch.save_file(tensors, folder / _OPTIMIZER_FILE, metadata)


def load_optimizer(folder: Path, optimizer: Any, scheduler: Any) -> None:
    state: dict[int, dict[str, torch.Tensor]] = {}
    with safetensors.safe_open(folder / _OPTIMIZER_FILE, "pt") as file:
        metadata = file.metadata()
        if metadata["format_version"] != str(FORMAT_VERSION):
            raise SongError(f"{folder} was saved by a newer songglm-hf: upgrade the package")
        for key in list(file.keys()):
            index, name = key.split(".", 1)
            state.setdefault(int(index), {})[name] = file.get_tensor(key).clone()
    optimizer.load_state_dict({"state": state, "param_groups": json.loads(metadata["param_groups"])})
    scheduler.load_state_dict(json.loads(metadata["scheduler"]))


def is_whole(checkpoint: Path) -> bool:
    """Trainer writes its state last; safetensors checks each file's length against its header."""
    try:
        json.loads((checkpoint / "trainer_state.json").read_bytes())
        for name in ("model.safetensors", _OPTIMIZER_FILE):
            with safetensors.safe_open(checkpoint / name, "pt"):
                pass
    except (OSError, ValueError, safetensors.SafetensorError):
        return False
    return True


def checkpoint_step(checkpoint: Path) -> int:
    return json.loads((checkpoint / "trainer_state.json").read_bytes())["global_step"]


def last_whole_checkpoint(run: Path) -> Path | None:
    found = [path for path in run.glob("checkpoint-*") if re.fullmatch(r"checkpoint-\d+", path.name)]
    return max(filter(is_whole, found), key=checkpoint_step, default=None)
