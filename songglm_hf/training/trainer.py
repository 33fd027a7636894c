"""SongTrainer: Transformers' Trainer, with each objective's loss logged and every step reproducible."""

import math
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor
from transformers import Trainer, TrainerCallback

from ..checkpoints.saving import writing_to
from ..errors import SongError
from ..modeling_songglm import count_labels
from ..tokens import vocabulary as v
from .averaging import WeightAverage
from .batches import Bookmark, SongBatches
from .likelihood import bits_by_source
from .muon import MuonWithAdamW
from .resuming import Progress, last_whole_checkpoint, load_optimizer, refuse_pickles, save_optimizer
from .schedule import one_cycle_share
from .step_checks import StepChecker


@dataclass
class _Parts(torch.utils.data.Dataset):
    """Encodes and masks a part of a batch, in a loader's worker if there is one."""

    batches: SongBatches
    collator: Any
    final_collator: Any
    seed: int

    def __getitem__(self, part: tuple[list[Any], range, bool]) -> dict[str, Tensor] | SongError:
        songs, turns, is_final = part
        collator = self.final_collator if is_final else self.collator
        try:
            return collator.collate([self.batches.example(song) for song in songs], turns, self.seed)
        except SongError as error:  # raised in a worker, it would come back with a traceback for a message
            return error


class _Hooks(TrainerCallback):
    def __init__(self, trainer: "SongTrainer") -> None:
        self.trainer = trainer

    def on_train_begin(self, *_: Any, **__: Any) -> None:
        self.trainer.begin_run()

    def on_pre_optimizer_step(self, *_: Any, **__: Any) -> None:
        self.trainer.check_step()

    def on_step_end(self, args: Any, state: Any, *_: Any, **__: Any) -> None:
        if self.trainer.average:
            self.trainer.average.update(state.global_step)

    def on_train_end(self, *_: Any, **__: Any) -> None:
        self.trainer.end_run()


