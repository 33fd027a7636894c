"""A note as six choices, made one after another. Both kinds of head predict these, so one decoder serves."""

from typing import Protocol

from torch import Tensor

from ..tokens import vocabulary as v
from ..tokens.grid import DURATIONS, POSITIONS
from .arrays import Array, arange, as_tensor, clip, where
from .context import Cursor

HOLD, NEXT_SYLLABLE, NEXT_WORD, END = range(4)
"""The values of a step: sing the same syllable, the word's next one or the next word, or end the blank."""
PITCHES = 128
CHOICES = {
    "step": 4,
    "tempo": 7,
    "bar": 8,
    "position": len(POSITIONS),
    "duration": len(DURATIONS),
    "pitch": PITCHES,
}
"""How many values each choice has, in the order in which they are made. "bar" counts the bars advanced."""


class NextNote(Protocol):
    """The next note of N songs while it is being chosen. Take the choices in the order of CHOICES."""

    def logits(self, name: str, values: Array | None = None) -> Tensor:
        """(N, values), for these values of a choice or for all, given the choices recorded so far."""

    def record(self, name: str, values: Array) -> None:
        """Fix a choice at these (N,) values."""


def onset(cursor: Cursor, bars: Array, position: Array) -> Array:
    """The tick that a choice of bars and of position (in ticks) comes to."""
    return (cursor.start // cursor.bar_ticks + bars) * cursor.bar_ticks + position


def choices_of(tokens: Array, cursor: Cursor) -> dict[str, Array]:
    """The choices that lead from each cursor to each of the (N, C) tokens."""
    values = clip(tokens[:, : v.TYPE] - v.FIRST_VALUE, 0)
    step_in_word = where(tokens[:, v.SYLLABLE] == cursor.syllable, HOLD, NEXT_SYLLABLE)
    step = where(values[:, v.WORD] + 1 == cursor.slot, step_in_word, NEXT_WORD)
    bars_advanced = values[:, v.BAR] - cursor.start // cursor.bar_ticks
    return {
        "step": where(tokens[:, v.TYPE] == v.NOTE_TYPE, step, END),
        "tempo": values[:, v.TEMPO],
        "bar": clip(bars_advanced, 0, CHOICES["bar"] - 1),
        "position": values[:, v.POSITION],
        "duration": values[:, v.DURATION],
        "pitch": values[:, v.PITCH],
    }


def heard_pitches(shift: Array, pitches: Array | None = None) -> Array:
    """(N, pitches): these MIDI pitches, or all of them, as the model hears them, in C major or A minor."""
    pitches = arange(PITCHES, shift) if pitches is None else pitches
    return clip(pitches - shift[:, None], 0, PITCHES - 1)


def logits_at(logits: Tensor, classes: Array) -> Tensor:
    """From (N, all classes) logits, those of the (N, n) classes."""
    return logits.gather(1, as_tensor(classes, logits))
