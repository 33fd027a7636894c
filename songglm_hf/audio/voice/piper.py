"""Words to speech by a Piper voice. Piper gives only a wave, so pitch, voicing and vowels are read off it."""

from pathlib import Path

import numpy as np
import pyworld

from .breaths import Phones
from .piper_network import PiperNetwork, Recording
from .piper_script import write_piper_script
from .spectra import BIN_HERTZ, FFT_SIZE, FRAME_SECONDS, SPEECH_RATE, Speech, depth_in, levelled

_TAIL_SECONDS = 0.1
_DITHER = 1e-5  # the analysis cannot take pure silence
_LOWEST_HERTZ, _HIGHEST_HERTZ, _USUAL_HERTZ = 70, 500, 150
_HIGHEST_MALE_HERTZ = 160
_SAMPLE_WORDS = (("HH", "AW1"), ("AA1", "R"), ("Y", "UW1"), ("AO1", "L"), ("N", "AW1"))

_WINDOW_SAMPLES = 480
_TONE_BAND, _VOWEL_BAND, _HISS_BAND = (0, 1000), (250, 3000), (3000, np.inf)
_TONE_DECIBELS = 3  # how much louder than its hiss band a voiced frame's tone band is
_HISS_PENALTY, _UNPITCHED_PENALTY = 15, 6  # in decibels, when looking for a vowel
_VOWEL_DECIBELS = 8  # under its peak, at which a vowel ends
_AUDIBLE_DECIBELS = 32  # under the vowels, at which a line starts and ends
_FEWEST_VOWEL_FRAMES = 4
_CORE_SECONDS = 0.008
_HISS_GAIN = 2.0
# Of a voiced frame, by frequency. A voiced consonant such as "z" is noisy above its tone.
_VOICED_APERIODICITY = np.interp(BIN_HERTZ, (0, 2000, 4000, 6000), (0.02, 0.15, 0.6, 0.95)).astype(np.float32)


def _at_speech_rate(recording: Recording) -> np.ndarray:
    seconds = len(recording.wave) / recording.rate + _TAIL_SECONDS
    whole_seconds = int(seconds) + 1  # a whole number of samples at both rates
    spectrum = np.fft.rfft(recording.wave.astype(float), whole_seconds * recording.rate)
    wave = np.fft.irfft(spectrum, whole_seconds * SPEECH_RATE)[: int(seconds * SPEECH_RATE)]
    return wave / np.abs(wave).max() + np.random.default_rng(0).normal(0, _DITHER, len(wave))


def _pitch_track(wave: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each frame's pitch in hertz, or 0 where it has none, and its time."""
    return pyworld.dio(
        wave,
        SPEECH_RATE,
        f0_floor=_LOWEST_HERTZ,
        f0_ceil=_HIGHEST_HERTZ,
        frame_period=1000 * FRAME_SECONDS,
        speed=4,
        allowed_range=0.2,
    )


def _band_levels(wave: np.ndarray, time: np.ndarray) -> list[np.ndarray]:
    """Each frame's decibels in the tone band, the vowel band and the hiss band."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(wave, _WINDOW_SAMPLES), _WINDOW_SAMPLES)
    starts = (time * SPEECH_RATE).astype(int) + _WINDOW_SAMPLES // 2
    power = np.abs(np.fft.rfft(windows[starts] * np.hanning(_WINDOW_SAMPLES))) ** 2
    hertz = np.fft.rfftfreq(_WINDOW_SAMPLES, 1 / SPEECH_RATE)
    return [
        10 * np.log10(power[:, (hertz >= low) & (hertz < high)].sum(axis=1))
        for low, high in (_TONE_BAND, _VOWEL_BAND, _HISS_BAND)
    ]


def _heard_vowels(token_spans: np.ndarray, likeness: np.ndarray) -> np.ndarray:
    """Each vowel's span, narrowed to the frames around its peak: its tokens include some consonant."""
    vowels, first_free = [], 0
    for start, end in (token_spans / FRAME_SECONDS).astype(int):
        start = max(start, first_free)
        inside = likeness[start : max(end + 1, start + _FEWEST_VOWEL_FRAMES)]
        peak = inside.argmax()
        weak = np.flatnonzero(inside < inside[peak] - _VOWEL_DECIBELS)
        first = start + weak[weak < peak].max(initial=-1) + 1
        first_free = max(start + weak[weak > peak].min(initial=len(inside)), first + _FEWEST_VOWEL_FRAMES)
        vowels.append((first, first_free - 1))
    return np.array(vowels) * FRAME_SECONDS


class PiperVoice:
    def __init__(self, model_path: Path, settings_path: Path) -> None:
        self._network = PiperNetwork(model_path, settings_path)

    def _record(self, words: tuple[Phones, ...]) -> Recording:
        return self._network.say(write_piper_script(words, self._network.is_british))

    def heard_kind(self) -> str:
        """Whether the voice is "male" or "female", going by the pitch at which it speaks."""
        pitch, _ = _pitch_track(_at_speech_rate(self._record(_SAMPLE_WORDS)))
        return "male" if pitch.any() and np.median(pitch[pitch > 0]) < _HIGHEST_MALE_HERTZ else "female"

    def speak(self, words: tuple[Phones, ...]) -> Speech:
        recording = self._record(words)
        wave = _at_speech_rate(recording)
        pitch, time = _pitch_track(wave)
        has_pitch = pitch > 0
        tone_level, vowel_level, hiss_level = _band_levels(wave, time)
        is_tone = tone_level > hiss_level + _TONE_DECIBELS

        likeness = vowel_level - _HISS_PENALTY * ~is_tone - _UNPITCHED_PENALTY * ~has_pitch
        vowels = _heard_vowels(recording.vowels, likeness)
        depth = depth_in(vowels, time)
        is_core, is_voiced = depth > _CORE_SECONDS - FRAME_SECONDS / 2, (has_pitch & is_tone) | (depth >= 0)

        level = np.maximum(tone_level, hiss_level)
        audible = time[level > np.median(level[is_core]) - _AUDIBLE_DECIBELS]
        start = min(max(audible[0], recording.start - 0.04), vowels[0, 0] - 0.02)
        end = max(min(audible[-1], recording.end + 0.02), vowels[-1, 1] + 0.04)

        # A creaky vowel has no pitch of its own, and borrows that of its neighbours.
        if has_pitch.any():
            pitch = np.interp(time, time[has_pitch], pitch[has_pitch])
        else:
            pitch = np.full(len(time), _USUAL_HERTZ)
        power = pyworld.cheaptrick(wave, pitch * is_voiced * 1.0, time, SPEECH_RATE, fft_size=FFT_SIZE)
        power *= np.where(is_voiced, 1, _HISS_GAIN)[:, None]
        aperiodicity = np.broadcast_to(_VOICED_APERIODICITY, power.shape)
        return Speech(levelled(power, is_core, is_voiced), aperiodicity, is_voiced, vowels, start, end)
