"""Where in the song each token stands, worked out from the ids.

Everything here comes from Parts A and B, from a token itself and from the token before it. So no target
leaks, and decoding a token at a time gives the same values as reading a whole sequence.
"""

from functools import cache
from typing import NamedTuple

import torch
from torch import Tensor

from .. import vocabulary as v
from ..grid import DURATIONS, METERS, POSITIONS
from ..theory import Meter

BAR_TICKS = tuple(Meter.parse(meter).bar_ticks for meter in METERS)
ABSENT = -1


@cache
def table(values: tuple[int, ...], device: torch.device) -> Tensor:
    with torch.inference_mode(False):  # the cached tensor may later serve a training step
        return torch.tensor(values, device=device)


def pick(rows: Tensor, index: Tensor) -> Tensor:
    """rows[b, index[b, t]], for rows of shape (B, S) or (B, S, C)."""
    return rows[torch.arange(len(rows), device=rows.device)[:, None], index]


def _next_where(flags: Tensor) -> Tensor:
    """For each slot, the first flagged slot at or after it; the last slot if there is none."""
    slots = torch.arange(flags.shape[1], device=flags.device)
    return torch.where(flags, slots, slots[-1]).flip(1).cummin(1).values.flip(1)


class Sound(NamedTuple):
    """A note token in ticks and MIDI pitch. Any other token is ABSENT in pitch and tempo, at tick 0."""

    start: Tensor
    end: Tensor
    pitch: Tensor
    tempo: Tensor

    @staticmethod
    def of(tokens: Tensor, bar_ticks: Tensor) -> "Sound":
        is_note = tokens[..., v.TYPE] == v.NOTE_TYPE
        bar, position, pitch, duration, tempo = (tokens[..., : v.TEXT] - v.FIRST_VALUE).unbind(-1)
        start = (bar * bar_ticks + table(POSITIONS, tokens.device)[position]) * is_note
        end = start + table(DURATIONS, tokens.device)[duration] * is_note
        return Sound(start, end, pitch.where(is_note, ABSENT), tempo.where(is_note, ABSENT))


class Outline(NamedTuple):
    """Parts A and B by word. Word i is in slot i + 1; slot 0 and the slots after the last word are empty."""

    words: Tensor  # (B, S, C)
    first_notes: Tensor  # (B, S, C) a word's first and last note, where Part B shows them
    last_notes: Tensor
    sung_through: Tensor  # (B, S) syllables up to the end of the word
    line_end: Tensor  # (B, S) the slot of the last word of the word's line
    lines_left: Tensor  # (B, S) lines after the word's own; ABSENT if the song goes on past these words
    next_blank: Tensor  # (B, S) the first slot at or after this one that Part C sings
    next_shown: Tensor  # (B, S) the first that it does not

    @staticmethod
    def of(ids: Tensor) -> "Outline":
        is_word = ids[..., v.TYPE] == v.WORD_TYPE
        slots = (ids[..., v.WORD] - v.FIRST_VALUE + 1).clamp(min=0)
        shape = (len(ids), int(is_word.sum(1).max()) + 3)
        rows = torch.cat([torch.zeros_like(ids[:, :1]), ids], 1)
        row_numbers = torch.arange(1, rows.shape[1], device=ids.device).expand_as(slots)

        def by_slot(chosen: Tensor, which: str) -> Tensor:
            found = slots.new_zeros(shape)
            found.scatter_reduce_(1, slots * chosen, row_numbers * chosen, which, include_self=False)
            return pick(rows, found)

        words = by_slot(is_word, "amax")
        is_blank = words[..., v.BLANK] > 0
        is_shown = (ids[..., v.TYPE] == v.NOTE_TYPE) & ~pick(is_blank, slots)
        ends_line = words[..., v.ENDING] >= v.ENDS_LINE
        lines_left = (ends_line.flip(1).cumsum(1).flip(1) - 1).clamp(min=0)
        return Outline(
            words=words,
            first_notes=by_slot(is_shown, "amin"),
            last_notes=by_slot(is_shown, "amax"),
            sung_through=words[..., v.SYLLABLE].cumsum(1),
            line_end=_next_where(ends_line),
            lines_left=lines_left.where((words[..., v.ENDING] == v.ENDS_SONG).any(1, keepdim=True), ABSENT),
            next_blank=_next_where(is_blank),
            next_shown=_next_where(~is_blank),
        )

    def condition(self, column: int) -> Tensor:
        """(B, 1)"""
        return self.words[:, 1:2, column]

    @property
    def bar_ticks(self) -> Tensor:
        return table(BAR_TICKS, self.words.device)[self.condition(v.METER)]

    @property
    def tempo(self) -> Tensor:
        """(B, 1) the class of the tempo asked for, or ABSENT."""
        centibpm = self.condition(v.CENTIBPM)
        return torch.bucketize(centibpm // 100, table(v.TEMPO_BOUNDS, centibpm.device), right=True).where(
            centibpm > 0, ABSENT
        )

    def following(self, slot: Tensor, syllable: Tensor) -> tuple[Tensor, Tensor]:
        """The slot and number of the syllable after this one."""
        word_is_done = syllable >= pick(self.words[..., v.SYLLABLE], slot)
        return (slot + word_is_done).clamp(max=self.words.shape[1] - 1), (syllable + 1).where(
            ~word_is_done, 1
        )

    def stress(self, slot: Tensor, syllable: Tensor) -> Tensor:
        """0, 1 or 2; 3 where there is no syllable."""
        digit = pick(self.words[..., v.STRESS], slot) // 3 ** (syllable - 1).clamp(0, v.STRESSED_SYLLABLES)
        return (digit % 3).where(pick(self.words[..., v.SYLLABLE], slot) > 0, 3)


