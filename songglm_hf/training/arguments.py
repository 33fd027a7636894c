"""A run's settings: a recipe file, an optional ablation, then command-line flags, the later winning."""

import argparse
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import torch
import yaml
from transformers import HfArgumentParser, TrainingArguments

from ..configuration_songglm import PAPER_FORM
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
_SWITCHES_THAT_NEED_ALIGNMENT = ("use_plan", "use_fine_traits", "use_echoes", "use_word_echoes")
_TRUE_WORDS = ("yes", "true", "t", "y", "1")  # as HfArgumentParser reads a switch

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

    recipe: str = _option("demo", "demo, tiny, mini, hooks, small, base, or the path of a recipe file")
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
    one_cycle: bool = _option(False, "with lr_scheduler_type cosine, warm up as the one-cycle policy does")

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


def _names_bundled_recipe(name: str) -> bool:
    return name.isalpha() and (RECIPES / f"{name}.yaml").is_file()


def read_recipe(name: str, stage: str) -> dict[str, Any]:
    """A recipe's top-level settings, overlaid with those under the stage's name."""
    try:
        recipe = yaml.safe_load(read_text(RECIPES / f"{name}.yaml" if _names_bundled_recipe(name) else name))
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


def bundled_source_weights(recipe: str) -> dict[str, float]:
    """Those of a bundled recipe, or of an earlier release's. Any other recipe has none."""
    is_bundled = _names_bundled_recipe(recipe) or RECIPES in Path(recipe).parents
    return dict(read_recipe(recipe, "pretrain").get("source_weights", {})) if is_bundled else {}


def _deciding_flags(argv: Sequence[str]) -> argparse.Namespace:
    """The flags that decide which of a recipe's settings apply."""
    chooser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    for name in ("recipe", "ablation", *(name for rivals in _RIVALS for name in rivals)):
        chooser.add_argument(f"--{name}", f"--{name.replace('_', '-')}")
    chooser.add_argument("--paper_form", "--paper-form", nargs="?", const="true", default="false")
    flags = chooser.parse_known_args(argv)[0]
    flags.paper_form = flags.paper_form.lower() in _TRUE_WORDS
    return flags


def _starting_model(settings: Mapping[str, Any], pretrained: str, is_changed: bool) -> str:
    """Where fine-tuning starts. No bundled model had an ablation's pre-training, or has the paper's form."""
    named, fallback = settings.get("model_name_or_path"), settings.get("model_without_pretraining")
    if not named and fallback and not Path(pretrained).exists():
        named = fallback
    return pretrained if not named or (is_changed and named in MODEL_NAMES) else named


def _usable_overrides(overrides: Any, ablation: str | None, paper_form: bool) -> Any:
    """A recipe's config overrides, less those that the paper's form or the ablation rules out."""
    ruled_out = [*PAPER_FORM] if paper_form else []
    if not ABLATIONS.get(ablation or "", {}).get("use_alignment", True):
        ruled_out += _SWITCHES_THAT_NEED_ALIGNMENT
    if not isinstance(overrides, dict):
        return overrides
    return {name: value for name, value in overrides.items() if name not in ruled_out}


def _recipe_settings(stage: str, flags: argparse.Namespace) -> dict[str, Any]:
    """The recipe's settings for a stage, as the deciding flags change them."""
    recipe = flags.recipe or "demo"
    settings = read_recipe(recipe, stage)
    ablation = flags.ablation or settings.get("ablation")
    run = f"runs/{Path(recipe).stem}{f'-{ablation}' if ablation else ''}"
    settings = {"output_dir": f"{run}/{stage}"} | settings
    gains_paper_form = flags.paper_form and not settings.get("paper_form")
    settings["config_overrides"] = _usable_overrides(
        settings.get("config_overrides"), ablation, gains_paper_form
    )

    objectives = ABLATIONS.get(ablation or "", {}).get("objectives")
    if objectives == [] and stage == "pretrain":
        raise SongError(f"the {ablation} setting has no pre-training: run finetune.py with it")
    if objectives == []:
        settings |= {"objectives": ["causal"], "final_objectives": None, "model_name_or_path": None}
    elif stage == "finetune":
        settings.setdefault("objectives", ["causal"])
        is_changed = bool(ablation or flags.paper_form)
        settings["model_name_or_path"] = _starting_model(settings, f"{run}/pretrain", is_changed)
    elif objectives:
        settings |= {"objectives": objectives, "final_objectives": None}
    settings.pop("model_without_pretraining", None)

    for rivals in _RIVALS:
        flagged = [name for name in rivals if getattr(flags, name) is not None]
        if len(given := flagged or [name for name in rivals if settings.get(name) is not None]) > 1:
            raise SongError(f"give {given[0]} or {given[1]}, not both")
        settings |= {name: None for name in rivals if name not in given}
    return settings


def _give_each_process_a_song(recipe: RecipeArguments, args: TrainingArguments) -> None:
    """The paper fine-tunes on four songs a step, which would leave a fifth GPU with none."""
    if recipe.batch_songs and recipe.batch_songs < args.world_size:
        if args.should_save:
            print(f"The recipe's batch of {recipe.batch_songs} songs is raised to one for each process.")
        recipe.batch_songs = args.world_size


def parse_arguments(stage: str, argv: Sequence[str]) -> tuple[RecipeArguments, TrainingArguments]:
    deciding = _deciding_flags(argv)
    settings = _recipe_settings(stage, deciding)
    defaults = {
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
    if deciding.batch_songs is None:
        _give_each_process_a_song(recipe_args, training_args)
    return recipe_args, training_args
