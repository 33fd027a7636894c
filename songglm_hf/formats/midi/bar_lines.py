"""A MIDI file's bars. Many files start a pickup on a bar line, which puts every bar line out."""

from collections.abc import Sequence

from ...song import Note, Word
from ...theory import TICKS_PER_QUARTER
from ..bars import Bar, check_pickup, pickup_ticks
from ..pickup import first_bar_line, inferred_pickup_notice
from . import timing
from .events import DRUMS, Track

_SAME_NOTE_TICKS = TICKS_PER_QUARTER // 6


def _may_hide_a_pickup(
    tracks: Sequence[Track], bars: Sequence[Bar], start: int, marked: Sequence[int]
) -> bool:
    """Not if a short first bar, an opening rest, markers on bar lines or a drummer vouch for the bars."""
    size = bars[0].meter.bar_ticks
    is_marked = bars[0].length < size or (len(bars) > 1 and bars[1].meter != bars[0].meter)
    later = [tick for tick in marked if tick > start]
    is_vouched_for = later and sum(tick % size == 0 for tick in later) >= len(later) / 2
    has_drums = any(tone.channel == DRUMS for track in tracks for tone in track.tones)
    return not (is_marked or is_vouched_for or has_drums or start % size)


def find_bars(
    tracks: Sequence[Track],
    words: Sequence[Word],
    notes: Sequence[Note],
    end: int,
    pickup: float | None,
    marked: Sequence[int] | None,
) -> list[Bar]:
    """`pickup` is the option. `marked` is the ticks of sections or chords, or None to trust the file."""
    bars = timing.bars(tracks, end)
    start = min(track.tones[0].start for track in tracks if track.tones)
    # The tune may have been quantized, and the tracks have not.
    start = timing.on_grid(notes[0].start if abs(notes[0].start - start) < _SAME_NOTE_TICKS else start)
    if pickup:
        bars = timing.bars(tracks, end, start + pickup_ticks(pickup))
        check_pickup(pickup, bars[0].meter)
        return bars
    if pickup == 0 or marked is None or not _may_hide_a_pickup(tracks, bars, start, marked):
        return bars
    meter = bars[0].meter
    change = next((bar.start for bar in bars if bar.meter != meter), None)
    if change is not None and change % meter.bar_ticks == 0:
        return bars
    line = first_bar_line(words, [note for note in notes if change is None or note.start < change], meter)
    return timing.bars(tracks, end, line) if line else bars


def pickup_notices(tracks: Sequence[Track], bars: Sequence[Bar], notes: Sequence[Note]) -> list[str]:
    """A sentence if `find_bars` has inferred these bars, in place of the file's own."""
    if bars[0] == timing.bars(tracks, notes[-1].end)[0]:
        return []
    return [inferred_pickup_notice((bars[0].length - notes[0].start) % bars[0].meter.bar_ticks)]
