"""How words' stresses meet the beat. Ranking and evaluation share these definitions."""

from collections.abc import Sequence

from .song import Note
from .theory import TICKS_PER_QUARTER, Meter

WEAK_WORDS = frozenset(("a", "an", "the", "of", "to", "in", "on", "at", "by", "for", "from", "with"))
"""Articles and short prepositions."""


def felt_start(note: Note, meter: Meter) -> int:
    """A note that starts up to an eighth before a beat and holds over it counts as on that beat."""
    beat = note.start + -note.start % meter.beat_ticks
    return beat if beat - note.start <= TICKS_PER_QUARTER // 2 and note.end > beat else note.start


def is_on_strong_beat(note: Note, meter: Meter) -> bool:
    """On beat 1, or on beat 3 of four."""
    return felt_start(note, meter) % meter.accent_ticks == 0


def stress_agreements(notes: Sequence[Note], stresses: Sequence[int], meter: Meter) -> list[float]:
    """For each unstressed syllable of a word: 1 if the main stress is on a stronger beat, 0.5 for a tie."""
    if 1 not in stresses or 0 not in stresses:
        return []
    weakness = [meter.weakness(felt_start(note, meter)) for note in notes if note.syllable]
    main = weakness[stresses.index(1)]
    return [
        (main < other) + (main == other) / 2
        for other, stress in zip(weakness, stresses, strict=True)
        if stress == 0
    ]
