"""What the model is told of each token besides the paper's attributes: one module an input.

An input takes a `Reading` and returns (B, T, H), to be added to the tokens' vectors. `embeddings.INPUTS`
lists them. None may look past a token: its `Reading` holds later tokens too, when a sequence is read whole.
"""

from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import Tensor, nn

from ..theory import KEYS
from ..tokens import vocabulary as v
from ..tokens.grid import METERS
from .arrays import Array, as_tensor, clip, pick, stack, table, tabulated, where
from .context import ABSENT, Cursor, Outline, is_same_syllable, previous_sound
from .features import (
    INTERVAL_CLASSES,
    LINE_SYLLABLES,
    PITCHES_OR_ABSENT,
    TIME_CLASSES,
    FeatureSum,
    interval_class,
    room_class,
    time_class,
)
from .guide import Guide
from .linear import Linear
from .settings import NetworkSettings

_PATTERN_SYLLABLES = 4
_BROAD_STYLE_IDS = (0, *(1 + v.STYLES.index(v.GENRES.get(style, style)) for style in v.STYLES))


class Reading(NamedTuple):
    """All that is known at each token. Arrays start with (B, T), or with (B,) for the decoder's one note."""

    tokens: Array
    before: Array  # the token ahead of each
    cursor: Cursor
    guide: Guide
    positions: Array
    in_part_c: Array
    text_ids: Array  # (B, S) by word, some of them hidden in training
    embed_text: Callable[[Tensor], Tensor]

    @property
    def outline(self) -> Outline:
        return self.guide.outline

    def is_a(self, kind: int) -> Array:
        return self.tokens[..., v.TYPE] == kind


class FeatureInput(FeatureSum):
    """An input that sorts each token into one class of each of its features."""

    depends_only_on_the_syllable = False
    """If so, the decoder works the input out once for each syllable, and not for each note."""

    def classes(self, reading: Reading) -> dict[str, Array]:
        """A class a token for each feature. An input that depends only on the syllable may give (B, 1)."""
        raise NotImplementedError

    def syllable_classes(self, reading: Reading) -> dict[str, Array]:
        """The same for any further features, which depend only on the syllable although the others do not."""
        return {}

    def forward(self, reading: Reading) -> Tensor:  # type: ignore[override]
        return super().forward(**self.classes(reading), **self.syllable_classes(reading))


def hidden_by_chance(values: Array, chance: float, unknown: int) -> Array:
    if not chance:
        return values
    luck = torch.rand(values.shape, device=values.device)
    return where((luck if isinstance(values, Tensor) else luck.numpy()) >= chance, values, unknown)


_PROSODY = {"syllables": 7, "pattern": 3**_PATTERN_SYLLABLES, "ending": v.ENDS_SONG + 1}


def _prosody(words: Array) -> dict[str, Array]:
    pattern = words[..., v.STRESS] % 3**_PATTERN_SYLLABLES
    return {"syllables": words[..., v.SYLLABLE], "pattern": pattern, "ending": words[..., v.ENDING]}


class WordProsody(FeatureInput):
    """The syllable count, stress pattern and ending of a word, or of the word that a note sings."""

    depends_only_on_the_syllable = True

    def __init__(self, config: NetworkSettings) -> None:
        super().__init__(_PROSODY, config.hidden_size)
        self.is_aligned = config.use_alignment

    def classes(self, reading: Reading) -> dict[str, Array]:
        slot = reading.cursor.slot * (reading.is_a(v.WORD_TYPE) | self.is_aligned)
        return _prosody(pick(reading.outline.words, slot))


class Lookahead(nn.Module):
    """What a note sings, and what it is about to."""

    depends_only_on_the_syllable = True

    def __init__(self, config: NetworkSettings) -> None:
        super().__init__()
        line = LINE_SYLLABLES + 1
        sizes = {"stresses": 64, "in_word": 4, "in_line": line, "next_in_line": line, "lines": 6, "ending": 5}
        self.features = FeatureSum(sizes, config.hidden_size)
        self.next_prosody = FeatureSum(_PROSODY, config.hidden_size)
        self.texts = Linear(2 * config.embedding_size("text"), config.hidden_size, bias=False)

    def forward(self, reading: Reading) -> Tensor:
        cursor, outline, text_ids = reading.cursor, reading.outline, reading.text_ids
        next_slot, next_syllable = outline.following(cursor.slot, cursor.syllable)
        later_slot, later_syllable = outline.following(next_slot, next_syllable)
        features = self.features(
            stresses=16 * cursor.stress + 4 * cursor.next_stress + outline.stress(later_slot, later_syllable),
            in_word=cursor.left_in_word,
            in_line=cursor.left_in_line,
            next_in_line=cursor.next_left_in_line,
            lines=pick(outline.lines_left, next_slot) + 1,
            ending=pick(outline.words[..., v.ENDING], cursor.slot),
        )
        texts = reading.embed_text(
            as_tensor(stack([pick(text_ids, next_slot), pick(text_ids, later_slot)]), features)
        )
        prosody = self.next_prosody(**_prosody(pick(outline.words, next_slot)))
        return features + prosody + self.texts(texts.flatten(-2))


