"""Equal-budget ablations at a tiny size: python benchmarks/ablations.py DATA FOLDER [STEPS]

Every setting gets STEPS steps and three seeds, and is scored on the validation split. Two thirds of the
steps pre-train on all songs; the rest fine-tune on a tenth of them. A setting without pre-training spends
every step on that tenth. Finished runs are kept in FOLDER, so the command resumes.
"""

import json
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from transformers import PrinterCallback

from songglm_hf.checkpoints import load_pipeline, save_checkpoint
from songglm_hf.corpus.rows import row_to_song
from songglm_hf.evaluation.likelihood import bits_per_note
from songglm_hf.evaluation.musical import stress_agreement
from songglm_hf.evaluation.tables import cell, markdown_table
from songglm_hf.files import write_atomically
from songglm_hf.training.arguments import parse_arguments
from songglm_hf.training.collator import PAPER_OBJECTIVES, to_example
from songglm_hf.training.data import has_words, open_splits, untokenized_examples
from songglm_hf.training.ngrams import build_lexicons
from songglm_hf.training.run import build_trainer

SEEDS = (0, 1, 2)
FINE_TUNING_SHARE = 0.1
SAMPLED_SONGS, SAMPLED_LINES = 32, 4
TINY = {
    "num_hidden_layers": 2,
    "hidden_size": 96,
    "num_attention_heads": 3,
    "intermediate_size": 256,
    "head_size": 96,
    "word_dropout": 0.2,
}
# Each setting's pre-training objectives, and its flags.
SETTINGS: dict[str, tuple[Sequence[str], list[str]]] = {
    "multi-task": (PAPER_OBJECTIVES, []),
    "causal": (["causal"], []),
    "no pre-training": ([], []),
    "multi-task, paper's form": (PAPER_OBJECTIVES, ["--paper_form"]),
    "multi-task, no 2D alignment": (
        PAPER_OBJECTIVES,
        [f"--config_overrides={json.dumps(TINY | {'use_alignment': False})}"],
    ),
}


def train(splits: Mapping[str, Any], folder: Path, steps: int, flags: Sequence[str]) -> None:
    if (folder / "config.json").exists():
        return
    shared = [
        *("--use_muon", "--pool_objectives", "--adam_beta2=0.98", "--weight_decay=0.1", "--min_word_songs=6"),
        *(f"--config_overrides={json.dumps(TINY)}", "--batch_songs=8", '--style_weights={"hymn": 0.6}'),
        *("--lr_scheduler_type=linear", "--warmup_steps=15", "--learning_rate=0.01"),
        *("--save_strategy=no", "--eval_strategy=no", "--logging_strategy=no", "--disable_tqdm=true"),
        *(f"--output_dir={folder}", f"--max_steps={steps}"),
    ]
    trainer = build_trainer(*parse_arguments("pretrain", [*shared, *flags]), {"train": splits["train"]})
    trainer.remove_callback(PrinterCallback)
    trainer.train()
    save_checkpoint(trainer.model, trainer.data_collator.tokenizer, folder)


def score(checkpoint: Path, rows: Sequence[Any]) -> dict[str, float]:
    compose = load_pipeline(checkpoint)
    bits = bits_per_note(compose.model, [to_example(compose.tokenizer, row) for row in rows])
    lyrics = [row_to_song(row).lyrics.splitlines() for row in rows[:: max(1, len(rows) // SAMPLED_SONGS)]]
    songs = [
        compose("\n".join(lines[:SAMPLED_LINES]), seed=seed, raw=True)[0]["song"]
        for seed, lines in enumerate(lyrics)
    ]
    return {
        "Bits a note": bits["total"],
        "Pitch": bits["pitch"],
        "Duration": bits["duration"],
        "Stress agreement": stress_agreement(songs),
    }


def run(splits: Mapping[str, Any], folder: Path, steps: int, setting: str, seed: int) -> dict[str, float]:
    place = folder / f"{list(SETTINGS).index(setting)}-{seed}-{steps}"
    if not (result := place / "figures.json").exists():
        objectives, flags = SETTINGS[setting]
        flags = [*flags, f"--seed={seed}", f"--lexicons={folder}"]
        if objectives:
            train(splits, place / "pretrain", 2 * steps // 3, [*flags, "--objectives", *objectives])
            flags += [f"--model_name_or_path={place / 'pretrain'}", "--learning_rate=0.003"]
            steps -= 2 * steps // 3
        few = round(FINE_TUNING_SHARE * len(splits["train"]))
        train(splits, place / "finetune", steps, [*flags, f"--max_songs={few}", "--objectives", "causal"])
        write_atomically(
            result, json.dumps(score(place / "finetune", [*filter(has_words, splits["validation"])])).encode()
        )
    print(f"{setting}, seed {seed}: {result.read_text()}", file=sys.stderr, flush=True)
    return dict(json.loads(result.read_bytes()))


def main(dataset: str, folder: Path, steps: int) -> None:
    splits = open_splits(dataset)
    if not any(folder.glob("*.safetensors")):
        folder.mkdir(parents=True, exist_ok=True)
        for lexicon in build_lexicons(untokenized_examples(splits["train"])).values():
            lexicon.save(folder)
    runs = [{setting: run(splits, folder, steps, setting, seed) for setting in SETTINGS} for seed in SEEDS]
    columns, rows = list(runs[0]["causal"]), {}
    for setting in SETTINGS:
        by_column = [[figures[setting][column] for figures in runs] for column in columns]
        rows[setting] = [cell(fmean(values), stdev(values)) for values in by_column]
    print(markdown_table(columns, rows))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]) if sys.argv[3:] else 360)
