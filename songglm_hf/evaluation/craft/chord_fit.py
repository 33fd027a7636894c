"""How a tune meets its chords. A note is heard against the chord at its middle, and counts only with one."""

from collections.abc import Sequence

from ...song import Note
from ...theory import Key
from ...theory.accents import is_on_strong_beat
from ...theory.tunes import is_on_chord
from .passages import Passage, mean

_WHOLE_TONE = 2


def _is_on_chord(passage: Passage, note: Note) -> bool:
    return is_on_chord(note, passage.song.chords, if_none=False)


def _is_off_chord(passage: Passage, note: Note) -> bool:
    return not is_on_chord(note, passage.song.chords, if_none=True)


def _has_chord(passage: Passage, note: Note) -> bool:
    return _is_on_chord(passage, note) or _is_off_chord(passage, note)


def strong_beats_on_chord(passages: Sequence[Passage]) -> float:
    """The share of notes on a strong beat that belong to their chord."""
    return mean(
        _is_on_chord(passage, note)
        for passage in passages
        for note in passage.notes
        if is_on_strong_beat(note, passage.meter) and _has_chord(passage, note)
    )


def line_ends_on_chord(passages: Sequence[Passage]) -> float:
    """The share of lines whose last note belongs to its chord."""
    return mean(
        _is_on_chord(passage, line[-1])
        for passage in passages
        for line in passage.lines
        if _has_chord(passage, line[-1])
    )


def dissonances_left_by_leap(passages: Sequence[Passage]) -> float:
    """Of the notes outside their chord, the share whose line goes on by more than a whole tone."""
    return mean(
        abs(later.pitch - note.pitch) > _WHOLE_TONE
        for passage in passages
        for note, later in passage.neighbours()
        if _is_off_chord(passage, note)
    )


def outside_key_and_chord(passages: Sequence[Passage]) -> float:
    """The share of notes that belong to neither the song's key nor their chord."""
    found = []
    for passage in passages:
        scale = Key.parse(passage.song.key).scale
        found += [
            note.pitch % 12 not in scale and _is_off_chord(passage, note)
            for note in passage.notes
            if _has_chord(passage, note)
        ]
    return mean(found)


MEASURES = (strong_beats_on_chord, line_ends_on_chord, dissonances_left_by_leap, outside_key_and_chord)
