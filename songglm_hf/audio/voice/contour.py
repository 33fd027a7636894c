"""A breath's pitch and loudness from moment to moment."""

import numpy as np

from .breaths import SHORTEST_REST_SECONDS, Breath

_GLIDE_SECONDS, _GLIDE_SHARE = 0.07, 0.3
_VIBRATO_HERTZ, _VIBRATO_SEMITONES = 5.5, 0.25
_VIBRATO_DELAY_SECONDS, _VIBRATO_RISE_SECONDS = 0.2, 0.3
_REST_FADE_SECONDS = 0.03


def pitch_curve(breath: Breath, time: np.ndarray) -> np.ndarray:
    """In hertz. The voice glides to a note just ahead of it, and vibrato grows on a long one."""
    starts, ends, pitches = np.array(breath.notes).T
    now = np.maximum(np.searchsorted(starts, time, "right") - 1, 0)
    following = np.minimum(now + 1, len(starts) - 1)
    glide = np.minimum(_GLIDE_SECONDS, _GLIDE_SHARE * (ends - starts))[now]
    progress = np.clip(1 + (time - starts[following]) / glide, 0, 1)
    pitch = pitches[now] + (pitches[following] - pitches[now]) * progress**2 * (3 - 2 * progress)

    age, left = time - starts[now], ends[now] - time
    depth = np.clip(
        np.minimum((age - _VIBRATO_DELAY_SECONDS) / _VIBRATO_RISE_SECONDS, left / _GLIDE_SECONDS), 0, 1
    )
    pitch += _VIBRATO_SEMITONES * depth * np.sin(2 * np.pi * _VIBRATO_HERTZ * age)
    return 440 * 2 ** ((pitch - 69) / 12)


def loudness_curve(breath: Breath, vowel_depth: np.ndarray, time: np.ndarray) -> np.ndarray:
    """1, but 0 where a vowel would sound through a rest inside its word."""
    starts, ends, _ = np.array(breath.notes).T
    now = np.maximum(np.searchsorted(starts, time, "right") - 1, 0)
    next_start = np.r_[starts[1:], ends[-1]][now]
    rest_depth = np.minimum.reduce([time - ends[now], next_start - time, vowel_depth])
    is_rest = next_start - ends[now] > SHORTEST_REST_SECONDS
    return 1 - is_rest * np.clip(rest_depth / _REST_FADE_SECONDS, 0, 1)
