"""The paper's time grid and size limits, which data sets and the tokenizer share."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace

from ..song import Note

WHOLE_NOTE = 1920
POSITIONS = tuple(sorted({*range(0, WHOLE_NOTE, 30), *range(0, WHOLE_NOTE, 40)}))
DURATIONS = tuple(sorted({*range(30, WHOLE_NOTE + 1, 30), 40, 80, 160, 320, 640}))
METERS = ("4/4", "3/4", "6/8", "2/4", "2/2")
MAX_WORDS = 256
MAX_PHRASES = 128
MAX_BARS = 128
MAX_TOKENS = 768

_ONSETS = (*POSITIONS, WHOLE_NOTE)


def _nearest(values: Sequence[int], target: int) -> int:
    index = bisect_left(values, target)
    return min(values[max(index - 1, 0) : index + 1], key=lambda value: abs(value - target))


def _snap_onset(tick: int, earliest: int) -> int:
    # The grid repeats every sixteenth, so it serves every metre's bars.
    nearest = tick - tick % WHOLE_NOTE + _nearest(_ONSETS, tick % WHOLE_NOTE)
    first_free = earliest - earliest % WHOLE_NOTE + _ONSETS[bisect_left(_ONSETS, earliest % WHOLE_NOTE)]
    return max(nearest, first_free)


def snap_notes(notes: Sequence[Note]) -> tuple[Note, ...]:
    """Move each note to the nearest position and duration of the grid that leaves no overlap."""
    starts: list[int] = []
    for note in notes:
        starts.append(_snap_onset(note.start, starts[-1] + DURATIONS[0] if starts else 0))
    snapped = []
    for index, (note, start) in enumerate(zip(notes, starts, strict=True)):
        room = starts[index + 1] - start if index + 1 < len(starts) else WHOLE_NOTE
        duration = _nearest(DURATIONS[: bisect_right(DURATIONS, room)], note.duration)
        on_grid = (start, duration) == (note.start, note.duration)
        snapped.append(note if on_grid else replace(note, start=start, duration=duration))
    return tuple(snapped)
