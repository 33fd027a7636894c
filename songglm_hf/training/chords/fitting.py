"""Training the listener and the writer."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from ...errors import SongError
from ...harmony import networks
from ...harmony import slots as s
from ...harmony.model import ChordModel
from ...harmony.palette import Palette
from ...theory import MODES
from ..muon import MuonWithAdamW
from .examples import Examples, Piece, change_odds, choose_palette, listener_examples, writer_examples


@dataclass(frozen=True)
class Recipe:
    """The defaults made the bundled weights."""

    seed: int = 0
    palette_size: int = 128
    listener_width: int = 112
    listener_steps: int = 3200
    writer_width: int = 144
    writer_steps: int = 2400
    chord_width: int = 16
    batch_slots: int = 1024
    learning_rate: float = 0.004
    weight_decay: float = 0.1
    dropout: float = 0.1

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            least = (
                0 if name in ("seed", "weight_decay", "dropout") else 1 if isinstance(value, int) else 1e-9
            )
            if not least <= value < (1 if name == "dropout" else 2**31):
                raise SongError(f"{value!r} is out of range for {name}")
        if self.batch_slots % _DROPOUT_ROWS:
            raise SongError(f"batch_slots must be a multiple of {_DROPOUT_ROWS}, not {self.batch_slots}")


_WINDOW = 32  # slots that the listener hears in a row
_DROPOUT_ROWS = 64
_REPORTS = 5
_VALIDATION_BATCHES = 40
# Cues that are hidden together, and how often: a song may have no sections, and a part no planned ending.
_HIDDEN_CUES = {
    ("kind", "place", "left", "following"): 0.25,
    ("kind", "following"): 0.1,
    ("following",): 0.1,
    ("meter",): 0.05,
    ("period",): 0.4,
    ("ending",): 0.4,
}


def _layer(name: str, inputs: int, outputs: int, gain: float, random: torch.Generator) -> dict[str, Tensor]:
    weight = torch.randn(inputs, outputs, generator=random) * gain / math.sqrt(inputs)
    return {f"{name}.weight": weight, f"{name}.bias": torch.zeros(outputs)}


class _Network:
    """What the two networks' training shares."""

    name: str
    cue_sizes: dict[str, int]
    window: int

    def __init__(self, palette: Palette, recipe: Recipe) -> None:
        self.palette, self.recipe = palette, recipe
        self.generator = torch.Generator().manual_seed(recipe.seed)
        self.weights = {f"{self.name}.{name}": w.requires_grad_() for name, w in self.new_weights().items()}

    def new_weights(self) -> dict[str, Tensor]:
        raise NotImplementedError

    def logits(self, inputs: Tensor, cues: Tensor, places: Tensor, dropout: networks.Dropout) -> Tensor:
        raise NotImplementedError

    def _trunk(self, width: int, blocks: int, taps: int, outputs: int) -> dict[str, Tensor]:
        weights = {"cues": 0.2 * torch.randn(sum(self.cue_sizes.values()), width, generator=self.generator)}
        for number in range(blocks):
            weights |= _layer(f"{number}.in", taps * width, width, 1.4, self.generator)
            weights |= _layer(f"{number}.out", width, width, 0.3, self.generator)
        return weights | _layer("head", width, outputs, 0.1, self.generator)

    def _dropout(self, values: Tensor) -> Tensor:
        # The mask repeats down the batch, since drawing all of it would take longer than the layer.
        kept = torch.rand(_DROPOUT_ROWS, values.shape[1], generator=self.generator) >= self.recipe.dropout
        return (values.view(-1, *kept.shape) * (kept / (1 - self.recipe.dropout))).view(values.shape)

    def _losses(
        self, data: Examples, totals: np.ndarray, random: np.random.Generator, learns: bool
    ) -> Tensor:
        """On a batch drawn by weight: nats a slot for the chord, and for its triad alone."""
        windows = self.recipe.batch_slots // self.window
        middles = np.searchsorted(totals, random.random(windows) * totals[-1], "right")
        rows = (middles[:, None] + np.arange(self.window) - self.window // 2).ravel() % len(totals)
        cues, unknown = data.cues[rows].astype(int), s.first_rows(self.cue_sizes)
        for names, chance in _HIDDEN_CUES.items() if learns else ():
            is_hidden = (random.random(windows) < chance).repeat(self.window)
            cues = np.where(is_hidden[:, None] & np.isin(list(self.cue_sizes), names), unknown, cues)
        weights = torch.zeros(len(rows), sum(self.cue_sizes.values())).scatter_(1, torch.from_numpy(cues), 1)
        # A jump in place tells the listener that two rows are no neighbours.
        places = data.places[rows] + np.arange(windows).repeat(self.window) * len(totals)
        logits = self.logits(
            torch.from_numpy(data.inputs[rows]),
            weights,
            torch.from_numpy(places),
            self._dropout if learns else lambda values: values,
        )

        counts = data.weights[rows] > 0
        column = list(self.cue_sizes).index("mode")
        modes, targets = cues[counts, column] - unknown[column] - 1, data.targets[rows][counts]
        triads = np.array([self.palette.triad_numbers[mode][:-1] for mode in MODES], np.int16)
        shares_triad = triads[modes] == triads[modes, targets][:, None]
        odds = logits[counts].softmax(1)
        right = odds.gather(1, torch.from_numpy(targets)[:, None])[:, 0]
        return -(torch.stack([right, (odds * torch.from_numpy(shares_triad)).sum(1)]) + 1e-9).log().mean(1)

    def fit(
        self, train: Examples, validation: Examples | None, steps: int, report: Callable[[str], None]
    ) -> None:
        is_matrix = {name: name.endswith((".in.weight", ".out.weight", "y.weight")) for name in self.weights}
        groups = [
            {"params": [w for name, w in self.weights.items() if is_matrix[name] == muon], "muon": muon}
            for muon in (True, False)
        ]
        optimizer = MuonWithAdamW(groups, betas=(0.9, 0.98), weight_decay=self.recipe.weight_decay)
        random, totals = np.random.default_rng(self.recipe.seed), train.weights.cumsum(dtype=float)
        started, recent = time.process_time(), []
        for step in range(1, steps + 1):
            for group in optimizer.param_groups:
                group["lr"] = self.recipe.learning_rate * min(step / 50, 1, 1.5 * (1 - (step - 1) / steps))
            losses = self._losses(train, totals, random, learns=True)
            optimizer.zero_grad()
            losses.sum().backward()
            optimizer.step()
            recent.append(losses.detach())
            if step % max(1, steps // _REPORTS) == 0:
                scores = f"train {_bits(recent[-100:])}"
                scores += f", validation {self._validate(validation)}" if validation else ""
                report(f"{self.name} step {step:,}, {time.process_time() - started:.0f} s: {scores}")

    @torch.no_grad()
    def _validate(self, data: Examples) -> str:
        random, totals = np.random.default_rng(0), data.weights.cumsum(dtype=float)
        return _bits([self._losses(data, totals, random, learns=False) for _ in range(_VALIDATION_BATCHES)])


def _bits(losses: list[Tensor]) -> str:
    chord, triad = torch.stack(losses).mean(0) / math.log(2)
    return f"{chord:.3f} bits a chord ({triad:.3f} a triad)"


class Listener(_Network):
    name, cue_sizes, window = "listener", s.LISTENER_CUES, _WINDOW

    def new_weights(self) -> dict[str, Tensor]:
        width = self.recipe.listener_width
        melody = _layer("melody", s.MELODY_WIDTH, width, 3, self.generator)
        return melody | self._trunk(width, len(networks.DILATIONS), taps=3, outputs=len(self.palette))

    def logits(self, inputs: Tensor, cues: Tensor, places: Tensor, dropout: networks.Dropout) -> Tensor:
        return networks.listen(self.weights, inputs.float(), cues, places, torch, dropout)


class Writer(_Network):
    name, cue_sizes, window = "writer", s.WRITER_CUES, 1

    def new_weights(self) -> dict[str, Tensor]:
        width, chord_width = self.recipe.writer_width, self.recipe.chord_width
        return {
            "chords": 0.5 * torch.randn(len(self.palette) + 1, chord_width, generator=self.generator),
            **_layer("history", networks.HISTORY * chord_width, width, 1, self.generator),
            **_layer("gates", width, len(networks.COPIED_LAGS), 0.1, self.generator),
            **self._trunk(width, networks.WRITER_BLOCKS, taps=1, outputs=len(self.palette) + 1),
        }

    def logits(self, inputs: Tensor, cues: Tensor, places: Tensor, dropout: networks.Dropout) -> Tensor:
        return networks.predict(self.weights, inputs.long(), cues, torch, dropout)


def train_chord_model(
    train: Sequence[Piece], validation: Sequence[Piece], recipe: Recipe, report: Callable[[str], None] = print
) -> ChordModel:
    """Validation pieces only feed the reports."""
    if not any(piece.notes for piece in train):
        raise SongError("no training song has a melody with chords from its source")
    palette = choose_palette(train, recipe.palette_size)
    listener, writer = Listener(palette, recipe), Writer(palette, recipe)

    def heard(pieces: Sequence[Piece]) -> list[Examples]:
        return [listener_examples(piece, palette) for piece in pieces if piece.notes]

    def written(pieces: Sequence[Piece]) -> list[Examples]:
        return [part for piece in pieces for part in writer_examples(piece, palette)]

    weights = {"changes": change_odds(train, palette)}
    for network, examples, steps in (
        (listener, heard, recipe.listener_steps),
        (writer, written, recipe.writer_steps),
    ):
        held_out = examples(validation)
        network.fit(
            Examples.joined(examples(train)), Examples.joined(held_out) if held_out else None, steps, report
        )
        weights |= {name: weight.detach().numpy() for name, weight in network.weights.items()}
    return ChordModel(palette, weights)
