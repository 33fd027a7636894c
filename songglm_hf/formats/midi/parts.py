"""Which track and channel is sung, and its top line."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from ...errors import SongError
from ...moved import keep_old_names
from ...theory import TICKS_PER_QUARTER
from ..accompaniment import without_accompaniment
from ..assembly import Tone, one_line
from ..part_names import Role, role_of
from .events import DRUMS, Track
from .overtones import without_overtones
from .text import track_name

MIN_SCORE = 0.65
"""What a part must score to be taken for the voice among others. A steady accompaniment reaches about 0.6."""
MIN_SHARE = 0.6
"""The share of the syllables that need a note where the file itself says which part is sung."""

_SURE_SHARE = 0.95
_NEAR_TICKS = TICKS_PER_QUARTER // 6
_CHORD_TICKS = TICKS_PER_QUARTER // 12
_LONGEST_LEGATO_TICKS = TICKS_PER_QUARTER // 3
_MAX_LEAD_TICKS = TICKS_PER_QUARTER // 2
_PAUSE_TICKS = 4 * TICKS_PER_QUARTER
_LOWEST_VOICE = 48


@dataclass(frozen=True)
class ChannelPart:
    """The notes of one channel on one track. `overtones` counts those that are left out of `tones`."""

    track: Track
    channel: int
    tones: list[Tone]
    overtones: int = 0

    @cached_property
    def name(self) -> str:
        return one_line(track_name(self.track))

    @cached_property
    def role(self) -> Role:
        return role_of(self.name)

    def __str__(self) -> str:
        return f"track {self.track.number}, channel {self.channel}"


def find_parts(tracks: Sequence[Track], track: int | None, channel: int | None) -> list[ChannelPart]:
    """The parts that the options allow; drums only where nothing else is left."""
    parts = []
    for each in tracks:
        by_channel = defaultdict(list)
        for tone in each.tones:
            if tone.end > tone.start:
                by_channel[tone.channel].append(tone)
        for number, tones in sorted(by_channel.items()):
            played = without_overtones(tones)
            parts.append(ChannelPart(each, number, played, len(tones) - len(played)))
    if not parts:
        raise SongError("the MIDI file has no notes")
    allowed = [
        part for part in parts if track in (None, part.track.number) and channel in (None, part.channel)
    ]
    if not allowed:
        listed = "; ".join(map(str, parts[:16])) + "; …" * (len(parts) > 16)
        raise SongError(f"no notes are on the track and channel asked for, only on {listed}")
    return [part for part in allowed if part.channel != DRUMS] or allowed


def nearest(ticks: Sequence[int], tick: int) -> int:
    """The index of the sorted tick that is closest."""
    after = min(bisect_left(ticks, tick), len(ticks) - 1)
    return after - 1 if after and tick - ticks[after - 1] <= ticks[after] - tick else after


def _continues_inner_voice(tone: Tone, top: Tone, inner: Tone | None) -> bool:
    """Whether a tone starts well within the `top` one, and is nearer in pitch to the voice under that."""
    if inner is None or top.end - tone.start < _LONGEST_LEGATO_TICKS:
        return False
    return tone.pitch - inner.pitch <= top.pitch - tone.pitch and tone.pitch < top.pitch


def top_line(tones: Sequence[Tone], sung_at: Sequence[int] = ()) -> list[Tone]:
    """One tone at a time: the highest of each chord, cut short where the next starts.

    A lower tone under a held one is left out, unless a syllable starts with it. If that tone continues an
    inner voice, as an alto does under a soprano, the syllable is sung to the held pitch.
    """
    line: list[Tone] = []
    inner: Tone | None = None  # the latest tone of the voice under the line
    for tone in tones:
        if line and tone.start < (top := line[-1]).end:
            is_covered = 2 * top.end > tone.start + tone.end
            if tone.start == top.start or (tone.start - top.start <= _CHORD_TICKS and is_covered):
                inner, line[-1] = sorted((tone, top), key=lambda each: each.pitch)
                continue
            syllable = sung_at[nearest(sung_at, tone.start)] if sung_at else top.start
            is_sung = abs(syllable - tone.start) <= min(_NEAR_TICKS, abs(syllable - top.start) - 1)
            if _continues_inner_voice(tone, top, inner):
                inner = tone
                if is_sung:
                    line[-1:] = top._replace(end=tone.start), top._replace(start=tone.start)
                continue
            if tone.pitch < top.pitch and is_covered and not is_sung:
                continue
            line[-1] = top._replace(end=tone.start)
        line.append(tone)
        if inner and inner.end <= tone.start:
            inner = None
    return line


def _voice_likeness(part: ChannelPart, line: Sequence[Tone]) -> float:
    """Near 1 for a single line in a singer's range, and a little more for a track named as the voice."""
    single = len(line) / len(part.tones)
    in_range = median(tone.pitch for tone in line) >= _LOWEST_VOICE
    is_named = part.role >= Role.VOICE
    return (0.85 + 0.15 * single) * (1.0 if in_range else 0.8) * (1.05 if is_named else 1.0)


