"""How the pitch moves inside lines."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...theory.tunes import moves
from .passages import Line, Passage, mean

_WHOLE_TONE, _FOURTH = 2, 5
_PENTATONIC_NOTES = 5


def _lines(passages: Sequence[Passage]) -> Iterator[Line]:
    """Those that move at all, having two notes or more."""
    return (line for passage in passages for line in passage.lines if len(line) > 1)


def _intervals(line: Line) -> list[int]:
    return [interval for interval, _ in moves(line)]


def repeated_pitch(passages: Sequence[Passage]) -> float:
    """The share of moves that stay on one pitch."""
    return mean(interval == 0 for line in _lines(passages) for interval in _intervals(line))


def steps(passages: Sequence[Passage]) -> float:
    """The share of moves of one or two semitones."""
    return mean(
        0 < abs(interval) <= _WHOLE_TONE for line in _lines(passages) for interval in _intervals(line)
    )


def leaps(passages: Sequence[Passage]) -> float:
    """The share of moves of a fourth or more."""
    return mean(abs(interval) >= _FOURTH for line in _lines(passages) for interval in _intervals(line))


def reversals(passages: Sequence[Passage]) -> float:
    """The share of moves that go up straight after a move down, or down straight after a move up."""
    return mean(
        interval * later < 0 for line in _lines(passages) for interval, later in pairwise(_intervals(line))
    )


def line_span(passages: Sequence[Passage]) -> float:
    """The mean number of semitones from a line's lowest note to its highest."""
    return mean(
        max(note.pitch for note in line) - min(note.pitch for note in line) for line in _lines(passages)
    )


def falling_lines(passages: Sequence[Passage]) -> float:
    """The share of lines that end lower than they start."""
    return mean(line[-1].pitch < line[0].pitch for line in _lines(passages))


def place_of_peak(passages: Sequence[Passage]) -> float:
    """Where a line first reaches its highest pitch, from 0 on its first note to 1 on its last."""
    lines = ([note.pitch for note in line] for line in _lines(passages))
    return mean(pitches.index(max(pitches)) / (len(pitches) - 1) for pitches in lines)


def on_five_pitch_classes(passages: Sequence[Passage]) -> float:
    """The share of notes on their section's five commonest pitch classes."""
    found = []
    for passage in passages:
        classes = [note.pitch % 12 for note in passage.notes]
        commonest = dict(Counter(classes).most_common(_PENTATONIC_NOTES))
        found += [pitch_class in commonest for pitch_class in classes]
    return mean(found)


MEASURES = (
    repeated_pitch,
    steps,
    leaps,
    reversals,
    line_span,
    falling_lines,
    place_of_peak,
    on_five_pitch_classes,
)
