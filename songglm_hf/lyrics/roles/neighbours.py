"""Lines inside a song whose role depends on the lines around them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from ...theory.sections import INSTRUMENTAL_KINDS
from .. import markings
from ..chord_lines import chord_row, has_inline_chords, letter_count, read_row, row_in_another_system
from ..directions import word_class, wording, words_of_class
from ..fields import has_known_name
from ..joining import is_common_word
from ..labels import Label
from ..sheet_lines import Role, SheetLine
from ..singers import is_only_singers, is_singer_role, singer_named

_NO_LINE = SheetLine("", Role.EMPTY)
_ASIDE = re.compile(r"\*{0,2}\(([^()]{1,200})\)\*{0,2}|(?<![\w*])\*{1,2}([^*()]{1,200})\*{1,2}(?![\w*])")
_PREFIX = re.compile(
    r"[*_(]{0,3}([^\W\d_][^:\[\]()*]{0,40})(?:\([^()]{1,40}\))?[*_]{0,2}:[*_)]{0,3}(?![\d/])"
)
_OPENING_CUE = re.compile(r"\*{0,2}[(\[]([^()\[\]]{1,40})[)\]]\*{0,2}:?")
_PEOPLE = re.compile(r"[A-Z][\w.'’-]*(?:(?:,| &| and| \+)? [A-Z\d][\w.'’-]*|/[A-Z]\w*){0,3}")
_PLAIN_SINGERS = re.compile(r"(?i:male|duet|both|men\b|unison|vocal|voice|singer)|All|ALL")
_LONGEST_UNUSUAL_LABEL = 5  # words
_LONGEST_CAPTION = 3  # words


def _with_neighbours(lines: list[SheetLine]) -> Iterator[tuple[SheetLine, SheetLine, SheetLine]]:
    """Each line, between the one above and the one below it."""
    return zip([_NO_LINE, *lines], lines, [*lines[1:], _NO_LINE], strict=False)


def _plain_words(text: str) -> list[str]:
    return re.findall(r"[a-z']+", markings.BRACKETED.sub("", text).lower())


def find_doubtful_chords(lines: list[SheetLine]) -> None:
    """ "A" is a chord in a sheet with other chords, and so are "La" and "1 4 5" among rows of their kind."""
    candidates = [
        (above, line, below, row_in_another_system(markings.take_repeat(line.typed)[0]))
        for above, line, below in _with_neighbours(lines)
        if line.role == Role.WORDS and len(line.typed) <= markings.LONGEST
    ]
    has_rows = any(line.role == Role.CHORDS for line in lines)
    systems = {
        row.system for _, _, below, row in candidates if row and row.is_sure and below.role == Role.WORDS
    }
    for above, line, below, other in candidates:
        unrepeated, times = markings.take_repeat(line.typed)
        is_above_words = below.role == Role.WORDS and above.role != Role.CHORDS
        if (row := chord_row(unrepeated)) and (
            has_rows or systems or (is_above_words and "  " in unrepeated)
        ):
            line.role, line.chords, line.left_out, line.times = Role.CHORDS, row.chords, row.marks, times
        elif other and other.system in systems and (other.is_sure or is_above_words):
            line.role, line.chords, line.times = Role.CHORDS, other.chords, times
            if not other.chords:
                line.left_out = [line.text]
                line.notice = "Chords that are written as numbers or Roman numerals are not used."


def find_trailing_chords(lines: list[SheetLine]) -> None:
    """In a sheet with chords, those that stand well behind a line's words are played after it."""
    if not any(line.role == Role.CHORDS or has_inline_chords(line.typed) for line in lines):
        return
    for line in lines:
        if line.role != Role.WORDS or len(line.typed) > markings.LONGEST:
            continue
        for gap in re.finditer(r"(?<=\S)  +(?=[A-G])", line.typed):
            row = read_row(line.typed[gap.end() :])
            if row.is_sure and not (row.words or row.marks):
                line.typed = line.typed[: gap.start()] + "".join(f" [{name}]" for _, name in row.chords)
                break


