"""Where a song's ticks fall in its sound. Every stem of a song shares this timeline."""

from bisect import bisect_left
from dataclasses import replace
from math import ceil, inf
from numbers import Real

from ..errors import SongError
from ..song import Song
from ..theory import TICKS_PER_QUARTER, Meter

RATE = 44_100
MAX_MINUTES = 120
CONSONANT_SECONDS = 0.25
"""The room that a word's first consonants need ahead of its note."""
TAIL_SECONDS = 1.5

EIGHTH = TICKS_PER_QUARTER // 2
SWUNG_EIGHTH = 2 * TICKS_PER_QUARTER // 3


def check_minutes(song: Song) -> None:
    if song.seconds(song.end) > 60 * MAX_MINUTES:
        raise SongError(f"sound and the band last up to {MAX_MINUTES} minutes: save this song as plain MIDI")


def swings(song: Song) -> bool:
    """Swing divides quarter notes, so it does nothing in a metre that counts eighths, such as 6/8."""
    return song.swing and Meter.parse(song.meter).denominator <= 4


def _played_tick(song: Song, tick: int) -> int:
    """A quarter in which the tune has sixteenths or triplets is played as written, as jazz players do."""
    offset = tick % TICKS_PER_QUARTER
    if not offset or not swings(song):
        return tick
    quarter = tick - offset
    first = bisect_left(song.notes, quarter, key=lambda note: note.start)
    stop = bisect_left(song.notes, quarter + TICKS_PER_QUARTER, key=lambda note: note.start)
    if any(note.start % EIGHTH for note in song.notes[first:stop]):
        return tick
    if offset <= EIGHTH:
        return quarter + ceil(offset * SWUNG_EIGHTH / EIGHTH)
    return quarter + SWUNG_EIGHTH + ceil((offset - EIGHTH) * (TICKS_PER_QUARTER - SWUNG_EIGHTH) / EIGHTH)


def played_song(song: Song) -> Song:
    """The song with its swing written out: the first of two eighths lasts twice as long as the second."""
    if not song.swing:
        return song
    notes, chords = [], []
    for note in song.notes:
        start, end = _played_tick(song, note.start), _played_tick(song, note.end)
        notes.append(replace(note, start=start, duration=end - start))
    for chord in song.chords:
        start, end = _played_tick(song, chord.start), _played_tick(song, chord.end)
        if end > start:
            chords.append(replace(chord, start=start, duration=end - start))
    return replace(song, notes=tuple(notes), chords=tuple(chords), swing=False)


def count_in_ticks(song: Song) -> int:
    """A bar, if the first note leaves no room for its consonant; else 0."""
    first_tick = _played_tick(song, song.notes[0].start)
    return song.bar_ticks if song.seconds(first_tick) <= CONSONANT_SECONDS else 0


def seconds_at(song: Song, tick: int) -> float:
    """When a written tick sounds, with any swing. The count-in's ticks are negative."""
    return song.seconds(count_in_ticks(song) + _played_tick(song, tick))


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
