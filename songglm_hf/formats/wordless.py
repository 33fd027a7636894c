"""A melody without words, as a Song holds one: a word "♪" for each line, and that syllable on every note."""

from collections.abc import Iterator, Sequence

from ..song import Note, Song, Word
from ..theory import TICKS_PER_QUARTER
from .assembly import Tone

NO_WORD = "♪"

_SHORTEST_LINE, _LONGEST_LINE = 4, 16


def has_words(song: Song) -> bool:
    """False for a melody that was read from a file without lyrics."""
    return any(word.text != NO_WORD for word in song.words)


def _lines(tones: Sequence[Tone]) -> Iterator[Sequence[Tone]]:
    """A line ends at a rest of a quarter, or else where the tune waits longest."""

    def wait(stop: int) -> int:
        before = tones[stop - 1]
        return 2 * tones[stop].start - before.start - before.end

    first = 0
    while first < len(tones):
        stops = range(first + _SHORTEST_LINE, min(first + _LONGEST_LINE, len(tones) - _SHORTEST_LINE) + 1)
        stop = next((at for at in stops if tones[at].start - tones[at - 1].end >= TICKS_PER_QUARTER), None)
        if stop is None:
            stop = len(tones) if len(tones) - first <= _LONGEST_LINE else max(reversed(stops), key=wait)
        yield tones[first:stop]
        first = stop


def wordless_words_and_notes(tones: Sequence[Tone]) -> tuple[tuple[Word, ...], list[Note]]:
    lines = list(_lines(tones))
    notes = [
        Note(tone.start, tone.end - tone.start, tone.pitch, index, NO_WORD)
        for index, line in enumerate(lines)
        for tone in line
    ]
    return tuple(Word(NO_WORD, index) for index in range(len(lines))), notes
