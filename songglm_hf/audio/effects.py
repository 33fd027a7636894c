"""The sum of the sounds, the room and the limiter. Each is a stream that keeps only a block in memory."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, count, pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .sounds import Sound
from .timeline import RATE

BLOCK = 2**16
CEILING = 0.85
"""Low enough that a lossy codec's overshoot does not clip."""

_ROOM_SECONDS, _ROOM_DELAY_SECONDS, _ROOM_LEVEL = 1.3, 0.02, 0.6
_HOP, _REACH = 128, 6  # the limiter's gain moves once a hop, and eases over so many hops either way


def summed(sounds: Iterator[Sound]) -> Iterator[np.ndarray]:
    """Endless blocks of (left, right and room, BLOCK), from sounds in order of their starts."""
    sounding: list[Sound] = []
    waiting = next(sounds, None)
    for start in count(0, BLOCK):
        block = np.zeros((3, BLOCK), np.float32)
        while waiting and waiting.start < start + BLOCK:
            sounding.append(waiting)
            waiting = next(sounds, None)
        for sound in sounding:
            sound.add_to(block, start)
        sounding = [sound for sound in sounding if sound.end > start + BLOCK]
        yield block


@cache
def _room_spectrum() -> np.ndarray:
    """Of dying noise, unlike in the two ears. It has little bass, and its treble dies first."""
    time, frequencies = np.arange(BLOCK) / RATE, np.fft.rfftfreq(BLOCK, 1 / RATE)
    noise = np.fft.rfft(np.random.default_rng(0).standard_normal((2, BLOCK)))
    noise *= frequencies**2 / (frequencies**2 + 200**2) / (1 + (frequencies / 7000) ** 2)
    low = 1 / (1 + (frequencies / 2500) ** 2)
    decay = np.exp(-np.log(1000) * time / _ROOM_SECONDS)
    response = np.fft.irfft(noise * low) * decay + np.fft.irfft(noise * (1 - low)) * decay**2
    response *= np.clip(time / _ROOM_DELAY_SECONDS - 1, 0, 1)
    response *= (
        _ROOM_LEVEL / np.abs(np.fft.rfft(response))[:, (frequencies > 300) & (frequencies < 2000)].mean()
    )
    return np.fft.rfft(response, 2 * BLOCK).astype(np.complex64)


def with_room(blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """Blocks of (left, right and room, BLOCK) to (left and right, BLOCK)."""
    tail: np.ndarray = np.zeros((2, BLOCK), np.float32)
    for block in blocks:
        stereo, tail = block[:2] + tail, np.zeros_like(tail)
        if block[2].any():
            echo = np.fft.irfft(np.fft.rfft(block[2], 2 * BLOCK) * _room_spectrum())
            stereo += echo[:, :BLOCK]
            tail = echo[:, BLOCK:]
        yield stereo


def limited(blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """Turn the sound down smoothly around each peak over the ceiling, and leave the rest as it is."""
    margin = (2 * _REACH + 1) * _HOP
    before = silence = np.zeros((2, margin), np.float32)
    for block, after in pairwise(chain(blocks, [silence])):
        peaks = (
            np.abs(np.hstack([before, block, after[:, :margin]])).max(axis=0).reshape(-1, _HOP).max(axis=1)
        )
        before = block[:, -margin:]
        if peaks.max() > CEILING:
            # Each mean is over minima that all saw the hop and its neighbours, so no peak slips through.
            needed = sliding_window_view(CEILING / np.maximum(peaks, CEILING), 2 * _REACH + 2).min(axis=1)
            gains = sliding_window_view(needed, 2 * _REACH + 1).mean(axis=1)
            block = block * np.interp(np.arange(BLOCK) / _HOP, np.arange(len(gains)), gains).astype(
                np.float32
            )
        yield block
