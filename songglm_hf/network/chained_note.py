"""How the chained heads score a note: each choice sees the ones before it.

A value is scored under several views, and the scores are summed. For example, a pitch has one score as a
pitch and another as an interval from the note before, so what is learned of intervals holds at any height.
"""

from typing import Any

from .arrays import Array, arange, clip, is_all_false, pick, table, together, where
from .choices import CHOICES, HOLD, NEXT_WORD, heard_pitches
from .context import Cursor, duration_ticks, position_ticks
from .features import eighths_class, interval_class, pace_class, room_class, time_class
from .guide import Echoes, Guide, chord_class, echo_class, role_class
from .word_echoes import MatchClasses, WordEchoes

TICKS_PER_CLASS = 10
TICK_CLASSES = 194  # up to a whole note, and one class for less than none
WORD_ECHO_CHOICES = ("bar", "position", "duration", "pitch")
_CLASS_OF_THE_LINES_BAR = {"bars_to_place": 5, "bars_from_place": 3}  # leaves classes for being late too


class ChainedNote:
    """A `NextNote`. `hidden` is (N, H), and the cursor's fields are (N,).

    `heads` does the arithmetic: `ChainedHeads` on tensors, or `ArrayHeads` on numpy arrays.
    """

    def __init__(self, heads: Any, hidden: Any, cursor: Cursor, guide: Guide | None) -> None:
        config = heads.config
        self.heads, self.config, self.cursor = heads, config, cursor
        self.plan = guide if config.use_plan else None
        self.earlier_bars = guide if config.use_echoes else None
        self.earlier_words = guide if config.use_word_echoes else None

        self.inputs = heads.states(hidden)
        self.choices_so_far: Any = None  # (N, head size), the sum of their embeddings
        self.word_echoes: WordEchoes | None = None
        self.bar = cursor.start // cursor.bar_ticks  # the last note's bar, until this note's is recorded

    def logits(self, name: str, values: Array | None = None) -> Any:
        state = self.inputs[name] if self.choices_so_far is None else self.inputs[name] + self.choices_so_far
        scores = self.heads.scores(name, state)
        if values is None:
            if len(self.heads.view_offsets[name]) == 1:
                return scores
            values = arange(CHOICES[name], self.bar)

        views = self._views(name, values)
        if self.word_echoes is not None and name in WORD_ECHO_CHOICES:
            matches = self._word_echo_matches(name, values, self.word_echoes)
            views += [matches[:, 0], matches[:, 1]]
        return self.heads.sum_scores(name, scores, views)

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
        embedded = self.heads.embed(name, features)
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
            self._find_word_echoes(self.earlier_words, ~holds)
        if self.plan:
            self.goal = self.plan.goal(cursor.slot + (step == NEXT_WORD), cursor.bar_ticks)
            self.lines_bar = self.goal.place // cursor.bar_ticks
            features |= self._bars_feature("bars_to_place", self.lines_bar - self.bar)
        return features

    def _find_word_echoes(self, guide: Guide, opens_syllable: Array) -> None:
        echoes = guide.word_echoes(self.cursor, 1, opens_syllable)
        # Without a source, all of a choice's values get the same score, which does not change their odds.
        if not (self.heads.only_odds_count and is_all_false(echoes.strength)):
            self.word_echoes = echoes.for_candidates()
            self.match_classes = MatchClasses(self.word_echoes)

    def _record_bar(self, bars_advanced: Array) -> dict[str, Array]:
        self.bar = self.bar + bars_advanced
        self.bar_line = self.bar * self.cursor.bar_ticks
        if self.earlier_bars:
            self.notes_in_earlier_bars = self.earlier_bars.earlier_bars(self.bar, self.cursor)
        features = {"bar": bars_advanced}
        if self.plan:
            features |= self._bars_feature("bars_from_place", self.bar - self.lines_bar)
        return features

    def _bars_feature(self, name: str, bars: Array) -> dict[str, Array]:
        return {name: clip(bars + _CLASS_OF_THE_LINES_BAR[name], 1) * self.goal.is_placed}

    def _record_position(self, position: Array) -> dict[str, Array]:
        cursor = self.cursor
        self.start = start = self.bar_line + table(position_ticks, position)[position]
        features = {
            "position": position,
            "rest": time_class(start - cursor.end),
            "room": room_class(cursor, start),
        }
        if self.earlier_bars:
            self.echoes = Echoes.of(pick(self.notes_in_earlier_bars.swapaxes(1, 2), position))
        if self.plan:
            self.chord = self.plan.chord(start)
            features["to_due"] = eighths_class(self.goal.due - start, self.goal.is_placed)
            features["pace"] = pace_class(self.goal, start, self.left_in_line + 1)
            features["chord"] = chord_class(self.chord, cursor.shift)
        return features

    def _record_duration(self, duration: Array) -> dict[str, Array]:
        self.length = table(duration_ticks, duration)[duration]
        return {"duration": duration}

    # A view is the class that each value falls in: (N, values), or (values,) if that is the same for all.
    # The first view is the value itself.

    def _views(self, name: str, values: Array) -> list[Array]:
        if name == "position":
            return self._position_views(values)
        if name == "duration":
            return self._duration_views(values)
        if name == "pitch":
            return self._pitch_views(values)
        return [values]

    def _position_views(self, positions: Array) -> list[Array]:
        """By the place in the bar, by the rest before it, and by the earlier bars with a note there."""
        rests = (self.bar_line - self.cursor.end)[:, None] + table(position_ticks, positions)[positions]
        views = [positions, clip(rests // TICKS_PER_CLASS + 1, 0, TICK_CLASSES - 1)]
        if self.earlier_bars:
            views.append(_echo_view(self.notes_in_earlier_bars[..., positions] > 0))
        return views

    def _duration_views(self, durations: Array) -> list[Array]:
        """By the length, by where in its bar the note ends, and by the earlier bars with that length."""
        ends = self.start[:, None] + table(duration_ticks, durations)[durations]
        views = [durations, ends % self.cursor.bar_ticks[:, None] // TICKS_PER_CLASS]
        if self.earlier_bars:
            views.append(_echo_view(self.echoes.duration[..., None] == durations))
        return views

    def _pitch_views(self, pitches: Array) -> list[Array]:
        """By the pitch and the interval; by its role in its chords and its distance from the register;
        and by the earlier bars with that pitch.
        """
        cursor = self.cursor
        views = [heard_pitches(cursor.shift, pitches), interval_class(pitches, cursor.pitch[:, None])]
        if self.plan:
            # A note that comes early belongs to the chord that it holds on into.
            later_chord = self.plan.chord(self.start + self.length * 2 // 3)
            chords = together([self.chord, later_chord])  # (2, N)
            roles = role_class(arange(12, pitches), chords[..., None])[..., pitches % 12]  # (2, N, values)
            views += [roles[0], roles[1], interval_class(pitches, self.goal.register[:, None])]
        if self.earlier_bars:
            views.append(_echo_view(self.echoes.pitch[..., None] == pitches))
        return views

    def _word_echo_matches(self, name: str, values: Array, echoes: WordEchoes) -> Array:
        """(N, sources, values): in which of two ways each value would be like each source."""
        bar_ticks = self.cursor.bar_ticks[:, None, None]
        if name == "bar":
            bar_that_keeps_gap = (echoes.start_before + echoes.gap) // bar_ticks
            keeps_gap = echoes.follows & (self.bar[:, None, None] + values == bar_that_keeps_gap)
            return self.match_classes.of(keeps_gap, values == 1)
        if name == "position":
            ticks = table(position_ticks, values)[values]
            keeps_gap = echoes.keeps_gap(self.bar_line[:, None, None] + ticks)
            return self.match_classes.of(keeps_gap, ticks % bar_ticks == echoes.start % bar_ticks)
        if name == "duration":
            return self.match_classes.of(values == echoes.duration, values > echoes.duration)
        return self.match_classes.of(values == echoes.pitch, echoes.keeps_interval(values))


def _echo_view(matches: Array) -> Array:
    """From (N, echoes, values) flags. That order is quicker, as numpy is slow on a short last axis."""
    return echo_class(matches.swapaxes(1, 2))
