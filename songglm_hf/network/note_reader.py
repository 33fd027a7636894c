"""A quick way through the network for the decoder's usual step, which reads one note a row on the CPU.

It asks the network's own modules which features a note has. It differs from them only in how it sums: what
depends on the syllable alone is worked out once for each window, and the rest takes one lookup.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import torch
from torch import nn

from ..tokens import vocabulary as v
from .array_layers import ArrayFeatureSum, ArrayLayer, ArrayLinear, ArrayNorm, array_of, gelu
from .arrays import pick
from .cache import SongCache
from .choices import CHOICES
from .context import Cursor, Outline, Sound
from .embeddings import SongGLMEmbeddings
from .guide import Guide
from .heads import ChainedHeads
from .inputs import FeatureInput, Reading
from .rotary import rotary_array, rotary_places

_TORCH_MODULES = (nn.LayerNorm, nn.Dropout, nn.ModuleDict, nn.ModuleList)


def _is_as_built(module: nn.Module) -> bool:
    """Whether it is one of ours, or torch's plain norm, dropout or container, and has no hooks."""
    has_hooks = module._forward_hooks or module._forward_pre_hooks or "forward" in vars(module)
    is_ours = type(module).__module__.partition(".")[0] == __name__.partition(".")[0]
    return (is_ours or type(module) in _TORCH_MODULES) and not has_hooks


def _inputs(model: Any) -> list[Any]:
    embeddings = model.model.embeddings
    return [getattr(embeddings, name) for name in embeddings.inputs]


def _depends_only_on_the_syllable(module: nn.Module) -> bool:
    return getattr(module, "depends_only_on_the_syllable", False)


def can_read_notes(model: Any) -> bool:
    """Whether a `NoteReader` would compute what the model does. An adapter or a hook rules that out."""
    config = model.config
    return (
        config.use_relative_heads
        and config.use_pre_norm
        and not torch.is_autocast_enabled("cpu")
        and all(map(_is_as_built, model.modules()))
        and all(
            isinstance(each, FeatureInput) or _depends_only_on_the_syllable(each) for each in _inputs(model)
        )
        and all(weight.is_cpu and weight.dtype == torch.float32 for weight in model.parameters())
    )


class ArrayHeads:
    """The arithmetic that a `ChainedNote` asks of `ChainedHeads`, on numpy arrays."""

    def __init__(self, heads: ChainedHeads) -> None:
        self.config, self.view_offsets = heads.config, heads.view_offsets
        self.inputs = ArrayLinear(heads.inputs)
        self.outputs = {name: ArrayLinear(layer) for name, layer in heads.outputs.items()}
        self.word_echo_outputs = {name: ArrayLinear(layer) for name, layer in heads.word_echo_outputs.items()}
        chosen: Mapping[str, Any] = dict(heads.chosen.items())
        self.names = {name: each.names for name, each in chosen.items()}
        self.chosen = {
            name: ArrayFeatureSum(array_of(each.weight), each.sizes) for name, each in chosen.items()
        }

    def states(self, hidden: np.ndarray) -> dict[str, np.ndarray]:
        parts = self.inputs(hidden).reshape(len(hidden), len(CHOICES), -1).swapaxes(0, 1)
        return dict(zip(CHOICES, parts, strict=True))

    def scores(self, name: str, state: np.ndarray) -> np.ndarray:
        state = gelu(state)
        scores = self.outputs[name](state)
        if name in self.word_echo_outputs:
            return np.concatenate([scores, self.word_echo_outputs[name](state)], 1)
        return scores

    def sum_views(self, scores: np.ndarray, classes: np.ndarray) -> np.ndarray:
        row_starts = np.arange(0, scores.size, scores.shape[1])[:, None]
        return np.add.reduce(scores.take(classes + row_starts))

    def embed(self, name: str, features: Mapping[str, np.ndarray]) -> np.ndarray:
        return self.chosen[name]([features[feature] for feature in self.names[name]])


def _syllable_notes(outline: Outline) -> np.ndarray:
    """(B, K, C): a note without a sound for each syllable, numbered from 1 as in `SyllableMemory`."""
    numbers = np.arange(outline.sung_through.max() + 1)
    slots = (outline.sung_through[:, None] < numbers[:, None]).sum(-1).clip(max=outline.words.shape[1] - 2)
    notes = np.zeros((*slots.shape, v.TOKEN_WIDTH), np.int64)
    notes[..., v.WORD], notes[..., v.TYPE] = slots + v.FIRST_VALUE - 1, v.NOTE_TYPE
    notes[..., v.SYLLABLE] = numbers - pick(outline.sung_through, (slots - 1).clip(min=0))
    return notes


