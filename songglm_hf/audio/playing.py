"""The band, a tune without words, the plain tone and the clicks, as sounds on the song's timeline."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from math import hypot, sin
from operator import attrgetter

from ..files import PathLike
from ..song import Song
from ..styles.band_schema import band_rules
from ..styles.general_midi import DRUM_KEYS
from .arrangement import CENTRE_PAN, USUAL_REVERB, Part, arrange, tune_part
from .balance import Play, levelled
from .drums import PIECES, VARIANTS, drum_wave
from .instruments import INSTRUMENTS, TONE, Instrument, note_wave
from .pulse import beats_between
from .soundfonts import SoundFontPlayer
from .sounds import Sound
from .styles import chosen_style
from .timeline import RATE, count_in_ticks, sample_at

_LAST_RELEASE_SECONDS = 1.0
_HARDNESS_BY_VELOCITY = ((58, 0.6), (78, 0.8), (127, 1.0))  # up to each velocity
_WIDEST_PAN = 0.9
_PAN_TURN_PER_SEMITONE = 0.86  # in radians; notes a third or a fourth apart then lie on opposite sides
_TUNE_UNDER_VOICE = 1.5
_CLICK_GAINS = (0.6, 0.35)  # on a bar line, and on another beat


def _gain(part: Part, velocity: int, pan: float) -> float:
    """General MIDI's curves for velocity and volume, at the same power wherever the note is panned."""
    return (velocity / 127) ** 2 * (part.volume / 100) ** 2 / hypot(1, pan)


def _drum_sounds(part: Part, sample_of: Callable[[int], int]) -> Iterator[Sound]:
    hits = dict.fromkeys(DRUM_KEYS.values(), 0)
    for tick, _, key, velocity in part.notes:
        hits[key] += 1
        piece, wave = PIECES[part.program, key], drum_wave(key, part.program, hits[key] % VARIANTS)
        gain, room = _gain(part, velocity, piece.pan), piece.room * part.reverb / USUAL_REVERB
        yield Sound(sample_of(tick), len(wave), wave, gain, piece.pan, room, attack=0)


def _envelope(instrument: Instrument, wave_length: int, held: int, release: float) -> tuple[int, int, int]:
    """The samples of a sound, of its attack and of its release, for a note that is held for so many."""
    length = held + round(RATE * release)
    length = length if instrument.sustains else min(length, wave_length)
    return length, min(round(RATE * instrument.attack), length // 2), min(round(RATE * release), length)


def _pitched_sounds(part: Part, sample_of: Callable[[int], int], last_tick: int) -> Iterator[Sound]:
    instrument, place = INSTRUMENTS[part.program], (part.pan - CENTRE_PAN) / CENTRE_PAN
    room = instrument.room * part.reverb / USUAL_REVERB
    for tick, ticks, pitch, velocity in part.notes:
        hardness = next(hardness for top, hardness in _HARDNESS_BY_VELOCITY if velocity <= top)
        wave = note_wave(instrument, pitch, hardness if instrument.is_touch_sensitive else 1.0)
        start = sample_of(tick)
        release = _LAST_RELEASE_SECONDS if tick + ticks == last_tick else instrument.release
        length, *fades = _envelope(instrument, len(wave), sample_of(tick + ticks) - start, release)
        pan = place + instrument.pan * sin(_PAN_TURN_PER_SEMITONE * pitch)
        pan = max(-_WIDEST_PAN, min(pan, _WIDEST_PAN))
        yield Sound(start, length, wave, _gain(part, velocity, pan), pan, room, *fades)


def synthesized(parts: Sequence[Part], sample_of: Callable[[int], int]) -> Iterator[Sound]:
    """The parts on the built-in instruments."""
    last_tick = max((note.start + note.duration for part in parts for note in part.notes), default=0)
    sounds = (
        _drum_sounds(part, sample_of) if part.is_drums else _pitched_sounds(part, sample_of, last_tick)
        for part in parts
    )
    return heapq.merge(*sounds, key=attrgetter("start"))


def _player(soundfont: PathLike | None) -> Play:
    return synthesized if soundfont is None else SoundFontPlayer(soundfont).play


def band_sounds(song: Song, style: str | None, soundfont: PathLike | None = None) -> Iterator[Sound]:
    """The band at its level in the mix."""
    style = chosen_style(song, style)
    return levelled(song, arrange(song, style), _player(soundfont), band_rules(style).under_voice)


def tune_sounds(song: Song, style: str | None, soundfont: PathLike | None = None) -> Iterator[Sound]:
    """The notes that have no words, on an instrument that is about as loud as the voice would be."""
    tune = tune_part(song, style)
    return levelled(song, [tune], _player(soundfont), _TUNE_UNDER_VOICE) if tune.notes else iter(())


def tone_sounds(song: Song) -> Iterator[Sound]:
    for note in song.notes:
        start, wave = sample_at(song, note.start), note_wave(TONE, note.pitch)
        length = sample_at(song, note.end) - start
        attack, release = (min(round(RATE * fade), length // 2) for fade in (TONE.attack, TONE.release))
        yield Sound(start, length, wave, 1.0 if note.syllable else 0.85, attack=attack, release=release)


def click_sounds(song: Song, end: int) -> Iterator[Sound]:
    """A click on each beat, from the count-in up to the tick `end`."""
    wave = drum_wave(DRUM_KEYS["side stick"])
    for beat in (*beats_between(song, -count_in_ticks(song), 0), *beats_between(song, 0, end)):
        gain = _CLICK_GAINS[beat.start % song.bar_ticks > 0]
        yield Sound(sample_at(song, beat.start), len(wave), wave, gain)
