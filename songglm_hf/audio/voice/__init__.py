"""The singers: each breath is spoken by a speech model, then re-timed and given the tune.

`breaths` cuts the song, and `casting` says who sings each breath. `bundled` or `piper` speaks it,
`timing` and `contour` fit it to its notes, and `vocoder` makes the sound. `singing` runs those steps.

Its libraries are the "voice" extra, and are imported only to sing.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from importlib import metadata

from ...errors import SongError, import_extra
from ...song import Song
from ..sounds import Sound
from .downloads import needs_download
from .names import VoiceName, check_voice, parse_voice, vocal_range_of

__all__ = [
    "VoiceName",
    "check_voice",
    "needs_download",
    "sing",
    "vocal_range_of",
    "warm_up",
    "warming_up",
    "why_missing",
]

HIBARI_VERSION = "0.2.1"


@cache
def why_missing() -> str | None:
    """One line on how to get the voice, or None if it can sing."""
    try:
        import_extra(f"{__name__}.singing", "voice", "Singing")
    except SongError as error:
        return str(error)
    if (found := metadata.version("hibari-tts")) != HIBARI_VERSION:
        return f"Singing cannot use hibari-tts {found}: run pip install hibari-tts=={HIBARI_VERSION}"
    return None


def warm_up() -> None:
    """Load the bundled voice ahead of the first song, if it is installed."""
    if not why_missing():
        from .loading import BUNDLED_SINGERS

        vowels = ("AA", "AE", "AH", "AO", "AW", "AY", "EH", "EY", "IH", "IY", "OW", "OY", "UH", "UW")
        BUNDLED_SINGERS["female"].speak(tuple(("L", f"{vowel}1") for vowel in vowels))


@contextmanager
def warming_up(voice: VoiceName = None) -> Iterator[None]:
    """Run `warm_up` on another thread beside the block, unless `voice` is not a bundled one.

    An error there is dropped, since singing meets it again and reports it.
    """
    with ThreadPoolExecutor(1, "voice") as worker:
        if voice is None or parse_voice(voice).is_bundled:
            worker.submit(warm_up)
        yield


def sing(song: Song, room: float = 0, *, voice: VoiceName = None, backing: bool = True) -> Iterator[Sound]:
    """The singers' sounds in order of their starts, each sung when it is asked for.

    Args:
        room: the share that is sent to the reverberation.
        voice: "female", "male", "john", an English Piper voice's name or its .onnx file. By default the
            bundled voice sings the tune as it is written, and sections that name a singer get that one.
        backing: whether backing singers add harmony to later choruses and take over the asides.
    """
    check_voice(voice)
    if reason := why_missing():
        raise SongError(reason)
    from .singing import sung_breaths

    return sung_breaths(song, room, voice, backing)
