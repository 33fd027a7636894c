"""A song's WAV file, rendered only as far as it has been read, so that it can play at once."""

import struct
import threading
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..audio.mixing import render
from ..audio.timeline import RATE, sample_count
from ..song import Song

_FRAME_BYTES = 4  # two channels of 16 bits
_FULL_SCALE = 32767
_CHUNK_BYTES = 1 << 17


def _header(data_bytes: int) -> bytes:
    form = struct.pack("<IHHIIHH", 16, 1, 2, RATE, RATE * _FRAME_BYTES, _FRAME_BYTES, 16)
    return struct.pack("<4sI8s20s4sI", b"RIFF", 36 + data_bytes, b"WAVEfmt ", form, b"data", data_bytes)


class LiveSound:
    """Its size is known before any sound is, so a browser can seek in it as in any file.

    The file is open only while it is read or written. `options` are those of `audio.mixing.render`.
    """

    def __init__(self, song: Song, style: str | None, path: Path, **options: Any) -> None:
        self._path = path
        self._lock = threading.Lock()
        self._render = partial(render, song, style=style, **options)
        self._blocks: Iterator[np.ndarray] | None = self._render()
        data_bytes = sample_count(song) * _FRAME_BYTES
        self._header_bytes = path.write_bytes(_header(data_bytes))
        self._stored = self._header_bytes  # where the bytes that are safely in the file end
        self._rendered = self._header_bytes  # where the next of the blocks belongs
        self.size = self._header_bytes + data_bytes

    def _store_next_block(self) -> None:
        """A block that fails, as on a full disk, cannot be asked for again, so rendering then starts over."""
        if self._blocks is None:
            self._blocks, self._rendered = self._render(), self._header_bytes
        try:
            data = np.rint(next(self._blocks) * _FULL_SCALE).astype("<i2").tobytes()
            if self._rendered == self._stored:
                with self._path.open("r+b") as file:
                    file.seek(self._stored)
                    file.write(data)
                self._stored += len(data)
            self._rendered += len(data)
        except BaseException:
            self._blocks = None
            raise

    def _read(self, start: int, stop: int) -> bytes:
        """What there is of these bytes, after rendering one block at most."""
        if self._stored <= start:
            with self._lock:
                if self._stored <= start:  # another listener may have rendered it meanwhile
                    self._store_next_block()
        end = min(stop, start + _CHUNK_BYTES, self._stored)
        if end <= start:
            return b""
        with self._path.open("rb") as file:
            file.seek(start)
            chunk = file.read(end - start)
        if not chunk:
            raise OSError(f"{self._path} has been cut short")
        return chunk

    def chunks(self, start: int, stop: int) -> Iterator[bytes]:
        """Empty ones come on the way to `start`, so that the work ends soon after a listener leaves."""
        while start < min(stop, self.size):
            chunk = self._read(start, stop)
            start += len(chunk)
            yield chunk
