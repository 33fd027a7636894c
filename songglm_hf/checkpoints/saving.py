"""Writing a checkpoint."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import SongError
from ..files import scratch_folder
from .cards import CARD_FILE


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turn a failed write, such as on a full disk, into one line."""
    try:
        yield
    except Exception as error:  # safetensors, tokenizers and torch each report it with a class of their own
        is_wrapped = type(error) in (Exception, RuntimeError) or type(error).__name__ == "SafetensorError"
        if not (is_wrapped or isinstance(error, OSError)):
            raise
        cause = getattr(error, "strerror", None) or str(error).strip().splitlines()[0]
        raise SongError(f"cannot write {folder}: {cause}") from error


def save_checkpoint(model: Any, tokenizer: Any, folder: Path) -> None:
    """Put each file into `folder` whole. The config comes last, since it marks a checkpoint."""
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with writing_to(folder), scratch_folder(folder / "config.json") as scratch:
        if (folder / CARD_FILE).is_file():  # so that its text is kept
            shutil.copyfile(folder / CARD_FILE, scratch / CARD_FILE)
        model.save_pretrained(scratch)
        tokenizer.save_pretrained(scratch)
        for path in sorted(scratch.iterdir(), key=lambda path: path.name == "config.json"):
            os.replace(path, folder / path.name)
