"""A song as a few lines of text."""

from collections.abc import Sequence
from itertools import count

from ..song import Song
from ..theory import pitch_name
from .chart import ChartWord, bar_rows, chart
from .directions import printed_swing, section_heading


def describe(song: Song) -> str:
    """Key, metre, tempo, range and length, and then the style, the mood and the swing if there are any."""
    pitches = [note.pitch for note in song.notes]
    minutes, seconds = divmod(round(song.seconds(song.end)), 60)
    span = f"{pitch_name(min(pitches), song.key)} to {pitch_name(max(pitches), song.key)}"
    facts = [song.key, song.meter, f"{song.tempo:g} bpm", span, f"{minutes}:{seconds:02}"]
    character = [song.style, song.mood.name if song.mood else "", printed_swing(song).lower()]
    return ", ".join(filter(None, facts + character))


def _line_rows(line: Sequence[ChartWord], number: int, key: str) -> list[str]:
    chords, words, names = "    ", f"{number:>3} ", "    "
    for word in line:
        # A word waits for the chord names ahead of it, so that its own stand over their syllables.
        left = max(len(words), len(names), len(chords) - word.chords[0][0] if word.chords else 0) + 1
        for place, name in word.chords:
            chords = f"{chords:{left + place + (place == len(word.text)) - 1}} {name}"
        words = f"{words:{left}}{word.text}"
        names = f"{names:{left}}{'-'.join(pitch_name(note.pitch, key) for note in word.notes)}"
    return [row for row in (chords, words, names) if row.strip()]


def summarize(song: Song) -> str:
    """The description, then the sections' lines, numbered from 1, with chords above and notes below."""
    rows, numbers = [describe(song)], count(1)
    for block in chart(song):
        if block.section:
            rows += ["", f"[{section_heading(block.section)}]"]
        rows += [f"     {row}" for row in bar_rows(block.bars)]
        for line in block.lines:
            rows += _line_rows(line, next(numbers), song.key)
    return "\n".join(rows)
