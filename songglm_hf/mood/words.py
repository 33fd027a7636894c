"""Lyrics as the mood model sees them: clauses of word stems."""

import re
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

from ..lyrics import Lyrics, normalize_word, parse_lyrics
from ..theory.phrases import ends_with_punctuation

_PLURAL = re.compile(r"(.{2,}[^su'])s")
_PARTICIPLE = re.compile(r"(?=.{3,}(?:ing|ed)$)(.*[aeiouy].*)(?:ing|(?<!e)ed)")
_DOUBLED_CONSONANT = re.compile(r".{2,}([^aeioulsz])\1")
_ONE_SHORT_SYLLABLE = re.compile(r"[^aeiou]*[aeiou][^aeiouwxy]")


def _without_silent_e(root: str) -> str:
    """The root that "danc-e" and "danc-ing" share. A short one keeps its "e", or "hope" would be "hop"."""
    return f"{root}e" if _ONE_SHORT_SYLLABLE.fullmatch(root) else root


@lru_cache(maxsize=65536)
def stem(word: str) -> str:
    """One spelling for the regular forms of a lower-case word.

    >>> [stem(word) for word in ("cries", "cried", "cryin'", "hoping", "hopping")]
    ['cry', 'cry', 'cry', 'hope', 'hop']
    """
    word = re.sub("in'$", "ing", word.removesuffix("'s"))
    word = re.sub("(?<=..)ie[sd]$", "y", word)
    if plural := _PLURAL.fullmatch(word):
        word = plural[1]
    if participle := _PARTICIPLE.fullmatch(word):
        root = participle[1]
        return root[:-1] if _DOUBLED_CONSONANT.fullmatch(root) else _without_silent_e(root)
    return _without_silent_e(word[:-1]) if word.endswith("e") and len(word) > 3 else word


def clauses_of(lyrics: str | Lyrics) -> list[list[str]]:
    """The sung words in lower case, divided at each line end and each mark of punctuation."""
    parsed = lyrics if isinstance(lyrics, Lyrics) else parse_lyrics(lyrics)
    clauses: list[list[str]] = []
    for _, line in groupby(parsed.words, attrgetter("phrase")):
        clauses.append([])
        for word in line:
            clauses[-1] += filter(None, normalize_word(word.text).split("-"))
            if ends_with_punctuation(word.text):
                clauses.append([])
    return [clause for clause in clauses if clause]
