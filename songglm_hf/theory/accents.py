"""How words' stresses meet the beat. Ranking, fitting and evaluation share these definitions."""

from collections.abc import Sequence

from ..song import Note
from . import TICKS_PER_QUARTER, Meter

WEAK_WORDS = frozenset(("a", "an", "the", "of", "to", "in", "on", "at", "by", "for", "from", "with"))
"""Articles and short prepositions."""

_LIGHT_WORDS = (
    "i me my you your he him his she her it its we us our they them their thy thee thou ye that this and "
    "but or nor if as so than when am is are was were be been has have had do does did will shall would "
    "should can could may i'm i'll i've i'd you're you'll you've he's she's it's we're we'll they're "
    "there there's that's 'tis oh o"
)
LIGHT_WORDS = frozenset(_LIGHT_WORDS.split())
"""Pronouns, auxiliaries and conjunctions, which sit well both on the beat and off it."""


_POSSESSIVES = frozenset(("my", "your", "our", "their", "thy"))


def leans_on_next_word(text: str) -> bool:
    """Whether a word as typed is an article, a possessive or a short preposition with no comma after it."""
    plain = text.lstrip("(\"'“‘").lower()
    return plain in WEAK_WORDS or plain in _POSSESSIVES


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
