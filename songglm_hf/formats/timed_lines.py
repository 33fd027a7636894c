"""A song's lines with the time of each word in its sound file, for the writers of timed words."""

from dataclasses import dataclass
from itertools import groupby

from ..audio.timeline import check_minutes, word_times
from ..song import Song

CENTISECONDS_A_SECOND = 100


@dataclass(frozen=True)
class TimedWord:
    """Times are hundredths of a second from the start of the sound, count-in and swing included."""

    text: str
    start: int
    end: int


@dataclass(frozen=True)
class TimedLine:
    words: list[TimedWord]

    @property
    def start(self) -> int:
        return self.words[0].start

    @property
    def end(self) -> int:
        return self.words[-1].end


def centiseconds(seconds: float) -> int:
    return round(seconds * CENTISECONDS_A_SECOND)


def timed_verses(song: Song) -> list[list[TimedLine]]:
    """The lines of each verse."""
    check_minutes(song)
    timed_words = [
        (word, TimedWord(word.text, centiseconds(start), centiseconds(end)))
        for word, (start, end) in zip(song.words, word_times(song), strict=True)
    ]
    verses = []
    for _, verse in groupby(timed_words, lambda pair: pair[0].verse):
        lines = groupby(verse, lambda pair: pair[0].phrase)
        verses.append([TimedLine([timed for _, timed in line]) for _, line in lines])
    return verses