def find_descriptive_tags(lines: list[SheetLine]) -> None:
    """In "[Chorus]", "[heavy riff]" and then words, the second tag describes the chorus and opens nothing."""
    following_roles = []
    following = Role.EMPTY
    for line in reversed(lines):
        following_roles.append(following)
        is_passed = line.role in (Role.DIRECTION, Role.CHORDS) or (line.label and not line.label.is_main)
        following = following if is_passed else line.role
    above = _NO_LINE
    for line, following in zip(lines, reversed(following_roles), strict=True):
        label, is_enclosed = line.label, line.text.lstrip("*_")[:1] in ("[", "(", "{")
        if label and is_enclosed and not (label.is_main or label.recalls or label.rest or line.in_section):
            has_words = following == Role.WORDS
            if above.label and not above.label.recalls:
                is_alike = above.label.kind in INSTRUMENTAL_KINDS or not above.label.is_main
                is_alike = is_alike and label.is_wordless and not above.label.is_wordless
                is_smaller = label.text.islower() and not above.label.text.islower()
                is_description = has_words or is_smaller or is_alike
            else:
                is_description = has_words and above.role == Role.WORDS and label.is_loose
            if is_description:
                line.role, line.label = Role.DIRECTION, None
                line.singer = singer_named(label.text) or None
        above = above if line.role == Role.DIRECTION else line


def find_unusual_labels(lines: list[SheetLine]) -> None:
    """Where sections have labels such as "Chorus:", a line such as "Last Time:" is one too."""
    if not any(line.label and line.text.rstrip("*").endswith(":") for line in lines):
        return
    for above, line, _ in _with_neighbours(lines):
        if line.role != Role.WORDS or above.role not in (Role.EMPTY, Role.FIELD, Role.RULE):
            continue
        name, colon, rest = markings.undecorated(line.text[: markings.LONGEST]).partition(":")
        is_short = 0 < len(name.split()) <= _LONGEST_UNUSUAL_LABEL and "[" not in name
        is_label = markings.is_name_like(name) or not wording(name).lyrical
        if colon and not rest and is_short and is_label and not is_singer_role(name):
            line.role, line.label = Role.LABEL, Label("verse", name, name.lower(), is_loose=True)


def _may_be_people(name: str) -> bool:
    words = _plain_words(name)
    is_announcement = any(
        word in words_of_class("announcing") or word_class(word) == "lyrical" for word in words
    )
    return bool(_PEOPLE.fullmatch(name)) and not is_announcement and word_class(name.split()[0]) != "linking"


def _take_singer(line: SheetLine, cue: re.Match[str]) -> None:
    line.singer = singer_named(cue[1])
    rest = markings.blanked(line.typed, *cue.span())
    if letter_count(markings.BRACKETED.sub("", rest)):
        line.typed = rest
        line.left_out.append(cue[0])
    else:
        line.role = Role.DIRECTION


def _people_named(lines: list[SheetLine]) -> set[str]:
    """The capitalised words in "[Verse 1: Sam]", "[Sam]" and "Artist: Sam"."""
    texts = [line.label.text.partition(" ")[2] for line in lines if line.label]
    texts += [field.value for line in lines for field in line.fields if field.name in ("artist", "singer")]
    texts += [
        tag for line in lines if not line.label for tag in re.findall(r"\[([A-Z][a-z]{2,20})\]", line.typed)
    ]
    return {word for text in texts for word in re.findall(r"[A-Z][a-z]+", text) if _may_be_people(word)}


def find_singers(lines: list[SheetLine]) -> None:
    """Take "Both:", "Sam:" and "(Female)" off the start of a line. "Listen: the kettle" stays whole."""
    starts = [(line, len(line.typed) - len(line.typed.lstrip())) for line in lines if line.role == Role.WORDS]
    prefixes = [(line, found) for line, start in starts if (found := _PREFIX.match(line.typed, start))]
    names = Counter(found[1].strip() for _, found in prefixes)
    singers = {name for name in names if is_singer_role(name) or _may_be_people(name)}
    in_labels = _people_named(lines)
    for line, found in prefixes:
        name, rest = found[1].strip(), markings.BRACKETED.sub("", line.typed[found.end() :]).strip()
        if name in singers:
            is_known_singer = is_singer_role(name) or len(singers) > 1 or name in in_labels
            is_rare = not all(map(is_common_word, name.split()))
            starts_anew = not rest[:1].islower() and (is_rare or not re.match(r"I\b", rest))
            if is_known_singer or starts_anew or (is_rare and names[name] > 1):
                _take_singer(line, found)
            else:
                line.notice = f'"{line.text[:60]}" is sung whole, but "{name}" may name its singer.'
        elif any(map(has_known_name, line.fields)) and len(name.split()) <= 2:
            line.notice = f'"{line.text[:60]}" is sung, but it may be a fact about the song.'
    cues = [
        (line, _OPENING_CUE.match(line.typed, start)) for line, start in starts if line.role == Role.WORDS
    ]
    people = in_labels | singers
    voices = [(line, cue) for line, cue in cues if cue and (is_only_singers(cue[1]) or cue[1] in people)]
    is_duet = {"female", "male"} <= {singer_named(cue[1]) for _, cue in voices}
    for line, cue in voices:
        if is_duet or cue[1] in people or "[" in cue[0] or _PLAIN_SINGERS.search(cue[1]):
            _take_singer(line, cue)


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
        is_caption = has_own_words and length <= _LONGEST_CAPTION and not words.lyrical
        if is_caption or (is_mostly_direction and words.share > 0.5) or words.technical:
            return _Verdict.DIRECTION
    is_doubtful = (words.technical and words.share >= 0.3) or (is_wholly_direction and words.terms > 1)
    return _Verdict.DOUBTFUL if is_doubtful else _Verdict.LYRIC


