"""What the plan asks of a line."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...chords import Chord
from ...song import MAX_TICK, Note
from ...theory.tunes import Figure


@dataclass(frozen=True)
class Goal:
    """What one take's plan asks of a line, in ticks of the song."""

    earliest: int  # the bounds for its first note's start
    latest: int = MAX_TICK
    last_start: int = MAX_TICK  # the bounds for its last note
    end: int = MAX_TICK
    chords: Sequence[Chord] = ()
    register: int | None = None
    anchors: Sequence[tuple[int, int]] = ()  # the tick at which a syllable's typed chord falls
    place: int = 0  # the bar line that it belongs to
    draft: Sequence[Note] = ()  # the tune that it returns on, and should keep near
    taken_figures: frozenset[Figure] = frozenset()  # those of the other kinds of section
