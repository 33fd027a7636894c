"""Where in the song each token stands, worked out from the ids.

Everything here comes from Parts A and B, from a token itself and from the token before it. So no target
leaks, and decoding a token at a time gives the same values as reading a whole sequence.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import torch
from torch import Tensor

from ..theory import TICKS_PER_QUARTER, Meter
from ..tokens import vocabulary as v
from ..tokens.grid import DURATIONS, METERS, POSITIONS
from .arrays import Array, bucket, clip, for_bookkeeping, pick, row_numbers, table, unstack, where

BAR_TICKS = tuple(Meter.parse(meter).bar_ticks for meter in METERS)
_BEAT_TICKS = tuple(Meter.parse(meter).beat_ticks for meter in METERS)
EIGHTH_TICKS = TICKS_PER_QUARTER // 2
ABSENT = -1
_SILENCE = (0, 0, ABSENT, ABSENT, ABSENT)  # the bar, position, pitch, duration and tempo of what is no note


def position_ticks() -> Sequence[int]:
    """For `table`, which finds a function sooner than a long tuple."""
    return POSITIONS


def duration_ticks() -> Sequence[int]:
    return DURATIONS


def _next_where(flags: Tensor) -> Tensor:
    """For each slot, the first flagged slot at or after it; the last slot if there is none."""
    slots = torch.arange(flags.shape[1], device=flags.device)
    return torch.where(flags, slots, slots[-1]).flip(1).cummin(1).values.flip(1)


def _chords_by_eighth(bars: Tensor, meter: Any) -> Tensor:
    """From the plan's rows, and the (B, 1) metres. Every beat is a whole number of eighths."""
    bar_ticks, beat_ticks = table(BAR_TICKS, meter)[meter], table(_BEAT_TICKS, meter)[meter]
    ticks = torch.arange(0, (bars.shape[1] - 1) * max(BAR_TICKS), EIGHTH_TICKS, device=bars.device)
    slots = (ticks // bar_ticks + 1).clamp(max=bars.shape[1] - 1)
    return bars[row_numbers(slots), slots, v.CHORDS + ticks % bar_ticks // beat_ticks]


class Sound(NamedTuple):
    """A note token in ticks and MIDI pitch. Any other token is ABSENT in pitch and tempo, at tick 0."""

    start: Array
    end: Array
    pitch: Array
    tempo: Array

    @staticmethod
    def of(tokens: Array, bar_ticks: Array) -> "Sound":
        is_note = tokens[..., v.TYPE] == v.NOTE_TYPE
        values = where(is_note[..., None], tokens[..., : v.TEXT] - v.FIRST_VALUE, table(_SILENCE, tokens))
        bar, position, pitch, duration, tempo = unstack(values)
        start = bar * bar_ticks + table(position_ticks, tokens)[position]
        return Sound(start, start + table(duration_ticks, tokens)[duration] * is_note, pitch, tempo)


class Outline(NamedTuple):
    """Parts A and B by word. Word i is in slot i + 1; slot 0 and the slots after the last word are empty."""

    words: Array  # (B, S, C)
    first_notes: Array  # (B, S, C) a word's first and last note, where Part B shows them
    last_notes: Array
    sung_through: Array  # (B, S) syllables up to the end of the word
    line_end: Array  # (B, S) the slot of the last word of the word's line
    lines_left: Array  # (B, S) lines after the word's own; ABSENT if the song goes on past these words
    next_blank: Array  # (B, S) the first slot at or after this one that Part C sings
    next_shown: Array  # (B, S) the first that it does not
    bars: Array  # (B, bars + 2, C) the plan's rows; bar i is in slot i + 1, between two empty slots
    chords_by_eighth: Array  # (B, eighths) the plan's chords from tick 0; the last is always 0, for none

    @staticmethod
    def of(ids: Tensor) -> "Outline":
        is_word = ids[..., v.TYPE] == v.WORD_TYPE
        slots = (ids[..., v.WORD] - v.FIRST_VALUE + 1).clamp(min=0)
        is_bar = ids[..., v.TYPE] == v.BAR_TYPE
        most_words, most_bars = torch.stack([is_word, is_bar]).sum(2).amax(1).tolist()
        rows = torch.cat([torch.zeros_like(ids[:, :1]), ids], 1)
        row_numbers = torch.arange(1, rows.shape[1], device=ids.device).expand_as(slots)

        def by_slot(chosen: Tensor, which: str, slots: Tensor = slots, size: int = most_words + 3) -> Tensor:
            found = slots.new_zeros(len(ids), size)
            found.scatter_reduce_(1, slots * chosen, row_numbers * chosen, which, include_self=False)
            return pick(rows, found)

        words = by_slot(is_word, "amax")
        is_blank = words[..., v.BLANK] > 0
        is_shown = (ids[..., v.TYPE] == v.NOTE_TYPE) & ~pick(is_blank, slots)
        ends_line = words[..., v.ENDING] >= v.ENDS_LINE
        lines_left = (ends_line.flip(1).cumsum(1).flip(1) - 1).clamp(min=0)
        ends_song = (words[..., v.ENDING] == v.ENDS_SONG).any(1, keepdim=True)
        parts = {
            "words": words,
            "first_notes": by_slot(is_shown, "amin"),
            "last_notes": by_slot(is_shown, "amax"),
            "sung_through": words[..., v.SYLLABLE].cumsum(1),
            "line_end": _next_where(ends_line),
            "lines_left": lines_left.where(ends_song, ABSENT),
            "next_blank": _next_where(is_blank),
            "next_shown": _next_where(~is_blank),
            "bars": by_slot(is_bar, "amax", ids[..., v.BAR] - v.FIRST_VALUE + 1, most_bars + 2),
        }
        parts["chords_by_eighth"] = _chords_by_eighth(parts["bars"], words[:, 1:2, v.METER])
        return Outline(**{name: for_bookkeeping(part) for name, part in parts.items()})

    def select(self, rows: Array) -> "Outline":
        return Outline(*(part[rows] for part in self))

    def condition(self, column: int) -> Array:
        """(B, 1)"""
        return self.words[:, 1:2, column]

    @property
    def bar_ticks(self) -> Array:
        return table(BAR_TICKS, self.words)[self.condition(v.METER)]

    @property
    def tempo(self) -> Array:
        """(B, 1) the class of the tempo asked for, or ABSENT."""
        centibpm = self.condition(v.CENTIBPM)
        return where(centibpm > 0, bucket(centibpm // 100, v.TEMPO_BOUNDS), ABSENT)

    def syllable_number(self, notes: Array) -> Array:
        """Of the syllable that each of the (B, T, C) notes sings, counted through the song from 1."""
        slot_before = clip(notes[..., v.WORD] - v.FIRST_VALUE, 0)
        return pick(self.sung_through, slot_before) + notes[..., v.SYLLABLE]

    def following(self, slot: Array, syllable: Array) -> tuple[Array, Array]:
        """The slot and number of the syllable after this one."""
        word_is_done = syllable >= pick(self.words[..., v.SYLLABLE], slot)
        return clip(slot + word_is_done, high=self.words.shape[1] - 1), where(word_is_done, 1, syllable + 1)

    def stress(self, slot: Array, syllable: Array) -> Array:
        """0, 1 or 2; 3 where there is no syllable."""
        word = pick(self.words, slot)
        digit = word[..., v.STRESS] // 3 ** clip(syllable - 1, 0, v.STRESSED_SYLLABLES)
        return where(word[..., v.SYLLABLE] > 0, digit % 3, 3)


class Cursor(NamedTuple):
    """The note that the next one follows, and what lies ahead of it. Every field is (B, T).

    For a note that is the note itself. For <BOS> and <SEP> it is the note before the blank that they open.
    """

    slot: Array
    syllable: Array
    start: Array
    end: Array
    pitch: Array
    tempo: Array
    left_in_word: Array  # syllables not yet begun
    left_in_line: Array
    left_in_blank: Array
    stress: Array
    next_stress: Array
    next_left_in_line: Array
    deadline: Array  # the start and the pitch of the shown note after the blank, or ABSENT
    landing: Array
    bar_ticks: Array
    shift: Array

    @staticmethod
    def of(tokens: Array, before: Array, outline: Outline) -> "Cursor":
        """`before` holds the token ahead of each of `tokens`."""
        kind, bar_ticks = tokens[..., v.TYPE], outline.bar_ticks
        opens_blank = (kind == v.BOS) | (kind == v.SEP)
        standing = where((kind == v.MASK)[..., None], before, tokens)
        slot = clip(standing[..., v.WORD] - (v.FIRST_VALUE - 1), 0)
        finished = where(kind == v.SEP, before[..., v.WORD] - (v.FIRST_VALUE - 1), 0)
        slot = where(opens_blank, pick(outline.next_blank, finished + 1) - 1, slot)
        standing = where(opens_blank[..., None], pick(outline.last_notes, slot), standing)

        syllable = standing[..., v.SYLLABLE]
        left_in_word = clip(pick(outline.words[..., v.SYLLABLE], slot) - syllable, 0)
        sung = pick(outline.sung_through, slot) - left_in_word
        line_totals = pick(outline.sung_through, outline.line_end)
        next_slot, next_syllable = outline.following(slot, syllable)
        stop = pick(outline.next_shown, slot + opens_blank)
        landing = Sound.of(pick(outline.first_notes, stop), bar_ticks)
        has_landing = (landing.pitch != ABSENT) & (stop > slot)
        return Cursor(
            slot,
            syllable,
            *Sound.of(standing, bar_ticks),
            left_in_word=left_in_word,
            left_in_line=pick(line_totals, slot) - sung,
            left_in_blank=clip(pick(outline.sung_through, clip(stop - 1, 0)) - sung, 0),
            stress=outline.stress(slot, syllable),
            next_stress=outline.stress(next_slot, next_syllable),
            next_left_in_line=clip(pick(line_totals, next_slot) - sung - 1, 0),
            deadline=where(has_landing, landing.start, ABSENT),
            landing=where(has_landing, landing.pitch, ABSENT),
            bar_ticks=bar_ticks + 0 * slot,
            shift=outline.condition(v.SHIFT) + 0 * slot,
        )

    def with_sound(self, sound: Sound) -> "Cursor":
        return Cursor(self.slot, self.syllable, *sound, *self[self._fields.index("left_in_word") :])

    def at(self, index: Array | tuple[Any, ...]) -> "Cursor":
        return Cursor(*(field[index] for field in self))


def is_same_syllable(notes: Array, before: Array) -> Array:
    """Whether each note holds on the syllable of the token ahead of it."""
    is_same_word = (notes[..., v.WORD] == before[..., v.WORD]) & (before[..., v.TYPE] == v.NOTE_TYPE)
    return is_same_word & (notes[..., v.SYLLABLE] == before[..., v.SYLLABLE])


def previous_sound(tokens: Array, before: Array, outline: Outline, bar_ticks: Array | None = None) -> Sound:
    """The note ahead of each note in the song, where it is known."""
    slot_before = clip(tokens[..., v.WORD] - v.FIRST_VALUE, 0)
    follows_note = (before[..., v.TYPE] == v.NOTE_TYPE)[..., None]
    previous = where(follows_note, before, pick(outline.last_notes, slot_before))
    return Sound.of(previous, outline.bar_ticks if bar_ticks is None else bar_ticks)
