"""A melody as a copyist would write it: bars of notes and rests, with ties, dots and triplets."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from ...song import Note
from ...theory import TICKS_PER_QUARTER, Meter

NOTE_TYPES = {
    1920: "whole",
    960: "half",
    480: "quarter",
    240: "eighth",
    120: "16th",
    60: "32nd",
    30: "64th",
    15: "128th",
}
_SHORTEST_PLAIN = 30
_VALUES = sorted([*NOTE_TYPES, *(ticks * 3 // 2 for ticks in NOTE_TYPES if ticks >= 60)], reverse=True)
_PLAYED_GRIDS = (120, 160, 60, 80, 30)


@dataclass(frozen=True)
class Glyph:
    """A written note, or a rest. `note` indexes the melody, and `triplet` is the span of its bracket."""

    start: int
    end: int
    note: int | None
    triplet: tuple[int, int] | None = None

    @property
    def written_ticks(self) -> int:
        return (self.end - self.start) * (3 if self.triplet else 2) // 2

    @property
    def is_dotted(self) -> bool:
        return self.written_ticks not in NOTE_TYPES

    @property
    def plain_ticks(self) -> int:
        return self.written_ticks * 2 // 3 if self.is_dotted else self.written_ticks


def _unit(meter: Meter) -> int:
    return min(TICKS_PER_QUARTER, meter.bar_ticks // meter.numerator)


def _rounded(tick: int, grid: int) -> int:
    return (tick + grid // 2) // grid * grid


def writable_notes(notes: Sequence[Note], meter: Meter) -> list[Note]:
    """The notes as they are, if they lie on a grid; played ones move to the plainest rhythm that is close."""
    if all(note.duration % 10 == 0 and (note.start % 30 == 0 or note.start % 40 == 0) for note in notes):
        return list(notes)
    unit, grids, starts = _unit(meter), {}, list[int]()
    choices = [grid for grid in _PLAYED_GRIDS if unit % grid == 0]
    for cell, group in groupby((note.start for note in notes), lambda tick: (tick + 30) // unit):
        ticks = list(group)
        for grid in choices:
            moved = [_rounded(tick, grid) for tick in ticks]
            is_close = all(abs(new - old) <= 30 for new, old in zip(moved, ticks, strict=True))
            if is_close and all(a < b for a, b in pairwise([*(starts[-1:] or [-1]), *moved])):
                break
        grids[cell] = grid
        for tick in moved:
            starts.append(max(tick, starts[-1] + _SHORTEST_PLAIN) if starts else tick)
    written = []
    for note, start, following in zip(notes, starts, [*starts[1:], None], strict=True):
        held = note.end + min(note.duration // 8, 100)  # players let go early
        end = _rounded(held, grids.get(held // unit, choices[0]))
        end = max(end, start + grids.get(start // unit, choices[0]))
        written.append(replace(note, start=start, duration=min(end, following or end) - start))
    return written


def _triplet_spans(edges: Sequence[int], first: int, meter: Meter) -> list[tuple[int, int]]:
    """The beats of a bar that need a bracket. Three even quarters share one over two beats."""
    unit, stop, spans = _unit(meter), first + meter.bar_ticks, []
    start = first
    while start < stop:
        pair = [edge - start for edge in edges if start < edge < start + 2 * unit]
        opens_pair = meter.denominator <= 4 and (start - first) % (2 * unit) == 0 and start + 2 * unit <= stop
        end = start + unit * (2 if opens_pair and all(edge % 320 == 0 for edge in pair) else 1)
        if any(edge % _SHORTEST_PLAIN for edge in edges if start < edge < end):
            spans.append((start, end))
        start = end
    return spans


def _shows_the_beat(place: int, ticks: int, meter: Meter, is_rest: bool) -> bool:
    """Whether one symbol of this length reads well at this place in the bar."""
    if meter.is_compound or (meter.numerator, meter.denominator) == (3, 8):
        beat = 3 * meter.bar_ticks // meter.numerator
        if ticks >= beat:
            return ticks % beat == 0 == place % beat
        place %= beat
        if place + ticks > beat:
            return False
        if place % (beat // 3) == 0 and not is_rest:
            return True
    elif meter.numerator == 3 and not is_rest and place % meter.beat_ticks == 0 and ticks >= meter.beat_ticks:
        return True
    if is_rest:
        return ticks in NOTE_TYPES and place % ticks == 0
    plain = ticks if ticks in NOTE_TYPES else ticks * 2 // 3
    return place % (plain // 2) == 0 and place % (2 * plain) + ticks <= 2 * plain


def _split(span: Glyph, meter: Meter) -> Iterator[Glyph]:
    start = span.start
    while start < span.end:
        left = span.end - start
        if span.triplet:
            ticks = next(value for value in _VALUES if value <= left * 3 // 2) * 2 // 3
        else:
            place, is_rest = start % meter.bar_ticks, span.note is None
            fitting = (v for v in _VALUES if v <= left and _shows_the_beat(place, v, meter, is_rest))
            ticks = next(fitting)
        yield replace(span, start=start, end=start + ticks)
        start += ticks


def lay_out_bars(
    notes: Sequence[Note], meter: Meter, end: int = 0, may_open_short: bool = True
) -> Iterator[list[Glyph]]:
    """Each bar of `writable_notes`, and on to `end`. An empty list is a bar's rest.

    A late first note makes a pickup bar, if the score `may_open_short`.
    """
    starts, bar = [note.start for note in notes], meter.bar_ticks
    edges = sorted({*starts, *(note.end for note in notes)})
    for first in range(0, max(notes[-1].end, end), bar):
        inside = edges[bisect_left(edges, first) : bisect_left(edges, first + bar)]
        triplets = _triplet_spans(inside, first, meter)
        cuts = sorted({first, first + bar, *inside, *(edge for span in triplets for edge in span)})
        spans = []
        for start, stop in pairwise(cuts):
            index = bisect_right(starts, start) - 1
            triplet = next((span for span in triplets if span[0] <= start < span[1]), None)
            spans.append(
                Glyph(start, stop, index if index >= 0 and notes[index].end > start else None, triplet)
            )
        if all(span.note is None for span in spans):
            yield []
            continue
        is_pickup = first == 0 and starts[0] >= bar // 2 and starts[0] % (_unit(meter) // 2) == 0
        if may_open_short and is_pickup and spans[0].end == starts[0] and not spans[0].triplet:
            del spans[0]
        yield [glyph for span in spans for glyph in _split(span, meter)]
