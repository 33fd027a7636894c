"""Planning a song before any note: each line's bars, and each section's register, traits and singer."""

from dataclasses import replace
from itertools import accumulate, cycle, pairwise
from math import ceil

import numpy as np

from ..chords import chords_between
from ..song import Song
from ..styles.moods import effects_of
from ..styles.pacing import Pacing, fill_progression, shortest_syllable
from ..theory import TICKS_PER_QUARTER, nearest_bar
from ..theory.sections import Section
from ..tokens.plans import TRAIT_BOUNDS, TRAIT_LEVELS, LinePlan, register_of
from .chord_planning import ChordPlanner, PlacedSection
from .form import Form, FormSection, Return, is_whole_return
from .request import Request
from .song_plan import SongPlan

ENDING_BARS = 2
_INTERLUDE_BARS = 4
_INTRO_BARS, _QUICK_INTRO_BARS = 2, 4
_QUICK_BAR_SECONDS = 1.7
_MOST_LOOP_BARS = 8
_PHRASE_BARS = 4  # sections tend to last a multiple of this

# Registers, in semitones.
_VERSE_BELOW_CENTRE = 2.0
_ONLY_KIND_BELOW_CENTRE = 1  # in a song with one kind of section
_SHARE_OF_LIFT = {"pre-chorus": 0.6, "chorus": 1.0, "outro": 0.5}
_BRIDGE_HEIGHTS = (-2, 3, 4, 5)
_RANGE_FOR_FULL_HEIGHTS = 16
_ARCH = (0, 0, 3, 0)  # a long section moves through these heights
_ARCH_STEP_LINES, _LONG_SECTION_LINES = 4, 12

_TRAIT_CHANGES = (-1, 0, 0, 1)  # a section draws one of these for each of the song's traits
# Sampled tunes come out about a level narrower and plainer than the plan asks.
_SAMPLING_LOSS = {"melisma": 1, "variety": 1, "span": 1, "repetition": 1}


