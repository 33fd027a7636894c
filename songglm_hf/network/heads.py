"""From a hidden state to the next note: the paper's independent heads, and the chained, relative ones.

Both decide a note as the same CHOICES, so one decoder serves either.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate

import torch
from torch import Tensor, nn
from torch.nn.functional import cross_entropy

from ..tokens import vocabulary as v
from ..tokens.grid import DURATIONS, POSITIONS
from .arrays import Array, arange, as_tensor, clip, for_bookkeeping, library, stack, table, where
from .context import ABSENT, Cursor
from .features import (
    EIGHTHS_CLASSES,
    INTERVAL_CLASSES,
    LINE_SYLLABLES,
    PACE_CLASSES,
    TIME_CLASSES,
    FeatureSum,
    eighths_class,
    interval_class,
    pace_class,
    room_class,
    time_class,
)
from .guide import (
    CHORD_CLASSES,
    ECHO_CLASSES,
    ROLE_CLASSES,
    Guide,
    chord_class,
    echo_class,
    grid_step,
    role_class,
)
from .linear import Linear
from .settings import NetworkSettings
from .word_echoes import MATCH_CLASSES, WordEchoes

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

Choose = Callable[[str, Tensor], Array]
"""Given a choice's name and its (N, classes) logits, returns the (N,) values chosen."""

_TICK_CLASSES = 194  # tens of ticks up to a whole note, and one for less than none


