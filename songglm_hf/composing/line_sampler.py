"""Sings a line for every take: several candidates in one batch, of which the best is kept."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import filterfalse, groupby
from typing import TYPE_CHECKING, Any

import numpy as np
import torch

from ..chords import chords_between
from ..lyrics import Lyrics
from ..network.array_network import ArrayNetwork
from ..network.decoder import Decoder, quick_network
from ..network.sampling import Sampling
from ..song import Note
from ..tokens import vocabulary as v
from ..tokens.encoding import decode_notes, encode_notes, lay_out, pad_rows
from ..tokens.plan_encoding import encode_bars, planned_words
from ..tokens.plans import MAX_LINE_BARS
from .lines import Line, moved
from .ranking import faults
from .request import Request
from .song_plan import SongPlan
from .steering import Goal, PlanWeights, Steering

if TYPE_CHECKING:
    from .copy_guard import CopyGuard

CANDIDATES = 5
MOST_TRIES = 4
"""How often a line is composed, at most, while every candidate copies a training tune."""
_NOTES_A_SYLLABLE = 1.2
_BARS_A_LINE = 2
_MOST_WINDOW_TOKENS = 256  # keeps any window inside the representation's words and phrases


def batch_of(sequences: Sequence[np.ndarray]) -> np.ndarray:
    return pad_rows(sequences, max(map(len, sequences)), "left")


def new_rng(sampling: Sampling, generator: torch.Generator | None) -> np.random.Generator:
    """For choices that are made ahead of the notes. Greedy decoding has one result, so they are fixed."""
    seed = torch.randint(2**62, (), generator=generator) if sampling.do_sample else 0
    return np.random.default_rng(int(seed))


def token_cost(line: Line) -> float:
    """About how many tokens a line, its notes and its bars take."""
    return line.stop - line.first + _NOTES_A_SYLLABLE * line.syllables + _BARS_A_LINE


def goal_of(plan: SongPlan, index: int, earliest: int, last_start: int, end: int) -> Goal:
    """Line `index` starts within half a bar of its place, as real lines do by definition."""
    place, half = plan.place(index), plan.bar_ticks // 2
    return Goal(
        max(earliest, place - half),
        place + half - 1,
        last_start,
        end,
        chords_between(plan.chords, min(earliest, place - half), end + plan.bar_ticks),
        plan.lines[index].register,
        [(syllable, place + ticks) for syllable, ticks in plan.anchors.get(index, ())],
        place,
    )


@dataclass(frozen=True)
class Window:
    """The part of the lyrics that the model sees. Each take has its own tick for the window's bar 0."""

    lyrics: Lyrics
    first: int
    words: np.ndarray
    origins: Sequence[int]


