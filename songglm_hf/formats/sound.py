"""A Song to a WAV, MP3, OGG or FLAC file of its mix, or of some of its parts."""

import io
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import soundfile

from ..audio.mixing import Parts, check_sound_options, checked_parts, render
from ..audio.timeline import RATE, sample_count
from ..errors import SongError
from ..files import PathLike, replacing
from ..song import Song

Progress = Callable[[int, int], object]
"""Is told how many samples are done, and how many there are."""

_ENCODINGS: dict[str, dict[str, Any]] = {
    ".wav": {"format": "WAV", "subtype": "PCM_16"},
    ".flac": {"format": "FLAC", "subtype": "PCM_16"},
    ".ogg": {"format": "OGG", "subtype": "VORBIS"},
    # 160 kbit/s. At a constant rate, a player that seeks stays in step with the words.
    ".mp3": {
        "format": "MP3",
        "subtype": "MPEG_LAYER_III",
        "bitrate_mode": "CONSTANT",
        "compression_level": 0.5,
    },
}
SUFFIXES = tuple(_ENCODINGS)
_BLOCKS_AHEAD = 8


def check(suffix: str, parts: Parts = None, **sound_options: Any) -> None:
    """Refuse at once a format, parts or options of `audio.mixing.render` that cannot be written."""
    if not (encoding := _ENCODINGS.get(suffix.lower())):
        raise SongError(f"{suffix!r} is not a sound format: choose from {', '.join(SUFFIXES)}")
    if encoding["format"] not in soundfile.available_formats():
        raise SongError(f"this system's libsndfile cannot write {suffix}: install version 1.1 or later")
    if parts is not None:
        checked_parts(parts)
    check_sound_options(**sound_options)


def _encode(
    blocks: Iterable[np.ndarray], target: BinaryIO | int, suffix: str, title: str, channels: int = 2
) -> None:
    """Blocks are encoded on a second core while later ones are computed."""
    encoding = _ENCODINGS[suffix.lower()]
    with (
        soundfile.SoundFile(target, "w", RATE, channels, closefd=False, **encoding) as file,
        ThreadPoolExecutor(1) as encoder,
    ):
        if title and encoding["format"] != "WAV":  # many programs take a WAV's header to be 44 bytes
            file.title = title
        writes: deque[Future[None]] = deque()
        for block in blocks:
            writes.append(encoder.submit(file.write, block))
            if len(writes) > _BLOCKS_AHEAD:
                writes.popleft().result()
        for pending in writes:
            pending.result()


def _reported(blocks: Iterable[np.ndarray], total: int, on_progress: Progress) -> Iterator[np.ndarray]:
    done = 0
    for block in blocks:
        on_progress(done, total)
        done += len(block)
        yield block
    on_progress(total, total)


def save(
    song: Song,
    path: PathLike,
    parts: Parts = None,
    on_progress: Progress | None = None,
    style: str | None = None,
    seconds: float | None = None,
    mono: bool = False,
    **sound_options: Any,
) -> None:
    """Stream the sound to a file, atomically. Every option but two is `audio.mixing.render`'s.

    Args:
        on_progress: called with the samples done and their total.
        mono: write one channel, the mean of the two.
    """
    check(suffix := Path(path).suffix)
    blocks = render(song, parts, style, seconds, **sound_options)
    if mono:
        blocks = (block.mean(axis=1) for block in blocks)
    if on_progress:
        blocks = _reported(blocks, sample_count(song, seconds), on_progress)
    with replacing(path) as file:
        try:
            # By descriptor, since an error or Ctrl-C inside a Python callback of libsndfile's would be lost.
            _encode(blocks, file.fileno(), suffix, song.title, 1 if mono else 2)
        except soundfile.LibsndfileError as error:
            raise SongError(f"cannot write {path}: {error.error_string} Is the disk full?") from error


def write(
    song: Song,
    suffix: str = ".wav",
    parts: Parts = None,
    style: str | None = None,
    seconds: float | None = None,
    **sound_options: Any,
) -> bytes:
    """The file's bytes."""
    check(suffix)
    _encode(render(song, parts, style, seconds, **sound_options), file := io.BytesIO(), suffix, song.title)
    return file.getvalue()
