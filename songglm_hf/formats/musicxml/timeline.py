"""Where in its bar each element of a part stands. MusicXML gives only durations, and steps back and forth."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ...errors import SongError
from ...theory import TICKS_PER_QUARTER
from .document import number
from .notation import NOTE_TYPES

MAX_QUARTERS_A_NOTE = 128
QUARTERS = {"breve": 8.0, **{name: ticks / TICKS_PER_QUARTER for ticks, name in NOTE_TYPES.items()}}


class Placed(NamedTuple):
    """Ticks count from the start of the bar. Only notes, rests and steps forward last any time."""

    start: int
    end: int
    element: Element


def _declared_divisions(attributes: Element) -> float | None:
    return number(attributes.findtext("divisions"), 1e-3, 1e9)


def _shown_divisions(note: Element) -> float | None:
    """The divisions of a quarter by which a note lasts as long as it looks."""
    quarters = QUARTERS.get(note.findtext("type", "").strip())
    duration = number(note.findtext("duration"), 1e-3, 1e9)
    if not quarters or not duration or note.find("time-modification") is not None:
        return None
    return duration / (quarters * (2 - 0.5 ** len(note.findall("dot"))))


def _opening_divisions(bars: Sequence[Element]) -> float:
    """Where notes come ahead of the divisions, their shapes tell; failing that, the first divisions do."""
    for element in (element for bar in bars for element in bar):
        if element.tag == "attributes" and (divisions := _declared_divisions(element)):
            return divisions
        if element.find("pitch") is not None and (divisions := _shown_divisions(element)):
            return divisions
    return 1.0


def _ticks(element: Element, divisions: float) -> float:
    duration = number(element.findtext("duration", "0"), 0, MAX_QUARTERS_A_NOTE * divisions)
    if duration is None:
        raise SongError(f"a duration is not a number from 0 to {MAX_QUARTERS_A_NOTE} quarter notes")
    return duration / divisions * TICKS_PER_QUARTER


def placed_bars(bars: Sequence[Element]) -> Iterator[list[Placed]]:
    """Each bar's elements in the file's order. The notes of a chord all take the place of its first."""
    divisions = _opening_divisions(bars)
    for bar in bars:
        now, placed, stem = 0.0, [], None
        for element in bar:
            start = end = now
            if element.tag == "attributes":
                divisions = _declared_divisions(element) or divisions
            elif element.tag == "backup":
                now, stem = max(now - _ticks(element, divisions), 0), None
                continue
            elif element.tag in ("note", "forward"):
                if element.find("grace") is not None:
                    pass
                elif stem and element.find("chord") is not None:
                    start, end = stem
                else:
                    now = end = now + _ticks(element, divisions)
                    stem = start, end
            else:
                reach = MAX_QUARTERS_A_NOTE * divisions
                offset = number(element.findtext("offset"), -reach, reach) or 0
                start = end = now + offset / divisions * TICKS_PER_QUARTER
            placed.append(Placed(round(start), round(end), element))
        yield placed


def readable_bars(bars: Sequence[Element]) -> Iterator[list[Placed]]:
    """`placed_bars` up to the first faulty one, since a fault in the accompaniment refuses no song."""
    with suppress(SongError):
        yield from placed_bars(bars)
