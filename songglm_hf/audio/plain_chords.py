"""Something for the band to play under a song that has no chords. `harmonize` writes better ones."""

import numpy as np

from ..chords import Chord, Harmony, chords_from_changes
from ..song import Song
from ..theory import Key, Meter

# The key's usual triads as (semitones above the tonic, third, how welcome), with the tonic's first.
_TRIADS = {
    "major": ((0, 4, 0.15), (5, 4, 0.05), (7, 4, 0.1), (9, 3, 0.0), (2, 3, 0.0)),
    "minor": ((0, 3, 0.15), (5, 3, 0.05), (7, 4, 0.05), (3, 4, 0.0), (8, 4, 0.0), (10, 4, 0.0)),
}
_STAYING_BONUS_MID_BAR = 0.3
_SHORTEST_SECONDS = 0.6


def plain_chords(song: Song) -> tuple[Chord, ...]:
    """For each bar or half bar, the triad that holds most of the tune. The tonic's closes, where it fits."""
    key, span = Key.parse(song.key), Meter.parse(song.meter).accent_ticks
    while song.seconds(span) < _SHORTEST_SECONDS:
        span *= 2
    triads = [
        Harmony((key.tonic + step) % 12, frozenset((0, third, 7)), (key.tonic + step) % 12)
        for step, third, _ in _TRIADS[key.mode]
    ]
    sung = np.zeros((-(-song.notes[-1].end // span), 12))  # each span's share on each pitch class
    for note in song.notes:
        for index in range(note.start // span, -(-note.end // span)):
            inside = min(note.end, (index + 1) * span) - max(note.start, index * span)
            sung[index, note.pitch % 12] += inside / span * (1.5 if note.start <= index * span else 1)
    holds = np.array([[pitch in triad.pitch_classes for triad in triads] for pitch in range(12)])
    scores = sung @ holds + [welcome for _, _, welcome in _TRIADS[key.mode]]

    chosen = 0
    changes: list[tuple[int, str]] = []
    for index, score in enumerate(scores):
        score[chosen] += _STAYING_BONUS_MID_BAR * bool(index * span % song.bar_ticks)
        is_closing = (index + 1) * span > song.notes[-1].start and song.notes[-1].pitch % 12 in key.triad
        before, chosen = chosen, 0 if is_closing else int(score.argmax())
        if chosen != before or not changes:
            changes.append((index * span, triads[chosen].name(key)))
    return chords_from_changes(changes, song.end)
