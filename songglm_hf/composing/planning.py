"""Planning a song before any note: each line's bars, and each section's register, character and chords."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, cycle, pairwise
from math import ceil

import numpy as np

from ..chords import Chord, chord_at, chords_between, chords_from_changes
from ..harmony import write_chords
from ..song import Song
from ..styles.moods import effects_of
from ..styles.pacing import Pacing, fill_progression, shortest_syllable
from ..styles.statistics import statistics_of
from ..theory import nearest_bar
from ..theory.sections import Section
from ..tokens.plans import TRAIT_BOUNDS, TRAIT_LEVELS, LinePlan, register_of
from .form import Form, Part, Return, is_whole_return
from .layout import Layout
from .progressions import lay_loop, line_chords, spelled, spread_chords
from .request import Request

ENDING_BARS = 2

_VERSE_BELOW_CENTRE = 2.0  # semitones
_SHARE_OF_LIFT = {"pre-chorus": 0.6, "chorus": 1.0, "outro": 0.5}
_BRIDGE_HEIGHTS = (-2, 3, 4, 5)
# Sampled tunes come out about a level narrower and plainer than the plan asks.
_SAMPLING_LOSS = {"melisma": 1, "variety": 1, "span": 1}
_ARCH = (0, 0, 3, 0)  # a long part moves, four lines at a time
_LONG_PART_LINES = 12
_SHORT_BAR_SECONDS = 1.7


@dataclass
class _Block:
    """A part's stretch of the song, in bars."""

    part: Part | None  # None for an intro or an ending that the lyrics do not name
    kind: str
    bar: int
    bars: int

    @property
    def label(self) -> str:
        return self.part.section.label if self.part else ""

    @property
    def is_sung(self) -> bool:
        return bool(self.part and self.part.lines)


