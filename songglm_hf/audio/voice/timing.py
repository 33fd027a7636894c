"""Which moment of the speech is heard at each moment of the singing.

A vowel starts on its note and is held at its middle. Consonants take the end of the note before.
"""

from typing import NamedTuple

import numpy as np

from ..timeline import CONSONANT_SECONDS
from .breaths import Breath
from .spectra import Speech
from .vowels import DIPHTHONGS, held_part

EDGE_SECONDS = 0.03
"""A breath fades in and out over this long, outside its words."""

# The most of a note that consonants take. Squeezed into less, they are the first sounds to be misheard.
_CONSONANTS_SHARE = 0.66
_NEXT_BREATH_SHARE = 0.25  # the most that the next breath's first consonants take of this one's last note
_CODA_OVERHANG = 0.5  # the share of the last consonants that follows the last note
# After a crowded note the next vowel comes late, by up to a share of what its own note can spare.
_ROOMY_VOWEL_SECONDS, _LATEST_VOWEL_SECONDS = 0.08, 0.035
_SHORT_NOTE_SECONDS, _SPARED_SHARE = 0.12, 0.3
_DIPHTHONG_SLOWNESS = 1.5  # how much slower than in speech a diphthong may glide to its second sound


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
        opening, closing = held_part(vowel)
        slowness = _DIPHTHONG_SLOWNESS if vowel.startswith(DIPHTHONGS) else 1
        release = (1 - closing) * min(slowness * length, end - start)
        knots += [
            (start + opening * length, first + opening * length),
            (end - release, first + closing * length),
        ]
    return [*knots, (end, last)]


def _vowel_starts(breath: Breath, consonant_seconds: np.ndarray) -> list[float]:
    """Each vowel starts on its note, or a little late if the consonants before it are short of time."""
    starts = [breath.syllables[0][0].start]
    for before, notes, needed in zip(breath.syllables, breath.syllables[1:], consonant_seconds, strict=False):
        lacking = needed + _ROOMY_VOWEL_SECONDS - (notes[0].start - before[-1].start)
        spared = _SPARED_SHARE * (notes[0].end - notes[0].start - _SHORT_NOTE_SECONDS)
        starts.append(notes[0].start + max(0, min(lacking, spared, _LATEST_VOWEL_SECONDS)))
    return starts


def fit(breath: Breath, speech: Speech, start: float, deadline: float) -> Timing:
    """The breath's words take from `start` until about its last note's end, and never past `deadline`."""
    consonant_seconds = np.r_[speech.vowels[1:, 0], speech.end] - speech.vowels[:, 1]  # after each vowel
    finish = min(breath.syllables[-1][-1].end + _CODA_OVERHANG * consonant_seconds[-1], deadline)
    starts = [*_vowel_starts(breath, consonant_seconds), finish]
    knots, vowels = [(start - EDGE_SECONDS, speech.start - EDGE_SECONDS), (start, speech.start)], []
    for index, (notes, vowel) in enumerate(zip(breath.syllables, breath.vowels, strict=True)):
        room = starts[index + 1] - max(notes[-1].start, starts[index])
        end = starts[index + 1] - min(consonant_seconds[index], _CONSONANTS_SHARE * room)
        knots += _held(vowel, starts[index], end, *speech.vowels[index])
        vowels.append((starts[index], end))
    knots += [(finish, speech.end), (finish + EDGE_SECONDS, speech.end + EDGE_SECONDS)]
    sung, spoken = np.array(knots).T
    return Timing(sung, spoken, np.array(vowels))
