"""Time a recipe's real optimiser steps, and report the collator's share, padding and peak memory.

python benchmarks/training_steps.py --recipe mini --dataset DATA --max_steps 30
"""

import resource
import sys
import tempfile
import time
from typing import Any

import torch

from songglm_hf.training.arguments import parse_arguments
from songglm_hf.training.data import open_splits
from songglm_hf.training.run import build_trainer


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        quiet = ["--save_strategy=no", "--eval_strategy=no", "--disable_tqdm=true", "--logging_steps=1000"]
        recipe, args = parse_arguments("pretrain", [*quiet, f"--output_dir={scratch}", *sys.argv[1:]])
        trainer = build_trainer(recipe, args, open_splits(str(recipe.dataset)))
        fetch, collate = trainer.get_batch_samples, trainer.data_collator.collate
        fetching, collating, masks = [], [], []

        def timed_fetch(*arguments: Any) -> Any:
            started = time.process_time()
            parts, counts = fetch(*arguments)
            fetching.append(time.process_time() - started)
            masks.extend(part["attention_mask"] for part in parts)
            return parts, counts

        def timed_collate(*arguments: Any) -> Any:
            started = time.process_time()
            batch = collate(*arguments)
            collating.append(time.process_time() - started)
            return batch

        trainer.data_collator.collate = timed_collate
        trainer.get_batch_samples = timed_fetch  # type: ignore[method-assign,assignment]
        wall, cpu = time.perf_counter(), time.process_time()
        trainer.train()
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu

    tokens, slots = sum(int(mask.sum()) for mask in masks), sum(mask.numel() for mask in masks)
    print(f"{trainer.model.num_parameters() / 1e6:.1f}M parameters, {torch.get_num_threads()} threads")
    steps = args.max_steps
    print(f"a step: {wall / steps:.2f} s, {cpu / steps:.2f} CPU s, {tokens / steps:,.0f} tokens")
    print(f"collating: {sum(collating) / cpu:.1%} of the CPU time")
    print(f"reading and encoding, which later epochs skip: {(sum(fetching) - sum(collating)) / cpu:.1%}")
    print(f"padding: {1 - tokens / slots:.1%}")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.1f} GB")


if __name__ == "__main__":
    main()
