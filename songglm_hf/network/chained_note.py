"""How the chained heads score a note: each choice sees the ones before it.

A value is scored under several views, and the scores are summed. For example, a pitch has one score as a
pitch and another as an interval from the note before, so what is learned of intervals holds at any height.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from torch import Tensor
from torch.nn.functional import gelu

from ..tokens.grid import DURATIONS, POSITIONS
from .arrays import Array, arange, clip, library, stack, table, where
from .choices import CHOICES, HOLD, NEXT_WORD, PITCHES, heard_pitches, logits_at
from .context import ABSENT, Cursor
from .features import eighths_class, interval_class, pace_class, room_class, time_class
from .guide import Guide, chord_class, echo_class, grid_step, role_class
from .word_echoes import WordEchoes

if TYPE_CHECKING:
    from .heads import ChainedHeads

TICKS_PER_CLASS = 10
TICK_CLASSES = 194  # up to a whole note, and one class for less than none
_CLASS_OF_THE_LINES_BAR = {"bars_to_place": 5, "bars_from_place": 3}  # leaves classes for being late too


class ChainedNote:
    """A `NextNote`. `hidden` is (N, H), and the cursor's fields are (N,)."""

    def __init__(self, heads: "ChainedHeads", hidden: Tensor, cursor: Cursor, guide: Guide | None) -> None:
        config = heads.config
        self.heads, self.config, self.cursor = heads, config, cursor
        self.plan = guide if config.use_plan else None
        self.earlier_bars = guide if config.use_echoes else None
        self.earlier_words = guide if config.use_word_echoes else None

        self.inputs = dict(zip(CHOICES, heads.inputs(hidden).chunk(len(CHOICES), -1), strict=True))
        self.choices_so_far: Tensor | None = None  # (N, head size), the sum of their embeddings
        self.word_echoes: WordEchoes | None = None
        self.bar = cursor.start // cursor.bar_ticks  # the last note's bar, until this note's is recorded

    def logits(self, name: str) -> Tensor:
        state = self.inputs[name] if self.choices_so_far is None else self.inputs[name] + self.choices_so_far
        state = gelu(state)  # (N, head size)
        logits = self.heads.outputs[name](state).float()
        if name == "position":
            logits = self._summed(name, logits, self._position_views())
        elif name == "duration":
            logits = self._summed(name, logits, self._duration_views())
        elif name == "pitch":
            logits = self._summed(name, logits, self._pitch_views())

        if self.word_echoes is not None and name != "tempo":
            matches = self._word_echo_matches(name, self.word_echoes)  # (N, values, sources)
            by_match = self.heads.word_echo_outputs[name](state).float()
            scores = logits_at(by_match, matches.reshape(len(matches), -1))
            logits = logits + scores.view(matches.shape).sum(-1)
        return logits

    def record(self, name: str, values: Array) -> None:
        if name == "pitch":  # the last choice, so nothing is left to see it
            return
        if name == "step":
            features = self._record_step(values)
        elif name == "bar":
            features = self._record_bar(values)
        elif name == "position":
            features = self._record_position(values)
        elif name == "duration":
            features = self._record_duration(values)
        else:
            features = {name: values}
        embedded = self.heads.chosen[name](**features)
        self.choices_so_far = embedded if self.choices_so_far is None else self.choices_so_far + embedded

    # Each of these keeps what later choices need, and returns the features that they see.

    def _record_step(self, step: Array) -> dict[str, Array]:
        cursor, holds = self.cursor, step == HOLD
        sees_prosody = self.config.use_prosody and self.config.use_alignment
        self.left_in_line = where(holds, cursor.left_in_line, cursor.next_left_in_line)
        features = {
            "step": step * self.config.use_alignment,
            "stress": (1 + where(holds, cursor.stress, cursor.next_stress)) * sees_prosody,
            "in_line": (1 + self.left_in_line) * sees_prosody,
        }
        if self.earlier_words:
            self.word_echoes = self.earlier_words.word_echoes(cursor, 1, ~holds).for_candidates()
        if self.plan:
            self.goal = self.plan.goal(cursor.slot + (step == NEXT_WORD), cursor.bar_ticks)
            self.lines_bar = self.goal.place // cursor.bar_ticks
            features |= self._bars_feature("bars_to_place", self.lines_bar - self.bar)
        return features

    def _record_bar(self, bars_advanced: Array) -> dict[str, Array]:
        self.bar = self.bar + bars_advanced
        # (N, positions): the tick at which the note would start, for each position
        self.onsets = (self.bar * self.cursor.bar_ticks)[:, None] + table(POSITIONS, self.bar)
        features = {"bar": bars_advanced}
        if self.plan:
            features |= self._bars_feature("bars_from_place", self.bar - self.lines_bar)
        return features

    def _bars_feature(self, name: str, bars: Array) -> dict[str, Array]:
        return {name: clip(bars + _CLASS_OF_THE_LINES_BAR[name], 1) * self.goal.is_placed}

    def _record_position(self, position: Array) -> dict[str, Array]:
        cursor = self.cursor
        self.start = start = self.bar * cursor.bar_ticks + table(POSITIONS, position)[position]
        features = {
            "position": position,
            "rest": time_class(start - cursor.end),
            "room": room_class(cursor, start),
        }
        if self.earlier_bars:
            self.echoes = self.earlier_bars.echoes(grid_step(self.bar, position), cursor)
        if self.plan:
            self.chord = self.plan.chord(start, cursor.bar_ticks)
            features["to_due"] = eighths_class(self.goal.due - start, self.goal.is_placed)
            features["pace"] = pace_class(self.goal, start, self.left_in_line + 1)
            features["chord"] = chord_class(self.chord, cursor.shift)
        return features

    def _record_duration(self, duration: Array) -> dict[str, Array]:
        self.length = table(DURATIONS, duration)[duration]
        return {"duration": duration}

    # A view is (N, values): the class that each value falls in. The first view is the value itself.

    def _values(self, name: str) -> Array:
        """(1, values)"""
        return arange(CHOICES[name], self.bar)[None]

    def _position_views(self) -> list[Array]:
        """By the place in the bar, by the rest before it, and by the earlier bars with a note there."""
        positions = self._values("position")
        rests = (self.onsets - self.cursor.end[:, None]) // TICKS_PER_CLASS + 1
        views = [positions + 0 * rests, clip(rests, 0, TICK_CLASSES - 1)]
        if self.earlier_bars:
            echoes = self.earlier_bars.echoes(grid_step(self.bar[:, None], positions), self.cursor)
            views.append(echo_class(echoes.pitch != ABSENT))
        return views

    def _duration_views(self) -> list[Array]:
        """By the length, by where in its bar the note ends, and by the earlier bars with that length."""
        durations = self._values("duration")
        ends = (self.start[:, None] + table(DURATIONS, durations)) % self.cursor.bar_ticks[:, None]
        views = [durations + 0 * ends, ends // TICKS_PER_CLASS]
        if self.earlier_bars:
            views.append(echo_class(self.echoes.duration[:, None] == durations[..., None]))
        return views

    def _pitch_views(self) -> list[Array]:
        """By the pitch and the interval; by its role in its chords and its distance from the register;
        and by the earlier bars with that pitch.
        """
        cursor, pitches = self.cursor, arange(PITCHES, self.bar)
        views = [heard_pitches(cursor.shift), interval_class(pitches, cursor.pitch[:, None])]
        if self.plan:
            # A note that comes early belongs to the chord that it holds on into.
            later_chord = self.plan.chord(self.start + self.length * 2 // 3, cursor.bar_ticks)
            chords = stack([self.chord, later_chord])  # (N, 2)
            roles = role_class(arange(12, pitches), chords[..., None])[..., pitches % 12]  # (N, 2, PITCHES)
            views += [roles[:, 0], roles[:, 1], interval_class(pitches, self.goal.register[:, None])]
        if self.earlier_bars:
            views.append(echo_class(self.echoes.pitch[:, None] == pitches[:, None]))
        return views

    def _summed(self, name: str, scores: Tensor, views: Sequence[Array]) -> Tensor:
        """`scores` holds the classes of all the views side by side."""
        offsets = tuple(accumulate([0, CHOICES[name], *self.heads.views[name]]))[: len(views)]
        classes = library(self.bar).stack(views, 1) + table(offsets, self.bar)[:, None]  # (N, views, values)
        return logits_at(scores, classes.reshape(len(classes), -1)).view(classes.shape).sum(1)

    def _word_echo_matches(self, name: str, echoes: WordEchoes) -> Array:
        """(N, values, sources): in which of two ways each value would be like each source."""
        values, bar_ticks = self._values(name)[..., None], self.cursor.bar_ticks[:, None, None]
        if name == "bar":
            bar_that_keeps_gap = (echoes.start_before + echoes.gap) // bar_ticks
            keeps_gap = echoes.follows & (self.bar[:, None, None] + values == bar_that_keeps_gap)
            return echoes.match_class(keeps_gap, values == 1)
        if name == "position":
            keeps_place_in_bar = (self.onsets[..., None] - echoes.start) % bar_ticks == 0
            return echoes.match_class(echoes.keeps_gap(self.onsets), keeps_place_in_bar)
        if name == "duration":
            return echoes.match_class(values == echoes.duration, values > echoes.duration)
        return echoes.match_class(values == echoes.pitch, echoes.keeps_interval(values[..., 0]))
