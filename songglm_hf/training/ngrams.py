"""Harmonized n-gram extraction: score every joint n-gram, and keep the top quarter.

The t-statistic of an n-gram is (p - q) / sqrt(p (1 - p) / N), with p its share of the N n-grams of its length
and q the product of its unigrams' shares; 0 where p is 1. N-grams never cross from one song to the next.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..errors import SongError
from .examples import Example
from .features import RELATIONS, code_digits, melody_codes, stress_codes
from .lexicon import SHORTEST, Lexicon, joint_keys, ngram_keys

KEPT_SHARE = 0.25
_SPELLED_OUT = 100


class Scored(NamedTuple):
    """The distinct joint n-grams of one length."""

    n: int
    keys: np.ndarray
    scores: np.ndarray
    places: np.ndarray  # where each first occurs
    counts: np.ndarray


def _shares(codes: np.ndarray) -> np.ndarray:
    _, kinds, counts = np.unique(codes, return_inverse=True, return_counts=True)
    return counts[kinds] / len(codes)


def _t_statistics(
    keys: np.ndarray, counts: np.ndarray, places: np.ndarray, shares: np.ndarray, n: int
) -> tuple[np.ndarray, np.ndarray]:
    """Group joint n-grams by one side's keys. Returns each one's group, and each group's t-statistic."""
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    total = counts.sum()
    observed = np.bincount(groups, counts) / total
    expected = np.ones(len(firsts))
    for offset in range(n):
        expected *= shares[places[firsts] + offset]
    spread = np.sqrt(observed * (1 - observed) / total)
    return groups, np.divide(observed - expected, spread, out=np.zeros_like(spread), where=spread > 0)


def score_ngrams(lyric: np.ndarray, melody: np.ndarray, song_lengths: np.ndarray) -> Iterator[Scored]:
    """Score the joint n-grams of all songs' word codes, laid end to end."""
    words_left = np.repeat(np.cumsum(song_lengths), song_lengths) - np.arange(len(lyric))
    lyric_shares, melody_shares = _shares(lyric), _shares(melody)
    for n, (lyric_keys, melody_keys) in enumerate(
        zip(ngram_keys(lyric), ngram_keys(melody), strict=True), SHORTEST
    ):
        inside = np.flatnonzero(words_left >= n)
        if not len(inside):
            return
        occurring = joint_keys(lyric_keys[inside], melody_keys[inside])
        keys, firsts, counts = np.unique(occurring, return_index=True, return_counts=True)
        places = inside[firsts]
        lyric_of, lyric_t = _t_statistics(lyric_keys[places], counts, places, lyric_shares, n)
        melody_of, melody_t = _t_statistics(melody_keys[places], counts, places, melody_shares, n)

        # A melodic n-gram's joint n-grams are its distinct lyric n-grams.
        variety = np.bincount(melody_of)
        chance = counts / np.bincount(melody_of, counts)[melody_of]
        entropy = np.bincount(melody_of, -chance * np.log(chance))
        concentration = 1 - entropy / np.log(np.maximum(variety, 2))
        scores = melody_t + concentration * np.bincount(melody_of, lyric_t[lyric_of]) / variety
        yield Scored(
            n, keys, scores[melody_of].astype(np.float32), places.astype(np.int32), counts.astype(np.int32)
        )


def _best_entries(scored: list[Scored], lyric: np.ndarray, melody: np.ndarray) -> list[dict[str, Any]]:
    """The paper's score is the same for all of a melodic n-gram's lyrics, so each shows its commonest."""
    entries: list[dict[str, Any]] = []
    for part in scored:
        top = np.flatnonzero(part.scores >= np.unique(part.scores)[-_SPELLED_OUT:][0])
        top = top[np.argsort(-part.counts[top], kind="stable")]
        for index in top[np.unique(part.scores[top], return_index=True)[1]]:
            words = slice(part.places[index], part.places[index] + part.n)
            entries.append(
                {
                    "stress": " ".join(code_digits(code, 3) for code in lyric[words]),
                    "notes": " ".join(code_digits(code, 2) for code in melody[words]),
                    "count": int(part.counts[index]),
                    "score": float(part.scores[index]),
                }
            )
    return sorted(entries, key=lambda entry: -entry["score"])[:_SPELLED_OUT]


def _top_quarter(relation: str, lyric: np.ndarray, melody: np.ndarray, lengths: np.ndarray) -> Lexicon:
    scored = list(score_ngrams(lyric, melody, lengths))
    if not scored:
        raise SongError("n-grams need a song of at least two words")
    best = _best_entries(scored, lyric, melody)
    keys, scores = np.concatenate([s.keys for s in scored]), np.concatenate([s.scores for s in scored])
    del scored
    wanted = math.ceil(KEPT_SHARE * len(keys))
    bar = np.partition(scores, -wanted)[-wanted]
    kept = np.append(np.flatnonzero(scores > bar), np.flatnonzero(scores == bar))[:wanted]  # ties: shortest
    kept = kept[np.argsort(keys[kept])]
    return Lexicon(relation, keys[kept], scores[kept], [entry for entry in best if entry["score"] >= bar])


def build_lexicons(examples: Iterable[Example]) -> dict[str, Lexicon]:
    """The SMR and SRR lexicons of the training songs."""
    codes = [
        np.stack([stress_codes(example), *(melody_codes(example, name) for name in RELATIONS)]).astype(
            np.int32
        )
        for example in examples
    ]
    if not codes:
        raise SongError("there are no songs to take n-grams from")
    lengths = np.array([song.shape[1] for song in codes])
    lyric, *melodies = np.concatenate(codes, axis=1)
    return {
        name: _top_quarter(name, lyric, melody, lengths)
        for name, melody in zip(RELATIONS, melodies, strict=True)
    }
