"""The names and roles, such as "Sam:" and "(Female)", that say who sings a line."""

import re
from collections import Counter

from .. import markings
from ..chord_lines import chord_name, letter_count
from ..directions import word_class, words_of_class
from ..fields import has_known_name
from ..joining import is_common_word
from ..sheet_lines import Role, SheetLine
from ..singers import is_only_singers, is_singer_role, singer_named
from .surroundings import plain_words, with_neighbours

_CUE_IN_ASIDE = re.compile(r"(?<=\()([A-Za-z][A-Za-z ]{0,20}): *(?=[^\s)])| ?[-–] ?(echo)(?=\))")
_PREFIX = re.compile(
    r"[*_(]{0,3}([^\W\d_][^:\[\]()*]{0,40})(?:\([^()]{1,40}\))?[*_]{0,2}:[*_)]{0,3}(?![\d/])"
)
_OPENING_CUE = re.compile(r"\*{0,2}[(\[]([^()\[\]]{1,40})[)\]]\*{0,2}:?")
_PEOPLE = re.compile(r"[A-Z][\w.'’-]*(?:(?:,| &| and| \+)? [A-Z\d][\w.'’-]*|/[A-Z]\w*){0,3}")
_PLAIN_SINGERS = re.compile(r"(?i:male|duet|both|men\b|unison|vocal|voice|singer)|All|ALL")


def _may_be_people(name: str) -> bool:
    words = plain_words(name)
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


def _opening_cue(line: SheetLine, start: int) -> re.Match[str] | None:
    """The brackets that open a line, unless they hold a chord."""
    cue = _OPENING_CUE.match(line.typed, start)
    return cue if cue and not chord_name(cue[1]) else None


def _names_that_take_turns(cues: list[re.Match[str]]) -> set[str]:
    """Those in "(Sam) Sail on" and "(Jo) And on". A backing vocal such as "(Home)" is a common word."""
    names = {
        cue[1]
        for cue in cues
        if _may_be_people(cue[1])
        and not any(map(is_common_word, cue[1].split()))
        and cue.string[cue.end() :].lstrip()[:1].isupper()
    }
    return names if len(names) > 1 else set()


def _is_list_of_singers(line: SheetLine, people: set[str]) -> bool:
    """As "Sam, (Jo)" is, right under a label, in a sheet that names both elsewhere."""
    words = [word for word in re.findall(r"\w+", line.typed) if word != "and"]
    return len({*words}) > 1 and {*words} <= people


def _take_cues_in_asides(line: SheetLine) -> None:
    """The words of "(Echo: sail on)" and "(sail on - echo)" are sung, but not their cue."""

    def without_cue(cue: re.Match[str]) -> str:
        if not is_singer_role(cue[1] or cue[2]):
            return cue[0]
        line.left_out.append(cue[0].strip())
        return ""

    line.typed = _CUE_IN_ASIDE.sub(without_cue, line.typed)


def find_singers(lines: list[SheetLine]) -> None:
    """Take "Both:", "Sam:" and "(Female)" off the start of a line. "Listen: the kettle" stays whole."""
    for line in lines:
        if line.role == Role.WORDS:
            _take_cues_in_asides(line)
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
    cues = [(line, _opening_cue(line, start)) for line, start in starts if line.role == Role.WORDS]
    people = in_labels | singers | _names_that_take_turns([cue for _, cue in cues if cue])
    voices = [(line, cue) for line, cue in cues if cue and (is_only_singers(cue[1]) or cue[1] in people)]
    is_duet = {"female", "male"} <= {singer_named(cue[1]) for _, cue in voices}
    for line, cue in voices:
        if is_duet or cue[1] in people or "[" in cue[0] or _PLAIN_SINGERS.search(cue[1]):
            _take_singer(line, cue)
    for above, line, _ in with_neighbours(lines):
        if above.label and line.role == Role.WORDS and _is_list_of_singers(line, people):
            line.role = Role.DIRECTION
