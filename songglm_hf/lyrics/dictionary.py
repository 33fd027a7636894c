"""The bundled CMU Pronouncing Dictionary, and the spelling under which a word is looked up."""

import gzip
import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

from .phones import Phones, singable, vowels_of

APOSTROPHES = "'’‘ʼ`´′"
_LIGATURES = {"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th", "ð": "th"}


@cache
def _entries() -> dict[str, str]:
    packed = (files(__package__) / "data" / "cmudict.dict.gz").read_bytes()
    return dict(line.split(" ", 1) for line in gzip.decompress(packed).decode().splitlines())


def dictionary_phones(spelling: str) -> list[Phones]:
    """Each of the dictionary's pronunciations, the commonest first."""
    entries, found = _entries(), []
    key, variant = spelling, 1
    while key in entries:
        found.append(singable(entries[key].partition("#")[0].split()))
        variant += 1
        key = f"{spelling}({variant})"
    return found


def look_up(spelling: str) -> list[Phones]:
    """The vowels alone of each of the dictionary's pronunciations."""
    return [vowels_of(phones) for phones in dictionary_phones(spelling)]


def read_table(name: str) -> list[list[str]]:
    """The rows of a bundled table: fields parted by "|", and comments that start with "#"."""
    lines = (files(__package__) / "data" / name).read_text(encoding="utf-8").splitlines()
    return [[field.strip() for field in line.split("|")] for line in lines if line and line[0] != "#"]


@lru_cache(maxsize=4096)
def fold_character(character: str) -> str:
    """A character in lower case without its accents. Letters of other scripts stay as they are."""
    if character in APOSTROPHES:
        return "'"
    if not character.isalpha():
        return "" if unicodedata.combining(character) else character
    decomposed = unicodedata.normalize("NFKD", character).lower()
    plain = "".join(part for part in decomposed if not unicodedata.combining(part))
    # Letters such as ø and ł have no decomposition, but their names give the base letter.
    name = re.match(r"LATIN .*LETTER .*?\b([A-Z])\b", unicodedata.name(character, ""))
    return _LIGATURES.get(plain) or (name[1].lower() if name and not plain.isascii() else plain)


@lru_cache(maxsize=65536)
def normalize_word(text: str) -> str:
    """A word in lower case, without accents or the punctuation around it: "Don’t," gives "don't"."""
    folded = "".join(map(fold_character, text))
    letters = [index for index, character in enumerate(folded) if character.isalnum()]
    if not letters:
        return folded
    bare = folded[letters[0] : letters[-1] + 1]
    elided = f"{bare}'" if folded[letters[-1] + 1 :].startswith("'") and bare.endswith("in") else bare
    return next((form for form in (elided, bare, f"'{bare}") if form in _entries()), elided)


def in_dictionary(text: str) -> bool:
    return normalize_word(text) in _entries()


def syllable_counts(text: str) -> set[int]:
    """The syllable counts of the word's dictionary entries; empty for a word that has none."""
    return {len(vowels) for vowels in look_up(normalize_word(text))}
