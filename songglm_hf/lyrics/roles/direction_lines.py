"""Directions among the lyrics, whether in brackets or on a line of their own."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from ...theory.sections import INSTRUMENTAL_KINDS
from .. import markings
from ..chord_lines import has_inline_chords, letter_count
from ..directions import wording
from ..labels import Label
from ..sheet_lines import Role, SheetLine
from ..singers import singer_named
from .surroundings import is_chorded, is_playing, plain_words, with_neighbours

# Words in round brackets, or between stars, dashes or angle brackets.
_ASIDE = re.compile(
    r"\*{0,2}\(([^()]{1,200})\)\*{0,2}|(?<![\w*])\*{1,2}([^*()]{1,200})\*{1,2}(?![\w*])"
    r"|(?<!\S)[-~<]{1,2} ?([A-Za-z][^-~<>()]{1,40}[a-z]) ?[-~>]{1,2}(?!\S)"
)
_LONGEST_CAPTION = 3  # words


class _Verdict(Enum):
    LYRIC = auto()
    DOUBTFUL = auto()
    DIRECTION = auto()


@dataclass(frozen=True)
class _Setting:
    """What the lines around a line of words say about it."""

    has_chords: bool
    """The sheet has chords or tablature."""
    is_chorded: bool
    """This line has chords, in it or above it."""
    opens_section: bool
    is_played: bool
    """It stands among playing: beside tablature or bars, or first in an intro, a solo or an outro."""
    is_inside_stanza: bool
    is_stray: bool
    """No words stand beside it, in a sheet in which most lines of words have chords."""


def _judge_aside(text: str, is_whole_line: bool, setting: _Setting, is_echo: bool) -> _Verdict:
    """Words in round brackets are backing vocals, as "(ooh)" is, or else a direction."""
    words = wording(text)
    if words.technical and (not words.lyrical or words.share >= 0.5):
        return _Verdict.DIRECTION
    if words.terms > 1 and words.share > 0.7 and not is_echo:
        return _Verdict.DIRECTION
    if words.lyrical or (is_echo and not (setting.opens_section and is_whole_line and words.terms)):
        return _Verdict.LYRIC
    if words.musical and (words.share > 0.5 or (is_whole_line and (words.share == 0.5 or setting.is_played))):
        return _Verdict.DIRECTION
    if is_whole_line and setting.opens_section and (words.share == 1 or (setting.is_played and words.share)):
        return _Verdict.DIRECTION
    if setting.has_chords and words.share == 1 and len(text.split()) <= 2:
        return _Verdict.DIRECTION
    is_doubtful = words.musical or (is_whole_line and setting.is_played and words.other > 1)
    return _Verdict.DOUBTFUL if is_doubtful else _Verdict.LYRIC


def _judge_line(text: str, setting: _Setting, has_own_words: bool) -> _Verdict:
    """Without brackets, a direction needs technical words, or else a place among chords.

    `has_own_words` says that no other line of the song has any of its words.
    """
    words, length = wording(text), len(text.split())
    is_wholly_direction = words.terms > 0 and words.share == 1
    is_mostly_direction = words.terms > 0 and words.share >= 0.5 and not words.lyrical
    if setting.is_chorded:
        return _Verdict.DIRECTION if words.technical and is_wholly_direction else _Verdict.LYRIC
    if words.technical and (words.share >= 0.7 or (is_mostly_direction and setting.has_chords)):
        return _Verdict.DIRECTION
    if setting.has_chords and not setting.is_inside_stanza:
        is_terse = words.terms > 1 or length <= _LONGEST_CAPTION
        is_beside_playing = setting.is_played and (
            is_mostly_direction or (words.share == 1 and length < _LONGEST_CAPTION)
        )
        if (is_wholly_direction and is_terse) or is_beside_playing or (words.technical and words.terms > 1):
            return _Verdict.DIRECTION
    if setting.is_stray:
        is_caption = has_own_words and length <= _LONGEST_CAPTION and markings.is_name_like(text)
        if is_caption or (is_mostly_direction and words.share > 0.5) or words.technical:
            return _Verdict.DIRECTION
    is_doubtful = (
        (setting.is_stray and has_own_words)
        or (words.technical and words.share >= 0.3)
        or (is_wholly_direction and words.terms > 1)
    )
    return _Verdict.DOUBTFUL if is_doubtful else _Verdict.LYRIC


def _settings(lines: list[SheetLine]) -> Iterator[tuple[SheetLine, _Setting]]:
    """The setting of each line of words. It takes account of the directions found so far."""
    chorded = [
        is_chorded(above, line) for above, line, _ in with_neighbours(lines) if line.role == Role.WORDS
    ]
    has_chords = any(chorded) or any(line.role in (Role.CHORDS, Role.TABLATURE) for line in lines)
    is_chord_sheet = len(chorded) > 2 and sum(chorded) > len(chorded) / 2
    open_label: Label | None = None  # the last label, until words come under it
    for above, line, below in with_neighbours(lines):
        if line.role == Role.WORDS:
            is_instrumental = open_label and (open_label.kind in INSTRUMENTAL_KINDS or not open_label.is_main)
            is_awaited = open_label is not None and not is_instrumental
            is_alone = Role.WORDS not in (above.role, below.role)
            setting = _Setting(
                has_chords=has_chords,
                is_chorded=is_chorded(above, line),
                opens_section=open_label is not None or is_alone,
                is_played=bool(is_instrumental) or is_playing(above) or is_playing(below),
                is_inside_stanza=above.role == below.role == Role.WORDS,
                is_stray=is_chord_sheet and is_alone and not (is_awaited or line.in_section),
            )
            yield line, setting
        open_label = line.label or (None if line.role == Role.WORDS else open_label)


def _take_asides(line: SheetLine, setting: _Setting, sung_pairs: set[tuple[str, str]]) -> None:
    asides = list(_ASIDE.finditer(line.typed))
    outside = _ASIDE.sub(" ", line.typed)
    outside_words = {*plain_words(outside)}
    words_end = len(markings.masked_brackets(line.typed).rstrip())
    kept, end = [], 0
    for aside in asides:
        text = "".join(filter(None, aside.groups()))
        is_last = aside.end() >= words_end
        is_marked = markings.CHORD_IN_A_LINE.fullmatch(aside[0]) or (
            is_last and not markings.take_repeat(aside[0])[0]
        )
        is_emphasis = not aside[1] and outside_words
        if is_marked or is_emphasis:
            continue
        words = plain_words(text)
        pairs = {*pairwise(words)}
        is_echo = bool(words) and ({*words} <= outside_words or (bool(pairs) and pairs <= sung_pairs))
        verdict = _judge_aside(markings.BRACKETED.sub("", text), not outside_words, setting, is_echo)
        if verdict == _Verdict.DIRECTION:
            kept += [line.typed[end : aside.start()], " " * len(aside[0])]
            end = aside.end()
            line.left_out.append(aside[0].strip("*"))
            line.singer = singer_named(text) or line.singer
        elif verdict == _Verdict.DOUBTFUL:
            line.notice = f'"{aside[0][:60]}" is sung, but it may be a direction.'
    line.typed = "".join([*kept, line.typed[end:]])


def find_directions(lines: list[SheetLine]) -> None:
    """Directions are told from lyrics by their words and by where they stand."""
    sung = [plain_words(_ASIDE.sub(" ", line.typed)) for line in lines if line.role == Role.WORDS]
    sung_pairs = {pair for words in sung for pair in pairwise(words)}
    lines_with_word = Counter(word for words in sung for word in {*words})
    for line, setting in _settings(lines):
        typed = line.typed
        _take_asides(line, setting, sung_pairs)
        text = markings.BRACKETED.sub("", markings.take_repeat(line.typed.rstrip())[0])
        is_bare = len(text) <= markings.LONGEST and letter_count(_ASIDE.sub("", text))
        has_own_words = all(lines_with_word[word] <= 1 for word in plain_words(text))
        verdict = _judge_line(text, setting, has_own_words) if is_bare else _Verdict.LYRIC
        if verdict == _Verdict.DIRECTION or not (letter_count(text) or has_inline_chords(line.typed)):
            line.role, line.typed, line.left_out = Role.DIRECTION, typed, []
        elif verdict == _Verdict.DOUBTFUL:
            line.notice = f'"{line.text[:60]}" is sung, but it may be a direction.'
