"""What the steering rules look at: the line being composed, and the note as far as it is chosen."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...chords import Chord, Harmony
from ...lyrics import Lyrics
from ...network.choices import HOLD, PITCHES, onset
from ...network.context import ABSENT, Cursor
from ...network.masks import DURATION_TICKS, POSITION_TICKS, bar_lines
from ...song import Note
from ...styles import MelodyRules
from ...theory import MAJOR_SCALE, TICKS_PER_QUARTER, Key, Meter
from ...theory.accents import leans_on_next_word
from ..lines import SHORTEST_NOTE, Line
from ..rephrasing import pitch_near
from ..request import Request
from .goal import Goal

ALL_PITCHES = np.arange(PITCHES)
EIGHTH, TRIPLET = TICKS_PER_QUARTER // 2, TICKS_PER_QUARTER // 3

_HEARD_AFTER = np.minimum(DURATION_TICKS * 2 // 3, EIGHTH)  # ticks, for each duration
_EASY_SECONDS, _HASTY_SECONDS = 0.14, 0.10  # a note between these lengths is hasty in part
_PRIMARY_ROOTS = (0, 5, 7)  # I, IV and V, in semitones above the tonic
# The biases in a swung song, whose eighths already take the place of these rhythms.
_SWUNG_SIXTEENTHS, _SWUNG_TRIPLETS = -8.0, -3.0
_HEAVIEST_BEATS = 1.5
_SPARED_SHARE = 0.6  # later syllables are rushed when they are left less than this share of their time
# For each last pitch, the semitones to every pitch. The last row is ABSENT's.
_LEAPS = np.vstack([np.abs(ALL_PITCHES - ALL_PITCHES[:, None]), 0 * ALL_PITCHES])


@cache
def _weakness_by_tick(meter: Meter) -> np.ndarray:
    return np.array([meter.weakness(tick) for tick in range(meter.bar_ticks)])


def _stress_slopes(lyrics: Lyrics, line: Line) -> np.ndarray:
    """1 for a syllable that leads up to its word's main stress, -1 for that stress before a weak syllable."""
    slopes = []
    for stresses in lyrics.stresses[line.first : line.stop]:
        slopes += [(pair == (0, 1)) - (pair == (1, 0)) for pair in pairwise(stresses)] + [0]
    return np.array(slopes[::-1])


def _leaning_syllables(lyrics: Lyrics, line: Line) -> np.ndarray:
    """Which syllables belong to a word such as "the", which leans on the next."""
    leans = []
    for index in range(line.first, line.stop):
        is_leaning = index + 1 < line.stop and leans_on_next_word(lyrics.words[index].text)
        leans += [is_leaning] * len(lyrics.stresses[index])
    return np.array(leans[::-1])


@lru_cache(maxsize=64)
def _subdivision_biases(rules: MelodyRules, swings: bool) -> np.ndarray:
    """For each tick of a quarter note, the style's bias on leaving the grid of eighths for it."""
    ticks = np.arange(TICKS_PER_QUARTER)
    sixteenths = _SWUNG_SIXTEENTHS if swings else rules.sixteenths
    triplets = _SWUNG_TRIPLETS if swings else rules.triplets
    return np.where(ticks % EIGHTH == 0, 0.0, np.where(ticks % TRIPLET == 0, triplets, sixteenths))


