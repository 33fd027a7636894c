"""How fully the band plays each stretch of a song."""

from collections import Counter
from itertools import groupby, pairwise
from typing import NamedTuple

from ..song import Song
from ..theory import nearest_bar
from .styles import Level

_LEVELS = {
    "intro": Level.OPENING,
    "pre-chorus": Level.MEDIUM,
    "chorus": Level.FULL,
    "bridge": Level.MEDIUM,
    "interlude": Level.MEDIUM,
    "outro": Level.OPENING,
}


class Stretch(NamedTuple):
    start: int
    end: int
    level: Level


def _kinds_of_sections(song: Song) -> dict[int, str]:
    return {section.start: section.kind for section in song.sections}


def _kinds_of_verses(song: Song) -> dict[int, str]:
    """For a song without sections. Where only some of the verses come again, those are choruses."""
    bar, verses = song.bar_ticks, []
    for _, group in groupby(song.notes, lambda note: song.words[note.word].verse):
        notes = list(group)
        letters = "".join(filter(str.isalnum, "".join(note.syllable for note in notes))).lower()
        verses.append((nearest_bar(notes[0].start, bar) * bar, letters))
    times = Counter(letters for _, letters in verses)
    return {start: "chorus" if 1 < times[letters] < len(verses) else "verse" for start, letters in verses}


def _verse_level(number: int, count: int, has_chorus: bool) -> Level:
    if has_chorus:
        return Level.MEDIUM if number else Level.QUIET
    if count == 1 or 0 < number < count - 1:
        return Level.MEDIUM
    return Level.FULL if number else Level.QUIET


def stretches(song: Song) -> list[Stretch]:
    """From tick 0 to the song's end, without gaps. Without a chorus, the last verse is the fullest."""
    kinds = _kinds_of_sections(song) or _kinds_of_verses(song)
    verses = {start: number for number, start in enumerate(s for s in kinds if kinds[s] == "verse")}
    has_chorus = "chorus" in kinds.values()
    levels = {0: Level.OPENING} | {
        start: _verse_level(verses[start], len(verses), has_chorus) if start in verses else _LEVELS[kind]
        for start, kind in kinds.items()
        if start < song.end
    }
    return [Stretch(start, end, levels[start]) for start, end in pairwise([*levels, song.end])]
