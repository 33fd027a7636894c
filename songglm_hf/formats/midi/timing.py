"""A MIDI file's own clock to 480 ticks a quarter, and its tempos, bars and key."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import dropwhile, pairwise

from ...errors import SongError
from ...moved import keep_old_names
from ...song import MAX_TICK
from ...theory import MODES, TICKS_PER_QUARTER, Key, Meter
from ..assembly import Tone
from ..bars import COMMON_TIME, DEFAULT_TEMPO, Bar, in_force
from .events import KEY_SIGNATURE, TEMPO, TIME_SIGNATURE, Meta, Track

MAX_LISTED_BARS = 50_000
_SHORTEST_BAR = Meter(1, 32).bar_ticks
_LAST_TICK = 2 * MAX_TICK  # the latest that a Song's note can end


def _marks(tracks: Sequence[Track], kind: int, size: int) -> list[Meta]:
    """Events of a kind in order of time, without those too short to read."""
    marks = (meta for track in tracks for meta in track.find(kind) if len(meta.data) >= size)
    return sorted(marks, key=lambda meta: meta.tick)


def tempos(tracks: Sequence[Track]) -> list[tuple[int, float]]:
    """(tick, quarter notes per minute), from tick 0 on."""
    microseconds = ((mark.tick, int.from_bytes(mark.data[:3])) for mark in _marks(tracks, TEMPO, 3))
    return [(0, DEFAULT_TEMPO)] + [(tick, 60e6 / quarter) for tick, quarter in microseconds if quarter]


def _smpte_clock(tracks: Sequence[Track], division: int) -> Callable[[int], int]:
    """SMPTE ticks count real time, so the tempo events say where the beats fall."""
    frames = -(division >> 8)
    ticks_a_minute = 60 * (30 / 1.001 if frames == 29 else frames) * (division & 0xFF)
    starts, rates = zip(
        *((tick, tempo * TICKS_PER_QUARTER / ticks_a_minute) for tick, tempo in tempos(tracks)), strict=True
    )
    reached = [0.0]
    for (start, end), rate in zip(pairwise(starts), rates, strict=False):
        reached.append(reached[-1] + (end - start) * rate)

    def clock(tick: int) -> int:
        index = bisect_right(starts, tick) - 1
        return round(reached[index] + (tick - starts[index]) * rates[index])

    return clock


def rescale(tracks: Sequence[Track], division: int) -> list[Track]:
    """The same tracks at 480 ticks a quarter."""

    def metrical_clock(tick: int) -> int:
        return round(tick * TICKS_PER_QUARTER / division)

    clock = metrical_clock if division > 0 else _smpte_clock(tracks, division)
    rescaled = []
    for track in tracks:
        tones = [Tone(clock(start), clock(end), *others) for start, end, *others in track.tones]
        if any(tone.start > MAX_TICK or tone.end > _LAST_TICK for tone in tones):
            raise SongError(f"a note lies past the limit of {MAX_TICK // TICKS_PER_QUARTER:,} quarter notes")
        metas = [Meta(clock(tick), kind, data) for tick, kind, data in track.metas]
        rescaled.append(replace(track, tones=tones, metas=metas))
    return rescaled


def on_grid(tick: int) -> int:
    """Some files give a signature or a first note a few ticks late, which must not move the bar lines."""
    return round(tick / _SHORTEST_BAR) * _SHORTEST_BAR


def bars(tracks: Sequence[Track], end: int, line: int | None = None) -> list[Bar]:
    """The bars up to tick `end`. The last stands for all that follow it in the same metre.

    With `line`, a bar line falls on that tick, and the file's own count only from its next change of metre.
    """
    meters = {0: COMMON_TIME}
    for tick, _, data in _marks(tracks, TIME_SIGNATURE, 2):
        if tick < end and 1 <= data[0] <= 32 and data[1] <= 5:
            meters[on_grid(tick)] = Meter(data[0], 2 ** data[1])
    if line is not None:
        meters = _from_line(meters, line)
    if len(meters) == 1:
        return [Bar(0, meters[0].bar_ticks, meters[0])]
    found: list[Bar] = []
    for (start, meter), stop in zip(meters.items(), [*list(meters)[1:], None], strict=True):
        starts = range(start, stop or max(end, start + 2 * meter.bar_ticks * bool(line)), meter.bar_ticks)
        if len(found) + len(starts) > MAX_LISTED_BARS:
            raise SongError(
                "the file changes metre or has a pickup, "
                f"and has more than the limit of {MAX_LISTED_BARS:,} bars"
            )
        found += [
            Bar(at, min(meter.bar_ticks, stop - at) if stop else meter.bar_ticks, meter) for at in starts
        ]
    return found


def prevailing_meter(tracks: Sequence[Track], onsets: Sequence[int]) -> Meter:
    meters = in_force([(bar.start, bar.meter) for bar in bars(tracks, onsets[-1] + 1)], onsets)
    return Counter(meters).most_common(1)[0][0]


def _from_line(meters: dict[int, Meter], line: int) -> dict[int, Meter]:
    ticks = list(meters)
    has_own_pickup = len(ticks) > 1 and ticks[1] < meters[ticks[1]].bar_ticks
    meter = meters[ticks[max(bisect_right(ticks, line) - 1, has_own_pickup)]]
    later = dropwhile(lambda mark: mark[0] <= line or mark[1] == meter, list(meters.items())[1:])
    return {0: meter, line % meter.bar_ticks: meter, **dict(later)}


def key_signatures(tracks: Sequence[Track]) -> list[tuple[int, Key]]:
    """(tick, key) for each valid signature."""
    return [
        (tick, Key(sharps, MODES[data[1]]))
        for tick, _, data in _marks(tracks, KEY_SIGNATURE, 2)
        if abs(sharps := int.from_bytes(data[:1], signed=True)) <= 7 and data[1] <= 1
    ]


def key_signature(tracks: Sequence[Track], onsets: Sequence[int]) -> Key | None:
    """The valid signature that most notes are sung under."""
    keys = Counter(in_force(key_signatures(tracks), onsets))
    return keys.most_common(1)[0][0] if keys else None


keep_old_names(__name__)