def _lead(onsets: Sequence[int], ticks: Sequence[int]) -> int:
    """How far ahead of their notes the lyrics come: karaoke files often show them early."""
    gaps = [onsets[nearest(onsets, tick)] - tick for tick in ticks]
    bins = Counter(round(gap / _CHORD_TICKS) for gap in gaps if abs(gap) <= _MAX_LEAD_TICKS)
    if not bins:
        return 0
    peak = max(bins, key=lambda at: bins[at - 1] + 1.01 * bins[at] + bins[at + 1])
    return round(median(gap for gap in gaps if abs(round(gap / _CHORD_TICKS) - peak) <= 1))


@dataclass(frozen=True)
class Fit:
    """How a part's top line matches the syllables' times, once these are moved later by `lead`."""

    part: ChannelPart
    line: list[Tone]
    lead: int
    share: float
    score: float


def fit(part: ChannelPart, ticks: Sequence[int]) -> Fit:
    lead = _lead([tone.start for tone in part.tones], ticks)
    ticks = [tick + lead for tick in ticks]
    line = top_line(part.tones, ticks)
    onsets = [tone.start for tone in line]
    closeness: dict[int, float] = {}
    for tick in ticks:
        index = nearest(onsets, tick)
        if (gap := abs(onsets[index] - tick)) <= _NEAR_TICKS:
            closeness[index] = max(closeness.get(index, 0), 1 - 0.5 * gap / _NEAR_TICKS)
    # A busy accompaniment meets every syllable too, but it also plays between them.
    among_words = sum(
        bisect_left(onsets, min(stop, start + _PAUSE_TICKS) - _NEAR_TICKS)
        - bisect_left(onsets, start - _NEAR_TICKS)
        for start, stop in zip(ticks, [*ticks[1:], ticks[-1] + 2 * _NEAR_TICKS + 1], strict=True)
    )
    agreement = 2 * sum(closeness.values()) / (len(ticks) + max(among_words, len(closeness)))
    score = agreement * _voice_likeness(part, line) * (1 - 0.1 * abs(lead) / _MAX_LEAD_TICKS)
    return Fit(part, line, lead, len(closeness) / len(ticks), score)


def sung_part(parts: Sequence[ChannelPart], ticks: Sequence[int], lyric_track: int, *, insist: bool) -> Fit:
    """The part that fits the syllables' sorted times best. With `insist`, any fit will do."""
    long_enough = [part for part in parts if len(part.tones) >= MIN_SHARE * len(ticks) / 2]
    fits = [fit(part, ticks) for part in long_enough or [max(parts, key=lambda part: len(part.tones))]]
    best = max(fits, key=lambda each: each.score)
    # A part that is alone on the lyrics' track, or in the file, is the voice however florid its line.
    beside_lyrics = [part for part in parts if part.track.number == lyric_track] or parts
    for each in fits:
        is_rivalled = each.share < _SURE_SHARE and best.score > each.score
        if len(beside_lyrics) == 1 and each.part is beside_lyrics[0] and each.share >= MIN_SHARE:
            return best if is_rivalled and best.score >= MIN_SCORE else each
    if best.score < MIN_SCORE and not insist:
        raise SongError(
            f"no part follows the lyrics: the closest ({best.part}) fits their times {best.score:.0%}, "
            f"and {MIN_SCORE:.0%} is needed; name the sung track or channel to read it anyway"
        )
    return best


def tune_of(part: ChannelPart) -> list[Tone]:
    """The part's top line, without the accompaniment that shows where the tune rests."""
    return without_accompaniment(top_line(part.tones), part.tones)


def melody_without_lyrics(parts: Sequence[ChannelPart], syllables: int) -> list[Tone]:
    """The tune of the part that looks most like a voice with about this many syllables to sing."""
    from .tune_part import tune_part  # which is built on this module

    return tune_of(tune_part(parts, syllables))


keep_old_names(__name__)
