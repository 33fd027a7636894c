"""The copy guard: does a melody repeat 16 notes in a row of a training tune, in intervals and rhythm?

Every such run is hashed into a Bloom filter, which holds no tune and no word, and can only say "perhaps" or
"no" of a run that is put to it. It never misses a run. Needs no torch.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import safetensors
import safetensors.numpy

from ..errors import SongError
from ..files import PathLike, write_atomically
from ..names import COPY_GUARD_FILE
from ..song import Note, Song

FILE_NAME = COPY_GUARD_FILE
FORMAT_VERSION = 1
RUN_NOTES = 16

_BITS_A_RUN, _PROBES = 16, 11  # about 5 false alarms in 10,000 runs
_FEWEST_BYTES = 1024
_ODD = np.uint64(0x9E3779B97F4A7C15)


def _mixed(values: np.ndarray) -> np.ndarray:
    """SplitMix64's finalizer. The stored format depends on it, as on `move_codes` and `hash_runs`."""
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return values ^ (values >> np.uint64(31))


def move_codes(notes: Sequence[Note]) -> np.ndarray:
    """One number for the interval and the time from each note to the next: a tune, whatever its key."""
    places = np.array([note.start * 256 + note.pitch for note in notes], np.int64)
    return (places[1:] - places[:-1] + 128).astype(np.uint64)


def hash_runs(codes: np.ndarray, length: int) -> np.ndarray:
    """A 64-bit hash of every `length` codes in a row."""
    if len(codes) < length:
        return codes[:0]
    return np.convolve(_mixed(codes), np.cumprod(np.full(length, _ODD)), "valid")


def _runs(notes: Sequence[Note]) -> np.ndarray:
    return hash_runs(move_codes(notes), RUN_NOTES - 1)


def _places(runs: np.ndarray, probes: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """The byte and the bit of each probe of each run, in a filter of `size` bytes."""
    bits = _mixed(runs[:, None] + probes.astype(np.uint64) * _ODD) % np.uint64(8 * size)
    return bits >> np.uint64(3), np.uint8(1) << (bits & np.uint64(7)).astype(np.uint8)


@dataclass(frozen=True, eq=False)
class CopyGuard:
    bits: np.ndarray  # uint8

    @staticmethod
    def of_songs(songs: Iterable[Song]) -> "CopyGuard":
        runs = np.unique(np.concatenate([np.empty(0, np.uint64), *(_runs(song.notes) for song in songs)]))
        bits = np.zeros(max(math.ceil(len(runs) * _BITS_A_RUN / 8), _FEWEST_BYTES), np.uint8)
        for probe in range(_PROBES):
            np.bitwise_or.at(bits, *_places(runs, np.array([probe]), len(bits)))
        return CopyGuard(bits)

    @property
    def false_alarms(self) -> float:
        """The chance that a run which no training tune has is taken for a copy."""
        return float(np.bitwise_count(self.bits).mean() / 8) ** _PROBES

    def copies(self, before: Sequence[Note], notes: Sequence[Note]) -> bool:
        """Whether any of `notes`, sung after `before`, would end 16 notes in a row of a training tune."""
        runs = _runs([*before[1 - RUN_NOTES :], *notes])
        places, masks = _places(runs, np.arange(_PROBES), len(self.bits))
        return bool((self.bits[places] & masks).all(1).any())

    def save(self, folder: PathLike) -> None:
        data = safetensors.numpy.save({"bits": self.bits}, {"format_version": str(FORMAT_VERSION)})
        write_atomically(Path(folder) / FILE_NAME, data)

    @staticmethod
    def load(folder: PathLike) -> "CopyGuard | None":
        """The guard in a checkpoint's folder, or None if it has none."""
        if not (path := Path(folder) / FILE_NAME).is_file():
            return None
        try:
            with safetensors.safe_open(path, "numpy") as file:
                version = (file.metadata() or {}).get("format_version")
                bits = file.get_tensor("bits") if version == str(FORMAT_VERSION) else None
        except (safetensors.SafetensorError, OSError, TypeError) as error:
            raise SongError(f"cannot read the copy guard {path}: {error}") from error
        if bits is None:
            raise SongError(f"the format version of {path} is {version!r:.20}, not {FORMAT_VERSION}")
        if bits.dtype != np.uint8 or bits.ndim != 1 or not bits.size:
            raise SongError(f"{path} is not a copy guard")
        return CopyGuard(bits)
