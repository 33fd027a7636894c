"""One quick pass over a split: what each song is, and a digest of them all."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from datasets import Dataset, IterableDataset

from ..errors import SongError
from ..tokens import vocabulary as v

_ROWS_A_READ = 1000
_MAX_WEIGHT = 100


@dataclass(frozen=True)
class Mix:
    """How often a song comes up in an epoch: its style's weight times its source's, each 1 by default."""

    styles: Mapping[str, float] = field(default_factory=dict)
    sources: Mapping[str, float] = field(default_factory=dict)

    def weight(self, style: str, source: str) -> float:
        return self.styles.get(style, 1) * self.sources.get(source, 1)

    def check(self, sources: Sequence[str]) -> None:
        for kind, weights, known in (("style", self.styles, v.STYLES), ("source", self.sources, sources)):
            for name, weight in weights.items():
                is_number = isinstance(weight, int | float) and 0 <= weight <= _MAX_WEIGHT
                if not is_number or (name not in known and (weight or kind == "style")):
                    raise SongError(
                        f"{kind}_weights cannot give {name} {weight}: it takes a number from 0 to "
                        f"{_MAX_WEIGHT} for any of {', '.join(known)}"
                    )


@dataclass(frozen=True, eq=False)
class Survey:
    """Each song's style, source, tokens and whether it has words. Equal songs give an equal `digest`."""

    styles: list[str]
    sources: list[str]
    lengths: np.ndarray
    has_words: np.ndarray
    digest: str

    @classmethod
    def of(cls, songs: Dataset | IterableDataset) -> "Survey":
        styles, sources, lengths, has_words = list[str](), list[str](), list[int](), list[bool]()
        digest = hashlib.sha256()
        for table in songs.with_format("arrow").iter(_ROWS_A_READ):
            if missing := {"style", "source", "word_phrase", "note_word"} - set(table.column_names):
                raise SongError(f"the data set has no {min(missing)} column: make it with `songglm prepare`")
            styles += table["style"].to_pylist()
            sources += table["source"].to_pylist()
            tokens = pc.add(*(pc.list_value_length(table[name]) for name in ("word_phrase", "note_word")))
            lengths += tokens.to_pylist()
            is_marked = "has_words" in table.column_names
            has_words += table["has_words"].to_pylist() if is_marked else [True] * len(table)
            # A fresh copy, so that the bytes do not depend on how the files were cut.
            copy = table.take(pa.array(range(len(table)))).combine_chunks()
            digest.update(copy.to_batches()[0].serialize())
        return cls(styles, sources, np.array(lengths, int), np.array(has_words, bool), digest.hexdigest())

    def weights(self, mix: Mix) -> np.ndarray:
        return np.array([mix.weight(*song) for song in zip(self.styles, self.sources, strict=True)], float)

    def commonest_styles(self, mix: Mix) -> list[str]:
        """The styles that are trained on, the one whose songs come up most often first."""
        totals = defaultdict[str, float](float)
        for style, weight in zip(self.styles, self.weights(mix), strict=True):
            totals[style] += weight
        return sorted((style for style in totals if totals[style]), key=lambda style: -totals[style])

    def source_shares(self, mix: Mix, longest: int) -> dict[str, float]:
        """Each source's share of the tokens trained on. A song gives one window of `longest` each time."""
        tokens = self.weights(mix) * np.minimum(self.lengths, longest)
        shares = defaultdict[str, float](float)
        for source, share in zip(self.sources, tokens / tokens.sum(), strict=True):
            shares[source] += share
        return {
            source: float(share)
            for source, share in sorted(shares.items(), key=lambda item: -item[1])
            if share
        }

    def from_each_source(self, mix: Mix, count: int) -> np.ndarray:
        """A fixed random choice of `count` songs, taken from the mix's sources in turn."""
        order = np.random.default_rng(0).permutation(np.flatnonzero(self.weights(mix)))
        seen, turns = Counter[str](), []
        for index in order:
            seen[self.sources[index]] += 1
            turns.append(seen[self.sources[index]])
        return np.sort(order[np.argsort(turns, kind="stable")[:count]])


def rows_at(songs: Dataset | IterableDataset, indices: np.ndarray) -> Iterator[dict[str, Any]]:
    """The rows at these rising indices."""
    first = 0
    for table in songs.with_format("arrow").iter(_ROWS_A_READ):
        here = indices[(first <= indices) & (indices < first + len(table))]
        yield from table.take(here - first).to_pylist()
        first += len(table)
