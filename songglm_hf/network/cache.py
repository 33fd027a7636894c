"""The key-value cache."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from ..tokens import vocabulary as v
from ..tokens.grid import MAX_BARS, POSITIONS
from .arrays import Array, arange, as_tensor, for_bookkeeping, library, pick, row_numbers, running_max
from .context import Outline, Sound
from .guide import Guide, is_sung, with_sung_notes
from .word_echoes import SyllableMemory

_SPARE_TOKENS = 256


class History(NamedTuple):
    """What later tokens need to know of earlier ones, besides their keys and values."""

    outline: Outline
    is_real: Array  # (B, T) false on padding
    last_token: Array  # (B, 1, C)
    grid: Array | None  # the notes sung, by time, for a model with `use_echoes`
    memory: SyllableMemory | None = None  # the notes sung, by syllable, for one with `use_word_echoes`

    @staticmethod
    def before(prompt: Tensor, keeps_grid: bool = False, keeps_memory: bool = False) -> "History":
        nothing = for_bookkeeping(torch.zeros_like(prompt[:, :1]))
        grid = prompt.new_zeros(len(prompt), 1 + MAX_BARS * len(POSITIONS), dtype=torch.int16)
        outline = Outline.of(prompt)
        return History(
            outline,
            is_real=nothing[:, :0, 0] > 0,
            last_token=nothing,
            grid=for_bookkeeping(grid) if keeps_grid else None,
            memory=SyllableMemory.of(outline) if keeps_memory else None,
        )

    @property
    def is_empty(self) -> bool:
        return bool(self.is_real.shape[1] == 0)

    def guide(self) -> Guide:
        """For one cursor a song, in Part C. It shares this history's arrays."""
        return Guide(self.outline, self.grid, row_numbers(self.is_real, 1), memory=self.memory)

    def in_part_c(self, tokens: Array) -> Array:
        """For the tokens that come next. Only the first call can hold Parts A and B."""
        return ((tokens[..., v.TYPE] == v.BOS).cumsum(1) > 0) | (not self.is_empty)

    def extended(self, tokens: Array) -> tuple[Array, "History"]:
        """The token ahead of each of `tokens`, padding skipped, and the history after them."""
        join, is_new = library(tokens).concatenate, tokens[..., v.TYPE] != v.PAD
        latest = running_max(is_new * (1 + arange(tokens.shape[1], tokens)))
        standing = pick(join([self.last_token, tokens], 1), latest)
        before = join([self.last_token, standing[:, :-1]], 1)
        sung = is_sung(tokens, self.in_part_c(tokens), self.outline)
        if self.grid is not None:  # it is too large to copy for each note
            with_sung_notes(self.grid, tokens, sung, in_place=True)
        memory = self.memory and self.memory.with_notes(tokens, before, sung, self.outline)
        is_real = join([self.is_real, is_new], 1)
        return before, History(self.outline, is_real, standing[:, -1:], self.grid, memory)

    def with_note(
        self, tokens: np.ndarray, is_note: np.ndarray, syllables: np.ndarray, sound: Sound
    ) -> "History":
        """As `extended`, for one note or padding a song, in numpy. `tokens` is (B, C), and the rest are (B,).

        It changes the grid and the memory in place.
        """
        if self.grid is not None:
            with_sung_notes(self.grid, tokens, is_note, in_place=True)
        if self.memory:
            self.memory.add_notes(tokens, self.last_token[:, 0], is_note, syllables, sound)
        is_real = np.concatenate([self.is_real, is_note[:, None]], 1)
        last_token = np.where(is_note[:, None, None], tokens[:, None], self.last_token)
        return History(self.outline, is_real, last_token, self.grid, self.memory)

    def select(self, rows: np.ndarray) -> "History":
        grid = None if self.grid is None else self.grid[rows]
        memory = self.memory and self.memory.select(rows)
        return History(self.outline.select(rows), self.is_real[rows], self.last_token[rows], grid, memory)