class SongTrainer(Trainer):
    """Trains on `SongBatches`. A step's songs, masks and dropout depend only on the seed and the step, and
    losses are divided by the whole batch's label counts. So a resumed run equals an unbroken one, and any
    number of processes gives the same gradients, dropout aside.

    Args:
        pool_objectives: weigh every labelled note alike, instead of summing the objectives' means.
        use_muon: train the layers' matrices with Muon.
        one_cycle: a cosine schedule follows the one-cycle policy. Any other is left as it is.
        ema_decay: above 0, what is scored, saved and left in the model is a moving average of the weights.
        final_objectives: replace the collator's for the last `final_steps` steps.
        eval_sources: the source of each Example in `eval_dataset`.
    """

    args: Any
    data_collator: Any
    model: Any

    def __init__(
        self,
        *,
        batches: SongBatches,
        pool_objectives: bool = False,
        use_muon: bool = False,
        one_cycle: bool = False,
        ema_decay: float = 0.0,
        final_objectives: Sequence[str] = (),
        final_steps: int = 0,
        eval_sources: Sequence[str] = (),
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.batches, self.pool_objectives, self.use_muon = batches, pool_objectives, use_muon
        self.ema_decay, self.final_steps, self.eval_sources = ema_decay, final_steps, eval_sources
        self.one_cycle = one_cycle and self.args.lr_scheduler_type == "cosine"
        self.final_collator = self.data_collator
        if final_objectives:
            self.final_collator = replace(self.data_collator, objectives=final_objectives)
        self.args.ignore_data_skip = True  # the batches do the skipping
        # Trainer would keep the optimiser in a pickle, so `save_model` keeps it instead.
        self.saves_optimizer, self.args.save_only_model = not self.args.save_only_model, True
        self.model_accepts_loss_kwargs = True  # or Trainer would divide the loss by the number of parts
        self.accelerator.gradient_accumulation_steps = 1  # and so would accelerate, under Transformers 5.5
        self.guard = StepChecker(self.model, self.accelerator)
        self.average: WeightAverage | None = None
        self.resumed_from: Path | None = None
        # Each objective's loss, nats and labels: of this step, and of the steps taken since the last log.
        self.step_totals = torch.zeros(3, len(v.OBJECTIVES), device=self.args.device)
        self.totals, self.taken, self.skipped = self.step_totals.clone(), 0, 0
        self.add_callback(_Hooks(self))

    def train(self, resume_from_checkpoint: Any = None, *args: Any, **kwargs: Any) -> Any:
        if resume_from_checkpoint is True:
            resume_from_checkpoint = last_whole_checkpoint(Path(self.args.output_dir))
        self.resumed_from = Path(resume_from_checkpoint) if resume_from_checkpoint else None
        if self.resumed_from:
            refuse_pickles(self.resumed_from)
        return super().train(str(self.resumed_from) if self.resumed_from else None, *args, **kwargs)

    def begin_run(self) -> None:
        self.average = WeightAverage(self.model, self.ema_decay) if self.ema_decay else None
        if self.args.push_to_hub and self.args.should_save:  # a push during the run copies only the weights
            self.model.save_accompanying_files(Path(self.args.output_dir))
        if self.resumed_from:
            progress = load_optimizer(self.resumed_from, self.optimizer, self.lr_scheduler)
            self.batches.bookmarks.append(Bookmark(*progress.bookmark))
            if self.average:
                self.average.resume(progress.trained)

    def end_run(self) -> None:
        if self.average and not (self.args.load_best_model_at_end and self.state.best_model_checkpoint):
            self.average.swap()
        self.average = None
        self.guard.vouch(self.state.global_step)

    def _result(self) -> AbstractContextManager:
        """Inside, the model holds the weights that the run would end with now."""
        return self.average.applied() if self.average else nullcontext()

    def _own_parts(self) -> Iterator[tuple[list[Any], range, bool]]:
        """This process's parts of every batch, from the current step on."""
        args = self.args
        parts = args.world_size * args.gradient_accumulation_steps
        for step, turns, songs in self.batches.from_step(self.state.global_step):
            for part in range(args.process_index, parts, args.world_size):
                yield songs[part::parts], turns[part::parts], step >= args.max_steps - self.final_steps

    def get_train_dataloader(self) -> torch.utils.data.DataLoader:
        args = self.args
        return torch.utils.data.DataLoader(
            _Parts(self.batches, self.data_collator, self.final_collator, self.batches.seed),
            batch_size=None,
            sampler=self._own_parts(),
            num_workers=args.dataloader_num_workers,
            pin_memory=args.dataloader_pin_memory and args.device.type == "cuda",
            prefetch_factor=args.dataloader_prefetch_factor,
            persistent_workers=args.dataloader_persistent_workers,
            multiprocessing_context=getattr(args, "dataloader_multiprocessing_context", None),
        )

    def get_batch_samples(
        self, epoch_iterator: Iterator, num_batches: int, device: torch.device
    ) -> tuple[list, Any]:
        parts = list(islice(epoch_iterator, num_batches))
        for part in parts:
            if isinstance(part, SongError):
                raise part
        counts = torch.stack([count_labels(part["labels"], part["objective_ids"]) for part in parts]).sum(0)
        self.step_totals.zero_()[2] = counts.to(device)
        counts = self.accelerator.reduce(counts.to(device), "sum")
        dropout_seed = np.random.SeedSequence(
            [self.args.seed, self.state.global_step, self.args.process_index]
        )
        torch.manual_seed(int(dropout_seed.generate_state(1)[0]))
        return parts, counts.sum().expand_as(counts) if self.pool_objectives else counts

    def compute_loss(
        self, model: Any, inputs: dict[str, Any], return_outputs: bool = False, num_items_in_batch: Any = None
    ) -> Any:
        outputs, self.last_batch = model(**inputs, target_counts=num_items_in_batch), inputs
        self.step_totals[0] += outputs.objective_losses
        self.step_totals[1].index_add_(0, inputs["objective_ids"], outputs.attribute_losses.sum(1))
        loss = outputs.loss * self.args.world_size  # the processes' gradients are averaged, not summed
        return (loss, outputs) if return_outputs else loss

    def check_step(self) -> None:
        if self.guard.admits(self.state.global_step + 1, self.step_totals[0].sum(), self.last_batch):
            self.totals += self.step_totals
            self.taken += 1
        else:
            self.skipped += 1

    def log(self, logs: dict[str, float], start_time: float | None = None) -> None:
        if "loss" in logs:
            losses, nats, labels = self.accelerator.reduce(self.totals, "sum").tolist()
            logs["loss"] = sum(losses) / self.taken if self.taken else math.nan
            logs |= {f"loss_{name}": nats[i] / labels[i] for i, name in enumerate(v.OBJECTIVES) if labels[i]}
            logs |= {"skipped_steps": self.skipped} if self.skipped else {}
            self.totals, self.taken, self.skipped = self.totals.zero_(), 0, 0
        self.state.epoch = self.state.global_step / self.batches.steps_an_epoch
        super().log(logs, start_time)

    def evaluate(
        self, eval_dataset: Any = None, ignore_keys: Any = None, metric_key_prefix: str = "eval"
    ) -> dict[str, float]:
        """Held-out bits per note, composing from lyrics alone. The data is a sequence of Examples."""
        examples: Sequence[Any] = eval_dataset or self.eval_dataset  # type: ignore[assignment]
        sources = (not eval_dataset and self.eval_sources) or [""] * len(examples)
        with self._result():
            bits = bits_by_source(self.model, examples, sources, self.data_collator.max_length)
        metrics = {f"{metric_key_prefix}_bits_{name}": value for name, value in bits.items()}
        self.log(dict(metrics))
        self.control = self.callback_handler.on_evaluate(self.args, self.state, self.control, metrics)
        return metrics

    def save_model(self, output_dir: str | None = None, _internal_call: bool = False) -> None:
        """During training this makes a checkpoint. Older ones are removed only after it has returned."""
        folder, step = Path(output_dir or self.args.output_dir), self.state.global_step
        self.guard.vouch(step)
        with writing_to(folder):
            with self._result():
                super().save_model(output_dir, _internal_call)
            if self.is_in_train and self.saves_optimizer and self.args.should_save:
                progress = Progress(self.batches.bookmark(step), self.average.weights if self.average else {})
                save_optimizer(folder, self.optimizer, self.lr_scheduler, progress)

    def create_model_card(self, *_: Any, **__: Any) -> None:
        """Trainer's own card would replace the model's, and lose the licence."""
        if self.args.should_save:
            self.model.save_accompanying_files(Path(self.args.output_dir))

    def create_scheduler(self, num_training_steps: int, optimizer: Any = None) -> Any:
        if self.one_cycle and self.lr_scheduler is None:
            warmup_steps = self.args.get_warmup_steps(num_training_steps)
            self.lr_scheduler = torch.optim.lr_scheduler.LambdaLR(
                optimizer or self.create_optimizer(),
                lambda step: one_cycle_share(step, warmup_steps, num_training_steps),
            )
        return super().create_scheduler(num_training_steps, optimizer)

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
