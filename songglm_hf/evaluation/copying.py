"""Copying: the longest run of intervals and rhythm that a song shares with any training song."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ..composing.copy_guard import hash_runs, move_codes
from ..song import Song

_BETWEEN_SONGS = np.zeros(1, np.uint64)  # no move takes no time
_SEED_MOVES = 4


class _Index:
    """Where each run of `width` moves occurs."""

    def __init__(self, codes: np.ndarray, width: int) -> None:
        self.width, hashes = width, hash_runs(codes, width)
        self.order = np.argsort(hashes, kind="stable")
        self.hashes = hashes[self.order]

    def longest_run(self, codes: np.ndarray) -> int:
        """In moves; 0 if it is under `width`."""
        hashes = hash_runs(codes, self.width)
        runs = np.zeros(len(self.hashes) + 1, np.int32)  # runs[i + 1]: the shared hashes in a row up to i
        longest, ends = 0, self.order[:0]
        for first, stop in zip(
            *(self.hashes.searchsorted(hashes, side) for side in ("left", "right")), strict=True
        ):
            places = self.order[first:stop]
            lengths = runs[places] + 1
            runs[ends] = 0
            ends = places + 1
            runs[ends] = lengths
            longest = max(longest, int(lengths.max(initial=0)))
        return longest and longest + self.width - 1


class CopyFinder:
    def __init__(self, training_songs: Iterable[Song]) -> None:
        self.codes = np.concatenate([np.append(move_codes(s.notes), _BETWEEN_SONGS) for s in training_songs])
        # A single move occurs too often to follow up, unless nothing longer is shared.
        self._seeds = _Index(self.codes, _SEED_MOVES)

    @cached_property
    def _moves(self) -> _Index:
        return _Index(self.codes, 1)

    def longest_run(self, song: Song) -> int:
        """In notes."""
        codes = move_codes(song.notes)
        return (self._seeds.longest_run(codes) or self._moves.longest_run(codes)) + 1

    def measures(self, songs: Sequence[Song]) -> dict[str, float]:
        runs = [self.longest_run(song) for song in songs]
        return {"copied_run_mean": float(np.mean(runs)), "copied_run_max": float(max(runs))}
