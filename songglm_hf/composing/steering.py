"""A musician's rules that can be kept a note at a time, as additions to the logits.

They are finite, so where one cannot be kept, decoding goes on under the hard masks alone.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from ..lyrics import Lyrics
from ..network.context import ABSENT, Cursor
from ..network.heads import CHOICES, HOLD, onset
from ..network.masks import DURATION_TICKS, POSITION_TICKS, onset_ticks
from ..song import Note
from ..theory import TICKS_PER_QUARTER, Meter
from .form import Line
from .request import Request

_FORBIDDEN = -1e4
_DISCOURAGED = -2.0
_SHORTEST_NOTE = 120
_QUICKEST_EASY_SECONDS = 0.16
_WIDEST_LEAP = 12
_AWKWARD_LEAPS = (6, 10, 11)

_PITCHES = np.arange(CHOICES["pitch"])
_BY_LEAP = _FORBIDDEN * (_PITCHES > _WIDEST_LEAP) + _DISCOURAGED * np.isin(_PITCHES, _AWKWARD_LEAPS)


@cache
def _weakness(meter: Meter) -> np.ndarray:
    return np.array([meter.weakness(tick) for tick in range(meter.bar_ticks)])


def _stress_slopes(lyrics: Lyrics, line: Line) -> np.ndarray:
    """1 for a syllable that leads up to its word's main stress, -1 for that stress before a weak syllable.

    Indexed by how many syllables of the line follow.
    """
    slopes = []
    for stresses in lyrics.stresses[line.first : line.stop]:
        slopes += [(pair == (0, 1)) - (pair == (1, 0)) for pair in pairwise(stresses)] + [0]
    return np.array(slopes[::-1])


class Steering:
    """Steers one line, to start no sooner than each row's tick in `earliest`.

    `first_slot` is the cursor's slot while it still stands before the line. `unlike` is the line's old
    tune, from which the new one must differ at the middle syllable at least.
    """

    def __init__(
        self,
        request: Request,
        lyrics: Lyrics,
        line: Line,
        first_slot: int,
        earliest: np.ndarray,
        unlike: Sequence[Note] = (),
    ) -> None:
        self.line, self.first_slot, self.earliest = line, first_slot, earliest
        meter = Meter.parse(request.conditions.meter)
        self.weakness, self.slopes = _weakness(meter), _stress_slopes(lyrics, line)
        self.triplet = _SHORTEST_NOTE if meter.is_compound else 160  # compound time is in threes already
        seconds = DURATION_TICKS / TICKS_PER_QUARTER * 60 / (request.conditions.tempo or 120)
        self.by_haste = _DISCOURAGED * (seconds < _QUICKEST_EASY_SECONDS)
        self.is_odd_place = (POSITION_TICKS % _SHORTEST_NOTE != 0) & (POSITION_TICKS % self.triplet != 0)
        # Firmer than the other rules together, so that none of them is kept by leaving the key.
        self.by_key = 5 * _FORBIDDEN * ~np.isin(_PITCHES % 12, sorted(request.pitch_classes))
        is_tonic, is_stable = request.key.tonic == _PITCHES % 12, np.isin(_PITCHES % 12, [*request.key.triad])
        self.by_rest = _FORBIDDEN * (2 - is_tonic - is_stable)
        old, self.after_middle = [note.pitch for note in unlike if note.syllable], line.syllables // 2
        old_pitch = old[-1 - self.after_middle] if len(old) == line.syllables else ABSENT
        self.by_sameness = 1.5 * _FORBIDDEN * (old_pitch == _PITCHES)

    def _bad_onsets(self, cursor: Cursor, step: np.ndarray) -> np.ndarray:
        """(songs, bars, positions). Breathe between lines, never inside a word, and keep to plain rhythms."""
        earliest = np.maximum(cursor.end, self.earliest)
        may_rest = (step != HOLD) & (cursor.left_in_word == 0)
        latest = cursor.end + may_rest * cursor.bar_ticks * (1 + (cursor.deadline != ABSENT))
        ticks = onset_ticks(cursor)
        is_odd = self.is_odd_place | (cursor.bar_ticks[:, None, None] <= POSITION_TICKS)
        return is_odd | (ticks < earliest[:, None, None]) | (ticks > latest[:, None, None])

    def _bad_durations(self, start: np.ndarray) -> np.ndarray:
        """A note ends where another can start, and a triplet runs on to the beat."""
        ends = start[:, None] + DURATION_TICKS
        is_plain = ends % np.where(start % _SHORTEST_NOTE != 0, 480, _SHORTEST_NOTE)[:, None] == 0
        is_triplet = (
            (ends % self.triplet == 0) & (start % self.triplet == 0)[:, None] & (DURATION_TICKS <= 320)
        )
        return ~(is_plain | is_triplet) | (DURATION_TICKS < _SHORTEST_NOTE)

    def _against_stress(self, cursor: Cursor, step: np.ndarray, start: np.ndarray) -> np.ndarray:
        """The durations that would put the word's next syllable on the wrong side of the beat."""
        slope = self.slopes.take(cursor.next_left_in_line, mode="clip") * (step != HOLD)
        ends = start[:, None] + DURATION_TICKS
        rise = self.weakness.take(start, mode="wrap")[:, None] - self.weakness.take(ends, mode="wrap")
        return rise * slope[:, None] < 0

    def _pitches(self, cursor: Cursor, step: np.ndarray) -> np.ndarray:
        leaps = np.abs(_PITCHES - cursor.pitch[:, None]) * (cursor.pitch != ABSENT)[:, None]
        opens_syllable = step != HOLD
        is_last = opens_syllable & (cursor.next_left_in_line == 0) & self.line.closes
        is_middle = opens_syllable & (cursor.next_left_in_line == self.after_middle)
        by_place = is_last[:, None] * self.by_rest + is_middle[:, None] * self.by_sameness
        return self.by_key + _BY_LEAP[leaps] + by_place

    def __call__(self, name: str, cursor: Cursor, chosen: dict[str, np.ndarray]) -> np.ndarray | None:
        if name == "step" and self.line.closes:
            is_over = (cursor.slot > self.first_slot) & (cursor.left_in_line == 0)
            return _FORBIDDEN * (is_over[:, None] & (np.arange(CHOICES["step"]) == HOLD))
        if name == "bar":
            self.bad_onsets = self._bad_onsets(cursor, chosen["step"])
            return np.where(self.bad_onsets.all(-1), _FORBIDDEN, 0)
        if name == "position":
            return _FORBIDDEN * self.bad_onsets[np.arange(len(self.bad_onsets)), chosen["bar"]]
        if name == "duration":
            start = onset(cursor, chosen["bar"], POSITION_TICKS[chosen["position"]])
            by_stress = _DISCOURAGED * self._against_stress(cursor, chosen["step"], start)
            return _FORBIDDEN * self._bad_durations(start) + self.by_haste + by_stress
        return self._pitches(cursor, chosen["step"]) if name == "pitch" else None