@dataclass(frozen=True)
class LineSampler:
    """With `raw`, lines are the model's own: no steering, no ranking and no song form."""

    model: Any
    tokenizer: Any
    request: Request
    sampling: Sampling
    generator: torch.Generator | None
    raw: bool = False
    on_line: Callable[[int, int], object] | None = None
    guard: "CopyGuard | None" = None
    notices: list[str] = field(default_factory=list)
    """Sentences for the caller about the songs that were composed."""

    @property
    def window_tokens(self) -> int:
        return min(self.model.config.max_sequence_length, _MOST_WINDOW_TOKENS) - 4

    @cached_property
    def _network(self) -> ArrayNetwork | None:
        return quick_network(self.model)

    def new_rng(self) -> np.random.Generator:
        return new_rng(self.sampling, self.generator)

    def window(self, lyrics: Lyrics, first: int, stop: int, origins: Sequence[int]) -> Window:
        part = Lyrics(lyrics.words[first:stop], lyrics.syllables[first:stop], lyrics.stresses[first:stop])
        words = self.tokenizer.encode_lyrics(
            part, self.request.conditions, ends_song=stop == len(lyrics.words)
        )
        return Window(lyrics, first, words, origins)

    def note_rows(self, window: Window, take: int, notes: Sequence[Note]) -> np.ndarray:
        local = moved(notes, -window.origins[take], -window.first)
        return encode_notes(local, window.words, self.request.tempo)

    def prompt(
        self, window: Window, take: int, plan: SongPlan | None, shown: np.ndarray, blank: np.ndarray
    ) -> np.ndarray:
        """Parts A and B and <BOS>, with the take's plan if the model can read one."""
        if plan is None or not self.model.config.use_plan:
            return lay_out(window.words, shown, blank)[0]
        words = window.lyrics.words[window.first : window.first + len(window.words)]
        line_plans = plan.lines[words[0].phrase : words[-1].phrase + 1]
        line_plans = [
            replace(line_plan, bars=min(line_plan.bars - line_plan.rest_bars, MAX_LINE_BARS))
            for line_plan in line_plans
        ]
        bars = range(window.origins[take] // plan.bar_ticks, line_plans[-1].bar + max(line_plans[-1].bars, 1))
        rows = encode_bars(plan.chords, plan.sections, self.request.meter, bars)
        return lay_out(planned_words(window.words, line_plans, bars.start), shown, blank, bars=rows)[0]

    def start(self, prompts: Sequence[np.ndarray]) -> Decoder:
        batch, pitch_range = batch_of(prompts), self.request.pitch_range
        return Decoder(self.model, batch, self.sampling, self.generator, pitch_range, network=self._network)

    def copies(self, before: Sequence[Note], notes: Sequence[Note]) -> bool:
        return not self.raw and self.guard is not None and self.guard.copies(before, notes)

    def tune_or_draft(
        self, tune: list[Note], before: Sequence[Note], lyrics: Lyrics, line: Line, goal: Goal
    ) -> list[Note]:
        """A new phrasing replaces a draft only if it fits the draft's room and has no more faults."""
        if not goal.draft:
            return tune
        new, old = (faults(notes, before, lyrics, line, goal, self.request) for notes in (tune, goal.draft))
        fits = tune[-1].start <= goal.last_start and tune[-1].end <= goal.end
        return tune if fits and new <= old and not self.copies(before, tune) else list(goal.draft)

    def sing_line(
        self,
        decoder: Decoder,
        window: Window,
        line: Line,
        before: Sequence[Sequence[Note]],
        goals: Sequence[Goal],
        unlike: Sequence[Note] = (),
    ) -> list[list[Note]]:
        """Each take's notes for `line`, given its latest notes, and different from `unlike` unless raw."""
        count, steering = 1 if self.raw else CANDIDATES, None
        ends = [
            notes[-1].end - origin if notes else 0
            for notes, origin in zip(before, window.origins, strict=True)
        ]
        decoder.start_syllable(np.array(ends))
        decoder.fork(count)
        written, origins = decoder.tokens.shape[1], np.repeat(window.origins, count).tolist()
        if not self.raw:
            row_goals = [goal for goal in goals for _ in range(count)]
            weights = PlanWeights.on(self.model.config.use_plan)
            slot = line.first - window.first
            steering = Steering(self.request, window.lyrics, line, slot, row_goals, origins, weights, unlike)
        syllables, bar_ticks = window.lyrics.syllables[window.first : line.stop], self.request.meter.bar_ticks

        @cache
        def notes_of(row: int) -> list[Note]:
            tokens = decoder.tokens[row, written:]
            notes = decode_notes(tokens[tokens[:, v.TYPE] == v.NOTE_TYPE], syllables, bar_ticks)
            return moved(notes, origins[row], window.first)

        @cache
        def faults_of(row: int) -> float:
            return faults(
                notes_of(row), before[row // count], window.lyrics, line, goals[row // count], self.request
            )

        @cache
        def is_copy(row: int) -> bool:
            return self.copies(before[row // count], notes_of(row))

        def best_of(rows: Iterable[int]) -> int:
            """The one with the fewest faults, and no copy if that can be helped."""
            ranked = sorted(rows, key=faults_of)
            return next(filterfalse(is_copy, ranked), ranked[0])

        is_wanted = np.ones(len(origins), bool)

        def prune(is_active: np.ndarray) -> np.ndarray:
            """The first faultless candidate wins, so those behind it need not be finished."""
            for row in np.flatnonzero(~is_active).tolist():
                if is_wanted[row] and not faults_of(row) and not is_copy(row):
                    is_wanted[row + 1 : (row // count + 1) * count] = False
            return np.asarray(is_active & is_wanted)

        decoder.sing(line.stop - window.first, steering, None if self.raw else prune)
        rows_by_take = (
            list(rows) for _, rows in groupby(np.flatnonzero(is_wanted).tolist(), lambda row: row // count)
        )
        best = [rows[0] if self.raw else best_of(rows) for rows in rows_by_take]
        tunes = [notes_of(row) for row in best]
        decoder.join(np.array(best))
        return tunes
