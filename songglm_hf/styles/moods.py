"""What each mood asks of the music. These are conventions: what a listener expects on a first try."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..theory.moods import Mood
from .catalog import DEFAULT_STYLE, style_named
from .schema import Style

TEMPO_WORDS = {"slow": (64, 84), "medium": (100, 116), "fast": (128, 152)}
"""Like a mood's tempos, these are the default style's, and `tempo_in_style` carries them over."""


@dataclass(frozen=True)
class MoodEffects:
    """How a mood departs from a neutral song.

    Attributes:
        tempos: the range that the tempo is drawn from, in the default style.
        minor_chance: how often the key is minor, in a style that favours neither mode.
        pace: how many times as fast as usual the syllables come, at the same tempo.
        register: semitones by which the tune is raised.
        traits: levels to add to the plan's traits.
        colour_odds: scales the odds of seventh chords and the like.
        minor_chord_odds: scales the odds of minor chords in a major key.
    """

    tempos: tuple[int, int]
    minor_chance: float = 0.0
    pace: float = 1.0
    register: float = 0.0
    traits: Mapping[str, int] = field(default_factory=dict)
    colour_odds: float = 1.0
    minor_chord_odds: float = 1.0


_EFFECTS = {
    "neutral": MoodEffects((104, 120)),
    "sad": MoodEffects((60, 88), minor_chance=0.7, pace=0.8, register=-1.0, minor_chord_odds=1.8),
    "calm": MoodEffects((66, 92), minor_chance=0.1, pace=0.8, register=-1.0, colour_odds=1.8),
    "tender": MoodEffects((70, 96), minor_chance=0.05, pace=0.85, register=-0.5, colour_odds=1.8),
    "happy": MoodEffects((108, 132), pace=1.1, register=0.5, minor_chord_odds=0.6),
    "lively": MoodEffects((120, 150), minor_chance=0.1, pace=1.1, register=0.5, traits={"syncopation": 1}),
    "angry": MoodEffects(
        (120, 160), minor_chance=0.75, pace=1.15, register=1.0, traits={"melisma": -1}, colour_odds=0.3
    ),
}


def effects_of(mood: Mood | None) -> MoodEffects:
    """A mood that is not known changes nothing."""
    return _EFFECTS[mood.name if mood else "neutral"]


def tempo_in_style(tempo: float, style: Style) -> int:
    """The tempo that is as slow or as fast for `style` as this one is for the default style."""
    old, new = style_named(DEFAULT_STYLE).tempos, style.tempos
    return round(
        np.interp(tempo, (old.slowest, old.usual, old.fastest), (new.slowest, new.usual, new.fastest))
    )


def minor_chance(mood: Mood | None, style: Style) -> float:
    chance = effects_of(mood).minor_chance
    odds = style.minor_odds * chance / (1 - chance)
    return odds / (1 + odds)