@tabulated(PITCHES_OR_ABSENT, range(12))
def _degree_class(pitch: Array, shift: Array) -> Array:
    """0 without a pitch; else from 1, for C as the model hears it."""
    return (1 + (pitch - shift) % 12) * (pitch != ABSENT)


class Motion(FeatureInput):
    """How a note lies against the one before it, and against the end of its blank."""

    def __init__(self, config: NetworkSettings) -> None:
        sizes = {"interval": INTERVAL_CLASSES, "rest": TIME_CLASSES, "is_held": 2, "degree": 13, "end": 64}
        ahead = {"landing": INTERVAL_CLASSES, "room": TIME_CLASSES, "pace": TIME_CLASSES, "in_blank": 18}
        super().__init__(sizes | ahead, config.hidden_size)
        self.is_aligned = config.use_alignment

    def classes(self, reading: Reading) -> dict[str, Array]:
        tokens, before, cursor, is_aligned = reading.tokens, reading.before, reading.cursor, self.is_aligned
        previous = previous_sound(tokens, before, reading.outline, cursor.bar_ticks)
        is_note = reading.is_a(v.NOTE_TYPE)
        return {
            "interval": interval_class(cursor.pitch, previous.pitch) * is_note,
            "rest": (1 + time_class(cursor.start - previous.end)) * (is_note & (previous.pitch != ABSENT)),
            "is_held": (is_same_syllable(tokens, before) & is_note) * int(is_aligned),
            "degree": _degree_class(cursor.pitch, cursor.shift % 12),
            "end": cursor.end % cursor.bar_ticks // 30,
            "landing": interval_class(cursor.pitch, cursor.landing),
            "room": room_class(cursor, cursor.end),
            "pace": room_class(cursor, cursor.end, clip(cursor.left_in_blank, 1)) * is_aligned,
        }

    def syllable_classes(self, reading: Reading) -> dict[str, Array]:
        cursor = reading.cursor
        return {"in_blank": (1 + cursor.left_in_blank) * ((cursor.deadline != ABSENT) & self.is_aligned)}

    def forward(self, reading: Reading) -> Tensor:  # type: ignore[override]
        motion = super().forward(reading)
        return motion * as_tensor(~reading.is_a(v.WORD_TYPE)[..., None], motion)


class Conditions(FeatureInput):
    """The song's style, metre, mode and tempo."""

    depends_only_on_the_syllable = True

    def __init__(self, config: NetworkSettings) -> None:
        sizes = {"style": len(v.BROAD_STYLES) + 1, "meter": len(METERS) + 1, "mode": 3, "tempo": 8}
        super().__init__(sizes, config.hidden_size)
        self.dropout = config.condition_dropout

    def classes(self, reading: Reading) -> dict[str, Array]:
        outline, chance = reading.outline, self.dropout * self.training
        key = outline.condition(v.KEY)
        known = {
            "style": table(_BROAD_STYLE_IDS, key)[outline.condition(v.STYLE)],
            "meter": outline.condition(v.METER) + 1,
            "mode": (key > 0) * 1 + (key > len(KEYS) // 2),
            "tempo": outline.tempo + 1,
        }
        return {name: hidden_by_chance(value, chance, 0) for name, value in known.items()}


class Genre(FeatureInput):
    """The song's genre, as a difference from its broad style."""

    depends_only_on_the_syllable = True

    def __init__(self, config: NetworkSettings) -> None:
        super().__init__({"genre": len(v.GENRES) + 1}, config.hidden_size)
        self.dropout = config.condition_dropout

    def classes(self, reading: Reading) -> dict[str, Array]:
        genre = clip(reading.outline.condition(v.STYLE) - len(v.BROAD_STYLES), 0)
        return {"genre": hidden_by_chance(genre, self.dropout * self.training, 0)}
