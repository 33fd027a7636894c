"""Finding swing that a score writes out, and writing it straight.

Lead sheets write a swung pair of eighths as a dotted eighth and a sixteenth, or as a triplet. A model that
learns from them as written puts those figures into straight songs.
"""

from collections import defaultdict
from dataclasses import replace

from ..song import Song
from ..theory import TICKS_PER_QUARTER, Meter

_EIGHTH = TICKS_PER_QUARTER // 2
_SWUNG_OFFSETS = (320, 360)  # ticks after the beat: the last of a triplet, and the last sixteenth
_SECOND_OF_TRIPLET = 160
_FEWEST_SWUNG_BEATS = 6


def _offsets_by_beat(song: Song) -> dict[int, list[int]]:
    """For each beat that has any, the ticks after it at which notes start off the beat."""
    offsets = defaultdict(list)
    for note in song.notes:
        beat, offset = divmod(note.start, TICKS_PER_QUARTER)
        if offset:
            offsets[beat].append(offset)
    return dict(offsets)


def straightened(song: Song) -> Song:
    """The song in even eighths with `swing` set, if most of its divided beats are long and then short."""
    if Meter.parse(song.meter).is_compound:
        return song
    offsets = _offsets_by_beat(song)
    swung_starts = {
        beat * TICKS_PER_QUARTER + inside[0]
        for beat, inside in offsets.items()
        # A triplet of quarter notes spans two beats, and is no swing.
        if len(inside) == 1 and inside[0] in _SWUNG_OFFSETS and offsets.get(beat + 1) != [_SECOND_OF_TRIPLET]
    }
    even_beats = sum(_EIGHTH in inside for inside in offsets.values())
    if len(swung_starts) < max(_FEWEST_SWUNG_BEATS, even_beats):
        return song

    notes = list(song.notes)
    for index, note in enumerate(song.notes):
        if note.start in swung_starts:
            start = note.start - note.start % TICKS_PER_QUARTER + _EIGHTH
            notes[index] = replace(note, start=start, duration=note.end - start)
            if index and (before := notes[index - 1]).end > start:
                notes[index - 1] = replace(before, duration=start - before.start)
    return replace(song, notes=tuple(notes), swing=True)
