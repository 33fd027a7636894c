"""From a file's bars, metres and tempos to the one metre and tempo of a Song."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple, TypeVar

from ..errors import SongError
from ..song import MAX_TEMPO, MIN_TEMPO
from ..theory import TICKS_PER_QUARTER, Meter

COMMON_TIME = Meter(4, 4)
DEFAULT_TEMPO = 120.0
_SAME_TEMPO_RATIO = 1.01

Value = TypeVar("Value")


class Bar(NamedTuple):
    """A bar as the file has it: `length` is less than its metre's in a pickup or a split bar."""

    start: int
    length: int
    meter: Meter


class Barring:
    """Lays a file's bars into bars of the metre that most notes are sung in.

    Short bars share a new bar where they fit. Otherwise time is added, before a pickup and after any other
    bar, so that the next downbeat is a downbeat again.
    """

    def __init__(self, bars: Sequence[Bar], onsets: Sequence[int]) -> None:
        self._starts = [bar.start for bar in bars]
        sung = [max(bisect_right(self._starts, onset) - 1, 0) for onset in onsets]
        self.meter = Counter(bars[index].meter for index in sung).most_common(1)[0][0]
        size = self.meter.bar_ticks
        self.changes = any(bars[i].meter != self.meter and (i or bars[i].length >= size) for i in sung)
        self._shifts = []
        shift = 0
        for index, bar in enumerate(bars):
            room = -(bar.start + shift) % size
            if bar.length > room:
                shift += room
                if self._is_pickup(bars, index):
                    shift += -bar.length % size
            self._shifts.append(shift)

    def _is_pickup(self, bars: Sequence[Bar], index: int) -> bool:
        bar, size = bars[index], self.meter.bar_ticks
        if index == 0 and bar.length < bar.meter.bar_ticks:
            # The halves of a split bar belong together, though the first would fit beside the pickup.
            short = [each.length for each in takewhile(lambda each: each.length < size, bars[1:])]
            closing = short[-1] if len(short) == len(bars) - 1 > 0 else 0
            if any(total and total % size == 0 for total in (sum(short), sum(short) - closing)):
                return True
        if index + 1 == len(bars) or bar.length + bars[index + 1].length <= size:
            return False
        if index == 0:
            return bar.length < bar.meter.bar_ticks or (bar.length < size and bar.meter != bars[1].meter)
        return 2 * bar.length < bar.meter.bar_ticks

    def place(self, start: int, end: int) -> tuple[int, int]:
        """Where a note now starts and ends. One that is held over added time grows by it."""
        first = max(bisect_right(self._starts, start) - 1, 0)
        last = max(bisect_left(self._starts, end) - 1, first)
        return start + self._shifts[first], end + self._shifts[last]

    def moved(self, tick: int) -> int:
        return self.place(tick, tick)[0]

    def past_pickup(self, tick: int) -> int:
        """Like `moved`, but a tick in a bar that now starts off the bar line goes on to the next."""
        start = self.moved(self._starts[max(bisect_right(self._starts, tick) - 1, 0)])
        return max(self.moved(tick), start + -start % self.meter.bar_ticks)


def pickup_ticks(quarters: float) -> int:
    return round(quarters * TICKS_PER_QUARTER)


def check_pickup(quarters: float, meter: Meter) -> None:
    if pickup_ticks(quarters) >= meter.bar_ticks:
        bar = meter.bar_ticks / TICKS_PER_QUARTER
        raise SongError(f"the pickup must be under a bar of {meter}, {bar:g} quarter notes, not {quarters:g}")


def in_force(marks: Sequence[tuple[int, Value]], onsets: Sequence[int]) -> list[Value]:
    """The value at each onset, given sorted (tick, value) marks. The first holds from the start."""
    ticks = [tick for tick, _ in marks]
    return [marks[max(bisect_right(ticks, onset) - 1, 0)][1] for onset in onsets] if marks else []


def prevailing_tempo(tempos: Sequence[tuple[int, float]], onsets: Sequence[int]) -> tuple[float, bool]:
    """The tempo that most notes are sung at, given sorted (tick, tempo) marks, and whether others are not."""
    if not tempos:
        return DEFAULT_TEMPO, False
    counts = Counter(in_force(tempos, onsets))
    tempo = min(max(counts.most_common(1)[0][0], MIN_TEMPO), MAX_TEMPO)
    return tempo, max(counts) > _SAME_TEMPO_RATIO * min(counts)
