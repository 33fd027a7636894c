"""What the rules ask about a line and its neighbours."""

import re
from collections.abc import Iterator

from .. import markings
from ..chord_lines import has_inline_chords
from ..sheet_lines import Role, SheetLine

NO_LINE = SheetLine("", Role.EMPTY)


def with_neighbours(lines: list[SheetLine]) -> Iterator[tuple[SheetLine, SheetLine, SheetLine]]:
    """Each line, between the one above and the one below it."""
    return zip([NO_LINE, *lines], lines, [*lines[1:], NO_LINE], strict=False)


def plain_words(text: str) -> list[str]:
    return re.findall(r"[a-z']+", markings.BRACKETED.sub("", text).lower())


def is_playing(line: SheetLine) -> bool:
    """Whether the line is tablature or bars of chords, which no words are sung under."""
    return line.role == Role.TABLATURE or (line.role == Role.CHORDS and "|" in line.typed)


def is_chorded(above: SheetLine, line: SheetLine) -> bool:
    """Whether the line has chords, in it or above it."""
    is_under_row = above.role == Role.CHORDS and not (is_playing(above) or above.follows_label)
    return is_under_row or has_inline_chords(line.typed)
