"""A Song to a WAV, MP3, OGG or FLAC file of its mix, or of some of its parts."""

import io
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import soundfile

from ..audio.mixing import Parts, check_sound_options, checked_parts, render
from ..audio.timeline import RATE, sample_count
from ..errors import SongError
from ..files import PathLike, replacing
from ..song import Song
from .id3 import title_tag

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
# A WAV file gets no title, since many programs take its header to be 44 bytes long.
_FORMATS_WITH_UTF8_TAGS = ("FLAC", "OGG")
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


class _CheckedFile:
    """A file for libsndfile to write to, which remembers a failure. For OGG and MP3, libsndfile ignores one.

    Places count from where the file stood at the start, so that a tag can lie ahead of the sound.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._origin = file.tell()
        self._error: OSError | None = None

    @contextmanager
    def _remembering_errors(self) -> Iterator[None]:
        """An exception cannot pass through the C library that calls these methods."""
        try:
            yield
        except OSError as error:
            self._error = self._error or error

    def write(self, data: bytes) -> int:
        with self._remembering_errors():
            self._file.write(data)
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> None:
        with self._remembering_errors():
            self._file.seek(offset + self._origin if whence == os.SEEK_SET else offset, whence)

    def tell(self) -> int:
        return self._file.tell() - self._origin

    def raise_any_error(self) -> None:
        if self._error:
            raise self._error


def _open_sound(target: _CheckedFile, encoding: dict[str, Any], title: str, channels: int) -> Any:
    sound = soundfile.SoundFile(target, "w", RATE, channels, **encoding)
    if title and encoding["format"] in _FORMATS_WITH_UTF8_TAGS:
        sound.title = title
    return sound


def _encode(blocks: Iterable[np.ndarray], file: BinaryIO, suffix: str, title: str, channels: int = 2) -> None:
    """Blocks are encoded on a second thread while later ones are computed.

    That thread makes every call to libsndfile, since a Ctrl-C that arrived during one would be lost.
    """
    encoding = _ENCODINGS[suffix.lower()]
    if title and encoding["format"] == "MP3":
        file.write(title_tag(title))
    target = _CheckedFile(file)
    with ThreadPoolExecutor(1) as encoder:
        sound = encoder.submit(_open_sound, target, encoding, title, channels).result()
        writes: deque[Future[None]] = deque()
        try:
            for block in blocks:
                target.raise_any_error()
                writes.append(encoder.submit(sound.write, block))
                if len(writes) > _BLOCKS_AHEAD:
                    writes.popleft().result()
        finally:
            writes.append(encoder.submit(sound.close))
        for pending in writes:
            pending.result()
    target.raise_any_error()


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
        _encode(blocks, file, suffix, song.title, 1 if mono else 2)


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