def _is_playing(line: SheetLine) -> bool:
    return line.role == Role.TABLATURE or (line.role == Role.CHORDS and "|" in line.typed)


def _is_chorded(above: SheetLine, line: SheetLine) -> bool:
    is_under_row = above.role == Role.CHORDS and not (_is_playing(above) or above.follows_label)
    return is_under_row or has_inline_chords(line.typed)


def _settings(lines: list[SheetLine]) -> Iterator[tuple[SheetLine, _Setting]]:
    """The setting of each line of words. It takes account of the directions found so far."""
    chorded = [
        _is_chorded(above, line) for above, line, _ in _with_neighbours(lines) if line.role == Role.WORDS
    ]
    has_chords = any(chorded) or any(line.role in (Role.CHORDS, Role.TABLATURE) for line in lines)
    is_chord_sheet = len(chorded) > 2 and sum(chorded) > len(chorded) / 2
    open_label: Label | None = None  # the last label, until words come under it
    for above, line, below in _with_neighbours(lines):
        if line.role == Role.WORDS:
            is_instrumental = open_label and (open_label.kind in INSTRUMENTAL_KINDS or not open_label.is_main)
            is_awaited = open_label is not None and not is_instrumental
            is_alone = Role.WORDS not in (above.role, below.role)
            setting = _Setting(
                has_chords=has_chords,
                is_chorded=_is_chorded(above, line),
                opens_section=open_label is not None or is_alone,
                is_played=bool(is_instrumental) or _is_playing(above) or _is_playing(below),
                is_inside_stanza=above.role == below.role == Role.WORDS,
                is_stray=is_chord_sheet and is_alone and not (is_awaited or line.in_section),
            )
            yield line, setting
        open_label = line.label or (None if line.role == Role.WORDS else open_label)


def _take_asides(line: SheetLine, setting: _Setting, sung_pairs: set[tuple[str, str]]) -> None:
    asides = list(_ASIDE.finditer(line.typed))
    outside = _ASIDE.sub(" ", line.typed)
    outside_words = {*_plain_words(outside)}
    kept, end = [], 0
    for aside in asides:
        text = aside[1] or aside[2]
        is_marked = markings.CHORD_IN_A_LINE.fullmatch(aside[0]) or not markings.take_repeat(aside[0])[0]
        is_emphasis = aside[2] and outside_words
        if is_marked or is_emphasis:
            continue
        words = _plain_words(text)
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
    sung = [_plain_words(_ASIDE.sub(" ", line.typed)) for line in lines if line.role == Role.WORDS]
    sung_pairs = {pair for words in sung for pair in pairwise(words)}
    lines_with_word = Counter(word for words in sung for word in {*words})
    for line, setting in _settings(lines):
        typed = line.typed
        _take_asides(line, setting, sung_pairs)
        text = markings.BRACKETED.sub("", markings.take_repeat(line.typed.rstrip())[0])
        is_bare = len(text) <= markings.LONGEST and letter_count(_ASIDE.sub("", text))
        has_own_words = all(lines_with_word[word] <= 1 for word in _plain_words(text))
        verdict = _judge_line(text, setting, has_own_words) if is_bare else _Verdict.LYRIC
        if verdict == _Verdict.DIRECTION or not (letter_count(text) or has_inline_chords(line.typed)):
            line.role, line.typed, line.left_out = Role.DIRECTION, typed, []
        elif verdict == _Verdict.DOUBTFUL:
            line.notice = f'"{line.text[:60]}" is sung, but it may be a direction.'