def _projected_attributes(embeddings: SongGLMEmbeddings) -> list[np.ndarray]:
    """For each attribute, what each of its ids adds to a note. A note's text is never a word."""
    tables: list[Any] = [table.weight for table in embeddings.attributes.values()]
    projections = embeddings.projection.weight.split([table.shape[1] for table in tables], 1)
    sizes = [len(v.RESERVED_TEXTS) if name == "text_ids" else None for name in embeddings.attributes]
    return [
        array_of(table[:size] @ part.T) for table, part, size in zip(tables, projections, sizes, strict=True)
    ]


class NoteReader:
    """For the songs of one prompt, which a cache has read already."""

    def __init__(self, model: Any, outline: Outline) -> None:
        body = model.model
        self.config, self.embeddings = model.config, body.embeddings
        self.first_norm, self.last_norm = ArrayNorm(body.embeddings.norm), ArrayNorm(body.norm)
        self.layers = [ArrayLayer(layer) for layer in body.layers]
        self.heads = ArrayHeads(model.heads)
        self.songs = np.arange(len(outline.words))
        """For each row of the batch, which of the prompt's songs it goes on from."""

        inputs = _inputs(model)
        by_syllable = [each for each in inputs if _depends_only_on_the_syllable(each)]
        self.by_note = [each for each in inputs if each not in by_syllable]
        self.embed_text = body.embeddings.attributes["text_ids"]
        self._tabulate_syllables(outline, by_syllable)

        tables = _projected_attributes(body.embeddings)
        sizes = [*map(len, tables), *(size for each in self.by_note for size in each.sizes)]
        tables += [array_of(each.weight) for each in self.by_note]
        self.lookup = ArrayFeatureSum(np.concatenate(tables), sizes)

    def _tabulate_syllables(self, outline: Outline, inputs: list[nn.Module]) -> None:
        notes = _syllable_notes(outline)
        cursor = Cursor.of(notes, notes, outline)
        cursor = cursor._replace(shift=cursor.shift * self.config.use_conditions)
        in_part_c = np.ones_like(cursor.slot, bool)
        reading = self._reading(notes, notes, cursor, Guide.of(outline, None, in_part_c), 0 * cursor.slot)
        vectors = torch.zeros(*notes.shape[:2], self.config.hidden_size)
        self.vectors = array_of(sum((each(reading) for each in inputs), vectors))  # (songs, K, H)
        self.cursors = np.array(cursor)  # (fields, songs, K)

    def _reading(
        self, tokens: np.ndarray, before: np.ndarray, cursor: Cursor, guide: Guide, positions: np.ndarray
    ) -> Reading:
        texts, in_part_c = guide.outline.words[..., v.TEXT], np.asarray(guide.in_part_c)
        return Reading(tokens, before, cursor, guide, positions, in_part_c, texts, self.embed_text)

    def _embed(self, reading: Reading, syllables: np.ndarray) -> np.ndarray:
        features = self.embeddings.attribute_ids(reading)
        for each in self.by_note:
            features += map(each.classes(reading).__getitem__, each.names)
        return self.lookup(features) + self.vectors[self.songs, syllables[:, 0]]

    def read(
        self, tokens: np.ndarray, rows: np.ndarray, cache: SongCache
    ) -> tuple[np.ndarray, Cursor, Guide]:
        """Read (B, 1, C) tokens, which are notes in `rows` and padding elsewhere.

        Returns the hidden states of those rows, and the (B, 1) cursor and the guide of all.
        """
        assert cache.history is not None
        before, history = cache.history.extended(tokens)
        cache.history, outline = history, history.outline
        syllables = outline.syllable_number(tokens)
        cursor = Cursor(*self.cursors[:, self.songs[:, None], syllables])
        cursor = cursor._replace(**Sound.of(tokens, cursor.bar_ticks)._asdict())
        positions = history.is_real.sum(1, keepdims=True)
        guide = Guide.of(outline, history.grid, True, history.memory)
        hidden = self._embed(self._reading(tokens, before, cursor, guide, positions), syllables)

        # Padding sees what came before it, so no row is left with nothing to see.
        visible = cache.mask_side_by_side(history.is_real[:, None, None])
        mask = torch.from_numpy(np.where(visible, np.float32(0), np.float32(-np.inf)))
        places = rotary_places(positions, cursor.slot if self.config.use_alignment else positions, cursor)
        turns = rotary_array(places[rows, 0], self.config.hidden_size, self.config.num_attention_heads)
        hidden = self.first_norm(hidden.take(rows, 0))
        for layer in self.layers:
            hidden = layer(hidden, rows, mask, turns, cache)
        return self.last_norm(hidden), cursor, guide