class SteeredLine:
    """What stays the same for a whole line. Arrays of ticks have one value per row, in the window's time.

    Arrays over the line's syllables are indexed by how many syllables follow, as the cursor counts them.
    """

    def __init__(
        self,
        request: Request,
        lyrics: Lyrics,
        line: Line,
        first_slot: int,
        goals: Sequence[Goal],
        origins: Sequence[int],
        unlike: Sequence[Note],
    ) -> None:
        self.request, self.first_slot, self.goals = request, first_slot, goals
        self.origins = np.array(origins)
        self.closes_song = line.closes

        bounds = np.array([(goal.earliest, goal.latest, goal.last_start, goal.end) for goal in goals])
        self.earliest, self.latest, self.last_start, self.end = bounds.T - origins
        ticks_per_syllable = np.minimum((self.last_start - self.earliest) / line.syllables, TICKS_PER_QUARTER)
        self.spared_ticks = _SPARED_SHARE * ticks_per_syllable

        meter = request.meter
        self.weakness, self.beat_ticks = _weakness_by_tick(meter), meter.beat_ticks
        self.triplet = SHORTEST_NOTE if meter.is_compound else TRIPLET  # compound time is in threes already
        is_off_grid = (POSITION_TICKS % SHORTEST_NOTE != 0) & (POSITION_TICKS % self.triplet != 0)
        self.is_odd_position = is_off_grid | (meter.bar_ticks <= POSITION_TICKS)
        self.subdivision_biases = _subdivision_biases(request.style.melody, bool(request.swing))
        seconds = DURATION_TICKS / TICKS_PER_QUARTER * 60 / request.tempo
        self.haste = np.interp(seconds, (_HASTY_SECONDS, _EASY_SECONDS), (1, 0))

        by_take = {id(goal): goal for goal in goals}  # a take's candidates share its goal
        spans = {take: _ChordSpans.of(goal.chords, request) for take, goal in by_take.items()}
        self.chord_spans = [spans[id(goal)] for goal in goals]

        self.stress_slopes = _stress_slopes(lyrics, line)
        self.leans = _leaning_syllables(lyrics, line)
        self.after_middle = line.syllables // 2
        old_pitches = [note.pitch for note in unlike if note.syllable]
        is_comparable = len(old_pitches) == line.syllables
        self.old_middle_pitch = old_pitches[-1 - self.after_middle] if is_comparable else ABSENT


class PitchKinds(NamedTuple):
    """Flags along a last axis of pitches."""

    is_outside: np.ndarray  # in neither the key nor the chord, and no blue note either
    clashes: np.ndarray  # outside the chord, and either a semitone above one of its notes or out of the key
    is_on_chord: np.ndarray


@lru_cache(maxsize=1024)
def _pitch_kinds(harmony: Harmony | None, key: Key, rules: MelodyRules, usual: frozenset[int]) -> np.ndarray:
    """(3, pitches): the fields of PitchKinds over one chord. `usual` holds the song's pitch classes."""
    tones = harmony.pitch_classes if harmony else frozenset[int]()
    signature_scale = {(key.offset + step) % 12 for step in MAJOR_SCALE}
    # A chord's own accidental displaces the key's note of that letter: no G over E major in A minor.
    spellings = {tone: key.spell(tone) for tone in tones - signature_scale}
    displaced = {
        (tone + key.signature(letter) - alter) % 12 for tone, (letter, alter, _) in spellings.items()
    }
    scale = (usual - key.scale) | signature_scale if harmony else usual
    inside = (scale - displaced) | tones
    # Blue notes belong over the three primary chords. Over the others they are only wrong notes.
    is_primary = not harmony or (
        (harmony.root - key.tonic) % 12 in _PRIMARY_ROOTS and harmony.quality != "minor"
    )
    blue = {(key.tonic + step) % 12 for step in rules.blue_notes if is_primary and key.mode == "major"}
    kinds = [
        (
            pitch not in inside | blue,
            pitch not in tones and ((pitch - 1) % 12 in tones or pitch not in inside),
            pitch in tones,
        )
        for pitch in range(12)
    ]
    return np.array(kinds).T[:, ALL_PITCHES % 12]


class _ChordSpans(NamedTuple):
    """A line's chords and the gaps around them, in turn. `bounds` holds the ticks between them."""

    bounds: list[int]
    pitch_kinds: list[np.ndarray]

    @staticmethod
    def of(chords: Sequence[Chord], request: Request) -> "_ChordSpans":
        song = request.key, request.style.melody, request.pitch_classes
        in_a_gap = _pitch_kinds(None, *song)
        spans = _ChordSpans([], [in_a_gap])
        for chord in chords:
            spans.bounds.extend((chord.start, chord.end))
            spans.pitch_kinds.extend((_pitch_kinds(chord.harmony, *song), in_a_gap))
        return spans


