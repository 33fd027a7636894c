"""What a checkpoint's name stands for: a folder, the bundled weights or a Hub id."""

import os
import re
from pathlib import Path
from typing import Any

from .errors import SongError

TASK = "lyric-to-melody"
BUNDLED_NAME = "songglm-mini"
GROWN_NAME = "songglm-base"
RECIPE_NAMES = ("songglm-small", GROWN_NAME)
COPY_GUARD_FILE = "copy_guard.safetensors"
BUNDLED_MODEL = Path(__file__).parent / "weights" / BUNDLED_NAME


def is_hub_id(name: str) -> bool:
    """Whether `name` reads as owner/name rather than as a mistyped path in a folder that exists."""
    return bool(re.fullmatch(r"\w[\w.-]*/\w[\w.-]*", name)) and not Path(name).parent.exists()


def locate(name: str | os.PathLike[str]) -> str:
    """A checkpoint's folder, or its Hub id."""
    name = os.fspath(name)
    if (Path(name) / "config.json").is_file() or is_hub_id(name):
        return name
    if name == BUNDLED_NAME:
        return str(BUNDLED_MODEL)
    if name == GROWN_NAME:
        raise SongError(f"there is no folder {name} here: make it with `songglm export {name}`")
    if name in RECIPE_NAMES:
        raise SongError(f"{name} is a recipe, with no trained weights here: train it, or use {BUNDLED_NAME}")
    raise SongError(f"{name} is not a checkpoint: give a folder with a config.json, or a Hub id (owner/name)")


def resolve(name: Any) -> Any:
    """For `from_pretrained`: where one of our names is, and anything else as it came."""
    return locate(name) if name in (BUNDLED_NAME, *RECIPE_NAMES) else name
