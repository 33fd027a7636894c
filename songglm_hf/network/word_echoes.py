"""What a note can look up by its words: the notes of the same words earlier, and of the line it rhymes with.

Syllables are numbered through the sequence from 1, and 0 stands for none. Each syllable has two sources,
which lie along a last axis: the earlier syllable that it repeats, and the one at the same distance from the
end of the latest rhyming line. A source always comes earlier in the song, so in Part C its notes are known.
"""

from typing import NamedTuple

import torch
from torch import Tensor

from ..tokens import vocabulary as v
from ..tokens.grid import MAX_WORDS
from .arrays import Array, clip, for_bookkeeping, is_all_false, row_numbers, stack, table, together, unstack
from .context import Outline, Sound, is_same_syllable

SOURCE_NAMES = ("same_words", "rhyme")
STRENGTHS = 7
"""How sure a source is, where 0 is none. For the same words, it is the length of the repeated run of
syllables. For a rhyme, it tells how many lines back that is, and whether the two lines are equally long."""
MATCH_CLASSES = len(SOURCE_NAMES) * STRENGTHS * 4

_CONTEXT_SYLLABLES = 3  # on each side, for choosing among several earlier uses of a word
_MOST_LINES_BACK = 3
_ONE_EACH = (1,) * len(SOURCE_NAMES)
_IS_HELD = 4  # the last of a remembered note's fields


def _latest(scores: Tensor) -> tuple[Tensor, Tensor]:
    """From (B, K, K) scores, each syllable's best source, the latest of equals, and that source's score."""
    count = scores.shape[-1]
    best = (
        (scores.int() * count + torch.arange(count, device=scores.device, dtype=torch.int32)).amax(-1).long()
    )
    return best % count * (best >= count), best // count


def _same_word_sources(names: Tensor, is_candidate: Tensor) -> tuple[Tensor, Tensor]:
    """`names` (B, K) is equal for equal syllables. The source is the one in the longest equal run."""
    is_same = (names[:, :, None] == names[:, None, :]) & is_candidate
    count, reach = names.shape[1], _CONTEXT_SYLLABLES
    padded = torch.nn.functional.pad(is_same, (reach,) * 4)
    run_lengths = is_same.to(torch.int8)
    for direction in (-1, 1):
        is_unbroken = is_same
        for distance in range(1, reach + 1):
            shifted = slice(reach + direction * distance, reach + direction * distance + count)
            is_unbroken = is_unbroken & padded[:, shifted, shifted]
            run_lengths = run_lengths + is_unbroken
    sources, lengths = _latest(run_lengths)
    return sources, lengths.clamp(max=STRENGTHS - 1)


def _rhyme_sources(rhymes: Tensor, line_ends: Tensor, is_candidate: Tensor) -> tuple[Tensor, Tensor]:
    """`line_ends` (B, K) holds the number of the last syllable of each syllable's line."""
    left_in_line = line_ends - torch.arange(line_ends.shape[1], device=line_ends.device)
    is_parallel = left_in_line[:, :, None] == left_in_line[:, None, :]
    sources, is_found = _latest((rhymes[:, :, None] == rhymes[:, None, :]) & is_parallel & is_candidate)
    lines = (line_ends != line_ends.roll(1, 1)).cumsum(1)
    line_lengths = (line_ends[:, :, None] == line_ends[:, None, :]).sum(-1)
    lines_back = (lines - lines.gather(1, sources)).clamp(max=_MOST_LINES_BACK)
    is_as_long = line_lengths == line_lengths.gather(1, sources)
    return sources, (lines_back + _MOST_LINES_BACK * is_as_long) * is_found


class WordEchoes(NamedTuple):
    """What a syllable's sources suggest for its first note, along a last axis."""

    strength: Array  # 0 where there is no source, and then the other fields mean nothing
    start: Array  # the source's own, in ticks
    pitch: Array
    duration: Array  # an index in DURATIONS
    is_held: Array  # whether the source has a melisma, if it is finished
    follows: Array  # whether the source and this syllable both have a sung syllable before them
    gap: Array  # the ticks and the semitones from the syllable before the source to the source
    interval: Array
    start_before: Array  # of the syllable before this one
    pitch_before: Array

    @staticmethod
    def none(zeros: Array) -> "WordEchoes":
        never = zeros > 0
        return WordEchoes(zeros, zeros, zeros, zeros, never, never, zeros, zeros, zeros, zeros)

    def for_candidates(self) -> "WordEchoes":
        """With an axis for the values that a choice can take, after the sources' axis."""
        return WordEchoes(*[field[..., None] for field in self])

    def keeps_gap(self, start: Array) -> Array:
        return self.follows & (start == self.start_before + self.gap)

    def keeps_interval(self, pitch: Array) -> Array:
        return self.follows & (pitch == self.pitch_before + self.interval)

    def at(self, index: int) -> "WordEchoes":
        return WordEchoes(*[field[index] for field in self])


