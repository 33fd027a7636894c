"""Which onset each new syllable takes: the cheapest path, by dynamic programming.

A path pays for the onsets that it adds and the notes that it passes over, and for each pair of neighbouring
syllables whose stress, rests or line ends go against the tune.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from ...song import MAX_TICK
from ...theory import TICKS_PER_QUARTER
from ...tokens.grid import DURATIONS, WHOLE_NOTE
from .syllables import Syllable, Weight
from .tune import EIGHTH, SHORTEST_REST, SIXTEENTH, Onset, Tune

# Changes to the tune
_ADDED_ONSET = 0.6
_PICKUP = 0.4
_OFF_THE_BEAT = 0.15  # for each level of the grid below the beat
_BEAT_OUTSIDE = 0.25  # for each beat between an added note and the old ones
_NEW_SYNCOPATION = 0.4
_MELISMA_TAKEN = 0.5
_TIE, _SLUR, _DROPPED_PICKUP = 0.4, 0.7, 0.3
_STRONG_NOTE_LOST = 0.5
_LANDING_LOST = 1.5
_QUICKER_THAN_THE_TUNE = 0.3
_TOO_QUICK = 4.0  # for halving the time of the quickest singable note
_QUICKEST_SECONDS = 0.17
# Faults in the words
_WRONG_STRESS = 3.0
_WRONG_STRESS_BETWEEN_WORDS = 0.3  # for each step of weight between the two
_WEAK_ON_STRONG_BEAT = 0.7
_STRESS_OFF_THE_BEAT = 0.15
_WEAK_HELD = 0.4  # for each beat past the first
_ARTICLE_HELD = 0.8  # for a beat or more
_ARTICLE_ON_A_MELISMA = 0.8
_ARTICLE_BEFORE_A_REST = 3.0
_REST_CLOSED = 1.5  # for each beat
_BREATH_IN_A_WORD, _BREATH_IN_A_LINE = 4.0, 1.0
_DANGLING_WORD = 1.0
_LINE_END_WITHOUT_BREATH = 2.5
_BREATH_CUT_SHORT = 6.0
_OFF_THE_LANDING = 1.5

_LONGEST_STEP = 96
"""Onsets that one syllable may pass over."""
_WIDEST_DRIFT = 400
"""Onsets between a syllable and its even share of the tune, so that time grows in step with the words."""
_IS_DURATION = np.isin(np.arange(WHOLE_NOTE + 1), DURATIONS)


def _passing_costs(tune: Tune) -> np.ndarray:
    """For each note, the cost of giving it no syllable."""
    costs = np.zeros(len(tune.notes))
    for index in tune.heads:
        note = tune.notes[index]
        is_strong = tune.weakness(index) <= tune.meter.weakness(tune.meter.accent_ticks)
        if index and tune.runs_on(index - 1):
            costs[index] = _TIE if note.pitch == tune.notes[index - 1].pitch else _SLUR
        else:
            costs[index] = _DROPPED_PICKUP * max(1, note.duration / EIGHTH)
        costs[index] += _STRONG_NOTE_LOST * is_strong
    costs[list(tune.landings.values())] += _LANDING_LOST
    return costs


def _taking_cost(tune: Tune, onset: Onset) -> float:
    note, meter = tune.notes[onset.note], tune.meter
    if onset.tick == note.start:
        return 0.0 if note.syllable else _MELISMA_TAKEN
    depth = max(0, meter.weakness(onset.tick) - meter.weakness(meter.beat_ticks))
    outside = max(note.start - onset.tick, onset.tick - note.end, 0) / meter.beat_ticks
    base = _PICKUP if onset.tick < note.start else _ADDED_ONSET
    return base + _OFF_THE_BEAT * depth + _BEAT_OUTSIDE * outside


def _readings(tune: Tune, onsets: Sequence[Onset]) -> Iterator[tuple[float, ...]]:
    """An onset just ahead of a beat is felt on it only if its note holds over: so it may be read both ways.

    Yields the tick, the note, the felt tick, the range that the next syllable must start in, and the cost.
    """
    for onset in onsets:
        tick, index = onset
        cost, beat = _taking_cost(tune, onset), tick + -tick % tune.meter.beat_ticks
        note = tune.notes[index]
        is_tied = note.end == beat and tune.runs_on(index) and tune.notes[index + 1].syllable
        if 0 < beat - tick <= EIGHTH and (note.end > beat or is_tied):
            is_new = tick != note.start or is_tied
            yield tick, index, tick, tick + 1, beat, cost
            yield tick, index, beat, beat + 1, MAX_TICK, cost + _NEW_SYNCOPATION * bool(is_new)
        else:
            yield tick, index, tick, tick + 1, MAX_TICK, cost


class _Costs:
    """Arrays are (onsets,) for one syllable, or (onsets, steps back) for a syllable and the one before."""

    def __init__(self, tune: Tune, onsets: Sequence[Onset], tempo: float) -> None:
        meter, table = tune.meter, np.array(list(_readings(tune, onsets)))
        self.ticks, self.notes, felt, soonest, latest = table[:, :5].astype(np.int64).T
        self.beat = meter.beat_ticks
        starts = np.array([note.start for note in tune.notes])
        self.is_old = self.ticks == starts[self.notes]
        self.weakness = np.cumprod([felt % level != 0 for level in meter.levels], axis=0).sum(0)
        self.taking = table[:, 5] + np.array(
            [
                _WEAK_ON_STRONG_BEAT * (felt % meter.accent_ticks == 0),
                np.zeros(len(felt)),
                _STRESS_OFF_THE_BEAT * (felt % self.beat != 0),
            ]
        )  # (weights, onsets)

        passed = np.concatenate([[0], np.cumsum(_passing_costs(tune))])
        self.opening = passed[np.searchsorted(starts, self.ticks)]
        behind = passed[np.searchsorted(starts, self.ticks, "right")]
        self.closing = np.where(latest == MAX_TICK, passed[-1] - behind, np.inf)

        back = np.arange(len(felt))[:, None] - np.arange(1, min(len(felt), _LONGEST_STEP) + 1)
        self.before = before = np.maximum(back, 0)
        ticks = self.ticks[:, None]
        self.gaps = gaps = ticks - self.ticks[before]
        is_possible = (back >= 0) & (ticks >= soonest[before]) & (ticks <= latest[before])
        self.is_changed = ~(self.is_old[:, None] & self.is_old[before])
        quickest = _QUICKEST_SECONDS * tempo / 60 * TICKS_PER_QUARTER
        haste = _TOO_QUICK * np.maximum(quickest / np.maximum(gaps, 1) - 1, 0)
        haste += _QUICKER_THAN_THE_TUNE * (gaps < np.diff(starts).min(initial=EIGHTH))
        haste += _TOO_QUICK * (gaps < SIXTEENTH)
        # A sixteenth that is added off the eighths leads into the next note, or it limps.
        haste += _NEW_SYNCOPATION * ((~self.is_old & (self.ticks % EIGHTH != 0))[before] & (gaps > SIXTEENTH))
        changes = self.opening[:, None] - behind[before] + self.is_changed * haste
        self.stepping = np.where(is_possible, changes, np.inf)

        ends = np.array([note.end for note in tune.notes])
        silences = np.concatenate([[0], np.cumsum(starts[1:] - ends[:-1])])[self.notes]
        silences += np.minimum(self.ticks - starts[self.notes], 0) + np.maximum(
            self.ticks - ends[self.notes], 0
        )
        rests = silences[:, None] - silences[before]
        self.rests = np.where((self.notes[:, None] > self.notes[before]) & (rests >= SHORTEST_REST), rests, 0)
        # In a tune that moves in even beats, a beat is no long note.
        self.is_long = (gaps >= self.beat) & (gaps > np.diff(starts).min(initial=2 * self.beat))
        slurred = np.concatenate([[0], np.cumsum([not note.syllable for note in tune.notes])])
        slurred_before = slurred[np.searchsorted(starts, self.ticks)]
        slurred_through = slurred[np.searchsorted(starts, self.ticks, "right")]
        self.spans_a_melisma = slurred_before[:, None] > slurred_through[before]
        lines = np.array(tune.lines)[self.notes]
        self.breathes = lines[:, None] > lines[before]
        landings = np.array([tune.landings[line] for line in range(tune.lines[-1] + 1)])[lines]
        self.has_landed = self.ticks >= starts[landings]
        self.lands = self.is_old & (self.notes == landings)

    def link(self, ending: str, first: Weight, second: Weight, landing: str) -> np.ndarray:
        """The cost of two neighbours. `ending` says what ends with the first."""
        costs = self.stepping.copy()
        if ending == "line":
            has_room = self.has_landed[self.before] | (self.rests > 0)
            costs += _LINE_END_WITHOUT_BREATH * (~self.breathes & ~has_room)
            shortfall = np.maximum(1 - self.gaps / TICKS_PER_QUARTER, 0)
            costs += (
                _LINE_END_WITHOUT_BREATH * shortfall + _BREATH_CUT_SHORT * (shortfall > 0) * self.is_changed
            )
        elif ending == "syllable":
            costs += _REST_CLOSED * self.rests / self.beat + _BREATH_IN_A_WORD * self.breathes
            costs += _ADDED_ONSET * ~_IS_DURATION[np.clip(self.gaps, 0, WHOLE_NOTE)]
        elif ending in ("word", "article"):
            costs += _BREATH_IN_A_LINE * self.breathes
            costs += _DANGLING_WORD * (2 - first) / 2 * (self.breathes | (self.rests > 0))
        if ending == "article":
            costs += _ARTICLE_HELD * self.is_long + _ARTICLE_ON_A_MELISMA * self.spans_a_melisma
            costs += _ARTICLE_BEFORE_A_REST * (self.breathes | (self.rests > 0))
        if first == Weight.WEAK and ending in ("syllable", "word", "article"):
            costs += _WEAK_HELD * np.clip(self.gaps / self.beat - 1, 0, 2)
        if first != second and ending != "line":
            wrongness = (
                1 + np.sign((self.weakness[:, None] - self.weakness[self.before]) * (second - first))
            ) / 2
            steps = abs(second - first)
            if ending == "syllable":
                costs += wrongness * (_WRONG_STRESS if steps == 2 else _WRONG_STRESS / 4)
            else:
                costs += (wrongness == 1) * _WRONG_STRESS_BETWEEN_WORDS * steps
        if landing:
            lands = self.lands[:, None] & (landing != "first") | self.lands[self.before] & (
                landing != "second"
            )
            costs += _OFF_THE_LANDING * ~lands
        return costs.astype(np.float32)


def _ending(syllable: Syllable) -> str:
    if syllable.ends_line:
        return "line"
    if syllable.is_article:
        return "article"
    return "clause" if syllable.ends_clause else "word" if syllable.ends_word else "syllable"


def _landing(first: Syllable, second: Syllable) -> str:
    """Which of a line's last two syllables belongs on the note that the tune's line lands on."""
    if not second.ends_line:
        return ""
    if first.ends_line or second.weight == Weight.STRESSED:
        return "second"
    is_feminine = not first.ends_word and (first.weight, second.weight) == (Weight.STRESSED, Weight.WEAK)
    return "first" if is_feminine else "either"


def _old_places(tune: Tune, costs: _Costs) -> dict[str, list[tuple[int, int]]]:
    """For each old syllable's sound: its onset, and that of the syllable before, or -1."""
    places: dict[str, list[tuple[int, int]]] = {}
    before = -1
    for syllable, head, following in zip(tune.syllables, tune.heads, [*tune.heads[1:], None], strict=True):
        note = tune.notes[head]
        onset = int(np.searchsorted(costs.ticks, note.start, "right")) - 1
        if onset < 0 or costs.ticks[onset] != note.start:
            before = -1
            continue
        is_read_twice = onset > 0 and costs.ticks[onset - 1] == note.start
        is_cut = (
            following is not None and tune.notes[following].start <= note.start + -note.start % costs.beat
        )
        onset -= is_read_twice and is_cut
        places.setdefault(syllable.sound, []).append((onset, before))
        before = onset
    return places


