"""A line of lyrics, the breath before it, and small changes to its notes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import median

from ..lyrics import Lyrics, normalize_word
from ..song import Note
from ..theory import Meter
from ..theory.tunes import SHORTEST_BREATH
from ..tokens.grid import WHOLE_NOTE

SHORTEST_NOTE = 120
SHORTEST_ENDING = WHOLE_NOTE // 2
_FULL_BREATH, _NOTES_A_BREATH = 720, 10


@dataclass(frozen=True)
class Line:
    """The words from `first` up to `stop`."""

    first: int
    stop: int
    syllables: int
    ends_verse: bool = False
    closes: bool = False  # its tune is the one that the song ends on
    opens_verse: bool = False

    def text(self, lyrics: Lyrics) -> tuple[str, ...]:
        """Its words, in the form by which a repeated line is known."""
        return tuple(normalize_word(word.text) for word in lyrics.words[self.first : self.stop])

    def earliest_start(self, before: Sequence[Note]) -> int:
        """The first tick that leaves the singer of the notes `before` time to breathe."""
        if not before:
            return 0
        latest = before[-_NOTES_A_BREATH:]
        is_winded = len(latest) == _NOTES_A_BREATH and all(
            later.start - note.start < _FULL_BREATH or later.word == note.word
            for note, later in pairwise(latest)
        )
        breath = 2 * SHORTEST_BREATH if self.opens_verse else _FULL_BREATH if is_winded else SHORTEST_BREATH
        return max(before[-1].end, before[-1].start + breath)


def split_lines(lyrics: Lyrics) -> list[Line]:
    words, lines = lyrics.words, list[Line]()
    for _, group in groupby(range(len(words)), lambda index: words[index].phrase):
        indices = list(group)
        first, stop = indices[0], indices[-1] + 1
        syllables = sum(map(len, lyrics.syllables[first:stop]))
        is_last = stop == len(words)
        ends_verse = is_last or words[stop].verse > words[first].verse
        lines.append(Line(first, stop, syllables, ends_verse, is_last, bool(lines and lines[-1].ends_verse)))
    return lines


def moved(notes: Sequence[Note], ticks: int = 0, words: int = 0) -> list[Note]:
    return [Note(n.start + ticks, n.duration, n.pitch, n.word + words, n.syllable) for n in notes]


def with_long_ending(notes: Sequence[Note], meter: Meter) -> list[Note]:
    """Hold the last note to a strong beat, for at least a half note and twice the song's median note."""
    last = notes[-1]
    end = last.start + max(last.duration, SHORTEST_ENDING, 2 * int(median(n.duration for n in notes)))
    duration = min(end + -end % meter.accent_ticks - last.start, WHOLE_NOTE)
    return [*notes[:-1], replace(last, duration=max(duration, last.duration))]
