"""From compound tokens to vectors: the paper's attribute sums, and the features that each switch adds."""

import math
from itertools import accumulate

import torch
from torch import Tensor, nn

from .. import vocabulary as v
from ..configuration_songglm import SongGLMConfig
from ..grid import METERS
from ..plans import TRAIT_BOUNDS, TRAIT_LEVELS
from ..theory import KEYS
from .arrays import Array, as_tensor, bucket, clip, pick, stack, table, where
from .context import ABSENT, Cursor, Outline, previous_sound
from .guide import (
    CHORD_CLASSES,
    ECHO_BARS,
    ROLE_CLASSES,
    Guide,
    LineGoal,
    chord_class,
    chord_colour,
    role_class,
    token_step,
)
from .linear import Linear

MAX_INTERVAL = 14
LINE_SYLLABLES = 16
TIME_STEPS = (1, 61, 121, 161, 241, 361, 481, 721, 961, 1201, 1441, 1921, 2401, 2881, 3841, 5761, 7681, 15361)
_PATTERN_SYLLABLES = 4
_FEW_TOKENS = 8
_PACES = (0, 90, 120, 150, 180, 210, 240, 280, 320, 380, 440, 520, 620, 760, 960, 1400)
PACE_CLASSES = len(_PACES) + 2


def interval_class(pitch: Array, reference: Array) -> Array:
    """0 without a reference; else from 1, for the widest fall, to 2 * MAX_INTERVAL + 1."""
    return (clip(pitch - reference, -MAX_INTERVAL, MAX_INTERVAL) + (MAX_INTERVAL + 1)) * (reference != ABSENT)


def time_class(ticks: Array) -> Array:
    """From 0, for no time, to len(TIME_STEPS)."""
    return bucket(ticks, TIME_STEPS)


