"""The old tune: its lines, and every onset at which a new syllable could start."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from ...lyrics import stress_pattern
from ...song import Note, Word
from ...theory import TICKS_PER_QUARTER, Meter
from ...theory.accents import felt_start
from ...theory.phrases import ends_with_punctuation
from .syllables import Syllable, Weight, word_syllables

EIGHTH, SIXTEENTH = TICKS_PER_QUARTER // 2, TICKS_PER_QUARTER // 4
SHORTEST_REST = EIGHTH
"""A shorter silence is only articulation."""
_TRIPLET_EIGHTH = TICKS_PER_QUARTER // 3


class Onset(NamedTuple):
    """A tick that belongs to the old note `note`: its start, or else inside, before or after it."""

    tick: int
    note: int


def _breathes_after(word: Sequence[Note], following: Note, usual: float, beat: int) -> bool:
    last = word[-1]
    if following.start - last.end >= beat or following.start - last.start >= max(2 * beat, 2 * usual):
        return True
    text = "".join(note.syllable for note in word)
    return ends_with_punctuation(text) and following.start - last.start >= max(beat, 2 * usual)


@dataclass(frozen=True)
class Tune:
    """`heads` indexes the notes that start the old `syllables`."""

    notes: tuple[Note, ...]
    meter: Meter
    syllables: tuple[Syllable, ...]
    heads: tuple[int, ...]

    @staticmethod
    def of_notes(notes: Sequence[Note], meter: Meter, words: Sequence[Word] | None) -> "Tune":
        notes = [notes[0] if notes[0].syllable else replace(notes[0], syllable="ah"), *notes[1:]]
        usual = median([later.start - note.start for note, later in pairwise(notes)] or [0])
        by_word = [list(group) for _, group in groupby(notes, lambda note: note.word)]
        syllables = list[Syllable]()
        for sung, following in zip(by_word, [*by_word[1:], None], strict=True):
            if following is None:
                ends_line = True
            elif words:
                ends_line = words[following[0].word].phrase != words[sung[0].word].phrase
            else:
                ends_line = _breathes_after(sung, following[0], usual, meter.beat_ticks)
            if texts := [note.syllable for note in sung if note.syllable]:
                stresses = stress_pattern("".join(texts), len(texts))
                syllables += word_syllables(sung[0].word, texts, stresses, ends_line)
        heads = tuple(index for index, note in enumerate(notes) if note.syllable)
        return Tune(tuple(notes), meter, tuple(syllables), heads)

    @cached_property
    def lines(self) -> list[int]:
        """Each note's line."""
        lines, line = list[int](), 0
        for syllable, stop in zip(self.syllables, [*self.heads[1:], len(self.notes)], strict=True):
            lines += [line] * (stop - len(lines))
            line += syllable.ends_line
        return lines

    @cached_property
    def landings(self) -> dict[int, int]:
        """The note that each line lands on: its last syllable's, unless that one only trails off."""
        landings = {}
        for index, (syllable, head) in enumerate(zip(self.syllables, self.heads, strict=True)):
            before = self.heads[max(index - 1, 0)]
            if syllable.ends_line:
                trails = (
                    syllable.weight < Weight.STRESSED
                    and self.lines[before] == self.lines[head]
                    and self.weakness(head) > self.weakness(before)
                )
                landings[self.lines[head]] = before if trails else head
        return landings

    def weakness(self, index: int) -> int:
        return self.meter.weakness(felt_start(self.notes[index], self.meter))

    def silence_after(self, index: int) -> int:
        return self.notes[index + 1].start - self.notes[index].end if index + 1 < len(self.notes) else 0

    def runs_on(self, index: int) -> bool:
        """Whether the next note follows in the same breath."""
        is_same_line = index + 1 < len(self.notes) and self.lines[index + 1] == self.lines[index]
        return is_same_line and self.silence_after(index) < SHORTEST_REST

    def _onsets_of(self, index: int, step: int, before: int, after: int) -> Iterator[int]:
        """The note's own start, and the grid's ticks from `before` up to `after`."""
        note = self.notes[index]
        if note.start % SIXTEENTH or (note.end % SIXTEENTH and note.end % _TRIPLET_EIGHTH == 0):
            step = _TRIPLET_EIGHTH * step // SIXTEENTH
        yield from (tick for tick in range(before + -before % step, note.start - step + 1, step))
        yield note.start
        yield from range(note.start + step + -note.start % step, after - step + 1, step)

    def onsets(self, wanted: int, step: int, earliest: int, latest: int) -> list[Onset]:
        """In order: the notes' starts, splits of them, and pickups and tails in the rests around them."""
        bar, onsets = self.meter.bar_ticks, list[Onset]()
        reach = bar // 2 + EIGHTH * max(wanted - len(self.heads), 0)
        free = min(self.notes[0].start, latest - wanted * step) - reach
        for index, note in enumerate(self.notes):
            if index + 1 == len(self.notes):
                after = max(note.end, earliest + wanted * step) + reach
            elif (silence := self.silence_after(index)) < SHORTEST_REST:
                after = note.end + silence
            else:
                after = note.end + min(silence // 2 // step * step, self.meter.beat_ticks)
            ticks = self._onsets_of(index, step, max(free, earliest), min(after, latest))
            onsets += [Onset(tick, index) for tick in ticks if earliest <= tick <= latest - step]
            free = max(after, note.end + self.silence_after(index) - bar)
        return onsets
