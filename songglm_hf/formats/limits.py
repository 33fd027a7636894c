"""How long a song may be to be drawn or played."""

from ..errors import SongError
from ..song import Song

MAX_BARS = 2000
MAX_MINUTES = 120


def check_bars(song: Song) -> None:
    if song.notes[-1].end > MAX_BARS * song.bar_ticks:
        raise SongError(f"a score or a piano roll holds up to {MAX_BARS:,} bars: save this song as MIDI")


def check_minutes(song: Song) -> None:
    if song.seconds(song.notes[-1].end) > 60 * MAX_MINUTES:
        raise SongError(f"a sound preview lasts up to {MAX_MINUTES} minutes: save this song as MIDI")
