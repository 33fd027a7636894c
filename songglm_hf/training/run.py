"""One stage of training, from settings to a folder that the pipeline loads."""

import gc
import json
import math
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Any

import torch
from datasets import Dataset
from transformers import TrainingArguments, set_seed

from .. import vocabulary as v
from ..checkpoints import load_checkpoint, save_checkpoint
from ..configuration_songglm import PAPER_FORM, SongGLMConfig
from ..errors import SongError, exit_status
from ..files import write_atomically
from ..modeling_songglm import SongGLMForBlankInfilling
from ..tokenization_songglm import SongTokenizer
from .arguments import ABLATIONS, RecipeArguments, parse_arguments
from .batches import SongBatches, shuffled
from .collator import DataCollatorForHierarchicalInfilling, to_example
from .data import lyrics_by_group, open_splits, splits_of_song_files, untokenized_examples
from .features import RELATIONS
from .lexicon import Lexicon, load_lexicons
from .ngrams import build_lexicons
from .resuming import checkpoint_step, is_whole, last_whole_checkpoint
from .trainer import SongTrainer

_SETTINGS_FILE = "run_settings.json"
_FREE_TO_CHANGE = ("recipe", "max_eval_songs")
_FIXED_FOR_A_RUN = ("max_steps", "learning_rate", "warmup_steps", "lr_scheduler_type", "weight_decay", "seed")


def _sample(songs: Any, count: int | None) -> Any:
    if count is None or (isinstance(songs, Dataset) and len(songs) <= count):
        return songs
    return shuffled(songs, 0).take(count)


def _claim_folder(folder: Path, recipe: RecipeArguments, args: TrainingArguments) -> None:
    """Refuse a folder that holds another run's weights, which this run would resume from or overwrite."""
    settings = {name: value for name, value in asdict(recipe).items() if name not in _FREE_TO_CHANGE}
    settings |= {name: args.to_dict()[name] for name in _FIXED_FOR_A_RUN}
    record = folder / _SETTINGS_FILE
    if (folder / "config.json").exists() or last_whole_checkpoint(folder):
        earlier = json.loads(record.read_bytes()) if record.exists() else dict.fromkeys(settings, ...)
        if changed := [name for name in settings if earlier.get(name, settings[name]) != settings[name]]:
            raise SongError(f"{folder} holds a run with another {changed[0]}: name a new --output_dir")
    elif args.should_save:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SongError(f"cannot write {folder}: {error.strerror}") from error
        write_atomically(record, json.dumps(settings, indent=2).encode())


def _model_and_tokenizer(
    recipe: RecipeArguments, songs: Any
) -> tuple[SongGLMForBlankInfilling, SongTokenizer]:
    overrides = recipe.mapping("config_overrides")
    if recipe.ablation and not ABLATIONS[recipe.ablation].get("use_alignment", True):
        overrides["use_alignment"] = False
    if recipe.model_name_or_path:
        model, tokenizer = load_checkpoint(recipe.model_name_or_path)
        config, asked = model.config, (PAPER_FORM if recipe.paper_form else {}) | overrides
        if other := [name for name, value in asked.items() if getattr(config, name, None) != value]:
            raise SongError(
                f"{recipe.model_name_or_path} has another {other[0]}, which only new weights can change"
            )
        config.max_sequence_length = max(config.max_sequence_length, recipe.max_length)
    else:
        overrides["max_sequence_length"] = recipe.max_length
        config = SongGLMConfig.from_preset(recipe.preset, recipe.paper_form, **overrides)
        lyrics = lyrics_by_group(songs.select_columns(["group", "word_text"]))
        tokenizer = SongTokenizer.from_lyrics(
            lyrics, config.vocab_size - len(v.RESERVED_TEXTS), recipe.min_word_songs
        )
        config.vocab_size = len(tokenizer)
        model = SongGLMForBlankInfilling(config)
    weights = recipe.mapping("style_weights")
    styles = Counter(row["style"] for row in songs.select_columns(["style"]) if weights.get(row["style"], 1))
    # The commonest style becomes the default, and "" stands for songs that have none.
    config.styles = list(dict.fromkeys([style for style, _ in styles.most_common()] + (config.styles or [])))
    return model, tokenizer


def _lexicons(
    recipe: RecipeArguments, args: TrainingArguments, songs: Any, resumes: bool
) -> Mapping[str, Lexicon]:
    if not set(recipe.objectives) & set(RELATIONS):
        return {}
    folder = recipe.lexicons or str(args.output_dir)
    with args.main_process_first(desc="n-grams"):
        if not recipe.lexicons and not resumes and args.local_process_index == 0:
            for lexicon in build_lexicons(untokenized_examples(songs)).values():
                lexicon.save(folder)
    return load_lexicons(folder)


