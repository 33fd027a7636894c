"""Recover the beat and the bar lines of a melody that has only clock times.

Each way to group the pulse into beats and bars is a reading. Readings are weighed by how well the onsets fit
their grid, how usual their tempo is, and how likely they make the rhythm and its syllables.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .pulse import Pulse
from .quantizing import STEPS_A_BEAT, Floats, Ints, nearest_steps
from .rhythm_model import BEATS_A_BAR, RhythmModel, feel_of

SLOWEST_TEMPO, FASTEST_TEMPO = 48, 210

_LIGHT_SWING = 5  # eighths played three to two
_PULSES_A_BEAT = (1, 2, 3, 4, _LIGHT_SWING, 6, 8)
# A feel's share of songs, its usual tempo, and the standard deviation of the tempo's logarithm.
_FEEL_PRIORS = {
    "quarters": (0.15, 120, 0.26),
    "eighths": (0.52, 116, 0.24),
    "sixteenths": (0.18, 90, 0.2),
    "triplets": (0.15, 105, 0.33),
}
_METER_PRIORS = {4: 0.92, 3: 0.08}
# Songs repeat themselves, so their notes are worth only so many independent ones. The choice between half
# and double time is largely a habit of notation, so there they are worth fewer still.
_NOTES_FOR_BAR_LINES, _NOTES_FOR_TEMPO = 24, 5
_HALF_TIME_CREDIT = 0.6
_RECURRENCE_WEIGHT = 7.0
_SLIP_COST = 22.0
_SLIP_GAP = 2 * STEPS_A_BEAT


@dataclass(frozen=True)
class Reading:
    """Each onset in twelfths of a beat from a bar line, and its distance from there in beats.

    `confidence` is the chance, by the model, that the tempo and the strong beats are right. Doubt between
    a tempo and its double counts for less, since either gives a rhythm that can be sung.
    """

    tempo: float
    beats_a_bar: int
    feel: str
    steps: Ints
    errors: Floats
    confidence: float


@dataclass(frozen=True)
class _Candidate:
    pulses: int
    beats_a_bar: int
    feel: str
    steps: Ints
    errors: Floats
    by_note: Floats
    by_phase: Floats
    log_prior: float


def _recurrence(steps: Ints, pitches: Ints, beats_a_bar: int) -> float:
    """The largest share of notes that come again 2, 4, 8 or 16 bars on, as they do in the right metre."""
    later = steps + beats_a_bar * STEPS_A_BEAT * np.array([[2], [4], [8], [16]])
    found = np.searchsorted(steps, later).clip(max=len(steps) - 1)
    return float(((steps[found] == later) & (pitches[found] == pitches)).mean(1).max())


def _candidates(pulse: Pulse, kinds: Ints, pitches: Ints, model: RhythmModel) -> Iterator[_Candidate]:
    off_pulse = np.abs((pulse.positions + 0.5) % 1 - 0.5) / pulse.hertz
    noise_seconds = float(np.clip(2 * np.median(off_pulse), 0.014, 0.04))
    for pulses in _PULSES_A_BEAT:
        tempo = 60 * pulse.hertz / pulses
        if not SLOWEST_TEMPO <= tempo <= FASTEST_TEMPO:
            continue
        spread = noise_seconds * tempo / 60
        recurrence: dict[int, float] = {}
        for offset in range(pulses):
            beats = (pulse.positions - offset) / pulses
            if np.mean(np.abs((beats + 0.5) % 1 - 0.5) < 0.12) < 0.12:
                continue
            steps, errors = nearest_steps(beats, spread)
            timing = float(np.log(np.exp(-0.5 * (errors / spread) ** 2) + 0.01).mean())
            feel = feel_of(steps)
            if pulses == _LIGHT_SWING and feel != "triplets":
                continue
            recurrence = recurrence or {bar: _recurrence(steps, pitches, bar) for bar in BEATS_A_BAR}
            share, usual, deviation = _FEEL_PRIORS[feel]
            log_prior = np.log(share / deviation) - 0.5 * (np.log(tempo / usual) / deviation) ** 2
            # Three slow beats of sixteenths are far more often a misreading than a waltz.
            for bar in (4,) if feel == "sixteenths" else BEATS_A_BAR:
                by_note = model[bar, feel].log_likelihoods(steps, kinds)
                prior = log_prior + np.log(_METER_PRIORS[bar]) + _RECURRENCE_WEIGHT * recurrence[bar]
                yield _Candidate(pulses, bar, feel, steps, errors, by_note, by_note.mean(1) + timing, prior)


def _softmax(scores: Floats) -> Floats:
    odds = np.exp(scores - scores.max())
    return odds / odds.sum()


def _follow_phase(candidate: _Candidate) -> Ints:
    """The beats to add to each note. They change after a rest where the song had an odd bar."""
    starts = np.flatnonzero(np.diff(candidate.steps, prepend=candidate.steps[0] - _SLIP_GAP) >= _SLIP_GAP)
    passages = np.add.reduceat(candidate.by_note, starts, axis=1).T
    moves = -_SLIP_COST * (1 - np.eye(candidate.beats_a_bar))
    totals, sources = passages[0], []
    for passage in passages[1:]:
        sources.append((totals + moves).argmax(1))
        totals = (totals + moves).max(1) + passage
    phases = [int(totals.argmax())]
    for source in reversed(sources):
        phases.append(int(source[phases[-1]]))
    added = np.cumsum(np.diff(phases[::-1], prepend=0) % candidate.beats_a_bar)
    return np.repeat(added, np.diff(starts, append=len(candidate.steps)))


def read_bars(pulse: Pulse, kinds: Ints, pitches: Ints, model: RhythmModel) -> Reading | None:
    """The likeliest reading, or None if no tempo fits the pulse."""
    levels: dict[int, list[_Candidate]] = {}
    for candidate in _candidates(pulse, kinds, pitches, model):
        levels.setdefault(candidate.pulses, []).append(candidate)
    if not levels:
        return None

    def score(candidate: _Candidate, notes: int) -> Floats:
        return candidate.by_phase * min(notes, len(kinds) / 2) + candidate.log_prior

    leaders = [
        max(level, key=lambda each: score(each, _NOTES_FOR_BAR_LINES).max()) for level in levels.values()
    ]
    tempo_chances = _softmax(np.array([score(leader, _NOTES_FOR_TEMPO).max() for leader in leaders]))
    best = leaders[int(tempo_chances.argmax())]
    rivals = [best, *(each for each in levels[best.pulses] if each is not best)]
    chances = _softmax(np.concatenate([score(each, _NOTES_FOR_BAR_LINES) for each in rivals]))
    phase = int(best.by_phase.argmax())
    strong_beats_right = chances[phase] + (chances[(phase + 2) % 4] if best.beats_a_bar == 4 else 0)

    is_half_or_double = [best.pulses / leader.pulses in (0.5, 2) for leader in leaders]
    tempo_right = tempo_chances.max() + _HALF_TIME_CREDIT * tempo_chances[is_half_or_double].sum()

    steps = best.steps + STEPS_A_BEAT * _follow_phase(best)
    bar = best.beats_a_bar * STEPS_A_BEAT
    return Reading(
        tempo=60 * pulse.hertz / best.pulses,
        beats_a_bar=best.beats_a_bar,
        feel=best.feel,
        steps=steps - steps[0] // bar * bar,
        errors=best.errors,
        confidence=float(tempo_right * strong_beats_right),
    )
