"""The key-value cache."""

import torch
from torch import Tensor

from .context import Outline

_SPARE_TOKENS = 64


class SongCache:
    """Keys and values so far, and what later tokens need to know of the prompt.

    The first call that fills it must hold all of Parts A and B. Room is kept ahead, so that a step copies
    only its own token.
    """

    def __init__(self) -> None:
        self.outline: Outline | None = None
        self.is_real: Tensor | None = None  # (B, T) false on padding
        self.last_token: Tensor | None = None  # (B, 1, C)
        self.layers: list[Tensor] = []  # each (2, B, heads, room, head width)

    def get_seq_length(self) -> int:
        return 0 if self.is_real is None else self.is_real.shape[1]

    def update(self, layer: int, keys: Tensor, values: Tensor) -> tuple[Tensor, Tensor]:
        """Store the newest tokens, which `is_real` already counts, and return all keys and values."""
        stop = self.get_seq_length()
        start = stop - keys.shape[2]
        if layer == len(self.layers):
            self.layers.append(keys.new_zeros(2, *keys.shape[:2], 0, keys.shape[3]))
        if stop > self.layers[layer].shape[3]:
            self.layers[layer] = torch.nn.functional.pad(
                self.layers[layer], (0, 0, 0, stop - start + _SPARE_TOKENS)
            )
        store = self.layers[layer]
        store[0, :, :, start:stop], store[1, :, :, start:stop] = keys, values
        return store[0, :, :, :stop], store[1, :, :, :stop]

    def select(self, rows: Tensor) -> None:
        """Keep, repeat or reorder songs."""
        assert self.outline is not None and self.is_real is not None and self.last_token is not None
        self.outline = Outline(*(part[rows] for part in self.outline))
        self.is_real, self.last_token = self.is_real[rows], self.last_token[rows]
        self.layers = [store.index_select(1, rows) for store in self.layers]
