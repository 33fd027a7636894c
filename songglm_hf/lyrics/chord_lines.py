"""Chords in a lyric sheet: in brackets among the words, or on a line above them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from ..chords import NO_CHORD, parse_chord, plain_name
from ..errors import SongError
from . import markings
from .directions import wording

_IN_BRACKETS = re.compile(rf"{markings.BRACKETED.pattern}|{markings.CHORD_IN_A_LINE.pattern}")
_NO_CHORD = re.compile(r"N[./]?C\.?|n[./]c\.?")
_BASS_ALONE = re.compile(r"/[A-H][#b♯♭]?")
_SPELLED_OUT = re.compile(r"[A-G]b?(?:mi|minor|major|Maj|Min|Sus|Dim|Aug)")
_SOLFEGE = re.compile(r"(?<![^/])(Do|R[eé]|Mi|Fa|Sol|La|Si|DO|RE|MI|FA|SOL|LA|SI)")
_SOLFEGE_LETTERS = dict(zip(("do", "re", "mi", "fa", "sol", "la", "si"), "CDEFGAB", strict=True))
_GERMAN_ROOT = re.compile(r"(?<![^/])(?:([ACDFG])is|([CDG])es|([AE])s(?!us))")
_DEGREE = re.compile(
    r"[b#♭♯]?(?:[1-7]|VII|VI|IV|V|I{1,3}|vii|vi|iv|v|i{1,3})(?:maj|min|dim|aug|sus|add|[m°ø+-]|(?<!\d)\d){0,3}"
    r"(?:/[b#]?(?:[1-7]|[IV]{1,3}))?"
)
_ALSO_WORDS = frozenset(["A", "Am", "H", "Hm"])
_LONGEST_NAME = 20

_TOKEN = re.compile(
    r"\[[^\[\]]*\]|[-=]{1,3}>|[→>]|(?:\([^()]{0,80}\)|[^\s|,~–—→>\[\]-]|-(?![A-H\s>|-]|$)|(?<=[^\s][59])-(?![A-H>-]))+|\|"
)
_FILLER = re.compile(r"[|:/%.\-–…]+")
_CHORD_WITH_MARK = re.compile(r"(.+?)(/+|\.+|…|[!?^*']+|\([^()]*\)|[x×]\d)")
_BAR_CELL = re.compile(r"\[[^\[\]]*\]|(\|[^|]*)")  # bars inside brackets are matched only to be passed
# Typing errors, each with the chord in its group. Without mending, the chord would be sung.
_NAME = r"[A-G][^\[\]{}\s]{0,10}"
_SURELY_NO_WORD = r"[A-G](?:[#b]?m?\d?/(?:[A-G][#b]?|/+)|#m?\d?)"
_BROKEN_CHORDS = (
    rf"\[\[({_NAME})\]\]",
    rf"\[({_NAME})\](/[A-G][#b]?)",
    rf"\[({_NAME})\}}",
    rf"\{{({_NAME})\]",
    r"\[[^\[\]]*\]|\{[^{}]*\}",  # whole brackets, which stay as they are
    rf"(?<!\S)({_NAME})\]",
    r"\[([A-G][#b]?m?\d?(?:/[A-G][#b]?)?)/?",
    r"^ *(N\.C\.?):?(?= )",
    rf"(?<=[a-z])({_SURELY_NO_WORD}|[A-G]b(?!\w))",
    rf"(?<!\w)({_SURELY_NO_WORD})(?=[A-Z][a-z])",
)
_BROKEN_CHORD = re.compile("|".join(_BROKEN_CHORDS))


class Line(NamedTuple):
    """Each chord comes with the number of letters and digits that are sung before it."""

    text: str
    chords: tuple[tuple[int, str], ...] = ()


@dataclass
class ChordRow:
    """What a line holds, if it is read as a row of chords."""

    chords: list[tuple[int, str]] = field(default_factory=list)
    """The column and name of each."""
    marks: list[str] = field(default_factory=list)
    """What is neither chord nor word, such as "(hold)" or "->"."""
    words: list[str] = field(default_factory=list)
    bar_lines: int = 0

    @property
    def is_sure(self) -> bool:
        """False if each of its chords could be a word, as "A" and "Am" could."""
        return any(name not in _ALSO_WORDS for _, name in self.chords)


def letter_count(text: str) -> int:
    return sum(map(str.isalnum, text))


def _is_readable(name: str) -> bool:
    try:
        return parse_chord(name) is not None
    except SongError:
        return False


@lru_cache(maxsize=8192)
def chord_name(token: str) -> str | None:
    """The chord that a token is, without any brackets or star. An unusual spelling is made plain."""
    name = token.rstrip("*")
    name = name[1:-1] if name.startswith("(") and name.endswith(")") else name
    if _NO_CHORD.fullmatch(name):
        return NO_CHORD
    # "Go" and "Emma" can be read as chords, but are words.
    has_signs = re.fullmatch(r"[A-G]\S*", name) and re.search(r"[^A-Za-z.,!?:'’]", name)
    is_usual = markings.CHORD.fullmatch(name)
    if len(name) >= _LONGEST_NAME or not (is_usual or has_signs or _SPELLED_OUT.fullmatch(name)):
        return None
    if not _is_readable(name):
        return None
    return name if is_usual else plain_name(name)


def _written_chord(token: str) -> str | None:
    """As `chord_name`, but also "/B" and the German "Hm", which `settled_names` turns into chords."""
    is_german = len(token) < _LONGEST_NAME and "H" in token and chord_name(token.replace("H", "B"))
    return token if is_german or _BASS_ALONE.fullmatch(token) else chord_name(token)


def _solfege_chord(token: str) -> str | None:
    def letter(match: re.Match[str]) -> str:
        return _SOLFEGE_LETTERS[match[0].lower().replace("é", "e")]

    return chord_name(_SOLFEGE.sub(letter, token)) if _SOLFEGE.match(token) else None


def _german_chord(token: str) -> str | None:
    """ "Fis" is F sharp, and "Es" is E flat."""

    def root(match: re.Match[str]) -> str:
        return f"{match[1]}#" if match[1] else f"{match[2] or match[3]}b"

    return _written_chord(_GERMAN_ROOT.sub(root, token))


def settled_names(names: Sequence[str]) -> list[str]:
    """A song's chords in order, with "/B" as the chord before it over B, and German names in English."""
    is_german = any("H" in name for name in names)
    settled: list[str] = []
    sounding = ""
    for name in names:
        if is_german:
            name = re.sub(r"B(?![b♭#♯])", "Bb", name).replace("H", "B")
        if name.startswith("/"):
            name = re.sub(r"/[A-G].?$", "", sounding) + name if sounding else name[1:]
        sounding = sounding if name == NO_CHORD else name
        settled.append(name)
    return settled


