"""Which notes a keyboard player, a guitarist and a bass player take for a chord."""

from functools import lru_cache
from itertools import pairwise, product
from statistics import fmean

from ..chords import Harmony
from ..theory import MAJOR_SCALE, Key

Voicing = tuple[int, ...]

_LOWEST, _HIGHEST = 52, 72
_HOME: Voicing = (57, 61, 65)
_LOWEST_BASS = 31
# A hand has four notes to give. The bass plays the root, and the fifth is the least missed.
_STEPS_BY_NEED = (4, 3, 10, 11, 9, 6, 8, 5, 2, 13, 15, 21, 20, 18, 14, 17, 1, 0, 7)
_DRIFT_COST, _CLASH_COST = 0.8, 2.5

_OPEN_STRINGS = (40, 45, 50, 55, 59, 64)
_HIGHEST_POSITION, _FRETS_IN_REACH = 9, 4
_MISSING_NOTE_COST = 20  # against 1 for each fret away from the nut
# For each degree, the semitones above the root that may stand for it, with the likeliest first.
_DEGREE_STEPS = {"2": (2, 1), "3": (4, 3, 5, 2), "4": (5, 6), "5": (7, 6, 8), "6": (9, 8), "7": (10, 11, 9)}
_FIXED_STEPS = {"1": 0, "b": 3, "8": 12}


def pitch_from(lowest: int, pitch_class: int) -> int:
    """The first pitch of this class at or above `lowest`."""
    return lowest + (pitch_class - lowest) % 12


def _pitch_classes(harmony: Harmony) -> list[int]:
    needed = ((harmony.root + step) % 12 for step in _STEPS_BY_NEED if step in harmony.intervals)
    return list(dict.fromkeys(needed))[:4] or [harmony.root]


def _distance(one: Voicing, other: Voicing) -> int:
    return sum(min(abs(pitch - near) for near in other) for pitch in one)


@lru_cache(maxsize=4096)
def voice_chord(harmony: Harmony, before: Voicing = _HOME, lift: int = 0) -> Voicing:
    """The close position that is nearest to `before`, without wandering from the middle of the keyboard.

    `lift` moves that middle up by so many semitones.
    """

    def cost(voicing: Voicing) -> float:
        motion = (_distance(voicing, before) + _distance(before, voicing)) / 2
        clashes = sum(upper - lower == 1 for lower, upper in pairwise(voicing))
        return motion + _DRIFT_COST * abs(fmean(voicing) - fmean(_HOME) - lift) + _CLASH_COST * clashes

    places = [
        range(pitch_from(_LOWEST + lift, note), _HIGHEST + lift + 1, 12) for note in _pitch_classes(harmony)
    ]
    return min((tuple(sorted(keys)) for keys in product(*places) if max(keys) - min(keys) < 12), key=cost)


def _shapes_at(harmony: Harmony, position: int) -> list[Voicing]:
    """The shapes within reach of one fret: the bass on a low string, and a chord note on each one above."""
    frets = range(position, position + _FRETS_IN_REACH + (position == 0))
    for string, open_pitch in enumerate(_OPEN_STRINGS[:3]):
        bass = pitch_from(open_pitch + position, harmony.bass)
        if bass - open_pitch in frets:
            choices = [
                [upper + fret for fret in frets if (upper + fret) % 12 in harmony.pitch_classes]
                for upper in _OPEN_STRINGS[string + 1 :]
            ]
            return [tuple(sorted({bass, *notes})) for notes in product(*filter(None, choices))]
    return []


@lru_cache(maxsize=4096)
def guitar_shape(harmony: Harmony) -> Voicing:
    """The notes of the shape nearest to the nut that has the chord's main notes, in standard tuning."""
    needed = set(_pitch_classes(harmony)[:3])

    def cost(position: int, shape: Voicing) -> float:
        missing = len(needed - {pitch % 12 for pitch in shape})
        clashes = sum(upper - lower == 1 for lower, upper in pairwise(shape))
        return _MISSING_NOTE_COST * missing + _CLASH_COST * clashes + position

    positions = range(_HIGHEST_POSITION + 1)
    _, best = min((cost(at, shape), shape) for at in positions for shape in _shapes_at(harmony, at))
    return best


@lru_cache(maxsize=4096)
def chord_scale(harmony: Harmony, key: Key) -> frozenset[int]:
    """The key's pitch classes, where a chord note from outside the key replaces its neighbours."""
    scale = {(key.offset + step) % 12 for step in MAJOR_SCALE}
    replaced = {(outside + side) % 12 for outside in harmony.pitch_classes - scale for side in (-1, 1)}
    return frozenset(scale - replaced) | harmony.pitch_classes


def degree_step(harmony: Harmony, degree: str, key: Key) -> int:
    """Semitones above the root: the chord's own note for that degree, or else the scale's, or its fifth."""
    if degree in _FIXED_STEPS:
        return _FIXED_STEPS[degree]
    steps, scale = _DEGREE_STEPS[degree], chord_scale(harmony, key)
    in_chord = [step for step in steps if step in harmony.intervals]
    in_scale = [step for step in steps if (harmony.root + step) % 12 in scale]
    fifths = [step for step in _DEGREE_STEPS["5"] if step in harmony.intervals]
    return (in_chord or in_scale or fifths or [0])[0]


def bass_pitch(harmony: Harmony, degree: str) -> int:
    """The chord's "1", "3" or "5" in the bass's octave. A slash chord stays on its own bass."""
    steps = {"3": (4, 3), "5": (7, 6, 8)}.get(degree, ()) if harmony.bass == harmony.root else ()
    step = next((step for step in steps if step in harmony.intervals), 0)
    return pitch_from(_LOWEST_BASS, harmony.bass + step)
