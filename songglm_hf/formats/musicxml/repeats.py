"""The order in which a score's bars are sung: repeats, endings, and one D.C. or D.S. with its coda."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

from .document import number
from .lyrics import MAX_VERSES

_WORDS = {
    "dacapo": re.compile(r"\bD\. ?C\b|\b[Dd]a [Cc]apo"),
    "dalsegno": re.compile(r"\bD\. ?S\b|\b[Dd]al [Ss]egno"),
    "fine": re.compile(r"^\W*fine\W*$", re.IGNORECASE),
    "tocoda": re.compile(r"\bto ?coda", re.IGNORECASE),
}


class Visit(NamedTuple):
    """A bar, and which time through it this is, from 0; None for a bar that is sung once."""

    bar: int
    time: int | None
    in_ending: bool = False


@dataclass(frozen=True)
class Signs:
    """`times` is 0 without a closing repeat sign. `ending` numbers an ending that starts in this bar."""

    opens: bool
    times: int
    ending: tuple[int, ...]
    ending_stops: bool
    jumps: frozenset[str]


def read_signs(bars: Sequence[Element]) -> Signs:
    """The signs on one bar, given that bar of every part, the sung one first: often only the top has them."""

    def first(path: str) -> list[Element]:
        return next((found for bar in bars if (found := bar.findall(path))), [])

    repeats = {repeat.get("direction"): repeat for repeat in first("barline/repeat")}
    endings = {ending.get("type"): ending.get("number", "") for ending in first("barline/ending")}
    closing = repeats.get("backward")
    numbers = tuple(int(digits) for digits in re.findall("[0-9]{1,2}", endings.get("start", "")[:100]))
    jumps = {name for bar in bars for sound in bar.iter("sound") for name in sound.attrib}
    jumps |= {name for bar in bars for name in ("segno", "coda") if bar.find(f".//{name}") is not None}
    words = [(text.text or "")[:100] for bar in bars for text in bar.iter("words")]
    jumps |= {name for name, pattern in _WORDS.items() if any(map(pattern.search, words))}
    return Signs(
        opens="forward" in repeats,
        times=0 if closing is None else int(number(closing.get("times"), 1, MAX_VERSES) or 2),
        ending=numbers or ((0,) if "start" in endings else ()),
        ending_stops="stop" in endings or "discontinue" in endings,
        jumps=frozenset(jumps),
    )


def _endings(signs: Sequence[Signs], start: int) -> tuple[list[range], range]:
    """From a first ending on: the endings that lead back, and the last one, which may be empty."""
    leading_back: list[range] = []
    while start < len(signs) and signs[start].ending:
        stop = start + 1
        while stop < len(signs) and not (signs[stop - 1].times or signs[stop].ending or signs[stop].opens):
            stop += 1
        bracket = next((bar + 1 for bar in range(start, stop) if signs[bar].ending_stops), start + 1)
        # A first ending runs to its repeat sign even where its bracket stops short.
        has_next = stop < len(signs) and signs[stop].ending and (bracket == stop or not leading_back)
        if not has_next and not (signs[stop - 1].times and (bracket == stop or not leading_back)):
            return leading_back, range(start, bracket)
        leading_back.append(range(start, stop))
        start = stop
    return leading_back, range(start, start)


def _repeat(
    signs: Sequence[Signs], body: range, endings: list[range], last: range, times: int
) -> Iterator[Visit]:
    for time in range(times):
        yield from (Visit(bar, time) for bar in body)
        numbered = (ending for ending in endings if ending and time + 1 in signs[ending.start].ending)
        ending = last if time + 1 == times else next(numbered, endings[min(time, len(endings) - 1)])
        yield from (Visit(bar, time, in_ending=True) for bar in ending)


def _with_repeats(signs: Sequence[Signs], lines: Sequence[int]) -> Iterator[Visit]:
    start = bar = 0
    while bar < len(signs):
        if signs[bar].opens:
            yield from (Visit(once, None) for once in range(start, bar))
            start = bar
        if signs[bar].ending:
            body, (endings, last) = range(start, bar), _endings(signs, bar)
        elif signs[bar].times:
            body, last = range(start, bar + 1), range(bar + 1, bar + 1)
            endings = [last]
        else:
            bar += 1
            continue
        if endings:
            marked = [n for sign in signs[bar : last.stop] for n in (sign.times, *sign.ending)]
            # Singers go round once for each line of words, whatever the signs say.
            times = max(len(endings) + 1, *marked, *(lines[each] for each in body))
            yield from _repeat(signs, body, endings, last, min(times, MAX_VERSES))
        else:
            yield from (Visit(once, None) for once in range(start, last.stop))
        start = bar = last.stop
    yield from (Visit(once, None) for once in range(start, len(signs)))


def _bars_with(signs: Sequence[Signs], *names: str) -> list[int]:
    return [bar for bar, sign in enumerate(signs) if not sign.jumps.isdisjoint(names)]


def singing_order(signs: Sequence[Signs], lines: Sequence[int]) -> list[Visit]:
    """`lines` is how many lines of words are stacked under each bar."""
    jumps = _bars_with(signs, "dacapo", "dalsegno")
    if not jumps:
        return list(_with_repeats(signs, lines))
    jump = jumps[-1]
    target = next(iter(_bars_with(signs, "segno")), 0) if "dalsegno" in signs[jump].jumps else 0
    leave = next((bar for bar in _bars_with(signs, "fine", "tocoda", "coda") if target <= bar <= jump), jump)
    # The jump sings the last line of words, so the repeats before it take one fewer.
    order = list(_with_repeats(signs, [count - (target <= bar <= leave) for bar, count in enumerate(lines)]))
    latest = {visit.bar: place for place, visit in enumerate(order)}
    if jump not in latest or target > jump:
        return order
    again, reached = [], -1
    for bar in range(target, leave + 1):
        visit = order[latest[bar]] if bar in latest else None
        # After a jump only last endings are sung: those behind the last time through their section.
        if visit and (latest[bar] > reached or bar == leave):
            again.append(visit._replace(time=(visit.time or 0) + 1))
            reached = latest[bar]
    before = [
        visit._replace(time=visit.time or 0) if target <= visit.bar <= leave else visit
        for visit in order[: latest[jump] + 1]
    ]
    return before + again + ([] if "fine" in signs[leave].jumps else order[latest[jump] + 1 :])
