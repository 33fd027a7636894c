"""How real songs of a style lay out their lines, and plans drawn from that.

`benchmarks/fit_statistics.py` makes statistics.json from a data set.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from math import ceil, inf, log

import numpy as np

from ..theory import Meter
from ..tokens.grid import WHOLE_NOTE
from ..tokens.plans import MAX_LINE_BARS, TRAIT_BOUNDS, TRAIT_LEVELS
from .catalog import DEFAULT_STYLE, style_named
from .pacing import Pacing, shortest_syllable

FORMAT_VERSION = 1
BREATH_SYLLABLES = 2  # a line's pace counts its breath as so many syllables
USUAL_TEMPO = 112

_UNEVEN_COST, _ODD_BAR_COST, _SPARE_BAR_COST = 0.7, 1.5, 1.3
_COST_BY_LENGTH = (0.0, 9.0, 3.0, 9.0)  # of a section, by its bars modulo four
_BEAM = 12
# Real lines are often quicker than this, but the model's sound crammed, with no room for a long note.
_EASY_SYLLABLE_SECONDS, _HURRY_COST = 0.27, 8.0


@dataclass(frozen=True)
class PlanStatistics:
    """`pace` is the mean log of a syllable's ticks at USUAL_TEMPO; `by_tempo` its slope on the log tempo."""

    pace: float
    by_tempo: float
    spread: float
    bars: Sequence[float]  # the share of lines that take 1, 2, 3… bars
    traits: Mapping[str, Sequence[float]]  # the share of sections at each level, from 1

    def draw_traits(self, rng: np.random.Generator) -> tuple[int, ...]:
        """For a whole song: each is the mean of two real sections', so seldom an extreme."""
        shares = (np.array(self.traits[name]) for name in TRAIT_BOUNDS)
        return tuple(1 + ceil(rng.choice(TRAIT_LEVELS - 1, 2, p=each / each.sum()).mean()) for each in shares)

    def _line_costs(self, syllables: int, pacing: Pacing, lean: float) -> dict[int, float]:
        meter, fewest, costs = pacing.meter, pacing.fewest_bars(syllables), {}
        usual = self.pace + lean + self.by_tempo * log(pacing.tempo / USUAL_TEMPO) - log(pacing.speed)
        for bars in range(min(fewest, MAX_LINE_BARS), MAX_LINE_BARS + 1):
            pace = log(bars * meter.bar_ticks / (syllables + BREATH_SYLLABLES))
            # The shares are mostly of common time. Of shorter bars, a line takes twice as many as readily.
            is_doubled = bars % 2 == 0 and meter.bar_ticks < WHOLE_NOTE
            share = max(self.bars[bars - 1], is_doubled * self.bars[bars // 2 - 1])
            hurry = max(log(_EASY_SYLLABLE_SECONDS * pacing.ticks_per_second) - pace, 0)
            costs[bars] = ((pace - usual) / self.spread) ** 2 / 2 - log(share) + _HURRY_COST * hurry
        return dict(sorted(costs.items(), key=lambda item: item[1])[:4])

    def draw_bars(
        self,
        syllables: Sequence[int],
        fixed: Mapping[int, int],
        twins: Mapping[int, int],
        meter: Meter,
        tempo: float,
        rng: np.random.Generator,
        pacing: Pacing | None = None,
    ) -> tuple[list[int], int]:
        """Each line's bars, and spare ones behind them: even lines, in a multiple of four where they can be.

        `fixed` holds the bars that some lines must have, and `twins` the earlier line that some must equal.
        """
        pacing = pacing or Pacing(meter, tempo, 1.0, shortest_syllable(tempo))
        lean = rng.normal(0, self.spread / 2)  # some sections are brisk, and some leisurely
        beam: list[tuple[float, list[int]]] = [(0.0, [])]
        for index, size in enumerate(syllables):
            costs, grown = self._line_costs(size, pacing, lean), dict[object, tuple[float, list[int]]]()
            for so_far, lines in beam:
                forced = lines[twins[index]] if index in twins else fixed.get(index)
                for bars, cost in ({forced: 0.0} if forced else costs).items():
                    cost += so_far + _UNEVEN_COST * (bars not in lines[-2:])
                    cost += _ODD_BAR_COST * (bars > 1 and sum(lines) % 2)
                    if cost < grown.get(state := ((sum(lines) + bars) % 4, bars), (inf,))[0]:
                        grown[state] = cost, [*lines, bars]
            beam = sorted(grown.values())[:_BEAM]
        endings = (
            (cost + _SPARE_BAR_COST * spare + _COST_BY_LENGTH[(sum(lines) + spare) % 4], lines, spare)
            for cost, lines in beam
            for spare in range(3)
        )
        return min(endings)[1:]


@cache
def statistics_of(style: str | None) -> PlanStatistics:
    """Those of the first of the style's training labels for which there were songs enough to count."""
    fitted = json.loads((files(__package__) / "statistics.json").read_bytes())["styles"]
    labels = [*style_named(style).model_styles, DEFAULT_STYLE]
    return PlanStatistics(**next(fitted[label] for label in labels if label in fitted))