def onset(cursor: Cursor, bars: Array, position: Array) -> Array:
    """The tick that a choice of bars and of position (in ticks) comes to."""
    return (cursor.start // cursor.bar_ticks + bars) * cursor.bar_ticks + position


def choices_of(tokens: Array, cursor: Cursor) -> dict[str, Array]:
    """The choices that lead from each cursor to each of `tokens`."""
    values = clip(tokens[:, : v.TYPE] - v.FIRST_VALUE, 0)
    within_word = where(tokens[:, v.SYLLABLE] == cursor.syllable, HOLD, NEXT_SYLLABLE)
    step = where(values[:, v.WORD] + 1 == cursor.slot, within_word, NEXT_WORD)
    return {
        "step": where(tokens[:, v.TYPE] == v.NOTE_TYPE, step, END),
        "tempo": values[:, v.TEMPO],
        "bar": clip(values[:, v.BAR] - cursor.start // cursor.bar_ticks, 0, CHOICES["bar"] - 1),
        "position": values[:, v.POSITION],
        "duration": values[:, v.DURATION],
        "pitch": values[:, v.PITCH],
    }


def _gather(logits: Tensor, classes: Array) -> Tensor:
    return logits.gather(1, as_tensor(classes, logits))


def _heard_pitches(shift: Array) -> Array:
    """(N, 128) each MIDI pitch as the model hears it."""
    return clip(arange(128, shift) - shift[:, None], 0, 127)


def _word_echo_matches(name: str, words: WordEchoes, column: Cursor, bars: Array | None) -> Array:
    """(N, values, sources): how each value of a choice would match each source. `column` is (N, 1)."""
    values, bar_ticks = arange(CHOICES[name], column.start)[None], column.bar_ticks[..., None]
    if name == "bar":
        bar = (column.start // column.bar_ticks + values)[..., None]
        keeps_gap = words.follows & (bar == (words.start_before + words.gap) // bar_ticks)
        is_next_bar = (values == 1)[..., None]
        return words.match_class(keeps_gap, is_next_bar)
    if name == "position":
        assert bars is not None
        start = onset(column, bars[:, None], table(POSITIONS, values))
        return words.match_class(words.keeps_gap(start), (start[..., None] - words.start) % bar_ticks == 0)
    if name == "duration":
        return words.match_class(values[..., None] == words.duration, values[..., None] > words.duration)
    return words.match_class(values[..., None] == words.pitch, words.keeps_interval(values))


class IndependentHeads(nn.Module):
    """The paper's: a linear layer an attribute, in absolute values."""

    def __init__(self, config: NetworkSettings) -> None:
        super().__init__()
        left_out = ("text",) if config.use_alignment else ("text", "word", "phrase")
        self.sizes = {name: config.attribute_ids(name) for name in v.ATTRIBUTE_SIZES if name not in left_out}
        self.output = Linear(config.hidden_size, sum(self.sizes.values()))

    def logits(self, hidden: Tensor, cursor: Cursor, guide: Guide | None = None) -> dict[str, Tensor]:
        return dict(
            zip(self.sizes, self.output(hidden).float().split([*self.sizes.values()], -1), strict=True)
        )

    def losses(
        self, hidden: Tensor, cursor: Cursor, tokens: Array, guide: Guide | None = None
    ) -> dict[str, Tensor]:
        targets = {name: tokens[:, column] for column, name in enumerate(v.ATTRIBUTE_SIZES)}
        heard = clip(targets["pitch"] - cursor.shift, v.FIRST_VALUE, v.FIRST_VALUE + 127)
        targets["pitch"] = where(targets["type"] == v.NOTE_TYPE, heard, targets["pitch"])
        return {
            name: cross_entropy(logits, as_tensor(targets[name], logits), reduction="none")
            for name, logits in self.logits(hidden, cursor).items()
        }

    def decide(self, hidden: Tensor, cursor: Cursor, choose: Choose, guide: Guide | None = None) -> None:
        logits = self.logits(hidden, cursor)
        steps = hidden.new_zeros(len(hidden), CHOICES["step"], dtype=torch.float32)
        if "word" in logits:
            words = v.FIRST_VALUE + cursor.slot[:, None] + table((-1, -1, 0, 0), cursor.slot)
            steps = _gather(logits["word"], clip(words, high=self.sizes["word"] - 1))
            steps[:, END] = logits["word"][:, [v.EOS, v.SEP]].logsumexp(-1)
            # These heads say only "the same word", which means its next syllable while it has one.
            steps[:, HOLD] -= 1e4 * as_tensor(cursor.left_in_word > 0, steps)
        choose("step", steps)
        choose("tempo", logits["tempo"][:, v.FIRST_VALUE :])
        bars = (cursor.start // cursor.bar_ticks)[:, None] + arange(CHOICES["bar"], cursor.start)
        choose("bar", _gather(logits["bar"], clip(v.FIRST_VALUE + bars, high=self.sizes["bar"] - 1)))
        choose("position", logits["position"][:, v.FIRST_VALUE :])
        choose("duration", logits["duration"][:, v.FIRST_VALUE :])
        choose("pitch", _gather(logits["pitch"], v.FIRST_VALUE + _heard_pitches(cursor.shift)))


class ChainedHeads(nn.Module):
    """Each choice sees those before it.

    Position, duration and pitch are each scored in several views, which are summed: by place in the bar and
    by the rest before; by length and by where the note ends; by pitch and by interval. A plan adds a pitch's
    role in its chords and its distance from the register, and echoes add which of them a value would match.
    Word echoes add whether a value would repeat what was sung to the same words, or on the rhyming line.
    """

    def __init__(self, config: NetworkSettings) -> None:
        super().__init__()
        self.config, self.sizes, width = config, CHOICES, config.head_size
        self.views = {"position": [_TICK_CLASSES], "duration": [_TICK_CLASSES], "pitch": [INTERVAL_CLASSES]}
        seen = {
            "step": {"step": 4, "stress": 5, "in_line": LINE_SYLLABLES + 2},
            "tempo": {"tempo": CHOICES["tempo"]},
            "bar": {"bar": CHOICES["bar"]},
            "position": {"position": len(POSITIONS), "rest": TIME_CLASSES, "room": TIME_CLASSES},
            "duration": {"duration": len(DURATIONS)},
        }
        if config.use_plan:
            self.views["pitch"] += [ROLE_CLASSES, ROLE_CLASSES, INTERVAL_CLASSES]
            seen["step"] |= {"bars_to_place": 12}
            seen["bar"] |= {"bars_from_place": 12}
            seen["position"] |= {"to_due": EIGHTHS_CLASSES, "pace": PACE_CLASSES, "chord": CHORD_CLASSES}
        for views in self.views.values() if config.use_echoes else ():
            views.append(ECHO_CLASSES)
        self.inputs = Linear(config.hidden_size, width * len(CHOICES))
        self.outputs = nn.ModuleDict(
            {name: Linear(width, size + sum(self.views.get(name, ()))) for name, size in CHOICES.items()}
        )
        self.chosen = nn.ModuleDict({name: FeatureSum(sizes, width) for name, sizes in seen.items()})
        matched = ("bar", "position", "duration", "pitch") if config.use_word_echoes else ()
        self.word_echo_outputs = nn.ModuleDict({name: Linear(width, MATCH_CLASSES) for name in matched})

    def decide(self, hidden: Tensor, cursor: Cursor, choose: Choose, guide: Guide | None = None) -> None:
        inputs = dict(zip(CHOICES, self.inputs(hidden).chunk(len(CHOICES), -1), strict=True))
        positions, durations = table(POSITIONS, cursor.start), table(DURATIONS, cursor.start)
        column, size, bar = cursor.at((..., None)), cursor.bar_ticks, cursor.start // cursor.bar_ticks
        plan, past = guide if self.config.use_plan else None, guide if self.config.use_echoes else None

        words: WordEchoes | None = None

        def scores(name: str, known: Tensor | None, views: Sequence[Array] = ()) -> Tensor:
            inner = nn.functional.gelu(inputs[name] if known is None else inputs[name] + known)
            logits = summed_views(name, self.outputs[name](inner).float(), views)
            if words is None or name not in self.word_echo_outputs:
                return logits
            matches = _word_echo_matches(name, words, column, bars if name == "position" else None)
            by_match = _gather(self.word_echo_outputs[name](inner).float(), matches.reshape(len(logits), -1))
            return logits + by_match.view(matches.shape).sum(-1)

        def summed_views(name: str, output: Tensor, views: Sequence[Array]) -> Tensor:
            if not views:
                return output
            own = (
                _heard_pitches(cursor.shift) if name == "pitch" else 0 * views[0] + arange(CHOICES[name], bar)
            )
            offsets = accumulate(self.views[name][:-1], initial=CHOICES[name])
            classes = library(bar).stack([own, *(a + b for a, b in zip(views, offsets, strict=True))], 1)
            return _gather(output, classes.reshape(len(own), -1)).view(classes.shape).sum(1)

        step = choose("step", scores("step", None))
        holds, sees_prosody = step == HOLD, self.config.use_prosody and self.config.use_alignment
        if guide and self.config.use_word_echoes:
            words = guide.word_echoes(cursor, 1, ~holds).for_candidates()
        left, planned = where(holds, cursor.left_in_line, cursor.next_left_in_line), {}
        if plan:
            goal = plan.goal(cursor.slot + (step == NEXT_WORD), size)
            planned["bars_to_place"] = clip(goal.place // size - bar + 5, 1) * goal.is_placed
        known = self.chosen["step"](
            step=step * self.config.use_alignment,
            stress=(1 + where(holds, cursor.stress, cursor.next_stress)) * sees_prosody,
            in_line=(1 + left) * sees_prosody,
            **planned,
        )
        known = known + self.chosen["tempo"](tempo=choose("tempo", scores("tempo", known)))
        bars = choose("bar", scores("bar", known))
        if plan:
            planned["bars_from_place"] = clip(bar + bars - goal.place // size + 3, 1) * goal.is_placed
        known = known + self.chosen["bar"](bar=bars, **planned)

        rests = (onset(column, bars[:, None], positions) - column.end) // 10 + 1  # (N, positions)
        views = [clip(rests, 0, _TICK_CLASSES - 1)]
        if past:
            steps = grid_step((bar + bars)[:, None], arange(len(POSITIONS), bar))
            views.append(echo_class(past.echoes(steps, cursor).pitch != ABSENT))
        position = choose("position", scores("position", known, views))
        start = onset(cursor, bars, positions[position])
        if plan:
            chord = plan.chord(start, size)
            planned["to_due"] = eighths_class(goal.due - start, goal.is_placed)
            planned |= {"pace": pace_class(goal, start, left + 1), "chord": chord_class(chord, cursor.shift)}
        known = known + self.chosen["position"](
            position=position, rest=time_class(start - cursor.end), room=room_class(cursor, start), **planned
        )

        views = [(start[:, None] + durations) % column.bar_ticks // 10]
        if past:
            echoes = past.echoes(grid_step(bar + bars, position), cursor)
            views.append(echo_class(echoes.duration[:, None] == arange(len(DURATIONS), bar)[:, None]))
        duration = choose("duration", scores("duration", known, views))
        known = known + self.chosen["duration"](duration=duration)

        pitches = arange(CHOICES["pitch"], bar)
        views = [interval_class(pitches, column.pitch)]
        if plan:
            chords = stack([chord, plan.chord(start + durations[duration] * 2 // 3, size)])
            roles = role_class(arange(12, bar), chords[..., None])[..., pitches % 12]
            views += [roles[:, 0], roles[:, 1], interval_class(pitches, goal.register[:, None])]
        if past:
            views.append(echo_class(echoes.pitch[:, None] == pitches[:, None]))
        choose("pitch", scores("pitch", known, views))

    def logits(self, hidden: Tensor, cursor: Cursor, guide: Guide | None = None) -> dict[str, Tensor]:
        """Each choice's logits, given the likeliest values of those before it."""
        found: dict[str, Tensor] = {}
        self.decide(
            hidden, cursor, lambda name, x: for_bookkeeping(found.setdefault(name, x).argmax(-1)), guide
        )
        return found

    def losses(
        self, hidden: Tensor, cursor: Cursor, tokens: Array, guide: Guide | None = None
    ) -> dict[str, Tensor]:
        targets, losses = choices_of(tokens, cursor), {}
        is_note = targets["step"] != END
        if not self.config.use_alignment:
            targets["step"] = where(is_note, NEXT_WORD, END)
        counted = {"step": is_note | True, "tempo": is_note & (cursor.tempo == ABSENT)}

        def follow_target(name: str, logits: Tensor) -> Array:
            nats = cross_entropy(logits, as_tensor(targets[name], logits), reduction="none")
            losses[name] = nats * as_tensor(counted.get(name, is_note), nats)
            return targets[name]

        self.decide(hidden, cursor, follow_target, guide)
        return losses
