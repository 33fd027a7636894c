"""The drum kit, computed from falling sines and filtered noise."""

from functools import cache
from typing import NamedTuple

import numpy as np

from . import styles
from .timeline import RATE


class _Skin(NamedTuple):
    """A sine that falls from `high` to `low` hertz, and dies away by `decay` nepers a second."""

    high: float
    low: float
    decay: float
    peak: float


class _Rattle(NamedTuple):
    """Noise between two frequencies."""

    low: float
    high: float
    decay: float
    level: float


class Piece(NamedTuple):
    layers: tuple[_Skin | _Rattle, ...]
    pan: float
    room: float


KIT = {
    styles.KICK: Piece((_Skin(140, 50, 16, 0.3), _Rattle(1000, 4000, 200, 0.02)), 0, 0.02),
    styles.SIDE_STICK: Piece((_Skin(520, 480, 70, 0.11), _Skin(1750, 1700, 110, 0.07)), -0.1, 0.3),
    styles.SNARE: Piece((_Skin(240, 180, 30, 0.15), _Rattle(1200, 9000, 24, 0.055)), -0.1, 0.35),
    styles.CLOSED_HAT: Piece((_Rattle(8000, 16000, 65, 0.045),), 0.35, 0.1),
    styles.PEDAL_HAT: Piece((_Rattle(6000, 12000, 80, 0.045),), 0.35, 0.1),
    styles.LOW_TOM: Piece((_Skin(150, 98, 11, 0.22), _Rattle(400, 3000, 70, 0.02)), 0.3, 0.3),
    styles.HIGH_TOM: Piece((_Skin(220, 147, 13, 0.2), _Rattle(500, 4000, 70, 0.02)), -0.3, 0.3),
    styles.CRASH: Piece((_Rattle(5500, 14000, 2.8, 0.035), _Rattle(2000, 7000, 12, 0.02)), -0.4, 0.3),
    styles.RIDE: Piece((_Rattle(7500, 14000, 6, 0.016), _Skin(5300, 5300, 14, 0.008)), -0.35, 0.2),
}
_FALL_SECONDS = 0.025
_NEPERS_TO_SILENCE = 6


@cache
def drum_wave(key: int) -> np.ndarray:
    layers = KIT[key].layers
    time = np.arange(round(RATE * _NEPERS_TO_SILENCE / min(layer.decay for layer in layers))) / RATE
    wave = np.zeros(len(time))
    for layer in layers:
        if isinstance(layer, _Skin):
            fall = (layer.high - layer.low) * _FALL_SECONDS * (1 - np.exp(-time / _FALL_SECONDS))
            source = layer.peak * np.sin(2 * np.pi * (layer.low * time + fall))
        else:
            frequencies = np.fft.rfftfreq(len(time), 1 / RATE)
            band = frequencies**3 / (frequencies**3 + layer.low**3) / (1 + (frequencies / layer.high) ** 4)
            noise = np.random.default_rng(key).standard_normal(len(time))
            source = np.fft.irfft(np.fft.rfft(noise) * band, len(time))
            source *= layer.level / source.std()
        wave += source * np.exp(-layer.decay * time)
    return wave.astype(np.float32)
