"""One function per steering rule. Each says how far every value of a choice does what its name says.

A result broadcasts to (rows, values), or for a start to (rows, bars, positions). None means that the rule
has nothing to say about this line.
"""

from functools import cache

import numpy as np

from ...network.arrays import clip, is_all_false
from ...network.choices import CHOICES, HOLD
from ...network.masks import DURATION_TICKS, POSITION_TICKS
from ...theory import TICKS_PER_QUARTER
from ..lines import SHORTEST_NOTE
from .state import ALL_PITCHES, EIGHTH, NoteSoFar

_IS_HOLD = np.arange(CHOICES["step"]) == HOLD
_POSITIONS_IN_A_QUARTER = POSITION_TICKS % TICKS_PER_QUARTER
_FIFTH, _WIDEST_LEAP = 7, 12
_IS_AWKWARD_LEAP = np.isin(ALL_PITCHES, (6, 10, 11))  # the tritone and the sevenths
_LONGEST_TRIPLET = 2 * TICKS_PER_QUARTER // 3
_TICKS_PER_UNIT_OF_LATENESS = 50_000


# Steps


def _if_any(flags: np.ndarray, values: np.ndarray) -> np.ndarray | None:
    """The flagged `values`, in the flagged rows."""
    return None if is_all_false(flags) else flags[:, None] & values


def holds_a_leaning_word(note: NoteSoFar) -> np.ndarray | None:
    """A melisma on a word such as "the"."""
    return _if_any(note.follows_leaning_word, _IS_HOLD)


def holds_without_room(note: NoteSoFar) -> np.ndarray | None:
    """A melisma on the song's last syllable, or when the line is short of time."""
    line, left = note.line, note.cursor.left_in_line
    lacks_room = note.cursor.end + left * line.spared_ticks > line.last_start
    if line.closes_song:
        lacks_room |= left == 0
    return _if_any(note.is_inside_line & lacks_room, _IS_HOLD)


# Starts and durations both decide when the next syllable can come.


def _overrun(ticks: np.ndarray, is_too_late: np.ndarray) -> np.ndarray:
    """A little over 1 where it is too late, so that of two such ticks the earlier wins."""
    return is_too_late * (1 + ticks / _TICKS_PER_UNIT_OF_LATENESS)


def _latest_tick(note: NoteSoFar, following: np.ndarray) -> np.ndarray:
    """The last at which a syllable leaves time for the `following` ones."""
    return note.line.last_start - following * SHORTEST_NOTE


def _rush(note: NoteSoFar, ticks: np.ndarray, following: np.ndarray) -> np.ndarray:
    """From 0 to 1: how much a syllable at the (rows, n) ticks hurries the `following` ones."""
    line = note.line
    wanted = following * (line.spared_ticks + 1)
    per_tick = ((following > 0) & (line.spared_ticks > 0)) / np.maximum(wanted, 1)
    return clip((ticks - (line.last_start - wanted)[:, None]) * per_tick[:, None], 0, 1)


def starts_out_of_place(note: NoteSoFar) -> np.ndarray:
    """Off the line's planned time, off the rhythmic grid, or after a rest inside a word or after "the"."""
    ticks = note.possible_starts
    is_off_time = (ticks < note.earliest_start[:, None, None]) | (ticks > note.latest_start[:, None, None])
    return note.line.is_odd_position | is_off_time


def starts_too_late(note: NoteSoFar) -> np.ndarray:
    ticks = note.possible_starts
    return _overrun(ticks, ticks > _latest_tick(note, note.syllables_after)[:, None, None])


def start_rushes_the_line(note: NoteSoFar) -> np.ndarray:
    ticks = note.possible_starts
    return _rush(note, ticks.reshape(len(ticks), -1), note.syllables_after).reshape(ticks.shape)


def style_bias_on_start(note: NoteSoFar) -> np.ndarray:
    """On a start between the eighths, after a rest. Without a rest, the last duration has settled it."""
    follows_rest = note.possible_starts > note.cursor.end[:, None, None]
    return note.line.subdivision_biases[_POSITIONS_IN_A_QUARTER] * follows_rest


@cache
def _ends_off_the_grid(triplet: int) -> np.ndarray:
    """(ticks of a quarter note at which a note can start, durations)"""
    starts = np.arange(TICKS_PER_QUARTER)[:, None]
    ends = starts + DURATION_TICKS
    is_plain = ends % np.where(starts % SHORTEST_NOTE != 0, TICKS_PER_QUARTER, SHORTEST_NOTE) == 0
    is_triplet = (ends % triplet == 0) & (starts % triplet == 0) & (DURATION_TICKS <= _LONGEST_TRIPLET)
    return ~(is_plain | is_triplet) | (DURATION_TICKS < SHORTEST_NOTE)


def ends_off_the_grid(note: NoteSoFar) -> np.ndarray:
    """A note must end where another can start, and a triplet must run on to the beat."""
    return _ends_off_the_grid(note.line.triplet).take(note.start % TICKS_PER_QUARTER, 0)


