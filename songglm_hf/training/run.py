"""One stage of training, from settings to a folder that the pipeline loads."""

import gc
import json
import math
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import torch
from datasets import Dataset
from transformers import TrainingArguments, set_seed

from ..checkpoints import load_checkpoint
from ..checkpoints.cards import BaseModel
from ..checkpoints.saving import save_checkpoint
from ..configuration_songglm import PAPER_FORM, SongGLMConfig
from ..errors import SongError, exit_status
from ..modeling_songglm import SongGLMForBlankInfilling
from ..names import MODEL_NAMES
from ..progress import hide_library_bars_from_logs
from ..tokenization_songglm import SongTokenizer
from ..tokens import vocabulary as v
from .arguments import ABLATIONS, RecipeArguments, bundled_source_weights, parse_arguments
from .batches import SongBatches, shuffled
from .collator import DataCollatorForHierarchicalInfilling, to_example
from .data import lyrics_by_group, open_splits, splits_of_song_files, untokenized_examples
from .features import RELATIONS
from .growing import ADDABLE_SWITCHES, with_switches
from .lexicon import Lexicon, load_lexicons
from .ngrams import build_lexicons
from .record import (
    claim_folder,
    digest,
    earlier_recipes,
    has_run,
    is_finished,
    mark_finished,
    weights_to_go_on_from,
)
from .resuming import checkpoint_step, is_whole, last_whole_checkpoint
from .schedule import check_helpers, settle_batch, settle_steps
from .survey import Mix, Survey, rows_at
from .trainer import SongTrainer

# Earlier releases gave the paper's form pre-norm layers, and their checkpoints still count as that form.
_PAPER_FORM_OF_ANY_RELEASE = {name: value for name, value in PAPER_FORM.items() if name != "use_pre_norm"}


def _sample(songs: Any, count: int | None) -> Any:
    if count is None or (isinstance(songs, Dataset) and len(songs) <= count):
        return songs
    return shuffled(songs, 0).take(count)


def _vocabulary(recipe: RecipeArguments, songs: Any, with_words: np.ndarray, size: int) -> SongTokenizer:
    lyrics = lyrics_by_group(rows_at(songs.select_columns(["group", "word_text"]), with_words))
    return SongTokenizer.from_lyrics(lyrics, size - len(v.RESERVED_TEXTS), recipe.min_word_songs)


def _extended(tokenizer: SongTokenizer, other: SongTokenizer, size: int) -> SongTokenizer:
    """The first tokenizer's words at their ids, then the other's commonest, up to `size`."""
    words = [word for each in (tokenizer, other) for word in each.convert_ids_to_tokens([*range(len(each))])]
    return SongTokenizer({word: index for index, word in enumerate([*dict.fromkeys(words)][:size])})


def _check_pretraining_exists(start: Path) -> None:
    """Fine-tuning looks for its pre-training in `runs` unasked, so the user may never have seen this path."""
    if start.match("runs/*/pretrain") and not start.exists():
        raise SongError(
            f"this run starts from the pre-training in {start}, which does not exist: run pretrain.py first "
            "with the same --recipe, --ablation and --paper_form, or give --model_name_or_path"
        )


def _model_and_tokenizer(
    recipe: RecipeArguments, songs: Any, with_words: np.ndarray, checkpoint: Path | None
) -> tuple[SongGLMForBlankInfilling, SongTokenizer]:
    resumed = SongTokenizer.from_pretrained(checkpoint) if checkpoint else None
    overrides = recipe.mapping("config_overrides")
    if recipe.ablation and not ABLATIONS[recipe.ablation].get("use_alignment", True):
        overrides["use_alignment"] = False
    if recipe.model_name_or_path:
        _check_pretraining_exists(Path(recipe.model_name_or_path))
        model, tokenizer = load_checkpoint(recipe.model_name_or_path)
        asked = (_PAPER_FORM_OF_ANY_RELEASE if recipe.paper_form else {}) | overrides
        if added := [
            name for name in ADDABLE_SWITCHES if asked.get(name) and not getattr(model.config, name)
        ]:
            model = with_switches(model, added)
        config = model.config
        if other := [name for name, value in asked.items() if getattr(config, name, None) != value]:
            raise SongError(
                f"{recipe.model_name_or_path} has another {other[0]}, which only new weights can change"
            )
        config.max_sequence_length = max(config.max_sequence_length, recipe.max_length)
        if len(tokenizer) < (size := config.vocab_size):  # as in a grown model, whose spare rows mean <UNK>
            tokenizer = resumed or _extended(tokenizer, _vocabulary(recipe, songs, with_words, size), size)
    else:
        overrides["max_sequence_length"] = recipe.max_length
        config = SongGLMConfig.from_preset(recipe.preset, recipe.paper_form, **overrides)
        tokenizer = resumed or _vocabulary(recipe, songs, with_words, config.vocab_size)
        config.vocab_size = len(tokenizer)
        model = SongGLMForBlankInfilling(config)
    tokenizer.marks_repeats = config.use_word_echoes
    return model, tokenizer


