"""The band, the plain tone and the clicks, as sounds on the song's timeline."""

import heapq
from collections.abc import Iterator
from operator import attrgetter

from ..song import Song
from .arrangement import Part, arrange
from .drums import KIT, drum_wave
from .instruments import INSTRUMENTS, TONE, Instrument, note_wave
from .pulse import beats_between
from .sounds import Sound
from .styles import SIDE_STICK
from .timeline import RATE, count_in_ticks, sample_at

_LAST_RELEASE_SECONDS = 1.0


def _note(instrument: Instrument, pitch: int, start: int, length: int, gain: float, release: int) -> Sound:
    wave = note_wave(instrument, pitch)
    length = length if instrument.sustains else min(length, len(wave))
    attack = min(round(RATE * instrument.attack), length // 2)
    return Sound(start, length, wave, gain, instrument.pan, instrument.room, attack, min(release, length))


def _part_sounds(song: Song, part: Part) -> Iterator[Sound]:
    for tick, ticks, pitch, velocity in part.notes:
        start, gain = sample_at(song, tick), (velocity / 127) ** 2  # General MIDI's curve
        if part.is_drums:
            wave = drum_wave(pitch)
            yield Sound(start, len(wave), wave, gain, KIT[pitch].pan, KIT[pitch].room)
        else:
            instrument = INSTRUMENTS[part.program]
            release = round(
                RATE * (_LAST_RELEASE_SECONDS if tick + ticks == song.end else instrument.release)
            )
            yield _note(
                instrument, pitch, start, sample_at(song, tick + ticks) - start + release, gain, release
            )


def band_sounds(song: Song, style: str | None) -> Iterator[Sound]:
    parts = (_part_sounds(song, part) for part in arrange(song, style))
    return heapq.merge(*parts, key=attrgetter("start"))


def tone_sounds(song: Song) -> Iterator[Sound]:
    for note in song.notes:
        start = sample_at(song, note.start)
        length = sample_at(song, note.end) - start
        gain = 1.0 if note.syllable else 0.85
        yield _note(TONE, note.pitch, start, length, gain, min(round(RATE * TONE.release), length // 2))


def click_sounds(song: Song, end: int) -> Iterator[Sound]:
    """A click on each beat, from the count-in up to the tick `end`."""
    wave = drum_wave(SIDE_STICK)
    for beat in (*beats_between(song, -count_in_ticks(song), 0), *beats_between(song, 0, end)):
        yield Sound(
            sample_at(song, beat.start), len(wave), wave, 0.35 if beat.start % song.bar_ticks else 0.6
        )
