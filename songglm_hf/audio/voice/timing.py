"""Which moment of the speech is heard at each moment of the singing.

A vowel starts on its note and is held at its middle. Consonants take the end of the note before.
"""

from typing import NamedTuple

import numpy as np

from ..timeline import CONSONANT_SECONDS
from .breaths import Breath
from .speech import Speech

EDGE_SECONDS = 0.03
"""A breath fades in and out over this long, outside its words."""

_CONSONANTS_SHARE = 0.45  # the most that they take of a note
_NEXT_BREATH_SHARE = 0.25  # the most that the next breath's first consonants take of this one's last note
_CODA_OVERHANG = 0.5  # the share of the last consonants that follows the last note
_DIPHTHONGS = ("AW", "AY", "EY", "OW", "OY")
# The part of the spoken vowel that is held, and how much slower than in speech the rest of it may go.
_HOLD, _DIPHTHONG_HOLD = (0.4, 0.55, 1.0), (0.3, 0.4, 1.5)


class Timing(NamedTuple):
    """`sung` and `spoken` are matching moments, in order. `vowels` holds each one's sung start and end."""

    sung: np.ndarray
    spoken: np.ndarray
    vowels: np.ndarray


def entry(breath: Breath, speech: Speech, before: Breath | None) -> float:
    """When a breath's first consonants start."""
    lead = min(speech.vowels[0, 0] - speech.start, CONSONANT_SECONDS - EDGE_SECONDS)
    start = breath.syllables[0][0].start - lead
    if before is None:
        return start
    last = before.syllables[-1][-1]
    return max(start, last.end - _NEXT_BREATH_SHARE * (last.end - last.start))


def _held(vowel: str, start: float, end: float, first: float, last: float) -> list[tuple[float, float]]:
    """The (sung, spoken) moments of a vowel that is sung from `start` to `end`."""
    length, knots = last - first, [(start, first)]
    if end - start > length:
        opening, closing, slowest = _DIPHTHONG_HOLD if vowel.startswith(_DIPHTHONGS) else _HOLD
        release = (1 - closing) * min(slowest * length, end - start)
        knots += [
            (start + opening * length, first + opening * length),
            (end - release, first + closing * length),
        ]
    return [*knots, (end, last)]


def fit(breath: Breath, speech: Speech, start: float, deadline: float) -> Timing:
    """The breath's words take from `start` until about its last note's end, and never past `deadline`."""
    gaps = np.r_[speech.vowels[1:, 0], speech.end] - speech.vowels[:, 1]
    finish = min(breath.syllables[-1][-1].end + _CODA_OVERHANG * gaps[-1], deadline)
    followers = [*(notes[0].start for notes in breath.syllables[1:]), finish]
    knots, vowels = [(start - EDGE_SECONDS, speech.start - EDGE_SECONDS), (start, speech.start)], []
    for index, (notes, vowel) in enumerate(zip(breath.syllables, breath.vowels, strict=True)):
        end = followers[index] - min(gaps[index], _CONSONANTS_SHARE * (followers[index] - notes[-1].start))
        knots += _held(vowel, notes[0].start, end, *speech.vowels[index])
        vowels.append((notes[0].start, end))
    knots += [(finish, speech.end), (finish + EDGE_SECONDS, speech.end + EDGE_SECONDS)]
    sung, spoken = np.array(knots).T
    return Timing(sung, spoken, np.array(vowels))
