"""Giving a planned song its chords: the writer's own, the chord model's, and those of returning tunes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..chords import Chord, chord_at, chords_between, chords_from_changes
from ..harmony import write_chords
from .form import Form, FormSection, Return
from .progressions import lay_loop, line_chords, spelled, spread_chords
from .request import Request
from .song_plan import SongPlan

Chords = tuple[Chord, ...]
"""Counted from the start of their section."""


@dataclass
class PlacedSection:
    """A section and its bars. `form` is None for an intro or an ending that the lyrics do not name."""

    form: FormSection | None
    kind: str
    bar: int
    bars: int

    @property
    def label(self) -> str:
        return self.form.label if self.form else ""

    @property
    def is_sung(self) -> bool:
        return bool(self.form and self.form.lines)

    @property
    def has_new_tune(self) -> bool:
        return bool(self.form and self.form.lines and self.form.source is None)


@dataclass
class ChordPlanner:
    """`plan` has its lines, and gains its chords."""

    form: Form
    request: Request
    plan: SongPlan
    sections: Sequence[PlacedSection]

    def planned(self, rng: np.random.Generator | None) -> SongPlan:
        """The plan with chords. Without `rng`, the chord model writes none."""
        found = {at: self._own_chords(section) for at, section in enumerate(self.sections)}
        own = {at: chords for at, chords in found.items() if chords is not None}
        written = self._written_chords(own, rng) if rng else {}

        for at, section in enumerate(self.sections):
            self._put(own.get(at, written.get(at, ())), section.bar, section.bars)
            if section.form and at not in own:
                self._copy_chords_of_returns(section.form)
        for at, section in enumerate(self.sections):
            if not section.is_sung and at not in own and self.plan.chords:
                self._put(self._instrumental_chords(at), section.bar, section.bars)
        return self.plan

    def _put(self, chords: Sequence[Chord], bar: int, bars: int) -> None:
        size = self.plan.bar_ticks
        self.plan = self.plan.with_chords(chords, bar * size, (bar + bars) * size)

    def _chords_in(self, bar: int, bars: int) -> Chords:
        start = bar * self.plan.bar_ticks
        return chords_between(self.plan.chords, start, start + bars * self.plan.bar_ticks, -start)

    def _own_chords(self, section: PlacedSection) -> Chords | None:
        """The writer's, if there are any: the keyword's before those in the lyrics."""
        given = self.request.chords
        loop = given.loop_for(section.kind, section.label)
        is_plain_ending = section.kind == "outro" and not section.is_sung
        if loop and (not is_plain_ending or given.name_for("outro", section.label)):
            return lay_loop(loop, section.bars, self.request.meter, self.request.key)
        if section.form and section.form.lyrics.chords:
            return self._typed_chords(section, section.form)
        return None

    def _typed_chords(self, section: PlacedSection, form: FormSection) -> Chords:
        """The chords in the lyrics, spread over their lines. The plan notes where each one falls."""
        meter, key = self.request.meter, self.request.key
        if not form.lines:
            return lay_loop([[name] for *_, name in form.lyrics.chords], section.bars, meter, key)
        changes = []
        for index in form.lines:
            line, line_plan = self.form.lines[index], self.plan.lines[index]
            typed = line_chords(form.lyrics, line, self.form.lyrics)
            ticks = spread_chords(typed, line.syllables, max(line_plan.bars, 1), meter)
            line_start = (line_plan.bar - section.bar) * meter.bar_ticks
            anchors = []
            for (syllable, name), tick in zip(typed, ticks, strict=True):
                anchors.append((syllable, tick))
                changes.append((line_start + tick, spelled(name, key)))
            self.plan = replace(self.plan, anchors={**self.plan.anchors, index: anchors})
        first_chord = changes[0][1]
        return chords_from_changes([(0, first_chord), *changes], section.bars * meter.bar_ticks)

    def _written_chords(self, own: dict[int, Chords], rng: np.random.Generator) -> dict[int, Chords]:
        """The chord model's progression for each section that has a new tune."""
        new = [at for at, section in enumerate(self.sections) if section.has_new_tune]
        # The song ends on the tune of this section, which therefore needs a full close.
        closing = next(section.form for section in reversed(self.sections) if section.is_sung)
        while closing and closing.source is not None:
            closing = self.form.sections[closing.source]
        written = write_chords(
            [(self.sections[at].kind, self.sections[at].bars) for at in new],
            key=self.request.key,
            meter=self.request.meter,
            style=self.request.style.name,
            mood=self.request.mood,
            seed=int(rng.integers(2**62)),
            given={place: own[at] for place, at in enumerate(new) if at in own},
            closing=next((place for place, at in enumerate(new) if self.sections[at].form is closing), None),
            model=self.request.chord_model,
        )
        return dict(zip(new, written, strict=True))

    def _copy_chords_of_returns(self, section: FormSection) -> None:
        returns_whole = section.source is not None
        if self.request.style.chords.progressions and not returns_whole:
            return  # a line that comes again inside a fixed progression takes the chords of its new place
        for each in section.returns:
            self._copy_chords(each, holds_last_chord=returns_whole)

    def _copy_chords(self, each: Return, holds_last_chord: bool) -> None:
        """Returning lines bring their chords, and the last may be held through any spare bars."""
        lines, size = self.plan.lines, self.plan.bar_ticks
        old_bars = sum(lines[index].bars for index in each.source)
        new_bars = sum(lines[index].bars for index in each.lines)
        chords = self._chords_in(lines[each.source[0]].bar, old_bars)
        if not chords:
            return
        if holds_last_chord and chords[-1].end >= old_bars * size:
            chords = (*chords[:-1], replace(chords[-1], duration=chords[-1].duration + new_bars * size))
        self._put(chords, lines[each.lines[0]].bar, new_bars if holds_last_chord else min(new_bars, old_bars))

    def _instrumental_chords(self, at: int) -> Sequence[Chord]:
        """An intro or an interlude opens and closes like the next sung section. An ending holds the tonic."""
        section, size = self.sections[at], self.plan.bar_ticks
        following = next((later for later in self.sections[at:] if later.is_sung), None)
        if following is None:
            return [Chord(0, section.bars * size, self._final_chord(section))]

        closing_bars = min(section.bars // 2, following.bars)
        opening_bars = section.bars - closing_bars
        opening = self._chords_in(following.bar, opening_bars)
        closing = self._chords_in(following.bar + following.bars - closing_bars, closing_bars)
        triads = {chord.harmony.triad for chord in (*opening, *closing)}
        if len(triads) == 1:  # too static, so play its cadence
            return self._chords_in(following.bar + max(following.bars - section.bars, 0), section.bars)
        return [*opening, *chords_between(closing, 0, closing_bars * size, opening_bars * size)]

    def _final_chord(self, ending: PlacedSection) -> str:
        """The chord before the ending if that is a tonic, so that its colour is kept."""
        key = self.request.key
        last = chord_at(self.plan.chords, ending.bar * self.plan.bar_ticks - 1)
        if last and last.harmony.triad == key.triad and last.harmony.bass == key.tonic:
            return last.name
        return self.request.tonic_chord
