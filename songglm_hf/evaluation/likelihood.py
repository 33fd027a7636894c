"""Held-out bits a note: how surprised a model is by real melodies, given only their lyrics."""

import math
from collections.abc import Iterable
from typing import Any

import torch

from ..encoding import pad_rows
from ..generation_songglm import evaluating
from ..training.examples import Example

_SONGS_A_BATCH = 16


def bits_per_note(model: Any, examples: Iterable[Example], max_length: int | None = None) -> dict[str, float]:
    """Bits by head, and their "total". The end of a song is paid for too; decoding masks are not applied.

    Songs are scored in consecutive windows of `max_length` tokens, by default the model's training length.
    """
    size = (max_length or model.config.max_sequence_length) - 2
    windows = sorted(
        (window for example in examples for window in example.windows(size)), key=lambda w: w.size
    )
    nats = torch.zeros(len(model.heads.sizes), dtype=torch.float64)
    with evaluating(model):
        for first in range(0, len(windows), _SONGS_A_BATCH):
            sequences = [window.causal_ids() for window in windows[first : first + _SONGS_A_BATCH]]
            ids = torch.from_numpy(pad_rows(sequences, len(sequences[-1]))).to(model.device)
            nats = nats + model(ids, labels=ids).attribute_losses.sum(0).cpu()
    bits = (nats / math.log(2) / sum(len(window.notes) for window in windows)).tolist()
    return {"total": sum(bits), **dict(zip(model.heads.sizes, bits, strict=True))}
