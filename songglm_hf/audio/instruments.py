"""The pitched instruments, computed from their partials: no recorded sound is used.

Their levels and their shares of treble follow those of the FluidR3 SoundFont, so that one arrangement is
balanced here and on a General MIDI synthesizer. `benchmarks/instruments.py` compares the two.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..styles.general_midi import PROGRAMS
from .synthesis import (
    decaying,
    high_pass,
    looped,
    low_pass,
    noise,
    overdriven,
    resonance,
    with_knock,
    with_vibrato,
)

_HIGHEST_HERTZ = 12_000


def hertz(pitch: float) -> float:
    return 440 * 2 ** ((pitch - 69) / 12)


def _harmonics(pitch: int, most: int) -> np.ndarray:
    return np.arange(1, max(1, min(most, int(_HIGHEST_HERTZ / hertz(pitch)))) + 1)


def _piano(pitch: int, hardness: float = 1.0) -> np.ndarray:
    """Stiff strings, struck near one end. A second string, a shade sharp, rings on after the first."""
    number = _harmonics(pitch, 40)
    stiffness = 3e-4 * 2 ** (np.clip(pitch - 60, -16, 24) / 10)
    frequencies = hertz(pitch) * number * np.sqrt(1 + stiffness * (number**2 - 1))
    unevenness = np.random.default_rng(pitch).uniform(0.7, 1.3, len(number))
    hammer = np.abs(np.sin(np.pi * number / 8.3)) / number**1.05 * low_pass(frequencies, 3600 * hardness)
    weights = hammer * unevenness * high_pass(frequencies, 110, 1)
    decays = 1.8 + frequencies / 900
    wave = decaying(
        np.r_[frequencies, frequencies * 1.0008], np.r_[weights, 0.4 * weights], np.r_[decays, decays / 4.5]
    )
    return with_knock(wave, 0.25 * hardness, 150, 1400, pitch)


def _plucked(
    pitch: int,
    hardness: float = 1.0,
    *,
    place: float,
    slope: float,
    brightness: float,
    decay: float,
    body: tuple[tuple[float, float], ...] = (),
    pick: float = 0.0,
) -> np.ndarray:
    """A string that swings in two planes, of which one dies away sooner.

    Args:
        place: where it is plucked, as a share of its length.
        slope: its nth harmonic is weaker by n to this power.
        brightness: partials over this frequency are weak and brief.
        body: the frequency and the gain of each resonance.
        pick: the level of the pick's noise.
    """
    number = _harmonics(pitch, 56)
    frequencies = hertz(pitch) * number * np.sqrt(1 + 2e-5 * (number**2 - 1))
    weights = np.sin(np.pi * number * place) / number**slope * low_pass(frequencies, brightness * hardness)
    for centre, gain in body:
        weights *= resonance(frequencies, centre, gain)
    decays = decay * (1 + 3 * frequencies / brightness)
    wave = decaying(
        np.r_[frequencies, frequencies * 1.0006],
        np.r_[weights, 0.45 * weights],
        np.r_[1.6 * decays, decays / 2],
    )
    return with_knock(wave, pick * hardness, brightness / 4, 1.5 * brightness, pitch)


def _overdriven_guitar(pitch: int) -> np.ndarray:
    return overdriven(_plucked(pitch, place=0.13, slope=0.6, brightness=3000, decay=0.8), drive=3)


def _struck(
    pitch: int, hardness: float = 1.0, *, modes: tuple[tuple[float, float, float], ...]
) -> np.ndarray:
    """A bar or a tine. Each mode is a ratio to the note's frequency, a weight and a decay."""
    ratios, weights, decays = np.array(modes).T
    frequencies = hertz(pitch) * ratios
    weights = np.where(ratios < 1.5, weights, weights * hardness * (frequencies < _HIGHEST_HERTZ))
    return decaying(frequencies, weights, decays * (hertz(pitch) / 440) ** 0.4)


def _organ(pitch: int, *, stops: Mapping[float, float], beating: float) -> np.ndarray:
    """Each stop is a ratio to the note's frequency and a weight. A weaker copy beats against it."""
    frequencies = hertz(pitch) * np.array(list(stops))
    weights = np.array(list(stops.values())) * low_pass(frequencies, 6000)
    frequencies = np.minimum(frequencies, _HIGHEST_HERTZ)
    return looped(np.r_[frequencies, frequencies + beating], np.r_[weights, 0.3 * weights], pitch)


