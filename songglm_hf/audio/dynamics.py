"""How fully the band plays each stretch of a song."""

from collections import Counter
from itertools import groupby, pairwise
from typing import NamedTuple

from ..song import Song
from ..theory import nearest_bar
from ..theory.moods import NEUTRAL, Mood
from .styles import Level

_LEVELS = {
    "intro": Level.OPENING,
    "pre-chorus": Level.MEDIUM,
    "chorus": Level.FULL,
    "bridge": Level.MEDIUM,
    "interlude": Level.MEDIUM,
    "outro": Level.MEDIUM,
}
_SOFT_ENERGY, _DRIVING_ENERGY = 0.35, 0.75


class Stretch(NamedTuple):
    """`level` picks the band's patterns. `is_peak` marks a chorus, or the verse that stands in for one."""

    start: int
    end: int
    level: Level
    kind: str = "verse"
    is_peak: bool = False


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


def _for_mood(stretch: Stretch, mood: Mood, is_last_peak: bool) -> Stretch:
    """A soft song is a level lower outside its peaks, and a sad one everywhere but in its last peak.

    A driving song is never under the medium level.
    """
    stays_full = is_last_peak if mood.name == "sad" else stretch.is_peak
    if (mood.energy < _SOFT_ENERGY or mood.name == "sad") and stretch.level > Level.QUIET and not stays_full:
        return stretch._replace(level=Level(stretch.level - 1))
    if mood.energy > _DRIVING_ENERGY:
        return stretch._replace(level=max(stretch.level, Level.MEDIUM))
    return stretch


def stretches(song: Song) -> list[Stretch]:
    """From tick 0 to the song's end, without gaps. Without a chorus, the last verse is the fullest."""
    kinds = {0: "intro"} | (_kinds_of_sections(song) or _kinds_of_verses(song))
    kinds = {start: kind for start, kind in kinds.items() if start < song.end}
    verse_starts = [start for start, kind in kinds.items() if kind == "verse"]
    verse_numbers = {start: number for number, start in enumerate(verse_starts)}
    has_chorus = "chorus" in kinds.values()
    found = []
    for start, end in pairwise([*kinds, song.end]):
        if start in verse_numbers:
            level = _verse_level(verse_numbers[start], len(verse_starts), has_chorus)
        else:
            level = _LEVELS[kinds[start]]
        found.append(Stretch(start, end, level, kinds[start], is_peak=level == Level.FULL))
    last_peak = next((stretch for stretch in reversed(found) if stretch.is_peak), None)
    return [_for_mood(stretch, song.mood or NEUTRAL, stretch is last_peak) for stretch in found]
