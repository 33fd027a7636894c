"""Mood: how positive and how energetic a song is."""

from dataclasses import dataclass
from math import dist
from numbers import Real

from ..errors import SongError

MOOD_POINTS = {
    "sad": (0.15, 0.2),
    "calm": (0.55, 0.15),
    "tender": (0.8, 0.25),
    "happy": (0.85, 0.65),
    "lively": (0.65, 0.9),
    "angry": (0.15, 0.85),
    "neutral": (0.5, 0.5),
}
"""The valence and the energy that each name stands for."""


@dataclass(frozen=True, slots=True)
class Mood:
    """`valence` runs from 0 (negative) to 1 (positive), and `energy` from 0 (still) to 1 (intense).

    Both are kept to two decimal places, which song files store exactly.

    >>> Mood(0.1, 0.3).name
    'sad'
    """

    valence: float
    energy: float

    def __post_init__(self) -> None:
        for field in ("valence", "energy"):
            value = getattr(self, field)
            if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
                raise SongError(f"a mood's {field} must be a number from 0 to 1, not {value!r:.60}")
            object.__setattr__(self, field, round(float(value), 2))

    @property
    def name(self) -> str:
        """The nearest of the named moods."""
        return min(MOOD_POINTS, key=lambda name: dist(MOOD_POINTS[name], (self.valence, self.energy)))

    @staticmethod
    def parse(mood: "Mood | str") -> "Mood":
        """The mood that a name such as "sad" stands for. A Mood is returned as it is."""
        if isinstance(mood, Mood):
            return mood
        point = MOOD_POINTS.get(mood.strip().lower()) if isinstance(mood, str) else None
        if point is None:
            raise SongError(f"{mood!r:.60} is not a mood: choose from {', '.join(MOOD_POINTS)}")
        return Mood(*point)


NEUTRAL = Mood.parse("neutral")
