"""Finding the real song whose lyrics a generated song sings."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from ..corpus.duplicates import WORD_RUN
from ..lyrics import normalize_word
from ..song import Song

LEAST_SHARED_RUNS = 0.3
"""The share of a song's runs of four words that its real song must have too."""


def _plain(texts: Iterable[str]) -> list[str]:
    return [normalize_word(text).replace("'", "") for text in texts]


def _runs(texts: Iterable[str]) -> set[tuple[str, ...]]:
    words = _plain(texts)
    return {tuple(words[first : first + WORD_RUN]) for first in range(len(words) - WORD_RUN + 1)}


def _texts(song: Song) -> list[str]:
    return [word.text for word in song.words]


def best_matches(songs: Sequence[Song], real_lyrics: Iterable[Sequence[str]]) -> dict[int, int]:
    """For the index of each song that has one, the index of the real lyrics that share most with its own."""
    own_runs = [_runs(_texts(song)) for song in songs]
    songs_with = defaultdict(list)
    for index, runs in enumerate(own_runs):
        for run in runs:
            songs_with[run].append(index)

    best: dict[int, tuple[int, int]] = {}
    for real_index, texts in enumerate(real_lyrics):
        shared = Counter(index for run in _runs(texts) for index in songs_with.get(run, ()))
        for index, count in shared.items():
            if count >= LEAST_SHARED_RUNS * len(own_runs[index]) and count > best.get(index, (0, 0))[0]:
                best[index] = count, real_index
    return {index: real_index for index, (_, real_index) in sorted(best.items())}


def matching_excerpt(real: Song, song: Song) -> Song:
    """The real melody from the first to the last of the words that it shares with `song`."""
    matcher = SequenceMatcher(None, _plain(_texts(real)), _plain(_texts(song)), autojunk=False)
    blocks = [block for block in matcher.get_matching_blocks() if block.size >= WORD_RUN]
    first, stop = (blocks[0].a, blocks[-1].a + blocks[-1].size) if blocks else (0, len(real.words))
    opening = real.words[first]
    words = tuple(
        replace(word, phrase=word.phrase - opening.phrase, verse=word.verse - opening.verse)
        for word in real.words[first:stop]
    )
    notes = tuple(replace(note, word=note.word - first) for note in real.notes if first <= note.word < stop)
    return Song(words, notes, real.tempo, real.meter, real.key, real.title)
