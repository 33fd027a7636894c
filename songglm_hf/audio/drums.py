"""The drum kits, computed from falling sines and filtered noise. Their levels follow FluidR3's."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..styles.general_midi import DRUM_KEYS, KITS
from .synthesis import noise
from .timeline import RATE

VARIANTS = 3
"""Each drum has this many waves, so that two hits in a row differ."""

_FALL_SECONDS = 0.025
_NEPERS_TO_SILENCE = 6
_METAL_PARTIALS = 60


class _Skin(NamedTuple):
    """A sine that falls from `high` to `low` hertz, and dies away by `decay` nepers per second."""

    high: float
    low: float
    decay: float
    peak: float

    def source(self, time: np.ndarray, seed: int) -> np.ndarray:
        fall = (self.high - self.low) * _FALL_SECONDS * (1 - np.exp(-time / _FALL_SECONDS))
        return self.peak * np.sin(2 * np.pi * (self.low * time + fall))


class _Rattle(NamedTuple):
    """Noise between two frequencies, which swells for `rise` seconds."""

    low: float
    high: float
    decay: float
    level: float
    rise: float = 0.0

    def source(self, time: np.ndarray, seed: int) -> np.ndarray:
        swell = np.minimum(1, time / self.rise) if self.rise else 1
        return self.level * swell * noise(len(time), self.low, self.high, seed)


class _Metal(NamedTuple):
    """Many sines between two frequencies. They are the same at each hit, but their phases are not."""

    low: float
    high: float
    decay: float
    level: float

    def source(self, time: np.ndarray, seed: int) -> np.ndarray:
        samples = 1 << (len(time) - 1).bit_length()
        frequencies = np.random.default_rng(round(self.low)).uniform(self.low, self.high, _METAL_PARTIALS)
        phases = np.random.default_rng(seed).random(_METAL_PARTIALS)
        spectrum = np.zeros(samples // 2 + 1, complex)
        spectrum[np.round(frequencies * samples / RATE).astype(int)] = np.exp(2j * np.pi * phases)
        wave = np.fft.irfft(spectrum)
        return self.level * wave[: len(time)] / wave.std()


class Piece(NamedTuple):
    """One drum or cymbal. `level` scales all its layers."""

    layers: tuple[_Skin | _Rattle | _Metal, ...]
    pan: float
    room: float
    level: float = 1.0


def _tom(frequency: float, pan: float, level: float) -> Piece:
    head, overtone = _Skin(1.5 * frequency, frequency, 9, 1), _Skin(2.2 * frequency, 1.6 * frequency, 18, 0.3)
    return Piece((head, overtone, _Rattle(500, 5000, 60, 0.2)), pan, 0.3, level)


_KICK = (_Skin(150, 52, 18, 1), _Skin(260, 110, 55, 0.3), _Rattle(1500, 5000, 170, 0.14))
_SNARE = (_Skin(250, 185, 26, 1), _Skin(400, 330, 36, 0.4), _Rattle(900, 8000, 20, 0.32))
_SIDE_STICK = (_Skin(520, 480, 70, 1), _Skin(1750, 1700, 110, 0.65), _Rattle(1500, 7000, 110, 0.7))
_CLAP = (_Rattle(900, 3500, 160, 1), _Rattle(900, 4500, 34, 1, rise=0.022))
_RIDE = (_Metal(3000, 12000, 3.5, 1), _Rattle(5000, 14000, 9, 0.8), _Metal(400, 2500, 3, 0.25))
_CRASH = (_Rattle(3500, 12000, 2.4, 1), _Metal(2500, 9000, 2.4, 0.6), _Rattle(500, 5000, 8, 0.7))
_WOOD_BLOCK = (_Skin(1020, 1000, 55, 0.85), _Skin(2650, 2600, 80, 0.55), _Rattle(1000, 5000, 300, 0.3))

_STANDARD = {
    "kick": Piece(_KICK, 0, 0.02, 0.3),
    "side stick": Piece(_SIDE_STICK, -0.1, 0.3, 0.33),
    "snare": Piece(_SNARE, -0.1, 0.35, 0.35),
    "clap": Piece(_CLAP, 0.2, 0.5, 0.4),
    "swirl": Piece(_SNARE, -0.1, 0.35, 0.26),
    "hi-hat": Piece((_Rattle(6000, 15000, 55, 1), _Metal(3500, 11000, 60, 0.6)), 0.4, 0.1, 0.11),
    "pedal hi-hat": Piece((_Rattle(4500, 12000, 70, 1, rise=0.004),), 0.4, 0.1, 0.17),
    "open hi-hat": Piece((_Rattle(6000, 15000, 10, 1), _Metal(3500, 11000, 9, 0.7)), 0.4, 0.15, 0.05),
    "low tom": _tom(82, 0.45, 0.45),
    "middle tom": _tom(110, 0.1, 0.29),
    "high tom": _tom(147, -0.35, 0.28),
    "crash": Piece(_CRASH, -0.45, 0.3, 0.1),
    "ride": Piece(_RIDE, -0.45, 0.2, 0.04),
    "tambourine": Piece((_Metal(5500, 13000, 18, 1), _Rattle(6000, 14000, 26, 0.8, 0.006)), -0.55, 0.3, 0.21),
    "shaker": Piece((_Rattle(5000, 13000, 55, 1, rise=0.018),), -0.5, 0.2, 0.43),
    "wood block": Piece(_WOOD_BLOCK, 0.45, 0.3, 0.47),
}
_ELECTRONIC = {
    "kick": Piece((_Skin(170, 50, 11, 1), _Rattle(1000, 5000, 300, 0.12)), 0, 0, 0.51),
    "snare": Piece((_Skin(240, 190, 34, 1), _Rattle(1800, 10000, 26, 0.5)), 0, 0.35, 0.43),
    "hi-hat": Piece((_Metal(6500, 14000, 75, 1),), 0.4, 0.1, 0.18),
    "open hi-hat": Piece((_Metal(6500, 14000, 14, 1), _Rattle(7000, 15000, 14, 0.5)), 0.4, 0.15, 0.09),
}
_BRUSHES = {
    "snare": Piece((_Skin(220, 185, 34, 0.7), _Rattle(1000, 7500, 22, 1, rise=0.005)), -0.15, 0.3, 0.085),
    "clap": Piece((_Skin(230, 185, 28, 1), _Rattle(800, 7000, 24, 1)), -0.15, 0.3, 0.1),
    "swirl": Piece((_Rattle(1800, 8000, 8, 1, rise=0.2),), -0.25, 0.25, 0.1),
}
_PIECES_BY_KIT = {
    "standard": _STANDARD,
    "electronic": _STANDARD | _ELECTRONIC,
    "brushes": _STANDARD | _BRUSHES,
}
PIECES = {
    (program, key): _PIECES_BY_KIT[kit][name]
    for kit, program in KITS.items()
    for name, key in DRUM_KEYS.items()
}
"""By the kit's program and the drum's key."""


@cache
def drum_wave(key: int, kit: int = KITS["standard"], variant: int = 0) -> np.ndarray:
    piece = PIECES[kit, key]
    seconds = _NEPERS_TO_SILENCE / min(layer.decay for layer in piece.layers)
    time, wave = np.arange(round(RATE * seconds)) / RATE, 0.0
    for index, layer in enumerate(piece.layers):
        seed = 1000 * key + 10 * variant + index
        wave += layer.source(time, seed) * np.exp(-layer.decay * time)
    return np.asarray(piece.level * wave, np.float32)
