"""Measures of a tune's craft: its hooks, rhythm, contour and fit to the chords.

They look at a song's first verse and first chorus alone. How exactly those return later is a matter of
performance, and no fault of the tune. Each measure takes passages, pools over them, and gives one number,
which is NaN if nothing counts.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ...song import Song
from ..tables import Figures
from . import chord_fit, contour, hooks, phrasing, rhythm
from .passages import Passage, first_passages, later_verses

MEASURES: tuple[Callable[[Sequence[Passage]], float], ...] = (
    *hooks.MEASURES,
    *rhythm.MEASURES,
    *phrasing.MEASURES,
    *contour.MEASURES,
    *chord_fit.MEASURES,
)
NAMES = tuple(measure.__name__ for measure in MEASURES)

_LATER_VERSE_MEASURES = (phrasing.articles_with_melisma, phrasing.articles_held)


def craft_figures(songs: Sequence[Song]) -> Figures:
    """Every measure, pooled over the songs. Two of those on articles are also given for later verses."""
    firsts = [passage for song in songs for passage in first_passages(song)]
    laters = [passage for song in songs for passage in later_verses(song)]
    figures = {measure.__name__: measure(firsts) for measure in MEASURES}
    return figures | {f"later_{measure.__name__}": measure(laters) for measure in _LATER_VERSE_MEASURES}


def craft_features(songs: Sequence[Song]) -> np.ndarray:
    """A row for each song, and a column for each of MEASURES."""
    return np.array([[measure(passages) for measure in MEASURES] for passages in map(first_passages, songs)])
