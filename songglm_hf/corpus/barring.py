"""Write a melody in clock time into bars, or reject it where the beat is in doubt."""

from dataclasses import replace

import numpy as np

from ..theory import TICKS_PER_QUARTER, Meter
from .beats import Reading, read_bars
from .draft import Draft, Rejection
from .pulse import find_pulse
from .quantizing import STEP_TICKS, STEPS_A_BEAT, Floats, doubt_stray_notes, place_notes
from .realigning import ShiftModel, bundled_shift_model, kinds_on_notes, note_classes, realign
from .rhythm_model import RhythmModel, bundled_model
from .wordless import forget_words

MIN_NOTES = 24
MIN_PULSE_FIT = 0.45
MIN_CONFIDENCE = 0.6

_COMPOUND_SHARE = 0.1


def _seconds(draft: Draft, ticks: list[int]) -> Floats:
    return np.array(ticks) / TICKS_PER_QUARTER * 60 / draft.tempo


def find_reading(draft: Draft, model: RhythmModel, shifts: ShiftModel) -> Reading:
    """The likeliest bars, however doubtful. Raises a Rejection where there is no beat at all."""
    if len(draft.notes) < MIN_NOTES:
        raise Rejection("too short", f"fewer than {MIN_NOTES} notes to find the beat in")
    pulse = find_pulse(_seconds(draft, [note.start for note in draft.notes]))
    pitches = np.array([note.pitch for note in draft.notes])
    if pulse.fit < MIN_PULSE_FIT or not (
        reading := read_bars(pulse, kinds_on_notes(draft, shifts), pitches, model)
    ):
        raise Rejection("no steady beat")
    return reading


def _write(draft: Draft, reading: Reading, steps: Floats) -> Floats:
    """Set the draft's metre and tempo, and turn steps into ticks as a copyist would."""
    draft.meter, draft.tempo = f"{reading.beats_a_bar}/4", round(reading.tempo, 1)
    beats, within = np.divmod(steps, STEPS_A_BEAT)
    if reading.feel != "triplets":
        # A sixth of a beat is far more often a loose or swung sixteenth than a sextuplet.
        return (steps + (within == 2) - (within == 10)) * STEP_TICKS
    if reading.beats_a_bar == 4 and np.mean(reading.steps % STEPS_A_BEAT == 4) >= _COMPOUND_SHARE:
        draft.meter, draft.tempo = "6/8", round(reading.tempo * 1.5, 1)
        return steps * 1.5 * STEP_TICKS
    # A shuffle is written in even eighths, as lead sheets have it; a beat with all three keeps its triplet.
    is_triplet = np.isin(beats, reading.steps[reading.steps % STEPS_A_BEAT == 4] // STEPS_A_BEAT)
    even = np.interp(within, [0, 3, 6, 9, 10, 12], [0, 3, 6, 6, 9, 12])
    return (beats * STEPS_A_BEAT + np.where(is_triplet, within, even)) * STEP_TICKS


def _follow_notes(draft: Draft, starts: Floats) -> None:
    """Move each chord and mark from clock time to the nearest beat, by the notes' new `starts`."""
    clock = np.array([note.start for note in draft.notes])
    rate, beat = (starts[-1] - starts[0]) / (clock[-1] - clock[0]), Meter.parse(draft.meter).beat_ticks

    def moved(tick: int) -> int:
        outside = tick - np.clip(tick, clock[0], clock[-1])
        return round(float(np.interp(tick, clock, starts) + outside * rate) / beat) * beat

    draft.retime_marks(moved)


def recover_bars(draft: Draft, *, keeps_words: bool = True) -> float:
    """Set the tempo, metre and written timing. Returns the confidence, 0 to 1.

    The words help to find the bars, and are then realigned or forgotten.
    """
    reading = find_reading(draft, bundled_model(), bundled_shift_model())
    if reading.confidence < MIN_CONFIDENCE:
        raise Rejection("doubtful bar lines", f"confidence {reading.confidence:.2f}")
    if keeps_words:
        used = realign(draft, note_classes(draft, reading.steps, reading.beats_a_bar), bundled_shift_model())
    else:
        forget_words(draft)
        used = list(range(len(draft.words)))
    if len(used) < MIN_NOTES:
        raise Rejection("too much damage", "the words do not fit the notes")
    reading = replace(reading, steps=reading.steps[used], errors=reading.errors[used])
    held = _seconds(draft, [note.end - note.start for note in draft.notes]) * reading.tempo / 60
    ends = reading.steps + (reading.errors + held) * STEPS_A_BEAT
    starts, ends = _write(draft, reading, np.stack([reading.steps, ends]))
    _follow_notes(draft, starts)
    doubt_stray_notes(draft, reading.errors, reading.steps)
    place_notes(draft, np.rint(starts).astype(int).tolist(), ends)
    return reading.confidence
