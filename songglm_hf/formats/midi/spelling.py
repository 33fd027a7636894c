"""The record: a Song's exact words, chords and sections, in sequencer-specific events that others skip.

Lyric events cannot tell "well-" from a syllable that goes on, nor say that "nine teen" was typed "19". The
record can. It holds checksums of what it describes, and a part counts for nothing once that has been edited.
It also holds what MIDI has no event for: the style, the mood, the singers and whether the song swings.
"""

import json
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, replace
from typing import Any

from ...chords import Chord
from ...song import Note, Song, Word
from ...theory import Key
from ...theory.moods import Mood
from ...theory.sections import Section
from ..assembly import Tone
from .events import SEQUENCER_SPECIFIC, Track

VERSION = 3

# 0x7D is the manufacturer number that is free for non-commercial use. The version is the next byte.
_PREFIX = b"\x7dSongGLM"
_EVENT_BYTES = 30_000
_DAMAGE = (ValueError, TypeError, LookupError, RecursionError)
_TRANSPOSED_SHARE = 0.75

Events = Iterable[tuple[int, bytes]]


def _lyrics_checksum(lyrics: Events, onsets: Sequence[int], version: int) -> int:
    """Covers each text and the note it is on, not its tick, so that notes may be moved and transposed."""
    index_at = {onset: index for index, onset in enumerate(onsets)}
    placed = (
        b"%d:%d:%s" % (-1 if version > 1 and text.isspace() else index_at.get(tick, -1), len(text), text)
        for tick, text in lyrics
        if text
    )
    return zlib.crc32(b"".join(placed))


def _timed_checksum(events: Events) -> int:
    return zlib.crc32(b"".join(b"%d:%d:%s" % (tick, len(text), text) for tick, text in sorted(events)))


def _rhythm_checksum(onsets: Iterable[int]) -> int:
    return _timed_checksum((onset, b"") for onset in onsets)


def _timing_checksum(notes: Iterable[Note]) -> int:
    return _timed_checksum((note.start, b"%d" % note.duration) for note in notes)


def _band_checksum(notes: Iterable[tuple[int, int]]) -> int:
    return _timed_checksum((start, b"%d" % pitch) for start, pitch in notes)


def record(
    song: Song,
    lyrics: Events,
    markers: Events,
    played_notes: Sequence[Note] | None = None,
    band_notes: Iterable[tuple[int, int]] = (),
) -> list[bytes]:
    """The data of the events to write beside these (tick, text) lyric and marker events.

    Args:
        played_notes: the melody as the file has it, if its times are not the song's own, as when it is swung.
        band_notes: the start and the pitch of each of the band's notes.
    """
    played_notes = tuple(played_notes or song.notes)
    onsets = [note.start for note in played_notes]
    entries: dict[str, Any] = {
        "lyrics": _lyrics_checksum(lyrics, onsets, VERSION),
        "markers": _timed_checksum(markers),
        "onsets": _rhythm_checksum(onsets),
        "pitches": [note.pitch for note in song.notes],
        "title": song.title,
        "key": song.key,
        "meter": song.meter,
        "words": [
            [word.text, word.phrase, word.verse, [note.syllable for note in notes]]
            for word, notes in zip(song.words, song.notes_by_word(), strict=True)
        ],
        "chords": [astuple(chord) for chord in song.chords],
        "sections": [astuple(section) for section in song.sections],
        "style": song.style,
        "mood": song.mood and astuple(song.mood),
        "swing": song.swing,
        "band": _band_checksum(band_notes),
    }
    if played_notes != song.notes:
        entries["played"] = _timing_checksum(played_notes)
        entries["written"] = [(note.start, note.duration) for note in song.notes]
    data = json.dumps(entries, separators=(",", ":")).encode("ascii")
    return [
        _PREFIX + bytes([VERSION]) + data[at : at + _EVENT_BYTES] for at in range(0, len(data), _EVENT_BYTES)
    ]


