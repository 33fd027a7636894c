"""How long lyrics may be. Past these limits they are refused before any slow work is done."""

from collections import Counter

from ..errors import SongError

MAX_LYRICS_CHARACTERS = 100_000
MAX_LYRICS_LINES = 6000
"""Not counting empty ones."""
MAX_LYRICS_WORDS = 3000
MAX_WORD_CHARACTERS = 100
_MOST = {"words": MAX_LYRICS_WORDS, "sections": 3000, "chords": 10_000}


def word_count(text: str) -> int:
    return sum(any(map(str.isalnum, word)) for word in text.split())


def check_word_length(word: str) -> None:
    if len(word) > MAX_WORD_CHARACTERS:
        raise SongError(f"the word {word[:20]!r}… is over the limit of {MAX_WORD_CHARACTERS} characters")


class Totals:
    """Counts a song's words, sections and chords as they are written out."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def add(self, **counts: int) -> None:
        self._counts.update(counts)
        for unit in counts:
            if self._counts[unit] > _MOST[unit]:
                raise SongError(f"the lyrics, with any repeats, are over the limit of {_MOST[unit]:,} {unit}")
