"""Chord: a name and the time for which it sounds."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from .checks import MAX_TICK, store_whole_number
from .errors import SongError
from .theory import Key
from .theory.chord_names import NO_CHORD, QUALITIES, Harmony, parse_chord, plain_name

__all__ = [
    "NO_CHORD",
    "QUALITIES",
    "Chord",
    "Harmony",
    "chord_at",
    "chords_between",
    "chords_from_changes",
    "parse_chord",
    "plain_name",
]


@dataclass(frozen=True, slots=True)
class Chord:
    """Times are ticks. `name` may be typed in any usual way, and is kept in one: "Am7", "Bb", "D/F#"."""

    start: int
    duration: int
    name: str

    def __post_init__(self) -> None:
        store_whole_number(self, "start", 0, MAX_TICK)
        store_whole_number(self, "duration", 1, MAX_TICK)
        if parse_chord(self.name) is None:
            raise SongError(f"{self.name!r} means no chord: leave a gap between the chords instead")
        object.__setattr__(self, "name", plain_name(self.name))

    @property
    def end(self) -> int:
        return self.start + self.duration

    @property
    def harmony(self) -> Harmony:
        harmony = parse_chord(self.name)
        assert harmony is not None
        return harmony


def chords_from_changes(
    changes: Iterable[tuple[int, str]], end: int, key: str | Key | None = None
) -> tuple[Chord, ...]:
    """Chords from (tick, name) pairs, each lasting until the next and the last until `end`.

    Of several at one tick the last counts. "N.C." leaves a gap. Harte's names are spelled for `key`.
    """
    names = {start: name for start, name in sorted(changes, key=lambda change: change[0]) if start < end}
    chords = []
    for (start, name), stop in zip(names.items(), [*list(names)[1:], end], strict=False):
        if (harmony := parse_chord(name)) and stop > 0:
            spelled = harmony.name(key) if key and ":" in name else name
            chords.append(Chord(max(start, 0), stop - max(start, 0), spelled))
    return tuple(chords)


def chord_at(chords: Sequence[Chord], tick: int) -> Chord | None:
    index = bisect_right(chords, tick, key=lambda chord: chord.start) - 1
    return chords[index] if index >= 0 and tick < chords[index].end else None


def chords_between(chords: Sequence[Chord], start: int, end: int, move: int = 0) -> tuple[Chord, ...]:
    """What sounds from `start` to `end`, cut to fit, and then moved by `move` ticks."""
    first = bisect_right(chords, start, key=lambda chord: chord.end)
    inside = (
        chords[first : bisect_right(chords, end - 1, key=lambda chord: chord.start)] if start < end else ()
    )

    def fitted(chord: Chord) -> Chord:
        begins = max(chord.start, start)
        return replace(chord, start=begins + move, duration=min(chord.end, end) - begins)

    if move or len(inside) <= 2:
        return tuple(map(fitted, inside))
    # Only the outer two can change. To make the others anew would take a long song quadratic time.
    return (fitted(inside[0]), *inside[1:-1], fitted(inside[-1]))
