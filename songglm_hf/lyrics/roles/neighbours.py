"""Chords, labels and notes that can be told from words only by the lines around them."""

import re

from ...theory.sections import INSTRUMENTAL_KINDS, kind_of
from .. import markings
from ..chord_lines import chord_row, has_inline_chords, read_row, row_in_another_system
from ..directions import wording
from ..labels import Label
from ..sheet_lines import Role, SheetLine
from ..singers import is_singer_role, singer_named
from .surroundings import NO_LINE, is_chorded, with_neighbours

_NOTES = re.compile(r"\[(?:notes?|comments?)\]|(?:\w+ )?(?:notes|comments):", re.IGNORECASE)
_LONGEST_UNUSUAL_LABEL = 6  # words


def find_doubtful_chords(lines: list[SheetLine]) -> None:
    """ "A" is a chord in a sheet with other chords, and so are "La" and "1 4 5" among rows of their kind."""
    candidates = [
        (above, line, below, row_in_another_system(markings.take_repeat(line.typed)[0]))
        for above, line, below in with_neighbours(lines)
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
    """In a sheet with chords, a chord or a mark such as "2/4" may stand well behind a line's words."""
    if not any(line.role == Role.CHORDS or has_inline_chords(line.typed) for line in lines):
        return
    for line in lines:
        if line.role != Role.WORDS or len(line.typed) > markings.LONGEST:
            continue
        outside_brackets = markings.masked_brackets(line.typed, ".")
        for gap in re.finditer(r"(?<=\S)  +(?=\w)", outside_brackets):
            words, tail = line.typed[: gap.start()], line.typed[gap.end() :]
            row, remark = read_row(tail), wording(tail)
            if row.is_sure and not (row.words or row.marks):
                line.typed = words + "".join(f" [{name}]" for _, name in row.chords)
                break
            if remark.technical and remark.share == 1 and "[" not in tail and markings.take_repeat(tail)[0]:
                line.typed, line.left_out = words, [tail]
                break


def find_descriptive_tags(lines: list[SheetLine]) -> None:
    """In "[Chorus]", "[heavy riff]" and then words, the second tag describes the chorus and opens nothing."""
    following_roles = []
    following = Role.EMPTY
    for line in reversed(lines):
        following_roles.append(following)
        is_passed = line.role in (Role.DIRECTION, Role.CHORDS) or (line.label and not line.label.is_main)
        following = following if is_passed else line.role
    above = NO_LINE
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
    has_chords = any(has_inline_chords(line.typed) for line in lines)
    if not (has_chords or any(line.label and line.text.rstrip("*").endswith(":") for line in lines)):
        return
    for above, line, _ in with_neighbours(lines):
        if (
            line.role != Role.WORDS
            or above.role not in (Role.EMPTY, Role.FIELD, Role.RULE)
            or line.in_section
        ):
            continue
        name, colon, rest = markings.undecorated(line.text[: markings.LONGEST]).partition(":")
        is_short = 0 < len(name.split()) <= _LONGEST_UNUSUAL_LABEL and "[" not in name
        is_label = has_chords or markings.is_name_like(name) or not wording(name).lyrical
        if colon and not rest and is_short and is_label and not is_singer_role(name):
            label = Label(kind_of(name) or "verse", name, name.lower(), is_loose=True)
            line.role, line.label = Role.LABEL, label


def find_notes(lines: list[SheetLine]) -> None:
    """The paragraph under a heading such as "[Notes]" is about the song."""
    is_note = False
    for above, line, _ in with_neighbours(lines):
        is_heading = len(line.typed) < markings.LONGEST and _NOTES.fullmatch(markings.undecorated(line.text))
        is_note = bool(is_heading) or (is_note and line.role != Role.EMPTY and not is_chorded(above, line))
        is_note = is_note and not (line.label and line.label.is_main and not line.label.name[0].isdigit())
        if is_note:
            line.role, line.label = Role.CHATTER, None