def ends_too_late(note: NoteSoFar) -> np.ndarray:
    left, ends = note.syllables_after, note.possible_ends
    overrun = _overrun(ends, ends > _latest_tick(note, left - 1)[:, None])
    if is_all_false(is_last := left == 0):
        return overrun
    return np.where(is_last[:, None], ends > note.line.end[:, None], overrun)


def end_rushes_the_line(note: NoteSoFar) -> np.ndarray:
    return _rush(note, note.possible_ends, note.syllables_after - 1)


def is_hasty(note: NoteSoFar) -> np.ndarray:
    """Too short to pronounce at this tempo. A melisma's later notes have nothing to pronounce."""
    return note.line.haste * note.opens_syllable[:, None]


def goes_against_the_stress(note: NoteSoFar) -> np.ndarray | None:
    """The duration would put the word's next syllable on the wrong side of the beat."""
    line = note.line
    slope = line.stress_slopes.take(note.cursor.next_left_in_line, mode="clip") * note.opens_syllable
    if is_all_false(slope):
        return None
    start, ends = note.start[:, None], note.possible_ends
    next_beat = start + -start % line.beat_ticks
    is_syncopated = (next_beat - start <= EIGHTH) & (ends > next_beat)
    felt_start = np.where(is_syncopated, next_beat, start)
    rise = line.weakness[felt_start % len(line.weakness)] - line.weakness[ends % len(line.weakness)]
    return rise * slope[:, None] < 0


def style_bias_on_end(note: NoteSoFar) -> np.ndarray:
    """On leaving the grid of eighths."""
    is_on_eighth = note.start % EIGHTH == 0
    return note.line.subdivision_biases[note.possible_ends % TICKS_PER_QUARTER] * is_on_eighth[:, None]


# Pitches


def style_bias_on_pitch(note: NoteSoFar) -> np.ndarray:
    """On a pitch that is in neither the key nor its chord."""
    return note.line.request.style.melody.outside_key * note.pitch_kinds.is_outside


def holds_a_clash(note: NoteSoFar) -> np.ndarray | None:
    """A passing note may clash with its chord, but not a note that is longer than a beat."""
    return _if_any(note.duration > note.line.beat_ticks, note.pitch_kinds.clashes)


def leaps_past_an_octave(note: NoteSoFar) -> np.ndarray:
    return note.leaps > _WIDEST_LEAP


def leaps_awkwardly(note: NoteSoFar) -> np.ndarray:
    return _IS_AWKWARD_LEAP[note.leaps]


def leaps_in_a_melisma(note: NoteSoFar) -> np.ndarray | None:
    """By more than a fifth, which is hard to slur."""
    return _if_any(~note.opens_syllable, note.leaps > _FIFTH)


def stutters(note: NoteSoFar) -> np.ndarray | None:
    """A melisma that stays on its pitch is only a tie, but it would be sung twice."""
    return _if_any(~note.opens_syllable, note.cursor.pitch[:, None] == ALL_PITCHES)


def ends_the_song_unsettled(note: NoteSoFar) -> np.ndarray | None:
    """0 on the tonic, 1 on the rest of its triad, and 2 elsewhere."""
    if not note.line.closes_song:
        return None
    key, pitch_classes = note.line.request.key, ALL_PITCHES % 12
    distance = 2 - (pitch_classes == key.tonic) - np.isin(pitch_classes, [*key.triad])
    return note.ends_line[:, None] * distance


def ends_the_song_off_the_writers_chord(note: NoteSoFar) -> np.ndarray | None:
    if not (note.line.closes_song and note.line.request.own_chords):
        return None
    return note.ends_line[:, None] & ~note.pitch_kinds.is_on_chord


def repeats_the_old_tune(note: NoteSoFar) -> np.ndarray | None:
    """A rewritten line must differ from the old one, at its middle syllable at least."""
    if note.line.old_middle_pitch < 0:
        return None
    is_middle = note.opens_syllable & (note.cursor.next_left_in_line == note.line.after_middle)
    return is_middle[:, None] & (note.line.old_middle_pitch == ALL_PITCHES)


def follows_the_draft(note: NoteSoFar) -> np.ndarray | None:
    return note.draft_pitches & ~note.ends_line[:, None] if note.line.goals[0].draft else None


def lands_with_the_draft(note: NoteSoFar) -> np.ndarray | None:
    return note.draft_pitches & note.ends_line[:, None] if note.line.goals[0].draft else None


def is_on_its_chord(note: NoteSoFar) -> np.ndarray:
    return note.prominence * note.pitch_kinds.is_on_chord


def squared_distance_from_register(note: NoteSoFar) -> np.ndarray:
    return np.array([(ALL_PITCHES - (goal.register or ALL_PITCHES)) ** 2 for goal in note.line.goals])
