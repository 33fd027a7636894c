"""What a whole song is like. Each measure takes songs and gives one number, NaN if nothing counts.

A measure is the mean of the songs' own figures, so a long song counts no more than a short one.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from statistics import fmean, median

import numpy as np

from ..song import Note, Song
from ..theory import TICKS_PER_QUARTER, Meter
from ..theory.sections import Section, line_sections
from ..theory.tunes import moves
from .musical import in_scale, repeated_pitch

_SIXTEENTH = TICKS_PER_QUARTER // 4
_FOURTH = 5


def mean_of_known(values: Iterable[float]) -> float:
    return fmean([value for value in values if not math.isnan(value)] or [math.nan])


def entropy(weights: Iterable[float]) -> float:
    """In bits."""
    weights = list(weights)
    total = sum(weights)
    return sum(weight / total * math.log2(total / weight) for weight in weights) if total else math.nan


def sung_sections(song: Song, kind: str | None = None) -> list[Section]:
    """The sections that hold a line, and not just the pickup or the tail of one."""
    sung = set(line_sections(song))
    return [each for index, each in enumerate(song.sections) if index in sung and kind in (None, each.kind)]


def _notes_in(song: Song, section: Section) -> Sequence[Note]:
    first, stop = (
        bisect_left(song.notes, tick, key=lambda n: n.start) for tick in (section.start, section.end)
    )
    return song.notes[first:stop]


def _mean_pitch(song: Song, kind: str) -> float:
    notes = [note for section in sung_sections(song, kind) for note in _notes_in(song, section)]
    return fmean([n.pitch for n in notes], [n.duration for n in notes]) if notes else math.nan


def _sung_sixteenths(song: Song, section: Section) -> dict[int, int]:
    """The pitch at each sixteenth that is sung, counted from the section's first bar line."""
    return {
        step: note.pitch
        for note in _notes_in(song, section)
        for step in range(
            -((section.start - note.start) // _SIXTEENTH), -((section.start - note.end) // _SIXTEENTH)
        )
    }


def likeness(song: Song, first: Section, second: Section) -> float:
    """The share of the shorter section's sung sixteenths on which both have one pitch, give or take a bar."""
    one, other = (_sung_sixteenths(song, section) for section in (first, second))
    bar = song.bar_ticks // _SIXTEENTH
    same = max(sum(other.get(step + move) == pitch for step, pitch in one.items()) for move in (-bar, 0, bar))
    return same / min(len(one), len(other)) if one and other else math.nan


def _likeness_of(songs: Sequence[Song], first: tuple[str, int], second: tuple[str, int]) -> float:
    """Each section is named by its kind and its place among the sung ones of that kind."""
    found = []
    for song in songs:
        pair = [s for kind, place in (first, second) for s in sung_sections(song, kind)[place : place + 1]]
        found += [likeness(song, *pair)] if len(pair) == 2 else []
    return mean_of_known(found)


def chorus_lift(songs: Sequence[Song]) -> float:
    """Semitones from the verses' mean pitch up to the choruses', with notes weighted by their length."""
    return mean_of_known(_mean_pitch(song, "chorus") - _mean_pitch(song, "verse") for song in songs)


def chorus_is_higher(songs: Sequence[Song]) -> float:
    return mean_of_known(lift > 0 for song in songs if not math.isnan(lift := chorus_lift([song])))


def verse_likeness(songs: Sequence[Song]) -> float:
    """Of verses 1 and 2."""
    return _likeness_of(songs, ("verse", 0), ("verse", 1))


def chorus_likeness(songs: Sequence[Song]) -> float:
    """Of choruses 1 and 2."""
    return _likeness_of(songs, ("chorus", 0), ("chorus", 1))


def verse_chorus_likeness(songs: Sequence[Song]) -> float:
    """Of the first verse and the first chorus."""
    return _likeness_of(songs, ("verse", 0), ("chorus", 0))


def held_syllables(songs: Sequence[Song]) -> float:
    """The share of syllables that are held over several notes."""
    return mean_of_known(
        sum(bool(note.syllable) and not later.syllable for note, later in pairwise(song.notes))
        / sum(bool(note.syllable) for note in song.notes)
        for song in songs
    )


def rhythm_entropy(songs: Sequence[Song]) -> float:
    """Of the times between notes inside lines, in bits."""
    return mean_of_known(
        entropy(Counter(ticks for line in song.notes_by_line() for _, ticks in moves(line)).values())
        for song in songs
    )


def whole_span(songs: Sequence[Song]) -> float:
    """Semitones from the 2nd to the 98th percentile of a song's pitches."""
    return mean_of_known(np.ptp(np.percentile([n.pitch for n in song.notes], [2, 98])) for song in songs)


def wide_moves(songs: Sequence[Song]) -> float:
    """The share of intervals wider than a fourth."""
    return mean_of_known(mean_of_known(abs(step) > _FOURTH for step, _ in moves(s.notes)) for s in songs)


def rest_between_lines(songs: Sequence[Song]) -> float:
    """A song's median, in beats."""
    return mean_of_known(
        median(
            [later[0].start - line[-1].end for line, later in pairwise(song.notes_by_line())] or [math.nan]
        )
        / Meter.parse(song.meter).beat_ticks
        for song in songs
    )


MEASURES: tuple[Callable[[Sequence[Song]], float], ...] = (
    chorus_lift,
    chorus_is_higher,
    verse_likeness,
    chorus_likeness,
    verse_chorus_likeness,
    held_syllables,
    rhythm_entropy,
    whole_span,
    wide_moves,
    repeated_pitch,
    rest_between_lines,
    in_scale,
)
"""The two from `musical` are pooled over all the notes."""
