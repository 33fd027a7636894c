"""SongPlan: where a song's lines, chords and sections lie, and changes that keep the three in step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..chords import Chord, chords_between
from ..song import MAX_TICK, Song
from ..theory.sections import Section
from ..tokens.plans import LinePlan, line_plans


@dataclass(frozen=True)
class SongPlan:
    """`anchors` holds, by line, each (syllable, ticks after the line's bar) at which a typed chord falls."""

    bar_ticks: int
    lines: Sequence[LinePlan]
    chords: tuple[Chord, ...]
    sections: tuple[Section, ...]
    anchors: Mapping[int, Sequence[tuple[int, int]]] = field(default_factory=dict)

    @staticmethod
    def of_song(song: Song) -> "SongPlan":
        return SongPlan(song.bar_ticks, line_plans(song), song.chords, song.sections)

    def place(self, line: int) -> int:
        """The tick of the bar line that a line belongs to. Its pickup comes before that."""
        return self.lines[line].bar * self.bar_ticks

    def due(self, line: int) -> int:
        """The tick at which the line's bars end."""
        return self.place(line) + self.lines[line].bars * self.bar_ticks

    def with_chords(self, chords: Sequence[Chord], start: int, end: int) -> "SongPlan":
        """With `chords`, which count from tick 0, in place of those from `start` to `end`."""
        before, after = chords_between(self.chords, 0, start), chords_between(self.chords, end, 2 * MAX_TICK)
        return replace(self, chords=(*before, *chords_between(chords, 0, end - start, start), *after))

    def lengthened(self, line: int, bars: int) -> "SongPlan":
        """With `bars` more for a line. What sounds at its end is held, and all that follows moves."""
        if not bars:
            return self
        tick, added = max(self.due(line), 1), bars * self.bar_ticks

        def stretched(span: Chord | Section) -> dict[str, int]:
            holds = span.start < tick <= span.end
            return {
                "start": span.start + added * (span.start >= tick),
                "duration": span.duration + added * holds,
            }

        later = [replace(each, bar=each.bar + bars) for each in self.lines[line + 1 :]]
        return replace(
            self,
            lines=[*self.lines[:line], replace(self.lines[line], bars=self.lines[line].bars + bars), *later],
            chords=tuple(replace(chord, **stretched(chord)) for chord in self.chords),  # type: ignore[arg-type]
            sections=tuple(replace(each, **stretched(each)) for each in self.sections),  # type: ignore[arg-type]
        )
