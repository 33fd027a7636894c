"""Where lines start, end and rest, and how their articles are set."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from operator import attrgetter

from ...song import Note
from ...theory import TICKS_PER_QUARTER
from .passages import Passage, mean

_ARTICLES = ("a", "an", "the")
_SHORTEST_REST = TICKS_PER_QUARTER // 2  # a shorter gap is articulation, which sources write as they please


def lines_starting_on_bar(passages: Sequence[Passage]) -> float:
    """The share of lines whose first note is on a bar line."""
    return mean(
        line[0].start % passage.meter.bar_ticks == 0 for passage in passages for line in passage.lines
    )


def lines_ending_on_beat(passages: Sequence[Passage]) -> float:
    """The share of lines whose last note starts on a beat."""
    return mean(
        line[-1].start % passage.meter.beat_ticks == 0 for passage in passages for line in passage.lines
    )


def evenly_spaced_lines(passages: Sequence[Passage]) -> float:
    """The share of times from one line's start to the next that are within a beat of the time before."""
    found = []
    for passage in passages:
        spacings = [later[0].start - line[0].start for line, later in pairwise(passage.lines)]
        found += [abs(later - spacing) <= passage.meter.beat_ticks for spacing, later in pairwise(spacings)]
    return mean(found)


def last_note_beats(passages: Sequence[Passage]) -> float:
    """The mean length of a line's last note, in beats."""
    return mean(
        line[-1].duration / passage.meter.beat_ticks for passage in passages for line in passage.lines
    )


def beats_between_lines(passages: Sequence[Passage]) -> float:
    """The mean rest between two lines of a section, in beats."""
    return mean(
        (later[0].start - line[-1].end) / passage.meter.beat_ticks
        for passage in passages
        for line, later in pairwise(passage.lines)
    )


def _is_rest_between(note: Note, later: Note) -> bool:
    return later.start - note.end >= _SHORTEST_REST


def rests_inside_lines(passages: Sequence[Passage]) -> float:
    """The share of moves inside a line that cross a rest of an eighth or more."""
    return mean(_is_rest_between(*pair) for passage in passages for pair in passage.neighbours())


def _articles(passage: Passage) -> Iterator[tuple[list[Note], Note]]:
    """The notes of each "a", "an" and "the" that does not end its line, and the note that follows."""
    for line in passage.lines:
        words = [list(notes) for _, notes in groupby(line, attrgetter("word"))]
        for notes, following in pairwise(words):
            if passage.word_of(notes[0]) in _ARTICLES:
                yield notes, following[0]


def articles_with_melisma(passages: Sequence[Passage]) -> float:
    """The share of articles that are sung to several notes."""
    return mean(len(notes) > 1 for passage in passages for notes, _ in _articles(passage))


def articles_held(passages: Sequence[Passage]) -> float:
    """The share of articles that start a beat or more before the next word."""
    return mean(
        following.start - notes[0].start >= passage.meter.beat_ticks
        for passage in passages
        for notes, following in _articles(passage)
    )


def rests_after_articles(passages: Sequence[Passage]) -> float:
    """The share of articles that a rest of an eighth or more parts from the next word."""
    return mean(
        _is_rest_between(notes[-1], following)
        for passage in passages
        for notes, following in _articles(passage)
    )


MEASURES = (
    lines_starting_on_bar,
    lines_ending_on_beat,
    evenly_spaced_lines,
    last_note_beats,
    beats_between_lines,
    rests_inside_lines,
    articles_with_melisma,
    articles_held,
    rests_after_articles,
)
