"""Measures that a musician would recognise. Each takes songs and gives one number, NaN if nothing counts.

Shares are pooled over all the songs' words or notes. `accents` defines strong beats and weak words.
"""

from collections.abc import Callable, Iterable, Sequence
from statistics import fmean, median

from ..lyrics import Lyrics, normalize_word
from ..song import Song
from ..theory import MAJOR_SCALE, Meter
from ..theory.accents import WEAK_WORDS, is_on_strong_beat, stress_agreements
from ..theory.tunes import figures_of, moves

_FIFTH = 7
_OPENING_NOTES = 64


def _mean(values: Iterable[float]) -> float:
    return fmean(list(values) or [float("nan")])


def stress_agreement(songs: Sequence[Song]) -> float:
    """How often a word's main stress is on a stronger beat than its unstressed syllables; a tie is half."""
    scores = []
    for song in songs:
        meter = Meter.parse(song.meter)
        for notes, stresses in zip(song.notes_by_word(), Lyrics.of_song(song).stresses, strict=True):
            scores += [fmean(pairs)] if (pairs := stress_agreements(notes, stresses, meter)) else []
    return _mean(scores)


def weak_words_on_strong_beats(songs: Sequence[Song]) -> float:
    return _mean(
        is_on_strong_beat(notes[0], Meter.parse(song.meter))
        for song in songs
        for word, notes in zip(song.words, song.notes_by_word(), strict=True)
        if normalize_word(word.text) in WEAK_WORDS
    )


def long_last_note(songs: Sequence[Song]) -> float:
    """The share of songs whose last note is at least 1.5 times their median length."""
    return _mean(song.notes[-1].duration >= 1.5 * median(n.duration for n in song.notes) for song in songs)


def in_scale(songs: Sequence[Song]) -> float:
    """The share of notes inside their song's best-fitting diatonic scale."""
    inside = sum(
        max(sum((note.pitch - tonic) % 12 in MAJOR_SCALE for note in song.notes) for tonic in range(12))
        for song in songs
    )
    return inside / sum(len(song.notes) for song in songs)


def leaps(songs: Sequence[Song]) -> float:
    """The share of intervals wider than a fifth."""
    return _mean(abs(interval) > _FIFTH for song in songs for interval, _ in moves(song.notes))


def repeated_pitch(songs: Sequence[Song]) -> float:
    return _mean(interval == 0 for song in songs for interval, _ in moves(song.notes))


def repeated_figures(songs: Sequence[Song]) -> float:
    """The share of five-note figures, in each song's first 65 notes, that repeat an earlier one."""
    repeats = []
    for song in songs:
        figures = figures_of(song.notes[: _OPENING_NOTES + 1])
        repeats += [figure in figures[:index] for index, figure in enumerate(figures)]
    return _mean(repeats)


def span(songs: Sequence[Song]) -> float:
    """The median range of the first 64 notes, in semitones."""
    openings = [[note.pitch for note in song.notes[:_OPENING_NOTES]] for song in songs]
    return float(median(max(pitches) - min(pitches) for pitches in openings))


def returning_lines(songs: Sequence[Song]) -> float:
    """The share of exactly repeated lines that have the intervals and rhythm of an earlier appearance."""
    returns = []
    for song in songs:
        heard: dict[tuple[str, ...], list[list[tuple[int, int]]]] = {}
        for notes in song.notes_by_line():
            words = song.words[notes[0].word : notes[-1].word + 1]
            tunes = heard.setdefault(tuple(normalize_word(word.text) for word in words), [])
            returns += [moves(notes) in tunes] if tunes and len(notes) > 1 else []
            tunes.append(moves(notes))
    return _mean(returns)


MEASURES: tuple[Callable[[Sequence[Song]], float], ...] = (
    stress_agreement,
    weak_words_on_strong_beats,
    long_last_note,
    in_scale,
    leaps,
    repeated_pitch,
    repeated_figures,
    span,
    returning_lines,
)


def musical_measures(songs: Sequence[Song]) -> dict[str, float]:
    return {measure.__name__: measure(songs) for measure in MEASURES}
