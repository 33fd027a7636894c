"""Speech, timing and contour to sung sound, one breath after another."""

import heapq
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ...song import Song
from ..sounds import Sound
from ..timeline import RATE
from .casting import Cast, Performance
from .contour import accent_curve, loudness_curve, pitch_curve
from .loading import BUNDLED_SINGERS, open_singer
from .names import VoiceName
from .spectra import BIN_HERTZ, FRAME_SECONDS, Speech, depth_in, rows_at, with_formants
from .timing import EDGE_SECONDS, Timing, entry, fit
from .vocoder import HOP_SECONDS, synthesize

_LEVEL = 0.16  # a stressed vowel's root mean square, at its start
_LONGEST_SECONDS = 20
_CLEARING_SECONDS = 0.025  # this far inside a vowel, its consonants' noise has gone
# The share of a vowel's power that is noise. The least of it traces the formants between the harmonics.
_LEAST_NOISE, _MOST_VOWEL_NOISE = 0.015, np.linspace(0.02, 0.5, len(BIN_HERTZ), dtype=np.float32) ** 2
_BACKING_CONSONANT_GAIN = 0.4  # several singers' consonants would blur the lead's
_BACKING_ROOM = 2  # times the lead's reverberation


class _Spoken(NamedTuple):
    """A breath that is ready to be sung: its singers, the speech of each, and when their consonants start."""

    performances: list[Performance]
    speeches: list[Speech]
    start: float


def _noise_share(speech: Speech, frames: np.ndarray, clearness: np.ndarray) -> np.ndarray:
    is_voiced = (rows_at(speech.is_voiced[:, None], frames)[:, 0] > 0.5) | (clearness > 0.5)
    noise = rows_at(speech.aperiodicity, frames) ** 2
    noise -= clearness[:, None] * np.maximum(noise - _MOST_VOWEL_NOISE, 0)
    noise[~is_voiced] = 1
    return noise.clip(_LEAST_NOISE, 1)


def _vocode(
    performance: Performance, speech: Speech, timing: Timing, time: np.ndarray, seed: int
) -> np.ndarray:
    breath, manner = performance.breath, performance.manner
    time = time - manner.delay
    frames = np.interp(time, timing.sung, timing.spoken) / FRAME_SECONDS
    depth = depth_in(timing.vowels, time)
    clearness = np.clip(depth / _CLEARING_SECONDS, 0, 1).astype(np.float32)
    gain = _LEVEL * loudness_curve(breath, depth, time) * accent_curve(breath, timing.vowels, time)
    if manner.has_soft_consonants:
        gain *= np.interp(clearness, (0, 1), (_BACKING_CONSONANT_GAIN, 1))
    power = np.exp(rows_at(speech.log_power, frames)) * (gain**2).astype(np.float32)[:, None]
    hertz = pitch_curve(breath, time, manner.vibrato_hertz)
    return synthesize(hertz, power, _noise_share(speech, frames, clearness), seed)


def _sounds(spoken: _Spoken, index: int, deadline: float, room: float) -> Iterator[Sound]:
    """One singer's sound; or for an endless note several that fade into each other, to keep memory flat."""
    performance = spoken.performances[index]
    scale = performance.singer.formant_scale * performance.manner.formant_scale
    speech = with_formants(spoken.speeches[index], scale)
    timing = fit(performance.breath, speech, spoken.start, deadline)
    start, end, fade = timing.sung[0], timing.sung[-1] - EDGE_SECONDS, round(RATE * EDGE_SECONDS)
    room *= _BACKING_ROOM if performance.manner.is_backing else 1
    for first, last in pairwise(np.linspace(start, end, int((end - start) / _LONGEST_SECONDS) + 2)):
        time = np.arange(first, last + EDGE_SECONDS + HOP_SECONDS, HOP_SECONDS)
        wave = _vocode(performance, speech, timing, time, seed=index)
        yield Sound(round(RATE * first), len(wave), wave, performance.gain, performance.pan, room, fade, fade)


def _spoken_breaths(cast: Cast) -> Iterator[_Spoken]:
    before = None
    for performances in cast.performances():
        breath = performances[0].breath
        speeches = [performance.singer.speak(breath.words) for performance in performances]
        yield _Spoken(performances, speeches, min(entry(breath, speech, before) for speech in speeches))
        before = breath


def _sung(cast: Cast, room: float) -> Iterator[Sound]:
    """A breath must end before the next one starts, so the next is always spoken ahead."""
    spoken = _spoken_breaths(cast)
    current = next(spoken, None)
    while current:
        following = next(spoken, None)
        deadline = following.start if following else np.inf
        singers = (_sounds(current, index, deadline, room) for index in range(len(current.performances)))
        yield from heapq.merge(*singers, key=attrgetter("start"))
        current = following


def sung_breaths(song: Song, room: float, voice: VoiceName = None, backing: bool = True) -> Iterator[Sound]:
    """The voice is opened at once, so that its errors come before any sound."""
    named = None if voice is None else open_singer(voice)
    return _sung(Cast(song, BUNDLED_SINGERS, named, backing), room)
