"""A typed word's sung syllables, phones and stress: 0 for none, 1 for primary, 2 for secondary."""

import re
import unicodedata
from functools import lru_cache
from itertools import accumulate, pairwise

from .censored import starred_words
from .heteronyms import heteronyms
from .hyphenation import hyphenate
from .hyphens import sing_hyphenated
from .limits import check_word_length
from .numbers import NUMBER
from .phones import Phones, fit_phones, stressed_on, stresses_of, vowels_of
from .pronouncing import is_known, phones_for, pronunciations
from .spoken import SIGNS, spoken_words

MAX_SYLLABLES = 32

_LETTER = r"[^\W\d_¼½¾]"
_AND = r"[nN](?=['’](?![sS]\b))"  # in "rock'n'roll", but not in "heav'n's"
_LETTERS = rf"(?<=['’]){_AND}|{_LETTER}+(?:['’‘`´′](?!{_AND}){_LETTER}+)*(?:(?<=[iI][nN])['’])?"
_SUNG_PART = re.compile(f"({NUMBER}|{_LETTERS}|[{''.join(SIGNS)}])")
_HYPHENS = ("-", "‐", "‑")
_WORDLESS = ("L", "AA0")


def is_sung(text: str) -> bool:
    """Whether the text has a letter, a digit, or a sign such as "&" that is read as a word."""
    return _SUNG_PART.search(text) is not None or bool(starred_words(text))


def _punctuation(text: str) -> str:
    """What is printed with a syllable: marks, but no emoji."""
    return "".join(mark for mark in text if unicodedata.category(mark).startswith("P"))


def _marked_syllable(syllables: list[str]) -> int | None:
    """The one syllable that capitals or an acute accent pick out: "PER-fect", "perFECT", "pérfect"."""
    word = "".join(syllables)
    accents = [match.start() for match in re.finditer("(?i)[áíóúý]|é(?![des]?\\W*$)", word)]
    capitals = [match.span() for match in re.finditer("[A-Z]{2,}", word)]
    if len(accents) == 1:
        place = accents[0]
    elif len(capitals) == 1 and re.search("[a-z].*[a-z]|^\\W*[a-z]|-[a-z]|[a-rt-z]\\W*$", word):
        vowel = re.compile("[AEIOUY]").search(word, *capitals[0])
        if not vowel:
            return None
        place = vowel.start()
    else:
        return None
    return sum(end <= place for end in accumulate(map(len, syllables)))


def _sing_word(word: str, count: int | None, sense: str, given: Phones = ()) -> tuple[list[str], Phones]:
    if sense in ("first", "second") and (heteronym := heteronyms().get(word.lower())):
        given = heteronym.readings[sense == "second"]
    phones = phones_for(word, count, given)
    pieces = hyphenate(word, phones)
    if (marked := _marked_syllable(pieces)) is not None:
        phones = _with_stress(word, fit_phones(phones, len(pieces)), marked)
        pieces = hyphenate(word, phones)
    return pieces, fit_phones(phones, len(pieces))


def _with_stress(word: str, phones: Phones, syllable: int) -> Phones:
    """A reading with its stress there, if the word has one, since the vowels change with it."""
    count = len(vowels_of(phones))
    ways = [phones, *pronunciations(word)] if is_known(word) else [phones]
    fitting = (way for way in ways if len(stresses := stresses_of(way)) == count and stresses[syllable] == 1)
    return stressed_on(next(fitting, phones), syllable)


def _part_senses(parts: list[str], marks: list[str], sense: str) -> list[str]:
    """Single letters in a row are spelled out: "L.A.", "L-O-V-E", "A&E"."""
    if len(parts) == 1:
        return [sense]
    letters = [part.lower() for part in parts if part[0].isalpha()]
    if all(len(part) == 1 for part in letters) and (len(set(letters)) > 1 or len(letters) < len(parts)):
        return [
            "second" if part in "xX" and 0 < index < len(parts) - 1 and parts[-1].isdigit() else "letters"
            for index, part in enumerate(parts)
        ]
    is_sound = [len(part) > 2 or letters.count(part.lower()) > 1 for part in parts]  # "ZOR-blax", "LA-LA"
    return ["word" if marks[0] in _HYPHENS and each else "" for each in is_sound]