def align(
    tune: Tune, onsets: Sequence[Onset], syllables: Sequence[Syllable], tempo: float
) -> tuple[list[int], float] | None:
    """The tick at which each syllable starts, and the cost."""
    if len(onsets) < len(syllables):
        return None
    costs = _Costs(tune, onsets, tempo)
    places, count = _old_places(tune, costs), len(costs.ticks)
    totals = costs.opening + costs.taking[syllables[0].weight]
    kept = {onset for onset, _ in places.get(syllables[0].sound, ())}
    totals[list(kept)] = costs.opening[list(kept)]
    if len(syllables) == 1:
        totals += _OFF_THE_LANDING * ~costs.lands
    link_costs = cache(costs.link)  # kept on `costs`, it would make a cycle that holds megabytes
    trail = []
    for index in range(1, len(syllables)):
        first, second = syllables[index - 1 : index + 1]
        centre = count * index // len(syllables)
        drift = max(_WIDEST_DRIFT, count - _LONGEST_STEP * len(syllables) // 4)
        near = slice(max(centre - drift, 0), min(centre + drift, count))
        link = link_costs(_ending(first), first.weight, second.weight, _landing(first, second))
        ways = totals[costs.before[near]] + link[near]
        steps, rows = ways.argmin(1), np.arange(len(ways))
        best, origins = ways[rows, steps] + costs.taking[second.weight, near], costs.before[near][rows, steps]
        # Old words on their old notes cost nothing, whatever their faults.
        same = [place for place in places.get(second.sound, ()) if near.start <= place[0] < near.stop]
        for onset, before in same:
            if before in kept and totals[before] <= best[onset - near.start]:
                best[onset - near.start], origins[onset - near.start] = totals[before], before
        kept, totals = {onset for onset, _ in same}, np.full(count, np.inf)
        totals[near] = best
        trail.append((near.start, origins))

    totals += costs.closing
    path = [int(totals.argmin())]
    if not np.isfinite(cost := totals[path[0]]):
        return None
    for offset, origins in reversed(trail):
        path.append(int(origins[path[-1] - offset]))
    return costs.ticks[path[::-1]].tolist(), round(float(cost), 3)
