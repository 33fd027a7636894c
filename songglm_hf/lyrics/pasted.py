"""Lyrics as they are pasted, to the sections and lines that are meant to be sung."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from . import markings
from .blocks import BlockReader, is_credit
from .chord_lines import chords_of_line
from .clutter import without_clutter
from .labels import read_label
from .outline import Part, outline

_LONGEST_TITLE_WORDS = 10


@dataclass
class Sheet:
    """The sections with every repeat written out, and what was typed but is not sung."""

    parts: list[Part] = field(default_factory=list)
    unsung: list[str] = field(default_factory=list)
    title: str = ""


def _without_time_stamps(lines: list[str], sheet: Sheet) -> list[str]:
    """An LRC line with several stamps is sung at each."""
    timed, time = [], (0, 0, "")
    for line in lines:
        stamps = [(int(m), int(s), part) for m, s, part in markings.LINE_STAMP.findall(line)]
        opening = len(markings.LINE_STAMP.findall(re.split(r"\] ?[^\[ ]", line)[0] + "]"))
        text = markings.WORD_STAMP.sub("", markings.LINE_STAMP.sub("", line)).rstrip()
        if text != line and not sheet.unsung:
            sheet.unsung.append("(time stamps)")
        timed += [(stamp, text) for stamp in stamps[:opening] or [time]]
        time = stamps[0] if stamps else time
    return [text for _, text in (sorted(timed, key=lambda t: t[0]) if len(timed) > len(lines) else timed)]


def _without_transcript_times(lines: list[str], sheet: Sheet) -> list[str]:
    """A video's transcript has a time before or above each line, from minute 0 on."""
    stamps = list(map(markings.TRANSCRIPT_STAMP.match, lines))
    found = list(filter(None, stamps))
    if len(found) < 2 or int(found[0][2]) or len(found) * 3 < sum(map(bool, lines)):
        return lines
    sheet.unsung.append("(time stamps)")
    rests = (
        (line[stamp.end() :] if stamp else line, stamp) for line, stamp in zip(lines, stamps, strict=True)
    )
    return [rest for rest, stamp in rests if rest or not stamp]


def _single_spaced(lines: list[str]) -> list[str]:
    """Word processors paste an empty line after every line."""
    if sum(map(bool, lines)) < 4 or any(line and following for line, following in pairwise(lines)):
        return lines
    return [line for before, line in pairwise(["", *lines]) if line or not before]


def _with_dotted_numbers(lines: list[str]) -> list[str]:
    """Hymnals number their verses without a dot. Verses that open with 1, 2 and so on are not sung so."""
    openings = {
        index: number
        for index, (before, line) in enumerate(pairwise(["", *lines]))
        if not before and (number := re.match(r"\s*(\d\d?)(?=\s+[\"“'‘’]?[A-Z]|$)", line))
    }
    if len(openings) < 2 or [int(number[1]) for number in openings.values()] != [
        *range(1, len(openings) + 1)
    ]:
        return lines
    return [
        f"{openings[index][0]}.{line[openings[index].end() :]}" if index in openings else line
        for index, line in enumerate(lines)
    ]


def _is_capitalized(line: str) -> bool:
    return not any(word[0].islower() for word in line.split() if len(word) > 3) and not line[0].islower()


def _heading_length(lines: list[str]) -> int:
    """How many of the first lines are a title and its byline."""
    rest = [line for line in lines[1:] if line]
    if not rest or len(lines[0].split()) > _LONGEST_TITLE_WORDS or lines[0].endswith(","):
        return 0
    if read_label(lines[0]) or chords_of_line(lines[0]) or markings.BRACKETED.search(lines[0]):
        return 0
    following = lines.index(rest[0], 1) + 1
    if lines[0].endswith(" Lyrics") and _is_capitalized(lines[0]):
        return 1
    if len(rest) > 1 and len(rest[0]) < markings.LONGEST and markings.BYLINE.fullmatch(rest[0]):
        is_apart = not lines[following] or is_credit(rest[1]) or read_label(rest[1])
        if is_apart or not _is_capitalized(rest[1]):
            return following
    if len(rest) > 1 and (is_credit(rest[0]) or (read_label(rest[0]) and _is_capitalized(lines[0]))):
        return 1
    words = [line for line in rest[:50] if not chords_of_line(line)]
    stands_alone = not lines[1] and len(words) > 1 and bool(lines[following])
    return int(stands_alone and _is_capitalized(lines[0]) and not all(map(_is_capitalized, words[:4])))


def _without_heading(typed: list[str], sheet: Sheet) -> list[str]:
    lines = [" ".join(line.split()) for line in typed]
    start = next((index for index, line in enumerate(lines) if line and not is_credit(line)), len(lines))
    sheet.unsung += filter(None, lines[:start])
    is_titled = (
        markings.TITLE.fullmatch(line) or re.match(r"\{t(itle)?:", line) for line in lines[start:][:10]
    )
    stop = start if start == len(lines) or any(is_titled) else start + _heading_length(lines[start:])
    heading = [line for line in lines[start:stop] if line]
    sheet.unsung += heading
    sheet.title = heading[0].removesuffix(" Lyrics").strip('#*_"“” ') if heading else ""
    return typed[stop:]


def read_sheet(text: str) -> Sheet:
    sheet = Sheet()
    # Spaces stay for now, since they place the chords above a line.
    lines = [re.sub(r"\s", " ", line.expandtabs().rstrip()) for line in text.splitlines()]
    lines = _without_transcript_times(_without_time_stamps(lines, sheet), sheet)
    lines = _with_dotted_numbers(without_clutter(_single_spaced(lines), sheet.unsung))
    reader = BlockReader(_without_heading(lines, sheet), sheet.unsung)
    sheet.title = sheet.title or reader.title
    sheet.parts = outline(reader.blocks, sheet.unsung)
    return sheet
