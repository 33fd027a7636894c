"""Copying: the longest run of intervals and rhythm that a song shares with any training song."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..song import Song
from .musical import moves

_BETWEEN_SONGS = -1


def _codes(song: Song) -> np.ndarray:
    return np.array([ticks * 256 + interval + 128 for interval, ticks in moves(song.notes)], np.int64)


class CopyFinder:
    def __init__(self, training_songs: Iterable[Song]) -> None:
        self.codes = np.concatenate([np.append(_codes(song), _BETWEEN_SONGS) for song in training_songs])
        self.order = np.argsort(self.codes, kind="stable")
        self.sorted_codes = self.codes[self.order]

    def longest_run(self, song: Song) -> int:
        """In notes."""
        runs = np.zeros(len(self.codes) + 1, np.int32)  # runs[i + 1]: the shared run that ends at move i
        longest, ends = 0, self.order[:0]
        for code in _codes(song):
            places = self.order[slice(*np.searchsorted(self.sorted_codes, [code, code + 1]))]
            lengths = runs[places] + 1
            runs[ends] = 0
            ends = places + 1
            runs[ends] = lengths
            longest = max(longest, int(lengths.max(initial=0)))
        return longest + 1

    def measures(self, songs: Sequence[Song]) -> dict[str, float]:
        runs = [self.longest_run(song) for song in songs]
        return {"copied_run_mean": float(np.mean(runs)), "copied_run_max": float(max(runs))}
