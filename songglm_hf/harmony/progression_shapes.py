"""The shape of a part's progression, settled before its chords: what repeats, and how it starts and ends."""

from dataclasses import dataclass

import numpy as np

from ..styles import ChordRules
from .palette import TONICS, Palette

# Chords as if the tonic were C.
_RESTING_TONICS = {"major": "C C6 Cmaj7", "minor": "Cm Cm6 Cm7"}
_DOMINANTS = "G G7"
_LOOPS_LEAD_ON = {"major": "G G7 F Fmaj7", "minor": "G G7 Gm Gm7 Bb"}
_LOOPS_CLOSE_FROM = {"major": "G G7 F", "minor": "G G7 Gm Bb Fm"}
LEADING_KINDS = ("pre-chorus", "bridge")
_LOOP_ENDINGS = {
    "intro": ("dominant", None),
    "verse": ("dominant", None, None),
    "chorus": ("tonic", None, None),
    "outro": ("tonic",),
}
_PHRASE_ENDINGS = {"intro": ("dominant",), "interlude": ("dominant",)}


@dataclass(frozen=True)
class ProgressionShape:
    period: int | None
    """The bars after which the pattern comes again."""
    pace: float
    ending: str | None
    sources: np.ndarray
    """(slots,): the earlier slot that each repeats, or -1."""
    allowed: np.ndarray
    """(slots, chords)"""


def _period(bars: int, style: ChordRules, random: np.random.Generator) -> int | None:
    if bars <= 4:
        return None
    if not style.loops:
        return 8 if bars >= 12 else 4 if bars >= 7 else None
    return int(random.choice((4, 8, 8) if bars >= 12 else (4, 4, 4, 4, 4, 4, 4, 2) if bars >= 8 else (4,)))


def _ending(kind: str, style: ChordRules, random: np.random.Generator) -> str | None:
    if kind in LEADING_KINDS:
        return "dominant"
    choices = _LOOP_ENDINGS.get(kind, (None,)) if style.loops else _PHRASE_ENDINGS.get(kind, ("tonic",))
    return choices[random.integers(len(choices))]


def draw_shape(
    kind: str,
    bars: int,
    *,
    opens: bool,
    closes: bool,
    style: ChordRules,
    mode: str,
    palette: Palette,
    random: np.random.Generator,
) -> ProgressionShape:
    """`opens` starts the part on the tonic, and `closes` ends it with a full cadence."""
    slots, period = 2 * bars, _period(bars, style, random)
    ending = "tonic" if closes else _ending(kind, style, random)
    if kind in LEADING_KINDS and not style.loops and bars < 12:
        period = None
    tonic, dominant = palette.among(_RESTING_TONICS[mode]), palette.among(_DOMINANTS)
    allowed = np.ones((slots, len(palette)), bool)
    sources = np.arange(slots) - 2 * (period or bars)

    if period and not style.loops:
        # A phrase that stops on the dominant, then one that starts alike and ends differently.
        allowed[2 * period - 1] = dominant
        last_phrase = (bars - period // 2 - 1) // period * period
        sources[2 * last_phrase + period :] = -1
    if period == 2:
        sources[-4:] = -1  # two bars, four times over, would be monotonous
    if opens:
        allowed[:2] = tonic
    elif kind in LEADING_KINDS:
        allowed[0] = ~palette.on_triads(TONICS[mode], mode)

    if ending == "tonic":
        approach = palette.among(_LOOPS_CLOSE_FROM[mode]) if style.loops else dominant
        allowed[-2:] = palette.among(TONICS[mode]) if closes and style.loops else tonic
        allowed[-3:-2] = approach
        sources[-4:] = -1
        sources[-1] = slots - 2
    elif ending == "dominant":
        allowed[-1] = palette.among(_LOOPS_LEAD_ON[mode]) if style.loops else dominant
        sources[-2:] = -1
    return ProgressionShape(period, float(random.choice(style.paces)), ending, sources.clip(min=-1), allowed)
