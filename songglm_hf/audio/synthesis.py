"""Ways to compute a wave from its partials or from noise. Every wave has a root mean square of about 1."""

import numpy as np

from .timeline import RATE

WAVE_SECONDS = 4
_FADE_SECONDS = 1
_CONTROL_SAMPLES = 315
_CYCLE_SAMPLES = 4096
_VIBRATO_HERTZ = 5.25  # a whole number of cycles in a wave
_VIBRATO_DELAY_SECONDS = 0.45


def low_pass(frequencies: np.ndarray, corner: float, order: float = 2) -> np.ndarray:
    """Gains that fall by 6 dB an octave for each order above the corner frequency."""
    return 1 / np.sqrt(1 + (frequencies / corner) ** (2 * order))


def high_pass(frequencies: np.ndarray, corner: float, order: float = 2) -> np.ndarray:
    return (frequencies / corner) ** order * low_pass(frequencies, corner, order)


def resonance(frequencies: np.ndarray, centre: float, gain: float) -> np.ndarray:
    """Gains that rise from 1 to `gain` over about an octave, as the body of an instrument gives."""
    octaves = np.log2(np.maximum(frequencies, 1) / centre)
    return 1 + (gain - 1) * np.exp(-((octaves / 0.4) ** 2))


def normalized(wave: np.ndarray) -> np.ndarray:
    """Scaled by its first quarter of a second."""
    return wave / np.sqrt(np.mean(wave[: RATE // 4] ** 2))


def noise(samples: int, low: float, high: float, seed: int) -> np.ndarray:
    """Steady noise between two frequencies."""
    padded = 1 << (samples - 1).bit_length()
    frequencies = np.fft.rfftfreq(padded, 1 / RATE)
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(padded))
    wave = np.fft.irfft(spectrum * high_pass(frequencies, low, 3) * low_pass(frequencies, high, 3))
    return wave[:samples] / wave.std()


def with_knock(wave: np.ndarray, level: float, low: float, high: float, seed: int) -> np.ndarray:
    """Add the brief noise of a hammer or a pick to the start of a wave."""
    time = np.arange(2048) / RATE
    wave[: len(time)] += level * noise(len(time), low, high, seed) * np.exp(-time / 0.008)
    return wave


def decaying(frequencies: np.ndarray, weights: np.ndarray, decays: np.ndarray) -> np.ndarray:
    """A sum of sines that die away, each by its decay in nepers per second.

    Each is a slow factor times a fast one, so the whole sum is one matrix product.
    """
    rates = (2j * np.pi * frequencies - decays) / RATE
    starts = np.arange(0, WAVE_SECONDS * RATE, _CONTROL_SAMPLES)
    slow = weights * np.exp(starts[:, None] * rates)
    slow[np.abs(slow) < 1e-9] = 0  # numbers too small for float32 are very slow to multiply
    fast = np.exp(rates[:, None] * np.arange(_CONTROL_SAMPLES))
    left = np.hstack([slow.real, slow.imag]).astype(np.float32)
    right = np.vstack([fast.imag, fast.real]).astype(np.float32)
    wave = (left @ right).ravel()
    wave[-_FADE_SECONDS * RATE :] *= np.linspace(1, 0, _FADE_SECONDS * RATE, dtype=np.float32)
    return normalized(wave)


def looped(frequencies: np.ndarray, weights: np.ndarray, seed: int) -> np.ndarray:
    """Steady sines, each moved to a whole number of cycles so that the wave repeats without a seam."""
    spectrum = np.zeros(WAVE_SECONDS * RATE // 2 + 1, np.complex64)
    phases = np.random.default_rng(seed).random(weights.size)
    bins = np.round(frequencies.ravel() * WAVE_SECONDS).astype(int)
    np.add.at(spectrum, bins, weights.ravel() * np.exp(2j * np.pi * phases))
    wave = np.fft.irfft(spectrum)
    return wave / wave.std()


def with_vibrato(frequency: float, weights: np.ndarray, depth: float) -> np.ndarray:
    """Harmonics whose pitch and loudness begin to waver after the start. The wave repeats without a seam."""
    time = np.arange(WAVE_SECONDS * RATE) / RATE
    growth = np.minimum(1, np.minimum(time, WAVE_SECONDS - time) / _VIBRATO_DELAY_SECONDS)
    wavering = growth * np.sin((2 * np.pi * _VIBRATO_HERTZ * time).astype(np.float32))
    whole_cycles = round(frequency * WAVE_SECONDS) / WAVE_SECONDS
    cycles = whole_cycles * (time + depth / (2 * np.pi * _VIBRATO_HERTZ) * wavering)
    one_cycle = np.fft.irfft(np.r_[0, -1j * weights], 8 * _CYCLE_SAMPLES)
    wave = one_cycle[(cycles * len(one_cycle)).astype(int) % len(one_cycle)] * (1 + 12 * depth * wavering)
    return wave / wave.std()


def overdriven(wave: np.ndarray, drive: float) -> np.ndarray:
    """A wave clipped softly, as by an amplifier, and then shaped by a guitar's loudspeaker."""
    frequencies = np.fft.rfftfreq(len(wave), 1 / RATE).astype(np.float32)
    speaker = (
        high_pass(frequencies, 170, 1) * resonance(frequencies, 2600, 2.2) * low_pass(frequencies, 4200, 4)
    )
    return normalized(np.fft.irfft(np.fft.rfft(np.tanh(drive * wave + 0.2)) * speaker))
