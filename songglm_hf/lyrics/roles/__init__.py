"""Decide what each line of a paste is: words, chords, a label, a field, a direction, tablature or chatter.

A line is first read by itself (`alone`), and stays words unless it is plainly something else. Then each rule
below looks at the lines around it. A line that is still in doubt is sung, and gets a notice.
"""

from ..sheet_lines import SheetLine
from .alone import read_each_line
from .direction_lines import find_directions
from .edges import find_chatter, find_credits, find_header, find_opening_remarks, find_title
from .neighbours import (
    find_descriptive_tags,
    find_doubtful_chords,
    find_notes,
    find_trailing_chords,
    find_unusual_labels,
)
from .singer_cues import find_singers

# In this order, since each rule uses what those before it have found.
_RULES = (
    find_doubtful_chords,
    find_trailing_chords,
    find_descriptive_tags,
    find_notes,
    find_chatter,
    find_header,
    find_title,
    find_opening_remarks,
    find_credits,
    find_unusual_labels,
    find_singers,
    find_directions,
)


def decide_roles(typed: list[str]) -> list[SheetLine]:
    lines = read_each_line(typed)
    for rule in _RULES:
        rule(lines)
    return lines
