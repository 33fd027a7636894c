"""A Song to enhanced LRC: its lines and words with their times, for music players."""

from collections.abc import Iterator

from ..audio.timeline import duration
from ..song import Song
from .timed_lines import CENTISECONDS_A_SECOND, TimedLine, timed_verses

# LRC has no escapes, and a player takes anything in these brackets for a time or a tag.
_NO_MARKUP = str.maketrans("[]<>", "()‹›")


def _stamp(centiseconds: int) -> str:
    seconds, hundredths = divmod(centiseconds, CENTISECONDS_A_SECOND)
    minutes, seconds = divmod(seconds, 60)
    return f"{minutes:02}:{seconds:02}.{hundredths:02}"


def _row(line: TimedLine) -> str:
    """The line's start, each word behind its own start, and the end of the last word."""
    words = " ".join(f"<{_stamp(word.start)}>{word.text.translate(_NO_MARKUP)}" for word in line.words)
    return f"[{_stamp(line.start)}]{words}<{_stamp(line.end)}>"


def _rows(song: Song) -> Iterator[str]:
    verses = timed_verses(song)
    if song.title:
        yield f"[ti:{song.title.translate(_NO_MARKUP)}]"
    minutes, seconds = divmod(round(duration(song)), 60)
    yield f"[length:{minutes:02}:{seconds:02}]"
    verse_starts = {lines[0].start for lines in verses}
    for lines in verses:
        yield from map(_row, lines)
        if lines[-1].end not in verse_starts:
            yield f"[{_stamp(lines[-1].end)}]"  # an empty line clears the display until the next verse


def write(song: Song) -> bytes:
    return "".join(f"{row}\n" for row in _rows(song)).encode()
