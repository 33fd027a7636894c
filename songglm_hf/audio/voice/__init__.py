"""The singing voice: each breath is spoken by a small speech model, then re-timed and given the tune.

Its libraries are the "voice" extra, and are imported only to sing.
"""

from collections.abc import Iterator
from functools import cache
from importlib import metadata

from ...errors import SongError, import_extra
from ...song import Song
from ..sounds import Sound
from .names import VoiceName, check_voice, vocal_range_of

__all__ = ["VoiceName", "check_voice", "sing", "vocal_range_of", "warm_up", "why_missing"]

HIBARI_VERSION = "0.2.1"


@cache
def why_missing() -> str | None:
    """One line on how to get the voice, or None if it can sing."""
    try:
        import_extra(f"{__name__}.singer", "voice", "Singing")
    except SongError as error:
        return str(error)
    if (found := metadata.version("hibari-tts")) != HIBARI_VERSION:
        return f"Singing cannot use hibari-tts {found}: run pip install hibari-tts=={HIBARI_VERSION}"
    return None


def warm_up() -> None:
    """Load the speech model ahead of the first song, if the voice is installed."""
    if not why_missing():
        from .speech import speak

        speak((("L", "AA1"),))


def sing(song: Song, room: float = 0, *, voice: VoiceName = None, backing: bool = True) -> Iterator[Sound]:
    """The song's breaths, each sung when it is asked for. `room` is the share sent to the reverberation."""
    check_voice(voice)
    if reason := why_missing():
        raise SongError(reason)
    from .singer import sung_breaths

    return sung_breaths(song, room)