def room_class(cursor: Cursor, now: Array, syllables: Array = 1) -> Array:
    """How much time each of `syllables` has before the blank closes; 0 where it never does."""
    return (1 + time_class((cursor.deadline - now) // syllables)) * (cursor.deadline != ABSENT)


INTERVAL_CLASSES = 2 * MAX_INTERVAL + 2
TIME_CLASSES = len(TIME_STEPS) + 2


class AttributeEmbedding(nn.Embedding):
    """One of the paper's nine attributes."""

    def __init__(self, config: SongGLMConfig, name: str) -> None:
        super().__init__(config.attribute_ids(name), config.embedding_size(name))
        # Rotary positions carry order, so a counter value that training never reached should add nothing.
        is_counter = config.use_relative_heads and name in ("bar", "word", "phrase")
        self.initial_std = 0.0 if is_counter else self.embedding_dim**-0.5


class FeatureSum(nn.Embedding):
    """The sum of one vector for each of several small categorical features. Values are clamped to fit."""

    def __init__(self, sizes: dict[str, int], width: int) -> None:
        super().__init__(sum(sizes.values()), width)
        self.names = tuple(sizes)
        self.tops = tuple(size - 1 for size in sizes.values())
        self.offsets = (0, *accumulate(sizes.values()))[:-1]

    def forward(self, **features: Array) -> Tensor:  # type: ignore[override]
        values, weight = clip(stack([features[name] for name in self.names]), 0), self.weight
        index = clip(values, high=table(self.tops, values)) + table(self.offsets, values)
        if index.shape[-1] * _FEW_TOKENS >= math.prod(index.shape):  # embedding_bag takes a while to start
            return torch.embedding(weight, as_tensor(index, weight)).sum(-2)
        bags = as_tensor(index.reshape(-1, len(self.names)), weight)
        summed = nn.functional.embedding_bag(bags, weight, mode="sum")
        return summed.view(*index.shape[:-1], self.embedding_dim)


class WordProsody(FeatureSum):
    """A word's syllable count, stress pattern and ending."""

    def __init__(self, width: int) -> None:
        super().__init__({"syllables": 7, "pattern": 3**_PATTERN_SYLLABLES, "ending": v.ENDS_SONG + 1}, width)

    def forward(self, words: Array) -> Tensor:  # type: ignore[override]
        pattern = words[..., v.STRESS] % 3**_PATTERN_SYLLABLES
        return super().forward(syllables=words[..., v.SYLLABLE], pattern=pattern, ending=words[..., v.ENDING])


class Lookahead(nn.Module):
    """What a note sings, and what it is about to."""

    def __init__(self, config: SongGLMConfig) -> None:
        super().__init__()
        line = LINE_SYLLABLES + 1
        sizes = {"stresses": 64, "in_word": 4, "in_line": line, "next_in_line": line, "lines": 6, "ending": 5}
        self.features = FeatureSum(sizes, config.hidden_size)
        self.next_prosody = WordProsody(config.hidden_size)
        self.texts = Linear(2 * config.embedding_size("text"), config.hidden_size, bias=False)

    def forward(self, cursor: Cursor, outline: Outline, text_ids: Array, embed_text: nn.Module) -> Tensor:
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
        texts = embed_text(
            as_tensor(stack([pick(text_ids, next_slot), pick(text_ids, later_slot)]), features)
        )
        return features + self.next_prosody(pick(outline.words, next_slot)) + self.texts(texts.flatten(-2))


class Motion(FeatureSum):
    """How a note lies against the one before it, and against the end of its blank."""

    def __init__(self, width: int) -> None:
        sizes = {"interval": INTERVAL_CLASSES, "rest": TIME_CLASSES, "is_held": 2, "degree": 13, "end": 64}
        ahead = {"landing": INTERVAL_CLASSES, "room": TIME_CLASSES, "pace": TIME_CLASSES, "in_blank": 18}
        super().__init__(sizes | ahead, width)

    def forward(  # type: ignore[override]
        self, tokens: Array, before: Array, cursor: Cursor, outline: Outline, is_aligned: bool
    ) -> Tensor:
        previous = previous_sound(tokens, before, outline)
        is_note = tokens[..., v.TYPE] == v.NOTE_TYPE
        same_syllable = (tokens[..., v.WORD : v.SYLLABLE + 1] == before[..., v.WORD : v.SYLLABLE + 1]).all(-1)
        has_deadline = cursor.deadline != ABSENT
        return super().forward(
            interval=interval_class(cursor.pitch, previous.pitch) * is_note,
            rest=(1 + time_class(cursor.start - previous.end)) * (is_note & (previous.pitch != ABSENT)),
            is_held=(same_syllable & is_note & is_aligned) * 1,
            degree=(1 + (cursor.pitch - cursor.shift) % 12) * (cursor.pitch != ABSENT),
            end=cursor.end % cursor.bar_ticks // 30,
            landing=interval_class(cursor.pitch, cursor.landing),
            room=room_class(cursor, cursor.end),
            pace=room_class(cursor, cursor.end, clip(cursor.left_in_blank, 1)) * is_aligned,
            in_blank=(1 + cursor.left_in_blank) * (has_deadline & is_aligned),
        )


EIGHTHS_CLASSES = 50


def eighths_class(ticks: Array, is_known: Array) -> Array:
    """A time ahead in eighths, from a bar late to five bars early; 0 where it is not known."""
    return (clip(ticks // 240, -8, EIGHTHS_CLASSES - 10) + 9) * is_known


def pace_class(goal: LineGoal, now: Array, syllables: Array) -> Array:
    """How much time each of `syllables`, and a breath, has before the next line is due."""
    return (1 + bucket((goal.due - now) // (syllables + 1), _PACES)) * goal.is_placed


class Bearings(FeatureSum):
    """Where a token stands in the plan: its chords, its section, and the goal of the line that comes next."""

    def __init__(self, width: int) -> None:
        chords = dict.fromkeys(("chord", "end_chord", "next_chord"), CHORD_CLASSES)
        chords |= {"colour": 8, "role": ROLE_CLASSES}
        section = {"kind": 8, "bar_number": 18, "bars_left": 18, "line_kind": 8, "line_bar": 18, "closing": 4}
        line = {"to_place": EIGHTHS_CLASSES, "to_due": EIGHTHS_CLASSES, "pace": PACE_CLASSES, "bars": 10}
        pitch = {"register": 26, "to_register": INTERVAL_CLASSES}
        super().__init__(chords | section | line | pitch | dict.fromkeys(TRAIT_BOUNDS, TRAIT_LEVELS), width)

    def forward(self, cursor: Cursor, guide: Guide) -> Tensor:  # type: ignore[override]
        size, now = cursor.bar_ticks, cursor.end
        goal = guide.goal(guide.outline.following(cursor.slot, cursor.syllable)[0], size)
        chord, has_pitch = guide.chord(cursor.start, size), cursor.pitch != ABSENT
        here, there = guide.section(cursor.start // size), guide.section(goal.place // size)
        bars = (goal.due - goal.place) // size
        return super().forward(
            chord=chord_class(chord, cursor.shift),
            end_chord=chord_class(guide.chord(now, size), cursor.shift),
            next_chord=chord_class(guide.chord(now + size // 2, size), cursor.shift),
            colour=chord_colour(chord),
            role=role_class(cursor.pitch, chord) * has_pitch,
            kind=here[..., 0],
            bar_number=here[..., 1],
            bars_left=here[..., 2],
            line_kind=there[..., 0],
            line_bar=there[..., 1],
            closing=(1 + clip(there[..., 2] - bars, 0)) * (there[..., 0] > 0),
            to_place=eighths_class(goal.place - now, goal.is_placed),
            to_due=eighths_class(goal.due - now, goal.is_placed),
            pace=pace_class(goal, clip(now, goal.place - size // 2), cursor.next_left_in_line + 1),
            bars=(1 + bars) * goal.is_placed,
            register=clip(goal.register - cursor.shift - v.MODEL_CENTRE_PITCH + 13, 1) * (goal.register > 0),
            to_register=interval_class(cursor.pitch, goal.register) * has_pitch,
            **{name: goal.traits[..., place] for place, name in enumerate(TRAIT_BOUNDS)},
        )


class EchoMatch(FeatureSum):
    """For each of ECHO_BARS, whether a note started that long before this one, and how like it that was."""

    def __init__(self, width: int) -> None:
        super().__init__({f"bars_{bars}": 6 for bars in ECHO_BARS}, width)

    def forward(  # type: ignore[override]
        self, tokens: Array, cursor: Cursor, guide: Guide, in_part_c: Array
    ) -> Tensor:
        echoes = guide.echoes(token_step(tokens), cursor)
        same_length = echoes.duration == tokens[..., v.DURATION, None] - v.FIRST_VALUE
        likeness = 1 + (echoes.pitch != ABSENT) + 2 * (echoes.pitch == cursor.pitch[..., None]) + same_length
        # A shown note's echoes may lie in a blank, which it must not see.
        likeness = likeness * (in_part_c & (tokens[..., v.TYPE] == v.NOTE_TYPE))[..., None]
        return super().forward(**{name: likeness[..., index] for index, name in enumerate(self.names)})


def sinusoids(positions: Tensor, width: int) -> Tensor:
    rates = torch.exp(torch.arange(0, width, 2, device=positions.device) * (-math.log(10_000) / width))
    angles = positions[..., None] * rates
    return torch.cat([angles.sin(), angles.cos()], -1)


class SongGLMEmbeddings(nn.Module):
    def __init__(self, config: SongGLMConfig) -> None:
        super().__init__()
        self.config, hidden = config, config.hidden_size
        names = [name for name in v.ATTRIBUTE_SIZES if config.use_alignment or name not in ("word", "phrase")]
        self.attributes = nn.ModuleDict({f"{name}_ids": AttributeEmbedding(config, name) for name in names})
        # One matrix over the joined embeddings is the sum of a projection of each.
        self.projection = Linear(sum(map(config.embedding_size, names)), hidden, bias=False)
        self.prosody = WordProsody(hidden) if config.use_prosody else None
        self.lookahead = Lookahead(config) if config.use_prosody and config.use_alignment else None
        self.motion = Motion(hidden) if config.use_relative_heads else None
        sizes = {"style": len(v.STYLES) + 1, "meter": len(METERS) + 1, "mode": 3, "tempo": 8}
        self.conditions = FeatureSum(sizes, hidden) if config.use_conditions else None
        self.bearings = Bearings(hidden) if config.use_plan else None
        self.echoes = EchoMatch(hidden) if config.use_echoes else None
        self.norm = nn.LayerNorm(hidden)
        self.dropout = nn.Dropout(config.dropout)

    def _hide(self, values: Array, chance: float, unknown: int) -> Array:
        if not self.training or not chance:
            return values
        luck = torch.rand(values.shape, device=values.device)
        return where((luck if isinstance(values, Tensor) else luck.numpy()) >= chance, values, unknown)

    def forward(
        self, tokens: Array, before: Array, cursor: Cursor, guide: Guide, positions: Array, in_part_c: Array
    ) -> Tensor:
        config, kind, outline = self.config, tokens[..., v.TYPE], guide.outline
        is_word, is_note = kind == v.WORD_TYPE, kind == v.NOTE_TYPE
        text_ids = self._hide(outline.words[..., v.TEXT], config.word_dropout, v.UNKNOWN_TEXT)  # (B, S)
        columns = {name: tokens[..., column] for column, name in enumerate(v.ATTRIBUTE_SIZES)}
        if self.bearings is not None:  # a word's plan reaches the model as bearings
            columns |= {
                name: where(is_word, v.NONE, columns[name]) for name in ("pitch", "duration", "tempo")
            }
        columns["text"] = where(is_word, pick(text_ids, cursor.slot), columns["text"])
        heard_pitch = clip(cursor.pitch - cursor.shift, 0, 127) + v.FIRST_VALUE
        columns["pitch"] = where(is_note, heard_pitch, columns["pitch"])
        ids = as_tensor(
            stack([columns[name.removesuffix("_ids")] for name in self.attributes]), self.norm.weight
        )
        embedded = zip(self.attributes.values(), ids.unbind(-1), strict=True)
        joined = torch.cat([embed(column) for embed, column in embedded], -1)
        hidden = self.projection(joined)  # (B, T, H)

        if self.prosody is not None:
            sung_word = pick(outline.words, cursor.slot * (is_word | config.use_alignment))
            hidden = hidden + self.prosody(sung_word)
        if self.lookahead is not None:
            hidden = hidden + self.lookahead(cursor, outline, text_ids, self.attributes["text_ids"])
        if self.motion is not None:
            motion = self.motion(tokens, before, cursor, outline, config.use_alignment)
            hidden = hidden + motion * as_tensor(~is_word[..., None], hidden)
        else:
            order = sinusoids(as_tensor(positions, hidden), config.hidden_size)
            hidden = hidden + config.initializer_range * order.to(hidden)
        if self.bearings is not None:
            hidden = hidden + self.bearings(cursor, guide)
        if self.echoes is not None:
            hidden = hidden + self.echoes(tokens, cursor, guide, in_part_c)
        if self.conditions is not None:
            key = outline.condition(v.KEY)
            known = {
                "style": outline.condition(v.STYLE),
                "meter": outline.condition(v.METER) + 1,
                "mode": (key > 0) * 1 + (key > len(KEYS) // 2),
                "tempo": outline.tempo + 1,
            }
            hidden = hidden + self.conditions(
                **{name: self._hide(value, config.condition_dropout, 0) for name, value in known.items()}
            )
        return self.dropout(self.norm(hidden))
