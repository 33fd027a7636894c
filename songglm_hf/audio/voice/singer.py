"""Speech, timing and contour to sung sound, through the WORLD vocoder."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyworld

from ...song import Song
from ..sounds import Sound
from ..timeline import RATE
from .breaths import Breath, breaths
from .contour import loudness_curve, pitch_curve
from .speech import BIN_HERTZ, FRAME_SECONDS, SPEECH_RATE, Speech, depth_in, speak
from .timing import EDGE_SECONDS, Timing, entry, fit

_LEVEL = 0.14  # a vowel's root mean square
_PERIOD_SECONDS = 0.005
_LONGEST_SECONDS = 20
_VOWEL_BREATHINESS = np.linspace(0.02, 0.5, len(BIN_HERTZ), dtype=np.float32)  # at most, by frequency
_CLEARING_SECONDS = 0.025
_LOW_BINS, _TUNED_SHARE = 80, 0.3
# A lower singer is a larger one: the formants' scale at a song's median pitch.
_FORMANT_PITCHES, _FORMANT_SCALES = (50, 60), (0.87, 1.0)
_FFT_UNIT = 2560  # samples that are a whole number at both rates, and quick to transform


def _between(rows: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Rows at fractional positions."""
    positions = np.clip(positions, 0, len(rows) - 1.001)
    index, share = positions.astype(int), (positions % 1).astype(np.float32)[:, None]
    return rows[index] * (1 - share) + rows[index + 1] * share


def _tune_first_formant(power: np.ndarray, hertz: np.ndarray, is_voiced: np.ndarray) -> None:
    """Move a formant that lies under the note up to it, as a soprano does. Left there, it only rumbles."""
    low, ratio = power[is_voiced, :_LOW_BINS], BIN_HERTZ[:_LOW_BINS] / hertz[is_voiced, None]
    peak = (low * (ratio < 1)).max(axis=1, keepdims=True)
    moved = _TUNED_SHARE * peak * np.exp(-(((ratio - 1) / 0.2) ** 2))
    power[is_voiced, :_LOW_BINS] = np.maximum(low * np.clip(ratio**4, 0.01, 1), moved)


def _harmonic_power(power: np.ndarray, hertz: np.ndarray) -> np.ndarray:
    """What each frame's power comes to when only the harmonics of its pitch sample it."""
    bins = hertz[:, None] * np.arange(1, int(BIN_HERTZ[-1] / hertz.min()) + 1) / BIN_HERTZ[1]
    index = np.minimum(bins.astype(int), len(BIN_HERTZ) - 2)
    below, above = (np.take_along_axis(power, index + step, axis=1) for step in (0, 1))
    return (below + (above - below) * (bins % 1)).sum(axis=1, where=bins < index + 1) * hertz / BIN_HERTZ[-1]


def _resampled(wave: np.ndarray) -> np.ndarray:
    padded = len(wave) + -len(wave) % _FFT_UNIT
    spectrum = np.fft.rfft(wave.astype(np.float32), padded) * np.float32(RATE / SPEECH_RATE)
    return np.fft.irfft(spectrum, padded * RATE // SPEECH_RATE)[: len(wave) * RATE // SPEECH_RATE]


def _vocode(breath: Breath, speech: Speech, timing: Timing, time: np.ndarray) -> np.ndarray:
    frames = np.interp(time, timing.sung, timing.spoken) / FRAME_SECONDS
    hertz, depth = pitch_curve(breath, time), depth_in(timing.vowels, time)
    clearness = np.clip(depth / _CLEARING_SECONDS, 0, 1).astype(np.float32)
    is_voiced = (_between(speech.is_voiced[:, None], frames)[:, 0] > 0.5) | (clearness > 0.5)
    noise = _between(speech.aperiodicity, frames)
    noise -= clearness[:, None] * np.maximum(noise - _VOWEL_BREATHINESS, 0)

    # A high note's few harmonics may hit a formant or miss it, and must be as loud either way.
    power = np.exp(_between(speech.log_power, frames))
    spoken = power.mean(axis=1)
    _tune_first_formant(power, hertz, is_voiced)
    evening = np.where(is_voiced, spoken / (_harmonic_power(power, hertz) + 0.02 * spoken), 1)
    gain = evening * (_LEVEL * loudness_curve(breath, depth, time)) ** 2
    wave = pyworld.synthesize(
        hertz * is_voiced,
        power * gain[:, None] + 1e-20,
        noise.astype(float),
        SPEECH_RATE,
        1000 * _PERIOD_SECONDS,
    )
    return _resampled(wave)


def _with_formants(speech: Speech, scale: float) -> Speech:
    if scale == 1:
        return speech
    moved = _between(speech.log_power.T, np.arange(len(BIN_HERTZ)) / scale).T
    return speech._replace(log_power=np.ascontiguousarray(moved - np.float32(np.log(scale))))


def _sounds(breath: Breath, speech: Speech, timing: Timing, room: float) -> Iterator[Sound]:
    """One; or for an endless note several that fade into each other, which keeps memory flat."""
    start, end, fade = timing.sung[0], timing.sung[-1] - EDGE_SECONDS, round(RATE * EDGE_SECONDS)
    for first, last in pairwise(np.linspace(start, end, int((end - start) / _LONGEST_SECONDS) + 2)):
        wave = _vocode(breath, speech, timing, np.arange(first, last + EDGE_SECONDS, _PERIOD_SECONDS))
        yield Sound(round(RATE * first), len(wave), wave, room=room, attack=fade, release=fade)


def _entries(song: Song) -> Iterator[tuple[Breath, Speech, float]]:
    scale = float(
        np.interp(np.median([note.pitch for note in song.notes]), _FORMANT_PITCHES, _FORMANT_SCALES)
    )
    before = None
    for breath in breaths(song):
        speech = _with_formants(speak(breath.words), scale)
        yield breath, speech, entry(breath, speech, before)
        before = breath


def sung_breaths(song: Song, room: float) -> Iterator[Sound]:
    entries = _entries(song)
    current = next(entries, None)
    while current:
        (breath, speech, start), current = current, next(entries, None)
        yield from _sounds(
            breath, speech, fit(breath, speech, start, current[2] if current else np.inf), room
        )
