"""Which runs of lyrics are the melody's verses, and which are the same words for other voices."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ...lyrics.joining import plain_text
from ...theory import TICKS_PER_QUARTER
from ..assembly import has_letters
from .choir import highest_voice
from .parts import ChannelPart, nearest
from .stacks import MAX_VERSES
from .text import Stream

_NEAR_TICKS = TICKS_PER_QUARTER // 6
_FAIR_SHARE = 0.6
_SHORTEST_VERSE_SHARE = 0.25
_SAME_WORDS_SHARE = 0.95
_SHORTEST_REFRAIN = 6


def _has_near(ticks: Sequence[int], tick: int) -> bool:
    return abs(ticks[nearest(ticks, tick)] - tick) <= _NEAR_TICKS


def _leading(streams: Sequence[Stream], parts: Sequence[ChannelPart]) -> Stream:
    """The likeliest stream; or, where several voices have their own words, the highest voice's."""
    best = streams[0]
    fair = [
        each
        for each in streams
        if each.kind == best.kind and len(each.ticks) >= _FAIR_SHARE * len(best.ticks)
    ]
    voices = [part for part in parts if any(each.track == part.track.number for each in fair)]
    if len({part.track.number for part in voices}) < 2:
        return best
    return next(each for each in fair if each.track == highest_voice(voices).track.number)


def _syllables(stream: Stream) -> Counter[str]:
    return Counter(plain_text(text) for _, text in stream.texts if has_letters(text))


def _is_copy(stream: Stream, other: Stream) -> bool:
    """Whether two streams sing the same words, though one may repeat or skip some."""
    shorter, longer = sorted((_syllables(stream), _syllables(other)), key=Counter.total)
    return (
        sum(count for text, count in shorter.items() if text in longer) >= _SAME_WORDS_SHARE * shorter.total()
    )


def _with_refrain(verse: Stream, first: Stream) -> Stream:
    """A refrain is written once, with the first verse: it is where that sings at length and this does not."""
    texts = list(verse.texts)
    for _, run in groupby(first.texts, lambda text: bisect_left(verse.ticks, text.tick - _NEAR_TICKS)):
        alone = [text for text in run if not _has_near(verse.ticks, text.tick)]
        if sum(has_letters(text) for _, text in alone) >= _SHORTEST_REFRAIN:
            texts += alone
    return replace(verse, texts=sorted(texts, key=lambda text: text.tick))


def find_verses(
    streams: Sequence[Stream], parts: Sequence[ChannelPart], track: int | None
) -> tuple[Stream, list[Stream]]:
    """The stream that shows which part is sung, and the verses in order. `track` is the option."""
    # In a duet each voice's track has its own words.
    own = [stream for stream in streams if stream.track == track]
    lead = own[0] if own else _leading(streams, parts)

    def is_verse(stream: Stream) -> bool:
        together = sum(_has_near(lead.ticks, tick) for tick in stream.ticks)
        is_offered = not own or stream.track == track or not stream.has_notes
        is_long = len(stream.ticks) >= _SHORTEST_VERSE_SHARE * len(lead.ticks)
        return (
            is_offered
            and is_long
            and stream.kind == lead.kind
            and together >= _FAIR_SHARE * len(stream.ticks)
        )

    verses: list[Stream] = []
    for stream in sorted(filter(is_verse, streams[: 8 * MAX_VERSES]), key=lambda stream: stream.place):
        stream = lead if _is_copy(stream, lead) else stream
        if len(verses) < MAX_VERSES and not any(_is_copy(stream, verse) for verse in verses):
            verses.append(stream)
    if all(verse.number for verse in verses):
        verses.sort(key=lambda verse: verse.number)
    first, *others = verses or [lead]
    return lead, [first, *(_with_refrain(verse, first) for verse in others)]


def stop_tick(verse: Stream, verses: Sequence[Stream]) -> int | None:
    """Where the notes start that only other verses have words for, as with an "Amen" behind the last."""
    later = (
        [tick for tick in other.ticks if tick > verse.ticks[-1] + _NEAR_TICKS]
        for other in verses
        if _has_near(other.ticks, verse.ticks[-1])
    )
    return min((ticks[0] - _NEAR_TICKS for ticks in later if len(ticks) > 1), default=None)