def _lexicons(
    recipe: RecipeArguments, args: TrainingArguments, songs: Any, with_words: np.ndarray, resumes: bool
) -> Mapping[str, Lexicon]:
    if not {*recipe.objectives, *recipe.final_objectives} & set(RELATIONS):
        return {}
    if recipe.lexicons or resumes:
        return load_lexicons(recipe.lexicons or str(args.output_dir))
    # Every process builds the same ones, since one that waited for another could time out.
    sample = np.sort(np.random.default_rng(0).permutation(with_words)[: recipe.lexicon_songs])
    lexicons = build_lexicons(untokenized_examples(rows_at(songs, sample)))
    for lexicon in lexicons.values() if args.should_save else ():
        lexicon.save(str(args.output_dir))
    return lexicons


def _held_out(recipe: RecipeArguments, splits: Mapping[str, Any], mix: Mix) -> list[dict[str, Any]]:
    if "validation" not in splits:
        return []
    chosen = Survey.of(splits["validation"]).from_each_source(mix, recipe.max_eval_songs)
    return list(rows_at(splits["validation"], chosen))


def _check_metric(args: TrainingArguments, heads: Sequence[str], sources: Sequence[str]) -> None:
    if args.metric_for_best_model is None:
        return
    if not sources:
        raise SongError("choosing the best model needs validation songs, and this data set has none")
    by_source = sorted({f"source_{source}" for source in sources})
    known = [f"bits_{name}" for name in ("total", *heads, *by_source * (len(by_source) > 1))]
    if args.metric_for_best_model.removeprefix("eval_") not in known:
        raise SongError(f"metric_for_best_model must be one of {', '.join(known)}")


def build_trainer(recipe: RecipeArguments, args: TrainingArguments, splits: Mapping[str, Any]) -> SongTrainer:
    if args.n_gpu > 1:
        raise SongError("start several GPUs with `accelerate launch`")
    folder, songs = Path(str(args.output_dir)), _sample(splits["train"], recipe.max_songs)
    survey, checkpoint = Survey.of(songs), last_whole_checkpoint(folder)
    mix = Mix(recipe.mapping("style_weights"), recipe.mapping("source_weights"))
    # A bundled recipe names the sources of the bundled models' data, which other data need not have.
    mix.check(sorted({*survey.sources, *bundled_source_weights(recipe.recipe)}))
    is_used = survey.weights(mix) > 0
    with_words = np.flatnonzero(is_used & survey.has_words)

    set_seed(args.seed)
    if own_weights := weights_to_go_on_from(folder, recipe):
        model, tokenizer = load_checkpoint(own_weights)
        if (start := recipe.model_name_or_path) in (None, *MODEL_NAMES):  # and not the run's own checkpoint
            model.started_from = BaseModel.of(start, {}) if start else None
    else:
        model, tokenizer = _model_and_tokenizer(recipe, songs, with_words, checkpoint)
    # The first style becomes the default, and "" stands for songs that have none.
    model.config.styles = list(dict.fromkeys([*survey.commonest_styles(mix), *(model.config.styles or [])]))
    batches = SongBatches(
        songs,
        tokenizer,
        settle_batch(recipe, args),
        args.seed if args.data_seed is None else args.data_seed,
        mix.styles,
        mix.sources,
        recipe.batch_tokens,
        recipe.max_length,
        survey,
        model.config.use_plan,
    )
    final_steps = settle_steps(recipe, args, batches.steps_an_epoch)
    check_helpers(args, model)
    held_out = _held_out(recipe, splits, mix)
    sources = [row["source"] for row in held_out]
    _check_metric(args, list(model.heads.sizes), sources)
    if not held_out:
        if args.do_eval and args.should_save:
            print("There are no validation songs, so this run is not scored.", file=sys.stderr)
        args.eval_strategy, args.eval_on_start = "no", False

    given = load_lexicons(recipe.lexicons).values() if recipe.lexicons else ()
    contents = {
        "set of songs": survey.digest,
        "pair of lexicons": digest(lexicon.keys for lexicon in given) if given else None,
    }
    if not own_weights:
        contents["starting model"] = (
            digest(model.state_dict().values()) if recipe.model_name_or_path else None
        )
    claim_folder(folder, recipe, args, contents)
    lexicons = _lexicons(recipe, args, songs, with_words, resumes=checkpoint is not None)
    return SongTrainer(
        model=model,
        args=args,
        processing_class=tokenizer,
        data_collator=DataCollatorForHierarchicalInfilling(
            tokenizer, lexicons, recipe.objectives, recipe.max_length, model.config.use_plan
        ),
        batches=batches,
        eval_dataset=[to_example(tokenizer, row) for row in held_out] or None,
        eval_sources=sources,
        pool_objectives=recipe.pool_objectives,
        use_muon=recipe.use_muon,
        one_cycle=recipe.one_cycle,
        ema_decay=recipe.ema_decay,
        final_objectives=recipe.final_objectives,
        final_steps=final_steps,
    )