def _sing_parts(
    parts: list[str], marks: list[str], count: int | None, sense: str
) -> tuple[list[list[str]], Phones]:
    """Each part's syllables, and the phones of them all."""
    is_hyphenated = len(parts) > 1 and all(mark in _HYPHENS for mark in marks[:-1])
    if is_hyphenated and all(part[0].isalpha() for part in parts) and (sung := sing_hyphenated(parts)):
        pieces, phones = sung
    else:
        spoken = list(map(spoken_words, parts, _part_senses(parts, marks, sense)))
        wanted = count if sum(map(len, spoken)) == 1 else None
        words = [[_sing_word(word, wanted, sense, given) for word, given in part] for part in spoken]
        pieces = [[piece for syllables, _ in part for piece in syllables] for part in words]
        phones = tuple(phone for part in words for _, sounds in part for phone in sounds)
    if is_hyphenated:
        syllables = [piece for part in pieces for piece in (*part[:-1], f"{part[-1]}-")]
        marked = _marked_syllable(syllables)
        if marked is not None and "".join(syllables) == "-".join([*parts, ""]):
            phones = _with_stress("".join(parts), phones, marked)
    return pieces, phones


def _sing_starred(text: str, start: int, end: int, hidden: str) -> tuple[tuple[str, ...], Phones]:
    phones = phones_for(hidden, None)
    cuts = [start + cut for cut in accumulate(map(len, hyphenate(hidden, phones)))][:-1]
    bounds = [0, *(cut for cut in cuts if cut < end), len(text)]
    return tuple(text[first:stop] for first, stop in pairwise(bounds)), fit_phones(phones, len(bounds) - 1)


@lru_cache(maxsize=65536)
def _sing(text: str, count: int | None, sense: str) -> tuple[tuple[str, ...], Phones]:
    """The written syllables, with the word's punctuation, and phones with a vowel for each."""
    text = unicodedata.normalize("NFC", text)
    check_word_length(text)
    for start, end, hidden in starred_words(text)[:1]:
        if _SUNG_PART.search(text[:start]):
            (head, first), (tail, second) = _sing(text[:start], None, ""), _sing(text[start:], None, "")
            return head + tail, first + second
        if (more := _SUNG_PART.search(text, end)) and not re.match(r"['’]s\b", text[end:]):
            head, first = _sing_starred(text[: more.start()], start, end, hidden)
            tail, second = _sing(text[more.start() :], None, "")
            return head + tail, first + second
        return _sing_starred(text, start, end, hidden)
    lead, *rest = _SUNG_PART.split(text)
    if not rest:
        return (text,), _WORDLESS
    pieces, phones = _sing_parts(rest[::2], rest[1::2], count, sense or "word" * (count == 1))
    syllables = [
        piece
        for part, marks in zip(pieces, rest[1::2], strict=True)
        for piece in (*part[:-1], part[-1] + _punctuation(marks))
    ]
    syllables[0] = _punctuation(lead) + syllables[0]
    return tuple(syllables), phones


def split_syllables(text: str, count: int | None = None, sense: str = "") -> tuple[str, ...]:
    """The text of each sung syllable. With `count`, that many, as far as the letters allow.

    `sense` is the word's entry in `context.senses`; without it, the word is read as it most often is.
    """
    syllables = _sing(text, count, sense)[0]
    if count is not None and len(syllables) > count:
        return (*syllables[: count - 1], "".join(syllables[count - 1 :]))
    return syllables


def word_phones(text: str, count: int | None = None, sense: str = "") -> Phones:
    """The word's phones, with a vowel for each syllable: `count` of them, if that is given."""
    phones = _sing(text, count, sense)[1]
    if count and phones == _WORDLESS:
        return _WORDLESS * count
    return fit_phones(phones, count) if count else phones


@lru_cache(maxsize=65536)
def stress_pattern(text: str, count: int | None = None, sense: str = "") -> tuple[int, ...]:
    """Each syllable's stress. With `count`, the pattern for the word sung in that many syllables."""
    return stresses_of(word_phones(text, count, sense))
