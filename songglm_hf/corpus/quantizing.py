"""From played timing to written timing: the coarsest grid that fits, with legato notes touching."""

from itertools import pairwise
from statistics import median

import numpy as np
from numpy.typing import NDArray

from ..song import Note
from ..theory import TICKS_PER_QUARTER, Meter
from ..tokens.grid import snap_notes
from .draft import Draft, DraftNote, Rejection

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

STEPS_A_BEAT = 12
STEP_TICKS = TICKS_PER_QUARTER // STEPS_A_BEAT
SLOTS = np.array([0, 2, 3, 4, 6, 8, 9, 10])
"""Where in a beat a played note can be meant to start, in twelfths: sixteenths and triplets."""
MIN_HELD_SHARE = 0.2
MAX_MEDIAN_ERROR = 0.055

_SLOT_PRIOR = np.array([0.42, 0.004, 0.06, 0.02, 0.36, 0.04, 0.09, 0.006])
_STRAY_BEATS, _RARE_SLOT_SHARE, _PASSAGE_NOTES = 0.1, 0.03, 9
_EIGHTH, _SIXTEENTH, _THIRTY_SECOND = 240, 120, 60


def nearest_steps(beats: Floats, spread: float, rounds: int = 3) -> tuple[Ints, Floats]:
    """Each time's likeliest slot, as steps from 0, and its distance from that slot in beats.

    `spread` is the timing noise in beats. The slots' odds are learnt from the song itself, so that one late
    note in a song of eighths stays an eighth, while a song of triplets keeps them.
    """
    errors = (beats[:, None] - SLOTS / STEPS_A_BEAT + 0.5) % 1 - 0.5
    fits = np.exp(-0.5 * (errors / spread) ** 2) + 1e-3 * np.exp(-np.abs(errors) / (2 * spread))
    odds = _SLOT_PRIOR
    for _ in range(rounds):
        shares = fits * odds
        odds = (shares / shares.sum(1, keepdims=True)).mean(0) ** 1.3 + 0.02 * _SLOT_PRIOR
    error = errors[np.arange(len(beats)), (fits * odds).argmax(1)]
    return np.rint((beats - error) * STEPS_A_BEAT).astype(np.int64), error


def _separate(starts: list[int]) -> None:
    """Move a note that shares its slot with the next one back, as a singer would a grace note."""
    for index in range(len(starts) - 2, -1, -1):
        if starts[index] > starts[index + 1] - _THIRTY_SECOND:
            roomy = (starts[index + 1] - _SIXTEENTH) // _SIXTEENTH * _SIXTEENTH
            is_free = index == 0 or starts[index - 1] < roomy
            starts[index] = roomy if is_free else (starts[index + 1] // _THIRTY_SECOND - 1) * _THIRTY_SECOND


def _written_end(start: int, played_end: float, following: int, is_within_word: bool) -> int:
    room, gap = following - start, following - played_end
    if room <= TICKS_PER_QUARTER or gap < 0.8 * _EIGHTH or (is_within_word and gap < 2 * TICKS_PER_QUARTER):
        return following
    # Players let go early, so an end rounds up more readily than down.
    end = max(int(played_end / _EIGHTH + 0.7), (start + _EIGHTH + _SIXTEENTH) // _EIGHTH) * _EIGHTH
    return following if following - end < _EIGHTH else end


def place_notes(draft: Draft, starts: list[int], played_ends: Floats) -> None:
    """Give the notes these starts, in ticks, and ends that touch the next note but for real rests."""
    _separate(starts)
    bar = Meter.parse(draft.meter).bar_ticks
    shift = -(min(starts[0], 0) // bar) * bar
    draft.retime_marks(lambda tick: tick + shift)
    opens_word = [note is word.notes[0] for word in draft.words for note in word.notes]
    followers = [*starts[1:], int(played_ends[-1]) + 8 * TICKS_PER_QUARTER]
    for note, start, end, following, opens in zip(
        draft.notes, starts, played_ends.tolist(), followers, [*opens_word[1:], True], strict=True
    ):
        note.start = start + shift
        note.end = _written_end(start, end, following, not opens) + shift


def doubt_stray_notes(draft: Draft, errors: Floats, steps: Ints) -> None:
    """Mark the words of a passage that is off the grid, as where the tempo changes or the singer is free."""
    in_slot = steps % STEPS_A_BEAT
    is_rare = np.bincount(in_slot)[in_slot] < _RARE_SLOT_SHARE * len(steps)
    strays = (np.abs(errors) > _STRAY_BEATS) + 0.4 * is_rare + (np.diff(steps, prepend=steps[0] - 1) <= 0)
    nearby = np.convolve(strays, np.ones(_PASSAGE_NOTES))[_PASSAGE_NOTES // 2 :][: len(steps)]
    owners = [word for word in draft.words for _ in word.notes]
    for index in np.flatnonzero((nearby >= 0.4 * _PASSAGE_NOTES) & (strays > 0)):
        owners[index].is_doubtful = True


def _held_shares(notes: list[DraftNote]) -> list[float]:
    return [(note.end - note.start) / (later.start - note.start) for note, later in pairwise(notes)]


def check_note_lengths(draft: Draft) -> None:
    """Some karaoke files hold a click for each syllable, which says nothing of notes and rests."""
    if median(_held_shares(draft.notes)) < MIN_HELD_SHARE:
        raise Rejection("no note lengths", "the notes are clicks")


def is_played(draft: Draft) -> bool:
    """Whether the timing is a performer's or a sequencer's, as against a score's."""
    notes = draft.notes
    exact = sum(all(tick % 30 == 0 or tick % 40 == 0 for tick in (note.start, note.end)) for note in notes)
    return exact < 0.9 * len(notes) or median(_held_shares(notes)) < 1


def quantize(draft: Draft) -> None:
    """Tidy a played melody whose beats and bars are known. Words far from any slot become doubtful."""
    notes = draft.notes
    beats = np.array([note.start for note in notes]) / TICKS_PER_QUARTER
    # A whole track is often a little early or late.
    lags = np.linspace(-0.1, 0.1, 21)
    turns = 2 * np.pi * (beats - lags[:, None])
    lag = float(lags[(np.cos(turns) + np.cos(2 * turns) + np.cos(4 * turns)).sum(1).argmax()])
    steps, errors = nearest_steps(beats - lag, timing_spread(nearest_steps(beats - lag, 0.06)[1]))
    if float(np.median(np.abs(errors))) > MAX_MEDIAN_ERROR:
        raise Rejection("no steady beat", "the notes do not follow the file's beats")
    ends = np.array([note.end for note in notes]) - lag * TICKS_PER_QUARTER
    doubt_stray_notes(draft, errors, steps)
    place_notes(draft, (steps * STEP_TICKS).tolist(), ends)


def snap_to_finest_grid(draft: Draft) -> None:
    """The paper's quantizing: each note goes to the nearest 64th or triplet, and no rest is closed."""
    notes = draft.notes
    snapped = snap_notes([Note(note.start, note.end - note.start, note.pitch, 0, "") for note in notes])
    for note, written in zip(notes, snapped, strict=True):
        note.start, note.end = written.start, written.end


def timing_spread(errors: Floats) -> float:
    """A generous estimate of the timing noise, in beats, from the notes' distances to their slots."""
    return float(np.clip(2 * np.median(np.abs(errors)), 0.025, 0.08))
