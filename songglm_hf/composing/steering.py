"""A musician's rules that can be kept a note at a time, as additions to the logits.

They are finite, so where one cannot be kept, decoding goes on under the hard masks alone.
"""

import torch
from torch import Tensor

from ..grid import DURATIONS, POSITIONS
from ..network.context import ABSENT, Cursor, table
from ..network.heads import CHOICES, HOLD, onset
from ..theory import Meter
from .form import SHORTEST_BREATH, Line
from .request import Request

_FORBIDDEN = -1e4
_DISCOURAGED = -2.0
_SHORTEST_NOTE = 120
_WIDEST_LEAP = 12
_AWKWARD_LEAPS = (6, 10, 11)


class Steering:
    """Steers one line. `first_slot` is the cursor's slot while it still stands before the line."""

    def __init__(self, request: Request, line: Line, first_slot: int, device: torch.device) -> None:
        self.line, self.first_slot = line, first_slot
        # Compound time is in threes already.
        self.triplet = _SHORTEST_NOTE if Meter.parse(request.conditions.meter).is_compound else 160
        self.pitches = torch.arange(CHOICES["pitch"], device=device)
        self.positions, self.durations = table(POSITIONS, device), table(DURATIONS, device)
        self.in_key = torch.isin(
            self.pitches % 12, torch.tensor(sorted(request.pitch_classes), device=device)
        )
        self.is_tonic = self.pitches % 12 == request.key.tonic
        self.is_stable = torch.isin(self.pitches % 12, torch.tensor(sorted(request.key.triad), device=device))

    def _onsets(self, cursor: Cursor, step: Tensor) -> Tensor:
        """(songs, bars, positions). Breathe between lines, never inside a word, and keep to plain rhythms."""
        grid = Cursor(*(field[:, None, None] for field in cursor))
        ticks = onset(grid, torch.arange(CHOICES["bar"], device=step.device)[:, None], self.positions)
        rest, has_sung = ticks - grid.end, grid.pitch != ABSENT
        opens_line = (grid.slot == self.first_slot) & has_sung
        within_word = (step[:, None, None] == HOLD) | (grid.left_in_word > 0)
        is_plain = (ticks % _SHORTEST_NOTE == 0) | (ticks % self.triplet == 0)
        is_bad = (
            (opens_line & (ticks < grid.start + SHORTEST_BREATH)) | (within_word & (rest > 0)) | ~is_plain
        )
        longest_rest = grid.bar_ticks * (1 + (grid.deadline != ABSENT))
        return is_bad | (rest < 0) | (rest > longest_rest) | (self.positions >= grid.bar_ticks)

    def _durations(self, start: Tensor) -> Tensor:
        """A note ends where another can start, and a triplet runs on to the beat."""
        ends = start[:, None] + self.durations
        is_triplet = (start % _SHORTEST_NOTE != 0)[:, None]
        is_plain = (ends % torch.where(is_triplet, 480, _SHORTEST_NOTE) == 0) | (
            (ends % self.triplet == 0) & (start % self.triplet == 0)[:, None] & (self.durations <= 320)
        )
        return ~is_plain | (self.durations < _SHORTEST_NOTE)

    def _pitches(self, cursor: Cursor, is_last: Tensor) -> Tensor:
        leaps = (self.pitches - cursor.pitch[:, None]).abs() * (cursor.pitch != ABSENT)[:, None]
        # Twice as firm as the other rules, so that none of them is kept by leaving the key.
        bias = _FORBIDDEN * (4 * ~self.in_key + (leaps > _WIDEST_LEAP))
        bias = bias + _DISCOURAGED * torch.isin(leaps, table(_AWKWARD_LEAPS, leaps.device))
        if self.line.closes:
            bias = bias + _FORBIDDEN * is_last[:, None] * (2 - self.is_tonic.long() - self.is_stable.long())
        return bias

    def __call__(self, name: str, cursor: Cursor, chosen: dict[str, Tensor]) -> Tensor | None:
        if name == "step":
            is_over = (cursor.slot > self.first_slot) & (cursor.left_in_line == 0) & self.line.closes
            return _FORBIDDEN * (
                is_over[:, None] & (torch.arange(CHOICES["step"], device=is_over.device) == HOLD)
            )
        if name == "bar":
            self.bad_onsets = self._onsets(cursor, chosen["step"])
            return _FORBIDDEN * self.bad_onsets.all(-1)
        if name == "position":
            return _FORBIDDEN * self.bad_onsets[torch.arange(len(self.bad_onsets)), chosen["bar"]]
        if name == "duration":
            return _FORBIDDEN * self._durations(
                onset(cursor, chosen["bar"], self.positions[chosen["position"]])
            )
        if name == "pitch":
            return self._pitches(cursor, (chosen["step"] != HOLD) & (cursor.next_left_in_line == 0))
        return None
