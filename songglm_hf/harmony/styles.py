"""What each style asks of the networks, and which chords it allows."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from .. import styles
from ..moved import keep_old_names
from ..styles import ChordRules
from ..styles.moods import effects_of
from ..theory.moods import Mood
from .palette import Palette
from .slots import IDIOMS, cue, cue_rows, first_rows

_BORROWED_ODDS = 6.0
# Chords as if the tonic were C.
_PRIMARY_TRIADS = {"major": "C F G", "minor": "Cm Fm G Gm"}
_MINOR_TRIADS = "Dm Em Am"


def style_named(name: str | None) -> ChordRules:
    """The chord rules of a style, or of the default style where there is no name."""
    return styles.style_named(name).chords


def cue_weights(cues: dict[str, np.ndarray], sizes: dict[str, int], style: ChordRules) -> np.ndarray:
    """(slots, cue rows): 1 on each cue's row, with the idiom's shared among the style's idioms."""
    rows = cue_rows(cues, sizes)
    weights = np.zeros((len(rows), sum(sizes.values())), np.float32)
    np.put_along_axis(weights, rows, 1, axis=1)
    first = first_rows(sizes)[list(sizes).index("idiom")]
    weights[:, first : first + sizes["idiom"]] = 0
    weights[:, [first + cue(idiom, IDIOMS) for idiom in style.idioms]] = 1 / len(style.idioms)
    return weights


def in_mood(rules: ChordRules, mood: Mood | None) -> ChordRules:
    effects = effects_of(mood)
    return replace(
        rules,
        colour_odds=rules.colour_odds * effects.colour_odds,
        minor_chord_odds=rules.minor_chord_odds * effects.minor_chord_odds,
    )


def draw_preferences(
    palette: Palette, style: ChordRules, mode: str, random: np.random.Generator
) -> np.ndarray:
    """(chords, chords): `colouring`, with one song's preference for chords from outside the key."""
    odds = np.where(palette.is_diatonic(mode), 1, style.chromatic_odds)
    odds = odds * np.where(palette.on_triads(_PRIMARY_TRIADS[mode], mode), 1, style.secondary_odds)
    if mode == "major":
        odds = odds * np.where(palette.on_triads(_MINOR_TRIADS, mode), style.minor_chord_odds, 1)
    if style.borrows and (family := random.choice(style.borrowings[mode])):
        odds[palette.on_triads(family, mode)] = _BORROWED_ODDS
    return colouring(palette, style, mode) * odds.astype(np.float32)


@lru_cache(maxsize=32)
def colouring(palette: Palette, style: ChordRules, mode: str) -> np.ndarray:
    """(chords, chords): turns a network's odds into the style's. A triad takes what its variants give up."""
    triads = palette.triad_numbers[mode][:-1]
    is_triad = np.isin(np.arange(len(palette)), palette.triads)
    is_inversion = np.array([harmony.bass != harmony.root for harmony in palette.harmonies])
    kept = np.where(is_triad | is_inversion, 1, style.colour_odds)
    matrix = np.diag(kept).astype(np.float32)
    matrix[np.arange(len(palette)), triads] += (1 - kept).clip(min=0)
    return matrix


keep_old_names(__name__)
