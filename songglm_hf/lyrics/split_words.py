"""Words that a chord sheet draws apart to make room for its chords: "ket - tle", "ar---ms", "home____"."""

import re
from itertools import pairwise

from .censored import starred_words
from .joining import is_common_word, is_sung_word, plain_text, sung_share

_GAP = re.compile(r"(?<=[^\W\d_])( [-–_]{1,20} ?|[-_]{1,20} |[-_]{2,20}|_)(?=[^\W\d_])")
_LETTERS = re.compile(r"(?:[^\W\d_]|['’])*")
_HELD = re.compile(r"(?<![^\W_])(?<!_)_+|(?<!_)_+(?!\w)|(?<![^\s])-{3,}|(?<!-)-{3,}+(?!\w)")
_VOWELS = ("a", "e", "i", "o", "u")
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


def _is_spaced_word(pieces: list[str]) -> bool:
    is_in_pieces = (
        bool(pieces[0]) and all(map(str.islower, pieces[1:])) and not all(map(is_sung_word, pieces))
    )
    # "He ll" has lost its apostrophe.
    return is_in_pieces and is_common_word("".join(pieces)) and not is_common_word("'".join(pieces))


def _without_held_vowels(pieces: list[str]) -> list[str]:
    """In "glo - o - o - ry", each "o" is one more note on the syllable before it."""
    later = [piece for before, piece in pairwise(pieces) if not (piece in _VOWELS and before.endswith(piece))]
    return [pieces[0], *later]


def _pieces(parts: list[str], first: int) -> list[str]:
    """The runs of letters that could make one word, from the end of the `first` part on."""
    pieces = [_letters_at_start(parts[first][::-1])[::-1]]
    for part in parts[first + 1 : first + _MOST_PIECES]:
        pieces.append(_letters_at_start(part))
        if pieces[-1] != part:
            break
    return pieces


def _closed_gaps(pieces: list[str], has_chords: bool) -> list[str]:
    """What takes the place of each gap in the longest word that the pieces start with."""
    for size in range(len(pieces), 1, -1):
        if _is_one_word(pieces[:size], has_chords):
            return [""] * (size - 1)
        unheld = _without_held_vowels(pieces[:size])
        if 1 < len(unheld) < size and _is_one_word(unheld, has_chords):
            return ["-"] * (size - 1)
    return []


def _with_spaced_pieces_joined(text: str) -> str:
    """Only a space may part the pieces, as in "dream ing". Then one of them is no word."""
    parts = text.split(" ")
    words: list[str] = []
    index = 0
    while index < len(parts):
        pieces = _pieces(parts, index)
        sizes = range(len(pieces), 1, -1)
        size = next((size for size in sizes if _is_spaced_word(pieces[:size])), 1)
        words.append("".join(parts[index : index + size]))
        index += size
    return " ".join(words)


def with_words_joined(text: str, has_chords: bool) -> str:
    """The line with each such word in one piece, and without the lines that show a held note."""
    if "_" in text and any(starred_words(word[:100]) for word in text.split() if "_" in word):
        return text
    split = _GAP.split(text)
    parts, gaps = split[::2], split[1::2]
    index = 0
    while index < len(gaps):
        closed = _closed_gaps(_pieces(parts, index), has_chords)
        gaps[index : index + len(closed)] = closed
        if not closed and "_" in gaps[index] and (has_chords or gaps[index] != "_"):
            gaps[index] = " "
        index += max(len(closed), 1)
    whole = "".join(part + gap for part, gap in zip(parts, [*gaps, ""], strict=True))
    whole = " ".join(_HELD.sub("", whole).split())
    return _with_spaced_pieces_joined(whole) if has_chords else whole
