"""Where the bar lines fall in a tune that a file starts on one, whether or not it has a pickup.

Each place for the first bar line is scored by what would then fall on the bar lines and the other beats:
stressed syllables, long notes and the last note, say. benchmarks/pickups.py fits the weights and tests them.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from itertools import groupby, pairwise
from math import exp, log2, sqrt
from statistics import median

from ..lyrics import normalize_word, stress_pattern
from ..lyrics.joining import FUNCTION_WORDS
from ..song import Note, Word
from ..theory import TICKS_PER_QUARTER, Meter
from ..theory.accents import WEAK_WORDS
from .wordless import NO_WORD

WEIGHTS_FILE = files(__package__) / "pickup_weights.json"
SURE_CHANCE = 0.95
"""How likely the best pickup must be, against none, for the file's own bar lines to give way."""
WORDLESS_WEIGHTS_FILE = files(__package__) / "wordless_pickup_weights.json"
WORDLESS_SURE_CHANCE = 0.98
"""Without the stresses of words, the evidence is weaker, and a short tune has too little."""

_GRID_TICKS = TICKS_PER_QUARTER // 4
_SLACK_TICKS = TICKS_PER_QUARTER // 16
_FEWEST_NOTES, _FEWEST_EVEN_NOTES, _MOST_NOTES = 5, 24, 400
_FEWEST_WORDLESS_NOTES = 24
_ON_GRID_SHARE = 0.7

Clues = dict[str, float]


def _stresses(words: Sequence[Word], notes: Sequence[Note]) -> Iterator[str]:
    for index, group in groupby(notes, lambda note: note.word):
        sung, text = list(group), words[index].text
        count = sum(bool(note.syllable) for note in sung)
        if text == NO_WORD:
            kinds = iter(["note"] * count)
        elif count > 1:
            kinds = iter([("unstressed", "stressed", "secondary")[s] for s in stress_pattern(text, count)])
        else:
            word = normalize_word(text)
            is_weak = word in WEAK_WORDS or word == "and"
            kinds = iter(
                ["weak word" if is_weak else "small word" if word in FUNCTION_WORDS else "full word"]
            )
        yield from (next(kinds, "unstressed") if note.syllable else "held" for note in sung)


def _traits(words: Sequence[Word], notes: Sequence[Note]) -> list[list[str]]:
    """What may accent each note."""
    spans = [after.start - note.start for note, after in pairwise(notes)]
    usual = median(spans)
    spans.append(max(notes[-1].duration, 2 * round(usual)))
    traits = []
    for index, (note, stress) in enumerate(zip(notes, _stresses(words, notes), strict=True)):
        span, before = spans[index], spans[max(index - 1, 0)]
        length = min(max(round(log2(span / usual) * 1.4), -1), 3)
        own = [
            stress,
            f"length {length}",
            "longer" if span > 1.2 * before else "shorter" if before > 1.2 * span else "even",
        ]
        if 0 < index < len(notes) - 1:
            step, onward = note.pitch - notes[index - 1].pitch, notes[index + 1].pitch - note.pitch
            own += ["leap up"] * (step > 2) + ["repeated"] * (step == 0) + ["repeats"] * (onward == 0)
            own += ["after a long note"] * (before >= 1.9 * usual)
        own += ["final pitch"] * ((note.pitch - notes[-1].pitch) % 12 == 0)
        traits.append(own)
    return traits


def _place(tick: int, meter: Meter) -> str:
    position = tick % meter.bar_ticks
    if position % meter.accent_ticks == 0:
        return "half bar" if position else "bar"
    if position % meter.beat_ticks:
        return "off beat"
    return "half bar" if meter.bar_ticks == 2 * meter.beat_ticks else "beat"


def candidates(words: Sequence[Word], notes: Sequence[Note], meter: Meter) -> dict[int, Clues]:
    """For each tick within the first bar at which a bar line may fall, the clues that it would leave."""
    notes = notes[:_MOST_NOTES]
    ticks = [round(note.start / _GRID_TICKS) * _GRID_TICKS for note in notes]
    on_grid = sum(abs(note.start - tick) <= _SLACK_TICKS for note, tick in zip(notes, ticks, strict=True))
    is_even = len({after - tick for tick, after in pairwise(ticks)}) == 1
    if len(notes) < (_FEWEST_EVEN_NOTES if is_even else _FEWEST_NOTES) or on_grid < _ON_GRID_SHARE * len(
        notes
    ):
        return {}
    size, traits = meter.bar_ticks, _traits(words, notes)
    by_position: dict[int, Counter[str]] = {}
    for tick, own in zip(ticks, traits, strict=True):
        by_position.setdefault(tick % size, Counter()).update(own)
    # Neighbouring bars repeat each other's evidence, so it grows more slowly than the tune.
    scale, beats = 1 / sqrt(len(notes)), size // meter.beat_ticks
    found = {}
    for line in sorted({0, *by_position}):
        clues: Clues = defaultdict(float)
        for position, counts in by_position.items():
            place = _place(position - line, meter)
            for trait, count in counts.items():
                clues[f"{trait} on {place}"] += count * scale
        held_over = sum(
            (tick - line) % size + note.duration > size + _SLACK_TICKS
            for tick, note in zip(ticks, notes, strict=True)
        )
        clues["held over a bar line"] = held_over * scale
        opening = (line - ticks[0]) % size
        clues[f"opens {min(opening / meter.beat_ticks, 4):.1f} beats early in {min(beats, 4)}"] = 1
        clues[f"opens with {min(sum(tick < ticks[0] + opening for tick in ticks), 4)} notes"] = 1
        clues[f"opens with {traits[0][0]} on {_place(ticks[0] - line, meter)}"] = 1
        clues[f"ends on {_place(ticks[-1] - line, meter)}"] = 1
        clues["fills whole bars"] = (
            abs((notes[-1].end - line + _GRID_TICKS) % size - _GRID_TICKS) <= _GRID_TICKS
        )
        found[line] = clues
    return found


@cache
def _weights(has_words: bool) -> dict[str, float]:
    return dict(json.loads((WEIGHTS_FILE if has_words else WORDLESS_WEIGHTS_FILE).read_text()))


def choose(found: dict[int, Clues], weights: dict[str, float], sure: float = SURE_CHANCE) -> int:
    scores = {
        line: sum(weights.get(name, 0) * x for name, x in clues.items()) for line, clues in found.items()
    }
    best = max(scores, key=scores.__getitem__, default=0)
    return best if best and 1 / (1 + exp(scores[0] - scores[best])) >= sure else 0


def first_bar_line(words: Sequence[Word], notes: Sequence[Note], meter: Meter) -> int:
    """The tick of the first bar line: 0 unless the tune clearly has a pickup there."""
    if words[0].text != NO_WORD:
        return choose(candidates(words, notes, meter), _weights(has_words=True))
    if len(notes) < _FEWEST_WORDLESS_NOTES:
        return 0
    return choose(candidates(words, notes, meter), _weights(has_words=False), WORDLESS_SURE_CHANCE)


def inferred_pickup_notice(ticks: int) -> str:
    quarters = f"{ticks / TICKS_PER_QUARTER:.3g} quarter note{'' if ticks == TICKS_PER_QUARTER else 's'}"
    return (
        f"The tune seems to open with a pickup of {quarters}, so the bar lines are moved. "
        "Set the pickup option to 0 to keep them."
    )
