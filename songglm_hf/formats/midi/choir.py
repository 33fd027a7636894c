"""In a part-song every voice follows the words, and a plain bass follows them best. The tune is on top."""

from collections.abc import Sequence
from statistics import mean

from ..part_names import Role
from .events import LYRIC
from .parts import ChannelPart, Fit, fit, nearest, top_line

_VOICES_RANGE = (40, 79)
_MOST_AT_ONCE = 2.3
_FEWEST_VOICES = 2.5
_MOST_NOTES_A_SYLLABLE = 2.2
_FOLLOWING_SHARE, _LEAST_SHARE = 0.8, 0.5
_DOUBLED_SHARE = 0.7


def _height(part: ChannelPart) -> tuple[Role, float]:
    """By name first, since tenors are often written an octave up. "Voice" names no height."""
    role = Role.UNKNOWN if part.role == Role.VOICE else part.role
    return role, mean(tone.pitch for tone in top_line(part.tones))


def highest_voice(parts: Sequence[ChannelPart]) -> ChannelPart:
    return max(parts, key=_height)


def _is_voice(each: Fit, ticks: Sequence[int]) -> bool:
    sung = sum(ticks[0] <= tone.start - each.lead <= ticks[-1] for tone in each.line)
    # A voice may hold a note while the others sing on, but then nearly all of its own notes have a syllable.
    holds_notes = each.share >= _LEAST_SHARE and each.share * len(ticks) >= _FOLLOWING_SHARE * sung
    return (
        (each.share >= _FOLLOWING_SHARE or holds_notes)
        and sung <= _MOST_NOTES_A_SYLLABLE * len(ticks)
        and _VOICES_RANGE[0] <= mean(tone.pitch for tone in each.line) <= _VOICES_RANGE[1]
    )


def _at_once(each: Fit) -> float:
    return sum(t.end - t.start for t in each.part.tones) / sum(t.end - t.start for t in each.line)


def _doubles(one: Fit, other: Fit) -> bool:
    """Whether two parts play the same tune, in whichever octaves."""
    onsets = [tone.start for tone in one.line]
    same = sum((one.line[nearest(onsets, tone.start)].pitch - tone.pitch) % 12 == 0 for tone in other.line)
    return same >= _DOUBLED_SHARE * len(other.line)


def soprano(best: Fit, parts: Sequence[ChannelPart], ticks: Sequence[int], has_drums: bool) -> Fit:
    """The top voice where the part that fits `best` is a choir's lower voice, and else that part."""
    role = best.part.role
    if len(parts) < 2 or role == Role.VOICE or (role == Role.UNKNOWN and has_drums):
        return best
    long_enough = (part for part in parts if len(part.tones) >= _LEAST_SHARE * len(ticks))
    fits = (fit(part, ticks) for part in long_enough if part is not best.part)
    voices = [each for each in fits if _is_voice(each, ticks) and _at_once(each) <= _MOST_AT_ONCE]
    # Without a choir under it, a part that holds long notes is more likely an instrument.
    following = [best, *(each for each in voices if each.share >= _FOLLOWING_SHARE)]
    if sum(map(_at_once, following)) < _FEWEST_VOICES:
        voices = [each for each in voices if each.share >= _FOLLOWING_SHARE or each.part.role == Role.TUNE]
    top = max([best, *voices], key=lambda each: _height(each.part))
    if role >= Role.UNKNOWN and _doubles(top, best):
        return best
    is_named = (
        top.part.role == Role.TUNE
        or role == top.part.role == Role.LOWER_VOICE
        or (role == Role.BACKING and top.part.role >= Role.LOWER_VOICE)
    )
    # A soloist with a second voice or an instrument above is no choir.
    is_choir = not best.part.track.find(LYRIC) or sum(map(_at_once, [best, *voices])) >= _FEWEST_VOICES
    return top if is_named or (is_choir and not has_drums) else best