def _ensemble(
    pitch: int, *, cents: float, slope: float, brightness: float, formant: float = 1.0
) -> np.ndarray:
    """Seven players or oscillators, up to so many cents out of tune with each other."""
    number = _harmonics(pitch, 40)[:, None]
    detuning = np.linspace(-1, 1, 7) + np.random.default_rng(pitch).uniform(-0.12, 0.12, (len(number), 7))
    frequencies = hertz(pitch) * number * 2 ** (cents * detuning / 1200)
    shares = np.array([0.3, 0.35, 0.4, 1, 0.4, 0.35, 0.3])
    weights = (
        shares / number**slope * low_pass(frequencies, brightness) * resonance(frequencies, 1300, formant)
    )
    return looped(frequencies, weights, pitch)


def _solo(
    pitch: int, *, slope: float, brightness: float, vibrato: float, even: float = 1.0, breath: float = 0.0
) -> np.ndarray:
    """A blown or bowed note. `even` scales its even harmonics, and `breath` is the level of its noise."""
    number = _harmonics(pitch, 24)
    weights = np.where(number % 2, 1, even) / number**slope * low_pass(hertz(pitch) * number, brightness)
    wave = with_vibrato(hertz(pitch), weights, vibrato)
    return wave + breath * np.resize(noise(1 << 15, 1200, 6000, pitch), len(wave)) if breath else wave


class Instrument(NamedTuple):
    """One instrument's sound.

    Attributes:
        synthesize: gives a pitch's wave. If the instrument is touch-sensitive, it also takes a hardness.
        level: a note's root mean square at the highest velocity.
        pan: how far its notes are spread to either side of the player's place.
        room: the share that is sent to the reverberation.
        attack: the seconds over which a note fades in, as `release` is those over which it fades out.
        sustains: whether its wave repeats for as long as a note lasts.
    """

    synthesize: Callable[..., np.ndarray]
    level: float
    pan: float
    room: float
    attack: float = 0.002
    release: float = 0.12
    sustains: bool = False
    is_touch_sensitive: bool = False


def _dying(synthesize: Callable[..., np.ndarray], level: float, spread: float, release: float) -> Instrument:
    return Instrument(synthesize, level, spread, room=0.35, release=release, is_touch_sensitive=True)


def _held(synthesize: Callable[..., np.ndarray], level: float, spread: float, attack: float) -> Instrument:
    return Instrument(synthesize, level, spread, 0.5, attack, release=0.05 + 1.5 * attack, sustains=True)


_TINE = (
    (1, 1, 1.1),
    (1.002, 0.2, 0.8),
    (2, 0.4, 1.9),
    (3, 0.16, 3),
    (4, 0.07, 4),
    (7, 0.05, 9),
    (14, 0.02, 20),
)
_STEEL_BAR = ((1, 0.65, 1.4), (2.76, 0.9, 2.8), (5.4, 0.55, 5), (8.9, 0.08, 16))
_COMB_TOOTH = ((1, 1, 1.8), (1.003, 0.25, 1.4), (2, 0.2, 3), (6.27, 0.5, 6), (17.5, 0.06, 40))
_ALUMINIUM_BAR = ((1, 1, 1), (1.008, 0.15, 1), (4, 0.25, 4), (10, 0.06, 14))
_WOODEN_BAR = ((1, 1, 6), (4, 0.3, 22), (9.9, 0.1, 55))
_DRAWBARS: dict[float, float] = {1: 1, 2: 0.8, 3: 0.6, 4: 0.35, 6: 0.1, 8: 0.07}
_PIPES: dict[float, float] = {1: 1, 2: 0.75, 3: 0.35, 4: 0.45, 5: 0.08, 6: 0.35, 8: 0.42, 12: 0.25, 16: 0.16}
_GUITAR_BODY = ((105, 1.4), (210, 1.6))

