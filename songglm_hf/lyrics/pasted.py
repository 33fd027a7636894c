"""Lyrics as they are pasted, to the sections and lines that are meant to be sung."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from ..errors import SongError
from . import markings
from .blocks import BlockReader
from .clutter import without_clutter
from .fields import Stated, first_value, stated_by
from .flow import in_stated_order
from .limits import MAX_LYRICS_CHARACTERS, MAX_LYRICS_LINES
from .outline import OutlineSection, check_length, outline


@dataclass
class Sheet:
    """The sections with every repeat written out, and what was typed but is not sung."""

    parts: list[OutlineSection] = field(default_factory=list)
    unsung: list[str] = field(default_factory=list)
    title: str = ""
    stated: Stated = field(default_factory=Stated)
    notices: list[str] = field(default_factory=list)


def _without_time_stamps(lines: list[str], sheet: Sheet) -> list[str]:
    """An LRC line with several stamps is sung at each."""
    timed, time, size = [], (0, 0, ""), 0
    for line in lines:
        stamps = [(int(m), int(s), part) for m, s, part in markings.LINE_STAMP.findall(line)]
        opening = len(markings.LINE_STAMP.findall(re.split(r"\] ?[^\[ ]", line)[0] + "]"))
        text = markings.WORD_STAMP.sub("", markings.LINE_STAMP.sub("", line)).rstrip()
        if text != line and not sheet.unsung:
            sheet.unsung.append("(time stamps)")
        timed += [(stamp, text) for stamp in stamps[:opening] or [time]]
        size += (len(text) + 1) * max(1, opening)
        if opening > 1 and size > MAX_LYRICS_CHARACTERS:
            raise SongError(
                f"the lyrics, with any repeats, are over the limit of {MAX_LYRICS_CHARACTERS:,} characters"
            )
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


def _with_short_gaps(lines: list[str]) -> list[str]:
    """More than two empty lines in a row mean no more than two do."""
    return [line for index, line in enumerate(lines) if index < 2 or any(lines[index - 2 : index + 1])]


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


def _chord_names(parts: list[OutlineSection]) -> list[str]:
    sung = [name for part in parts for verse in part.verses for line in verse for _, name in line.chords]
    return sung + [name for part in parts for name in part.chords]


def read_sheet(text: str) -> Sheet:
    sheet = Sheet()
    # Spaces stay for now, since they place the chords above a line.
    lines = [re.sub(r"\s", " ", line.expandtabs().rstrip()) for line in text.splitlines()]
    if sum(map(bool, lines)) > MAX_LYRICS_LINES:
        raise SongError(f"the lyrics are over the limit of {MAX_LYRICS_LINES:,} lines")
    lines = _with_short_gaps(lines)
    lines = _without_transcript_times(_without_time_stamps(lines, sheet), sheet)
    lines = _with_dotted_numbers(without_clutter(_single_spaced(lines), sheet.unsung))
    reader = BlockReader(lines, sheet.unsung)
    sheet.title, sheet.notices = reader.title, reader.notices
    sheet.parts = outline(reader.blocks, sheet.unsung)
    flow = first_value(reader.fields, "flow")
    # Only OnSong's Flow is meant to choose among the sections. Other orders may just describe the song.
    if order := flow or first_value(reader.fields, "order"):
        sheet.parts = in_stated_order(sheet.parts, order, bool(flow), sheet.unsung, sheet.notices)
        check_length([(part, 1) for part in sheet.parts])
    sheet.stated = stated_by(reader.fields, _chord_names(sheet.parts), sheet.notices)
    return sheet
