"""A musician's rules that can be kept a note at a time, as additions to the logits.

They are finite, so where one cannot be kept, decoding goes on under the hard masks alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from ..chords import Chord, Harmony, chord_at
from ..lyrics import Lyrics
from ..network.context import ABSENT, Cursor
from ..network.heads import CHOICES, HOLD, onset
from ..network.masks import DURATION_TICKS, POSITION_TICKS, onset_ticks
from ..song import MAX_TICK, Note
from ..styles import MelodyRules
from ..theory import MAJOR_SCALE, TICKS_PER_QUARTER, Key, Meter
from ..theory.accents import leans_on_next_word
from ..theory.tunes import Figure
from .lines import SHORTEST_NOTE, Line
from .rephrasing import pitch_near
from .request import Request

_FORBIDDEN = -1e4
_DISCOURAGED = -2.0
_EASY_SECONDS, _HASTY_SECONDS = 0.17, 0.11  # a note between these is discouraged in part
_SWUNG_SIXTEENTHS, _SWUNG_TRIPLETS = -8.0, -3.0
_EIGHTH, _TRIPLET = 240, 160
_WIDEST_LEAP = 12
_AWKWARD_LEAPS = (6, 10, 11)
_AGAINST_STRESS = -1.0
_PRIMARY_ROOTS = (0, 5, 7)  # semitones above the tonic
_CLASHING = -3.0
_TO_DRAFT_PITCH, _TO_DRAFT_LANDING = 1.3, 6.0
_SPARED_PACE = 0.6  # a line that leaves its later syllables less than this share of their time is held back

_PITCHES = np.arange(CHOICES["pitch"])
_BY_LEAP = _FORBIDDEN * (_PITCHES > _WIDEST_LEAP) + _DISCOURAGED * np.isin(_PITCHES, _AWKWARD_LEAPS)


@dataclass(frozen=True)
class Goal:
    """What one take's plan asks of a line, in ticks of the song."""

    earliest: int
    latest: int = MAX_TICK  # for its first note
    last_start: int = MAX_TICK
    end: int = MAX_TICK
    chords: Sequence[Chord] = ()
    register: int | None = None
    anchors: Sequence[tuple[int, int]] = ()  # the tick at which a syllable's typed chord falls
    place: int = 0  # the bar line that it belongs to
    draft: Sequence[Note] = ()  # the tune that it returns on, and should keep near
    taken_figures: frozenset[Figure] = frozenset()  # those of the other kinds of section


@dataclass(frozen=True)
class Pull:
    """How hard the plan is pressed on a model: not at all on one that has learnt to follow it."""

    to_chord: float
    to_register: float

    @staticmethod
    def on(model_sees_plan: bool) -> "Pull":
        return Pull(0.0, 0.0) if model_sees_plan else Pull(1.5, 0.06)


@cache
def _weakness(meter: Meter) -> np.ndarray:
    return np.array([meter.weakness(tick) for tick in range(meter.bar_ticks)])


@lru_cache(maxsize=1024)
def _colours(harmony: Harmony | None, key: Key, rules: MelodyRules, usual: frozenset[int]) -> np.ndarray:
    """(3, pitches): the bias on any note, the further bias on a long one, and 1 for a note of the chord."""
    tones = harmony.pitch_classes if harmony else frozenset[int]()
    plain = {(key.offset + step) % 12 for step in MAJOR_SCALE}
    # A chord's own accidental displaces the key's note of that letter: no G over E major in A minor.
    written = {tone: key.spell(tone) for tone in tones - plain}
    displaced = {(tone + key.signature(letter) - alter) % 12 for tone, (letter, alter, _) in written.items()}
    inside = (usual - key.scale | plain if harmony else usual) - displaced | tones
    # Blue notes belong over the three primary chords. Over the others they are only wrong notes.
    takes_blue = key.mode == "major" and (not harmony or (harmony.root - key.tonic) % 12 in _PRIMARY_ROOTS)
    blue = {(key.tonic + step) % 12 for step in rules.blue_notes if takes_blue}
    rows = [
        (
            rules.outside_key * (pitch not in inside | blue),
            _CLASHING * (pitch not in tones and ((pitch - 1) % 12 in tones or pitch not in inside)),
            pitch in tones,
        )
        for pitch in range(12)
    ]
    return np.array(rows).T[:, _PITCHES % 12]


