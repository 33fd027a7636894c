"""A pattern's symbols placed on a song's beats, in any metre, straight or swung."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..song import Song
from ..styles.band_notation import HOLD, STOP, bars_of
from ..theory import TICKS_PER_QUARTER
from .pulse import Beat
from .timeline import EIGHTH, SWUNG_EIGHTH, swings

_SHORTEST_SIXTEENTH_SECONDS = 0.105
_BEAT_OF_THREE_BY_ROLE = (0, 1, 1, 2)


class Stroke(NamedTuple):
    tick: int
    symbol: str


def _halved(symbols: str) -> str:
    """Three or four symbols as two. The second is the first stroke of the beat's later half."""
    later = symbols[2:].replace(HOLD, "").replace(STOP, "")
    return symbols[0] + (later[0] if later else STOP if STOP in symbols[1:] else HOLD)


def _fitted(symbols: str, beat: Beat, song: Song, is_swung: bool) -> str:
    """A beat's symbols in a division that the song has, and that is slow enough to play."""
    if beat.steps == 1:
        return symbols[0]
    in_threes = beat.steps == 3 or (is_swung and beat.duration == TICKS_PER_QUARTER)
    is_too_quick = song.seconds(beat.duration) / 4 < _SHORTEST_SIXTEENTH_SECONDS
    if (len(symbols) == 4 and (in_threes or is_too_quick)) or (len(symbols) == 3 and not in_threes):
        symbols = _halved(symbols)
    if len(symbols) == 2 and beat.steps == 3:
        # Even eighths become three, and any other pair becomes long and short.
        first, second = symbols[0], symbols[1]
        return first + (second if first.lower() == second else HOLD) + second
    return symbols


def phrase_strokes(phrase: Sequence[str], beats: Sequence[Beat], song: Song) -> Iterator[Stroke]:
    """Place each beat's symbols on one of the beats. Ticks are as played, with any swing."""
    is_swung = swings(song)
    for written, beat in zip(phrase, beats, strict=True):
        symbols = _fitted(written, beat, song, is_swung)
        for step, symbol in enumerate(symbols):
            tick = beat.start + step * beat.duration // len(symbols)
            if is_swung and tick % TICKS_PER_QUARTER == EIGHTH:
                tick += SWUNG_EIGHTH - EIGHTH
            if symbol != HOLD:
                yield Stroke(tick, symbol)


def repeated_pattern(pattern: str, beats: Sequence[Beat]) -> list[str]:
    """A pattern's symbols for each of the beats, which start on a bar line."""
    bars, bar_number, phrase = bars_of(pattern), -1, []
    for beat in beats:
        bar_number += beat.role == 0
        bar = bars[bar_number % len(bars)]
        phrase.append(bar[beat.role if len(bar) == 4 else _BEAT_OF_THREE_BY_ROLE[beat.role]])
    return phrase
