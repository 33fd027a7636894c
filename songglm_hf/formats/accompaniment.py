"""Where the tune of a keyboard part rests, the top of the accompaniment shows. Here it is told from the tune.

Each note of the top line gets a score for belonging to the tune. The notes to keep are then chosen together,
by dynamic programming, since a tune seldom leaps far.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Sequence
from math import log
from statistics import fmean, median

from ..theory import TICKS_PER_QUARTER
from .assembly import Tone

_LEAST_HIDDEN_SHARE = 0.2
_TOGETHER_TICKS = TICKS_PER_QUARTER // 12
_SIXTEENTH = TICKS_PER_QUARTER // 4
_LONGEST_GAP = 24
"""How many notes of the top line may be passed over before the tune's next leap is no longer weighed."""

_REWARD = 2.0
_FREE_DEPTH, _DEPTH_COST = 4, 0.3  # for each semitone further under the tune's middle
_HIDDEN_PITCH_COST = 0.8
_SAME_CHORD_COST = 2.0
_SAME_FIGURE_COST = 2.0
_UNDER_HELD_NOTE_COST = 1.5
_SOFTNESS_COST, _LEAST_VELOCITY_GAP = 2.0, 8
_FREE_LEAP, _LEAP_COST, _MOST_LEAP_COST = 5, 0.3, 4.0
_SURE = 100.0


def _chords_under(line: Sequence[Tone], hidden: Sequence[Tone]) -> list[tuple[int, ...]]:
    """For each note of the top line, the pitches of the hidden tones that start with it."""
    starts = [tone.start for tone in hidden]
    spans = (
        (bisect_left(starts, tone.start - _TOGETHER_TICKS), bisect_left(starts, tone.start + _TOGETHER_TICKS))
        for tone in line
    )
    return [tuple(sorted(tone.pitch for tone in hidden[first:stop])) for first, stop in spans]


def _figure(tone: Tone) -> tuple[int, int, int]:
    """The pitch, the place in the beat and the length, which come again in a pattern of accompaniment."""
    place, length = (round(ticks / _SIXTEENTH) for ticks in (tone.start, tone.end - tone.start))
    return tone.pitch, place % (TICKS_PER_QUARTER // _SIXTEENTH), length


def _scores(line: Sequence[Tone], tones: Sequence[Tone], hidden: Sequence[Tone]) -> list[float]:
    under = _chords_under(line, hidden)
    chords_of_accompaniment = set(under)
    hidden_pitches = Counter(tone.pitch for tone in hidden)
    top_pitches = Counter(tone.pitch for tone in line)
    hidden_figures = set(map(_figure, hidden))
    middle = median(sorted(tone.pitch for tone in line)[len(line) // 3 :])
    loud, soft = (fmean(tone.velocity for tone in each) for each in (line, hidden))
    played_ends = {(tone.start, tone.pitch): tone.end for tone in tones}

    scores = []
    for before, tone, chord in zip([None, *line], line, under, strict=False):
        near = range(tone.pitch - 1, tone.pitch + 2)
        hidden_odds = (sum(hidden_pitches[p] for p in near) + 1) / (sum(top_pitches[p] for p in near) + 1)
        score = _REWARD - _DEPTH_COST * max(middle - tone.pitch - _FREE_DEPTH, 0)
        score -= _HIDDEN_PITCH_COST * max(log(hidden_odds), -1)
        if _figure(tone) in hidden_figures:
            score -= _SAME_FIGURE_COST
        if chord and (*chord, tone.pitch) in chords_of_accompaniment:
            score -= _SAME_CHORD_COST
        if before and before.pitch > tone.pitch:
            overlap = played_ends.get((before.start, before.pitch), 0) - tone.start
            score -= _UNDER_HELD_NOTE_COST * (overlap > 2 * _TOGETHER_TICKS)
        if loud - soft >= _LEAST_VELOCITY_GAP:
            softness = ((loud + soft) / 2 - tone.velocity) / (loud - soft)
            score -= _SOFTNESS_COST * min(max(2 * softness, -1), 1)
        scores.append(score)
    return scores


def _best_tune(line: Sequence[Tone], scores: Sequence[float]) -> list[int]:
    """The indices of the notes whose scores, less the costs of the leaps between them, add up to most."""
    leap_costs = [min(_LEAP_COST * max(leap - _FREE_LEAP, 0), _MOST_LEAP_COST) for leap in range(256)]
    totals: list[float] = []
    origins: list[int] = []
    best_far_back = (0.0, -1)
    for index, tone in enumerate(line):
        first = max(index - _LONGEST_GAP, 0)
        if first:
            best_far_back = max(best_far_back, (totals[first - 1], first - 1))
        ways = [(totals[at] - leap_costs[abs(tone.pitch - line[at].pitch)], at) for at in range(first, index)]
        total, origin = max([best_far_back, *ways])
        totals.append(total + scores[index])
        origins.append(origin)
    kept = [max(range(len(line)), key=totals.__getitem__)]
    while origins[kept[-1]] >= 0:
        kept.append(origins[kept[-1]])
    return kept[::-1]


def without_accompaniment(
    line: Sequence[Tone], tones: Sequence[Tone], sung: Collection[int] = ()
) -> list[Tone]:
    """The notes of `line`, the top line of the sorted `tones`, that are the tune.

    Notes that start at a tick in `sung` are known to be. With few notes under it, the whole line is.
    """
    on_top = {(tone.start, tone.pitch) for tone in line}
    hidden = [tone for tone in tones if (tone.start, tone.pitch) not in on_top]
    if len(hidden) < _LEAST_HIDDEN_SHARE * len(line):
        return list(line)
    scores = _scores(line, tones, hidden)
    scores = [_SURE if tone.start in sung else score for tone, score in zip(line, scores, strict=True)]
    return [line[index] for index in _best_tune(line, scores)]
