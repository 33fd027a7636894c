"""Chart: what the whole band reads. It holds the chords, the passages, the break and the ending."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from ...chords import Chord
from ...song import Song
from ...styles.band_schema import BandRules
from ...theory import Key
from ...theory.moods import NEUTRAL, Mood
from ..dynamics import Stretch, stretches
from ..patterns import phrase_strokes
from ..plain_chords import plain_chords
from ..pulse import Beat, beats_between
from ..styles import Band, Level, draw_band, random_for
from ..timeline import played_song

# How hard the band plays, as a share of a player's velocity.
_FORCE = {Level.OPENING: 0.92, Level.QUIET: 0.88, Level.MEDIUM: 0.88, Level.FULL: 1.0}
_PEAK_FORCE, _LAST_PEAK_FORCE = 0.98, 1.03
_FORCE_PER_ENERGY = 0.3
_VELOCITY_SPREAD = 3.5
_SHORTEST_LAST_CHORD_SECONDS = 1.5
_LONGEST_SILENCE_SECONDS = 1.7


class BandNote(NamedTuple):
    """Times are ticks; `pitch` and `velocity` are MIDI's."""

    start: int
    duration: int
    pitch: int
    velocity: int


class Passage(NamedTuple):
    """Bars that are played one way. The force moves evenly from the first of `forces` to the second."""

    stretch: Stretch
    beats: list[Beat]
    band: Band
    forces: tuple[float, float]
    is_late: bool
    is_break: bool = False

    def force_at(self, tick: int) -> float:
        first, last = self.forces
        return first + (last - first) * (tick - self.stretch.start) / (self.stretch.end - self.stretch.start)


@dataclass(frozen=True)
class Chart:
    """`song` is as written, and `played` and `chords` have its swing.

    The passages stop at `ending`. From there everybody strikes the last chord at each of `last_strokes`,
    and holds the last of them.
    """

    song: Song
    played: Song
    rules: BandRules
    key: Key
    mood: Mood
    chords: Sequence[Chord]
    passages: Sequence[Passage]
    ending: int
    last_strokes: Sequence[int]

    def ticks(self, seconds: float) -> int:
        return round(seconds / self.song.seconds(1))

    def lateness(self, generator: Random) -> int:
        """A player is a little late, and never early, so that a note stays inside its chord and its bar."""
        return self.ticks(generator.triangular(0, 3, 0) * self.rules.looseness / 1000)

    def starts_a_note(self, start: int, end: int) -> bool:
        """Whether the singer starts a note between these ticks."""
        notes = self.played.notes
        index = bisect_left(notes, start, key=lambda note: note.start)
        return index < len(notes) and notes[index].start < end

    def passage_at(self, tick: int) -> Passage:
        return self.passages[bisect_right(self.passages, tick, key=lambda each: each.stretch.start) - 1]

    def break_strokes(self, passage: Passage) -> tuple[list[int], int]:
        """The ticks that everybody strikes in a break, and the tick from which they are silent."""
        start, end = passage.stretch.start, passage.stretch.end
        if not self.rules.breaks:
            return [start], end
        strokes = _unison_strokes(self.song, self.rules.breaks, passage.beats[:-1], "break") or [start]
        later_beats = (beat.start for beat in passage.beats if beat.start > strokes[-1])
        # At a slow tempo the last stroke rings on, so that the silence is not too long.
        silences = (tick for tick in later_beats if self.song.seconds(end - tick) <= _LONGEST_SILENCE_SECONDS)
        return strokes, next(silences, end)


def _unison_strokes(song: Song, rhythms: Sequence[str], beats: Sequence[Beat], purpose: str) -> list[int]:
    """The ticks of one of the rhythms that fit into these beats, if any does."""
    fitting = [rhythm.split() for rhythm in rhythms if len(rhythm.split()) <= len(beats)]
    if not fitting:
        return []
    rhythm = random_for(song, purpose).choice(fitting)
    return [stroke.tick for stroke in phrase_strokes(rhythm, beats[: len(rhythm)], song)]


