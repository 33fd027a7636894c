"""Take: one version of a song in the making, which keeps its notes and its plan in step."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby

from ..chords import Chord, chord_at, chords_between
from ..song import Note, Song
from ..theory.accents import felt_start
from ..theory.tunes import Figure, figures_of, is_on_chord
from .fitting import fit_words
from .form import Form, Return
from .line_sampler import goal_of
from .lines import SHORTEST_BREATH, SHORTEST_ENDING, SHORTEST_NOTE, moved, with_long_ending
from .rephrasing import Draft, drafts_of, lines_free_to_vary
from .request import Request
from .song_plan import SongPlan
from .steering import Goal

_LINES_REMEMBERED = 8
_MOST_COST_A_SYLLABLE = 0.9  # past this, an old tune under new words is no longer itself
_LONGEST_PICKUP = 5  # syllables


@dataclass
class Take:
    """`plan` is None where lines fall as the model puts them. Without `keeps_form`, no tune returns."""

    form: Form
    request: Request
    plan: SongPlan | None
    tunes: list[list[Note]]
    keeps_form: bool

    def __post_init__(self) -> None:
        sections = self.form.sections if self.keeps_form else ()
        self.returns = {each.lines[0]: each for section in sections for each in section.returns}
        self.section_ends = {-1, *(section.lines.stop - 1 for section in self.form.sections)}
        self.kinds = {index: section.kind for section in self.form.sections for index in section.lines}
        self.may_vary = lines_free_to_vary(self.form, self.request.style.name)
        self.drafts: list[Draft] = []  # for the next lines, where they return

    def add(self, notes: list[Note]) -> None:
        """The next line, in place of its draft if it has one."""
        self.tunes.append(notes)
        del self.drafts[:1]

    @property
    def latest_notes(self) -> list[Note]:
        return list(chain(*self.tunes[-_LINES_REMEMBERED:]))

    @property
    def earliest(self) -> int:
        return self.form.lines[len(self.tunes)].earliest_start(self.latest_notes)

    def _soonest(self) -> int:
        """The first tick after the shortest of breaths."""
        last = self.tunes[-1][-1]
        return max(last.end, last.start + SHORTEST_BREATH)

    def make_room(self) -> bool:
        """Where the last line ran too far for the next to start on its plan, add bars. True if it did."""
        index, plan = len(self.tunes), self.plan
        if plan is None or not index:
            return False
        late = self.earliest - plan.place(index) - plan.bar_ticks // 2
        bars = 0 if late < 0 else late // plan.bar_ticks + 1
        # A returning tune needs its pickup, and its place in a pair of bars.
        if each := self.returns.get(index):
            bars = max(bars, -((self._old_tune(each)[0].start - self._soonest()) // plan.bar_ticks))
            bars += bars % 2
        self.plan = plan.lengthened(index - 1, bars)
        return bars > 0

    def _old_tune(self, each: Return) -> list[Note]:
        assert self.plan is not None
        tune = list(chain(*self.tunes[each.source.start : each.source.stop]))
        return moved(tune, self.plan.place(each.lines[0]) - self.plan.place(each.source[0]))

    def _limits(self, index: int) -> tuple[int, int]:
        """The latest start and end of a line's last note that leave the next line its place and a breath."""
        assert self.plan is not None
        size, due = self.plan.bar_ticks, self.plan.due(index)
        if rest_bars := self.plan.lines[index].rest_bars:
            rest = due - rest_bars * size  # the last word may land on this bar line, and ring on
            return rest + size // 4, rest + size
        if index + 1 == len(self.form.lines):
            return due - size // 4, due + size
        following = self.returns.get(index + 1)
        breath = SHORTEST_BREATH * (1 + self.form.lines[index + 1].opens_verse)
        if following and following.source[0] < len(self.tunes):
            start = self._old_tune(following)[0].start
        elif index in self.section_ends:  # any section may come to follow this one, with a pickup
            start = max(due, self.plan.place(index + 1) - size) - self.request.meter.beat_ticks // 2
        else:
            start = due + self.request.meter.beat_ticks // 2
        return start - breath, start

    def goal(self) -> Goal:
        """For the next line."""
        if self.plan is None:
            return Goal(0)
        index = len(self.tunes)
        if self.drafts:
            return self._goal_around(self.plan, self.drafts[0])
        # So short a line could be all pickup, and so be sung in the section before its own.
        may_lead_in = index - 1 not in self.section_ends or self.form.lines[index].syllables > _LONGEST_PICKUP
        earliest = max(self.earliest, 0 if may_lead_in else self.plan.place(index))
        goal = goal_of(self.plan, index, earliest, *self._limits(index))
        needed = goal.earliest + (self.form.lines[index].syllables - 1) * SHORTEST_NOTE
        last_start, end = max(goal.last_start, needed), max(goal.end, needed + SHORTEST_NOTE)
        return replace(goal, last_start=last_start, end=end, taken_figures=self._taken_figures(index))

    def _taken_figures(self, index: int) -> frozenset[Figure]:
        """What the latest lines of other kinds of section have sung."""
        latest = range(max(index - 2 * _LINES_REMEMBERED, 0), index)
        others = (self.tunes[at] for at in latest if self.kinds[at] != self.kinds[index])
        return frozenset(chain(*map(figures_of, others)))

    def _goal_around(self, plan: SongPlan, draft: Draft) -> Goal:
        """Start within a beat of the draft, and end no later, so that the next draft still has its room."""
        start, last, beat = draft.notes[0].start, draft.notes[-1], self.request.meter.beat_ticks
        goal = goal_of(plan, len(self.tunes), start - beat, last.start, last.end)
        earliest = min(start, max(self.earliest, start - beat))
        return replace(goal, earliest=earliest, latest=start + beat, draft=draft.notes)

    def returning_drafts(self) -> list[Draft] | None:
        """The next lines on their earlier tune, unless they have none or it cannot take their words."""
        each = self.returns.get(len(self.tunes))
        return None if each is None else self._fitted(each)

    def split_return(self) -> bool:
        """Let the next lines return one by one, since some may fit where all do not. True if they can."""
        each = self.returns.get(len(self.tunes))
        if each is None or not len(each.lines) == len(each.source) > 1:
            return False
        for line, source in zip(each.lines, each.source, strict=True):
            self.returns[line] = Return(range(line, line + 1), range(source, source + 1))
        return True

    def _fitted(self, each: Return) -> list[Draft] | None:
        assert self.plan is not None
        lines, (low, high) = self.form.lines, self.request.pitch_range
        tune, lyrics, meter = self._old_tune(each), self.form.lyrics, self.request.meter
        if not all(low <= note.pitch <= high for note in tune) or not self._suits_chords(each):
            return None
        # Words may reach past the old tune's last note only as far as a new line might.
        last_start, end = self._limits(each.lines[-1])
        latest = min(end, max(tune[-1].end, last_start + SHORTEST_NOTE))
        earliest = min(
            tune[0].start, max(self.earliest, self.plan.place(each.lines[0]) - meter.bar_ticks // 2)
        )
        first, stop = lines[each.lines[0]].first, lines[each.lines[-1]].stop
        fit = fit_words(
            tune,
            lyrics,
            first,
            stop,
            meter,
            earliest,
            latest,
            tempo=self.request.tempo,
            tune_words=lyrics.words,
            is_strophic=self.request.style.melody.later_verses == "exact",
        )
        if fit is None or fit.cost > _MOST_COST_A_SYLLABLE * max(
            sum(lines[at].syllables for at in each.lines), 6
        ):
            return None
        fitted = [list(notes) for _, notes in groupby(fit.notes, lambda note: lyrics.words[note.word].phrase)]
        return drafts_of(fitted, tune, [index in self.may_vary for index in each.lines])

    def _suits_chords(self, each: Return) -> bool:
        """A tune returns over a writer's other chords only where it sits on them about as well."""
        assert self.plan is not None
        chords, old = self.plan.chords, list(chain(*self.tunes[each.source.start : each.source.stop]))
        return _share_on_chords(self._old_tune(each), chords) >= min(0.5, _share_on_chords(old, chords))

    def _closed(self, plan: SongPlan) -> SongPlan:
        """The tonic chord under each closing line's last note, which may come before the plan's cadence."""
        for index in range(self.form.given, len(self.tunes)):
            if self.form.lines[index].closes:
                plan = self._with_tonic_under(self.tunes[index][-1], plan, plan.due(index))
        return plan

    def _with_tonic_under(self, note: Note, plan: SongPlan, due: int) -> SongPlan:
        """From the first chord that lacks the held note, up to the end of its line."""
        meter, tonic = self.request.meter, self.request.tonic_chord
        accent = felt_start(note, meter) // meter.accent_ticks * meter.accent_ticks
        held_until = min(max(note.end, note.start + SHORTEST_ENDING), due)
        under = chords_between(plan.chords, max(accent, note.start), held_until)
        clashing = next((chord for chord in under if note.pitch % 12 not in chord.harmony.triad), None)
        if clashing is None:
            return plan
        start = accent if clashing is under[0] else clashing.start
        before = chord_at(plan.chords, start - 1)
        if before and before.name == tonic and start % meter.bar_ticks:  # or the bar would name it twice
            start = before.start
        return plan.with_chords([Chord(0, due - start, tonic)], start, due)

    def song(self, title: str) -> Song:
        request, notes = self.request, list(chain(*self.tunes))
        song = Song(
            self.form.lyrics.words, tuple(notes), request.tempo, str(request.meter), str(request.key), title
        )
        if self.plan is None:
            return song
        plan = self.plan if request.own_chords else self._closed(self.plan)
        notes = with_long_ending(notes, request.meter)
        overrun = notes[-1].end - plan.sections[-1].end
        plan = plan.lengthened(len(self.tunes) - 1, max(0, -(-overrun // plan.bar_ticks)))
        return replace(song, notes=tuple(notes), chords=plan.chords, sections=plan.sections)


def _share_on_chords(notes: Sequence[Note], chords: Sequence[Chord]) -> float:
    on = sum(note.duration for note in notes if is_on_chord(note, chords, if_none=True))
    return on / sum(note.duration for note in notes)
