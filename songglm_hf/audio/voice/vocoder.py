"""A spectrum and a pitch for each frame, turned into sound as harmonics plus filtered noise.

One period of the wave is computed for each frame, so the work does not grow with the pitch.
"""

import numpy as np

from ..timeline import RATE
from .spectra import BIN_HERTZ, SPEECH_RATE

_HOP = 120  # samples from one frame to the next
HOP_SECONDS = _HOP / SPEECH_RATE
_PERIOD_POINTS = 1024
_GRAIN_POINTS = 256
_RESAMPLING_UNIT = 2560  # samples that are a whole number at both rates, and quick to transform
_SILENT_POWER = 1e-12


def _columns_at(rows: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Each row's values at its own fractional positions."""
    positions = np.clip(positions, 0, rows.shape[1] - 1.001)
    index = positions.astype(int)
    below, above = (np.take_along_axis(rows, index + step, axis=1) for step in (0, 1))
    return below + (above - below) * (positions - index)


def _minimum_phase(power: np.ndarray) -> np.ndarray:
    """The phases of a resonator with this power spectrum, such as a throat, from its cepstrum."""
    cepstrum = np.fft.irfft(np.log(power + _SILENT_POWER))
    cepstrum[:, cepstrum.shape[1] // 2 :] = 0
    return np.fft.rfft(cepstrum).imag


def _periods(hertz: np.ndarray, power: np.ndarray) -> np.ndarray:
    """One period of each frame's wave, shaped (frames, points).

    A harmonic takes all the power that is nearest to it. So a formant between the few harmonics of a high
    note is still heard, and a vowel is equally loud on every pitch.
    """
    numbers = np.arange(1, int(BIN_HERTZ[-1] / hertz.min()) + 1)
    spacing = hertz[:, None] / BIN_HERTZ[1]
    centres = spacing * numbers  # in bins
    power_below = _columns_at(np.cumsum(power, axis=1, dtype=float), centres + spacing / 2)
    harmonic_power = np.diff(power_below, prepend=0).clip(0) * (centres < len(BIN_HERTZ)) / len(BIN_HERTZ)
    phases = _columns_at(_minimum_phase(power[:, ::2]), centres / 2)  # every other bin is fine enough
    spectra = np.zeros((len(hertz), _PERIOD_POINTS // 2 + 1), np.complex64)
    spectra[:, numbers] = np.sqrt(harmonic_power / 2) * np.exp(1j * phases)
    return np.fft.irfft(spectra, norm="forward")


def _harmonics(hertz: np.ndarray, power: np.ndarray) -> np.ndarray:
    """Read the periods at the pitch, fading from each frame's to the next one's."""
    periods = _periods(hertz, power)
    points = np.c_[periods, periods[:, 0]].ravel()  # each period ends where it began
    row_length = _PERIOD_POINTS + 1

    fade = np.arange(_HOP, dtype=np.float32) / _HOP
    cycles = np.cumsum(hertz[:-1, None] + np.diff(hertz)[:, None] * fade).reshape(-1, _HOP) / SPEECH_RATE
    place = (cycles - np.floor(cycles)) * _PERIOD_POINTS
    index = place.astype(int)
    share = (place - index).astype(np.float32)
    index += np.arange(len(index))[:, None] * row_length

    current, following = (
        points[offset:][index] * (1 - share) + points[offset + 1 :][index] * share
        for offset in (0, row_length)
    )
    return (current + (following - current) * fade).ravel()


def _noise(power: np.ndarray, seed: int) -> np.ndarray:
    """A grain of noise with each frame's spectrum. Each grain overlaps half of the next."""
    coarse_power = power[:, :-1].reshape(len(power), _GRAIN_POINTS // 2, -1).mean(axis=2)
    white = np.random.default_rng(seed).standard_normal((len(power), _GRAIN_POINTS), np.float32)
    spectra = white.view(np.complex64) * np.sqrt(coarse_power / 2)
    spectra[:, 0] = 0
    grains = np.fft.irfft(spectra, _GRAIN_POINTS, norm="ortho")[:, : 2 * _HOP]
    grains *= np.sin(np.pi * np.arange(2 * _HOP, dtype=np.float32) / (2 * _HOP))
    return (grains[:-1, _HOP:] + grains[1:, :_HOP]).ravel()


def _at_output_rate(wave: np.ndarray) -> np.ndarray:
    padded = len(wave) + -len(wave) % _RESAMPLING_UNIT
    spectrum = np.fft.rfft(wave.astype(np.float32), padded) * np.float32(RATE / SPEECH_RATE)
    return np.fft.irfft(spectrum, padded * RATE // SPEECH_RATE)[: len(wave) * RATE // SPEECH_RATE]


def synthesize(hertz: np.ndarray, power: np.ndarray, noise_share: np.ndarray, seed: int = 0) -> np.ndarray:
    """The sound from the first frame to the last, at `RATE`. Its mean square is the mean of a frame's bins.

    Args:
        hertz: the pitch of each frame. Frames are `HOP_SECONDS` apart.
        power: shaped (frames, bins), with the bins at `BIN_HERTZ`.
        noise_share: the same shape; how much of the power is noise, from 0 to 1.
        seed: picks the noise.
    """
    return _at_output_rate(_harmonics(hertz, power * (1 - noise_share)) + _noise(power * noise_share, seed))