def _bracketed_chords(inside: str) -> list[str] | None:
    """The chords that a pair of brackets holds, if it holds nothing else. Here "em7" and "Sol" are chords."""
    if len(inside) > markings.LONGEST:
        return None
    capitalised = inside[:1].upper() + inside[1:]
    if name := _written_chord(capitalised.replace(" / ", "/")) or _solfege_chord(inside):
        return [name]
    row = read_row(inside)
    is_chords = not row.words and not any(map(letter_count, row.marks))
    return [name for _, name in row.chords] if is_chords and inside.strip() else None


def _is_word(token: str) -> bool:
    """False of a mark such as "x2" or "<rest>", and of a mistyped chord such as "F#x" or "BmG"."""
    has_only_letters = any(map(str.isalpha, token)) and not any(map(str.isdigit, token))
    return has_only_letters and not re.match(r"[A-G](?:[#♯♭/]|m?[A-G]m?$)|<|[xX]$", token)


def _add_token(row: ChordRow, token: str, column: int) -> None:
    is_enclosed = token[0] + token[-1] in ("[]", "()")
    inside = _bracketed_chords(token[1:-1]) if token[0] == "[" else None
    if token[0] == "(" and is_enclosed and all(map(_written_chord, re.findall(r"[^\s,-]+", token[1:-1]))):
        inside = _bracketed_chords(token[1:-1])
    marked = _CHORD_WITH_MARK.fullmatch(token) if len(token) < markings.LONGEST else None
    if inside is not None:
        row.chords += [(column, name) for name in inside]
        row.bar_lines += token.count("|")
    elif name := _written_chord(token) or _written_chord(token.strip("():")):
        row.chords.append((column, name))
    elif _FILLER.fullmatch(token):
        row.bar_lines += token == "|"
    elif marked and marked[1] not in _ALSO_WORDS - {"A", "Am"} and (name := _written_chord(marked[1])):
        row.chords.append((column, name))
        row.marks += [marked[2]] * bool(marked[2].strip("."))
    elif is_enclosed or not _is_word(token):
        row.marks.append(token)
    else:
        row.words.append(token)


def read_row(line: str) -> ChordRow:
    row = ChordRow()
    for token in _TOKEN.finditer(line):
        _add_token(row, token[0], token.start())
    return row


def has_inline_chords(line: str) -> bool:
    return any(_bracketed_chords(match[0][1:-1]) for match in re.finditer(r"\[[^\[\]]*\]", line))


