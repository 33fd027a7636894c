"""What decoding may choose: one mask a constraint, each (songs, classes) and true where allowed.

Together they always leave a way to finish: before a note is placed, time is set aside for every syllable that
its blank still has to sing.
"""

from typing import NamedTuple

import numpy as np

from ..tokens.grid import DURATIONS, MAX_BARS, POSITIONS
from .arrays import stack
from .choices import CHOICES, HOLD, onset
from .context import ABSENT, Cursor

MAX_NOTES_A_SYLLABLE = 8
POSITION_TICKS, DURATION_TICKS = np.array(POSITIONS), np.array(DURATIONS)
_BARS_ADVANCED = np.arange(CHOICES["bar"])
_RESERVES = np.array([120, 60, 40, 30])  # ticks set aside a syllable: a sixteenth where there is room for it


class Room(NamedTuple):
    """The latest tick at which the next note can start, and the latest at which it can end."""

    start: np.ndarray
    end: np.ndarray


def room_for(cursor: Cursor, syllables_after: np.ndarray) -> Room:
    deadline = np.where(cursor.deadline != ABSENT, cursor.deadline, MAX_BARS * cursor.bar_ticks)
    starts = (deadline[:, None] // _RESERVES - syllables_after[:, None] - 1) * _RESERVES  # (songs, reserves)
    fits = starts >= cursor.end[:, None]
    fits[:, -1] = True
    widest = fits.argmax(1)
    start = starts[np.arange(len(starts)), widest]
    return Room(start, np.where(syllables_after > 0, start + _RESERVES[widest], deadline))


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


def onset_mask(cursor: Cursor, room: Room) -> np.ndarray:
    """(songs, bars, positions). Time moves forward, inside the bar, with no overlap."""
    ticks, is_in_bar = onset_ticks(cursor), cursor.bar_ticks[:, None, None] > POSITION_TICKS
    return is_in_bar & (ticks >= cursor.end[:, None, None]) & (ticks <= room.start[:, None, None])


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
            self.onsets = onset_mask(cursor, self.room)
            return np.asarray(self.onsets.any(-1))
        if name == "position":
            return self.onsets[np.arange(len(self.onsets)), chosen["bar"]]
        if name == "duration":
            return duration_mask(onset(cursor, chosen["bar"], POSITION_TICKS[chosen["position"]]), self.room)
        return self.pitches
