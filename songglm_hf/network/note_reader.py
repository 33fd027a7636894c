"""A quick way through the network for the decoder's usual step, which reads one note a row on the CPU.

It asks the network's own modules which features a note has. It differs from them only in how it sums: what
depends on the syllable alone is worked out once for each window, and the rest takes one lookup.
"""

from dataclasses import fields
from typing import Any

import numpy as np
import torch
from torch import nn

from ..tokens import vocabulary as v
from .array_heads import ArrayHeads
from .array_layers import ArrayFeatureSum, ArrayLayer, ArrayNorm, array_of, feature_tables
from .arrays import pick, row_numbers
from .cache import SongCache
from .context import Cursor, Outline, Sound
from .embeddings import SongGLMEmbeddings
from .guide import Guide
from .inputs import FeatureInput, Reading
from .rotary import rotary_array, rotary_places
from .settings import NetworkSettings

_TORCH_MODULES = (nn.LayerNorm, nn.Dropout, nn.ModuleDict, nn.ModuleList)
_MASK_BY_VISIBILITY = np.array([-np.inf, 0], np.float32)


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


def _plain_settings(config: NetworkSettings) -> NetworkSettings:
    """A Transformers config takes a microsecond to read, and a note reads its switches dozens of times."""
    return NetworkSettings(**{field.name: getattr(config, field.name) for field in fields(NetworkSettings)})


class NoteReader:
    """For the songs of one prompt, which a cache has read already."""

    def __init__(self, model: Any, outline: Outline) -> None:
        body = model.model
        self.config, self.embeddings = _plain_settings(model.config), body.embeddings
        self.first_norm, self.last_norm = ArrayNorm(body.embeddings.norm), ArrayNorm(body.norm)
        self.layers = [ArrayLayer(layer) for layer in body.layers]
        self.heads = ArrayHeads(model.heads, self.config)
        self.embed_text = body.embeddings.attributes["text_ids"]
        self.songs = np.arange(len(outline.words))
        """For each row of the batch, which of the prompt's songs it goes on from."""
        self._tabulate(_inputs(model), outline)

    def _tabulate(self, inputs: list[Any], outline: Outline) -> None:
        """Sum what each syllable adds to its notes, and join the tables of all other features into one."""
        notes = _syllable_notes(outline)
        cursor = Cursor.of(notes, notes, outline)
        cursor = cursor._replace(shift=cursor.shift * self.config.use_conditions)
        in_part_c = np.ones_like(cursor.slot, bool)
        reading = self._reading(notes, notes, cursor, Guide.of(outline, None, in_part_c), 0 * cursor.slot)
        self.cursors = np.array(cursor)  # (fields, songs, K)
        self.vectors = np.zeros((*notes.shape[:2], self.config.hidden_size), np.float32)  # (songs, K, H)

        note_tables = _projected_attributes(self.embeddings)
        self.note_features: dict[FeatureInput, list[str]] = {}
        for each in inputs:
            if _depends_only_on_the_syllable(each):
                self.vectors += array_of(each(reading))
                continue
            tables = feature_tables(each)
            for name, classes in each.syllable_classes(reading).items():
                if name in tables:
                    self.vectors += tables.pop(name).take(classes, 0, mode="clip")
            self.note_features[each] = list(tables)
            note_tables += tables.values()
        self.lookup = ArrayFeatureSum(note_tables)

    def _reading(
        self, tokens: np.ndarray, before: np.ndarray, cursor: Cursor, guide: Guide, positions: np.ndarray
    ) -> Reading:
        texts, in_part_c = guide.outline.words[..., v.TEXT], np.asarray(guide.in_part_c)
        return Reading(tokens, before, cursor, guide, positions, in_part_c, texts, self.embed_text)

    def _embed(self, reading: Reading, syllables: np.ndarray) -> np.ndarray:
        features = self.embeddings.attribute_ids(reading)
        for each, names in self.note_features.items():
            classes = each.classes(reading)
            features += [classes[name] for name in names]
        return self.lookup(features) + self.vectors[self.songs, syllables]

    def read(
        self, tokens: np.ndarray, is_note: np.ndarray, cache: SongCache
    ) -> tuple[np.ndarray, Cursor, Guide]:
        """Read (B, C) tokens, which are notes where `is_note` and padding elsewhere.

        Returns the hidden states of the notes, and the cursor and the guide of all rows.
        """
        assert cache.history is not None
        before, outline = cache.history.last_token[:, 0], cache.history.outline
        syllables = outline.syllable_number(tokens)
        at_syllable = Cursor(*self.cursors[:, self.songs, syllables].copy())
        sound = Sound.of(tokens, at_syllable.bar_ticks)
        cursor = at_syllable.with_sound(sound)
        cache.history = history = cache.history.with_note(tokens, is_note, syllables, sound)
        positions = np.add.reduce(history.is_real, 1)
        guide = Guide(outline, history.grid, row_numbers(syllables), True, history.memory)
        hidden = self._embed(self._reading(tokens, before, cursor, guide, positions), syllables)

        # Padding sees what came before it, so no row is left with nothing to see.
        visible = cache.mask_side_by_side(history.is_real[:, None, None])
        mask = torch.from_numpy(_MASK_BY_VISIBILITY.take(visible))
        rows = is_note.nonzero()[0]
        places = rotary_places(positions, cursor.slot if self.config.use_alignment else positions, cursor)
        turns = rotary_array(places.take(rows, 0), self.config.hidden_size, self.config.num_attention_heads)
        hidden = self.first_norm(hidden.take(rows, 0))
        for layer in self.layers:
            hidden = layer(hidden, rows, mask, turns, cache)
        return self.last_norm(hidden), cursor, guide
