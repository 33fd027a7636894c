"""In a part-song every voice follows the words, and a plain bass follows them best. The tune is on top."""

import re
from collections.abc import Sequence
from statistics import mean

from .events import LYRIC
from .parts import Fit, Part, fit, nearest, top_line
from .text import track_name

_SOPRANO = re.compile(
    r"\bsop|treble|melod|\btune\b|\bs ?[1i]?$|\bs ?[/&+,]? ?a\b|women|ladies", re.IGNORECASE
)
_LOWER = re.compile(r"alto|tenor|\bbar[iy]|\bbass|\b[atb] ?[12]?$|\bt ?[/&+,]? ?b\b|\bmen\b", re.IGNORECASE)
_SOLO = re.compile(r"vocal|voice|vox|sing|lead|solo", re.IGNORECASE)
_NOT_THE_TUNE = re.compile(
    r"descant|harmon|backing|accomp|pian|organ|keyb|guitar|string|violin|flute|recorder|oboe|trumpet|harp|bell",
    re.IGNORECASE,
)
_VOICES_RANGE = (40, 79)
_MOST_AT_ONCE = 2.3
_FEWEST_VOICES = 2.5
_MOST_NOTES_A_SYLLABLE = 2.2
_FOLLOWING_SHARE = 0.8
_DOUBLED_SHARE = 0.7


def _height(part: Part) -> tuple[int, float]:
    """By name first, since tenors are often written an octave up."""
    name = track_name(part.track).strip()
    rank = -2 if _NOT_THE_TUNE.search(name) else 1 if _SOPRANO.search(name) else -bool(_LOWER.search(name))
    return rank, mean(tone.pitch for tone in top_line(part.tones))


def highest_voice(parts: Sequence[Part]) -> Part:
    return max(parts, key=_height)


def _is_voice(each: Fit, ticks: Sequence[int]) -> bool:
    sung = sum(ticks[0] <= tone.start - each.lead <= ticks[-1] for tone in each.line)
    return (
        each.share >= _FOLLOWING_SHARE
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


def soprano(best: Fit, parts: Sequence[Part], ticks: Sequence[int], has_drums: bool) -> Fit:
    """The top voice where the part that fits `best` is a choir's lower voice, and else that part."""
    name, height = track_name(best.part.track), _height(best.part)
    if len(parts) < 2 or (height[0] == 0 and (has_drums or _SOLO.search(name))):
        return best
    long_enough = (part for part in parts if len(part.tones) >= _FOLLOWING_SHARE * len(ticks))
    fits = (fit(part, ticks) for part in long_enough if part is not best.part)
    voices = [each for each in fits if _is_voice(each, ticks) and _at_once(each) <= _MOST_AT_ONCE]
    top = max([best, *voices], key=lambda each: _height(each.part))
    if height[0] >= 0 and _doubles(top, best):
        return best
    is_named = _height(top.part)[0] > 0 or height[0] == _height(top.part)[0] == -1
    # A soloist with a second voice or an instrument above is no choir.
    is_choir = not best.part.track.find(LYRIC) or sum(map(_at_once, [best, *voices])) >= _FEWEST_VOICES
    return top if is_named or (is_choir and not has_drums) else best
