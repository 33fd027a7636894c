"""A program that transcribes a recording also hears overtones, and writes them as quiet notes."""

from collections.abc import Sequence
from statistics import median_high

from ...theory import TICKS_PER_QUARTER
from ..assembly import Tone

_OVERTONE_STEPS = (12, 19, 24, 28, 31, 34, 36)  # semitones from a note to its second to eighth harmonics
_QUIET_SHARE = 0.65
_HEAD_START_TICKS = TICKS_PER_QUARTER // 8  # an overtone may be heard a little ahead of its note


def without_overtones(tones: Sequence[Tone]) -> list[Tone]:
    """Drop each of the sorted tones that is a harmonic of a much louder one which sounds through it."""
    if len({tone.velocity for tone in tones}) < 2:
        return list(tones)
    # A tune that is played softly over a loud bass note is as loud as the tune's other notes.
    longer_half = sorted(tones, key=lambda tone: tone.end - tone.start)[len(tones) // 2 :]
    usual_velocity = median_high(tone.velocity for tone in longer_half)
    latest_on: dict[int, Tone] = {}
    kept, heard = [], 0
    for tone in tones:
        while heard < len(tones) and tones[heard].start <= min(tone.start + _HEAD_START_TICKS, tone.end - 1):
            latest_on[tones[heard].pitch] = tones[heard]
            heard += 1
        below = (latest_on.get(tone.pitch - step) for step in _OVERTONE_STEPS)
        is_overtone = tone.velocity < _QUIET_SHARE * usual_velocity and any(
            root and 2 * root.end > tone.start + tone.end and tone.velocity < _QUIET_SHARE * root.velocity
            for root in below
        )
        if not is_overtone:
            kept.append(tone)
    return kept
