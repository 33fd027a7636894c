"""Short runs of equal processor time, to choose the mini recipe's size, dropout and mix.

    python benchmarks/equal_budget.py DATA OUT [--minutes 5] [--only NAME...]

A short run on all the songs would see each once, and would favour the smallest model and the cleanest mix.
So each run is a scale model of the long one: half the width, on a tenth of the songs, for several epochs.
Finished runs are kept in OUT, and are not run again.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from songglm_hf.evaluation.tables import markdown_table
from songglm_hf.files import write_atomically
from songglm_hf.training.arguments import parse_arguments
from songglm_hf.training.collator import to_example
from songglm_hf.training.data import open_splits
from songglm_hf.training.likelihood import bits_per_note
from songglm_hf.training.run import build_trainer
from songglm_hf.training.survey import Survey, rows_at
from songglm_hf.training.trainer import SongTrainer

SONG_SHARE, TRIAL_STEPS, SCORED_SONGS = 0.1, 30, 60
SHAPE = {"num_hidden_layers": 4, "hidden_size": 96, "num_attention_heads": 3, "intermediate_size": 256}
MODEL = SHAPE | {"head_size": 96, "dropout": 0.0, "word_dropout": 0.2, "use_plan": True, "use_echoes": True}
MIX = {"hooktheory": 0.4, "cocopops-billboard": 6, "cocopops-rolling-stone": 3}
NEW_MIX = {"hooktheory": 1, "cocopops-billboard": 2, "cocopops-rolling-stone": 1}
WIDER = {"hidden_size": 128, "num_attention_heads": 4, "intermediate_size": 344, "head_size": 128}

VARIANTS: dict[str, dict[str, Any]] = {
    "reference": {},
    "no-hooktheory": {"mix": {"hooktheory": 0}},
    "no-wordless": {"mix": {"hooktheory": 0, "pop909": 0}},
    "dropout": {"model": {"dropout": 0.1}},
    "deeper-wider": {"model": {"num_hidden_layers": 6} | WIDER},
    "deeper": {"model": {"num_hidden_layers": 6}},
    "more-hooktheory": {"mix": {"hooktheory": 1}},
    "fewer-hits": {"mix": {"cocopops-billboard": 2, "cocopops-rolling-stone": 1}},
    "another-seed": {"seed": 43},
    "new-mix": {"mix": NEW_MIX},
    "new-mix-dropout": {"mix": NEW_MIX, "model": {"dropout": 0.1}},
}
KINDS = {
    "Hits": ("cocopops-billboard", "cocopops-rolling-stone"),
    "Lead sheets": ("lead-sheets", "standards"),
    "Karaoke": ("yu2021",),
    "Hymns": ("carols", "freehymns", "openhymnal"),
}


def _trainer(variant: Mapping[str, Any], splits: Mapping[str, Any], steps: int, folder: str) -> SongTrainer:
    settings = {
        "recipe": "mini",
        "config_overrides": json.dumps(MODEL | variant.get("model", {})),
        "source_weights": json.dumps(MIX | variant.get("mix", {})),
        "seed": variant.get("seed", 42),
        "max_songs": round(SONG_SHARE * len(splits["train"])),
        "max_steps": steps,
        "final_steps": 0.4,
        "decay_steps": 0.4,
        "final_rate": 0,
        "batch_tokens": 1500,
        "warmup_steps": 40,
        "weight_decay": 0.1,
        "ema_decay": 0.98,
        "lexicon_songs": 200,
        "output_dir": folder,
        "save_strategy": "no",
        "eval_strategy": "no",
        "logging_steps": 200,
        "disable_tqdm": True,
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    return build_trainer(*parse_arguments("pretrain", flags), splits)


def _step_seconds(variant: Mapping[str, Any], splits: Mapping[str, Any]) -> float:
    """Without reading and encoding, which only a first epoch pays for."""
    with tempfile.TemporaryDirectory() as folder:
        trainer = _trainer(variant, splits, TRIAL_STEPS, folder)
        for _, songs in zip(range(TRIAL_STEPS + 1), trainer.batches, strict=False):
            for song in songs:
                trainer.batches.example(song)
        started = time.process_time()
        trainer.train()
        return (time.process_time() - started) / TRIAL_STEPS


def _scores(trainer: Any, songs: Any) -> dict[str, float]:
    """Bits a note on validation songs with words, given their plans as in composing."""
    survey, scores = Survey.of(songs), {}
    for kind, sources in KINDS.items():
        own = np.flatnonzero(np.isin(survey.sources, sources) & survey.has_words)
        chosen = np.sort(np.random.default_rng(0).permutation(own)[:SCORED_SONGS])
        examples = [to_example(trainer.processing_class, row, True) for row in rows_at(songs, chosen)]
        scores[kind] = bits_per_note(trainer.model, examples)["total"]
    return scores | {"Mean": fmean(scores.values())}


def _kept(path: Path, measure: Callable[[], Any]) -> Any:
    if not path.exists():
        write_atomically(path, json.dumps(measure()).encode())
    return json.loads(path.read_text())


def _run(name: str, splits: Mapping[str, Any], minutes: float, out: Path) -> dict[str, float]:
    variant = VARIANTS[name]
    timed = name if "model" in variant else "reference"  # a mix does not change what a step costs
    seconds = _kept(out / f"{timed}.seconds.json", lambda: _step_seconds(VARIANTS[timed], splits))
    steps = max(2, round(60 * minutes / seconds))
    with tempfile.TemporaryDirectory() as folder:
        trainer = _trainer(variant, splits, steps, folder)
        trainer.train()
    counts = {"Steps": steps, "Epochs": steps / trainer.batches.steps_an_epoch}
    return counts | _scores(trainer, splits["validation"])


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data")
    parser.add_argument("out", type=Path)
    parser.add_argument("--minutes", type=float, default=5)
    parser.add_argument("--only", nargs="+", choices=VARIANTS, default=list(VARIANTS), metavar="NAME")
    arguments = parser.parse_args(argv)
    arguments.out.mkdir(parents=True, exist_ok=True)
    splits, cells = open_splits(arguments.data), {}
    for name in arguments.only:
        path = arguments.out / f"{name}-{arguments.minutes:g}.json"
        result = _kept(path, partial(_run, name, splits, arguments.minutes, arguments.out))
        steps, epochs, *bits = result.values()
        cells[name] = [f"{steps:,}", f"{epochs:.1f}", *(f"{value:.3f}" for value in bits)]
    print(markdown_table(["Steps", "Epochs", *KINDS, "Mean"], cells))


if __name__ == "__main__":
    main()