def chord_row(line: str) -> ChordRow | None:
    """The line as a row of chords, if it is one. Its words, as in "G  C  twice", are then a remark."""
    row = read_row(line)
    if not row.chords and row.bar_lines < 2:
        return None
    typed_bare = read_row(markings.BRACKETED.sub(" ", line))
    remark = wording(" ".join(row.words))
    if row.bar_lines >= 2:
        has_words_in_bars = bool(read_row(line[: line.rindex("|")]).words)
        is_direction = remark.share == 1 and (remark.terms > 0 or bool(typed_bare.chords))
        starts_with_bar = line.lstrip(" .[").startswith("|")
        is_row = not row.words or is_direction or (starts_with_bar and not has_words_in_bars)
        is_mostly_chords = typed_bare.is_sure and len(typed_bare.chords) >= len(row.words)
        return row if is_row or (starts_with_bar and is_mostly_chords) else None
    if not typed_bare.is_sure:
        # "[G]A", "[G](oh yeah)" and "A 1" have something to sing.
        has_both = len(typed_bare.chords) not in (0, len(row.chords))
        sung_marks = [mark for mark in typed_bare.marks if letter_count(mark) and wording(mark).share < 0.5]
        return None if row.words or has_both or sung_marks else row
    if not row.words:
        return row
    count = len(typed_bare.chords)
    is_direction = not (remark.other or remark.lyrical) and 2 * count >= len(row.words)
    is_laid_out = "  " in line.strip() or any(len(name) > 1 for _, name in typed_bare.chords)
    return row if is_direction or (count >= 2 * len(row.words) and is_laid_out) else None


def chords_of_line(line: str) -> list[tuple[int, str]]:
    """The column and name of each chord, if the line is a row of chords."""
    row = chord_row(line)
    return row.chords if row else []


class OtherRow(NamedTuple):
    """A row in another system than letters. Degrees have no `chords`, since they depend on the key."""

    system: str
    chords: list[tuple[int, str]]
    is_sure: bool


def row_in_another_system(line: str) -> OtherRow | None:
    """Read "Sol  Lam  Re7", "g  em  c", "1  4  6m" or "I  IV  vi". "La La La" is not sure to be chords."""
    tokens = [token for token in _TOKEN.finditer(line) if not _FILLER.fullmatch(token[0])]
    texts = [token[0] for token in tokens]
    if not tokens:
        return None
    is_laid_out = ("  " in line.strip() or "|" in line) and len({*texts}) > 1
    if all(map(_DEGREE.fullmatch, texts)):
        has_signs = any(text not in "1234567Ii" and not text.isdigit() for text in texts)
        return OtherRow("degrees", [], is_laid_out or (has_signs and len(texts) > 1))
    readers: dict[str, Callable[[str], str | None]] = {
        "solfège": _solfege_chord,
        "small letters": lambda text: chord_name(text.capitalize()),
    }
    if any(map(_GERMAN_ROOT.match, texts)):
        readers["German"] = _german_chord
    for system, read in readers.items():
        names = list(map(read, texts))
        if all(names):
            chords = [(token.start(), name) for token, name in zip(tokens, names, strict=True) if name]
            has_signs = any(len(name) > 1 and name != "Am" for _, name in chords) and len(chords) > 1
            return OtherRow(system, chords, is_laid_out or has_signs or any(map(str.isdigit, line)))
    return None


def with_chords_in_brackets(line: str) -> str:
    """A line of words with its broken brackets mended, and with bars of chords, "| A | C |", in brackets."""

    def mended(match: re.Match[str]) -> str:
        name = "".join(filter(None, match.groups())).rstrip("/")
        return f"[{name}]" if name and chord_name(name) else match[0]

    def bracketed(cell: re.Match[str]) -> str:
        if not cell[1] or (row := read_row(cell[1])).words or row.marks:
            return cell[0]
        return "".join(f"[{name}]" for _, name in row.chords).ljust(len(cell[0]))

    line = _BROKEN_CHORD.sub(mended, line)
    return line if markings.take_repeat(line.rstrip())[1] > 1 else _BAR_CELL.sub(bracketed, line)


def under_chords(line: str, chords: list[tuple[int, str]]) -> tuple[tuple[int, str], ...]:
    """Chords by column, placed in the line of words under them."""
    words = _IN_BRACKETS.sub(lambda match: " " * len(match[0]), line)
    sung_before = [0, *accumulate(map(str.isalnum, words))]
    return tuple((sung_before[min(column, len(words))], name) for column, name in chords)


def without_brackets(line: str, unsung: list[str]) -> Line:
    """Take the chords out of a line. Anything else in square or curly brackets goes to `unsung`."""
    pieces, chords, letters, end = [], [], 0, 0
    for match in _IN_BRACKETS.finditer(line):
        pieces.append(line[end : match.start()])
        letters += letter_count(pieces[-1])
        end = match.end()
        names = None if match[0][0] == "{" else _bracketed_chords(match[0][1:-1])
        if names is None:
            unsung.append(match[0])
        chords += [(letters, name) for name in names or ()]
    text = re.sub(r"[\[\]]", "", "".join([*pieces, line[end:]]))
    return Line(markings.EMPHASIS.sub(r"\2", " ".join(text.split())), tuple(chords))
