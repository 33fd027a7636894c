"""Passage: the sung lines of one section, which is what the measures of craft look at."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from statistics import fmean

from ...lyrics import normalize_word
from ...song import Note, Song
from ...theory import Meter
from ...theory.sections import line_sections

Line = Sequence[Note]


@dataclass(frozen=True, eq=False)
class Passage:
    """Whole lines of a song, pickups included."""

    song: Song
    lines: Sequence[Line]

    @cached_property
    def notes(self) -> list[Note]:
        return [note for line in self.lines for note in line]

    @cached_property
    def meter(self) -> Meter:
        return Meter.parse(self.song.meter)

    def word_of(self, note: Note) -> str:
        """In lower case, and without punctuation."""
        return normalize_word(self.song.words[note.word].text)

    def neighbours(self) -> Iterator[tuple[Note, Note]]:
        """Each note with the next one of its line."""
        return (pair for line in self.lines for pair in pairwise(line))


def mean(values: Iterable[float]) -> float:
    """NaN if there are none. Of truth values, it is the share that are true."""
    return fmean(list(values) or [math.nan])


def _passages_of_kind(song: Song, kind: str) -> list[Passage]:
    """The lines of a song without sections are taken as verses, divided as its words are."""
    lines = song.notes_by_line()
    if not song.sections:
        verses = groupby(lines, lambda line: song.words[line[0].word].verse)
        return [Passage(song, list(verse)) for _, verse in verses] if kind == "verse" else []
    by_section = groupby(zip(line_sections(song), lines, strict=True), lambda pair: pair[0])
    return [
        Passage(song, [line for _, line in pairs])
        for section, pairs in by_section
        if section is not None and song.sections[section].kind == kind
    ]


def first_passages(song: Song) -> list[Passage]:
    """The first verse and the first chorus, or whichever of them the song has."""
    return _passages_of_kind(song, "verse")[:1] + _passages_of_kind(song, "chorus")[:1]


def later_verses(song: Song) -> list[Passage]:
    return _passages_of_kind(song, "verse")[1:]