class NoteSoFar:
    """The next note of each row. A property may be read once the choices that it needs are made."""

    def __init__(self, line: SteeredLine, cursor: Cursor, chosen: dict[str, np.ndarray]) -> None:
        self.line, self.cursor, self.chosen = line, cursor, chosen

    @cached_property
    def is_inside_line(self) -> np.ndarray:
        """False for the line's first note."""
        return self.cursor.slot > self.line.first_slot

    @cached_property
    def follows_leaning_word(self) -> np.ndarray:
        return self.line.leans.take(self.cursor.left_in_line, mode="clip")

    @cached_property
    def opens_syllable(self) -> np.ndarray:
        return self.chosen["step"] != HOLD

    @cached_property
    def syllables_after(self) -> np.ndarray:
        """How many syllables of the line follow this note's."""
        return np.where(self.opens_syllable, self.cursor.next_left_in_line, self.cursor.left_in_line)

    @cached_property
    def ends_line(self) -> np.ndarray:
        return self.opens_syllable & (self.cursor.next_left_in_line == 0)

    @cached_property
    def possible_starts(self) -> np.ndarray:
        """(rows, bars, positions), up to the last bar in which any row's note would be in place."""
        lines = bar_lines(self.cursor)
        bars = max(np.count_nonzero((lines <= self.latest_start[:, None]).any(0)), 1)
        return lines[:, :bars, None] + POSITION_TICKS

    @cached_property
    def earliest_start(self) -> np.ndarray:
        return np.maximum(self.cursor.end, self.line.earliest)

    @cached_property
    def latest_start(self) -> np.ndarray:
        """A first note keeps to its line's planned time. No rest falls inside a word, or after "the"."""
        cursor = self.cursor
        may_rest = self.opens_syllable & (cursor.left_in_word == 0) & ~self.follows_leaning_word
        latest_inside = cursor.end + may_rest * cursor.bar_ticks
        latest_first = np.maximum(self.line.latest, self.earliest_start + SHORTEST_NOTE)
        return np.where(self.is_inside_line, latest_inside, latest_first)

    @cached_property
    def start(self) -> np.ndarray:
        return onset(self.cursor, self.chosen["bar"], POSITION_TICKS[self.chosen["position"]])

    @cached_property
    def possible_ends(self) -> np.ndarray:
        """(rows, durations)"""
        return self.start[:, None] + DURATION_TICKS

    @cached_property
    def duration(self) -> np.ndarray:
        return DURATION_TICKS[self.chosen["duration"]]

    @cached_property
    def prominence(self) -> np.ndarray:
        """(rows, 1): the note's length in beats, up to a limit. A line's last note counts as 1 at least."""
        beats = np.minimum(self.duration / self.line.beat_ticks, _HEAVIEST_BEATS)
        return np.maximum(beats, self.ends_line)[:, None]

    @cached_property
    def leaps(self) -> np.ndarray:
        """(rows, pitches): the semitones from the last note."""
        return _LEAPS.take(self.cursor.pitch, 0)

    @cached_property
    def pitch_kinds(self) -> PitchKinds:
        """(rows, pitches), over the chord that the note is heard against, which it may come early for."""
        heard_at = self.start + _HEARD_AFTER[self.chosen["duration"]] + self.line.origins
        rows = zip(self.line.chord_spans, heard_at.tolist(), strict=True)
        kinds = np.array([spans.pitch_kinds[bisect_right(spans.bounds, tick)] for spans, tick in rows])
        return PitchKinds(kinds[:, 0], kinds[:, 1], kinds[:, 2])

    @cached_property
    def draft_pitches(self) -> np.ndarray:
        """(rows, pitches): what each row's draft sings now, or at the end of the line its last pitch."""
        middles = self.start + self.duration // 2 + self.line.origins
        is_in_draft = np.zeros((len(middles), PITCHES), bool)
        for row, goal in enumerate(self.line.goals):
            if goal.draft:
                pitch = goal.draft[-1].pitch if self.ends_line[row] else pitch_near(goal.draft, middles[row])
                is_in_draft[row, pitch] = True
        return is_in_draft
