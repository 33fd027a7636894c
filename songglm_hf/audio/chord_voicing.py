"""Which keys a player's hands take for a chord, moving as little as they can from the one before."""

from functools import lru_cache
from itertools import pairwise, product
from statistics import fmean

from ..chords import Harmony

Voicing = tuple[int, ...]

_LOWEST, _HIGHEST = 52, 72
_HOME: Voicing = (57, 61, 65)
_LOWEST_BASS = 33
# A hand has four notes to give. The bass plays the root, and the fifth is the least missed.
_STEPS_BY_NEED = (4, 3, 10, 11, 9, 6, 8, 5, 2, 13, 15, 21, 20, 18, 14, 17, 1, 0, 7)
_DRIFT_COST, _CLASH_COST = 0.8, 2.5


def _pitch_classes(harmony: Harmony) -> list[int]:
    needed = ((harmony.root + step) % 12 for step in _STEPS_BY_NEED if step in harmony.intervals)
    return list(dict.fromkeys(needed))[:4] or [harmony.root]


def _distance(one: Voicing, other: Voicing) -> int:
    return sum(min(abs(pitch - near) for near in other) for pitch in one)


@lru_cache(maxsize=4096)
def voice_chord(harmony: Harmony, before: Voicing = _HOME) -> Voicing:
    """The close position that is nearest to `before`, without wandering from the middle of the keyboard."""

    def cost(voicing: Voicing) -> float:
        motion = (_distance(voicing, before) + _distance(before, voicing)) / 2
        clashes = sum(upper - lower == 1 for lower, upper in pairwise(voicing))
        return motion + _DRIFT_COST * abs(fmean(voicing) - fmean(_HOME)) + _CLASH_COST * clashes

    places = [range(_LOWEST + (note - _LOWEST) % 12, _HIGHEST + 1, 12) for note in _pitch_classes(harmony)]
    return min((tuple(sorted(keys)) for keys in product(*places) if max(keys) - min(keys) < 12), key=cost)


def bass_pitch(harmony: Harmony, degree: str) -> int:
    """The chord's "1", "3" or "5" in the bass's octave. A slash chord stays on its own bass."""
    steps = {"3": (4, 3), "5": (7, 6, 8)}.get(degree, ()) if harmony.bass == harmony.root else ()
    step = next((step for step in steps if step in harmony.intervals), 0)
    return _LOWEST_BASS + (harmony.bass + step - _LOWEST_BASS) % 12
