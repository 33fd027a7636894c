"""Measures of chords and of section lengths. Each takes songs and gives one number, NaN if none counts."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from ..chords import Harmony, chords_between
from ..song import Song
from .whole_song import entropy, mean_of_known, sung_sections


def _sections_in_multiples(songs: Sequence[Song], bars: int) -> float:
    return mean_of_known(
        section.duration % (bars * song.bar_ticks) == 0 for song in songs for section in sung_sections(song)
    )


def four_bar_sections(songs: Sequence[Song]) -> float:
    """The share of sung sections that last a multiple of four bars."""
    return _sections_in_multiples(songs, 4)


def two_bar_sections(songs: Sequence[Song]) -> float:
    return _sections_in_multiples(songs, 2)


def _time_on(song: Song, tones: Callable[[Harmony], Iterable[int]]) -> float:
    """Of the time that is sung over a chord."""
    time = Counter[bool]()
    for note in song.notes:
        for chord in chords_between(song.chords, note.start, note.end):
            time[note.pitch % 12 in tones(chord.harmony)] += chord.duration
    return time[True] / time.total() if time else float("nan")


def on_triad(songs: Sequence[Song]) -> float:
    """The share of sung time on a note of the sounding triad."""
    return mean_of_known(_time_on(song, lambda harmony: harmony.triad) for song in songs)


def on_chord(songs: Sequence[Song]) -> float:
    """The share of sung time on any note of the sounding chord, its seventh included."""
    return mean_of_known(_time_on(song, lambda harmony: harmony.pitch_classes) for song in songs)


def triad_entropy(songs: Sequence[Song]) -> float:
    """Of the time that a song spends on each triad, in bits."""
    entropies = []
    for song in songs:
        time = Counter[frozenset[int]]()
        for chord in song.chords:
            time[chord.harmony.triad] += chord.duration
        entropies.append(entropy(time.values()))
    return mean_of_known(entropies)


def triad_changes(songs: Sequence[Song]) -> float:
    """Changes of triad a bar, over the bars that have chords."""
    return mean_of_known(
        sum(chord.harmony.triad != later.harmony.triad for chord, later in pairwise(song.chords))
        / (sum(chord.duration for chord in song.chords) / song.bar_ticks)
        for song in songs
        if song.chords
    )


MEASURES: tuple[Callable[[Sequence[Song]], float], ...] = (
    four_bar_sections,
    two_bar_sections,
    on_triad,
    triad_entropy,
    triad_changes,
)
