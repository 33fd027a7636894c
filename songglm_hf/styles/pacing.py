"""How many bars a line needs, and lines laid into a progression of fixed length, as in a blues."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

from ..theory import TICKS_PER_QUARTER, Meter
from ..theory.tunes import SHORTEST_BREATH

_QUICKEST_SYLLABLE_SECONDS = 0.17
_PHRASE_BARS = 4
_SIXTEENTH, _EIGHTH = TICKS_PER_QUARTER // 4, TICKS_PER_QUARTER // 2


def shortest_syllable(tempo: float, swing: bool = False) -> float:
    """The fewest ticks that a line's syllables may have on average. A swung song moves in eighths."""
    ticks_per_second = tempo / 60 * TICKS_PER_QUARTER
    return max(_EIGHTH if swing else _SIXTEENTH, _QUICKEST_SYLLABLE_SECONDS * ticks_per_second)


@dataclass(frozen=True)
class Pacing:
    """`speed` is how many times as fast as in the training songs the syllables should come."""

    meter: Meter
    tempo: float
    speed: float
    shortest_syllable: float

    @property
    def ticks_per_second(self) -> float:
        return self.tempo / 60 * TICKS_PER_QUARTER

    def fewest_bars(self, syllables: int) -> int:
        """For a line and the breath after it."""
        return ceil(((syllables - 1) * self.shortest_syllable + SHORTEST_BREATH) / self.meter.bar_ticks)


def _one_round(fewest_bars: Sequence[int], phrases: int) -> list[tuple[int, int]] | None:
    """Lines in `phrases` of four bars. The first phrases take two lines each, as far as that is needed."""
    doubled = 2 * max(len(fewest_bars) - phrases, 0)
    half = _PHRASE_BARS // 2
    if any(needed > half for needed in fewest_bars[:doubled]):
        return None
    lines = [(half, 0)] * doubled
    for needed in fewest_bars[doubled:]:
        bars = _PHRASE_BARS * ceil(needed / _PHRASE_BARS)
        lines.append((bars, bars - max(needed, half)))
    unsung = -sum(bars for bars, _ in lines) % (phrases * _PHRASE_BARS)
    lines[-1] = (lines[-1][0] + unsung, lines[-1][1] + unsung)
    return lines


def fill_progression(
    syllables: Sequence[int], progression_bars: int, pacing: Pacing
) -> list[tuple[int, int]]:
    """Each line's bars and the rest bars among them, so that the lines last whole rounds of the progression.

    Three lines in twelve bars get four bars each, and leave the last two to the band's answer.
    """
    phrases = progression_bars // _PHRASE_BARS
    fewest_bars = [pacing.fewest_bars(count) for count in syllables]
    rounds = ceil(len(syllables) / (2 * phrases))
    while True:  # with enough rounds, no phrase has two lines
        edges = [ceil(len(syllables) * number / rounds) for number in range(rounds + 1)]
        laid = [_one_round(fewest_bars[first:stop], phrases) for first, stop in pairwise(edges)]
        if all(laid):
            return [line for lines in laid for line in lines or ()]
        rounds += 1
