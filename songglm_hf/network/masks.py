"""What decoding may choose: one mask a constraint, each (songs, classes) and true where allowed.

Together they always leave a way to finish: before a note is placed, time is set aside for every syllable that
its blank still has to sing.
"""

from typing import NamedTuple

import numpy as np

from ..tokens.grid import DURATIONS, MAX_BARS, POSITIONS
from .arrays import is_all_false, pick, stack
from .choices import CHOICES, HOLD, onset
from .context import ABSENT, Cursor

MAX_NOTES_A_SYLLABLE = 8
POSITION_TICKS, DURATION_TICKS = np.array(POSITIONS), np.array(DURATIONS)
_FROM_POSITION = np.arange(len(POSITIONS)) >= np.arange(len(POSITIONS) + 1)[:, None]
_BARS_ADVANCED = np.arange(CHOICES["bar"])
_RESERVES = (120, 60, 40, 30)  # ticks set aside a syllable: a sixteenth where there is room for it


class Room(NamedTuple):
    """The latest tick at which the next note can start, and the latest at which it can end."""

    start: np.ndarray
    end: np.ndarray


def room_for(cursor: Cursor, syllables_after: np.ndarray) -> Room:
    """With the widest reserve that still fits each song, or else the narrowest."""
    deadline = np.where(cursor.deadline != ABSENT, cursor.deadline, MAX_BARS * cursor.bar_ticks)
    reserve: np.ndarray | int = _RESERVES[0]
    for narrower in (*_RESERVES[1:], None):
        start = (deadline // reserve - syllables_after - 1) * reserve
        if narrower is None or is_all_false(is_short := start < cursor.end):
            break
        reserve = np.where(is_short, narrower, reserve)
    return Room(start, np.where(syllables_after > 0, start + reserve, deadline))


def step_mask(cursor: Cursor, may_hold: np.ndarray) -> np.ndarray:
    """Words come in order, each syllable gets a note, and the end comes only after the last."""
    has_time = room_for(cursor, cursor.left_in_blank).start >= cursor.end
    in_word, is_done = cursor.left_in_word > 0, cursor.left_in_blank == 0
    return stack([may_hold & has_time, in_word, ~in_word & ~is_done, is_done])


def tempo_mask(cursor: Cursor, asked: np.ndarray) -> np.ndarray:
    """A song keeps one tempo: the one asked for, if any."""
    tempo = np.where(cursor.tempo != ABSENT, cursor.tempo, asked)[:, None]
    return (np.arange(CHOICES["tempo"]) == tempo) | (tempo == ABSENT)


def bar_lines(cursor: Cursor) -> np.ndarray:
    """(songs, bars): the tick at which each choice of bar begins."""
    size = cursor.bar_ticks[:, None]
    return (cursor.start[:, None] // size + _BARS_ADVANCED) * size


def onset_ticks(cursor: Cursor) -> np.ndarray:
    """(songs, bars, positions)"""
    return bar_lines(cursor)[..., None] + POSITION_TICKS


def _position_bounds(cursor: Cursor, room: Room) -> tuple[np.ndarray, np.ndarray]:
    """(songs, bars) twice: each bar's first allowed position, and the position after its last."""
    lines = bar_lines(cursor)
    last_ticks = np.minimum(room.start[:, None] - lines, (cursor.bar_ticks - 1)[:, None])
    first = POSITION_TICKS.searchsorted(cursor.end[:, None] - lines)
    return first, POSITION_TICKS.searchsorted(last_ticks, "right")


def _between(first: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Flags along a new last axis of positions."""
    return _FROM_POSITION.take(first, 0) > _FROM_POSITION.take(stop, 0)


def onset_mask(cursor: Cursor, room: Room) -> np.ndarray:
    """(songs, bars, positions). Time moves forward, inside the bar, with no overlap."""
    return _between(*_position_bounds(cursor, room))


def duration_mask(start: np.ndarray, room: Room) -> np.ndarray:
    """A note leaves time for the syllables after it."""
    return (room.end - start)[:, None] >= DURATION_TICKS


def pitch_mask(low: int, high: int) -> np.ndarray:
    pitches = np.arange(CHOICES["pitch"])
    return (pitches >= low) & (pitches <= high)


class NoteMasks:
    """The masks for one note's choices, which are asked for in the order of CHOICES."""

    def __init__(self, cursor: Cursor, may_hold: np.ndarray, tempo: np.ndarray, pitches: np.ndarray) -> None:
        self.cursor, self.may_hold, self.tempo, self.pitches = cursor, may_hold, tempo, pitches

    def allowed(self, name: str, chosen: dict[str, np.ndarray]) -> np.ndarray:
        cursor = self.cursor
        if name == "step":
            return step_mask(cursor, self.may_hold)
        if name == "tempo":
            return tempo_mask(cursor, self.tempo)
        if name == "bar":
            self.room = room_for(cursor, cursor.left_in_blank - (chosen["step"] != HOLD))
            self.first, self.stop = _position_bounds(cursor, self.room)
            return self.first < self.stop
        if name == "position":
            return _between(pick(self.first, chosen["bar"]), pick(self.stop, chosen["bar"]))
        if name == "duration":
            return duration_mask(onset(cursor, chosen["bar"], POSITION_TICKS[chosen["position"]]), self.room)
        return self.pitches
