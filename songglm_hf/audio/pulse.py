"""Any metre at any tempo as beats that a band can play, each standing for a beat of a bar of 4/4."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from ..song import Song
from ..theory import Meter

_SHORTEST_BEAT_SECONDS = 0.2
_SHORTEST_STEP_SECONDS = 0.13


class Beat(NamedTuple):
    """`role` is the beat of 4/4, from 0, whose part it plays. It divides into 1, 2 or 3 `steps`."""

    start: int
    duration: int
    role: int
    steps: int


def _groups(beats: int) -> list[int]:
    """Twos and threes: five beats are 3 + 2, and seven are 2 + 2 + 3."""
    if beats == 5:
        return [3, 2]
    if beats % 3 == 0:
        return [3] * (beats // 3)
    return [2] * (beats // 2 - beats % 2) + [3] * (beats % 2) if beats > 1 else [1]


def _felt(song: Song) -> tuple[list[int], bool]:
    """The lengths of the beats in a bar (or of one beat over several bars), and whether they are dotted."""
    meter = Meter.parse(song.meter)
    lengths, is_dotted = [meter.beat_ticks] * (meter.bar_ticks // meter.beat_ticks), meter.is_compound
    while song.seconds(min(lengths)) < _SHORTEST_BEAT_SECONDS:  # too quick to play: count their groups
        groups = _groups(len(lengths)) if len(lengths) > 1 else [2]
        rest = iter(lengths * 2)
        lengths, is_dotted = [sum(next(rest) for _ in range(size)) for size in groups], set(groups) == {3}
    return lengths, is_dotted


def beats_between(song: Song, start: int, end: int) -> Iterator[Beat]:
    """The beats from the bar line `start` on. A bar of two beats plays each half of the pattern in turn."""
    lengths, is_dotted = _felt(song)
    roles = [role for size in _groups(len(lengths)) for role in {1: (0,), 2: (0, 1), 3: (0, 1, 3)}[size]]
    if set(roles) != {0, 1, 3}:
        roles = [0, 1, 2, 3]
    elif len(lengths) % 3:
        roles = [role + 2 * (role == 0 < index) for index, role in enumerate(roles)]
    offsets, count = [0, *accumulate(lengths)], 0
    for bar in range(start, end, offsets[-1]):
        for offset, length in zip(offsets, lengths, strict=False):
            if bar + offset >= end:
                return
            steps = 3 if is_dotted or (length > min(lengths) and length * 2 == min(lengths) * 3) else 2
            is_divided = song.seconds(length) / steps >= _SHORTEST_STEP_SECONDS
            yield Beat(bar + offset, length, roles[count % len(roles)], steps if is_divided else 1)
            count += 1


def is_triple(song: Song) -> bool:
    """Whether the band counts the song in threes, as in 3/4 or 9/8."""
    lengths, _ = _felt(song)
    return len(lengths) % 3 == 0
