"""Words that a chord sheet draws apart to make room for its chords: "ket - tle", "ar---ms", "home____"."""

import re

from .censored import starred_words
from .joining import is_common_word, is_sung_word, plain_text, sung_share

_GAP = re.compile(r"(?<=[^\W\d_])( [-–_]{1,20} ?|[-_]{1,20} |[-_]{2,20}|_)(?=[^\W\d_])")
_LETTERS = re.compile(r"(?:[^\W\d_]|['’])*")
_HELD = re.compile(r"(?<![^\W_])(?<!_)_+|(?<!_)_+(?!\w)|(?<![^\s])-{3,}|(?<!-)-{3,}+(?!\w)")
_MOST_PIECES = 7
_LONGEST_PIECE = 30


def _letters_at_start(text: str) -> str:
    found = _LETTERS.match(text[:_LONGEST_PIECE])
    return found[0] if found else ""


def _is_one_word(pieces: list[str], has_chords: bool) -> bool:
    """Without chords a dash is more often a pause, so "a - way" stays as it is."""
    word = plain_text("".join(pieces))
    if not is_sung_word(word):
        return False
    return (has_chords and sung_share(word) > 0) or not all(map(is_common_word, pieces))


def _pieces_of_word(parts: list[str], first: int, has_chords: bool) -> int:
    """How many of the parts, from the end of the `first` on, make one word."""
    pieces = [_letters_at_start(parts[first][::-1])[::-1]]
    for part in parts[first + 1 : first + _MOST_PIECES]:
        pieces.append(_letters_at_start(part))
        if pieces[-1] != part:
            break
    return next((size for size in range(len(pieces), 1, -1) if _is_one_word(pieces[:size], has_chords)), 1)


def with_words_joined(text: str, has_chords: bool) -> str:
    """The line with each such word in one piece, and without the lines that show a held note."""
    if "_" in text and any(starred_words(word[:100]) for word in text.split() if "_" in word):
        return text
    split = _GAP.split(text)
    parts, gaps = split[::2], split[1::2]
    index = 0
    while index < len(gaps):
        joined = _pieces_of_word(parts, index, has_chords) - 1
        gaps[index : index + joined] = [""] * joined
        if not joined and "_" in gaps[index] and (has_chords or gaps[index] != "_"):
            gaps[index] = " "
        index += max(joined, 1)
    whole = "".join(part + gap for part, gap in zip(parts, [*gaps, ""], strict=True))
    return " ".join(_HELD.sub("", whole).split())
