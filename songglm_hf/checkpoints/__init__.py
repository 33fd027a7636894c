"""Opening checkpoints."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import SongError
from ..files import PathLike
from ..names import BUNDLED_MODEL, BUNDLED_NAME, OPEN_MODEL, OPEN_NAME, RECIPE_NAMES, TASK, is_hub_id, locate
from .saving import save_checkpoint

if TYPE_CHECKING:
    from ..composing.song_composer import SongComposer
    from ..modeling_songglm import SongGLMForBlankInfilling
    from ..pipeline_songglm import LyricToMelodyPipeline
    from ..tokenization_songglm import SongTokenizer

__all__ = [
    "BUNDLED_MODEL",
    "BUNDLED_NAME",
    "OPEN_MODEL",
    "OPEN_NAME",
    "RECIPE_NAMES",
    "is_hub_id",
    "load_checkpoint",
    "load_composer",
    "load_pipeline",
    "locate",
    "save_checkpoint",
]


def load_checkpoint(name: PathLike = BUNDLED_NAME) -> tuple["SongGLMForBlankInfilling", "SongTokenizer"]:
    """Open a model and its tokenizer, and refuse them unless they are whole and belong together.

    Args:
        name: a bundled model's name, a checkpoint's folder, or a Hub id.

    Example:
        model, tokenizer = load_checkpoint("runs/demo/finetune")
    """
    place = locate(name)

    import torch
    from transformers import PreTrainedConfig

    from ..modeling_songglm import SongGLMForBlankInfilling
    from ..tokenization_songglm import SongTokenizer

    try:
        if (kind := PreTrainedConfig.get_config_dict(place)[0].get("model_type")) != "songglm":
            raise SongError(f"it holds a {kind} model, not a SongGLM")
        model, report = SongGLMForBlankInfilling.from_pretrained(
            os.fspath(name), dtype=torch.float32, output_loading_info=True, ignore_mismatched_sizes=True
        )
        tokenizer = SongTokenizer.from_pretrained(place)
    except Exception as error:  # each library has its own kinds of error for a damaged file
        raise SongError(f"cannot load the checkpoint {name}: {str(error).strip().splitlines()[0]}") from error
    if any(report.values()) or len(tokenizer) > model.config.vocab_size:
        raise SongError(f"cannot load the checkpoint {name}: its config, weights and tokenizer do not match")
    return model, tokenizer


def silence_transformers() -> None:
    from transformers.utils import logging

    logging.disable_progress_bar()
    logging.set_verbosity_error()


def load_pipeline(name: PathLike = BUNDLED_NAME, int8: bool = False) -> "LyricToMelodyPipeline":
    """The pipeline on a checkpoint, without Transformers' progress bars and load reports."""
    locate(name)  # a wrong name is refused before the slow imports

    from ..pipeline_songglm import LyricToMelodyPipeline

    silence_transformers()
    model, tokenizer = load_checkpoint(name)
    model = model.to_int8() if int8 else model
    return LyricToMelodyPipeline(model, tokenizer, task=TASK, device=-1)  # type: ignore[arg-type]


def load_composer(
    name: PathLike = BUNDLED_NAME, int8: bool = False
) -> "SongComposer | LyricToMelodyPipeline":
    """Something to call as the pipeline is called, with the same results, but quicker to open.

    It imports Transformers only for a Hub id, or for a folder that is not a plain checkpoint.

    Args:
        name: a bundled model's name, a checkpoint's folder, or a Hub id.
        int8: whether to round the weights to 8 bits.

    Example:
        song = load_composer()("The boats are coming home", seed=0)[0]["song"]
    """
    place = locate(name)

    from .direct import NeedsTransformers, open_composer

    try:
        return open_composer(Path(place), int8)
    except NeedsTransformers:
        return load_pipeline(name, int8)
