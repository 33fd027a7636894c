"""Syllables as a fitting sees them: how heavy each is, and what ends with it."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from ...lyrics import Lyrics, normalize_word
from ...theory.accents import LIGHT_WORDS, WEAK_WORDS
from ...theory.phrases import ends_with_punctuation

ARTICLES = frozenset(("a", "an", "the"))


class Weight(IntEnum):
    WEAK = 0  # unstressed, or a weak word
    LIGHT = 1  # a secondary stress, or a light word
    STRESSED = 2


_WEIGHT_OF_STRESS = {0: Weight.WEAK, 1: Weight.STRESSED, 2: Weight.LIGHT}


class Syllable(NamedTuple):
    word: int
    text: str
    weight: Weight
    ends_word: bool
    ends_line: bool
    is_article: bool = False  # it leads into the next word, so it is short and takes one note

    @property
    def sound(self) -> str:
        return normalize_word(self.text)

    @property
    def ends_clause(self) -> bool:
        return self.ends_word and ends_with_punctuation(self.text)


def word_syllables(
    word: int, texts: Sequence[str], stresses: Sequence[int], ends_line: bool
) -> Iterator[Syllable]:
    weights = [_WEIGHT_OF_STRESS[stress] for stress in stresses]
    for index, stress in enumerate(stresses):
        if stress == 2 and 1 in stresses[max(index - 1, 0) : index + 2]:  # it gives way, as in "shadow"
            weights[index] = Weight.WEAK
    if len(texts) == 1:
        name = normalize_word(texts[0])
        is_light = name in LIGHT_WORDS or stresses[0] != 1
        weights = [Weight.WEAK if name in WEAK_WORDS else Weight.LIGHT if is_light else Weight.STRESSED]
    is_article = len(texts) == 1 and normalize_word(texts[0]) in ARTICLES
    is_article &= not (ends_line or ends_with_punctuation(texts[0]))
    for count, (text, weight) in enumerate(zip(texts, weights, strict=True), 1):
        yield Syllable(word, text, weight, count == len(texts), count == len(texts) and ends_line, is_article)


def new_syllables(lyrics: Lyrics, first: int, stop: int) -> list[Syllable]:
    syllables = list[Syllable]()
    for word in range(first, stop):
        ends_line = word + 1 == stop or lyrics.words[word + 1].phrase != lyrics.words[word].phrase
        syllables += word_syllables(word, lyrics.syllables[word], lyrics.stresses[word], ends_line)
    return syllables
