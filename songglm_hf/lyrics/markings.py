"""Small marks that writers put around their words: brackets, emphasis, time stamps and repeat signs."""

import re
import unicodedata
from itertools import filterfalse

LONGEST = 200
"""Characters. A longer line is no label, field or direction, so their patterns never see one."""

_CHORD = (
    r"[A-G][#b♯♭]?(?:maj|min|dim|aug|m|M|\+|°)?(?:2|4|5|6|7|9|11|13)?"
    r"(?:\(?(?:sus[24]?|(?:maj|add|[b#])\d\d?)\)?){0,3}(?:/[A-G][#b♯♭]?)?"
)
CHORD = re.compile(rf"\(?{_CHORD}\)?\*?")
"""The usual spellings of a chord, which are hardly ever words."""
CHORD_IN_A_LINE = re.compile(rf"\({_CHORD}\)")

LINE_STAMP = re.compile(r"\[(\d{1,3}):(\d\d)(?:[.:](\d{1,3}))?\]")
WORD_STAMP = re.compile(r"<\d{1,3}:\d\d(?:[.:]\d{1,3})?>")
TRANSCRIPT_STAMP = re.compile(r"\s*(\d\d?:)?(\d\d?):\d\d(?: |$)")
EMPHASIS = re.compile(r"(?<![^\s(])(\*{1,3}|__?)([\w(\"“](?:[^*_]{0,200}[^\s*_])?)\1(?![\w*])")
BRACKETED = re.compile(r"\[[^\[\]]*\]|\{[^{}]*\}")

_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight")
_COUNTS = {"once": 1, "twice": 2, "thrice": 3} | {word: index + 1 for index, word in enumerate(_NUMBERS)}
_COUNT_IN_SIGNS = r"(?:[x×] ?(\d\d?)|(\d\d?) ?[x×](?:'?s)?)"
COUNT_IN_WORDS = rf"(?:(\d\d?|{'|'.join(_NUMBERS[1:])}) (?:more )?times|(twice|thrice))"
_REPEAT = re.compile(
    rf"(?:^|[,:]? (?:[-–—] )?|(?=[(\[]))"
    rf"(?:[(\[|*]?(?:repeat,? )?{_COUNT_IN_SIGNS}[)\]|*]?"
    rf"|[(\[](?:repeat|(?:repeat |sing )?{COUNT_IN_WORDS})[)\]])$"
    rf"|^repeat {COUNT_IN_WORDS}$",
    re.IGNORECASE,
)
_LONGEST_REPEAT = 30  # characters
_SMALL_WORDS = frozenset(
    ("a", "an", "the", "of", "and", "in", "on", "to", "for", "at", "by", "x", "ft.", "feat.")
) | {"de", "van", "der", "den", "von", "da", "di"}


def take_repeat(line: str) -> tuple[str, int]:
    """The line without its "(x2)", and how often it is sung."""
    if line.endswith("|") and (opening := re.match(r"\s*\|+:", line)):
        inside = line[opening.end() :].rstrip("|")
        if inside.endswith(":"):
            return " " * opening.end() + inside[:-1], 2
    if not (mark := _REPEAT.search(line, max(0, len(line) - _LONGEST_REPEAT))):
        return line, 1
    count = mark[mark.lastindex].lower() if mark.lastindex else "2"
    return line[: mark.start()].rstrip(), _COUNTS.get(count) or max(1, int(count))


def is_picture(character: str) -> bool:
    """Whether this is an emoji or a part of one. Sharps, flats and the copyright sign are not."""
    is_symbol = unicodedata.category(character) in ("So", "Sk", "Me") and character not in "♭♯♩©℗°`´^"
    return is_symbol or character in "\ufe0f\u200d"


def undecorated(line: str) -> str:
    """The line without emoji and Markdown's marks: "### 🎶 **Key:** G" gives "Key: G"."""
    text = line if line.isascii() else "".join(filterfalse(is_picture, line))
    text = re.sub(r"[*`]+|(?<![^\W_])_+|_+(?![^\W_])", "", text)
    return " ".join(text.lstrip("#>•-–—=~ ").rstrip("=~ ").split())


def is_name_like(text: str) -> bool:
    """Whether the words are capitalised as those of a title or of people's names are."""
    has_small_letter = any(word[0].islower() and word not in _SMALL_WORDS for word in text.split())
    return bool(text) and not has_small_letter and not text.endswith(",")


def masked_brackets(line: str, filler: str = " ") -> str:
    """The line with `filler` in place of each character of its tags, so that the rest keeps its columns."""
    return BRACKETED.sub(lambda tag: filler * len(tag[0]), line)


def blanked(line: str, start: int, end: int) -> str:
    """The line with spaces in place of a part, so that the rest stays under its chords."""
    return line[:start] + " " * (end - start) + line[end:]