def _stress_slopes(lyrics: Lyrics, line: Line) -> np.ndarray:
    """1 for a syllable that leads up to its word's main stress, -1 for that stress before a weak syllable.

    Indexed by how many syllables of the line follow.
    """
    slopes = []
    for stresses in lyrics.stresses[line.first : line.stop]:
        slopes += [(pair == (0, 1)) - (pair == (1, 0)) for pair in pairwise(stresses)] + [0]
    return np.array(slopes[::-1])


def _leaning_syllables(lyrics: Lyrics, line: Line) -> np.ndarray:
    """Which syllables belong to a word such as "the", which leans on the next. Indexed as the slopes are."""
    leans = []
    for index in range(line.first, line.stop):
        is_leaning = index + 1 < line.stop and leans_on_next_word(lyrics.words[index].text)
        leans += [is_leaning] * len(lyrics.stresses[index])
    return np.array(leans[::-1])


def _subdivision_biases(request: Request) -> np.ndarray:
    """For each tick of a beat, the bias on leaving the grid of eighths for it."""
    rules, ticks = request.style.melody, np.arange(TICKS_PER_QUARTER)
    sixteenths, triplets = (
        (_SWUNG_SIXTEENTHS, _SWUNG_TRIPLETS) if request.swing else (rules.sixteenths, rules.triplets)
    )
    return np.where(ticks % _EIGHTH == 0, 0.0, np.where(ticks % _TRIPLET == 0, triplets, sixteenths))


def _syllables_after(cursor: Cursor, step: np.ndarray) -> np.ndarray:
    """How many of the line follow the note that is being chosen."""
    return np.asarray(np.where(step == HOLD, cursor.left_in_line, cursor.next_left_in_line))


