"""The order of training songs: a function of the seed and the step, so a run can resume anywhere."""

from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

import numpy as np
from datasets import Dataset, IterableDataset

from ..errors import SongError
from ..tokenization_songglm import SongTokenizer
from .collator import to_example
from .examples import Example

_POOL_SONGS = 2000  # sorted by length together; more gives less padding
_CACHED_SONGS = 50_000


def shuffled(songs: Dataset | IterableDataset, seed: int) -> Any:
    if isinstance(songs, Dataset):
        return songs.shuffle(seed=seed)
    # Reading several shards at once ends each epoch with five seconds' sleep.
    return songs.shuffle(seed=seed, buffer_size=_POOL_SONGS, max_buffer_input_shards=1)


class SongBatches:
    """Endless batches of songs of like length, from a data set on disk or streamed.

    `style_weights` says how often a style's songs come up in an epoch: 1 by default, 0 for never.
    """

    def __init__(
        self,
        dataset: Dataset | IterableDataset,
        tokenizer: SongTokenizer,
        songs_a_batch: int,
        seed: int,
        style_weights: Mapping[str, float] | None = None,
    ) -> None:
        self.dataset, self.tokenizer, self.songs_a_batch, self.seed = dataset, tokenizer, songs_a_batch, seed
        self.style_weights = style_weights or {}
        self.encoded: dict[int, Example] = {}
        self.index: list[tuple[str, int]] = []
        if isinstance(dataset, Dataset):
            rows = dataset.select_columns(["style", "word_phrase", "note_word"]).with_format("numpy")
            self.index = [
                (str(row["style"]), len(row["word_phrase"]) + len(row["note_word"])) for row in rows
            ]

    def _epoch(self, epoch: int) -> Iterator[tuple[int, Any]]:
        """(length, song) pairs. A song is a row, or its index where the data set is on disk."""
        rng = np.random.default_rng([self.seed, epoch])

        def times(style: str) -> range:
            return range(int(self.style_weights.get(style, 1) + rng.random()))

        if isinstance(self.dataset, Dataset):
            drawn = [index for index, (style, _) in enumerate(self.index) for _ in times(style)]
            yield from ((self.index[index][1], index) for index in rng.permutation(drawn).tolist())
        else:
            for row in shuffled(self.dataset, int(rng.integers(2**31))):
                yield from (
                    (len(row["word_phrase"]) + len(row["note_word"]), row) for _ in times(row["style"])
                )

    def _pools(self) -> Iterator[list[tuple[int, Any]]]:
        """Songs for whole batches. A pool ends with its epoch, or a batch could be one song's copies."""
        pool, empty_epochs, size = list[tuple[int, Any]](), 0, self.songs_a_batch
        for epoch in count():
            empty_epochs += 1
            for song in self._epoch(epoch):
                empty_epochs = 0
                pool.append(song)
                if len(pool) >= _POOL_SONGS and len(pool) % size == 0:
                    yield pool
                    pool = []
            if whole := len(pool) - len(pool) % size:
                yield pool[:whole]
                pool = pool[whole:]
            if empty_epochs > 100:
                raise SongError("there are no songs to train on: check the data set and style_weights")

    def __iter__(self) -> Iterator[list[Any]]:
        size = self.songs_a_batch
        for number, pool in enumerate(self._pools()):
            pool.sort(key=lambda song: song[0])
            for batch in np.random.default_rng([self.seed, number, 1]).permutation(len(pool) // size):
                yield [song for _, song in pool[batch * size : (batch + 1) * size]]

    def example(self, song: Any) -> Example:
        """Encode one item of a batch. This is the slow part, so skipping batches never does it."""
        if not isinstance(song, int):
            return to_example(self.tokenizer, song)
        if song in self.encoded:
            return self.encoded[song]
        example = Example(*(rows.astype(np.int32) for rows in to_example(self.tokenizer, self.dataset[song])))
        if len(self.encoded) < _CACHED_SONGS:
            self.encoded[song] = example
        return example
