"""Where the systems break: at every section, and evenly inside one, in fours of bars where they fit."""

from collections.abc import Collection, Sequence
from itertools import pairwise

_MOST_BARS = 8
_COMFORTABLE_FILL = 0.9
_ODD_COST = {4: 0.0, 8: 0.0, 2: 0.1, 6: 0.1}


def _breaks(widths: Sequence[float], room: float, has_pickup: bool) -> list[int]:
    """The first bar of each system, with the least room to spare overall."""
    best: list[tuple[float, list[int]]] = [(0.0, [])]
    for stop in range(1, len(widths) + 1):
        options: list[tuple[float, list[int]]] = []
        for start in range(stop - 1, max(stop - _MOST_BARS - 2, -1), -1):
            fill = sum(widths[start:stop]) / room
            if fill > 1 and options:
                break
            bars = stop - start - (has_pickup and start == 0)
            cost = (
                (1 - min(fill, 1)) ** 2
                + 3 * max(fill - _COMFORTABLE_FILL, 0)
                + _ODD_COST.get(bars, 0.25)
                + 0.1
            )
            options.append((best[start][0] + cost, [*best[start][1], start]))
        best.append(min(options))
    return best[-1][1]


def system_starts(
    widths: Sequence[float], room: float, sections: Collection[int], has_pickup: bool
) -> list[int]:
    """Bars by index. `widths` are the least that they need; each bar of `sections` opens a system."""
    edges = sorted({0, *sections, len(widths)})
    return [
        first + start
        for first, stop in pairwise(edges)
        for start in _breaks(widths[first:stop], room, has_pickup and first == 0)
    ]