class Steering:
    """Steers one line. Each row of the batch has its goal, and the song's tick at which its window opens.

    `first_slot` is the cursor's slot while it still stands before the line. `unlike` is the line's old
    tune, from which the new one must differ at the middle syllable at least.
    """

    def __init__(
        self,
        request: Request,
        lyrics: Lyrics,
        line: Line,
        first_slot: int,
        goals: Sequence[Goal],
        origins: Sequence[int],
        pull: Pull,
        unlike: Sequence[Note] = (),
    ) -> None:
        self.request, self.line, self.first_slot, self.pull = request, line, first_slot, pull
        self.goals, self.origins, self.key, meter = goals, origins, request.key, request.meter
        bounds = np.array([(goal.earliest, goal.latest, goal.last_start, goal.end) for goal in goals])
        self.earliest, self.latest, self.last_start, self.end = bounds.T - origins
        self.pace = np.minimum((self.last_start - self.earliest) / line.syllables, TICKS_PER_QUARTER)
        self.weakness, self.slopes, self.beat = (
            _weakness(meter),
            _stress_slopes(lyrics, line),
            meter.beat_ticks,
        )
        self.triplet = SHORTEST_NOTE if meter.is_compound else _TRIPLET  # compound time is in threes already
        seconds = DURATION_TICKS / TICKS_PER_QUARTER * 60 / request.tempo
        self.by_haste = np.interp(seconds, (_HASTY_SECONDS, _EASY_SECONDS), (_DISCOURAGED, 0))
        self.by_subdivision = _subdivision_biases(request)
        self.is_odd_place = (POSITION_TICKS % SHORTEST_NOTE != 0) & (POSITION_TICKS % self.triplet != 0)
        self.by_register = np.array(
            [-pull.to_register * (_PITCHES - (goal.register or _PITCHES)) ** 2 for goal in goals]
        )
        self.leans = _leaning_syllables(lyrics, line)
        is_tonic, is_stable = self.key.tonic == _PITCHES % 12, np.isin(_PITCHES % 12, [*self.key.triad])
        self.by_rest = _FORBIDDEN * (2 - is_tonic - is_stable)
        old, self.after_middle = [note.pitch for note in unlike if note.syllable], line.syllables // 2
        old_pitch = old[-1 - self.after_middle] if len(old) == line.syllables else ABSENT
        self.by_sameness = 2.5 * _FORBIDDEN * (old_pitch == _PITCHES)

    def _is_inside(self, cursor: Cursor) -> np.ndarray:
        return np.asarray(cursor.slot > self.first_slot)

    def _steps(self, cursor: Cursor) -> np.ndarray:
        """No melisma on a word such as "the", on the song's last syllable, or when time is short."""
        is_last = (cursor.left_in_line == 0) & self.line.closes
        is_late = cursor.end + cursor.left_in_line * _SPARED_PACE * self.pace > self.last_start
        is_barred = self._is_inside(cursor) & (is_last | is_late)
        bias = _DISCOURAGED * self.leans.take(cursor.left_in_line, mode="clip")
        return np.where(is_barred, _FORBIDDEN, bias)[:, None] * (np.arange(CHOICES["step"]) == HOLD)

    def _lateness(self, ticks: np.ndarray, following: np.ndarray) -> np.ndarray:
        """The bias on a next syllable at (rows, n) `ticks`, with `following` more of the line behind it."""
        room = (self.last_start[:, None] - ticks) / np.maximum(following, 0.25)[:, None]
        spared = (_SPARED_PACE * self.pace * (following > 0))[:, None]
        is_too_late = ticks + (following * SHORTEST_NOTE)[:, None] > self.last_start[:, None]
        return np.where(
            is_too_late, _FORBIDDEN / 2 - ticks / 10, -6 * (1 - room / (spared + 1)).clip(0, 1) * (spared > 0)
        )

    def _onsets(self, cursor: Cursor, step: np.ndarray) -> np.ndarray:
        """(rows, bars, positions). Start on the plan, never rest inside a word or after "the", and keep to
        plain rhythms.
        """
        ticks, is_inside = onset_ticks(cursor), self._is_inside(cursor)
        earliest = np.maximum(cursor.end, self.earliest)
        leans = self.leans.take(cursor.left_in_line, mode="clip")
        may_rest = (step != HOLD) & (cursor.left_in_word == 0) & ~leans
        latest = np.where(is_inside, cursor.end + may_rest * cursor.bar_ticks, self.latest)
        latest = np.where(is_inside, latest, np.maximum(latest, earliest + SHORTEST_NOTE))
        is_odd = self.is_odd_place | (cursor.bar_ticks[:, None, None] <= POSITION_TICKS)
        is_bad = is_odd | (ticks < earliest[:, None, None]) | (ticks > latest[:, None, None])
        by_time = self._lateness(ticks.reshape(len(ticks), -1), _syllables_after(cursor, step))
        by_subdivision = self.by_subdivision[POSITION_TICKS % TICKS_PER_QUARTER] * (
            ticks > cursor.end[:, None, None]
        )
        return _FORBIDDEN * is_bad + by_time.reshape(ticks.shape) + by_subdivision

    def _bad_durations(self, start: np.ndarray) -> np.ndarray:
        """A note ends where another can start, and a triplet runs on to the beat."""
        ends = start[:, None] + DURATION_TICKS
        is_plain = ends % np.where(start % SHORTEST_NOTE != 0, 480, SHORTEST_NOTE)[:, None] == 0
        is_triplet = (
            (ends % self.triplet == 0) & (start % self.triplet == 0)[:, None] & (DURATION_TICKS <= 320)
        )
        return ~(is_plain | is_triplet) | (DURATION_TICKS < SHORTEST_NOTE)

    def _against_stress(self, cursor: Cursor, step: np.ndarray, start: np.ndarray) -> np.ndarray:
        """The durations that would put the word's next syllable on the wrong side of the beat."""
        slope = self.slopes.take(cursor.next_left_in_line, mode="clip") * (step != HOLD)
        ends, beat = start[:, None] + DURATION_TICKS, (start + -start % self.beat)[:, None]
        felt = np.where((beat - start[:, None] <= 240) & (ends > beat), beat, start[:, None])
        rise = self.weakness.take(felt, mode="wrap") - self.weakness.take(ends, mode="wrap")
        return rise * slope[:, None] < 0

    def _durations(self, cursor: Cursor, step: np.ndarray, start: np.ndarray) -> np.ndarray:
        ends, left = start[:, None] + DURATION_TICKS, _syllables_after(cursor, step)
        by_time = np.where(
            left[:, None] > 0, self._lateness(ends, left - 1), _FORBIDDEN / 2 * (ends > self.end[:, None])
        )
        by_stress = _AGAINST_STRESS * self._against_stress(cursor, step, start)
        by_subdivision = self.by_subdivision[ends % TICKS_PER_QUARTER] * (start % _EIGHTH == 0)[:, None]
        return _FORBIDDEN * self._bad_durations(start) + self.by_haste + by_subdivision + by_stress + by_time

    def _pitches(
        self, cursor: Cursor, step: np.ndarray, start: np.ndarray, duration: np.ndarray
    ) -> np.ndarray:
        rules, usual = self.request.style.melody, self.request.pitch_classes
        heard = (
            start + np.minimum(duration * 2 // 3, 240) + self.origins
        ).tolist()  # a note may be early for its chord
        chords = (chord_at(goal.chords, tick) for goal, tick in zip(self.goals, heard, strict=True))
        by_key, by_clash, in_chord = np.stack(
            [_colours(chord and chord.harmony, self.key, rules, usual) for chord in chords], 1
        )
        opens_syllable = step != HOLD
        ends_line = opens_syllable & (cursor.next_left_in_line == 0)
        weight = np.maximum(np.minimum(duration / self.beat, 1.5), ends_line)[:, None]
        bias = by_key + by_clash * (weight > 1) + self.pull.to_chord * weight * in_chord + self.by_register
        bias += _BY_LEAP[np.abs(_PITCHES - cursor.pitch[:, None]) * (cursor.pitch != ABSENT)[:, None]]
        # A melisma that stays on its pitch is only a tie, and is sung as a stutter.
        bias += _FORBIDDEN / 2 * ((cursor.pitch[:, None] == _PITCHES) & ~opens_syllable[:, None])
        if self.goals[0].draft:
            bias += self._to_drafts(start, duration, ends_line)
        if self.line.closes:
            by_chord = 2.2 * _FORBIDDEN * (in_chord - 1) * bool(self.request.own_chords)
            bias += ends_line[:, None] * (self.by_rest + by_chord)
        is_middle = opens_syllable & (cursor.next_left_in_line == self.after_middle)
        return bias + is_middle[:, None] * self.by_sameness

    def _to_drafts(self, start: np.ndarray, duration: np.ndarray, ends_line: np.ndarray) -> np.ndarray:
        """Lean towards what the draft sings at that time, and land where it lands."""
        bias = np.zeros((len(start), len(_PITCHES)))
        for row, (goal, middle) in enumerate(
            zip(self.goals, start + duration // 2 + self.origins, strict=True)
        ):
            if goal.draft and ends_line[row]:
                bias[row, goal.draft[-1].pitch] = _TO_DRAFT_LANDING
            elif goal.draft:
                bias[row, pitch_near(goal.draft, middle)] = _TO_DRAFT_PITCH
        return bias

    def __call__(self, name: str, cursor: Cursor, chosen: dict[str, np.ndarray]) -> np.ndarray | None:
        if name == "step":
            return self._steps(cursor)
        if name == "bar":
            self.by_onset = self._onsets(cursor, chosen["step"])
            return np.asarray(self.by_onset.max(-1))
        if name == "position":
            return self.by_onset[np.arange(len(self.by_onset)), chosen["bar"]]
        if name == "tempo":
            return None
        start = onset(cursor, chosen["bar"], POSITION_TICKS[chosen["position"]])
        if name == "duration":
            return self._durations(cursor, chosen["step"], start)
        return self._pitches(cursor, chosen["step"], start, DURATION_TICKS[chosen["duration"]])
