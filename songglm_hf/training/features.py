"""The paper's three features: syllable stress, melodic peak and rhythm skeleton."""

import numpy as np

from ..theory import Meter
from ..tokens import vocabulary as v
from ..tokens.encoding import note_offsets
from ..tokens.grid import DURATIONS, METERS, POSITIONS
from .examples import Example

RELATIONS = ("smr", "srr")
_NOTES_A_WORD = 30  # later notes of a word are left out of its code


def melodic_peaks(pitches: np.ndarray) -> np.ndarray:
    """True on each note that is higher than both of its neighbours."""
    peaks = np.zeros(len(pitches), bool)
    peaks[1:-1] = (pitches[1:-1] > pitches[:-2]) & (pitches[1:-1] > pitches[2:])
    return peaks


def rhythm_skeleton(starts: np.ndarray, durations: np.ndarray, meter: Meter) -> np.ndarray:
    """True on metrical accents, and on agogic accents that are syncopations.

    A metrical accent starts on a bar line, or half way through a bar of four beats. An agogic accent is a
    bar's longest note: the first of equals, and none if all are equal. A syncopation starts on a weak
    position and holds past the next stronger one.
    """
    is_metrical = starts % meter.accent_ticks == 0

    _, firsts, bar_of = np.unique(starts // meter.bar_ticks, return_index=True, return_inverse=True)
    longest_first = np.lexsort((-durations, bar_of))[firsts]
    is_agogic = np.zeros(len(starts), bool)
    is_agogic[longest_first] = durations[longest_first] > np.minimum.reduceat(durations, firsts)

    levels = np.array(meter.levels)
    is_stronger = np.cumsum(starts[:, None] % levels == 0, axis=1) == 0  # (notes, levels)
    holds_past = (starts[:, None] // levels + 1) * levels < (starts + durations)[:, None]
    return is_metrical | (is_agogic & (is_stronger & holds_past).any(1))


def stress_codes(example: Example) -> np.ndarray:
    """A number a word for its stress pattern: base-3 digits, the first syllable lowest, under a leading 1."""
    syllables = np.minimum(example.words[:, v.SYLLABLE], v.STRESSED_SYLLABLES).astype(np.int64)
    return example.words[:, v.STRESS] + 3**syllables


def melody_codes(example: Example, relation: str) -> np.ndarray:
    """A number a word for its notes' peak ("smr") or skeleton ("srr") flags, coded likewise in base 2."""
    values = example.notes - v.FIRST_VALUE
    if relation == "smr":
        flags = melodic_peaks(values[:, v.PITCH])
    else:
        meter = Meter.parse(METERS[example.words[0, v.METER]])
        starts = values[:, v.BAR] * meter.bar_ticks + np.take(POSITIONS, values[:, v.POSITION])
        flags = rhythm_skeleton(starts, np.take(DURATIONS, values[:, v.DURATION]), meter)
    offsets = note_offsets(example.words, example.notes)
    place = np.arange(len(flags)) - offsets[values[:, v.WORD]]
    bits = (flags & (place < _NOTES_A_WORD)).astype(np.int64) << np.minimum(place, _NOTES_A_WORD)
    return np.add.reduceat(bits, offsets[:-1]) + (1 << np.minimum(np.diff(offsets), _NOTES_A_WORD))


def code_digits(code: int, base: int) -> str:
    """A word's code as its digits in order: "10" for the stress of "apple"."""
    return np.base_repr(code, base)[:0:-1]
