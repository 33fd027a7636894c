"""What is settled of a line before its notes: its bars, and the register and character of its section.

A real song's plan is read off its notes, for training. A new song's is drawn by `composing.planning`.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import log2
from statistics import fmean

from ..song import Note, Song
from ..theory import Key, Meter, nearest_bar
from ..theory.sections import line_sections
from ..theory.tunes import is_on_chord

TRAIT_BOUNDS = {
    "melisma": (0.001, 0.03, 0.06, 0.1, 0.16, 0.25),  # the share of syllables held over several notes
    "syncopation": (0.02, 0.08, 0.15, 0.22, 0.3, 0.4),  # the share of notes that start early for a beat
    "motion": (1.2, 1.6, 1.9, 2.2, 2.6, 3.1),  # the mean interval, in semitones
    "variety": (0.9, 1.2, 1.5, 1.75, 2.0, 2.3),  # the entropy of the times between notes, in bits
    "span": (6, 8, 10, 12, 14, 16),  # semitones
    "accidentals": (0.001, 0.03, 0.06, 0.1, 0.16, 0.28),  # the share of notes in neither key nor chord
    "repetition": (0.06, 0.12, 0.2, 0.3, 0.4, 0.5),  # the share of notes that it also sang ECHO_BARS before
}
"""A trait's level is 1, and one more for each bound that it reaches. 0 leaves it open."""
FINE_TRAITS = ("accidentals", "repetition")
TRAIT_LEVELS = 8
ECHO_BARS = (1, 2, 4, 8)
MAX_LINE_BARS = 16

_LINES_A_PASSAGE = 4  # where a song has no sections
_MOST_SPARE_BARS = 2


@dataclass(frozen=True)
class LinePlan:
    """The line starts within half a bar of bar line `bar`, and has `bars` until the next is due."""

    bar: int
    bars: int
    register: int | None = None  # the section's mean pitch
    traits: tuple[int, ...] = (0,) * len(TRAIT_BOUNDS)
    rest_bars: int = 0  # the last of its bars, which it leaves to the band

    def _level(self, trait: str) -> int:
        return self.traits[list(TRAIT_BOUNDS).index(trait)]

    @property
    def is_florid(self) -> bool:
        """Whether 3% or more of the section's syllables are held."""
        return self._level("melisma") > 2

    @property
    def is_chromatic(self) -> bool:
        """Whether 3% or more of the section's notes are in neither its key nor their chord."""
        return self._level("accidentals") > 2


def register_of(notes: Sequence[Note]) -> float:
    return fmean([note.pitch for note in notes], [note.duration for note in notes])


def _share_of_accidentals(notes: Sequence[Note], song: Song) -> float:
    scale = Key.parse(song.key).scale
    return fmean(
        note.pitch % 12 not in scale and not is_on_chord(note, song.chords, if_none=False) for note in notes
    )


def share_repeated(notes: Sequence[Note], bar_ticks: int) -> float:
    sung = {(note.start, note.pitch) for note in notes}
    return fmean(
        any((start - bars * bar_ticks, pitch) in sung for bars in ECHO_BARS) for start, pitch in sung
    )


def traits_of(lines: Sequence[Sequence[Note]], song: Song) -> tuple[int, ...]:
    pairs, beat = [pair for line in lines for pair in pairwise(line)], Meter.parse(song.meter).beat_ticks
    if not pairs:
        return LinePlan.traits
    notes = [note for line in lines for note in line]
    times = Counter(later.start - note.start for note, later in pairs).values()
    values = {
        "melisma": sum(bool(a.syllable and not b.syllable) for a, b in pairs)
        / sum(bool(note.syllable) for note in notes),
        "syncopation": fmean(a.start % beat > 0 and b.start > a.start + -a.start % beat for a, b in pairs),
        "motion": fmean(abs(later.pitch - note.pitch) for note, later in pairs),
        "variety": -sum(count / len(pairs) * log2(count / len(pairs)) for count in times),
        "span": max(note.pitch for note in notes) - min(note.pitch for note in notes),
        "accidentals": _share_of_accidentals(notes, song),
        "repetition": share_repeated(notes, song.bar_ticks),
    }
    return tuple(1 + bisect_right(bounds, values[name]) for name, bounds in TRAIT_BOUNDS.items())


def line_plans(song: Song) -> list[LinePlan]:
    """The plan that the song's lines follow."""
    bar, lines, sections = song.bar_ticks, song.notes_by_line(), line_sections(song)
    places = [nearest_bar(notes[0].start, bar) for notes in lines]

    def bars(index: int) -> int:
        place, section = places[index], sections[index]
        filled = max(nearest_bar(lines[index][-1].end, bar) - place, 1)
        limits = [following - place for following in places[index + 1 : index + 2]] or [filled + filled % 2]
        if section is not None and (left := song.sections[section].end // bar - place) >= filled:
            limits = [*limits, left] if index + 1 < len(lines) else [left]
        return min(*limits, filled + _MOST_SPARE_BARS, MAX_LINE_BARS)

    plans = []
    for section, group in groupby(range(len(lines)), sections.__getitem__):
        indices = list(group)
        count = 1 if section is not None else max(1, round(len(indices) / _LINES_A_PASSAGE))
        for first, stop in pairwise(len(indices) * part // count for part in range(count + 1)):
            passage = [lines[index] for index in indices[first:stop]]
            register = round(register_of([note for line in passage for note in line]))
            traits = traits_of(passage, song)
            plans += [LinePlan(places[index], bars(index), register, traits) for index in indices[first:stop]]
    return plans
