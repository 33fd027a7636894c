"""The order of training songs: a function of the seed and the step, so a run can resume anywhere."""

import inspect
from collections.abc import Iterator, Mapping
from itertools import count, islice, pairwise
from typing import Any, NamedTuple

import numpy as np
from datasets import Dataset, IterableDataset

from ..errors import SongError
from ..tokenization_songglm import SongTokenizer
from ..tokens.grid import MAX_TOKENS
from .collator import to_example
from .examples import Example
from .survey import Mix, Survey

_POOL_SONGS = 2000  # sorted by length together; more gives less padding
_CACHED_SONGS = 50_000


def shuffled(songs: Dataset | IterableDataset, seed: int) -> Any:
    if isinstance(songs, Dataset):
        return songs.shuffle(seed=seed)
    # Reading several shards at once ends each epoch with five seconds' sleep.
    can_interleave = "max_buffer_input_shards" in inspect.signature(songs.shuffle).parameters
    options = {"max_buffer_input_shards": 1} if can_interleave else {}
    return songs.shuffle(seed=seed, buffer_size=_POOL_SONGS, **options)


class Bookmark(NamedTuple):
    """Where a pool of songs starts. A resumed run reads on from here, and not from its first step."""

    pool: int = 0
    step: int = 0
    turn: int = 0  # songs dealt before it
    epoch: int = 0
    offset: int = 0  # in the epoch


class _Drawn(NamedTuple):
    length: int
    song: Any  # a row, or its index where the data set is on disk
    epoch: int
    offset: int


class SongBatches:
    """Endless batches of songs of like length, from a data set on disk or streamed.

    Args:
        songs_a_batch: with `tokens_a_batch`, the fewest songs in a batch.
        style_weights, source_weights: how often songs come up in an epoch: 1 by default, 0 for never.
        tokens_a_batch: fill each batch to about this many tokens, a song counting for at most `max_length`.
    """

    def __init__(
        self,
        dataset: Dataset | IterableDataset,
        tokenizer: SongTokenizer,
        songs_a_batch: int,
        seed: int,
        style_weights: Mapping[str, float] | None = None,
        source_weights: Mapping[str, float] | None = None,
        tokens_a_batch: int | None = None,
        max_length: int = MAX_TOKENS,
        survey: Survey | None = None,
        use_plan: bool = False,
    ) -> None:
        self.dataset, self.tokenizer, self.songs_a_batch, self.seed = dataset, tokenizer, songs_a_batch, seed
        self.mix = Mix(style_weights or {}, source_weights or {})
        self.tokens_a_batch, self.max_length, self.use_plan = tokens_a_batch, max_length, use_plan
        self.survey = survey or Survey.of(dataset)
        self.weights = self.survey.weights(self.mix)
        if not self.weights.any():
            raise SongError("there are no songs to train on: check the data set and its weights")
        self.encoded: dict[int, Example] = {}
        self.bookmarks = [Bookmark()]

    @property
    def steps_an_epoch(self) -> float:
        if self.tokens_a_batch is None:
            return float(self.weights.sum()) / self.songs_a_batch
        return float(self.weights @ np.minimum(self.survey.lengths, self.max_length)) / self.tokens_a_batch

    def _epoch(self, epoch: int) -> Iterator[tuple[int, Any]]:
        """(length, song) pairs."""
        rng = np.random.default_rng([self.seed, epoch])
        if isinstance(self.dataset, Dataset):
            times = (self.weights + rng.random(len(self.weights))).astype(int)
            drawn = rng.permutation(np.repeat(np.arange(len(times)), times))
            yield from zip(self.survey.lengths[drawn].tolist(), drawn.tolist(), strict=True)
        else:
            for row in shuffled(self.dataset, int(rng.integers(2**31))):
                copies = int(self.mix.weight(row["style"], row["source"]) + rng.random())
                yield from [(len(row["word_phrase"]) + len(row["note_word"]), row)] * copies

    def _pools(self, start: Bookmark) -> Iterator[list[_Drawn]]:
        """Songs for whole batches. A pool ends with its epoch, or a batch could be one song's copies."""
        pool, size = list[_Drawn](), self.songs_a_batch
        for epoch in count(start.epoch):
            skipped = start.offset if epoch == start.epoch else 0
            for offset, (length, song) in islice(enumerate(self._epoch(epoch)), skipped, None):
                length = min(length, self.max_length) if self.tokens_a_batch else length
                pool.append(_Drawn(length, song, epoch, offset))
                if len(pool) >= _POOL_SONGS and len(pool) % size == 0 and self._fills_a_batch(pool):
                    yield pool
                    pool = []
            whole = len(pool) - len(pool) % size
            if whole and self._fills_a_batch(pool[:whole]):
                yield pool[:whole]
                pool = pool[whole:]

    def _fills_a_batch(self, pool: list[_Drawn]) -> bool:
        return sum(song.length for song in pool) >= (self.tokens_a_batch or 0)

    def _cut(self, pool: list[_Drawn]) -> list[list[Any]]:
        """Batches of neighbours in length."""
        pool, size = sorted(pool, key=lambda song: song.length), self.songs_a_batch
        stops = np.arange(size, len(pool) + 1, size)
        if self.tokens_a_batch:
            tokens = np.cumsum([song.length for song in pool])[stops - 1]
            aims = np.linspace(0, tokens[-1], round(tokens[-1] / self.tokens_a_batch) + 1)[1:]
            stops = np.unique(stops[np.interp(aims, tokens, np.arange(len(stops))).round().astype(int)])
        return [[drawn.song for drawn in pool[first:stop]] for first, stop in pairwise([0, *stops])]

    def bookmark(self, step: int) -> Bookmark:
        """The last known start of a pool at or before `step`."""
        return max(mark for mark in self.bookmarks if mark.step <= step)

    def from_step(self, first: int) -> Iterator[tuple[int, range, list[Any]]]:
        """Each step from `first` on, with its songs' turns (their places in the run) and the songs."""
        start = self.bookmark(first)
        step, turn = start.step, start.turn
        for number, pool in enumerate(self._pools(start), start.pool):
            self.bookmarks.append(Bookmark(number, step, turn, pool[0].epoch, pool[0].offset))
            batches = self._cut(pool)
            for index in np.random.default_rng([self.seed, number, 1]).permutation(len(batches)):
                songs = batches[index]
                if step >= first:
                    yield step, range(turn, turn + len(songs)), songs
                step, turn = step + 1, turn + len(songs)

    def __iter__(self) -> Iterator[list[Any]]:
        return (songs for _, _, songs in self.from_step(0))

    def example(self, song: Any) -> Example:
        """Encode one item of a batch. This is the slow part, so skipping batches never does it."""
        if not isinstance(song, int):
            return to_example(self.tokenizer, song, self.use_plan)
        if song in self.encoded:
            return self.encoded[song]
        arrays = to_example(self.tokenizer, self.dataset[song], self.use_plan)
        example = Example(*(rows.astype(np.int32) for rows in arrays))
        if len(self.encoded) < _CACHED_SONGS:
            self.encoded[song] = example
        return example
