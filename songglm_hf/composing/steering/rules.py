"""One function per steering rule. Each says how far every value of a choice does what its name says.

A result broadcasts to (rows, values), or for a start to (rows, bars, positions). None means that the rule
has nothing to say about this line.
"""

import numpy as np

from ...network.choices import CHOICES, HOLD
from ...network.masks import DURATION_TICKS, POSITION_TICKS
from ...theory import TICKS_PER_QUARTER
from ..lines import SHORTEST_NOTE
from .state import ALL_PITCHES, EIGHTH, NoteSoFar

_IS_HOLD = np.arange(CHOICES["step"]) == HOLD
_SPARED_SHARE = 0.6  # later syllables are rushed when they are left less than this share of their time
_FIFTH, _WIDEST_LEAP = 7, 12
_IS_AWKWARD_LEAP = np.isin(ALL_PITCHES, (6, 10, 11))  # the tritone and the sevenths
_LONGEST_TRIPLET = 2 * TICKS_PER_QUARTER // 3
_TICKS_PER_UNIT_OF_LATENESS = 50_000  # so that of two values that are too late, the earlier wins
_LEAST_SYLLABLES = 0.25  # spares a division by zero


# Steps


def holds_a_leaning_word(note: NoteSoFar) -> np.ndarray:
    """A melisma on a word such as "the"."""
    return note.follows_leaning_word[:, None] & _IS_HOLD


def holds_without_room(note: NoteSoFar) -> np.ndarray:
    """A melisma on the song's last syllable, or when the line is short of time."""
    line, left = note.line, note.cursor.left_in_line
    is_last = (left == 0) & line.closes_song
    is_late = note.cursor.end + left * _SPARED_SHARE * line.ticks_per_syllable > line.last_start
    return (note.is_inside_line & (is_last | is_late))[:, None] & _IS_HOLD


# Starts and durations both decide when the next syllable can come.


def _overrun(note: NoteSoFar, ticks: np.ndarray, following: np.ndarray) -> np.ndarray:
    """A little over 1 where a syllable at the (rows, n) ticks leaves no time for the `following` ones."""
    is_too_late = ticks > (note.line.last_start - following * SHORTEST_NOTE)[:, None]
    return is_too_late * (1 + ticks / _TICKS_PER_UNIT_OF_LATENESS)


def _rush(note: NoteSoFar, ticks: np.ndarray, following: np.ndarray) -> np.ndarray:
    """From 0 to 1: how much a syllable at the (rows, n) ticks hurries the `following` ones."""
    line = note.line
    wanted = _SPARED_SHARE * line.ticks_per_syllable * (following > 0)
    wanted_in_all = np.maximum(following, _LEAST_SYLLABLES) * (wanted + 1)
    share_left = (line.last_start[:, None] - ticks) / wanted_in_all[:, None]
    return np.minimum(np.maximum(1 - share_left, 0), (wanted > 0)[:, None])


def starts_out_of_place(note: NoteSoFar) -> np.ndarray:
    """Off the line's planned time, off the rhythmic grid, or after a rest inside a word or after "the"."""
    ticks = note.possible_starts
    is_off_time = (ticks < note.earliest_start[:, None, None]) | (ticks > note.latest_start[:, None, None])
    return note.line.is_odd_position | is_off_time


def starts_too_late(note: NoteSoFar) -> np.ndarray:
    ticks = note.possible_starts
    return _overrun(note, ticks.reshape(len(ticks), -1), note.syllables_after).reshape(ticks.shape)


def start_rushes_the_line(note: NoteSoFar) -> np.ndarray:
    ticks = note.possible_starts
    return _rush(note, ticks.reshape(len(ticks), -1), note.syllables_after).reshape(ticks.shape)


def style_bias_on_start(note: NoteSoFar) -> np.ndarray:
    """On a start between the eighths, after a rest. Without a rest, the last duration has settled it."""
    follows_rest = note.possible_starts > note.cursor.end[:, None, None]
    return note.line.subdivision_biases[POSITION_TICKS % TICKS_PER_QUARTER] * follows_rest


def ends_off_the_grid(note: NoteSoFar) -> np.ndarray:
    """A note must end where another can start, and a triplet must run on to the beat."""
    start, ends, triplet = note.start, note.possible_ends, note.line.triplet
    grid = np.where(start % SHORTEST_NOTE != 0, TICKS_PER_QUARTER, SHORTEST_NOTE)
    is_plain = ends % grid[:, None] == 0
    is_triplet = (
        (ends % triplet == 0) & (start % triplet == 0)[:, None] & (DURATION_TICKS <= _LONGEST_TRIPLET)
    )
    return ~(is_plain | is_triplet) | (DURATION_TICKS < SHORTEST_NOTE)


def ends_too_late(note: NoteSoFar) -> np.ndarray:
    left, ends = note.syllables_after, note.possible_ends
    return np.where(left[:, None] > 0, _overrun(note, ends, left - 1), ends > note.line.end[:, None])


def end_rushes_the_line(note: NoteSoFar) -> np.ndarray:
    return _rush(note, note.possible_ends, note.syllables_after - 1)


def is_hasty(note: NoteSoFar) -> np.ndarray:
    """Too short to pronounce at this tempo. A melisma's later notes have nothing to pronounce."""
    return note.line.haste * note.opens_syllable[:, None]


def goes_against_the_stress(note: NoteSoFar) -> np.ndarray:
    """The duration would put the word's next syllable on the wrong side of the beat."""
    line, start, ends = note.line, note.start[:, None], note.possible_ends
    slope = line.stress_slopes.take(note.cursor.next_left_in_line, mode="clip") * note.opens_syllable
    next_beat = start + -start % line.request.meter.beat_ticks
    is_syncopated = (next_beat - start <= EIGHTH) & (ends > next_beat)
    felt_start = np.where(is_syncopated, next_beat, start)
    rise = line.weakness.take(felt_start, mode="wrap") - line.weakness.take(ends, mode="wrap")
    return rise * slope[:, None] < 0


def style_bias_on_end(note: NoteSoFar) -> np.ndarray:
    """On leaving the grid of eighths."""
    is_on_eighth = note.start % EIGHTH == 0
    return note.line.subdivision_biases[note.possible_ends % TICKS_PER_QUARTER] * is_on_eighth[:, None]


# Pitches


def style_bias_on_pitch(note: NoteSoFar) -> np.ndarray:
    """On a pitch that is in neither the key nor its chord."""
    return note.line.request.style.melody.outside_key * note.pitch_kinds.is_outside


def holds_a_clash(note: NoteSoFar) -> np.ndarray:
    """A passing note may clash with its chord, but not a note that is longer than a beat."""
    return note.pitch_kinds.clashes & (note.prominence > 1)


def leaps_past_an_octave(note: NoteSoFar) -> np.ndarray:
    return note.leaps > _WIDEST_LEAP


def leaps_awkwardly(note: NoteSoFar) -> np.ndarray:
    return _IS_AWKWARD_LEAP[note.leaps]


def leaps_in_a_melisma(note: NoteSoFar) -> np.ndarray:
    """By more than a fifth, which is hard to slur."""
    return (note.leaps > _FIFTH) & ~note.opens_syllable[:, None]


def stutters(note: NoteSoFar) -> np.ndarray:
    """A melisma that stays on its pitch is only a tie, but it would be sung twice."""
    return (note.cursor.pitch[:, None] == ALL_PITCHES) & ~note.opens_syllable[:, None]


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
