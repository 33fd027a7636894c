"""Bring a melody's metre, tempo, octave and empty bars to the form that the model learns."""

from bisect import bisect_left
from fractions import Fraction
from itertools import pairwise
from statistics import median

from ..theory import TICKS_PER_QUARTER, Meter
from ..tokens.grid import METERS
from .draft import Draft, Rejection

LOWEST_PITCH, HIGHEST_PITCH = 48, 72
SLOWEST_TEMPO, FASTEST_TEMPO = 40, 240
_USUAL_SYLLABLE_SECONDS = 0.5

# A time signature's numerator gives the metre it becomes, and how many bars of that each of its bars makes.
_NEAREST_METERS = {
    2: ("2/4", 1),
    3: ("3/4", 1),
    4: ("4/4", 1),
    6: ("6/8", 1),
    8: ("4/4", 2),
    9: ("3/4", 1),
    12: ("6/8", 2),
}


def rescale(draft: Draft, factor: Fraction) -> None:
    """Write the same music in longer or shorter note values."""
    for note in draft.notes:
        note.start, note.end = round(note.start * factor), round(note.end * factor)
    draft.retime_marks(lambda tick: round(tick * factor))
    draft.tempo *= float(factor)


def nearest_meter(name: str) -> tuple[str, Fraction]:
    """The model's metre for this one, and the factor by which note values change."""
    if name in METERS:
        return name, Fraction(1)
    meter = Meter.parse(name)
    if meter.numerator not in _NEAREST_METERS:
        raise Rejection("unusable metre", name)
    nearest, bars = _NEAREST_METERS[meter.numerator]
    return nearest, Fraction(bars * Meter.parse(nearest).bar_ticks, meter.bar_ticks)


def fit_meter(draft: Draft) -> None:
    """Rewrite 3/2 and 3/8 as 3/4, 6/4 and 12/8 as 6/8, 4/2 as 4/4, and 9/8 as 3/4 in triplets."""
    draft.meter, factor = nearest_meter(draft.meter)
    if factor != 1:
        rescale(draft, factor)


def fit_tempo(draft: Draft, *, is_known: bool) -> None:
    """Give a song with no tempo a comfortable one, and halve or double one that cannot count quarters."""
    if not is_known:
        step = median(later.start - earlier.start for earlier, later in pairwise(draft.notes))
        draft.tempo = min(max(round(step / TICKS_PER_QUARTER / _USUAL_SYLLABLE_SECONDS * 60), 80), 160)
    while draft.tempo > FASTEST_TEMPO:
        draft.tempo /= 2
    while draft.tempo < SLOWEST_TEMPO:
        draft.tempo *= 2


def fit_octave(draft: Draft, *, fold: bool) -> None:
    """Move by octaves to the middle of C3 to C5. With `fold`, notes still outside move in one by one."""
    notes = draft.notes
    middle = (min(note.pitch for note in notes) + max(note.pitch for note in notes)) / 2
    shift = 12 * int(((LOWEST_PITCH + HIGHEST_PITCH) / 2 - middle + 6) // 12)
    for note in notes:
        note.pitch += shift
        if fold:
            note.pitch += 12 * (note.pitch < LOWEST_PITCH) - 12 * (note.pitch > HIGHEST_PITCH)


def drop_empty_bars(draft: Draft, *, in_pairs: bool) -> None:
    """Take out bars in which nothing sounds. `in_pairs` leaves an odd one, so that strong bars stay so."""
    bar = Meter.parse(draft.meter).bar_ticks
    dropped = first_free = 0
    gone: list[int] = []
    for index, note in enumerate(draft.notes):
        empty = max(note.start // bar - first_free, 0)
        empty -= empty % 2 if in_pairs and index else 0
        gone += range(first_free, first_free + empty)
        dropped += empty
        # The grid's longest note is a whole note; what is held past that will be silence.
        note.end = min(note.end, note.start + 4 * TICKS_PER_QUARTER)
        first_free = -(-note.end // bar)
        note.start, note.end = note.start - dropped * bar, note.end - dropped * bar

    def moved(tick: int) -> int:
        before = bisect_left(gone, tick // bar)
        is_gone = before < len(gone) and gone[before] == tick // bar
        return tick - before * bar - is_gone * (tick % bar)

    draft.retime_marks(moved)
