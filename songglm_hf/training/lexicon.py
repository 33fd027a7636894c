"""A lexicon of harmonized n-grams: its file, and finding its entries in a song."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import safetensors
import safetensors.numpy

from ..errors import SongError
from ..files import PathLike, write_atomically
from .examples import Example
from .features import RELATIONS, melody_codes, stress_codes

FORMAT_VERSION = 1
SHORTEST, LONGEST = 2, 12


def _mix(values: np.ndarray) -> np.ndarray:
    """Scramble 64-bit numbers one to one. Stored lexicons depend on these constants."""
    values = (values ^ (values >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return (values ^ (values >> np.uint64(29))) * np.uint64(0xD1342543DE82EF95)


def ngram_keys(codes: np.ndarray) -> Iterator[np.ndarray]:
    """For n from SHORTEST to LONGEST, a 64-bit key of the n codes from each place on."""
    codes = codes.astype(np.uint64)
    keys = _mix(codes)
    for n in range(SHORTEST, LONGEST + 1):
        keys = _mix(keys[:-1] + codes[n - 1 :])
        yield keys


def joint_keys(lyric_keys: np.ndarray, melody_keys: np.ndarray) -> np.ndarray:
    return _mix(_mix(lyric_keys) + melody_keys)


@dataclass(frozen=True, eq=False)
class Lexicon:
    """Entries are stored as sorted keys with their scores; `best` spells out the highest-scoring ones."""

    relation: str
    keys: np.ndarray
    scores: np.ndarray
    best: list[dict[str, Any]]

    def __len__(self) -> int:
        return len(self.keys)

    def match(self, example: Example) -> list[tuple[int, int]]:
        """Maximum matching: from the left, the longest entry at each word, as (first word, stop)."""
        longest = np.zeros(len(example.words), np.int64)
        pairs = zip(
            ngram_keys(stress_codes(example)), ngram_keys(melody_codes(example, self.relation)), strict=True
        )
        for n, pair in enumerate(pairs if len(self) else (), SHORTEST):
            keys = joint_keys(*pair)
            longest[: len(keys)][self.keys.take(np.searchsorted(self.keys, keys), mode="clip") == keys] = n
        spans, word = [], 0
        while word < len(longest):
            if n := int(longest[word]):
                spans.append((word, word + n))
            word += n or 1
        return spans

    def save(self, folder: PathLike) -> None:
        metadata = {"format_version": str(FORMAT_VERSION), "best": json.dumps(self.best)}
        data = safetensors.numpy.save({"keys": self.keys, "scores": self.scores}, metadata)
        write_atomically(Path(folder) / f"{self.relation}.safetensors", data)

    @staticmethod
    def load(folder: PathLike, relation: str) -> "Lexicon":
        path = Path(folder) / f"{relation}.safetensors"
        try:
            with safetensors.safe_open(path, "np") as file:
                metadata = file.metadata() or {}
                if metadata["format_version"] != str(FORMAT_VERSION):
                    raise SongError(f"{path} was saved by a newer songglm-hf: upgrade the package")
                best = json.loads(metadata["best"])
                return Lexicon(relation, file.get_tensor("keys"), file.get_tensor("scores"), best)
        except (OSError, KeyError, safetensors.SafetensorError) as error:
            raise SongError(f"{path} is missing or not a lexicon: build one with `songglm ngrams`") from error


def load_lexicons(folder: PathLike) -> dict[str, Lexicon]:
    return {relation: Lexicon.load(folder, relation) for relation in RELATIONS}