class MatchClasses:
    """From 0 to MATCH_CLASSES - 1: which source, how strong, and which of two likenesses hold.

    All arrays are (N, sources, values), as after `WordEchoes.for_candidates`.
    """

    def __init__(self, echoes: WordEchoes) -> None:
        self.without_likeness = table((0, 4 * STRENGTHS), echoes.strength)[:, None] + 4 * echoes.strength
        self.for_first = clip(echoes.strength, high=1)
        self.for_second = 2 * self.for_first

    def of(self, first: Array, second: Array) -> Array:
        return self.without_likeness + first * self.for_first + second * self.for_second


class SyllableMemory(NamedTuple):
    """Each syllable's sources, which the words fix, and its first note once that is sung."""

    sources: Array  # (B, K, 2)
    strengths: Array  # (B, K, 2)
    notes: Array  # (B, K, 5): whether it is sung, its start, pitch and duration, and whether it is held

    @staticmethod
    def of(outline: Outline) -> "SyllableMemory":
        words, sung_through = torch.as_tensor(outline.words), torch.as_tensor(outline.sung_through)
        numbers = torch.arange(int(sung_through.max()) + 2, device=words.device).repeat(len(words), 1)
        slots = torch.searchsorted(sung_through, numbers).clamp(max=words.shape[1] - 1)  # (B, K)
        marks = words[..., v.REPEATS].gather(1, slots) - v.FIRST_VALUE
        is_earlier = numbers[:, None, :] < numbers[:, :, None]
        is_candidate = is_earlier & (marks >= 0)[:, :, None] & (marks >= 0)[:, None, :]

        left_in_word = sung_through.gather(1, slots) - numbers
        line_ends = sung_through.gather(1, torch.as_tensor(outline.line_end).gather(1, slots))
        line_ends = line_ends * (marks >= 0)  # padding belongs to no line
        same_words = _same_word_sources(marks % MAX_WORDS + MAX_WORDS * left_in_word, is_candidate)
        rhymes = _rhyme_sources(marks // MAX_WORDS, line_ends, is_candidate)
        sources, strengths = (torch.stack(pair, -1) for pair in zip(same_words, rhymes, strict=True))
        notes = numbers.new_zeros(*numbers.shape, _IS_HELD + 1)
        return SyllableMemory(*map(for_bookkeeping, (sources, strengths, notes)))

    def select(self, rows: Array) -> "SyllableMemory":
        return SyllableMemory(*(part[rows] for part in self))

    def with_notes(self, tokens: Array, before: Array, is_sung: Array, outline: Outline) -> "SyllableMemory":
        """The memory after those of the (B, T, C) tokens that are sung notes."""
        memory = self._replace(notes=self.notes + 0)
        sound = Sound.of(tokens, outline.bar_ticks)
        memory.add_notes(tokens, before, is_sung, outline.syllable_number(tokens), sound)
        return memory

    def add_notes(self, tokens: Array, before: Array, is_sung: Array, numbers: Array, sound: Sound) -> None:
        """`with_notes` in place, given the number of each token's syllable, and its sound."""
        holds = is_sung & is_same_syllable(tokens, before)
        opens = is_sung & ~holds
        values = stack([1 * opens, sound.start, sound.pitch, tokens[..., v.DURATION] - v.FIRST_VALUE])

        # Other tokens write zeros to syllable 0.
        songs = row_numbers(numbers)
        self.notes[songs, numbers * opens, :_IS_HELD] = values * opens[..., None]
        self.notes[songs, numbers * holds, _IS_HELD] = 1 * holds

    def echoes(self, songs: Array, syllable: Array, latest: Array, is_heard: Array) -> WordEchoes:
        """The echoes for `syllable`, when `latest` is the syllable being sung. They broadcast together."""
        strengths = self.strengths[songs, syllable]
        if is_all_false(strengths):
            return WordEchoes.none(strengths)
        sources, previous = self.sources[songs, syllable], syllable[..., None] - table(_ONE_EACH, syllable)
        # The source, the syllable before that, and the syllable before this one.
        # Before syllable 0 lies the spare one at the end, which is never sung either.
        notes = self.notes[songs[..., None], together([sources, sources - 1, previous])]
        is_sung, starts, pitches, durations, is_held = unstack(notes)
        is_sung = is_sung > 0
        is_known = is_sung[0] & is_heard[..., None]
        return WordEchoes(
            strength=strengths * is_known,
            start=starts[0],
            pitch=pitches[0],
            duration=durations[0],
            is_held=is_known & (is_held[0] > 0) & (sources < latest[..., None]),
            follows=is_known & is_sung[1] & is_sung[2],
            gap=starts[0] - starts[1],
            interval=pitches[0] - pitches[1],
            start_before=starts[2],
            pitch_before=pitches[2],
        )