def _announce(trainer: SongTrainer, checkpoint: Path | None, start: str | None) -> None:
    args, batches = trainer.args, trainer.batches
    processes = f"{args.world_size} process{'es' * (args.world_size > 1)}"
    print(f"Training {args.max_steps:,} steps on {processes}, from {checkpoint or 'the start'}")
    if start and not checkpoint:
        print(f"The starting weights are those of {start}")
    shares = batches.survey.source_shares(batches.mix, batches.max_length)
    by_source = ", ".join(f"{source} {share:.0%}" for source, share in shares.items())
    epoch = f"An epoch is {math.ceil(batches.steps_an_epoch):,} steps"
    print(f"{epoch}. Tokens by source: {by_source}" if len(shares) > 1 else epoch, flush=True)


def _result_of(checkpoint: Path, args: TrainingArguments) -> Path:
    """Where the weights are that a run ends with, given its last checkpoint."""
    best = json.loads((checkpoint / "trainer_state.json").read_bytes()).get("best_model_checkpoint")
    return checkpoint.with_name(Path(best).name) if best and args.load_best_model_at_end else checkpoint


def _trainer_for_command(
    stage: str,
    argv: Sequence[str],
    recipe: RecipeArguments,
    args: TrainingArguments,
    splits: Mapping[str, Any],
) -> SongTrainer:
    """A run that an earlier release began goes on with the bundled recipe as that release had it."""
    try:
        return build_trainer(recipe, args, splits)
    except SongError:
        if has_run(Path(str(args.output_dir))):
            for path in earlier_recipes(recipe.recipe):
                with suppress(SongError):
                    return build_trainer(*parse_arguments(stage, [*argv, f"--recipe={path}"]), splits)
        raise


def _splits(recipe: RecipeArguments, default_songs: Path) -> Mapping[str, Any]:
    if recipe.dataset:
        return open_splits(recipe.dataset, recipe.streaming)
    if recipe.recipe != "demo":
        raise SongError(
            f"the {recipe.recipe} recipe needs --dataset: a folder from `songglm prepare`, or a Hub id"
        )
    return splits_of_song_files(default_songs)


def run_stage(stage: str, argv: Sequence[str], songs: Path | Mapping[str, Any]) -> None:
    """Run or resume a stage. `songs` is the splits, or a folder for when the flags name no data set."""
    recipe, args = parse_arguments(stage, argv)
    splits = songs if isinstance(songs, Mapping) else _splits(recipe, songs)
    trainer = _trainer_for_command(stage, argv, recipe, args, splits)
    args, folder = trainer.args, Path(str(args.output_dir))
    checkpoint = last_whole_checkpoint(folder)
    if args.resume_from_checkpoint and not is_whole(checkpoint := Path(args.resume_from_checkpoint)):
        raise SongError(f"{checkpoint} is not a whole training checkpoint")
    has_all_steps = checkpoint is not None and checkpoint_step(checkpoint) >= args.max_steps
    was_finished = not args.resume_from_checkpoint and is_finished(folder)
    if was_finished:
        trainer.model.load_state_dict(load_checkpoint(folder)[0].state_dict())
    elif checkpoint and has_all_steps:
        trainer.model.load_state_dict(load_checkpoint(_result_of(checkpoint, args))[0].state_dict())
    else:
        if args.should_save:
            _announce(trainer, checkpoint, recipe.model_name_or_path)
        trainer.train(checkpoint)
    if args.should_save:
        if not was_finished:
            save_checkpoint(trainer.model, trainer.processing_class, folder)  # type: ignore[arg-type]
            mark_finished(folder)
        outcome = (
            "This run is already finished, so nothing was trained"
            if was_finished or has_all_steps
            else "Trained"
        )
        print(f"{outcome}. Try: songglm compose LYRICS_FILE -o song.mid --model {folder}")
    trainer.accelerator.wait_for_everyone()  # a later stage in this program may load these weights
    if args.push_to_hub:
        trainer.push_to_hub()


def train(stage: str, argv: Sequence[str], default_songs: Path) -> None:
    """Run or resume "pretrain" or "finetune". Without --dataset, the demo recipe uses `default_songs`."""
    hide_library_bars_from_logs()
    run_stage(stage, argv, default_songs)
    leave_process_group()


def leave_process_group() -> None:
    if torch.distributed.is_initialized():
        # The trainer's reference cycles keep the group's threads alive, and one that wakes while Python
        # exits aborts the process. With the trainer freed first, destroying the group waits for them.
        gc.collect()
        torch.distributed.destroy_process_group()


def main(stage: str, default_songs: Path) -> int:
    return exit_status(lambda: train(stage, sys.argv[1:], default_songs))
