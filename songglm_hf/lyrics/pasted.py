"""Lyrics as they are pasted, to the lines that are meant to be sung."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from ..errors import SongError
from . import markings

MAX_LYRICS_WORDS = 3000

_LONGEST_TITLE_WORDS = 10
_LONGEST_MARKING = 200  # characters


@dataclass
class _Verse:
    label: str = ""
    times: int = 1
    lines: list[str] = field(default_factory=list)


@dataclass
class Sheet:
    """The verses' lines with every repeat written out, and what was typed but is not sung."""

    verses: list[list[str]] = field(default_factory=list)
    unsung: list[str] = field(default_factory=list)
    title: str = ""


def _without_time_stamps(lines: list[str], sheet: Sheet) -> list[str]:
    """An LRC line with several stamps is sung at each."""
    timed, time = [], (0, 0, "")
    for line in lines:
        stamps = [(int(m), int(s), part) for m, s, part in markings.LINE_STAMP.findall(line)]
        opening = len(markings.LINE_STAMP.findall(re.split(r"\] ?[^\[ ]", line)[0] + "]"))
        text = markings.WORD_STAMP.sub("", markings.LINE_STAMP.sub("", line)).strip()
        if text != line and not sheet.unsung:
            sheet.unsung.append("(time stamps)")
        timed += [(stamp, text) for stamp in stamps[:opening] or [time]]
        time = stamps[0] if stamps else time
    return [text for _, text in (sorted(timed, key=lambda t: t[0]) if len(timed) > len(lines) else timed)]


def _single_spaced(lines: list[str]) -> list[str]:
    """Word processors paste an empty line after every line."""
    if sum(map(bool, lines)) < 4 or any(line and following for line, following in pairwise(lines)):
        return lines
    return [line for before, line in pairwise(["", *lines]) if line or not before]


def _is_chord_line(line: str) -> bool:
    tokens = [token for token in line.split() if not markings.CHORD_LINE_FILLER.fullmatch(token)]
    is_chords = bool(tokens) and all(markings.CHORD.fullmatch(token.strip("|")) for token in tokens)
    return is_chords or bool(markings.TABLATURE.fullmatch(line))


def _is_credit(line: str) -> bool:
    return len(line) < _LONGEST_MARKING and bool(markings.CREDIT.fullmatch(line))


def _is_capitalized(line: str) -> bool:
    return not any(word[0].islower() for word in line.split() if len(word) > 3) and not line[0].islower()


def _heading_length(lines: list[str]) -> int:
    """How many of the first lines are a title and its byline."""
    rest = [line for line in lines[1:] if line]
    if not rest or len(lines[0].split()) > _LONGEST_TITLE_WORDS or lines[0].endswith(","):
        return 0
    if markings.LABEL.match(lines[0]) or _is_chord_line(lines[0]) or markings.BRACKETED.search(lines[0]):
        return 0
    following = lines.index(rest[0], 1) + 1
    if len(rest) > 1 and len(rest[0]) < _LONGEST_MARKING and markings.BYLINE.fullmatch(rest[0]):
        is_apart = not lines[following] or _is_credit(rest[1]) or markings.LABEL.match(rest[1])
        if is_apart or not _is_capitalized(rest[1]):
            return following
    if len(rest) > 1 and (
        _is_credit(rest[0]) or (markings.LABEL.match(rest[0]) and _is_capitalized(lines[0]))
    ):
        return 1
    words = [line for line in rest if not _is_chord_line(line)]
    stands_alone = not lines[1] and len(words) > 1 and bool(lines[following])
    return int(stands_alone and _is_capitalized(lines[0]) and not all(map(_is_capitalized, words[:4])))


def _without_heading(lines: list[str], sheet: Sheet) -> list[str]:
    while lines and (not lines[0] or _is_credit(lines[0])):
        sheet.unsung += filter(None, [lines.pop(0)])
    if not lines or any(markings.TITLE.fullmatch(line) for line in lines[:10]):
        return lines
    heading = [line for line in lines[: _heading_length(lines)] if line]
    sheet.unsung += heading
    sheet.title = heading[0].removesuffix(" Lyrics").strip('#*_"“” ') if heading else ""
    return lines[_heading_length(lines) :]


def _take_repeat(line: str, sheet: Sheet) -> tuple[str, int]:
    """The line without its "(x2)", and how often it is sung."""
    mark = markings.REPEAT.search(line, max(0, len(line) - 30))
    if not mark:
        return line, 1
    sheet.unsung.append(mark[0].strip())
    return line[: mark.start()].strip(), max(1, int(mark[mark.lastindex]) if mark.lastindex else 2)


def _read_verses(lines: list[str], sheet: Sheet) -> list[_Verse]:
    verses = [_Verse()]
    # "A" and "Am" are words too, so alone they are chords only among other chords.
    has_chords = any(_is_chord_line(line) and not {*line.split()} <= {"A", "Am"} for line in lines)
    for typed in lines:
        if not typed:
            verses.append(_Verse())
            continue
        if title := markings.TITLE.fullmatch(typed):
            sheet.title = sheet.title or "".join(filter(None, title.groups())).strip()
        if title or _is_credit(typed) or (has_chords and _is_chord_line(typed)):
            sheet.unsung.append(typed)
            continue
        line, times = _take_repeat(typed, sheet) if not markings.LABEL.fullmatch(typed) else (typed, 1)
        if label := markings.LABEL.match(line):
            sheet.unsung.append(label[0])
            inner = re.search(r"[x×] ?(\d\d?)\b|\b(\d\d?)[x×]", label[0], re.IGNORECASE)
            name = "".join(filter(None, label.groups())) or "verse"
            verses.append(_Verse(name, max(1, int(inner[1] or inner[2])) if inner else 1))
            line = line[label.end() :].strip()
        for pattern in (markings.BRACKETED, markings.CHORD_IN_A_LINE):
            sheet.unsung += pattern.findall(line)
            line = pattern.sub("", line).strip()
        if line and has_chords and _is_chord_line(line):
            sheet.unsung.append(line)
        elif line:
            verses[-1].lines += [line] * times
        elif times > 1:
            next((v for v in reversed(verses) if v.lines or v.label), verses[-1]).times = times
    return [verse for verse in verses if verse.lines or verse.label]


def _write_out(verses: list[_Verse], sheet: Sheet) -> None:
    """A chorus label with nothing under it stands for the chorus before."""
    heard: dict[tuple[str, ...], list[str]] = {}
    words = 0
    for verse, following in pairwise([*verses, _Verse("end")]):
        section = markings.RETURNING_SECTION.search(verse.label)
        name = (section[1].lower(), section[2].lower()) if section else ()
        spaced = not verse.lines and not following.label  # an empty line parts the label from its words
        if spaced and heard.get(name, following.lines)[:1] == following.lines[:1]:
            following.label, following.times = verse.label, max(verse.times, following.times)
            continue
        lines = verse.lines or heard.get(name, [])
        if name and lines:
            heard[name] = lines
        words += verse.times * sum(any(map(str.isalnum, word)) for line in lines for word in line.split())
        if words > MAX_LYRICS_WORDS:
            raise SongError(f"the lyrics, with any repeats, are over the limit of {MAX_LYRICS_WORDS:,} words")
        sheet.verses += [lines] * verse.times * bool(words and lines)


def read_sheet(text: str) -> Sheet:
    sheet = Sheet()
    lines = _without_time_stamps([" ".join(line.split()) for line in text.splitlines()], sheet)
    _write_out(_read_verses(_without_heading(_single_spaced(lines), sheet), sheet), sheet)
    return sheet