class _Planner:
    """Places sections one after another, from `bar` on. `opening` plans the lines that exist already."""

    def __init__(
        self,
        form: Form,
        request: Request,
        rng: np.random.Generator,
        opening: SongPlan,
        bar: int,
        centre: float,
    ) -> None:
        self.form, self.request, self.rng, self.bar, self.centre = form, request, rng, bar, centre
        self.meter, self.style, self.effects = request.meter, request.style, effects_of(request.mood)
        self.statistics = request.plan_statistics
        self.pacing = Pacing(
            self.meter,
            request.tempo,
            self.style.melody.pace * self.effects.pace,
            shortest_syllable(request.tempo, request.swing),
        )
        self.lines = list(opening.lines)
        self.sections: list[PlacedSection] = []
        self.traits = self.statistics.draw_traits(rng)
        least_lift, most_lift = self.style.melody.chorus_lift
        self.lift = rng.integers(least_lift, most_lift, endpoint=True)

    def _place(self, section: FormSection | None, kind: str, bars: int) -> None:
        self.sections.append(PlacedSection(section, kind, self.bar, bars))
        self.bar += bars

    def add_instrumental(self, section: FormSection | None, kind: str) -> None:
        self._place(section, kind, self._instrumental_bars(section, kind))

    def _instrumental_bars(self, section: FormSection | None, kind: str) -> int:
        if section and section.lyrics.chords:
            return len(section.lyrics.chords)
        label = section.label if section else ""
        loop = self.request.chords.loop_for(kind, label)
        if loop and self.request.chords.name_for(kind, label):
            return len(loop)
        if kind == "outro":
            return ENDING_BARS
        if loop:
            return min(len(loop) * ceil(_INTRO_BARS / len(loop)), _MOST_LOOP_BARS)
        if kind != "intro":
            return _INTERLUDE_BARS
        bar_seconds = self.meter.bar_ticks / TICKS_PER_QUARTER * 60 / self.request.tempo
        return _QUICK_INTRO_BARS if bar_seconds < _QUICK_BAR_SECONDS else _INTRO_BARS

    def add_new_section(self, section: FormSection) -> None:
        line_bars = self._line_bars(section)
        register = self._register(section.kind)
        traits = self._section_traits()
        is_long, bar = len(section.lines) >= _LONG_SECTION_LINES, self.bar
        for number, (bars, rest_bars) in enumerate(line_bars):
            arch = _ARCH[number // _ARCH_STEP_LINES % len(_ARCH)] if is_long else 0
            self.lines.append(LinePlan(bar, bars, round(register + arch), traits, rest_bars))
            bar += bars
        self._place(section, section.kind, bar - self.bar)

    def _line_bars(self, section: FormSection) -> list[tuple[int, int]]:
        """Each line's bars, and how many of them it leaves to the band."""
        syllables = [self.form.lines[index].syllables for index in section.lines]
        rules = self.style.chords
        has_own_chords = section.lyrics.chords or self.request.chords.loop_for(section.kind, section.label)
        if rules.fills_progression and not has_own_chords:
            progression_bars = len(rules.progressions[self.request.key.mode][0].split())
            return fill_progression(syllables, progression_bars, self.pacing)

        # A repeated line is as long as it was: in an earlier section, or earlier in this one.
        first = section.lines[0]
        sources = {each.lines[0] - first: each.source[0] for each in section.returns}
        known_bars = {at: self.lines[source].bars for at, source in sources.items() if source < first}
        same_as = {at: source - first for at, source in sources.items() if source >= first}
        bars, spare = self.statistics.draw_bars(
            syllables, known_bars, same_as, self.meter, self.request.tempo, self.rng, self.pacing
        )
        bars[-1] += spare
        return [(count, 0) for count in bars]

    def _register(self, kind: str) -> float:
        lift = (
            self.rng.choice(_BRIDGE_HEIGHTS) if kind == "bridge" else self.lift * _SHARE_OF_LIFT.get(kind, 0)
        )
        is_only_kind = all(section.kind == kind for section in self.form.sections if section.lines)
        height = -_ONLY_KIND_BELOW_CENTRE if is_only_kind else lift - _VERSE_BELOW_CENTRE
        low, high = self.request.pitch_range
        room = min(1, (high - low) / _RANGE_FOR_FULL_HEIGHTS)
        return float(self.centre + (height + self.effects.register) * room)

    def _section_traits(self) -> tuple[int, ...]:
        """The song's traits, each moved by a level at times, and kept within what the style allows."""
        levels = []
        for name, level in zip(TRAIT_BOUNDS, self.traits, strict=True):
            if level > 1:  # what a song lacks, such as a hymn's syncopation, stays out
                level += int(self.rng.choice(_TRAIT_CHANGES)) + self.effects.traits.get(name, 0)
            level += _SAMPLING_LOSS.get(name, 0)
            lowest, highest = self.style.melody.traits.get(name, (1, TRAIT_LEVELS - 1))
            levels.append(min(max(level, lowest), highest))
        return tuple(levels)

    def add_returning_section(self, section: FormSection) -> None:
        bar = self.bar
        for each in section.returns:
            self.lines += self._returning_lines(each, bar)
            bar = self.lines[-1].bar + self.lines[-1].bars
        bars = bar - self.bar
        if not is_whole_return(section, self.form.sections):
            missing = -bars % _PHRASE_BARS
            spare = missing if missing <= _PHRASE_BARS // 2 else 1  # failing a whole phrase, an even count
            self.lines[-1] = replace(self.lines[-1], bars=self.lines[-1].bars + spare)
            bars += spare
        self._place(section, section.kind, bars)

    def _returning_lines(self, each: Return, bar: int) -> list[LinePlan]:
        """The plans of the old lines from `bar` on. Another number of lines share their bars by syllables."""
        old = self.lines[each.source.start : each.source.stop]
        total_bars = max(sum(line.bars for line in old), 1)
        if len(each.lines) == len(old):
            starts = [line.bar - old[0].bar for line in old]
            rests = [line.rest_bars for line in old]
        else:
            *sung_before, syllables = accumulate(
                (self.form.lines[at].syllables for at in each.lines), initial=0
            )
            starts = [int(total_bars * sung / syllables) for sung in sung_before]
            rests = [0] * len(starts)
        spans = pairwise([*starts, max(total_bars, starts[-1] + 1)])
        return [
            replace(old[0], bar=bar + start, bars=stop - start, rest_bars=rest_bars)
            for (start, stop), rest_bars in zip(spans, rests, strict=True)
        ]

    def song_sections(self) -> list[Section]:
        """Each has its label's singer, or the one asked for. In a duet, the two take the verses in turn."""
        size, turns, sections = self.meter.bar_ticks, cycle(("female", "male")), []
        for placed in self.sections:
            if not (placed.form and placed.is_sung):
                singer = ""
            elif placed.form.lyrics.singer:
                singer = placed.form.lyrics.singer
            elif self.request.singer == "both" and placed.kind == "verse":
                singer = next(turns)
            else:
                singer = self.request.singer
            sections.append(Section(placed.bar * size, placed.bars * size, placed.kind, placed.label, singer))
        return sections


def _plan_of_opening(song: Song) -> tuple[SongPlan, int]:
    """A song that is to go on, without its wordless ending, and the first bar that is free."""
    size, plan = song.bar_ticks, SongPlan.of_song(song)
    sections = tuple(section for section in song.sections if section.start <= song.notes[-1].start)
    end = max(plan.due(-1), nearest_bar(song.notes[-1].end, size) * size, sections[-1].end if sections else 0)
    return replace(plan, chords=chords_between(song.chords, 0, end), sections=sections), end // size


def plan_song(
    form: Form, request: Request, rng: np.random.Generator, opening: Song | None = None
) -> SongPlan:
    """One take's plan. A song that has no chords goes on without them, unless the writer gives some."""
    if opening:
        plan, free_bar = _plan_of_opening(opening)
        centre = register_of(opening.notes) + _ONLY_KIND_BELOW_CENTRE
    else:
        plan, free_bar = SongPlan(request.meter.bar_ticks, (), (), ()), 0
        centre = sum(request.pitch_range) / 2

    planner = _Planner(form, request, rng, plan, free_bar, centre)
    sections = [section for section in form.sections if section.lines.start >= form.given]
    if not opening and sections[0].lines and sections[0].kind != "intro":
        planner.add_instrumental(None, "intro")
    for section in sections:
        if not section.lines:
            planner.add_instrumental(section, section.kind)
        elif section.source is None:
            planner.add_new_section(section)
        else:
            planner.add_returning_section(section)
    if sections[-1].lines and sections[-1].kind != "outro":
        planner.add_instrumental(None, "outro")
    plan = replace(plan, lines=planner.lines, sections=(*plan.sections, *planner.song_sections()))

    request.chords.check_names([(placed.kind, placed.label) for placed in planner.sections])
    has_typed_chords = any(section.lyrics.chords for section in sections)
    needs_chords = not opening or opening.chords or request.chords or has_typed_chords
    return ChordPlanner(form, request, plan, planner.sections).planned(rng if needs_chords else None)
