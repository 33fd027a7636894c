"""What a checkpoint's name stands for: a folder, the bundled weights or a Hub id."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import SongError

TASK = "lyric-to-melody"
MAX_TAKES = 64
BUNDLED_NAME = "songglm-mini"
OPEN_NAME = "songglm-open"
GROWN_NAME = "songglm-base"
RECIPE_NAMES = ("songglm-small", GROWN_NAME)
MODEL_NAMES = (BUNDLED_NAME, OPEN_NAME, *RECIPE_NAMES)
COPY_GUARD_FILE = "copy_guard.safetensors"
STANDALONE_FILE = "standalone.json"
OWN_CHORD_MODEL_FILE = "chord_model.safetensors"
BUNDLED_MODEL = Path(__file__).parent / "weights" / BUNDLED_NAME
OPEN_MODEL = BUNDLED_MODEL.with_name(OPEN_NAME)
GROWN_MODEL = BUNDLED_MODEL.with_name(GROWN_NAME)
"""This folder holds no weights. Loading it grows the bundled model in memory."""
_HUB_OPTIONS = ("cache_dir", "force_download", "local_files_only", "revision", "subfolder", "token")


def is_hub_id(name: str) -> bool:
    """Whether `name` reads as owner/name rather than as a mistyped path in a folder that exists."""
    return bool(re.fullmatch(r"\w[\w.-]*/\w[\w.-]*", name)) and not Path(name).parent.exists()


def locate(name: str | os.PathLike[str]) -> str:
    """A checkpoint's folder, or its Hub id."""
    name = os.fspath(name)
    if (Path(name) / "config.json").is_file() or is_hub_id(name):
        return name
    if name in (BUNDLED_NAME, OPEN_NAME, GROWN_NAME):
        return str(BUNDLED_MODEL.with_name(name))
    if name in RECIPE_NAMES:
        raise SongError(f"{name} is a recipe, with no trained weights here: train it, or use {BUNDLED_NAME}")
    raise SongError(f"{name} is not a checkpoint: give a folder with a config.json, or a Hub id (owner/name)")


def resolve(name: Any) -> Any:
    """For `from_pretrained`: where one of our names is, and anything else as it came."""
    return locate(name) if name in MODEL_NAMES else name


def is_grown(place: Any) -> bool:
    """Whether `locate` gave the folder that stands for the bundled model in base's shape."""
    return str(place) == str(GROWN_MODEL)


def file_folder(name: Any, filename: str) -> Any:
    """Like `resolve`, for one file. The grown model has its own config, and shares the other files."""
    place = resolve(name)
    return str(BUNDLED_MODEL) if is_grown(place) and filename != "config.json" else place


def find_file(name: str, filename: str, options: Mapping[str, Any]) -> Path | None:
    """An optional file of a checkpoint that `from_pretrained` has just opened with these options."""
    from transformers.utils import cached_file

    given = {option: options[option] for option in _HUB_OPTIONS if options.get(option) is not None}
    found = cached_file(
        file_folder(name, filename),
        filename,
        _raise_exceptions_for_missing_entries=False,
        _raise_exceptions_for_connection_errors=False,  # offline, and not in the cache
        **given,
    )
    return Path(found).absolute() if found else None


def find_copy_guard(name: str, options: Mapping[str, Any]) -> Path | None:
    return find_file(name, COPY_GUARD_FILE, options)


def find_standalone_folder(name: str, options: Mapping[str, Any]) -> Path | None:
    """The folder that has a standalone checkpoint's own files, once they are fetched."""
    if found := find_file(name, STANDALONE_FILE, options):
        find_file(name, OWN_CHORD_MODEL_FILE, options)
    return found.parent if found else None
