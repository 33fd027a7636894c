"""Helpers for tests that run the training scripts."""

import json

import torch
from safetensors.torch import load_file
from support import EXAMPLES, TINY

SONGS = EXAMPLES / "songs"


def flags(folder, config=None, **settings):
    settings = {
        "output_dir": folder,
        "config_overrides": json.dumps(TINY | (config or {})),
        "disable_tqdm": True,
    } | settings
    return [f"--{name}={value}" for name, value in settings.items()]


def history(folder, step):
    return json.loads((folder / f"checkpoint-{step}" / "trainer_state.json").read_text())["log_history"]


def weights(folder):
    return torch.cat([weight.flatten() for weight in load_file(folder / "model.safetensors").values()])
