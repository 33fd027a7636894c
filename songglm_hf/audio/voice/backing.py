"""The backing singers' notes: the lead's words and rhythm, on notes of the chords."""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from ...song import Song
from ...theory import Key
from ..plain_chords import plain_chords
from ..timeline import seconds_at
from .breaths import Breath, SungNote

# Semitones from the tune. Seconds and sevenths would clash with it, and so would a tritone.
_INTERVALS = (3, 4, 5, 7, 8, 9, 12)
_UPPER_INTERVAL, _LOWER_INTERVAL = 3.4, -4.4  # what each singer prefers: about a third away
_LEAP_COST = 0.3  # for each semitone of a move, against 1 for each semitone from the preferred interval
_SHORTEST_PIECE_SECONDS = 0.25


def later_choruses(song: Song) -> set[int]:
    """The indices of the sections that get harmony: every chorus but the first."""
    choruses = [index for index, section in enumerate(song.sections) if section.kind == "chorus"]
    return set(choruses[1:])


class Harmonizer:
    """Writes two lines of harmony for the breaths of one song."""

    def __init__(self, song: Song) -> None:
        self._chords = song.chords or plain_chords(song)
        self._starts = [seconds_at(song, chord.start) for chord in self._chords]
        self._ends = [seconds_at(song, chord.end) for chord in self._chords]
        self._scale = Key.parse(song.key).scale

    def _pitch_classes(self, moment: float) -> frozenset[int]:
        """Those of the chord that sounds; or, in a gap between chords, those of the key."""
        index = bisect_right(self._starts, moment) - 1
        if index < 0 or moment >= self._ends[index]:
            return self._scale
        return frozenset(self._chords[index].harmony.pitch_classes)

    def _split_at_chords(self, note: SungNote) -> list[SungNote]:
        """The harmony follows a chord that changes under a held note."""
        first = bisect_left(self._starts, note.start + _SHORTEST_PIECE_SECONDS)
        stop = bisect_right(self._starts, note.end - _SHORTEST_PIECE_SECONDS)
        edges = [note.start, *self._starts[first:stop], note.end]
        return [SungNote(start, end, note.pitch) for start, end in pairwise(edges)]

    def _free_pitches(self, note: SungNote, limits: tuple[int, int]) -> list[int]:
        """The chord's notes that suit the tune's note and lie within the singers' limits."""
        pitch_classes = self._pitch_classes((note.start + note.end) / 2)
        near = (note.pitch + direction * interval for direction in (-1, 1) for interval in _INTERVALS)
        return [pitch for pitch in near if pitch % 12 in pitch_classes and limits[0] <= pitch <= limits[1]]

    def lines(self, breath: Breath, limits: tuple[int, int]) -> tuple[Breath, Breath]:
        """The upper and the lower singer's breath. `limits` holds the lowest and highest pitch for them."""
        upper: list[list[SungNote]] = []
        lower: list[list[SungNote]] = []
        upper_pitch = lower_pitch = None
        for syllable in breath.syllables:
            upper.append([])
            lower.append([])
            for note in (piece for whole in syllable for piece in self._split_at_chords(whole)):
                free = self._free_pitches(note, limits)
                upper_pitch = _best_pitch(free, note.pitch, _UPPER_INTERVAL, upper_pitch)
                left = [pitch for pitch in free if abs(pitch - upper_pitch) >= min(_INTERVALS)]
                lower_pitch = _best_pitch(left or free, note.pitch, _LOWER_INTERVAL, lower_pitch)
                upper[-1].append(note._replace(pitch=upper_pitch))
                lower[-1].append(note._replace(pitch=lower_pitch))
        return breath._replace(syllables=upper), breath._replace(syllables=lower)


def _best_pitch(free: list[int], tune: int, interval: float, before: int | None) -> int:
    """The pitch nearest to the preferred interval and to the note before. With none free, the tune's."""

    def cost(pitch: int) -> float:
        leap = 0 if before is None else abs(pitch - before)
        return abs(pitch - tune - interval) + _LEAP_COST * leap

    return min(free, key=cost, default=tune)
