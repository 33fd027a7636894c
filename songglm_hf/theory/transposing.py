"""A song in another key."""

import re
from dataclasses import replace
from numbers import Integral

from ..errors import SongError
from ..song import Song
from .keys import Key

_SEMITONES = re.compile(r"[+-]?[0-9]{1,3}")
_TONIC_ALONE = re.compile(r"[a-g][ -]?(?:#|♯|sharp|b|♭|flat)?", re.IGNORECASE)
_PITCHES = range(128)


def moved_key(key: Key, semitones: int) -> Key:
    return Key.from_tonic((key.tonic + semitones) % 12, key.mode) if semitones % 12 else key


def _named_key(name: str, own: Key) -> Key:
    key = Key.parse(f"{name} {own.mode}" if _TONIC_ALONE.fullmatch(name) else name)
    if key.mode != own.mode:
        raise SongError(
            f"the song is in {own}, and transposing keeps its mode: for the key signature of {key}, "
            f"ask for {Key(key.sharps, own.mode)}"
        )
    return key


def transpose(song: Song, key: str | int) -> Song:
    """The song with its tune and its chords moved to another key.

    Args:
        key: a key such as "D major", or a number of semitones such as -3. A tonic alone, such as "D", keeps
            the song's mode. The tune moves to a named key by the shorter way, and down where both are equal.

    For example, `transpose(song, "D major")` moves a song in G major down by five semitones, and
    `transpose(song, 7)` moves it up to the same key.
    """
    if not isinstance(song, Song):
        raise SongError(f"transpose takes a Song, not a {type(song).__name__}: open a file with Song.load")
    if isinstance(key, bool) or not isinstance(key, str | Integral):
        raise SongError(
            f'the key must be one like "D major", or a whole number of semitones, not {key!r:.60}'
        )
    old_key = Key.parse(song.key)
    if isinstance(key, str) and not _SEMITONES.fullmatch(key.strip()):
        new_key = _named_key(key.strip(), old_key)
        semitones = (new_key.tonic - old_key.tonic + 6) % 12 - 6
    else:
        semitones = int(key)
        new_key = moved_key(old_key, semitones)
    if any(note.pitch + semitones not in _PITCHES for note in song.notes):
        raise SongError(f"moved by {semitones} semitones, the tune would leave MIDI's pitches, 0 to 127")
    notes = tuple(replace(note, pitch=note.pitch + semitones) for note in song.notes)
    chords = song.chords
    if new_key != old_key:
        chords = tuple(
            replace(each, name=each.harmony.transposed(semitones).name(new_key)) for each in chords
        )
    return replace(song, notes=notes, chords=chords, key=str(new_key))