class SongCache:
    """Keys and values so far. The first call that fills it must hold all of Parts A and B.

    Room is kept ahead, so that a step copies only its own token. After `fork`, each song has several rows in
    the batch but still one in the cache: its forks' tokens lie side by side there, masked from each other,
    so that they share what came before instead of each reading a copy.
    """

    def __init__(self) -> None:
        self.history: History | None = None
        self.layers: list[Tensor] = []  # each (2, songs, heads, room, head width)
        self.forks, self.shared = 1, 0

    def get_seq_length(self) -> int:
        return 0 if self.history is None else self.history.is_real.shape[1]

    def _stored_tokens(self) -> int:
        return self.shared + (self.get_seq_length() - self.shared) * self.forks

    def side_by_side(self, hidden: Tensor, visible: Array) -> tuple[Tensor, Array]:
        """One new token a fork, and its (B, 1, 1, keys) mask, as they lie in the cache."""
        if self.forks == 1:
            return hidden, visible
        visible = self.mask_side_by_side(visible)
        return hidden.view(len(visible), self.forks, -1), visible

    def mask_side_by_side(self, visible: Array) -> Array:
        """From (B, 1, 1, keys) to (songs, 1, forks, stored tokens)."""
        if self.forks == 1:
            return visible
        visible, forks = visible.reshape(-1, 1, self.forks, visible.shape[-1]), arange(self.forks, visible)
        own = visible[..., self.shared :, None] & (forks[:, None, None] == forks)
        parts = [visible[..., : self.shared], own.reshape(*own.shape[:3], -1)]
        return library(visible).concatenate(parts, -1)

    def update(self, layer: int, newest: Tensor) -> tuple[Tensor, ...]:
        """Store the newest tokens' stacked keys and values, which `history` already counts. Returns all."""
        if layer == len(self.layers):
            self.layers.append(newest.new_zeros(*newest.shape[:3], 0, newest.shape[4]))
        count = newest.shape[3]
        stop = self._make_room(layer, count)
        store = self.layers[layer].narrow(3, 0, stop)
        store.narrow(3, stop - count, count).copy_(newest)
        return store.unbind()

    def update_arrays(self, layer: int, newest: np.ndarray) -> np.ndarray:
        """`update` in numpy, for a cache on the CPU that has been filled."""
        stop = self._make_room(layer, newest.shape[3])
        store = self.layers[layer].numpy()[:, :, :, :stop]
        store[:, :, :, -newest.shape[3] :] = newest
        return store

    def _make_room(self, layer: int, count: int) -> int:
        """For the newest `count` tokens. Returns how many are stored, with those."""
        stop = self._stored_tokens()
        if stop > (old := self.layers[layer]).shape[3]:
            self.layers[layer] = old.new_empty(*old.shape[:3], stop + _SPARE_TOKENS, old.shape[4])
            self.layers[layer][:, :, :, : stop - count] = old[:, :, :, : stop - count]
        return stop

    def select(self, rows: np.ndarray) -> None:
        """Keep, repeat or reorder songs."""
        assert self.history is not None and self.forks == 1
        self.history = self.history.select(rows)
        self.layers = [store.index_select(1, as_tensor(rows, store)) for store in self.layers]

    def fork(self, count: int) -> None:
        """Give each song `count` rows, which then take one token at a time."""
        assert self.history is not None and self.forks == 1
        self.history = self.history.select(np.arange(len(self.history.is_real)).repeat(count))
        self.forks, self.shared = count, self.get_seq_length()

    def join(self, rows: np.ndarray) -> None:
        """Keep one fork of each song."""
        assert self.history is not None
        stop, length = self._stored_tokens(), self.get_seq_length()
        for layer in self.layers if self.forks > 1 else ():
            fits_numpy = layer.is_cpu and layer.dtype == torch.float32 and not layer.requires_grad
            store = layer.numpy() if fits_numpy else layer  # numpy is quicker at slicing
            for song, fork in enumerate((rows % self.forks).tolist()):
                kept = store[:, song, :, self.shared + fork : stop : self.forks]
                store[:, song, :, self.shared : length] = kept + 0  # a copy, since the two overlap
        self.history, self.forks = self.history.select(rows), 1
