"""Finding, opening and saving checkpoints."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import SongError
from .files import PathLike
from .registration import TASK

if TYPE_CHECKING:
    from .modeling_songglm import SongGLMForBlankInfilling
    from .pipeline_songglm import LyricToMelodyPipeline
    from .tokenization_songglm import SongTokenizer

BUNDLED_NAME = "songglm-mini"
RECIPE_NAMES = ("songglm-small", "songglm-base")
BUNDLED_MODEL = Path(__file__).parent / "weights" / BUNDLED_NAME


def is_hub_id(name: str) -> bool:
    """Whether `name` reads as owner/name rather than as a mistyped path in a folder that exists."""
    return bool(re.fullmatch(r"\w[\w.-]*/\w[\w.-]*", name)) and not Path(name).parent.exists()


def locate(name: PathLike) -> str:
    """A checkpoint's folder, or its Hub id."""
    name = os.fspath(name)
    if (Path(name) / "config.json").is_file() or is_hub_id(name):
        return name
    if name == BUNDLED_NAME:
        return str(BUNDLED_MODEL)
    if name in RECIPE_NAMES:
        raise SongError(f"{name} is a recipe, with no trained weights here: train it, or use {BUNDLED_NAME}")
    raise SongError(f"{name} is not a checkpoint: give a folder with a config.json, or a Hub id (owner/name)")


def load_checkpoint(name: PathLike = BUNDLED_NAME) -> tuple["SongGLMForBlankInfilling", "SongTokenizer"]:
    """Open a model and its tokenizer, and refuse them unless they are whole and belong together."""
    place = locate(name)

    import torch
    from transformers import PreTrainedConfig

    from .modeling_songglm import SongGLMForBlankInfilling
    from .tokenization_songglm import SongTokenizer

    try:
        if (kind := PreTrainedConfig.get_config_dict(place)[0].get("model_type")) != "songglm":
            raise SongError(f"it holds a {kind} model, not a SongGLM")
        model, report = SongGLMForBlankInfilling.from_pretrained(
            place, dtype=torch.float32, output_loading_info=True, ignore_mismatched_sizes=True
        )
        tokenizer = SongTokenizer.from_pretrained(place)
    except Exception as error:  # each library has its own kinds of error for a damaged file
        raise SongError(f"cannot load the checkpoint {name}: {str(error).strip().splitlines()[0]}") from error
    if any(report.values()) or len(tokenizer) > model.config.vocab_size:
        raise SongError(f"cannot load the checkpoint {name}: its config, weights and tokenizer do not match")
    return model, tokenizer


def load_pipeline(name: PathLike = BUNDLED_NAME, int8: bool = False) -> "LyricToMelodyPipeline":
    """The pipeline on a checkpoint, without Transformers' progress bars and load reports."""
    locate(name)  # a wrong name is refused before the slow imports

    from transformers.utils import logging

    from .pipeline_songglm import LyricToMelodyPipeline

    logging.disable_progress_bar()
    logging.set_verbosity_error()
    model, tokenizer = load_checkpoint(name)
    model = model.to_int8() if int8 else model
    return LyricToMelodyPipeline(model, tokenizer, task=TASK, device=-1)  # type: ignore[arg-type]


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


def save_checkpoint(model: "SongGLMForBlankInfilling", tokenizer: "SongTokenizer", folder: Path) -> None:
    """Put each file into `folder` whole. The config comes last, since it marks a checkpoint."""
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with writing_to(folder), tempfile.TemporaryDirectory(prefix=".songglm-", dir=folder) as scratch:
        model.save_pretrained(scratch)
        tokenizer.save_pretrained(scratch)
        for path in sorted(Path(scratch).iterdir(), key=lambda path: path.name == "config.json"):
            os.replace(path, folder / path.name)
