"""From a hidden state to the next note: the paper's independent heads, and the chained, relative ones.

Both decide a note as the same CHOICES, so one decoder serves either.
"""

from collections.abc import Callable

import torch
from torch import Tensor, nn
from torch.nn.functional import cross_entropy

from .. import vocabulary as v
from ..configuration_songglm import SongGLMConfig
from ..grid import DURATIONS, POSITIONS
from .context import ABSENT, Cursor, table
from .embeddings import (
    INTERVAL_CLASSES,
    LINE_SYLLABLES,
    TIME_CLASSES,
    FeatureSum,
    interval_class,
    room_class,
    time_class,
)

HOLD, NEXT_SYLLABLE, NEXT_WORD, END = range(4)
CHOICES = {
    "step": 4,
    "tempo": 7,
    "bar": 8,
    "position": len(POSITIONS),
    "duration": len(DURATIONS),
    "pitch": 128,
}
"""In the order decided. "bar" counts the bars advanced."""

Choose = Callable[[str, Tensor], Tensor]
"""Given a choice's name and its (N, classes) logits, returns the (N,) values chosen."""

_TICK_CLASSES = 194  # tens of ticks up to a whole note, and one for less than none


def onset(cursor: Cursor, bars: Tensor, position: Tensor) -> Tensor:
    """The tick that a choice of bars and of position (in ticks) comes to."""
    return (cursor.start // cursor.bar_ticks + bars) * cursor.bar_ticks + position


def choices_of(tokens: Tensor, cursor: Cursor) -> dict[str, Tensor]:
    """The choices that lead from each cursor to each of `tokens`."""
    values = (tokens[:, : v.TYPE] - v.FIRST_VALUE).clamp(min=0)
    within_word = torch.where(tokens[:, v.SYLLABLE] == cursor.syllable, HOLD, NEXT_SYLLABLE)
    step = within_word.where(values[:, v.WORD] + 1 == cursor.slot, NEXT_WORD)
    return {
        "step": step.where(tokens[:, v.TYPE] == v.NOTE_TYPE, END),
        "tempo": values[:, v.TEMPO],
        "bar": (values[:, v.BAR] - cursor.start // cursor.bar_ticks).clamp(0, CHOICES["bar"] - 1),
        "position": values[:, v.POSITION],
        "duration": values[:, v.DURATION],
        "pitch": values[:, v.PITCH],
    }


def _in_song_key(logits: Tensor, shift: Tensor, first: int = 0) -> Tensor:
    """Logits over the pitches that the model hears, as logits over MIDI pitches."""
    return logits.gather(1, first + (torch.arange(128, device=shift.device) - shift[:, None]).clamp(0, 127))


class IndependentHeads(nn.Module):
    """The paper's: a linear layer an attribute, in absolute values."""

    def __init__(self, config: SongGLMConfig) -> None:
        super().__init__()
        left_out = ("text",) if config.use_alignment else ("text", "word", "phrase")
        self.sizes = {name: config.attribute_ids(name) for name in v.ATTRIBUTE_SIZES if name not in left_out}
        self.output = nn.Linear(config.hidden_size, sum(self.sizes.values()))

    def logits(self, hidden: Tensor, cursor: Cursor) -> dict[str, Tensor]:
        return dict(
            zip(self.sizes, self.output(hidden).float().split([*self.sizes.values()], -1), strict=True)
        )

    def losses(self, hidden: Tensor, cursor: Cursor, tokens: Tensor) -> dict[str, Tensor]:
        targets = dict(zip(v.ATTRIBUTE_SIZES, tokens.unbind(-1), strict=False))
        heard = (targets["pitch"] - cursor.shift).clamp(v.FIRST_VALUE, v.FIRST_VALUE + 127)
        targets["pitch"] = heard.where(targets["type"] == v.NOTE_TYPE, targets["pitch"])
        logits = self.logits(hidden, cursor)
        return {name: cross_entropy(logits[name], targets[name], reduction="none") for name in logits}

    def decide(self, hidden: Tensor, cursor: Cursor, choose: Choose) -> None:
        logits = self.logits(hidden, cursor)
        steps = hidden.new_zeros(len(hidden), CHOICES["step"], dtype=torch.float32)
        if "word" in logits:
            words = v.FIRST_VALUE + cursor.slot[:, None] + table((-1, -1, 0, 0), hidden.device)
            steps = logits["word"].gather(1, words.clamp(max=self.sizes["word"] - 1))
            steps[:, END] = logits["word"][:, [v.EOS, v.SEP]].logsumexp(-1)
            # These heads say only "the same word", which means its next syllable while it has one.
            steps[:, HOLD] -= 1e4 * (cursor.left_in_word > 0)
        choose("step", steps)
        choose("tempo", logits["tempo"][:, v.FIRST_VALUE :])
        bars = (cursor.start // cursor.bar_ticks)[:, None] + torch.arange(
            CHOICES["bar"], device=hidden.device
        )
        choose("bar", logits["bar"].gather(1, (v.FIRST_VALUE + bars).clamp(max=self.sizes["bar"] - 1)))
        choose("position", logits["position"][:, v.FIRST_VALUE :])
        choose("duration", logits["duration"][:, v.FIRST_VALUE :])
        choose("pitch", _in_song_key(logits["pitch"], cursor.shift, v.FIRST_VALUE))


class ChainedHeads(nn.Module):
    """Each choice sees those before it.

    Position, duration and pitch are each scored two ways and summed: by place in the bar and by the rest
    before; by length and by where the note ends; by pitch and by interval.
    """

    def __init__(self, config: SongGLMConfig) -> None:
        super().__init__()
        self.config, self.sizes, width = config, CHOICES, config.head_size
        second_view = {"position": _TICK_CLASSES, "duration": _TICK_CLASSES, "pitch": INTERVAL_CLASSES}
        self.inputs = nn.Linear(config.hidden_size, width * len(CHOICES))
        self.outputs = nn.ModuleDict(
            {name: nn.Linear(width, size + second_view.get(name, 0)) for name, size in CHOICES.items()}
        )
        seen = {
            "step": {"step": 4, "stress": 5, "in_line": LINE_SYLLABLES + 2},
            "tempo": {"tempo": CHOICES["tempo"]},
            "bar": {"bar": CHOICES["bar"]},
            "position": {"position": len(POSITIONS), "rest": TIME_CLASSES, "room": TIME_CLASSES},
            "duration": {"duration": len(DURATIONS)},
        }
        self.chosen = nn.ModuleDict({name: FeatureSum(sizes, width) for name, sizes in seen.items()})

    def decide(self, hidden: Tensor, cursor: Cursor, choose: Choose) -> None:
        inputs = dict(zip(CHOICES, self.inputs(hidden).chunk(len(CHOICES), -1), strict=True))
        positions, durations = table(POSITIONS, hidden.device), table(DURATIONS, hidden.device)
        column = Cursor(*(field[:, None] for field in cursor))

        def scores(name: str, known: Tensor | int, second_view: Tensor | None = None) -> Tensor:
            output = self.outputs[name](nn.functional.gelu(inputs[name] + known)).float()
            first, second = output[:, : CHOICES[name]], output[:, CHOICES[name] :]
            first = _in_song_key(first, cursor.shift) if name == "pitch" else first
            return first if second_view is None else first + second.gather(1, second_view)

        step = choose("step", scores("step", 0))
        holds, sees_prosody = step == HOLD, self.config.use_prosody and self.config.use_alignment
        known = self.chosen["step"](
            step=step * self.config.use_alignment,
            stress=(1 + cursor.stress.where(holds, cursor.next_stress)) * sees_prosody,
            in_line=(1 + cursor.left_in_line.where(holds, cursor.next_left_in_line)) * sees_prosody,
        )
        known = known + self.chosen["tempo"](tempo=choose("tempo", scores("tempo", known)))
        bars = choose("bar", scores("bar", known))
        known = known + self.chosen["bar"](bar=bars)

        rests = (onset(column, bars[:, None], positions) - column.end) // 10 + 1  # (N, positions)
        position = choose("position", scores("position", known, rests.clamp(0, _TICK_CLASSES - 1)))
        start = onset(cursor, bars, positions[position])
        room = room_class(cursor, start, torch.ones_like(start))
        known = known + self.chosen["position"](
            position=position, rest=time_class(start - cursor.end), room=room
        )

        ends = (start[:, None] + durations) % column.bar_ticks // 10
        known = known + self.chosen["duration"](duration=choose("duration", scores("duration", known, ends)))
        intervals = interval_class(torch.arange(128, device=hidden.device), column.pitch)
        choose("pitch", scores("pitch", known, intervals))

    def logits(self, hidden: Tensor, cursor: Cursor) -> dict[str, Tensor]:
        """Each choice's logits, given the likeliest values of those before it."""
        found: dict[str, Tensor] = {}
        self.decide(hidden, cursor, lambda name, logits: found.setdefault(name, logits).argmax(-1))
        return found

    def losses(self, hidden: Tensor, cursor: Cursor, tokens: Tensor) -> dict[str, Tensor]:
        targets, losses = choices_of(tokens, cursor), {}
        is_note = targets["step"] != END
        if not self.config.use_alignment:
            targets["step"] = targets["step"].where(~is_note, NEXT_WORD)
        counted = {"step": torch.ones_like(is_note), "tempo": is_note & (cursor.tempo == ABSENT)}

        def follow_target(name: str, logits: Tensor) -> Tensor:
            losses[name] = cross_entropy(logits, targets[name], reduction="none") * counted.get(name, is_note)
            return targets[name]

        self.decide(hidden, cursor, follow_target)
        return losses
