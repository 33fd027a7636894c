"""Speech as a spectrum for each frame: the form in which every voice hands its words to the singer."""

from typing import NamedTuple

import numpy as np

SPEECH_RATE = 24_000
FRAME_SECONDS = 0.00625
FFT_SIZE = 1024
BIN_HERTZ = np.fft.rfftfreq(FFT_SIZE, 1 / SPEECH_RATE)

_MOST_LEVELLING = 2.4  # in log power: about 10 dB
_BRIGHTNESS = np.interp(BIN_HERTZ, (700, 2800, 5000, 9000), (1, 2, 2, 0.8))  # a band masks these first
_HISS_HERTZ = 3500
# In power, against a vowel's.
_HISS_GAIN, _LOUDEST_HISS, _LOUDEST_TONE = 3.0, 0.35, 1.1


class Speech(NamedTuple):
    """Times are seconds from the first frame. A vowel's power is about 1."""

    log_power: np.ndarray  # (frames, bins)
    aperiodicity: np.ndarray  # (frames, bins): the square root of the share of the power that is noise
    is_voiced: np.ndarray  # (frames,)
    vowels: np.ndarray  # (vowels, start and end)
    start: float
    end: float


def depth_in(spans: np.ndarray, time: np.ndarray) -> np.ndarray:
    """How far each moment is inside the nearest of some (start, end) spans; negative outside them all."""
    return np.minimum(time - spans[:, :1], spans[:, 1:] - time).max(axis=0)


def rows_at(rows: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Rows at fractional positions, by linear interpolation."""
    positions = np.clip(positions, 0, len(rows) - 1.001)
    index, share = positions.astype(int), (positions % 1).astype(np.float32)[:, None]
    return rows[index] * (1 - share) + rows[index + 1] * share


def with_formants(speech: Speech, scale: float) -> Speech:
    """The speech with its formants' frequencies multiplied by `scale`, at the same loudness."""
    if scale == 1:
        return speech
    moved = rows_at(speech.log_power.T, np.arange(len(BIN_HERTZ)) / scale).T
    return speech._replace(log_power=np.ascontiguousarray(moved - np.float32(np.log(scale))))


def levelled(power: np.ndarray, is_core: np.ndarray, is_voiced: np.ndarray) -> np.ndarray:
    """Log power with every vowel at one loudness. Consonants follow their neighbours, and hisses are raised.

    `is_core` marks the frames that lie well inside a vowel.
    """
    power = power * _BRIGHTNESS
    level, frames = np.log(power.mean(axis=1)), np.arange(len(power))
    usual = np.median(level[is_core])
    vowel_level = np.interp(frames, frames[is_core], level[is_core].clip(usual - _MOST_LEVELLING, None))
    relative = np.exp(level - vowel_level)
    is_hiss = ~is_voiced | (power[:, BIN_HERTZ > _HISS_HERTZ].sum(axis=1) > power.sum(axis=1) / 2)
    wanted = np.where(
        is_hiss, np.minimum(_HISS_GAIN * relative, _LOUDEST_HISS), np.minimum(relative, _LOUDEST_TONE)
    )
    return (np.log(power) + (np.log(wanted) - level)[:, None]).astype(np.float32)
