"""Rehearsal marks, and words that name a section, to a song's sections and back."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from xml.etree.ElementTree import Element

from ...checks import UNPRINTABLE
from ...theory import nearest_bar
from ...theory.sections import KINDS, MAX_LABEL_CHARACTERS, Section, kind_of
from ..assembly import one_line
from ..bars import Barring
from .document import add
from .repeats import Visit
from .timeline import readable_bars
from .voice import WrittenBar

# Most words over a stave that mention a section only point at one: "To Coda", "Repeat chorus and fade".
_HEADING = re.compile(
    r"\W*(?:[A-Z]\W+)?(?:(?:\d\w{0,2}\.?|first|second|third|last|final|guitar|piano|sax|instrumental) )?"
    r"(intro(?:duction)?|verse|(?:pre|post)?[- ]?(?:chorus|refrain)|bridge|middle (?:8|eight)|interlude"
    r"|instrumental|solo|outro|coda|tag|^ending(?=:?$))s?(?: ?(?:\d+|[A-Z]|I+)\b){0,2}(?:\W*$|\s*[-:,(&].*)",
    re.IGNORECASE,
)
_POINTER = re.compile(r"\b(?:to|al|repeat|D\. ?[CS])\b", re.IGNORECASE)
# Hidden beside a mark that is written here, since a label need not name its kind, nor a section have a label.
_RECORD = re.compile(rf"section: ({'|'.join(KINDS)}|none)(, no label)?")
_LONGEST_SUNG_INTRO = 16


@dataclass(frozen=True)
class Mark:
    """`kind` is None on a rehearsal letter, and where a section stops. A recorded mark is taken on trust."""

    kind: str | None
    label: str = ""
    is_recorded: bool = False


def add_mark(measure: Element, section: Section | None) -> None:
    """Open a section in this bar, or with None end the one before."""
    direction = add(measure, "direction", placement="above")
    if section:
        add(add(direction, "direction-type"), "rehearsal", section.name)
    record = f"section: {section.kind}{'' if section.label else ', no label'}" if section else "section: none"
    add(add(direction, "direction-type"), "other-direction", record).set("print-object", "no")


def _mark(direction: Element) -> Mark | None:
    rehearsal = direction.findtext("direction-type/rehearsal", "")[:MAX_LABEL_CHARACTERS]
    if record := _RECORD.fullmatch(direction.findtext("direction-type/other-direction", "")):
        label = "" if record[2] else re.sub(f"[{UNPRINTABLE}]", " ", rehearsal)
        return Mark(None if record[1] == "none" else record[1], label, is_recorded=True)
    words = direction.findtext("direction-type/words", "").strip().partition("\n")[0]
    label = one_line(rehearsal or words[:MAX_LABEL_CHARACTERS])
    if heading := _HEADING.fullmatch(label):
        return Mark(kind_of(heading[1]), label.strip("[]: "))
    return Mark(None if _POINTER.search(label) else kind_of(label), label) if rehearsal else None


def _found_marks(parts: Sequence[Sequence[Element]], bars: Sequence[WrittenBar]) -> dict[int, Mark]:
    """By bar. A mark over a pickup belongs to the bar behind it."""
    found: dict[int, Mark] = {}
    for part in parts:
        if not any(_mark(direction) for bar in part for direction in bar.iterfind("direction")):
            continue
        for index, (placed, bar) in enumerate(zip(readable_bars(part), bars, strict=False)):
            for tick, _, element in placed:
                if element.tag == "direction" and (mark := _mark(element)):
                    is_pickup = 2 * (bar.length - tick) <= bar.meter.bar_ticks or (
                        index == 0 and bar.length < bar.meter.bar_ticks
                    )
                    at = index + (is_pickup and not mark.is_recorded)
                    if at < len(bars) and (at not in found or (mark.kind and not found[at].kind)):
                        found[at] = mark
    return dict(sorted(found.items()))


def _is_sung(bar: WrittenBar) -> bool:
    """A pickup alone does not count."""
    return any(note.lyrics and note.start + bar.meter.bar_ticks // 2 < bar.length for note in bar.notes)


def _written_marks(
    found: dict[int, Mark], bars: Sequence[WrittenBar], order: Sequence[Visit]
) -> dict[int, Mark]:
    """The marks that count, and stops behind intros and interludes, which are often the only parts named."""
    jumps = [(after.bar, before.bar) for before, after in pairwise(order) if after.bar < before.bar]
    marks: dict[int, Mark] = {}
    for (start, mark), stop in zip(found.items(), [*list(found)[1:], len(bars)], strict=False):
        if mark.is_recorded or mark.kind not in (None, "intro", "interlude", "outro"):
            marks[start] = mark
        elif mark.kind == "outro":
            # "Coda" also stands where the players leave for it.
            if not any(target < start <= origin for target, origin in jumps):
                marks[start] = mark
        elif mark.kind:
            sung = next((bar for bar in range(start, stop) if _is_sung(bars[bar])), stop)
            if sung == start and mark.kind == "intro" and stop - start <= _LONGEST_SUNG_INTRO:
                sung = stop
            if start < sung and (sung < len(bars) or mark.kind == "interlude"):
                marks |= {start: mark, sung: Mark(None)}
    return marks


def played_marks(
    parts: Sequence[Sequence[Element]], bars: Sequence[WrittenBar], order: Sequence[Visit]
) -> Iterator[tuple[int, Mark]]:
    """(tick, mark) pairs. A section starts again wherever the players jump into it from another."""
    marks = _written_marks(_found_marks(parts, bars), bars, order)
    opened_in = [-1]
    for bar in range(len(bars)):
        opened_in.append(bar if bar in marks else opened_in[-1])
    tick, current = 0, -1
    for bar, _, _ in order:
        if bar in marks or opened_in[bar + 1] != current:
            current = opened_in[bar + 1]
            yield tick, marks.get(current, Mark(None))
        tick += bars[bar].length


def sections_of(marks: Sequence[tuple[int, Mark]], end: int, barring: Barring) -> tuple[Section, ...]:
    """In whole bars of the song. Of marks that meet on a bar line, the last counts."""
    size = barring.meter.bar_ticks
    end = barring.place(end - 1, end)[1]
    end += -end % size
    placed = {nearest_bar(barring.place(tick, tick)[0], size) * size: mark for tick, mark in marks}
    spans = zip(placed.items(), [*list(placed)[1:], end], strict=False)
    return tuple(
        Section(start, stop - start, mark.kind, mark.label)
        for (start, mark), stop in spans
        if mark.kind and start < stop
    )
