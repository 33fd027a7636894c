"""The wording of directions, such as "(soft piano)" and "8 bars of drums", as against that of lyrics."""

import re
from collections import Counter
from functools import cache, lru_cache
from typing import NamedTuple

from . import markings
from .dictionary import read_table

_TOKEN = re.compile(r"[A-G][#b♯♭][\w/#]*|[^\W_]+(?:['’][a-z]+|/[A-G][#b]?)?")
# Each of these is one technical term, though its words alone are ordinary.
_TECHNICAL_PHRASE = re.compile(
    r"\b(?:\d[\d.+]{0,4}[ -]?(?:bars?|beats?|measures?|counts?|knocks|clicks|m|x(?! ?\d)|times)"
    r"|(?<!\d )x ?\d\d?"
    r"|\d\d?/(?:2|4|8)|key change|ad[- ]?libs?|let (?:it |chords? )?ring|palm[- ]?mut(?:e|ed|ing)"
    r"|(?:half|whole)(?: a)?[- ]step|(?:half|double|cut)[- ]time|count[- ]in|(?:hammer|pull)[- ](?:on|off)s?"
    r"|(?:first|second|third|last|\d(?:st|nd|rd|th)) time (?:only|through|a?round)|no chords?|d\.[cs]"
    r"|drop (?-i:[A-D])|repeat(?= (?:and|to|till|until|from|as|several|last|whole|all)\b))\b",
    re.IGNORECASE,
)
_ENDINGS = ("s", "es", "ed", "d", "ing", "ly", "ally")
_SHORTEST_STEM = 3


class Wording(NamedTuple):
    """How many of a text's words are of each class in data/sheet_words.txt. `other` words are of none."""

    technical: int = 0
    musical: int = 0
    describing: int = 0
    lyrical: int = 0
    other: int = 0

    @property
    def terms(self) -> int:
        """The words that are about playing or singing."""
        return self.technical + self.musical

    @property
    def share(self) -> float:
        """The share of the words that a direction would use."""
        fitting = self.terms + self.describing
        return fitting / (fitting + self.lyrical + self.other) if fitting else 0.0


@cache
def words_of_class(name: str) -> frozenset[str]:
    rows = read_table("sheet_words.txt")
    return frozenset(word for row_name, words in rows if row_name == name for word in words.split())


@lru_cache(maxsize=16384)
def word_class(token: str) -> str:
    """One of Wording's fields, or "linking"."""
    if token not in ("A", "Am") and markings.CHORD.fullmatch(token):
        return "musical" if len(token) == 1 else "technical"
    word = token.lower().replace("’", "'")
    if word[0].isdigit():
        return "linking"
    stems = [word.removesuffix(ending) for ending in _ENDINGS if word.endswith(ending)]
    stems += [f"{word[:-3]}e"] if word.endswith("ing") else []
    for form in (word, *(stem for stem in stems if len(stem) >= _SHORTEST_STEM)):
        for name in ("lyrical", "linking", "technical", "musical", "describing"):
            if form in words_of_class(name) and (form == word or name != "linking"):
                return name
    return "describing" if word.endswith("ly") else "other"


def wording(text: str) -> Wording:
    rest, phrases = _TECHNICAL_PHRASE.subn(" ", text)
    counts = Counter(map(word_class, _TOKEN.findall(rest)))
    counts["technical"] += phrases
    del counts["linking"]
    return Wording(**counts)
