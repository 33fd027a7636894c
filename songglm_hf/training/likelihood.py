"""Held-out bits per note: how surprised a model is by real melodies, given only their lyrics."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import torch

from ..generation_songglm import evaluating
from ..tokens.encoding import pad_rows
from .examples import Example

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


def bits_by_source(
    model: Any, examples: Sequence[Example], sources: Sequence[str], max_length: int | None = None
) -> dict[str, float]:
    """`bits_per_note` of all the examples and, if they have several sources, each one's as "source_NAME"."""
    notes, bits = sum(len(example.notes) for example in examples), defaultdict[str, float](float)
    by_source = {}
    for source in sorted(set(sources)):
        own = [example for example, name in zip(examples, sources, strict=True) if name == source]
        own_bits, share = bits_per_note(model, own, max_length), sum(len(e.notes) for e in own) / notes
        by_source[f"source_{source}"] = own_bits["total"]
        for head, value in own_bits.items():
            bits[head] += share * value
    return {**bits, **(by_source if len(by_source) > 1 else {})}
