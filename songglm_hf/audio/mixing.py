"""A song's sound, a block at a time, so that memory does not grow with its length."""

import heapq
import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from operator import attrgetter

import numpy as np

from ..errors import SongError
from ..files import PathLike
from ..song import Song
from . import voice as singing
from .effects import BLOCK, limited, with_room
from .playing import band_sounds, click_sounds, tone_sounds
from .sounds import Sound
from .styles import check_style
from .timeline import RATE, check_minutes, played_song, sample_count

PARTS = ("voice", "band", "tone", "click")
Parts = str | Sequence[str] | None

_VOICE_ROOM = 0.12
_logger = logging.getLogger(__name__)


def checked_parts(parts: Parts) -> frozenset[str]:
    """The names in "voice", "band,tone" or a list. By default, the band with the voice or the tone."""
    if parts is None:
        return frozenset({"band", "tone" if singing.why_missing() else "voice"})
    names = re.findall(r"[^\s,+]+", parts.lower()) if isinstance(parts, str) else parts
    if (
        not isinstance(names, list | tuple | set | frozenset)
        or not names
        or any(n not in PARTS for n in names)
    ):
        raise SongError(f"{parts!r:.60} names no parts of the sound: choose from {', '.join(PARTS)}")
    if "voice" in names and (reason := singing.why_missing()):
        raise SongError(reason)
    return frozenset(names)


def _sounds(song: Song, parts: frozenset[str], style: str | None) -> Iterator[Sound]:
    sources = []
    if "voice" in parts:
        sources.append(singing.sing(played_song(song), room=_VOICE_ROOM if "band" in parts else 0))
    if "tone" in parts:
        sources.append(tone_sounds(song))
    if "band" in parts:
        sources.append(band_sounds(song, style))
    if "click" in parts or parts == {"tone"}:
        sources.append(click_sounds(song, song.notes[-1].end))
    elif "band" in parts:
        sources.append(click_sounds(song, 0))
    return heapq.merge(*sources, key=attrgetter("start"))


def _summed(sounds: Iterator[Sound]) -> Iterator[np.ndarray]:
    sounding: list[Sound] = []
    waiting = next(sounds, None)
    for start in count(0, BLOCK):
        block = np.zeros((3, BLOCK), np.float32)
        while waiting and waiting.start < start + BLOCK:
            sounding.append(waiting)
            waiting = next(sounds, None)
        for sound in sounding:
            sound.add_to(block, start)
        sounding = [sound for sound in sounding if sound.end > start + BLOCK]
        yield block


def _cut(blocks: Iterable[np.ndarray], samples: int) -> Iterator[np.ndarray]:
    """The first `samples`, faded over the last twentieth of a second."""
    for left, block in zip(range(samples, 0, -BLOCK), blocks, strict=False):
        if left < 2 * BLOCK:
            block = block * np.clip((left - 1 - np.arange(BLOCK, dtype=np.float32)) * (20 / RATE), 0, 1)
        yield np.ascontiguousarray(block[:, :left].T)


def check_sound_options(
    *, voice: PathLike | None = None, soundfont: PathLike | None = None, backing: bool = True
) -> None:
    """Refuse at once an option that `render` would refuse. Nothing is downloaded or loaded."""
    if not isinstance(backing, bool):
        raise SongError(f"backing must be True or False, not {backing!r:.60}")


def render(
    song: Song,
    parts: Parts = None,
    style: str | None = None,
    seconds: float | None = None,
    *,
    voice: PathLike | None = None,
    soundfont: PathLike | None = None,
    backing: bool = True,
) -> Iterator[np.ndarray]:
    """Blocks of float32, shaped (samples, 2), at `RATE`. Each is computed when it is asked for.

    Args:
        parts: which of `PARTS` to play.
        style: the band's; guessed from the song by default.
        seconds: stop after so long.
    """
    chosen, style = checked_parts(parts), None if style is None else check_style(style)
    check_sound_options(voice=voice, soundfont=soundfont, backing=backing)
    check_minutes(song)
    if parts is None and "voice" not in chosen:
        _logger.warning("%s. Until then, a plain tone plays the tune.", singing.why_missing())
    return _cut(limited(with_room(_summed(_sounds(song, chosen, style)))), sample_count(song, seconds))
