"""What decoding may choose: one mask a constraint, each (songs, classes) and true where allowed.

Together they always leave a way to finish: before a note is placed, time is set aside for every syllable that
its blank still has to sing.
"""

from typing import NamedTuple

import torch
from torch import Tensor

from ..grid import DURATIONS, MAX_BARS, POSITIONS
from .context import ABSENT, Cursor, table
from .heads import CHOICES, onset

MAX_NOTES_A_SYLLABLE = 8
_RESERVES = (120, 60, 40, 30)  # ticks set aside a syllable: a sixteenth where there is room for it


class Room(NamedTuple):
    """The latest tick at which the next note can start, and the latest at which it can end."""

    start: Tensor
    end: Tensor


def room_for(cursor: Cursor, syllables_after: Tensor) -> Room:
    deadline = cursor.deadline.where(cursor.deadline != ABSENT, MAX_BARS * cursor.bar_ticks)[:, None]
    reserves = table(_RESERVES, deadline.device)
    starts = (deadline // reserves - syllables_after[:, None] - 1) * reserves  # (songs, reserves)
    fits = starts >= cursor.end[:, None]
    fits[:, -1] = True
    widest = fits.long().argmax(1, keepdim=True)
    start = starts.gather(1, widest)[:, 0]
    return Room(start, (start + reserves[widest[:, 0]]).where(syllables_after > 0, deadline[:, 0]))


def step_mask(cursor: Cursor, may_hold: Tensor) -> Tensor:
    """Words come in order, each syllable gets a note, and the end comes only after the last."""
    has_time = room_for(cursor, cursor.left_in_blank).start >= cursor.end
    in_word, is_done = cursor.left_in_word > 0, cursor.left_in_blank == 0
    return torch.stack([may_hold & has_time, in_word, ~in_word & ~is_done, is_done], -1)


def tempo_mask(cursor: Cursor, asked: Tensor) -> Tensor:
    """A song keeps one tempo: the one asked for, if any."""
    tempo = cursor.tempo.where(cursor.tempo != ABSENT, asked)[:, None]
    return (torch.arange(CHOICES["tempo"], device=tempo.device) == tempo) | (tempo == ABSENT)


def onset_mask(cursor: Cursor, room: Room) -> Tensor:
    """(songs, bars, positions). Time moves forward, inside the bar, with no overlap."""
    grid = Cursor(*(field[:, None, None] for field in cursor))
    positions = table(POSITIONS, grid.end.device)
    ticks = onset(grid, torch.arange(CHOICES["bar"], device=positions.device)[:, None], positions)
    return (positions < grid.bar_ticks) & (ticks >= grid.end) & (ticks <= room.start[:, None, None])


def duration_mask(start: Tensor, room: Room) -> Tensor:
    """A note leaves time for the syllables after it."""
    return start[:, None] + table(DURATIONS, start.device) <= room.end[:, None]


def pitch_mask(low: Tensor, high: Tensor) -> Tensor:
    pitches = torch.arange(CHOICES["pitch"], device=low.device)
    return (pitches >= low[:, None]) & (pitches <= high[:, None])
