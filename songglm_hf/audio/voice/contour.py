"""A breath's pitch and loudness from moment to moment."""

import numpy as np

from .breaths import SHORTEST_REST_SECONDS, Breath

_GLIDE_SECONDS, _GLIDE_SHARE = 0.05, 0.3
VIBRATO_HERTZ, _VIBRATO_SEMITONES = 5.5, 0.25
_VIBRATO_DELAY_SECONDS, _VIBRATO_RISE_SECONDS = 0.2, 0.3
_REST_FADE_SECONDS = 0.03
_UNSTRESSED_GAIN = 0.65  # equally loud syllables are heard as separate words: "deepest" as "deep pest"
_FADED_GAIN, _QUICKEST_FADE_SECONDS = 0.85, 0.3


def pitch_curve(breath: Breath, time: np.ndarray, vibrato_hertz: float = VIBRATO_HERTZ) -> np.ndarray:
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
    pitch += _VIBRATO_SEMITONES * depth * np.sin(2 * np.pi * vibrato_hertz * age)
    return 440 * 2 ** ((pitch - 69) / 12)


def loudness_curve(breath: Breath, vowel_depth: np.ndarray, time: np.ndarray) -> np.ndarray:
    """1, but 0 where a vowel would sound through a rest inside its word."""
    starts, ends, _ = np.array(breath.notes).T
    now = np.maximum(np.searchsorted(starts, time, "right") - 1, 0)
    next_start = np.r_[starts[1:], ends[-1]][now]
    rest_depth = np.minimum.reduce([time - ends[now], next_start - time, vowel_depth])
    is_rest = next_start - ends[now] > SHORTEST_REST_SECONDS
    return 1 - is_rest * np.clip(rest_depth / _REST_FADE_SECONDS, 0, 1)


def accent_curve(breath: Breath, vowels: np.ndarray, time: np.ndarray) -> np.ndarray:
    """Up to 1. Unstressed vowels are softer, and each fades a little. `vowels` holds starts and ends."""
    at_start = np.array([_UNSTRESSED_GAIN if vowel.endswith("0") else 1 for vowel in breath.vowels])
    fading = np.interp(vowels[:, 1] - vowels[:, 0], (0, _QUICKEST_FADE_SECONDS), (1, _FADED_GAIN))
    return np.interp(time, vowels.ravel(), np.c_[at_start, at_start * fading].ravel())