_nylon_guitar = partial(
    _plucked, place=0.19, slope=1.2, brightness=3400, decay=1.5, body=_GUITAR_BODY, pick=0.08
)
_steel_guitar = partial(
    _plucked, place=0.11, slope=0.9, brightness=7000, decay=1.2, body=_GUITAR_BODY, pick=0.3
)
_jazz_guitar = partial(_plucked, place=0.17, slope=0.9, brightness=2800, decay=1.2, pick=0.08)
_clean_guitar = partial(
    _plucked, place=0.09, slope=0.9, brightness=4200, body=((2600, 1.5),), decay=0.9, pick=0.15
)
_harp = partial(_plucked, place=0.38, slope=1.7, brightness=2200, decay=1.3, pick=0.05)
_upright_bass = partial(
    _plucked, place=0.2, slope=1.5, brightness=600, decay=1.3, body=((110, 1.5),), pick=0.3
)
_electric_bass = partial(_plucked, place=0.17, slope=1.5, brightness=900, decay=0.6, pick=0.1)
_synth_bass = partial(_plucked, place=0.03, slope=1.7, brightness=2600, decay=1.4)
_strings = partial(_ensemble, cents=13, slope=1.0, brightness=4000)
_pad = partial(_ensemble, cents=11, slope=1.3, brightness=1200)
_brass = partial(_ensemble, cents=7, slope=0.7, brightness=3600, formant=1.8)
_saw_synth = partial(_ensemble, cents=16, slope=0.9, brightness=7000)
_flute = partial(_solo, slope=1.5, brightness=3000, vibrato=0.005, breath=0.025)
_fiddle = partial(_solo, slope=0.8, brightness=4200, vibrato=0.009, breath=0.02)
_harmonica = partial(_solo, slope=0.6, brightness=3200, vibrato=0.004, even=0.6, breath=0.02)

_BY_NAME = {
    "piano": _dying(_piano, level=0.11, spread=0.6, release=0.16),
    "electric piano": _dying(partial(_struck, modes=_TINE), level=0.20, spread=0.5, release=0.1),
    "glockenspiel": _dying(partial(_struck, modes=_STEEL_BAR), level=0.095, spread=0.2, release=0.8),
    "music box": _dying(partial(_struck, modes=_COMB_TOOTH), level=0.14, spread=0.3, release=0.8),
    "vibraphone": _dying(partial(_struck, modes=_ALUMINIUM_BAR), level=0.07, spread=0.3, release=0.3),
    "marimba": _dying(partial(_struck, modes=_WOODEN_BAR), level=0.15, spread=0.3, release=0.3),
    "drawbar organ": _held(partial(_organ, stops=_DRAWBARS, beating=6), level=0.09, spread=0.4, attack=0.006),
    "church organ": _held(partial(_organ, stops=_PIPES, beating=0.75), level=0.14, spread=0.55, attack=0.05),
    "harmonica": _held(_harmonica, level=0.11, spread=0, attack=0.03),
    "nylon guitar": _dying(_nylon_guitar, level=0.18, spread=0.15, release=0.09),
    "steel guitar": _dying(_steel_guitar, level=0.14, spread=0.15, release=0.08),
    "jazz guitar": _dying(_jazz_guitar, level=0.15, spread=0, release=0.06),
    "clean guitar": _dying(_clean_guitar, level=0.15, spread=0.1, release=0.06),
    "overdriven guitar": Instrument(_overdriven_guitar, level=0.19, pan=0, room=0.2, release=0.05),
    "upright bass": _dying(_upright_bass, level=0.18, spread=0, release=0.06),
    "electric bass": _dying(_electric_bass, level=0.18, spread=0, release=0.04),
    "synth bass": _dying(_synth_bass, level=0.15, spread=0, release=0.03),
    "fiddle": _held(_fiddle, level=0.14, spread=0, attack=0.05),
    "harp": _dying(_harp, level=0.14, spread=0.5, release=0.6),
    "strings": _held(_strings, level=0.14, spread=0.6, attack=0.22),
    "brass": _held(_brass, level=0.13, spread=0.3, attack=0.03),
    "flute": _held(_flute, level=0.19, spread=0, attack=0.04),
    "saw synth": _held(_saw_synth, level=0.11, spread=0.5, attack=0.005),
    "pad": _held(_pad, level=0.10, spread=0.7, attack=0.3),
}
INSTRUMENTS = {program: _BY_NAME[name] for name, program in PROGRAMS.items()}

_tone = partial(_solo, slope=1.1, brightness=1500, vibrato=0.003)
TONE = Instrument(_tone, 0.11, 0, 0, attack=0.02, release=0.04, sustains=True)


@lru_cache(maxsize=128)  # 0.7 MB each
def note_wave(instrument: Instrument, pitch: int, hardness: float = 1.0) -> np.ndarray:
    """A note that is struck harder is brighter. Its level is the same."""
    arguments = (pitch, hardness) if instrument.is_touch_sensitive else (pitch,)
    return (instrument.level * instrument.synthesize(*arguments)).astype(np.float32)
