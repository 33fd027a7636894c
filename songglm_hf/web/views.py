"""Songs as the page's script takes them, and gives them back."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from ..audio.timeline import seconds_at
from ..chords import chords_between
from ..composing.song_plan import SongPlan
from ..formats import json_song
from ..formats.chart import ChartWord, bar_rows, chart
from ..formats.source import Options
from ..formats.summary import describe
from ..formats.wordless import has_words
from ..song import Song


def song_of(text: str) -> Song:
    """The song whose `take_view` had this as its "song"."""
    return json_song.read(text.encode(errors="replace"), Options())[0].song


def _pieces(word: ChartWord) -> list[tuple[str, str]]:
    """(chords, text): the word, cut where a chord falls."""
    cuts = sorted({0, *(place for place, _ in word.chords)})
    return [
        (" ".join(name for place, name in word.chords if place == start), word.text[start:stop])
        for start, stop in zip(cuts, [*cuts[1:], None], strict=True)
    ]


def _line_contents(song: Song) -> Iterator[object]:
    """Each line's words, tune and chords, wherever in the song its bars have moved."""
    plan = SongPlan.of_song(song)
    for index, notes in enumerate(song.notes_by_line()):
        place = plan.place(index)
        yield (
            tuple((note.start - place, note.duration, note.pitch, note.syllable) for note in notes),
            chords_between(song.chords, place, plan.due(index), -place),
        )


def take_view(song: Song, before: Song | None = None) -> dict[str, Any]:
    """The chord chart with the seconds of each word. Lines that differ from `before` are marked."""
    numbers = count()
    now, old = (list(_line_contents(song)), list(_line_contents(before))) if before else ([], [])

    def word_view(word: ChartWord) -> dict[str, Any]:
        seconds = seconds_at(song, word.notes[0].start), seconds_at(song, word.notes[-1].end)
        return {"pieces": _pieces(word), "seconds": seconds}

    def line_view(words: list[ChartWord]) -> dict[str, Any]:
        index = next(numbers)
        return {
            "index": index,
            "text": " ".join(word.text for word in words),
            "isChanged": now[index : index + 1] != old[index : index + 1],
            "words": [word_view(word) for word in words],
        }

    blocks = [
        {
            "name": block.section.name if block.section else "",
            "kind": block.section.kind if block.section else "",
            "singer": block.section.singer if block.section else "",
            "bars": bar_rows(block.bars),
            "lines": [line_view(words) for words in block.lines],
        }
        for block in chart(song)
    ]
    return {
        "song": json_song.write(song).decode(),
        "title": song.title,
        "about": describe(song),
        "hasWords": has_words(song),
        "blocks": blocks,
    }
