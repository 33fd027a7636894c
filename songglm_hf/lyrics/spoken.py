"""What is sung for signs, abbreviations and initials."""

import re

from .dictionary import dictionary_phones, normalize_word
from .numbers import NUMBER, spell_number
from .phones import Phones, vowels_of, with_s
from .pronouncing import is_known, phones_for

SIGNS = {"&": "and", "%": "percent", "+": "plus", "@": "at", "=": "equals", "°": "degrees"}
_ABBREVIATIONS = {
    "mr": "mister",
    "mrs": "missus",
    "dr": "doctor",
    "st": "saint",
    "jr": "junior",
    "sr": "senior",
    "mt": "mount",
    "rd": "road",
    "blvd": "boulevard",
    "hwy": "highway",
    "sgt": "sergeant",
    "vs": "versus",
    "etc": "et cetera",
    "xmas": "christmas",
}
_OTHER_SENSES = {"st": "street", "dr": "drive", "ave": "avenue", "no": "number", "x": "by"}
_ROMAN = {"II": "two", "III": "three", "VII": "seven", "VIII": "eight"}
# In capitals these are initials, though each is also a word or a name.
_WORDS_TOO = frozenset(
    ("LA", "ID", "AI", "OG", "OD", "PA", "ER", "IV", "GI", "UN", "ET", "LOL", "DOA", "MIA")
)
_IN_ANY_CASE = frozenset(
    ("nyc", "omg", "atl", "idk", "diy", "ufo", "usa", "vip", "ymca", "ucla", "dna", "fbi")
)
_SOUND = re.compile(r"h*m+h*m*|s+h+|p+s+t+|[bgp]r+|t+s+k+|p+f+t+|z+|n+|ch|th|hmph|nth")
_SAYABLE = re.compile(
    r"(?:[^aeiouy]|[bcfgps]l|[bcdfgpt]r|[cstw]h|s[kmnptw])?[aeiouy]+(?:[^aeiouy]{1,2}[aeiouy]*)*"
)

Spoken = tuple[str, Phones]
"""A word to sing, with its phones where they are not left to its spelling."""


def _letter(letter: str) -> list[Spoken]:
    if letter in "wW":
        return [("Double" if letter == "W" else "double", ()), ("u", ())]
    return [(letter, next(iter(dictionary_phones(f"{normalize_word(letter)}.")), ()))]


def _spelled_out(letters: str, ending: str) -> list[Spoken]:
    *first, (text, phones) = [spoken for letter in letters for spoken in _letter(letter)]
    return [*first, (text + ending, with_s(phones) if ending and phones else phones)]


def _are_initials(letters: str, sense: str, is_plural: bool) -> bool:
    plain = letters.lower()
    if sense == "letters" or plain in _IN_ANY_CASE or plain == "w":
        return True
    if not 1 < len(letters) <= 5 or _SOUND.fullmatch(plain) or re.search(r"(.)\1\1", plain):
        return False
    if letters in _WORDS_TOO:
        return sense != "word"
    if is_known(plain):  # the dictionary spells out "TV" itself
        return ("w" in plain or is_plural) and len(vowels_of(phones_for(plain, None))) >= len(plain)
    is_capitals = letters.isupper() and sense != "word"
    return not re.search("[aeiouy]", plain) or (
        is_capitals and (not _SAYABLE.fullmatch(plain) or (len(plain) <= 3 and plain[-1] != "h"))
    )


def spoken_words(part: str, sense: str = "") -> list[Spoken]:
    """The words that a number, a sign or a run of letters stands for. See `context.senses` for `sense`."""
    if re.fullmatch(NUMBER, part):
        words = spell_number(part, sense)
        return [spoken for word in words for spoken in (_letter(word) if len(word) == 1 else [(word, ())])]
    plain = part.lower()
    full = SIGNS.get(part) or _ROMAN.get(part) or (sense == "second" and _OTHER_SENSES.get(plain))
    if full := full or (sense != "letters" and _ABBREVIATIONS.get(plain)):
        return [(word, ()) for word in (full.capitalize() if part[0].isupper() else full).split()]
    initials = re.fullmatch(r"([A-Z]+|[A-Za-z]+?)(['’]s|(?<=[A-Z]{2})s)?", part)
    if initials and _are_initials(initials[1], sense, bool(initials[2])):
        return _spelled_out(initials[1], initials[2] or "")
    return [(part, ())]
