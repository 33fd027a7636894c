"""A song while it is being cleaned: unlike a Song, it can be changed in place and be wrong for a moment."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from ..chords import Chord
from ..errors import SongError
from ..song import Note, Song
from ..theory import Meter
from ..theory.phrases import number_words
from ..theory.sections import Section, kind_of


class Rejection(SongError):
    """A song that reads well but is unfit to train on. `rule` is the same for all that fail alike."""

    def __init__(self, rule: str, detail: str = "") -> None:
        super().__init__(f"{rule}: {detail}" if detail else rule)
        self.rule, self.detail = rule, detail


@dataclass(slots=True)
class DraftNote:
    start: int
    end: int
    pitch: int
    syllable: str


@dataclass(slots=True)
class DraftWord:
    """A doubtful word, whether for its text or its timing, takes its whole line out of the song."""

    text: str
    notes: list[DraftNote]
    ends_line: bool = False
    ends_verse: bool = False
    is_doubtful: bool = False

    @property
    def syllables(self) -> list[str]:
        return [note.syllable for note in self.notes if note.syllable]


@dataclass
class Draft:
    """`marks` are (tick, label) section marks, which last until `end`. They become `sections` late on.

    `offset` is where a piece's tick 0 lies in the song that it was cut from.
    """

    words: list[DraftWord]
    tempo: float
    meter: str
    chords: tuple[Chord, ...] = ()
    marks: tuple[tuple[int, str], ...] = ()
    end: int = 0
    sections: tuple[Section, ...] = ()
    offset: int = 0

    @staticmethod
    def from_song(song: Song) -> "Draft":
        words = [
            DraftWord(
                word.text, [DraftNote(note.start, note.end, note.pitch, note.syllable) for note in notes]
            )
            for word, notes in zip(song.words, song.notes_by_word(), strict=True)
        ]
        for word, (this, following) in zip(words, pairwise(song.words), strict=False):
            word.ends_line, word.ends_verse = this.phrase != following.phrase, this.verse != following.verse
        marks = {section.end: "" for section in song.sections} | {
            section.start: section.label if kind_of(section.label) == section.kind else section.kind
            for section in song.sections
        }
        return Draft(words, song.tempo, song.meter, song.chords, tuple(sorted(marks.items())), song.end)

    @property
    def bar_ticks(self) -> int:
        return Meter.parse(self.meter).bar_ticks

    def retime_marks(self, moved: Callable[[int], int]) -> None:
        """Move the chords and the section marks, as the notes were moved."""
        spans = ((max(moved(chord.start), 0), moved(chord.end), chord) for chord in self.chords)
        self.chords = tuple(replace(chord, start=a, duration=b - a) for a, b, chord in spans if b > a)
        self.marks = tuple((max(moved(tick), 0), label) for tick, label in self.marks)
        self.end = moved(self.end)

    @property
    def notes(self) -> list[DraftNote]:
        return [note for word in self.words for note in word.notes]

    def lines(self) -> list[list[DraftWord]]:
        ends = [index + 1 for index, word in enumerate(self.words[:-1]) if word.ends_line]
        return [self.words[first:last] for first, last in pairwise([0, *ends, len(self.words)])]

    def keep(self, words: list[DraftWord]) -> None:
        """Keep only these of the words. One that goes hands its line end to the word before it."""
        if not words:
            raise Rejection("no usable words")
        kept, before = set(map(id, words)), None
        for word in self.words:
            if id(word) in kept:
                before = word
            elif before:
                before.ends_line |= word.ends_line
                before.ends_verse |= word.ends_verse
        self.words = words

    def to_song(self) -> Song:
        words = number_words(
            (word.text for word in self.words),
            (index for index, word in enumerate(self.words) if word.ends_line),
            (index for index, word in enumerate(self.words) if word.ends_verse),
        )
        notes = tuple(
            Note(note.start, note.end - note.start, note.pitch, index, note.syllable)
            for index, word in enumerate(self.words)
            for note in word.notes
        )
        return Song(words, notes, self.tempo, self.meter, chords=self.chords, sections=self.sections)
