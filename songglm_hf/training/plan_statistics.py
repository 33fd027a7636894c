"""Counting how a data set's songs lay out their lines, for the planner.

Each style's songs with words are counted. Karaoke files mark no melismas and their bars are only recovered,
so songs with their source's chords are preferred. For pop, those are the songs with named sections.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import log
from typing import Any

import numpy as np

from ..corpus.rows import row_to_song
from ..styles import DEFAULT_STYLE
from ..styles.statistics import BREATH_SYLLABLES, USUAL_TEMPO, PlanStatistics
from ..tokens.plans import MAX_LINE_BARS, TRAIT_BOUNDS, TRAIT_LEVELS, line_plans
from ..tokens.vocabulary import GENRES, STYLES
from .data import has_words

_CHOOSING_COLUMNS = ("style", "has_words", "section_origin", "chord_origin")  # older data sets lack some
_SONGS_A_STYLE = 300
_FEWEST_PREFERRED_SONGS = 50
_LEAST_SPREAD = 0.1  # a handful of songs can have lines that are all alike


def _shares(values: Sequence[int] | np.ndarray, count: int) -> list[float]:
    """Of the values from 1 to `count`. One that never occurs keeps a small share."""
    counts = np.bincount(values, minlength=count + 1)[1:] + 0.5
    return (counts / counts.sum()).round(5).tolist()


def _statistics(rows: Iterable[Mapping[str, Any]]) -> PlanStatistics | None:
    plans, paces, tempos = [], [], []
    for song in map(row_to_song, rows):
        for plan, notes in zip(line_plans(song), song.notes_by_line(), strict=True):
            if plan.bars and plan.traits[0]:
                syllables = sum(bool(note.syllable) for note in notes)
                plans.append(plan)
                paces.append(log(plan.bars * song.bar_ticks / (syllables + BREATH_SYLLABLES)))
                tempos.append((1, log(song.tempo / USUAL_TEMPO)))
    if not plans:
        return None
    fit = np.linalg.lstsq(np.array(tempos), np.array(paces))[0]
    spread = (np.array(paces) - np.array(tempos) @ fit).std()
    traits = np.array([plan.traits for plan in plans])
    return PlanStatistics(
        pace=round(float(fit[0]), 3),
        by_tempo=round(float(fit[1]), 3),
        spread=max(round(float(spread), 3), _LEAST_SPREAD),
        bars=_shares([plan.bars for plan in plans], MAX_LINE_BARS),
        traits={name: _shares(traits[:, at], TRAIT_LEVELS - 1) for at, name in enumerate(TRAIT_BOUNDS)},
    )


def fit_statistics(split: Any) -> dict[str, PlanStatistics]:
    """By training label, for those that have songs with words in this split of a prepared data set."""
    songs = split.shuffle(seed=0, keep_in_memory=True)
    every, preferred = defaultdict(list), defaultdict(list)
    columns = [name for name in _CHOOSING_COLUMNS if name in songs.column_names]
    for index, row in enumerate(songs.select_columns(columns)):
        if not has_words(row):
            continue
        style = row["style"] or DEFAULT_STYLE
        every[style].append(index)
        if row.get("chord_origin") == "source" and style != DEFAULT_STYLE:
            preferred[style].append(index)
        if row.get("section_origin") == "source" and GENRES.get(style, style) == DEFAULT_STYLE:
            preferred[DEFAULT_STYLE].append(index)

    fitted = {}
    for style in STYLES:
        indices = preferred[style] if len(preferred[style]) >= _FEWEST_PREFERRED_SONGS else every[style]
        if statistics := _statistics(songs[index] for index in indices[:_SONGS_A_STYLE]):
            fitted[style] = statistics
    return fitted