@dataclass
class _Planner:
    form: Form
    request: Request
    rng: np.random.Generator
    layout: Layout
    bar: int  # the first that is still free
    centre: float
    blocks: list[_Block] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.meter, self.key = self.request.meter, self.request.key
        self.style, self.effects = self.request.style, effects_of(self.request.mood)
        self.statistics = statistics_of(self.style.name)
        self.pacing = Pacing(
            self.meter,
            self.request.tempo,
            self.style.melody.pace * self.effects.pace,
            shortest_syllable(self.request.tempo, self.request.swing),
        )
        self.lines = list(self.layout.lines)
        self.traits = self.statistics.draw_traits(self.rng)
        least_lift, most_lift = self.style.melody.chorus_lift
        self.lift = self.rng.integers(least_lift, most_lift, endpoint=True)
        is_quick = self.meter.bar_ticks / 8 / self.request.tempo < _SHORT_BAR_SECONDS
        self.short_bars = 4 if is_quick else 2

    def _add_block(self, part: Part | None, kind: str, bars: int) -> None:
        self.blocks.append(_Block(part, kind, self.bar, bars))
        self.bar += bars

    def add_instrumental(self, part: Part | None, kind: str) -> None:
        loop = self.request.chords.loop_for(kind, part.section.label if part else "")
        bars = ENDING_BARS if kind == "outro" else self.short_bars if kind == "intro" else 4
        if part and part.section.chords:
            bars = len(part.section.chords)
        elif loop and self.request.chords.name_for(kind, part.section.label if part else ""):
            bars = len(loop)
        elif loop and kind != "outro":
            bars = min(len(loop) * ceil(2 / len(loop)), 8)
        self._add_block(part, kind, bars)

    def _register(self, kind: str) -> float:
        low, high = self.request.pitch_range
        kinds = {part.kind for part in self.form.parts if part.lines}
        height = (
            self.rng.choice(_BRIDGE_HEIGHTS) if kind == "bridge" else self.lift * _SHARE_OF_LIFT.get(kind, 0)
        )
        height -= _VERSE_BELOW_CENTRE if kinds != {kind} else height + 1
        return float(self.centre + (height + self.effects.register) * min(1, (high - low) / 16))

    def _source_bars(self, each: Return) -> int:
        return sum(plan.bars for plan in self.lines[each.source.start : each.source.stop])

    def _line_bars(self, part: Part) -> list[tuple[int, int]]:
        """Each line's bars, and how many of them it leaves to the band."""
        first, syllables = part.lines[0], [self.form.lines[index].syllables for index in part.lines]
        chords = self.style.chords
        if chords.fills_progression and not self._has_own_chords(part):
            progression_bars = len(chords.progressions[self.key.mode][0].split())
            return fill_progression(syllables, progression_bars, self.pacing)
        sources = {each.lines[0] - first: each.source[0] for each in part.returns}
        bars, spare = self.statistics.draw_bars(
            syllables,
            {at: self.lines[source].bars for at, source in sources.items() if source < first},
            {at: source - first for at, source in sources.items() if source >= first},
            self.meter,
            self.request.tempo,
            self.rng,
            self.pacing,
        )
        bars[-1] += spare
        return [(count, 0) for count in bars]

    def _has_own_chords(self, part: Part) -> bool:
        return bool(part.section.chords or self.request.chords.loop_for(part.kind, part.section.label))

    def _section_traits(self) -> tuple[int, ...]:
        """The song's traits, each moved by a level at times, and kept within what the style allows."""
        levels = []
        for name, usual in zip(TRAIT_BOUNDS, self.traits, strict=True):
            if usual > 1:  # what a song lacks, such as a hymn's syncopation, stays out
                usual += int(self.rng.choice((-1, 0, 0, 1))) + self.effects.traits.get(name, 0)
            lowest, highest = self.style.melody.traits.get(name, (1, TRAIT_LEVELS - 1))
            levels.append(min(max(usual + _SAMPLING_LOSS.get(name, 0), lowest), highest))
        return tuple(levels)

    def add_new_part(self, part: Part) -> None:
        line_bars, register, traits = self._line_bars(part), self._register(part.kind), self._section_traits()
        is_long, bar = len(part.lines) >= _LONG_PART_LINES, self.bar
        for number, (bars, rest_bars) in enumerate(line_bars):
            height = register + is_long * _ARCH[number // 4 % len(_ARCH)]
            self.lines.append(LinePlan(bar, bars, round(height), traits, rest_bars))
            bar += bars
        self._add_block(part, part.kind, bar - self.bar)

    def add_returning_part(self, part: Part) -> None:
        bar = self.bar
        for each in part.returns:
            old, total = self.lines[each.source.start : each.source.stop], max(self._source_bars(each), 1)
            places = [plan.bar - old[0].bar for plan in old]
            if len(each.lines) != len(old):
                sung = [0, *accumulate(self.form.lines[index].syllables for index in each.lines)]
                places = [int(total * count / sung[-1]) for count in sung[:-1]]
            edges = pairwise([*places, max(total, places[-1] + 1)])
            rests = [plan.rest_bars for plan in old] if len(each.lines) == len(old) else [0] * len(places)
            self.lines += [
                replace(old[0], bar=bar + start, bars=stop - start, rest_bars=rest_bars)
                for (start, stop), rest_bars in zip(edges, rests, strict=True)
            ]
            bar = self.lines[-1].bar + self.lines[-1].bars
        bars = bar - self.bar
        is_whole = is_whole_return(part, self.form.parts)
        spare = 0 if is_whole else -bars % 4 if -bars % 4 <= 2 else 1
        self.lines[-1] = replace(self.lines[-1], bars=self.lines[-1].bars + spare)
        self._add_block(part, part.kind, bars + spare)

    def _lay(self, chords: Sequence[Chord], bar: int, bars: int) -> None:
        self.layout = self.layout.with_chords(
            chords, bar * self.meter.bar_ticks, (bar + bars) * self.meter.bar_ticks
        )

    def _laid(self, bar: int, bars: int) -> tuple[Chord, ...]:
        start = bar * self.meter.bar_ticks
        return chords_between(self.layout.chords, start, start + bars * self.meter.bar_ticks, -start)

    def _typed_chords(self, block: _Block, part: Part) -> tuple[Chord, ...]:
        if not part.lines:
            return lay_loop([[name] for *_, name in part.section.chords], block.bars, self.meter, self.key)
        changes, size = [], self.meter.bar_ticks
        for index in part.lines:
            line, plan = self.form.lines[index], self.lines[index]
            typed = line_chords(part.section, line, self.form.lyrics)
            ticks = spread_chords(typed, line.syllables, max(plan.bars, 1), self.meter)
            anchors = [(syllable, tick) for (syllable, _), tick in zip(typed, ticks, strict=True)]
            self.layout = replace(self.layout, anchors={**self.layout.anchors, index: anchors})
            start = (plan.bar - block.bar) * size
            changes += [
                (start + tick, spelled(name, self.key)) for (_, name), tick in zip(typed, ticks, strict=True)
            ]
        return chords_from_changes([(0, changes[0][1]), *changes], block.bars * size)

    def _own_chords(self, block: _Block) -> tuple[Chord, ...] | None:
        """The writer's, if there are any: the keyword's before those in the lyrics."""
        loop = self.request.chords.loop_for(block.kind, block.label)
        if loop and (
            block.kind != "outro" or block.is_sung or self.request.chords.name_for("outro", block.label)
        ):
            return lay_loop(loop, block.bars, self.meter, self.key)
        is_typed = block.part and block.part.section.chords
        return self._typed_chords(block, block.part) if block.part and is_typed else None

    def _copy_chords(self, each: Return, is_last: bool) -> None:
        """Returning lines bring their chords, and a spare bar behind them holds the last."""
        plans = self.lines[each.lines.start : each.lines.stop]
        old = self._laid(self.lines[each.source[0]].bar, self._source_bars(each))
        bars = sum(plan.bars for plan in plans)
        if old and is_last and old[-1].end >= self._source_bars(each) * self.meter.bar_ticks:
            old = (*old[:-1], replace(old[-1], duration=old[-1].duration + bars * self.meter.bar_ticks))
        if old:
            self._lay(old, plans[0].bar, bars if is_last else min(bars, self._source_bars(each)))

    def _written(self, own: dict[int, tuple[Chord, ...]]) -> dict[int, tuple[Chord, ...]]:
        """The chord model's progression for each sung block that is no return."""
        new = [at for at, b in enumerate(self.blocks) if b.is_sung and b.part and b.part.model is None]
        last = next(block.part for block in reversed(self.blocks) if block.is_sung)
        while last and last.model is not None:
            last = self.form.parts[last.model]
        written = write_chords(
            [(self.blocks[at].kind, self.blocks[at].bars) for at in new],
            key=self.key,
            meter=self.meter,
            style=self.style.name,
            mood=self.request.mood,
            seed=int(self.rng.integers(2**62)),
            given={place: own[at] for place, at in enumerate(new) if at in own},
            closing=next((place for place, at in enumerate(new) if self.blocks[at].part is last), None),
        )
        return dict(zip(new, written, strict=True))

    def add_chords(self, writes: bool) -> None:
        own = {
            at: chords
            for at, block in enumerate(self.blocks)
            if (chords := self._own_chords(block)) is not None
        }
        written = (self._written(own) if writes else {}) | own
        for at, block in enumerate(self.blocks):
            self._lay(written.get(at, ()), block.bar, block.bars)
            if block.part is None or at in own:
                continue
            is_return = block.part.model is not None
            # A line that comes again inside a fixed progression takes the chords of its new place.
            for each in block.part.returns if is_return or not self.style.chords.progressions else ():
                self._copy_chords(each, is_last=is_return)
        for at, block in enumerate(self.blocks):
            if not block.is_sung and at not in own and self.layout.chords:
                self._lay(self._borrowed(at), block.bar, block.bars)

    def _borrowed(self, at: int) -> Sequence[Chord]:
        """An intro or an interlude opens and closes like what follows, and an ending holds the tonic."""
        block, following = self.blocks[at], next((b for b in self.blocks[at:] if b.is_sung), None)
        if following:
            size, half = self.meter.bar_ticks, min(block.bars // 2, following.bars)
            opening = self._laid(following.bar, block.bars - half)
            close = self._laid(following.bar + following.bars - half, half)
            if len({chord.name for chord in (*opening, *close)}) == 1:  # it ends at home, so play its cadence
                return self._laid(following.bar + max(following.bars - block.bars, 0), block.bars)
            return [*opening, *chords_between(close, 0, half * size, (block.bars - half) * size)]
        last = chord_at(self.layout.chords, block.bar * self.meter.bar_ticks - 1)
        is_home = last and last.harmony.triad == self.key.triad and last.harmony.bass == self.key.tonic
        name = last.name if last and is_home else self.request.tonic_chord
        return [Chord(0, block.bars * self.meter.bar_ticks, name)]

    def _singers(self) -> list[str]:
        """Each block's singer: its label's, or the one asked for. In a duet, the two take verses in turn."""
        turns, singers = cycle(("female", "male")), []
        for block in self.blocks:
            labelled = block.part.section.singer if block.part else ""
            is_turn = self.request.singer == "both" and block.kind == "verse"
            singers.append(
                labelled or (next(turns) if is_turn else self.request.singer) if block.is_sung else ""
            )
        return singers

    def finish(self) -> Layout:
        size = self.meter.bar_ticks
        sections = (
            Section(block.bar * size, block.bars * size, block.kind, block.label, singer)
            for block, singer in zip(self.blocks, self._singers(), strict=True)
        )
        return replace(self.layout, lines=self.lines, sections=(*self.layout.sections, *sections))


def _opening(song: Song) -> tuple[Layout, int]:
    """A song that is to go on, without its wordless ending, and the first bar that is free."""
    size, layout = song.bar_ticks, Layout.of_song(song)
    sections = tuple(section for section in song.sections if section.start <= song.notes[-1].start)
    ends = [layout.due(-1), nearest_bar(song.notes[-1].end, size) * size, *(s.end for s in sections[-1:])]
    return replace(layout, chords=chords_between(song.chords, 0, max(ends)), sections=sections), max(
        ends
    ) // size


def plan_song(form: Form, request: Request, rng: np.random.Generator, opening: Song | None = None) -> Layout:
    """One take's plan. A song that has no chords goes on without them, unless the writer gives some."""
    layout, bar = _opening(opening) if opening else (Layout(request.meter.bar_ticks, (), (), ()), 0)
    centre = register_of(opening.notes) + 1 if opening else sum(request.pitch_range) / 2
    planner = _Planner(form, request, rng, layout, bar, centre)
    parts = [part for part in form.parts if part.lines.start >= form.given]
    if not opening and parts[0].lines and parts[0].kind != "intro":
        planner.add_instrumental(None, "intro")
    for part in parts:
        if not part.lines:
            planner.add_instrumental(part, part.kind)
        else:
            (planner.add_new_part if part.model is None else planner.add_returning_part)(part)
    if parts[-1].lines and parts[-1].kind != "outro":
        planner.add_instrumental(None, "outro")
    request.chords.check_names([(block.kind, block.label) for block in planner.blocks])
    is_typed = any(part.section.chords for part in parts)
    planner.add_chords(writes=not opening or bool(opening.chords or request.chords or is_typed))
    return planner.finish()
