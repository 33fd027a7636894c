"""A song's WAV file, rendered only as far as it has been read, so that it can play at once."""

import struct
import threading
import weakref
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..audio.mixing import render
from ..audio.timeline import RATE, sample_count
from ..song import Song

_FRAME_BYTES = 4  # two channels of 16 bits
_CHUNK_BYTES = 1 << 17


def _header(data_bytes: int) -> bytes:
    form = struct.pack("<IHHIIHH", 16, 1, 2, RATE, RATE * _FRAME_BYTES, _FRAME_BYTES, 16)
    return struct.pack("<4sI8s20s4sI", b"RIFF", 36 + data_bytes, b"WAVEfmt ", form, b"data", data_bytes)


class LiveSound:
    """Its size is known before any sound is, so a browser can seek in it as in any file."""

    def __init__(self, song: Song, style: str | None, path: Path) -> None:
        self._blocks, self._lock = render(song, style=style), threading.Lock()
        self._file = path.open("w+b")
        weakref.finalize(self, self._file.close)  # once the last listener has left
        data_bytes = sample_count(song) * _FRAME_BYTES
        self._written = self._file.write(_header(data_bytes))
        self.size = self._written + data_bytes

    def _read(self, start: int, stop: int) -> bytes:
        """What there is of these bytes, after rendering one block at most."""
        with self._lock:
            if self._written <= start:
                self._file.seek(self._written)
                self._written += self._file.write(np.rint(next(self._blocks) * 32767).astype("<i2").tobytes())
            self._file.seek(start)
            return self._file.read(min(stop - start, _CHUNK_BYTES))

    def chunks(self, start: int, stop: int) -> Iterator[bytes]:
        """Empty ones come on the way to `start`, so that the work ends soon after a listener leaves."""
        while start < stop:
            yield (chunk := self._read(start, stop))
            start += len(chunk)
