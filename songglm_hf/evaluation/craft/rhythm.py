"""The rhythm inside lines. A note's value is the time until the next note, which singers vary least."""

from collections import Counter
from collections.abc import Sequence

from ...theory import TICKS_PER_QUARTER
from ..whole_song import entropy, mean_of_known
from .passages import Passage, mean

_SIXTEENTH = TICKS_PER_QUARTER // 4
_DOTTED_EIGHTH = 3 * _SIXTEENTH
_TRIPLET_SIXTEENTH = TICKS_PER_QUARTER // 6


def _note_values(passage: Passage) -> list[int]:
    return [later.start - note.start for note, later in passage.neighbours()]


def sixteenths(passages: Sequence[Passage]) -> float:
    """The share of note values that are a sixteenth or shorter."""
    return mean(ticks <= _SIXTEENTH for passage in passages for ticks in _note_values(passage))


def dotted_eighths(passages: Sequence[Passage]) -> float:
    """The share of note values that are a dotted eighth."""
    return mean(ticks == _DOTTED_EIGHTH for passage in passages for ticks in _note_values(passage))


def triplets(passages: Sequence[Passage]) -> float:
    """The share of notes that start on a third or a sixth of a quarter note, and not on a sixteenth."""
    return mean(
        note.start % _TRIPLET_SIXTEENTH == 0 and note.start % _SIXTEENTH != 0
        for passage in passages
        for note in passage.notes
    )


def rhythm_variety(passages: Sequence[Passage]) -> float:
    """The entropy of a section's note values, in bits."""
    return mean_of_known(entropy(Counter(_note_values(passage)).values()) for passage in passages)


def syncopations(passages: Sequence[Passage]) -> float:
    """The share of notes that start between beats, with no note starting up to or on the next beat."""
    found = []
    for passage in passages:
        for note, later in passage.neighbours():
            ticks_to_beat = -note.start % passage.meter.beat_ticks
            found.append(0 < ticks_to_beat < later.start - note.start)
    return mean(found)


def melismas(passages: Sequence[Passage]) -> float:
    """The share of notes that go on with the syllable before."""
    return mean(not note.syllable for passage in passages for note in passage.notes)


def notes_per_beat(passages: Sequence[Passage]) -> float:
    """One over the mean note value, in beats."""
    return 1 / mean(
        ticks / passage.meter.beat_ticks for passage in passages for ticks in _note_values(passage)
    )


MEASURES = (sixteenths, dotted_eighths, triplets, rhythm_variety, syncopations, melismas, notes_per_beat)
