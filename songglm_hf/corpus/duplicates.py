"""Find songs that share a tune, in any key and rhythm, or share their words.

A song's print is a set of hashes: of every run of `TUNE_RUN` intervals, repeated pitches left out, or of
every run of `WORD_RUN` words. Two prints' overlap is the share of the smaller that is in the other, so an
excerpt matches the whole song.
"""

import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..chords import QUALITIES, Chord
from ..formats.wordless import NO_WORD
from ..lyrics import normalize_word
from ..song import Song

Print = NDArray[np.uint32]

TUNE_RUN, WORD_RUN, CHORD_RUN = 8, 4, 6
SAME_TUNE, SAME_WORDS = 0.4, 0.3
"""The overlaps from which two songs are near-duplicates."""
MIN_SHARED_RUNS = 6
STOCK_RUN_SONGS = 60
"""A run of intervals that more songs than this have is a stock figure, such as a scale or a trill."""
NO_PRINT: Print = np.empty(0, np.uint32)
# Copies of a popular song all meet its first few, so looking further only costs time.
_MAX_SONGS_A_RUN = 100


def _hash_runs(values: NDArray[np.int64], length: int) -> Print:
    if len(values) < length:
        values = np.pad(values, (0, length - len(values)))
    weights = np.cumprod(np.full(length, 0x9E3779B97F4A7C15, dtype=np.uint64))
    mixed = (sliding_window_view(values.astype(np.uint64), length) * weights).sum(1)
    return np.unique((mixed >> np.uint64(32)).astype(np.uint32))


def tune_print(songs: Sequence[Song]) -> Print:
    # Modulo the octave, since arrangers and our own cleaning move single notes by one.
    intervals = np.diff([note.pitch for song in songs for note in song.notes]).astype(np.int64) % 12
    return _hash_runs(intervals[intervals != 0], TUNE_RUN)


def word_print(songs: Sequence[Song]) -> Print:
    """Empty for a wordless melody."""
    texts = (word.text for song in songs for word in song.words if word.text != NO_WORD)
    hashes = [zlib.crc32(normalize_word(text).replace("'", "").encode()) for text in texts]
    return _hash_runs(np.array(hashes), WORD_RUN) if hashes else NO_PRINT


def chord_print(chords: Sequence[Chord]) -> Print:
    """Of runs of chords in any key: each one's length, its quality and the step to the next root."""
    codes = [
        (chord.duration * len(QUALITIES) + QUALITIES.index(chord.harmony.quality)) * 12
        + (following.harmony.root - chord.harmony.root) % 12
        for chord, following in pairwise(chords)
    ]
    return _hash_runs(np.array(codes), CHORD_RUN) if codes else NO_PRINT


def title_key(title: str) -> str:
    """What "Oh Me, Oh My (I'm a Fool)" and "OhMeOhMy" have in common."""
    return re.sub(r"\(.*?\)|[\W_]", "", title.lower().replace("&", "and"))


def title_keys(title: str, id: str) -> list[str]:
    """The titles that a song may go by: its own, or else a part of an id like "hits/Artist_Title_1979"."""
    parts = [title] if title else id.rpartition("/")[2].split("_")[1:]
    return [key for part in parts if (key := title_key(part))]


class PrintIndex:
    """Which of many prints overlap a given one."""

    def __init__(self, prints: Sequence[Print]) -> None:
        self._sizes = np.array([len(runs) for runs in prints], dtype=np.int32)
        runs = np.concatenate([NO_PRINT, *prints])
        order = np.argsort(runs, kind="stable")
        self._runs = runs[order]
        self._owners = np.repeat(np.arange(len(prints), dtype=np.int32), self._sizes)[order]

    def without_stock_runs(self, runs: Print) -> Print:
        counts = np.searchsorted(self._runs, runs, "right") - np.searchsorted(self._runs, runs, "left")
        return runs[counts <= STOCK_RUN_SONGS]

    def overlaps(self, runs: Print, at_least: float) -> dict[int, float]:
        first = np.searchsorted(self._runs, runs, "left")
        counts = np.minimum(np.searchsorted(self._runs, runs, "right") - first, _MAX_SONGS_A_RUN)
        places = np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
        owners, shared = np.unique(self._owners[places], return_counts=True)
        sizes = self._sizes[owners]
        overlap = shared / np.minimum(sizes, len(runs))
        is_enough = (shared >= MIN_SHARED_RUNS) | (shared == np.maximum(sizes, len(runs)))
        found = is_enough & (overlap >= at_least)
        return dict(zip(owners[found].tolist(), overlap[found].tolist(), strict=True))


@dataclass(frozen=True)
class Match:
    """Another song, and how far its tune and its words overlap this one's."""

    other: int
    tune: float
    words: float


class SongIndex:
    """Which of many songs are near-duplicates of a given one."""

    def __init__(self, tunes: Sequence[Print], words: Sequence[Print]) -> None:
        self._tunes, self._words = PrintIndex(tunes), PrintIndex(words)

    def share_more_than_stock(self, tune: Print, other: Print) -> bool:
        shared = np.intersect1d(tune, other, assume_unique=True)
        return len(self._tunes.without_stock_runs(shared)) >= MIN_SHARED_RUNS

    def matches(self, tune: Print, words: Print) -> Iterator[Match]:
        tunes, texts = self._tunes.overlaps(tune, 0.1), self._words.overlaps(words, 0.1)
        for other in sorted(tunes.keys() | texts.keys()):
            match = Match(other, tunes.get(other, 0.0), texts.get(other, 0.0))
            # Two loose transcriptions of one song can fall short on each count alone.
            if match.tune / SAME_TUNE + match.words / SAME_WORDS >= 1:
                yield match
