"""A run's settings: a recipe file, an optional ablation, then command-line flags, the later winning."""

import argparse
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import torch
import yaml
from transformers import HfArgumentParser, TrainingArguments

from ..errors import SongError
from ..files import read_text
from ..names import MODEL_NAMES
from ..progress import shows_progress
from ..tokens.grid import MAX_TOKENS
from .collator import PAPER_OBJECTIVES
from .flags import settle_flags

STAGES = ("pretrain", "finetune")
RECIPES = Path(__file__).parent / "recipes"

# The paper's nine settings. One without objectives has no pre-training.
ABLATIONS: dict[str, dict[str, Any]] = {
    "scratch": {"objectives": [], "use_alignment": False},
    "clm": {"objectives": ["causal"]},
    "clm-no-alignment": {"objectives": ["causal"], "use_alignment": False},
    "random": {"objectives": ["random"]},
    "ngram": {"objectives": ["smr", "srr"]},
    "ngram-no-smr": {"objectives": ["srr"]},
    "ngram-no-srr": {"objectives": ["smr"]},
    "phrase": {"objectives": ["phrase"]},
    "long": {"objectives": ["song"]},
}


# Ways to say one thing. A flag for one of them replaces the recipe's choice of another.
_RIVALS = (("batch_songs", "batch_tokens", "per_device_train_batch_size"), ("max_steps", "num_train_epochs"))


def _option(default: Any, description: str, **parser_options: Any) -> Any:
    metadata = {"help": description, **parser_options}
    if isinstance(default, list):
        return field(default_factory=default.copy, metadata=metadata)
    return field(default=default, metadata=metadata)


@dataclass
class RecipeArguments:
    """What to train, and on what. The optimiser's settings are Transformers' TrainingArguments."""

    recipe: str = _option("demo", "demo, mini, hooks, small, base, or the path of a recipe file")
    ablation: str | None = _option(None, "one of the paper's nine settings", choices=list(ABLATIONS))
    dataset: str | None = _option(None, "a folder from `songglm prepare`, or a Hub id")
    streaming: bool = _option(False, "read the data set as training goes")
    max_songs: int | None = _option(None, "train on a random sample of this many songs")
    model_name_or_path: str | None = _option(None, "the checkpoint to start from; without it, new weights")
    preset: str = _option("mini", "the size of new weights", choices=["mini", "small", "base"])
    paper_form: bool = _option(False, "new weights without the switches that go past the paper")
    config_overrides: str = _option("{}", 'SongGLMConfig settings for new weights, as JSON: {"dropout": 0}')
    min_word_songs: int = _option(1, "a new vocabulary takes the words that are in this many songs")
    objectives: list[str] = _option(
        list(PAPER_OBJECTIVES), "dealt to songs in turn; repeat one for more of it"
    )
    final_steps: float = _option(
        0.0, "the run's last part, in steps or as a share below 1; warmup_stable_decay decays over it"
    )
    final_objectives: list[str] = _option([], "the objectives of the last part, if they are others")
    pool_objectives: bool = _option(False, "weigh every note alike, instead of summing the objectives' means")
    lexicons: str | None = _option(None, "a folder from `songglm ngrams`; without it, built into output_dir")
    lexicon_songs: int = _option(20_000, "without --lexicons, build them from at most this many songs")
    style_weights: str = _option("{}", 'how often a style comes up in an epoch, as JSON: {"hymn": 0.5}')
    source_weights: str = _option("{}", "the same by source; a song's two weights are multiplied")
    max_length: int = _option(MAX_TOKENS, "tokens a sequence")
    batch_songs: int | None = _option(None, "songs an optimiser step, over all processes and accumulation")
    batch_tokens: int | None = _option(None, "instead of batch_songs: about this many tokens a step")
    ema_decay: float = _option(0.0, "save and score a moving average of the weights, as with 0.999")
    use_muon: bool = _option(False, "train the layers' matrices with Muon instead of AdamW")
    max_eval_songs: int = _option(300, "validation songs to score, taken from each source in turn")
    decay_steps: float = _option(0.0, "warmup_stable_decay decays over these instead of the final_steps")
    final_rate: float = _option(0.0, "the share of the learning rate at which that decay ends")

    def check(self) -> None:
        for name in ("max_songs", "lexicon_songs", "batch_songs", "batch_tokens"):
            if (value := getattr(self, name)) is not None and value < 1:
                raise SongError(f"{name} must be at least 1")
        for name in ("ema_decay", "final_rate"):
            if not 0 <= getattr(self, name) < 1:
                raise SongError(f"{name} must be from 0 to below 1")
        for name in ("final_steps", "decay_steps", "max_eval_songs"):
            if not getattr(self, name) >= 0:
                raise SongError(f"{name} must be at least 0")
        if self.final_objectives and not self.final_steps:
            raise SongError("final_objectives needs final_steps")

    def mapping(self, name: str) -> dict[str, Any]:
        try:
            return dict(json.loads(getattr(self, name)))
        except (ValueError, TypeError) as error:
            raise SongError(f"{name} must be a JSON object, not {getattr(self, name)}") from error


