"""A run of notes as a listener takes it: its moves, and the chord that each note is heard against."""

from collections.abc import Sequence
from itertools import pairwise

from ..chords import Chord, chord_at
from ..song import Note

SHORTEST_BREATH = 480
"""Ticks from the start of a line's last note to the start of the next line."""

Figure = tuple[tuple[int, int], ...]
_FIGURE_MOVES = 4


def moves(notes: Sequence[Note]) -> list[tuple[int, int]]:
    """The interval and the time from each note to the next: a tune, whatever its key."""
    return [(later.pitch - note.pitch, later.start - note.start) for note, later in pairwise(notes)]


def figures_of(notes: Sequence[Note]) -> list[Figure]:
    """The moves of every run of five notes."""
    tune = moves(notes)
    return [tuple(tune[at : at + _FIGURE_MOVES]) for at in range(len(tune) - _FIGURE_MOVES + 1)]


def is_on_chord(note: Note, chords: Sequence[Chord], *, if_none: bool) -> bool:
    """Whether the note belongs to the chord at its middle, since it may come early for that chord."""
    chord = chord_at(chords, note.start + note.duration // 2)
    return note.pitch % 12 in chord.harmony.pitch_classes if chord else if_none
