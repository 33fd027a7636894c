"""Chords in a lyric sheet: in brackets among the words, or on a line above them."""

import re
from itertools import accumulate
from typing import NamedTuple

from ..chords import parse_chord
from ..errors import SongError
from . import markings

_IN_BRACKETS = re.compile(rf"{markings.BRACKETED.pattern}|{markings.CHORD_IN_A_LINE.pattern}")
_NO_CHORD = re.compile(r"N\.?C\.?")
_TOKEN = re.compile(r"(?:[^\s|,–-]|-(?![A-G\s-]|$))+")
_REMARK = re.compile(r"(?<= )\([a-z]{3}[a-z\d ]*\)")  # "(let ring)"
_LONGEST_NAME = 20


class Line(NamedTuple):
    """Each chord comes with the number of letters and digits that are sung before it."""

    text: str
    chords: tuple[tuple[int, str], ...] = ()


def letter_count(text: str) -> int:
    return sum(map(str.isalnum, text))


def chord_name(token: str) -> str | None:
    """The chord that a token is, without any brackets or star around it."""
    name = token.rstrip("*")
    name = name[1:-1] if name.startswith("(") and name.endswith(")") else name
    if _NO_CHORD.fullmatch(name):
        return "N.C."
    # "Go" and "Ami" are chords in some hands, but are more often words.
    looks_right = markings.CHORD.fullmatch(name) or re.fullmatch(r"[A-G]\S*[^A-Za-z.,!?:'’]\S*", name)
    try:
        return name if looks_right and len(name) < _LONGEST_NAME and parse_chord(name) else None
    except SongError:
        return None


def chords_of_line(line: str) -> list[tuple[int, str]]:
    """The column and name of each chord, if the line holds nothing else."""
    found = []
    bare_line = _REMARK.sub(lambda remark: " " * len(remark[0]), line)
    for token in _TOKEN.finditer(line if bare_line.split() in (["A"], ["Am"]) else bare_line):
        bare = token[0].strip("[]")
        if name := chord_name(bare) or chord_name(bare.strip("()")):
            found.append((token.start(), name))
        elif not markings.CHORD_LINE_FILLER.fullmatch(bare):
            return []
    return found


def under_chords(line: str, chords: list[tuple[int, str]]) -> tuple[tuple[int, str], ...]:
    """Chords by column, placed in the line of words under them."""
    words = _IN_BRACKETS.sub(lambda match: " " * len(match[0]), line)
    sung_before = [0, *accumulate(map(str.isalnum, words))]
    return tuple((sung_before[min(column, len(words))], name) for column, name in chords)


def without_brackets(line: str, unsung: list[str]) -> Line:
    """Take the chords out of a line. Anything else in square or curly brackets goes to `unsung`."""
    text, chords, letters, end = "", [], 0, 0
    for match in _IN_BRACKETS.finditer(line):
        text += line[end : match.start()]
        letters += letter_count(line[end : match.start()])
        end = match.end()
        if match[0][0] != "{" and (inside := chords_of_line(match[0][1:-1])):
            chords += [(letters, name) for _, name in inside]
        else:
            unsung.append(match[0])
    return Line(markings.EMPHASIS.sub(r"\2", " ".join((text + line[end:]).split())), tuple(chords))
