"""Lyric events to syllables with word ends and line breaks, in whichever dialect the file uses."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...errors import SongError
from ...lyrics import MAX_SYLLABLES, split_syllables, syllable_counts
from ...lyrics.joining import find_word_ends, is_sung_word
from ..assembly import LINE, VERSE, Syllable, has_letters, one_line
from .stacks import Text

MAX_SUNG_SYLLABLES = 10_000

_LONGEST_WORD = 50
_BREAK_STRENGTH = {"\r": 1, "/": 1, "\n": 2, "\\": 2}
_MELISMA = re.compile(r"_+|-+|~+|\+[~*]|ー|")
_VOWELS = re.compile("[aeiouy]+", re.IGNORECASE)
_HYPHENS = "-‐‑"
_OPENING_MARKS = ("(", "“", "‘", "«", "¿", "¡")
_SPACED_SHARE, _MISSING_HYPHEN_SHARE = 0.2, 0.25
_FEWEST_LIKELY_JOINS, _LIKELY_JOINS_SHARE = 3, 0.08


@dataclass
class _Piece:
    """A run of letters, and what stands between it and the next."""

    text: str
    tick: int
    space: bool = False
    hyphen: bool = False
    strength: int = 0


def _tokens(text: str) -> list[str]:
    """Single spaces and runs of other characters. Slashes stand alone only at an edge: not in "and/or"."""
    core = text.lstrip("/\\")
    opening, core = text.removesuffix(core), core.rstrip().rstrip("/\\")
    return [*opening, *re.findall(r"\s|\S+", core), *text[len(opening) + len(core) :]]


def _pieces(texts: Sequence[Text]) -> list[_Piece]:
    # A stand-in takes whatever comes before the first word.
    pieces, opening = [_Piece("", 0)], ""
    for tick, text in texts:
        if _MELISMA.fullmatch(text.strip(" ")):
            pieces[-1].space |= " " in text
            continue
        for token in _tokens(text):
            last = pieces[-1]
            if token in _BREAK_STRENGTH:
                last.strength += _BREAK_STRENGTH[token]
            elif token.isspace():
                last.space = True
            elif not (token := one_line(token).replace(" ", "").strip("_")):
                continue
            elif has_letters(token) or token == "+":
                last.hyphen |= token[0] in _HYPHENS
                pieces.append(_Piece(opening + token.strip(_HYPHENS), tick, hyphen=token[-1] in _HYPHENS))
                opening = ""
            elif not token.strip(_HYPHENS):
                last.hyphen = True
            elif token.startswith(_OPENING_MARKS) or (token == '"' and (last.space or last.strength)):
                opening += token
            else:
                last.text += token
    if len(pieces) > 1:
        pieces[-1].strength = pieces[-1].strength or pieces[0].strength
    return pieces[1:]


def spread_word(word: str, notes: int) -> tuple[str, ...]:
    """A whole word's syllables for up to this many notes: "ferry" gives two, even for three notes."""
    if notes == 1 or len(word) > _LONGEST_WORD:
        return (word,)
    # For a word that the dictionary lacks, the spelling tells how many syllables it may have.
    most = max(syllable_counts(word), default=0) or max(
        len(split_syllables(word)), len(_VOWELS.findall(word))
    )
    count = min(notes, most, MAX_SYLLABLES)
    return split_syllables(word, count) if count > 1 else (word,)


def _synth_words(pieces: list[_Piece]) -> list[bool]:
    """Spread each whole word over its "+" events. A "+" that no syllable is left for becomes a melisma."""
    starts = [index for index, piece in enumerate(pieces) if piece.text != "+"]
    ends = [True] * len(pieces)
    for start, stop in pairwise([*starts, len(pieces)]):
        word = pieces[start].text
        parts = spread_word(word, stop - start)
        for offset, part in enumerate(parts):
            pieces[start + offset].text = part
            ends[start + offset] = offset + 1 == len(parts)
    return ends


def _is_missed_space(before: str, after: str) -> bool:
    """Files that space their words often leave the space out where a line ends."""
    opens_line = after[0].isupper() and before[-1].islower() and not is_sung_word(before + after)
    return opens_line or (before[-1] in ",;:.!?" and before[:-1][-1:].islower())


def _dictionary_ends(pieces: list[_Piece], trusted: bool) -> list[bool]:
    """Where nothing but a hyphen joins. If its lack is `trusted`, that ends a word, until it proves wrong."""
    texts = [piece.text for piece in pieces]
    guessed = find_word_ends(texts, [False if p.hyphen else True if p.strength else None for p in pieces])
    if not trusted:
        return guessed
    marked = find_word_ends(texts, [not piece.hyphen for piece in pieces])
    hyphens = sum(piece.hyphen for piece in pieces)
    # Some hyphens are surely missing where pieces are no words, and likely where many would make words.
    surely, likely = marked.count(False) - hyphens, guessed.count(False) - hyphens
    is_many = likely >= max(_FEWEST_LIKELY_JOINS, _LIKELY_JOINS_SHARE * len(pieces), hyphens)
    return guessed if is_many or surely > _MISSING_HYPHEN_SHARE * hyphens else marked


def _word_ends(pieces: list[_Piece], has_holds: bool) -> list[bool]:
    inner = [piece for piece in pieces[:-1] if not piece.strength]
    hyphens = sum(piece.hyphen for piece in inner)
    spaces = sum(piece.space and not piece.hyphen for piece in inner)
    bare = len(inner) - hyphens - spaces
    is_spaced = spaces >= _SPACED_SHARE * len(inner) and (spaces > 0 or pieces[-1].space)
    if not is_spaced and any(piece.text == "+" for piece in pieces):
        return _synth_words(pieces)
    if not is_spaced or not bare:
        return _dictionary_ends(pieces, trusted=is_spaced or has_holds or hyphens > 0)
    ends = [piece.space or piece.strength > 0 for piece in pieces]
    for index, (piece, following) in enumerate(pairwise(pieces)):
        ends[index] |= not piece.hyphen and _is_missed_space(piece.text, following.text)
    if bare <= hyphens:
        return [end and not piece.hyphen for piece, end in zip(pieces, ends, strict=True)]
    # Spaces alone part the words here, so a hyphen is the word's own: "a-hangin'".
    for piece in pieces:
        piece.text += "-" * piece.hyphen
    return ends


def read_syllables(texts: Sequence[Text]) -> tuple[list[Syllable], set[int]]:
    """The syllables, as yet without tones, and the ticks at which the file marks a melisma."""
    held = {tick for tick, text in texts if _MELISMA.fullmatch(text.strip(" ")) and text != " "}
    pieces = _pieces(texts)
    if len(pieces) > MAX_SUNG_SYLLABLES:
        raise SongError(f"the lyrics have more than the limit of {MAX_SUNG_SYLLABLES:,} syllables")
    if all(piece.text == "+" for piece in pieces):
        raise SongError("the MIDI file's lyrics have no words")
    ends = _word_ends(pieces, has_holds=any(text == "-" for _, text in texts))
    held |= {piece.tick for piece in pieces if piece.text == "+"}
    # Files differ in what ends a line (CR, LF or both), but a verse always ends with something stronger.
    weakest = min((piece.strength for piece in pieces[:-1] if piece.strength), default=0)
    syllables = [
        Syllable(
            piece.text, piece.tick, end, (VERSE if piece.strength > weakest else LINE) * bool(piece.strength)
        )
        for piece, end in zip(pieces, ends, strict=True)
        if piece.text != "+"
    ]
    return syllables, held
