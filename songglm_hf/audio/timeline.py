"""Where a song's ticks fall in its sound. Every stem of a song shares this timeline."""

from math import inf
from numbers import Real

from ..errors import SongError
from ..song import Song

RATE = 44_100
MAX_MINUTES = 120
CONSONANT_SECONDS = 0.25
"""The room that a word's first consonants need ahead of its note."""
TAIL_SECONDS = 1.5


def check_minutes(song: Song) -> None:
    if song.seconds(song.end) > 60 * MAX_MINUTES:
        raise SongError(f"sound and the band last up to {MAX_MINUTES} minutes: save this song as plain MIDI")


def count_in_ticks(song: Song) -> int:
    """A bar, if the first note leaves no room for its consonant; else 0."""
    return song.bar_ticks if song.seconds(song.notes[0].start) <= CONSONANT_SECONDS else 0


def seconds_at(song: Song, tick: int) -> float:
    """When a tick sounds. The count-in's ticks are negative."""
    return song.seconds(count_in_ticks(song) + tick)


def sample_at(song: Song, tick: int) -> int:
    return round(RATE * seconds_at(song, tick))


def duration(song: Song) -> float:
    """The sound's length in seconds, with the count-in and the last chord's ring."""
    return seconds_at(song, song.end) + TAIL_SECONDS


def sample_count(song: Song, seconds: float | None = None) -> int:
    """Of the whole sound, or of its first `seconds`."""
    if seconds is not None and not (isinstance(seconds, Real) and float(seconds) > 0):
        raise SongError(f"the seconds of sound must be a number above 0, not {seconds!r:.60}")
    return max(1, round(RATE * min(duration(song), seconds or inf)))


def word_times(song: Song) -> list[tuple[float, float]]:
    """The seconds at which each word's first note starts and its last note ends."""
    return [
        (seconds_at(song, notes[0].start), seconds_at(song, notes[-1].end)) for notes in song.notes_by_word()
    ]
