"""A typed word's sung syllables and their stress: 0 for none, 1 for primary, 2 for secondary."""

import re
import unicodedata
from functools import lru_cache

from .dictionary import in_dictionary, normalize_word
from .hyphenation import hyphenate
from .numbers import NUMBER, spell_number
from .pronouncing import fit_vowels, pronunciations, vowels_for

MAX_SYLLABLES = 32

_SPOKEN = {"&": "and", "%": "percent", "+": "plus", "@": "at", "=": "equals", "°": "degrees"}
_ABBREVIATIONS = {"mr": "mister", "mrs": "missus", "dr": "doctor", "w": "double u", "etc": "et cetera"}
_LETTERS = r"(?<=['’])[nN](?=['’])|[^\W\d_]+(?:['’‘`´′](?![nN]['’])[^\W\d_]+)*(?:(?<=[iI][nN])['’])?"
_SUNG_PART = re.compile(f"({NUMBER}|{_LETTERS}|[{''.join(_SPOKEN)}])")


def is_sung(text: str) -> bool:
    """Whether the text has a letter, a digit, or a sign such as "&" that is read as a word."""
    return _SUNG_PART.search(text) is not None


def _spoken_words(part: str) -> list[str]:
    if re.fullmatch(NUMBER, part):
        return spell_number(part)
    if spoken := _SPOKEN.get(part) or _ABBREVIATIONS.get(part.lower()):
        return (spoken.capitalize() if part[0].isupper() else spoken).split()
    is_initials = re.fullmatch("[B-DF-HJ-NP-TV-XZ]{2,5}", part) and not re.search(r"(.)\1", part)
    if is_initials and not in_dictionary(part):
        return [word for letter in part for word in _spoken_words(letter)]
    return [part]


def _punctuation(text: str) -> str:
    """What is printed with a syllable: marks, but no emoji."""
    return "".join(mark for mark in text if unicodedata.category(mark).startswith("P"))


@lru_cache(maxsize=65536)
def _sing(text: str, count: int | None) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The written syllables, with the word's punctuation, and their vowels."""
    lead, *rest = _SUNG_PART.split(unicodedata.normalize("NFC", text))
    if not rest:
        return (text,), ("AH0",)
    spoken = [_spoken_words(part) for part in rest[::2]]
    words = [word for part in spoken for word in part]
    syllables: list[str] = []
    vowels: list[str] = []
    for part, marks in zip(spoken, rest[1::2], strict=True):
        for word in part:
            sounds = vowels_for(word, count if len(words) == 1 else None)
            pieces = hyphenate(word, sounds)
            syllables += pieces
            vowels += fit_vowels(sounds, len(pieces))
        syllables[-1] += _punctuation(marks)
    syllables[0] = _punctuation(lead) + syllables[0]
    if len(words) > 1:
        # "good-bye" and "a-ma-zing" take the stress of the whole word.
        whole = next(filter(in_dictionary, (normalize_word(text), "".join(words))), None)
        fitting = [way for way in pronunciations(whole) if len(way) == len(vowels)] if whole else []
        return tuple(syllables), fitting[0] if fitting else tuple(vowels)
    return tuple(syllables), tuple(vowels)


def split_syllables(text: str, count: int | None = None) -> tuple[str, ...]:
    """The text of each sung syllable. With `count`, that many, as far as the letters allow."""
    syllables = _sing(text, count)[0]
    if count is not None and len(syllables) > count:
        return (*syllables[: count - 1], "".join(syllables[count - 1 :]))
    return syllables


def stress_pattern(text: str, count: int | None = None) -> tuple[int, ...]:
    """Each syllable's stress. With `count`, the pattern for the word sung in that many syllables."""
    vowels = _sing(text, count)[1]
    return tuple(int(vowel[-1]) for vowel in fit_vowels(vowels, count or len(vowels)))
