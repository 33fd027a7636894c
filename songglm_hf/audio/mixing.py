"""A song's sound, a block at a time, so that memory does not grow with its length."""

import heapq
import logging
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from operator import attrgetter

import numpy as np

from ..errors import SongError
from ..files import PathLike
from ..song import Song
from . import voice as singing
from .arrangement import NO_WORD
from .balance import with_voice_levels
from .effects import BLOCK, limited, summed, with_room
from .playing import band_sounds, click_sounds, tone_sounds, tune_sounds
from .soundfonts import find_soundfont, import_fluidsynth
from .sounds import Sound
from .styles import chosen_style
from .timeline import RATE, check_minutes, played_song, sample_count

PARTS = ("voice", "band", "tone", "click")
Parts = str | Sequence[str] | None

_VOICE_ROOM = 0.12
_SOUNDS_AHEAD = 4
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


def _computed_ahead(sounds: Iterator[Sound]) -> Iterator[Sound]:
    """The same sounds, computed from now on by another thread, which stays a few ahead."""
    worker = ThreadPoolExecutor(1, "voice")
    pending = deque(worker.submit(next, sounds, None) for _ in range(_SOUNDS_AHEAD))

    def results() -> Iterator[Sound]:
        try:
            while sound := pending.popleft().result():
                pending.append(worker.submit(next, sounds, None))
                yield sound
        finally:
            # This may run at exit or in the garbage collector, so it must not wait.
            for future in pending:
                future.cancel()
            worker.shutdown(wait=False)

    return results()


def _cut(blocks: Iterable[np.ndarray], samples: int) -> Iterator[np.ndarray]:
    """The first `samples`, faded over the last twentieth of a second."""
    for left, block in zip(range(samples, 0, -BLOCK), blocks, strict=False):
        if left < 2 * BLOCK:
            block = block * np.clip((left - 1 - np.arange(BLOCK, dtype=np.float32)) * (20 / RATE), 0, 1)
        yield np.ascontiguousarray(block[:, :left].T)


def check_sound_options(
    *, voice: singing.VoiceName = None, soundfont: PathLike | None = None, backing: bool = True
) -> None:
    """Refuse at once an option that `render` would refuse. Nothing is downloaded or loaded."""
    if not isinstance(backing, bool):
        raise SongError(f"backing must be True or False, not {backing!r:.60}")
    singing.check_voice(voice)
    if voice is not None and (reason := singing.why_missing()):
        raise SongError(reason)
    if soundfont is not None:
        find_soundfont(soundfont)
        import_fluidsynth()


def render(
    song: Song,
    parts: Parts = None,
    style: str | None = None,
    seconds: float | None = None,
    *,
    voice: singing.VoiceName = None,
    soundfont: PathLike | None = None,
    backing: bool = True,
) -> Iterator[np.ndarray]:
    """Blocks of float32, shaped (samples, 2), at `RATE`. Each is computed when it is asked for.

    Args:
        parts: which of `PARTS` to play.
        style: the band's. By default it is the song's own, or else a guess.
        seconds: stop after so long.
        voice: the singer, as `voice.sing` takes it.
        soundfont: an SF2 or SF3 file for the band to play on, or "installed".
        backing: whether the backing singers sing.
    """
    is_sung = any(word.text != NO_WORD for word in song.words)
    chosen = checked_parts(parts) if is_sung or parts is not None else frozenset({"band", "voice"})
    style = chosen_style(song, style)
    check_sound_options(voice=voice, soundfont=soundfont, backing=backing)
    check_minutes(song)
    samples = sample_count(song, seconds)
    if parts is None and "voice" not in chosen:
        _logger.warning("%s. Until then, a plain tone plays the tune.", singing.why_missing())

    sources = []
    if "voice" in chosen and is_sung:
        room = _VOICE_ROOM if "band" in chosen else 0
        sung = singing.sing(played_song(song), room, voice=voice, backing=backing)
        sources.append(with_voice_levels(song, _computed_ahead(sung)))
    if "voice" in chosen:
        sources.append(tune_sounds(song, style, soundfont))
    if "tone" in chosen:
        sources.append(with_voice_levels(song, tone_sounds(song)))
    if "band" in chosen:
        sources.append(band_sounds(song, style, soundfont))
    if "click" in chosen or chosen == {"tone"}:
        sources.append(click_sounds(song, song.notes[-1].end))
    elif "band" in chosen:
        sources.append(click_sounds(song, 0))
    sounds = heapq.merge(*sources, key=attrgetter("start"))
    return _cut(limited(with_room(summed(sounds))), samples)