def _settle_batch_and_steps(recipe: RecipeArguments, args: TrainingArguments, songs: Any) -> int:
    parts = args.world_size * args.gradient_accumulation_steps
    batch = recipe.batch_songs = recipe.batch_songs or args.per_device_train_batch_size * parts
    if batch < parts:
        raise SongError(f"batch_songs must be at least {parts}: one a process and accumulation step")
    args.per_device_train_batch_size = math.ceil(batch / parts)
    if args.max_steps <= 0:
        if not isinstance(songs, Dataset):
            raise SongError("a streamed data set has no length: set max_steps")
        args.max_steps = math.ceil(args.num_train_epochs * len(songs) / batch)
    return batch


def build_trainer(recipe: RecipeArguments, args: TrainingArguments, splits: Mapping[str, Any]) -> SongTrainer:
    if args.fp16 or args.n_gpu > 1:
        raise SongError("train in float32 or bf16, and start several GPUs with `accelerate launch`")
    weights = recipe.mapping("style_weights")
    if not all(s in v.STYLES and isinstance(w, int | float) and 0 <= w <= 100 for s, w in weights.items()):
        raise SongError(f"style_weights takes a number from 0 to 100 for any of {', '.join(v.STYLES)}")
    folder, songs = Path(str(args.output_dir)), _sample(splits["train"], recipe.max_songs)
    batch = _settle_batch_and_steps(recipe, args, songs)
    _claim_folder(folder, recipe, args)
    set_seed(args.seed)
    model, tokenizer = _model_and_tokenizer(recipe, songs)
    lexicons = _lexicons(recipe, args, songs, resumes=last_whole_checkpoint(folder) is not None)
    held_out = (
        islice(_sample(splits["validation"], recipe.max_eval_songs), None) if "validation" in splits else ()
    )
    examples = [to_example(tokenizer, row) for row in held_out]
    if not examples:
        args.eval_strategy = "no"
    return SongTrainer(
        model=model,
        args=args,
        processing_class=tokenizer,
        data_collator=DataCollatorForHierarchicalInfilling(
            tokenizer, lexicons, recipe.objectives, recipe.max_length
        ),
        batches=SongBatches(songs, tokenizer, batch, args.seed, weights),
        eval_dataset=examples or None,
        pool_objectives=recipe.pool_objectives,
        use_muon=recipe.use_muon,
    )


def _run_stage(stage: str, argv: Sequence[str], default_songs: Path) -> None:
    recipe, args = parse_arguments(stage, argv)
    if recipe.dataset is None and recipe.recipe != "demo":
        raise SongError(
            f"the {recipe.recipe} recipe needs --dataset: a folder from `songglm prepare`, or a Hub id"
        )
    splits = (
        open_splits(recipe.dataset, recipe.streaming)
        if recipe.dataset
        else splits_of_song_files(default_songs)
    )
    trainer, folder = build_trainer(recipe, args, splits), Path(str(args.output_dir))
    checkpoint = last_whole_checkpoint(folder)
    if args.resume_from_checkpoint and not is_whole(checkpoint := Path(args.resume_from_checkpoint)):
        raise SongError(f"{checkpoint} is not a whole training checkpoint")
    if checkpoint and checkpoint_step(checkpoint) >= args.max_steps:
        trainer.model.load_state_dict(load_checkpoint(checkpoint)[0].state_dict())
    else:
        if args.should_save:
            processes = f"{args.world_size} process{'es' * (args.world_size > 1)}"
            print(f"Training {args.max_steps:,} steps on {processes}, from {checkpoint or 'the start'}")
        trainer.train(resume_from_checkpoint=str(checkpoint) if checkpoint else None)
    if args.should_save:
        save_checkpoint(trainer.model, trainer.processing_class, folder)  # type: ignore[arg-type]
        print(f"Trained. Try: songglm compose LYRICS_FILE -o song.mid --model {folder}")
    if args.push_to_hub:
        trainer.push_to_hub()


def train(stage: str, argv: Sequence[str], default_songs: Path) -> None:
    """Run or resume "pretrain" or "finetune". Without --dataset, the demo recipe uses `default_songs`."""
    _run_stage(stage, argv, default_songs)
    if torch.distributed.is_initialized():
        # The trainer's reference cycles keep the group's threads alive, and one that wakes while Python
        # exits aborts the process. With the trainer freed first, destroying the group waits for them.
        gc.collect()
        torch.distributed.destroy_process_group()


def main(stage: str, default_songs: Path) -> int:
    return exit_status(lambda: train(stage, sys.argv[1:], default_songs))
