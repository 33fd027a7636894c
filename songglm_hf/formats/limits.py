"""How long a song may be to be drawn or played."""

from ..audio.timeline import MAX_MINUTES, check_minutes
from ..errors import SongError
from ..moved import keep_old_names
from ..song import Song

__all__ = ["MAX_DRAWN_BARS", "MAX_MINUTES", "check_bars", "check_minutes"]

MAX_DRAWN_BARS = 2000


def check_bars(song: Song) -> None:
    if song.end > MAX_DRAWN_BARS * song.bar_ticks:
        raise SongError(
            f"a score, a chart or a piano roll holds up to {MAX_DRAWN_BARS:,} bars: save this song as MIDI"
        )


keep_old_names(__name__)