@dataclass(frozen=True)
class Record:
    """Each method gives None where its part is damaged or out of date, or younger than the version."""

    version: int
    entries: dict[str, Any]

    @staticmethod
    def find(track: Track) -> "Record | None":
        for version in range(1, VERSION + 1):
            prefix = _PREFIX + bytes([version])
            events = (meta.data for meta in track.find(SEQUENCER_SPECIFIC))
            if data := b"".join(each.removeprefix(prefix) for each in events if each.startswith(prefix)):
                try:
                    return Record(version, dict(json.loads(data)))
                except _DAMAGE:
                    return Record(version, {})
        return None

    def sung(self, lyrics: Events, tones: Sequence[Tone]) -> Song | None:
        """The recorded words on these tones, and the title."""
        try:
            if self.entries["lyrics"] != _lyrics_checksum(lyrics, [t.start for t in tones], self.version):
                return None
            words = self.entries["words"]
            syllables = [(index, syllable) for index, entry in enumerate(words) for syllable in entry[3]]
            notes = tuple(
                Note(tone.start, tone.end - tone.start, tone.pitch, *syllable)
                for tone, syllable in zip(tones, syllables, strict=True)
            )
            return Song(tuple(Word(*entry[:3]) for entry in words), notes, title=self.entries["title"])
        except _DAMAGE:
            return None

    def transposition(self, tones: Sequence[Tone]) -> int | None:
        """The semitones by which the melody has been moved since, with a few notes free to differ."""
        try:
            if self.version == 1:
                return 0 if self.entries["pitches"] == zlib.crc32(bytes(t.pitch for t in tones)) else None
            moves = Counter(t.pitch - int(was) for t, was in zip(tones, self.entries["pitches"], strict=True))
        except (*_DAMAGE, OverflowError):
            return None
        move, count = moves.most_common(1)[0]
        return move if count >= _TRANSPOSED_SHARE * len(tones) else None

    def key(self) -> Key | None:
        try:
            return Key.parse(self.entries["key"])
        except _DAMAGE:
            return None

    def chord_names(self) -> list[str] | None:
        try:
            return [Chord(*entry).name for entry in self.entries["chords"]]
        except _DAMAGE:
            return None

    def with_form(
        self, song: Song, markers: Sequence[tuple[int, bytes]], tones: Sequence[Tone]
    ) -> Song | None:
        """The song with the recorded chords and sections, if the markers are as written or all gone."""
        try:
            if markers:
                is_current = self.entries["markers"] == _timed_checksum(markers)
            else:
                is_current = self.entries["onsets"] == _rhythm_checksum(tone.start for tone in tones)
            if not is_current or self.entries["meter"] != song.meter:
                return None
            chords = tuple(Chord(*entry) for entry in self.entries["chords"])
            sections = tuple(Section(*entry) for entry in self.entries["sections"])
            return replace(song, chords=chords, sections=sections)
        except _DAMAGE:
            return None

    def with_character(self, song: Song) -> Song:
        """The song with the recorded style, mood, singers and swing. Without them, it is left as it is."""
        try:
            mood = self.entries["mood"] and Mood(*self.entries["mood"])
            recorded = (Section(*entry) for entry in self.entries["sections"])
            singers = {section.start: section.singer for section in recorded}
            sections = tuple(replace(each, singer=singers.get(each.start, "")) for each in song.sections)
            return self._with_swing(replace(song, style=self.entries["style"], mood=mood, sections=sections))
        except (*_DAMAGE, OverflowError):
            return song

    def _with_swing(self, song: Song) -> Song:
        """Where the file has other times than the song had, the notes get their written times back."""
        written = self.entries.get("written")
        if written is None:
            return replace(song, swing=self.entries["swing"])
        if self.entries["played"] != _timing_checksum(song.notes):
            # The rhythm has been edited, so it stays as it is. If it was swung, it must not swing twice.
            was_straight = self.entries["onsets"] == _rhythm_checksum(start for start, _ in written)
            return replace(song, swing=self.entries["swing"] and was_straight)
        notes = tuple(
            replace(note, start=start, duration=duration)
            for note, (start, duration) in zip(song.notes, written, strict=True)
        )
        return replace(song, notes=notes, swing=self.entries["swing"])

    def wrote_band(self, band_notes: Iterable[tuple[int, int]]) -> bool:
        """Whether these (start, pitch) pairs are the band that we wrote. Before version 3, any band is."""
        return self.version < 3 or self.entries.get("band") == _band_checksum(band_notes)
