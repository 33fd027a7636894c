"""Choosing real songs, and handing them in as a writer would: labelled lyrics, tempo, mode and metre."""

import random
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from ..corpus.rows import whole_songs
from ..lyrics import parse_lyrics
from ..song import Song
from ..theory import Key
from ..theory.sections import line_sections, sections_from_marks
from ..tokens.grid import METERS
from .whole_song import sung_sections

Row = Mapping[str, Any]

NEUTRAL_AND_STRAIGHT = {"mood": "neutral", "swing": False}
"""Keywords that keep the pipeline from guessing a mood or a swing, which the real song may not share."""
PAPER_WORDS = 115  # the mean length of the paper's songs


def labelled_songs(rows: Iterable[Row]) -> list[tuple[Row, Song]]:
    """The whole songs with words whose source names two sung sections or more, with their first rows."""
    return [
        (row, song)
        for row, song in whole_songs(rows)
        if row.get("has_words", True)
        and row.get("section_origin") == "source"
        and len(sung_sections(song)) > 1
    ]


def varied_sample(songs: Sequence[tuple[Row, Song]], count: int, seed: int) -> list[tuple[Row, Song]]:
    """One song from every group of near-duplicates before a second from any."""
    shuffled, seen = list(songs), Counter[str]()
    random.Random(seed).shuffle(shuffled)

    def turn(song: tuple[Row, Song]) -> int:
        seen[song[0]["group"]] += 1
        return seen[song[0]["group"]]

    return sorted(shuffled, key=turn)[:count]


def labelled_lyrics(song: Song) -> str:
    """The words, with "[Verse]" or the like above each sung section.

    Lines outside every section become an intro or an interlude, so that they are not taken for a verse.
    """
    lines = zip(line_sections(song), filter(None, song.lyrics.split("\n")), strict=True)
    blocks = list[str]()
    for index, group in groupby(lines, lambda line: line[0]):
        kind = song.sections[index].kind if index is not None else "interlude" if blocks else "intro"
        blocks.append("\n".join([f"[{kind.capitalize()}]", *(text for _, text in group)]))
    return "\n\n".join(blocks)


def controls_of(song: Song) -> dict[str, Any]:
    """The pipeline's keywords for the song's tempo, mode and metre."""
    meter = song.meter if song.meter in METERS else None
    return {"tempo": song.tempo, "key": Key.parse(song.key).mode, "meter": meter}


def composed_runs(
    compose: Any, requests: Iterable[tuple[str, Mapping[str, Any]]], runs: int, seed: int
) -> list[Sequence[Song]]:
    """`runs` sets of songs, each with one song for each pair of lyrics and keywords. Seeds count up."""
    by_lyrics = [
        [take["song"] for take in compose(lyrics, num_return_sequences=runs, seed=seed + index, **keywords)]
        for index, (lyrics, keywords) in enumerate(requests)
    ]
    return list(zip(*by_lyrics, strict=True))


def with_sections(song: Song, text: str) -> Song:
    """A song that was composed without a plan gets its lyrics' sections, from the nearest bar lines."""
    if song.sections:
        return song
    notes = song.notes_by_word()
    marks = [(notes[s.first][0].start, s.kind) for s in parse_lyrics(text).sections if s.first < s.stop]
    return replace(song, sections=sections_from_marks(marks, song.end, song.bar_ticks))


def first_words(song: Song, stop: int) -> Song:
    """The melody up to a word, without chords or sections."""
    notes = tuple(note for note in song.notes if note.word < stop)
    return Song(song.words[:stop], notes, song.tempo, song.meter, song.key, song.title)


def opening(song: Song, most_words: int) -> Song:
    """As many whole lines as have at most so many words, and one at least."""
    stops = [line[-1].word + 1 for line in song.notes_by_line()]
    return first_words(song, max((stop for stop in stops if stop <= most_words), default=stops[0]))


def first_lines(song: Song, count: int) -> Song:
    return first_words(song, sum(word.phrase < count for word in song.words))
