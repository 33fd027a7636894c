"""The pitched instruments, computed from their partials: no recorded sound is used."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from . import styles
from .timeline import RATE

_RING_SECONDS = 4
_LOOP_SECONDS = 4
_CONTROL_SAMPLES = 315
_HIGHEST_HERTZ = 9000


def hertz(pitch: float) -> float:
    return 440 * 2 ** ((pitch - 69) / 12)


def _harmonics(pitch: int, most: int) -> np.ndarray:
    return np.arange(1, max(1, min(most, int(_HIGHEST_HERTZ / hertz(pitch)))) + 1)


def _decaying(frequencies: np.ndarray, weights: np.ndarray, decays: np.ndarray) -> np.ndarray:
    """A sum of dying sines. Each is a slow factor times a fast one, so the sum is one matrix product."""
    rates = (2j * np.pi * frequencies - decays) / RATE
    slow = weights * np.exp(np.arange(0, _RING_SECONDS * RATE, _CONTROL_SAMPLES)[:, None] * rates)
    wave = (slow @ np.exp(rates[:, None] * np.arange(_CONTROL_SAMPLES))).imag.ravel()
    wave[-RATE:] *= np.linspace(1, 0, RATE)
    return wave / np.sqrt(np.mean(wave[: RATE // 4] ** 2))


def _looped(frequencies: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Steady sines, each moved to a whole number of cycles so that the wave repeats without a seam."""
    spectrum = np.zeros(_LOOP_SECONDS * RATE // 2 + 1, complex)
    phases = np.random.default_rng(0).random(len(weights))
    np.add.at(
        spectrum, np.round(frequencies * _LOOP_SECONDS).astype(int), weights * np.exp(2j * np.pi * phases)
    )
    wave = np.fft.irfft(spectrum)
    return wave / wave.std()


def _piano(pitch: int) -> np.ndarray:
    """Stiff strings, struck near one end. A second string, a shade sharp, rings on after the first."""
    number, base = _harmonics(pitch, 24), hertz(pitch)
    frequencies = base * number * np.sqrt(1 + 2.5e-4 * (number**2 - 1))
    weights = np.abs(np.sin(np.pi * number / 8.3)) / number**1.4 / (1 + (frequencies / 2200) ** 2)
    decays = 1.6 + frequencies / 450
    return _decaying(
        np.r_[frequencies, frequencies * 1.0009], np.r_[weights, 0.4 * weights], np.r_[decays, decays / 4]
    )


def _plucked(place: float, brightness: float, decay: float) -> Callable[[int], np.ndarray]:
    """A string plucked at `place` along its length. Partials over `brightness` hertz are weak and brief."""

    def wave(pitch: int) -> np.ndarray:
        number = _harmonics(pitch, 32)
        frequencies = hertz(pitch) * number
        weights = np.sin(np.pi * number * place) / number**1.5 / (1 + (frequencies / brightness) ** 2)
        return _decaying(frequencies, weights, decay * (1 + 3 * frequencies / brightness))

    return wave


def _organ(pitch: int) -> np.ndarray:
    """Flue stops at 8, 4, 2 2/3 and 2 feet, with a little of a mixture."""
    stops = {1: 1.0, 1.002: 0.2, 2: 0.6, 2.003: 0.15, 3: 0.25, 4: 0.22, 6: 0.07, 8: 0.05}
    return _looped(hertz(pitch) * np.array(list(stops)), np.array(list(stops.values())))


def _strings(pitch: int) -> np.ndarray:
    """Five bowed strings, none quite in tune with the next."""
    number = _harmonics(pitch, 16)[:, None]
    frequencies = hertz(pitch) * number * 2 ** (np.array([-9, -4, 0, 3, 8]) / 1200)
    weights = np.array([0.4, 0.5, 1, 0.5, 0.4]) / number**1.3 / (1 + (frequencies / 2500) ** 2)
    return _looped(frequencies.ravel(), weights.ravel())


def _tone(pitch: int) -> np.ndarray:
    """A vowel-like tone with a slight vibrato."""
    time, base = np.arange(_LOOP_SECONDS * RATE) / RATE, round(hertz(pitch) * _LOOP_SECONDS) / _LOOP_SECONDS
    phase = base * (2 * np.pi * time + 0.003 / 5.5 * np.sin(2 * np.pi * 5.5 * time))
    phase = (phase % (2 * np.pi)).astype(np.float32)
    weights = zip(_harmonics(pitch, 6).tolist(), (1.0, 0.5, 0.35, 0.15, 0.08, 0.04), strict=False)
    wave = np.sum([weight * np.sin(number * phase) for number, weight in weights], axis=0)
    return wave / wave.std()


class Instrument(NamedTuple):
    """`level` is a loudest note's root mean square; `attack` and `release` are seconds."""

    synthesize: Callable[[int], np.ndarray]
    level: float
    pan: float
    room: float
    attack: float = 0.003
    release: float = 0.12
    sustains: bool = False


INSTRUMENTS = {
    styles.PIANO: Instrument(_piano, 0.062, -0.25, 0.35),
    styles.ORGAN: Instrument(_organ, 0.055, 0.15, 0.6, attack=0.04, sustains=True),
    styles.NYLON_GUITAR: Instrument(_plucked(0.22, 1800, 1.6), 0.05, 0.5, 0.3, release=0.07),
    styles.STEEL_GUITAR: Instrument(_plucked(0.14, 4500, 1.4), 0.045, 0.5, 0.3, release=0.07),
    styles.UPRIGHT_BASS: Instrument(_plucked(0.2, 500, 1.3), 0.095, 0, 0.05, attack=0.008, release=0.05),
    styles.ELECTRIC_BASS: Instrument(_plucked(0.17, 700, 0.6), 0.08, 0, 0.02, attack=0.005, release=0.04),
    styles.STRINGS: Instrument(_strings, 0.045, -0.45, 0.7, attack=0.25, release=0.35, sustains=True),
}
TONE = Instrument(_tone, 0.11, 0, 0, attack=0.02, release=0.04, sustains=True)


@lru_cache(maxsize=128)  # 0.7 MB each
def note_wave(instrument: Instrument, pitch: int) -> np.ndarray:
    return (instrument.level * instrument.synthesize(pitch)).astype(np.float32)
