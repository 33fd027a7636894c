"""A plan to token rows: each line's on its words, and a row for each bar's chords and section."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from ..chords import Chord, chord_at
from ..song import Song
from ..theory import Meter
from ..theory.sections import KINDS, Section
from . import vocabulary as v
from .encoding import blank_rows
from .grid import MAX_BARS
from .plans import TRAIT_LEVELS, LinePlan, line_plans

NO_BARS = blank_rows(0, v.BAR_TYPE)
PLAN_COLUMNS = [v.LINE_BAR, v.LINE_BARS, v.REGISTER, v.TRAITS]


def planned_words(words: np.ndarray, plans: Sequence[LinePlan], first_bar: int = 0) -> np.ndarray:
    """Word rows with `plans`, one a line, counted from `first_bar`."""
    values = [
        (
            min(max(plan.bar - first_bar, 0), MAX_BARS - 1),
            plan.bars,
            -1 if plan.register is None else plan.register,
            sum(level * TRAIT_LEVELS**place for place, level in enumerate(plan.traits)),
        )
        for plan in plans
    ]
    ends_line = words[:, v.ENDING] >= v.ENDS_LINE
    planned = words.copy()
    planned[:, PLAN_COLUMNS] = v.FIRST_VALUE + np.array(values)[ends_line.cumsum() - ends_line]
    return planned


def _chord_code(chord: Chord | None) -> int:
    if chord is None:
        return 0
    harmony = chord.harmony
    return harmony.root + 12 * sum(1 << step for step in {step % 12 for step in harmony.intervals})


def encode_bars(
    chords: Sequence[Chord], sections: Sequence[Section], meter: Meter, bars: range
) -> np.ndarray:
    """A row for each of `bars`, counted from the first of them; none where there is nothing to say."""
    if not chords and not sections:
        return NO_BARS
    bars, size, beat = bars[:MAX_BARS], meter.bar_ticks, meter.beat_ticks
    rows = blank_rows(len(bars), v.BAR_TYPE)
    rows[:, v.BAR] = v.FIRST_VALUE + np.arange(len(bars))
    for row, bar in zip(rows, bars, strict=True):
        # Just short of each beat's middle, so that a chord played an eighth early counts from its beat.
        ticks = range(bar * size + beat // 2 - 1, (bar + 1) * size, beat)
        row[v.CHORDS : v.CHORDS + len(ticks)] = [_chord_code(chord_at(chords, tick)) for tick in ticks]
        index = bisect_right(sections, bar * size, key=lambda section: section.start) - 1
        if index >= 0 and bar * size < (section := sections[index]).end:
            first, stop = section.start // size, section.end // size
            row[v.SECTION : v.CHORDS] = KINDS.index(section.kind) + 1, bar - first + 1, stop - bar
    return rows


def encode_plan(song: Song, words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The song's word rows with the plan that it follows, and its bar rows."""
    plans, meter = line_plans(song), Meter.parse(song.meter)
    stop = max(plans[-1].bar + plans[-1].bars, song.notes[-1].start // meter.bar_ticks + 1)
    return planned_words(words, plans), encode_bars(song.chords, song.sections, meter, range(stop))
