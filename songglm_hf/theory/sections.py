"""Section: a stretch of whole bars, and what kind of part of the song it is."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..checks import MAX_TICK, check_one_line, store_whole_number
from ..errors import SongError
from . import nearest_bar

if TYPE_CHECKING:
    from ..song import Song

KINDS = ("intro", "verse", "pre-chorus", "chorus", "bridge", "interlude", "outro")
INSTRUMENTAL_KINDS = ("intro", "interlude", "outro")
"""The kinds that usually have no words."""
SINGERS = ("female", "male", "both")
MAX_LABEL_CHARACTERS = 200

# The first that matches wins, so "Pre-Chorus" is no chorus and "Instrumental verse" no verse.
_NAMES = {
    "intro": r"intro(?:duction)?|prelude",
    "outro": r"outro|coda|ending|tag|fade[- ]?out|postlude",
    "interlude": r"interlude|instrumental|solo|break|riff|turnaround|link",
    "pre-chorus": r"pre[- ]?(?:chorus|refrain|hook)|build(?:[- ]?up)?|lift|climb",
    "chorus": r"(?:post[- ]?)?(?:chorus|refrain|hook)|drop",
    "bridge": r"bridge|middle[- ]?(?:8|eight)|breakdown|vamp",
    "verse": r"verse|stanza|rap|spoken",
}
_PATTERNS = {kind: re.compile(rf"(?<![a-z])(?:{names})(?![a-z])") for kind, names in _NAMES.items()}


@dataclass(frozen=True, slots=True)
class Section:
    """Times are ticks, on bar lines: a pickup may sound before `start`. `label` is as typed, or "".

    `singer` is one of SINGERS, or "" for the song's own voice.
    """

    start: int
    duration: int
    kind: str
    label: str = ""
    singer: str = ""

    def __post_init__(self) -> None:
        store_whole_number(self, "start", 0, MAX_TICK)
        store_whole_number(self, "duration", 1, MAX_TICK)
        if self.kind not in KINDS:
            raise SongError(f"{self.kind!r:.60} is not a kind of section: choose from {', '.join(KINDS)}")
        if self.singer not in ("", *SINGERS):
            raise SongError(f"{self.singer!r:.60} is not a singer: choose from {', '.join(SINGERS)}")
        check_one_line("section's label", self.label)
        if len(self.label) > MAX_LABEL_CHARACTERS:
            raise SongError(f"a section's label is over the limit of {MAX_LABEL_CHARACTERS} characters")

    @property
    def end(self) -> int:
        return self.start + self.duration

    @property
    def name(self) -> str:
        """What to print: the label, or else the kind."""
        return self.label or self.kind.capitalize()


def label_head(label: str) -> str:
    """In lower case, and without a singer's name: "Verse 1: Sam" gives "verse 1"."""
    return re.split(r":| [-–—] ", label.casefold())[0].strip()


def kind_of(label: str) -> str | None:
    """The kind that "Verse 2", "PRE-CHORUS" or "Guitar solo" names. A singer's name behind it is ignored."""
    head = label_head(label)
    found = (
        kind for text in (head, label.lower()) for kind, names in _PATTERNS.items() if names.search(text)
    )
    return next(found, None)


def sections_from_marks(marks: Iterable[tuple[int, str]], end: int, bar_ticks: int) -> tuple[Section, ...]:
    """Sections from (tick, label) pairs, each moved to the nearest bar line and lasting until the next.

    A label that names no kind, such as a rehearsal letter, is passed over.
    """
    end += -end % bar_ticks
    named = {
        max(0, nearest_bar(tick, bar_ticks) * bar_ticks): (kind, label[:MAX_LABEL_CHARACTERS])
        for tick, label in sorted(marks, key=lambda mark: mark[0])
        if (kind := kind_of(label))
    }
    starts = [start for start in named if start < end]
    stops = [*starts[1:], end]
    return tuple(Section(a, b - a, *named[a]) for a, b in zip(starts, stops, strict=False))


def line_sections(song: "Song") -> list[int | None]:
    """Each line's index in `song.sections`: where its middle lies, since a pickup starts ahead of it."""
    found: list[int | None] = []
    for notes in song.notes_by_line():
        middle = (notes[len(notes) // 2].start + notes[-1].start) // 2
        index = bisect_right(song.sections, middle, key=lambda section: section.start) - 1
        found.append(index if index >= 0 and middle < song.sections[index].end else None)
    return found
