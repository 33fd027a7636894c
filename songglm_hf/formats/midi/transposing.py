"""A sequencer transposes notes and leaves the chord markers as they were. Here the chords follow."""

from collections.abc import Sequence
from dataclasses import replace
from math import sqrt

from ...chords import Chord, chord_at
from ...song import Note, Song
from ...theory import Key
from ...theory.transposing import moved_key

__all__ = ["chord_lag", "moved_key", "with_moved_chords"]

_FEWEST_NOTES = 4
_CLEAR_GAIN = 0.25
_SURE_GAIN = 2.0  # over the root of the number of notes, as chance shrinks


def with_moved_chords(song: Song, semitones: int) -> Song:
    if not semitones % 12:
        return song
    moved = (replace(chord, name=chord.harmony.transposed(semitones).name(song.key)) for chord in song.chords)
    return replace(song, chords=tuple(moved))


def chord_lag(notes: Sequence[Note], chords: Sequence[Chord]) -> int:
    """The semitones by which the chords clearly lie under the melody; 0 where it is not clear."""
    sung = [(note, chord.harmony) for note in notes if (chord := chord_at(chords, note.start))]
    if len(sung) < _FEWEST_NOTES:
        return 0
    scales = [Key.from_tonic(tonic, "major").scale for tonic in range(12)]
    scale = max(scales, key=lambda scale: sum(len(harmony.pitch_classes & scale) for _, harmony in sung))
    in_chord, in_scale = [0.0] * 12, [0.0] * 12
    total = sum(note.duration for note, _ in sung)
    for note, harmony in sung:
        for shares, pitches in ((in_chord, harmony.pitch_classes), (in_scale, scale)):
            for pitch in pitches:
                shares[(note.pitch - pitch) % 12] += note.duration / total
    lag = max(range(12), key=lambda lag: in_chord[lag] + in_scale[lag])
    gain = in_chord[lag] + in_scale[lag] - in_chord[0] - in_scale[0]
    return lag if gain >= max(_CLEAR_GAIN, _SURE_GAIN / sqrt(len(sung))) else 0
