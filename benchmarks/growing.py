"""Does a grown start beat a fresh one? python benchmarks/growing.py DATA [STEPS]

A narrow model trains for STEPS steps, and is grown to twice its width and depth. That and a fresh model of
the same shape then train for STEPS steps each, and a second fresh one for twice as many, which costs more
than both of the grown one's runs. Each is scored in bits a note on the validation split, over three seeds.
"""

import json
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from transformers import PrinterCallback

from songglm_hf.checkpoints.saving import save_checkpoint
from songglm_hf.training.arguments import parse_arguments
from songglm_hf.training.data import open_splits
from songglm_hf.training.growing import grow, grown_config
from songglm_hf.training.run import build_trainer

SEEDS = (0, 1, 2)
NARROW = {
    "num_hidden_layers": 1,
    "hidden_size": 48,
    "num_attention_heads": 3,
    "intermediate_size": 96,
    "head_size": 48,
}
WIDE = {
    "num_hidden_layers": 2,
    "hidden_size": 96,
    "num_attention_heads": 3,
    "intermediate_size": 192,
    "head_size": 96,
}
FLAGS = """--objectives causal --max_songs=1000 --max_eval_songs=60 --min_word_songs=6 --max_length=128
--batch_songs=8 --use_muon --learning_rate=0.01 --lr_scheduler_type=linear --save_strategy=no
--logging_strategy=no --disable_tqdm=true"""


def run(splits: Mapping[str, Any], folder: Path, steps: int, seed: int) -> dict[str, float]:
    bits = {}

    def train(name: str, length: int, start: str, order: int) -> Any:
        flags = [f"--output_dir={folder / name}", f"--max_steps={length}", f"--seed={order}", start]
        trainer = build_trainer(*parse_arguments("pretrain", [*FLAGS.split(), *flags]), splits)
        trainer.remove_callback(PrinterCallback)
        trainer.train()
        bits[name] = trainer.evaluate()["eval_bits_total"]
        return trainer

    narrow = train("narrow", steps, f"--config_overrides={json.dumps(NARROW)}", seed + len(SEEDS))
    config = grown_config(narrow.model.config, "mini", **WIDE, vocab_size=narrow.model.config.vocab_size)
    save_checkpoint(grow(narrow.model, config, seed), narrow.processing_class, folder / "start")
    train("grown", steps, f"--model_name_or_path={folder / 'start'}", seed)
    train("fresh", steps, f"--config_overrides={json.dumps(WIDE)}", seed)
    train("fresh, twice the steps", 2 * steps, f"--config_overrides={json.dumps(WIDE)}", seed)
    return bits


def main(dataset: str, steps: int) -> None:
    splits = open_splits(dataset)
    with tempfile.TemporaryDirectory() as scratch:
        runs = [run(splits, Path(scratch, str(seed)), steps, seed) for seed in SEEDS]
    for name in runs[0]:
        bits = [figures[name] for figures in runs]
        print(f"{name:24}{fmean(bits):6.2f} ± {stdev(bits):.2f}")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 100)