class Cursor(NamedTuple):
    """The note that the next one follows, and what lies ahead of it. Every field is (B, T).

    For a note that is the note itself. For <BOS> and <SEP> it is the note before the blank that they open.
    """

    slot: Tensor
    syllable: Tensor
    start: Tensor
    end: Tensor
    pitch: Tensor
    tempo: Tensor
    left_in_word: Tensor  # syllables not yet begun
    left_in_line: Tensor
    left_in_blank: Tensor
    stress: Tensor
    next_stress: Tensor
    next_left_in_line: Tensor
    deadline: Tensor  # the start and the pitch of the shown note after the blank, or ABSENT
    landing: Tensor
    bar_ticks: Tensor
    shift: Tensor

    @staticmethod
    def of(tokens: Tensor, before: Tensor, outline: Outline) -> "Cursor":
        """`before` holds the token ahead of each of `tokens`."""
        kind, bar_ticks = tokens[..., v.TYPE], outline.bar_ticks
        opens_blank = (kind == v.BOS) | (kind == v.SEP)
        standing = before.where((kind == v.MASK)[..., None], tokens)
        slot = (standing[..., v.WORD] - v.FIRST_VALUE + 1).clamp(min=0)
        finished = (before[..., v.WORD] - v.FIRST_VALUE + 1).where(kind == v.SEP, 0)
        slot = (pick(outline.next_blank, finished + 1) - 1).where(opens_blank, slot)
        standing = pick(outline.last_notes, slot).where(opens_blank[..., None], standing)

        syllable = standing[..., v.SYLLABLE]
        left_in_word = (pick(outline.words[..., v.SYLLABLE], slot) - syllable).clamp(min=0)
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
            left_in_blank=(pick(outline.sung_through, (stop - 1).clamp(min=0)) - sung).clamp(min=0),
            stress=outline.stress(slot, syllable),
            next_stress=outline.stress(next_slot, next_syllable),
            next_left_in_line=(pick(line_totals, next_slot) - sung - 1).clamp(min=0),
            deadline=landing.start.where(has_landing, ABSENT),
            landing=landing.pitch.where(has_landing, ABSENT),
            bar_ticks=bar_ticks.expand_as(slot),
            shift=outline.condition(v.SHIFT).expand_as(slot),
        )

    def at(self, index: object) -> "Cursor":
        return Cursor(*torch.stack(self, -1)[index].unbind(-1))  # type: ignore[index]


def previous_sound(tokens: Tensor, before: Tensor, outline: Outline) -> Sound:
    """The note ahead of each note in the song, where it is known."""
    slot_before = (tokens[..., v.WORD] - v.FIRST_VALUE).clamp(min=0)
    follows_note = (before[..., v.TYPE] == v.NOTE_TYPE)[..., None]
    return Sound.of(before.where(follows_note, pick(outline.last_notes, slot_before)), outline.bar_ticks)
