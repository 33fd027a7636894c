"""Song form: which lines return on an earlier line's tune, and how a tune is fitted to a line."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import median

from ..grid import WHOLE_NOTE
from ..lyrics import Lyrics, normalize_word
from ..song import Note
from ..theory import Meter

SHORTEST_BREATH = 480
"""Ticks from the start of a line's last note to the start of the next line."""
_FULL_BREATH, _NOTES_A_BREATH = 720, 10


@dataclass(frozen=True)
class Line:
    """The words from `first` up to `stop`."""

    first: int
    stop: int
    syllables: int
    source: int | None = None  # the latest earlier line with the same tune
    ends_verse: bool = False
    closes: bool = False  # its tune is the one that the song ends on
    opens_verse: bool = False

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
    """The lines, each with a tune of its own."""
    words, lines = lyrics.words, list[Line]()
    for _, group in groupby(range(len(words)), lambda index: words[index].phrase):
        indices = list(group)
        first, stop = indices[0], indices[-1] + 1
        syllables = sum(map(len, lyrics.syllables[first:stop]))
        is_last = stop == len(words)
        ends_verse = is_last or words[stop].verse > words[first].verse
        lines.append(
            Line(first, stop, syllables, None, ends_verse, is_last, bool(lines and lines[-1].ends_verse))
        )
    return lines


def plan_lines(lyrics: Lyrics) -> list[Line]:
    """A repeated line returns on its tune. So does a verse with an earlier one's syllables in every line."""
    lines = split_lines(lyrics)
    by_words: dict[tuple[object, ...], int] = {}
    by_shape: dict[tuple[int, ...], list[int]] = {}
    for _, group in groupby(range(len(lines)), lambda index: lyrics.words[lines[index].first].verse):
        verse = list(group)
        model = by_shape.setdefault(tuple(lines[index].syllables for index in verse), verse)
        for index, parallel in zip(verse, model, strict=True):
            line = lines[index]
            text = (
                line.syllables,
                *(normalize_word(word.text) for word in lyrics.words[line.first : line.stop]),
            )
            shared = parallel if parallel != index and len(verse) > 1 else None
            lines[index] = replace(line, source=by_words.get(text, shared))
            by_words[text] = index
    closing = lines[-1].source
    while closing is not None:
        lines[closing] = replace(lines[closing], closes=True)
        closing = lines[closing].source
    return lines


def moved(notes: Sequence[Note], ticks: int = 0, words: int = 0) -> list[Note]:
    return [Note(n.start + ticks, n.duration, n.pitch, n.word + words, n.syllable) for n in notes]


def reprise(
    tune: Sequence[Note], lyrics: Lyrics, line: Line, before: Sequence[Note], bar_ticks: int
) -> list[Note]:
    """`tune` sung to `line`, at its old place in the bar, as soon after `before` as breath allows."""
    earliest = line.earliest_start(before)
    delay = earliest - tune[0].start + (tune[0].start - earliest) % bar_ticks
    syllables = ((word, text) for word in range(line.first, line.stop) for text in lyrics.syllables[word])
    notes, word = [], line.first
    for note in tune:
        word, text = next(syllables) if note.syllable else (word, "")
        notes.append(Note(note.start + delay, note.duration, note.pitch, word, text))
    return notes


def with_long_ending(notes: Sequence[Note], meter: Meter) -> list[Note]:
    """Hold the last note to a strong beat, for at least half a bar and twice the song's median note."""
    last = notes[-1]
    end = last.start + max(last.duration, meter.bar_ticks // 2, 2 * int(median(n.duration for n in notes)))
    duration = min(end + -end % meter.accent_ticks - last.start, WHOLE_NOTE)
    return [*notes[:-1], replace(last, duration=max(duration, last.duration))]
