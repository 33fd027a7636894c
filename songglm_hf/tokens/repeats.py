"""Marks on word rows that say which words are the same, and which lines rhyme.

The text ids cannot say the first, since every rare word is <UNK>, and they cannot say the second at all.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

import numpy as np

from ..lyrics import normalize_word
from ..lyrics.phones import is_vowel
from ..lyrics.syllables import word_phones
from ..song import Word
from . import vocabulary as v
from .grid import MAX_WORDS

_NASALS = ("M", "N", "NG")
_ENDINGS = ("S", "Z", "D")  # of plurals and past tenses, which a song's rhymes overlook


@lru_cache(maxsize=65_536)
def rhyme_of(text: str) -> tuple[str, ...]:
    """The word's last vowel and the consonants after it, loosely: "time" rhymes with "lines"."""
    phones = word_phones(text)
    last_vowel = max((place for place, phone in enumerate(phones) if is_vowel(phone)), default=0)
    rhyme = ["N" if phone in _NASALS else phone.rstrip("012") for phone in phones[last_vowel:]]
    if len(rhyme) > 1 and rhyme[-1] in _ENDINGS:
        rhyme.pop()
    return tuple(rhyme)


def repeat_marks(words: Sequence[Word]) -> np.ndarray:
    """For each word, the value of the REPEATS column.

    Equal words share a word number, and the words of lines that rhyme share a rhyme number.
    A placeholder that stands for a line of a melody without words gets no mark.
    """
    word_numbers: dict[str, int] = {}
    rhyme_numbers: dict[tuple[str, ...], int] = {}
    marks = []
    for _, group in groupby(words, lambda word: word.phrase):
        texts = [word.text for word in group]
        if not any(character.isalnum() for text in texts for character in text):
            marks += [v.NONE] * len(texts)
            continue
        rhyme_number = rhyme_numbers.setdefault(rhyme_of(texts[-1]), len(rhyme_numbers))
        for text in texts:
            word_number = word_numbers.setdefault(normalize_word(text), len(word_numbers))
            marks.append(v.FIRST_VALUE + word_number + MAX_WORDS * rhyme_number)
    return np.array(marks)
