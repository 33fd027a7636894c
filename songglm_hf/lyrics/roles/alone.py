"""The role that a line has by itself. Whatever is not plainly something else is words."""

import re
from dataclasses import replace

from .. import markings
from ..chord_lines import (
    ChordRow,
    chord_row,
    has_inline_chords,
    letter_count,
    read_row,
    with_chords_in_brackets,
)
from ..directives import DIRECTIVE, NOTATIONS, SECTION_DIRECTIVE, read_directive
from ..fields import is_sure, read_fields
from ..labels import read_label, read_labels
from ..sheet_lines import Role, SheetLine
from ..singers import is_singer_role, singer_named
from ..tablature import is_tablature

_RULE = re.compile(r"(?:[-–—_=*~#] ?){3,}|(?:```|~~~)\w*|[⸻─━═]+")
_COMMENT = re.compile(r"#(?!\w).*|//.*")


def _chords(typed: str, row: ChordRow, times: int = 1) -> SheetLine:
    line = SheetLine(typed, Role.CHORDS, chords=row.chords, times=times, left_out=[*row.marks])
    line.left_out += [" ".join(row.words)] * bool(row.words)
    if unreadable := [mark for mark in row.marks if re.match(r"[A-G](?![a-z]{3})", mark)]:
        line.notice = f'"{unreadable[0][:20]}" cannot be read as a chord, so it is left out.'
    return line


def _grid_row(typed: str) -> list[SheetLine]:
    """A row of a ChordPro grid may have a section's name in its margin. Nothing in it is sung."""
    margin, bar, cells = typed.partition("|")
    if bar and (label := read_label(margin.strip())):
        return [SheetLine(margin, Role.LABEL, label), _chords(cells, read_row(bar + cells))]
    if bar and len(margin.split()) == 1:
        return [SheetLine(margin, Role.DIRECTION), _chords(cells, read_row(bar + cells))]
    return [_chords(typed, read_row(typed))]


def _content(typed: str) -> SheetLine:
    """A line, or the rest of one, that has no label."""
    text = " ".join(typed.split())
    unrepeated, times = markings.take_repeat(typed.rstrip())
    if times > 1 and not unrepeated.strip():
        return SheetLine(typed, Role.REPEAT, times=times)
    row = chord_row(unrepeated)
    if row and (row.is_sure or row.bar_lines > 1 or "[" in text):
        return _chords(typed, row, times)
    if letter_count(markings.BRACKETED.sub("", text)):
        return SheetLine(with_chords_in_brackets(typed), Role.WORDS)
    return SheetLine(typed, Role.DIRECTION, singer=singer_named(text[: markings.LONGEST]) or None)


def _labelled(typed: str, opens_block: bool) -> list[SheetLine]:
    """The line's labels and what follows them; nothing if it has no label."""
    text = " ".join(typed.split())
    labels = read_labels(text, opens_block)
    lines = [SheetLine(text, Role.LABEL, label) for label in labels]
    if not labels or not (rest := labels[-1].rest):
        return lines
    if re.match(r"[-*•] ", text):  # a chat's note on a section
        return []
    if is_tablature(rest):
        return [SheetLine(typed, Role.TABLATURE)]
    # The rest keeps its columns, since chords may stand above it.
    starts = [word.start() for word in re.finditer(r"\S+", typed)]
    words = rest.split()
    start = typed.find(words[0], starts[max(0, len(starts) - len(words))])
    content = _content(markings.blanked(typed, 0, start) if start >= 0 else rest)
    return [*lines, replace(content, follows_label=True)]


def _read_line(typed: str, is_chordpro: bool, opens_block: bool) -> list[SheetLine]:
    text = " ".join(typed.split())
    if not text:
        return [SheetLine("", Role.EMPTY)]
    if len(text) <= markings.LONGEST and _RULE.fullmatch(text):
        return [SheetLine(typed, Role.RULE)]
    if is_chordpro and text[0] == "#" and not (text.startswith("##") and read_label(text)):
        return [SheetLine(typed, Role.DIRECTION)]
    if text.startswith("{{") and text.endswith("}}"):
        return [SheetLine(typed, Role.DIRECTION)]
    if is_tablature(text):
        return [SheetLine(typed, Role.TABLATURE)]
    fields = read_fields(text)
    if fields and is_singer_role(text.partition(":")[0].strip("*_( ")):
        fields = []
    if fields and (all(map(is_sure, fields)) or (len(fields) > 1 and any(map(is_sure, fields)))):
        return [SheetLine(typed, Role.FIELD, fields=fields)]
    if labelled := _labelled(typed, opens_block):
        return labelled
    if _COMMENT.fullmatch(text) and not chord_row(text):
        return [SheetLine(typed, Role.DIRECTION)]
    return [replace(_content(typed), fields=fields)]


def read_each_line(sheet: list[str]) -> list[SheetLine]:
    is_chordpro = any(DIRECTIVE.fullmatch(typed.strip()) or has_inline_chords(typed) for typed in sheet)
    lines: list[SheetLine] = []
    environment = ""
    for whole in sheet:
        for typed in list(filter(str.strip, SECTION_DIRECTIVE.split(whole))) or [""]:
            if directive := DIRECTIVE.fullmatch(" ".join(typed.split())):
                read, environment = read_directive(directive, environment)
            elif environment in NOTATIONS:
                read = [SheetLine(typed, Role.TABLATURE)] if typed else []
            elif environment == "grid":
                read = _grid_row(typed) if typed else []
            else:
                read = _read_line(typed, is_chordpro, opens_block=not lines or lines[-1].role != Role.WORDS)
            for line in read:
                line.in_section = environment not in ("", "grid", *NOTATIONS)
            lines += read
    return lines
