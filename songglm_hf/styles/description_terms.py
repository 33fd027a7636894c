"""Dividing a description into terms: the words, phrases and figures that each mean one thing."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import yaml

from ..lyrics.dictionary import APOSTROPHES, fold_character
from ..song import MAX_TEMPO, MIN_TEMPO
from ..theory import Key
from ..theory.moods import MOOD_POINTS
from ..tokens.grid import METERS
from .catalog import STYLES_FOLDER, all_styles

_WORD = re.compile(r"[^\W_]+(?:'[^\W_]{1,2}\b(?!'))?|&")
_CLAUSE_END = re.compile(r"[,;.!?|()\[\]\n]|\s[-–—/]\s")
_SPELLINGS_OF_AND = ("&", "n")
_LONGEST_PHRASE = 4  # words

_NUMBER = r"\d{1,6}(?:\.\d{1,6})?"
_TEMPO = rf"(?P<low>{_NUMBER})(?: ?(?:-|–|to) ?(?P<high>{_NUMBER}))?"
_TEMPO_PATTERNS = (
    re.compile(rf"{_TEMPO}[ -]?(?:bpm|beats (?:per|a) minute)\b", re.IGNORECASE),
    re.compile(rf"(?:bpm|tempo|at)(?: of| ?[:=])? ?{_TEMPO}(?: ?bpm)?(?![\w/]| ?/| beats)", re.IGNORECASE),
)
_METER = re.compile(r"(\d{1,2}) ?/ ?(\d{1,2})\b")

_TONIC = r"[a-g](?:#|♯|b|♭|[ -]?sharp|[ -]?flat)?"
_MODE = r"(?:[ -]?(?:major|minor|maj|min)|m)"
_WORD_END = r"(?!(?u:\w)|[#♯♭&'])"
_NOT_AN_ARTICLE = r"(?!a[ -](?!sharp|flat)\w)"
_KEY_PATTERNS = tuple(
    re.compile(pattern + _WORD_END, re.IGNORECASE | re.ASCII)
    for pattern in (
        rf"key(?: of| ?[:=])? ?\b(?P<key>{_TONIC}{_MODE}?)",
        # "A minor key" names a mode, and no tonic.
        rf"(?!a (?:major|minor)[ -]key)(?P<key>{_TONIC}[ -]?(?:major|minor|maj|min))",
        rf"in {_NOT_AN_ARTICLE}(?P<key>{_TONIC}{_MODE}?)",
        r"(?P<key>(?-i:[A-G](?:[#♯b♭]m?|m)))",
    )
)


@dataclass
class Meaning:
    """What a term stands for. `states` and `implies` map fields of a Description to values."""

    states: dict[str, Any] = field(default_factory=dict)
    implies: dict[str, Any] = field(default_factory=dict)
    valence: float | None = None
    energy: float | None = None
    is_vague_style: bool = False
    is_negation: bool = False
    is_filler: bool = False


@dataclass(frozen=True)
class Term:
    """`text` is as typed, and `clause` counts the commas and the like before it."""

    text: str
    meaning: Meaning
    clause: int
    is_negated: bool = False


def _plain_word(word: str) -> str:
    plain = "".join(map(fold_character, word))
    return "and" if plain in _SPELLINGS_OF_AND else plain


def _plain_words(phrase: str) -> tuple[str, ...]:
    return tuple(map(_plain_word, _WORD.findall(phrase)))


def _phrases_with_values(fields: Mapping[str, Any]) -> Iterator[tuple[tuple[str, ...], str, Any]]:
    for name, values in fields.items():
        for value, phrases in values.items():
            for phrase in phrases:
                yield _plain_words(phrase), name, value


@cache
def _meanings() -> dict[tuple[str, ...], Meaning]:
    data = yaml.safe_load((STYLES_FOLDER / "description_words.yaml").read_bytes())
    meanings = defaultdict[tuple[str, ...], Meaning](Meaning)
    for words, name, value in _phrases_with_values(data["states"]):
        meanings[words].states[name] = value
    for words, name, value in _phrases_with_values(data["implies"]):
        meanings[words].implies[name] = value
    for name, (valence, energy) in MOOD_POINTS.items():
        meanings[(name,)].valence, meanings[(name,)].energy = valence, energy
    for mood in data["moods"]:
        for meaning in (meanings[_plain_words(phrase)] for phrase in mood["words"]):
            meaning.valence, meaning.energy = mood.get("valence"), mood.get("energy")
    meanings.update({_plain_words(phrase): Meaning() for phrase in data["unusable"]})
    meanings.update({_plain_words(word): Meaning(is_negation=True) for word in data["negations"]})
    meanings.update({_plain_words(word): Meaning(is_filler=True) for word in data["filler"]})
    # Synonyms replace the words above, and names replace synonyms, so a new style's name always means it.
    for style in all_styles():
        for synonym in map(str, style.synonyms):
            is_vague = synonym in data["vague_styles"]
            meanings[_plain_words(synonym)] = Meaning({"style": style.name}, is_vague_style=is_vague)
    meanings.update({_plain_words(style.name): Meaning({"style": style.name}) for style in all_styles()})
    return dict(meanings)


def _figure_at(text: str, start: int) -> tuple[Meaning, int] | None:
    """A tempo, a metre or a key that starts here, and where it ends. One out of range means nothing."""
    for pattern in _TEMPO_PATTERNS:
        if match := pattern.match(text, start):
            tempo = (float(match["low"]) + float(match["high"] or match["low"])) / 2
            return Meaning({"tempo": tempo} if MIN_TEMPO <= tempo <= MAX_TEMPO else {}), match.end()
    if match := _METER.match(text, start):
        meter = f"{int(match[1])}/{int(match[2])}"
        return Meaning({"meter": meter} if meter in METERS else {}), match.end()
    for pattern in _KEY_PATTERNS:
        if match := pattern.match(text, start):
            return Meaning({"key": str(Key.parse(match["key"].replace("-", " ")))}), match.end()
    return None


def _phrase_at(text: str, words: Sequence[re.Match[str]]) -> tuple[Meaning, int]:
    """The longest known phrase that these words open with, and where it ends; else the first word alone."""
    for count in range(len(words), 0, -1):
        if _CLAUSE_END.search(text, words[0].start(), words[count - 1].end()):
            continue
        *first, last = (_plain_word(word[0]) for word in words[:count])
        for form in (last, last.removesuffix("s")):
            if meaning := _meanings().get((*first, form)):
                return meaning, words[count - 1].end()
    return Meaning(), words[0].end()


def _cleaned(text: str) -> str:
    plain = unicodedata.normalize("NFKC", re.sub(f"[{APOSTROPHES}]", "'", text))
    return re.sub(r"[^\S\n]+", " ", plain)


def _plain_terms(text: str) -> list[Term]:
    words = list(_WORD.finditer(text))
    terms: list[Term] = []
    clause = reached = 0
    for index, word in enumerate(words):
        if word.start() < reached:
            continue
        gap = text[reached : word.start()]
        clause += bool(_CLAUSE_END.search(gap))
        following = words[index : index + _LONGEST_PHRASE]
        meaning, reached = _figure_at(text, word.start()) or _phrase_at(text, following)
        typed = text[word.start() : reached]
        # Unknown words side by side, as in "electric guitar" or "hip-hop", are most likely one thing.
        if terms and gap in (" ", "-") and meaning == terms[-1].meaning == Meaning():
            typed = f"{terms.pop().text}{gap}{typed}"
        terms.append(Term(typed, meaning, clause))
    return terms


def terms_of(description: str) -> Iterator[Term]:
    """The terms, without filler. A negation joins the next term of its clause, and any that "or" adds."""
    negation: Term | None = None
    is_waiting = False
    for term in _plain_terms(_cleaned(description)):
        if negation and negation.clause != term.clause:
            negation, is_waiting = None, False
        if term.meaning.is_negation:
            negation, is_waiting = term, True
        elif term.meaning.is_filler:
            is_waiting |= negation is not None and term.text.lower() == "or"
        elif negation and is_waiting:
            yield replace(term, text=f"{negation.text} {term.text}", is_negated=True)
            is_waiting = False
        else:
            negation = None
            yield term
