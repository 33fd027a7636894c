"""Which part plays the tune, in a file that has no lyrics to show it."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from ..assembly import Tone
from ..part_names import Role
from .choir import soprano
from .parts import ChannelPart, fit, top_line

_ROLE_SCORES = {
    Role.BACKING: -4.0,
    Role.INSTRUMENT: -0.3,
    Role.LOWER_VOICE: -0.1,
    Role.UNKNOWN: 0.0,
    Role.VOICE: 3.0,
    Role.TUNE: 4.0,
}
# General MIDI programs, counted from 0.
_BASSES, _EFFECTS = range(32, 40), range(112, 128)
_VOICES, _WINDS_AND_LEADS = range(52, 55), range(64, 88)
_SUNG_PITCHES = range(57, 81)
_LARGEST_STEP, _SMALLEST_WIDE_LEAP = 4, 8
_ENOUGH_STEPS, _ENOUGH_PLAYING = 0.5, 0.45
_TOO_FEW_NOTES_COST = 2.5


def _program_score(part: ChannelPart) -> float:
    program = part.track.programs.get(part.channel)
    if program in _BASSES or program in _EFFECTS:
        return -1.0
    return 0.4 if program in _VOICES or program in _WINDS_AND_LEADS else 0.0


def _line_score(line: Sequence[Tone], span: int) -> float:
    """High for a line that a person could sing, and that plays through much of the file's `span`."""
    middle = median(tone.pitch for tone in line)
    octaves_outside = max(_SUNG_PITCHES.start - middle, middle - _SUNG_PITCHES.stop, 0) / 12
    moves = [abs(after.pitch - before.pitch) for before, after in pairwise(line)] or [0]
    step_share = sum(0 < move <= _LARGEST_STEP for move in moves) / len(moves)
    wide_leap_share = sum(move >= _SMALLEST_WIDE_LEAP for move in moves) / len(moves)
    playing_share = sum(min(tone.end - tone.start, 960) + 60 for tone in line) / span
    return (
        min(step_share / _ENOUGH_STEPS, 1)
        + 2 * min(playing_share / _ENOUGH_PLAYING, 1)
        - 2 * wide_leap_share
        - 2 * octaves_outside
        + middle / 120  # of parts that are otherwise alike, the highest
    )


def tune_part(parts: Sequence[ChannelPart], syllables: int = 0, has_drums: bool = False) -> ChannelPart:
    """The part that looks most like a voice, which has this many syllables to sing."""
    if len(parts) == 1:
        return parts[0]
    span = max(part.tones[-1].end for part in parts) - min(part.tones[0].start for part in parts)

    def score(part: ChannelPart) -> float:
        line = top_line(part.tones)
        single_share = len(line) / len(part.tones)
        shortage = _TOO_FEW_NOTES_COST * (len(line) < syllables)
        return (
            _ROLE_SCORES[part.role] + _program_score(part) + _line_score(line, span) + single_share - shortage
        )

    best = max(parts, key=score)
    starts = [tone.start for tone in top_line(best.tones)]
    return soprano(fit(best, starts), parts, starts, has_drums).part
