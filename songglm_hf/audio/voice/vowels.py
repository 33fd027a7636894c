"""Vowels fit to be held.

In speech a vowel leans towards its neighbours, and nobody notices. Held for a whole note, it turns into
another vowel: "luck" is heard as "lock". So the held part is blended with the speaker's own pure vowel.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from ...lyrics.phones import is_vowel
from .breaths import Phones
from .spectra import FRAME_SECONDS, Speech

Speak = Callable[[tuple[Phones, ...]], Speech]

DIPHTHONGS = ("AW", "AY", "EY", "OW", "OY")
# The part of a spoken vowel that is held, as shares of its length. A diphthong waits on its first sound.
_HELD_PART, _DIPHTHONG_HELD_PART = (0.4, 0.55), (0.2, 0.3)
_FADE_OUT_SHARE = 0.35  # of a vowel's length, over which the blend ends after the held part
_PURITY = 0.7
_WITHOUT_PURE_FORM = ("AH0", "IH0", "ER")
_COLOURING_CONSONANTS = ("R", "L", "NG")  # a vowel before one of these is rightly changed by it
# A pure vowel is the mean of three words with these consonants around it. A last word follows them.
_MODEL_WORDS, _LAST_WORD = (("HH", "D"), ("B", "T"), ("S", "P")), ("DH", "EH1", "N")
_REMEMBERED_BREATHS = 24  # a chorus comes again; a breath takes about 2 MB


def held_part(vowel: str) -> tuple[float, float]:
    return _DIPHTHONG_HELD_PART if vowel.startswith(DIPHTHONGS) else _HELD_PART


def _pure_spectrum(speak: Speak, name: str) -> np.ndarray:
    words = tuple((before, f"{name}1", after) for before, after in _MODEL_WORDS)
    speech = speak((*words, _LAST_WORD))
    starts, ends = speech.vowels[: len(words)].T
    middles = ((starts + (ends - starts) * np.mean(held_part(name))) / FRAME_SECONDS).round().astype(int)
    return speech.log_power[np.r_[middles - 1, middles, middles + 1]].mean(axis=0)


def _log_level(log_power: np.ndarray) -> np.ndarray:
    return np.log(np.exp(log_power).mean(axis=1, keepdims=True))


def _purified(speech: Speech, words: tuple[Phones, ...], pure: Callable[[str], np.ndarray]) -> Speech:
    log_power = speech.log_power.copy()
    time = np.arange(len(log_power)) * FRAME_SECONDS
    vowels = [pair for word in words for pair in pairwise((*word, "")) if is_vowel(pair[0])]
    for (start, end), (vowel, following) in zip(speech.vowels, vowels, strict=True):
        if vowel.startswith(_WITHOUT_PURE_FORM) or following in _COLOURING_CONSONANTS:
            continue
        first, last = held_part(vowel)
        corners = start + (end - start) * np.array([0, first, last, last + _FADE_OUT_SHARE])
        weight = np.interp(time, corners, (0, _PURITY, _PURITY, 0))
        inside = weight > 0
        log_power[inside] += weight[inside, None] * (pure(vowel[:-1]) - log_power[inside])
    return speech._replace(log_power=log_power + _log_level(speech.log_power) - _log_level(log_power))


def with_pure_vowels(speak: Speak) -> Speak:
    """The same speaker with vowels fit to be held. It remembers the latest breaths that it has spoken."""

    @cache
    def pure(name: str) -> np.ndarray:
        return _pure_spectrum(speak, name)

    @lru_cache(_REMEMBERED_BREATHS)
    def speak_purely(words: tuple[Phones, ...]) -> Speech:
        return _purified(speak(words), words, pure)

    return speak_purely
