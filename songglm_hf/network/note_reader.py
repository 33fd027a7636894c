"""A quick way through the network for the decoder's usual step, which reads one note a row on the CPU.

It asks the network's own modules which features a note has. It differs from them only in how it sums: what
depends on the syllable alone is worked out once for each window, and the rest takes one lookup.
"""

import numpy as np

from ..tokens import vocabulary as v
from .array_layers import ArrayFeatureSum, array_of, feature_tables
from .array_network import ArrayNetwork, depends_only_on_the_syllable
from .arrays import pick
from .cache import SongCache
from .context import Cursor, Outline, Sound
from .guide import Guide
from .inputs import FeatureInput, Reading
from .rotary import rotary_array, rotary_places

_MASK_BY_VISIBILITY = np.array([-np.inf, 0], np.float32)


def _syllable_notes(outline: Outline) -> np.ndarray:
    """(B, K, C): a note without a sound for each syllable, numbered from 1 as in `SyllableMemory`."""
    numbers = np.arange(outline.sung_through.max() + 1)
    slots = (outline.sung_through[:, None] < numbers[:, None]).sum(-1).clip(max=outline.words.shape[1] - 2)
    notes = np.zeros((*slots.shape, v.TOKEN_WIDTH), np.int64)
    notes[..., v.WORD], notes[..., v.TYPE] = slots + v.FIRST_VALUE - 1, v.NOTE_TYPE
    notes[..., v.SYLLABLE] = numbers - pick(outline.sung_through, (slots - 1).clip(min=0))
    return notes


class NoteReader:
    """For the songs of one prompt, which a cache has read already."""

    def __init__(self, network: ArrayNetwork, outline: Outline) -> None:
        self.network, self.config, self.embeddings = network, network.config, network.embeddings
        self.embed_text = network.embeddings.attributes["text_ids"]
        self.songs = np.arange(len(outline.words))
        """For each row of the batch, which of the prompt's songs it goes on from."""
        self._tabulate(outline)

    def _tabulate(self, outline: Outline) -> None:
        """Sum what each syllable adds to its notes, and join the tables of all other features into one."""
        notes = _syllable_notes(outline)
        cursor = Cursor.of(notes, notes, outline)
        cursor = cursor._replace(shift=cursor.shift * self.config.use_conditions)
        in_part_c = np.ones_like(cursor.slot, bool)
        reading = self._reading(notes, notes, cursor, Guide.of(outline, None, in_part_c), 0 * cursor.slot)
        self.cursors = np.array(cursor)  # (fields, songs, K)
        self.vectors = np.zeros((*notes.shape[:2], self.config.hidden_size), np.float32)  # (songs, K, H)

        note_tables = [*self.network.attribute_tables]
        self.note_features: dict[FeatureInput, list[str]] = {}
        for each in self.network.inputs:
            if depends_only_on_the_syllable(each):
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
        guide = history.guide()
        hidden = self._embed(self._reading(tokens, before, cursor, guide, positions), syllables)

        # Padding sees what came before it, so no row is left with nothing to see.
        visible = cache.mask_side_by_side(history.is_real[:, None, None])
        mask = _MASK_BY_VISIBILITY.take(visible)
        rows = is_note.nonzero()[0]
        places = rotary_places(positions, cursor.slot if self.config.use_alignment else positions, cursor)
        turns = rotary_array(places.take(rows, 0), self.config.hidden_size, self.config.num_attention_heads)
        hidden = self.network.first_norm(hidden.take(rows, 0))
        for layer in self.network.layers:
            hidden = layer(hidden, rows, mask, turns, cache)
        return self.network.last_norm(hidden), cursor, guide
