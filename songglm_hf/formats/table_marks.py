"""The chords and sections on a line of a note table: lists of [onset, name], each lasting until the next."""

from typing import Any

from ..chords import NO_CHORD, parse_chord
from ..errors import SongError
from ..song import MAX_NOTES, MAX_TICK
from ..theory import TICKS_PER_QUARTER
from ..theory.sections import Section, kind_of, sections_from_marks
from .assembly import one_line

CLOCK_TEMPO = 120
TICKS_A_UNIT = {"beats": TICKS_PER_QUARTER, "seconds": TICKS_PER_QUARTER * CLOCK_TEMPO // 60}


def _tick(record: dict[str, Any], time: Any, name: str) -> int:
    scale = TICKS_A_UNIT[record["unit"]]
    if type(time) not in (int, float) or not 0 <= time <= MAX_TICK / scale / 2:
        raise SongError(f'a time in "{name}" must be from 0 to {MAX_TICK // scale // 2:,} {record["unit"]}')
    return round(float(time) * scale)


def read_marks(record: dict[str, Any], name: str) -> list[tuple[int, str]]:
    pairs = [] if record.get(name) is None else record[name]
    if not isinstance(pairs, list) or not all(
        isinstance(pair, list) and len(pair) == 2 and isinstance(pair[1], str) for pair in pairs
    ):
        raise SongError(f'"{name}" must be a list of [onset, name] pairs')
    if len(pairs) > MAX_NOTES:
        raise SongError(f'"{name}" is over the limit of {MAX_NOTES:,}')
    marks = [(_tick(record, time, name), one_line(text)) for time, text in pairs]
    return sorted(marks, key=lambda mark: mark[0])


def _mended(name: str) -> str:
    """A list of degrees that was cut short, as in "D:sus4(b7,", is closed. A name past repair is no chord."""
    if name.count("(") > name.count(")"):
        name = name.rstrip(",( ") + ")" * (not name.endswith("("))
    try:
        parse_chord(name)
    except SongError:
        return NO_CHORD
    return name


def chord_changes(record: dict[str, Any]) -> list[tuple[int, str]]:
    given = read_marks(record, "chords")
    changes = [(tick, _mended(name)) for tick, name in given]
    if changes and all(name == NO_CHORD for _, name in changes):
        parse_chord(given[0][1])  # no name can be read, so the error for the first says why
    return changes


def read_end(record: dict[str, Any], last: int, bar: int) -> int:
    """The stated end, or the bar line after the `last` tick at which anything happens."""
    if record.get("end") is not None:
        return _tick(record, record["end"], "end")
    return (last // bar + 1) * bar


def named_sections(marks: list[tuple[int, str]], end: int, bar: int) -> tuple[Section, ...]:
    """A letter ends the section before it, and leaves a gap."""
    letters = [(tick, "verse") for tick, label in marks if not kind_of(label)]
    gaps = {section.start for section in sections_from_marks(letters, end, bar)}
    return tuple(each for each in sections_from_marks(letters + marks, end, bar) if each.start not in gaps)