class _Parser(HfArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SongError(message)


def read_recipe(name: str, stage: str) -> dict[str, Any]:
    """A recipe's top-level settings, overlaid with those under the stage's name."""
    bundled = RECIPES / f"{name}.yaml"
    try:
        recipe = yaml.safe_load(read_text(bundled if name.isalpha() and bundled.is_file() else name))
    except yaml.YAMLError as error:
        raise SongError(f"the recipe {name} is not valid YAML: {' '.join(str(error).split())}") from error
    if not isinstance(recipe, dict) or not all(isinstance(recipe.get(part, {}), dict) for part in STAGES):
        raise SongError(f"the recipe {name} must map setting names to values")
    return {key: value for key, value in recipe.items() if key not in STAGES} | recipe.get(stage, {})


def _as_flags(settings: dict[str, Any]) -> list[str]:
    """Settings go through the parser too, so a recipe is checked just as flags are."""
    flags = []
    for name, value in settings.items():
        if isinstance(value, list) and value:
            flags += [f"--{name}", *map(str, value)]
        elif value not in (None, []):
            flags.append(f"--{name}={json.dumps(value) if isinstance(value, dict) else value}")
    return flags


def parse_arguments(stage: str, argv: Sequence[str]) -> tuple[RecipeArguments, TrainingArguments]:
    chooser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    for name in ("recipe", "ablation", *(name for rivals in _RIVALS for name in rivals)):
        chooser.add_argument(f"--{name}", f"--{name.replace('_', '-')}")
    chosen = chooser.parse_known_args(argv)[0]
    recipe = chosen.recipe or "demo"
    settings = read_recipe(recipe, stage)
    ablation = chosen.ablation or settings.get("ablation")
    run = f"runs/{Path(recipe).stem}{f'-{ablation}' if ablation else ''}"
    is_pretrained = ABLATIONS.get(ablation or "", {}).get("objectives") != []
    if stage == "finetune":
        settings.setdefault("objectives", ["causal"])
        recipe_start = settings.get("model_name_or_path")
        if ablation and recipe_start in MODEL_NAMES:  # no bundled model had an ablation's pre-training
            recipe_start = None
        settings["model_name_or_path"] = (recipe_start or f"{run}/pretrain") if is_pretrained else None
    elif not is_pretrained:
        raise SongError(f"the {ablation} setting has no pre-training: run finetune.py with it")
    elif ablation in ABLATIONS:
        settings |= {"objectives": ABLATIONS[ablation]["objectives"], "final_objectives": None}
    if not is_pretrained:
        settings |= {"objectives": ["causal"], "final_objectives": None}
    for rivals in _RIVALS:
        flagged = [name for name in rivals if getattr(chosen, name) is not None]
        if len(given := flagged or [name for name in rivals if settings.get(name) is not None]) > 1:
            raise SongError(f"give {given[0]} or {given[1]}, not both")
        settings |= {name: None for name in rivals if name not in given}

    defaults = {
        "output_dir": f"{run}/{stage}",
        "use_cpu": not torch.accelerator.is_available(),  # without it, CPU processes would not join up
        "ddp_find_unused_parameters": False,
        "disable_tqdm": not shows_progress(),
    }
    parser = _Parser((RecipeArguments, TrainingArguments), allow_abbrev=False)  # type: ignore[arg-type]
    flags = [*_as_flags(defaults | settings), *argv]
    if not hasattr(TrainingArguments, "activation_checkpointing"):  # older releases know it by another name
        flags = [flag.replace("--activation_checkpointing", "--gradient_checkpointing") for flag in flags]
    try:
        flags += settle_flags(parser, flags)
        recipe_args, training_args = parser.parse_args_into_dataclasses(flags, look_for_args_file=False)
    except (ValueError, ImportError) as error:
        raise SongError(str(error)) from error
    recipe_args.check()
    return recipe_args, training_args
