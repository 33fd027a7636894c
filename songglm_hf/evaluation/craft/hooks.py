"""How much a section repeats itself."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import groupby

from ...lyrics import normalize_word
from ...song import Note
from ...theory.tunes import figures_of, moves
from .passages import Passage, mean

_REPEATED_SYLLABLES = 3
_OPENING_NOTES = 3


def _repeated_syllables(passage: Passage) -> Iterator[tuple[list[Note], list[Note]]]:
    """The first notes of each run of syllables that the passage has sung before, and of its last singing."""
    last_sung: dict[tuple[str, ...], list[Note]] = {}
    for line in passage.lines:
        syllables = [note for note in line if note.syllable]
        for first in range(len(syllables) - _REPEATED_SYLLABLES + 1):
            run = syllables[first : first + _REPEATED_SYLLABLES]
            text = tuple(normalize_word(note.syllable) for note in run)
            if text in last_sung:
                yield run, last_sung[text]
            last_sung[text] = run


def repeated_words_keep_rhythm(passages: Sequence[Passage]) -> float:
    """Of three syllables that come again in a section, the share that are spaced in time as the last time."""
    return mean(
        [ticks for _, ticks in moves(run)] == [ticks for _, ticks in moves(earlier)]
        for passage in passages
        for run, earlier in _repeated_syllables(passage)
    )


def repeated_words_keep_intervals(passages: Sequence[Passage]) -> float:
    """Of three syllables that come again in a section, the share that have the last time's intervals."""
    return mean(
        [interval for interval, _ in moves(run)] == [interval for interval, _ in moves(earlier)]
        for passage in passages
        for run, earlier in _repeated_syllables(passage)
    )


def _bar_likenesses(passage: Passage, detail_of: Callable[[Note], Hashable]) -> Iterator[float]:
    """For each sung bar but the first, the Jaccard index of its notes and the most alike earlier bar's."""
    bar_ticks = passage.meter.bar_ticks
    bars = [
        {(note.start % bar_ticks, detail_of(note)) for note in notes}
        for _, notes in groupby(passage.notes, lambda note: note.start // bar_ticks)
    ]
    for index, bar in enumerate(bars[1:], 1):
        yield max(len(bar & earlier) / len(bar | earlier) for earlier in bars[:index])


def bar_likeness(passages: Sequence[Passage]) -> float:
    """How like a bar is to the most alike earlier bar of its section, from 0 to 1.

    It is the number of notes that both have, at one place in the bar and one pitch, over the number that
    either has.
    """
    return mean(value for passage in passages for value in _bar_likenesses(passage, lambda note: note.pitch))


def bar_rhythm_likeness(passages: Sequence[Passage]) -> float:
    """As `bar_likeness`, by the notes' places in the bar alone."""
    return mean(value for passage in passages for value in _bar_likenesses(passage, lambda _: None))


def _are_repeats(things: Sequence[Hashable]) -> list[bool]:
    """For each thing but the first, whether an earlier one equals it."""
    return [thing in things[:index] for index, thing in enumerate(things) if index]


def repeated_line_openings(passages: Sequence[Passage]) -> float:
    """The share of lines, after a section's first, whose first three notes fall as an earlier line's do."""
    repeats = []
    for passage in passages:
        openings = [line[:_OPENING_NOTES] for line in passage.lines]
        places = [tuple(note.start % passage.meter.bar_ticks for note in opening) for opening in openings]
        repeats += _are_repeats(places)
    return mean(repeats)


def repeated_figures(passages: Sequence[Passage]) -> float:
    """The share of five-note figures that have the intervals and rhythm of an earlier one in the section."""
    return mean(repeat for passage in passages for repeat in _are_repeats(figures_of(passage.notes)))


MEASURES = (
    repeated_words_keep_rhythm,
    repeated_words_keep_intervals,
    bar_likeness,
    bar_rhythm_likeness,
    repeated_line_openings,
    repeated_figures,
)
