"""The exact words of a Song, kept in sequencer-specific events, which other programs skip.

Lyric events cannot tell "well-" from a syllable that goes on, nor say that "nine teen" was typed "19". The
record can. It holds checksums of what it describes, and counts for nothing once that has been edited.
"""

import json
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...song import Note, Song, Word
from ..assembly import Tone
from .events import SEQUENCER_SPECIFIC, Track

# 0x7D is the manufacturer number that is free for non-commercial use. The last byte is the version.
_PREFIX = b"\x7dSongGLM\x01"
_EVENT_BYTES = 30_000

Lyrics = Iterable[tuple[int, bytes]]


@dataclass(frozen=True)
class Spelling:
    words: tuple[Word, ...]
    notes: tuple[Note, ...]
    title: str
    same_pitches: bool


def _lyrics_checksum(lyrics: Lyrics, onsets: Sequence[int]) -> int:
    """Covers each text and the note it is on, not its tick, so that notes may be moved and transposed."""
    index_at = {onset: index for index, onset in enumerate(onsets)}
    placed = (b"%d:%d:%s" % (index_at.get(tick, -1), len(text), text) for tick, text in lyrics if text)
    return zlib.crc32(b"".join(placed))


def _pitch_checksum(notes: Sequence[Note]) -> int:
    return zlib.crc32(bytes(note.pitch for note in notes))


def record(song: Song, lyrics: Lyrics) -> list[bytes]:
    """The data of the events to write beside these (tick, text) lyric events."""
    entries = {
        "lyrics": _lyrics_checksum(lyrics, [note.start for note in song.notes]),
        "pitches": _pitch_checksum(song.notes),
        "title": song.title,
        "words": [
            [word.text, word.phrase, word.verse, [note.syllable for note in notes]]
            for word, notes in zip(song.words, song.notes_by_word(), strict=True)
        ],
    }
    data = json.dumps(entries, separators=(",", ":")).encode("ascii")
    return [_PREFIX + data[at : at + _EVENT_BYTES] for at in range(0, len(data), _EVENT_BYTES)]


def recorded(track: Track) -> bytes:
    """A track's record; empty where it has none."""
    events = (meta.data for meta in track.find(SEQUENCER_SPECIFIC))
    return b"".join(data.removeprefix(_PREFIX) for data in events if data.startswith(_PREFIX))


def restore(data: bytes, lyrics: Lyrics, tones: Sequence[Tone]) -> Spelling | None:
    """The recorded words on these tones, or None where the record is damaged or out of date."""
    try:
        entries = json.loads(data)
        if entries["lyrics"] != _lyrics_checksum(lyrics, [tone.start for tone in tones]):
            return None
        words = tuple(Word(text, phrase, verse) for text, phrase, verse, _ in entries["words"])
        sung = [(index, syllable) for index, entry in enumerate(entries["words"]) for syllable in entry[3]]
        notes = tuple(
            Note(tone.start, tone.end - tone.start, tone.pitch, *syllable)
            for tone, syllable in zip(tones, sung, strict=True)
        )
        song = Song(words, notes, title=entries["title"])
        return Spelling(words, notes, song.title, entries["pitches"] == _pitch_checksum(notes))
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
