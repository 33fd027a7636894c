"""SongTrainer: Transformers' Trainer, with each objective's loss logged and every step reproducible."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor
from transformers import Trainer

from .. import vocabulary as v
from ..evaluation.likelihood import bits_per_note
from ..modeling_songglm import count_labels
from .batches import SongBatches
from .muon import MuonWithAdamW
from .resuming import load_optimizer, save_optimizer


class _Steps(torch.utils.data.IterableDataset):
    """This process's part of every batch, from the trainer's current step on."""

    def __init__(self, trainer: "SongTrainer") -> None:
        self.trainer = trainer

    def __iter__(self) -> Iterator[dict[str, Tensor]]:
        trainer, args = self.trainer, self.trainer.args
        batches, parts = trainer.batches, args.world_size * args.gradient_accumulation_steps
        for step, songs in islice(enumerate(batches), trainer.state.global_step, None):
            turns = range(step * len(songs), (step + 1) * len(songs))
            for part in range(args.process_index, parts, args.world_size):
                examples = [batches.example(song) for song in songs[part::parts]]
                yield trainer.data_collator.collate(examples, turns[part::parts], args.seed)


class SongTrainer(Trainer):
    """Trains on `SongBatches`. A step's songs, masks and dropout depend only on the seed and the step, and
    losses are divided by the whole batch's label counts. So a resumed run equals an unbroken one, and any
    number of processes gives the same gradients, dropout aside.

    Args:
        pool_objectives: weigh every labelled note alike, instead of summing the objectives' means.
        use_muon: train the layers' matrices with Muon.
    """

    args: Any
    data_collator: Any
    model: Any

    def __init__(
        self, *, batches: SongBatches, pool_objectives: bool = False, use_muon: bool = False, **kwargs: Any
    ) -> None:
        super().__init__(**kwargs)
        self.batches, self.pool_objectives, self.use_muon = batches, pool_objectives, use_muon
        self.args.ignore_data_skip = True  # _Steps does the skipping
        self.loss_is_scaled_for_ga = True
        self.totals = torch.zeros(2, len(v.OBJECTIVES), device=self.args.device)  # nats and labels, unlogged

    def get_train_dataloader(self) -> torch.utils.data.DataLoader:
        return torch.utils.data.DataLoader(_Steps(self), batch_size=None)

    def get_batch_samples(
        self, epoch_iterator: Iterator, num_batches: int, device: torch.device
    ) -> tuple[list, Any]:
        parts = list(islice(epoch_iterator, num_batches))
        counts = torch.stack([count_labels(part["labels"], part["objective_ids"]) for part in parts]).sum(0)
        self.totals[1] += counts.to(device)
        counts = self.accelerator.reduce(counts.to(device), "sum")
        dropout_seed = np.random.SeedSequence(
            [self.args.seed, self.state.global_step, self.args.process_index]
        )
        torch.manual_seed(int(dropout_seed.generate_state(1)[0]))
        return parts, counts.sum().expand_as(counts) if self.pool_objectives else counts

    def compute_loss(
        self, model: Any, inputs: dict[str, Any], return_outputs: bool = False, num_items_in_batch: Any = None
    ) -> Any:
        outputs = model(**inputs, target_counts=num_items_in_batch)
        self.totals[0].index_add_(0, inputs["objective_ids"], outputs.attribute_losses.sum(1))
        loss = outputs.loss * self.args.world_size  # the processes' gradients are averaged, not summed
        return (loss, outputs) if return_outputs else loss

    def log(self, logs: dict[str, float], start_time: float | None = None) -> None:
        if "loss" in logs:
            nats, labels = self.accelerator.reduce(self.totals, "sum").tolist()
            logs |= {f"loss_{name}": nats[i] / labels[i] for i, name in enumerate(v.OBJECTIVES) if labels[i]}
            self.totals.zero_()
        super().log(logs, start_time)

    def evaluate(
        self, eval_dataset: Any = None, ignore_keys: Any = None, metric_key_prefix: str = "eval"
    ) -> dict[str, float]:
        """Held-out bits a note, composing from lyrics alone. The data is a sequence of Examples."""
        examples: Sequence[Any] = eval_dataset or self.eval_dataset  # type: ignore[assignment]
        bits = bits_per_note(self.model, examples, self.data_collator.max_length)
        metrics = {f"{metric_key_prefix}_bits_{name}": value for name, value in bits.items()}
        self.log(dict(metrics))
        self.control = self.callback_handler.on_evaluate(self.args, self.state, self.control, metrics)
        return metrics

    def create_optimizer(self, model: Any = None) -> Any:
        if self.use_muon and self.optimizer is None:
            args, weights = self.args, dict(self.model.named_parameters())
            matrices = [name for name in weights if weights[name].ndim == 2]
            inner = [name for name in matrices if ".layers." in name or name.startswith("heads.inputs")]
            groups: list[dict[str, Any]] = [
                {"params": [weights[name] for name in inner], "muon": True},
                {"params": [weights[name] for name in matrices if name not in inner]},
                {"params": [weights[name] for name in weights if name not in matrices], "weight_decay": 0.0},
            ]
            betas = (args.adam_beta1, args.adam_beta2)
            self.optimizer = MuonWithAdamW(
                groups, args.learning_rate, betas, args.adam_epsilon, args.weight_decay
            )
        return super().create_optimizer(model)

    # Trainer keeps the next four in pickles. Random state needs no file, since every step seeds itself.

    def _save_optimizer_and_scheduler(self, output_dir: str) -> None:
        if self.args.should_save:
            save_optimizer(Path(output_dir), self.optimizer, self.lr_scheduler)

    def _load_optimizer_and_scheduler(self, checkpoint: str | None) -> None:
        if checkpoint is not None:
            load_optimizer(Path(checkpoint), self.optimizer, self.lr_scheduler)

    def _save_rng_state(self, output_dir: str) -> None:
        pass

    def _load_rng_state(self, checkpoint: str | None) -> None:
        pass