def varied_velocity(velocity: float, generator: Random) -> int:
    return max(1, min(127, round(generator.gauss(velocity, _VELOCITY_SPREAD))))


def _ending(song: Song, chords: Sequence[Chord]) -> int:
    """The last chord's start; or, under a long one, a bar line at the last note or near the end."""
    bar, note, last = song.bar_ticks, song.notes[-1], chords[-1]
    if last.end <= note.start:
        return song.end  # the singer ends alone
    next_bar = note.start + -note.start % bar
    under_note = next_bar if next_bar < min(note.end, last.end) else note.start // bar * bar
    near_end = (last.end - round(_SHORTEST_LAST_CHORD_SECONDS / song.seconds(1))) // bar * bar
    return max(last.start, under_note, near_end)


def _forces(stretch: Stretch, is_last_peak: bool, mood: Mood) -> tuple[float, float]:
    first = last = _FORCE[stretch.level]
    if stretch.is_peak:
        first = last = _LAST_PEAK_FORCE if is_last_peak else _PEAK_FORCE
    elif stretch.kind == "pre-chorus":
        last = _PEAK_FORCE
    scale = 1 + _FORCE_PER_ENERGY * (mood.energy - NEUTRAL.energy)
    return first * scale, last * scale


def _with_break(passage: Passage, bar_ticks: int) -> list[Passage]:
    """The passage with its last bar set apart as a break, if it has other bars."""
    stretch, bar_line = passage.stretch, passage.stretch.end - bar_ticks
    if bar_line <= stretch.start:
        return [passage]
    before = [beat for beat in passage.beats if beat.start < bar_line]
    return [
        passage._replace(stretch=stretch._replace(end=bar_line), beats=before),
        passage._replace(
            stretch=stretch._replace(start=bar_line),
            beats=passage.beats[len(before) :],
            forces=(passage.forces[1], passage.forces[1]),
            is_break=True,
        ),
    ]


def _passages(song: Song, rules: BandRules, ending: int) -> list[Passage]:
    found = [stretch for stretch in stretches(song) if stretch.start <= ending]
    peaks = [stretch for stretch in found if stretch.is_peak]
    bands: dict[str, Band] = {}
    passages: list[Passage] = []
    for stretch in found:
        is_last_peak = bool(peaks) and stretch is peaks[-1]
        if is_last_peak and len(peaks) > 1:
            passages[-1:] = _with_break(passages[-1], song.bar_ticks)
        beats = list(beats_between(song, stretch.start, min(stretch.end, ending)))
        forces = _forces(stretch, is_last_peak, song.mood or NEUTRAL)
        is_late = 2 * stretch.start >= song.end or (is_last_peak and stretch is not found[0])
        kind = "later verse" if stretch.kind == "verse" and "verse" in bands else stretch.kind
        if kind not in bands:
            bands[kind] = draw_band(song, rules, kind)
        passages.append(Passage(stretch, beats, bands[kind], forces, is_late))
    return passages


def _last_strokes(song: Song, rules: BandRules, ending: int, end: int) -> list[int]:
    """One stroke in a sad song, or under a singer who has not finished. Otherwise one of the endings."""
    is_free = song.notes[-1].end <= ending and ending % song.bar_ticks == 0
    if not is_free or (song.mood or NEUTRAL).name == "sad":
        return [ending]
    beats = list(beats_between(song, ending, min(end, ending + song.bar_ticks)))
    return _unison_strokes(song, rules.endings, beats[:-1], "ending") or [ending]


def make_chart(song: Song, rules: BandRules) -> Chart:
    played = played_song(song)
    chords = played.chords or plain_chords(played)
    ending = _ending(played, chords)
    passages = _passages(song, rules, ending)
    last_strokes = _last_strokes(song, rules, ending, chords[-1].end)
    key, mood = Key.parse(song.key), song.mood or NEUTRAL
    return Chart(song, played, rules, key, mood, chords, passages, ending, last_strokes)
