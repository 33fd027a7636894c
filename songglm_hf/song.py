"""Song, Word and Note: the immutable values that every file format and the model exchange."""

import numbers
import operator
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

from .checks import MAX_TICK, UNPRINTABLE, check_one_line, store_whole_number
from .chords import Chord
from .errors import SongError
from .files import PathLike
from .theory import TICKS_PER_QUARTER, Key, Meter
from .theory.moods import Mood
from .theory.sections import Section

MIN_TEMPO, MAX_TEMPO = 10, 500
MAX_NOTES = 50_000
MAX_STYLE_CHARACTERS = 60

_NOT_IN_A_WORD = re.compile(f"[\\s{UNPRINTABLE}]")


def checked_tempo(tempo: Any) -> float:
    """A tempo to a hundredth of a quarter note per minute, which a MIDI file keeps exactly."""
    if not isinstance(tempo, numbers.Real) or not MIN_TEMPO <= float(tempo) <= MAX_TEMPO:
        raise SongError(
            f"the tempo must be from {MIN_TEMPO} to {MAX_TEMPO} quarter notes per minute, not {tempo!r}"
        )
    return round(float(tempo), 2)


@dataclass(frozen=True, slots=True)
class Word:
    """A word as typed, with its punctuation, and the indices of its phrase (its line) and its verse."""

    text: str
    phrase: int
    verse: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.text, str) or not self.text or _NOT_IN_A_WORD.search(self.text):
            raise SongError(f"a word must be text without spaces or control characters, not {self.text!r}")
        store_whole_number(self, "phrase", 0, MAX_NOTES)
        store_whole_number(self, "verse", 0, MAX_NOTES)


@dataclass(frozen=True, slots=True)
class Note:
    """A sung note. Times are ticks, 480 a quarter, with 0 on a bar line.

    `word` indexes the song's words. `syllable` is the text sung, or "" where the syllable before goes on.
    """

    start: int
    duration: int
    pitch: int
    word: int
    syllable: str

    def __post_init__(self) -> None:
        store_whole_number(self, "start", 0, MAX_TICK)
        store_whole_number(self, "duration", 1, MAX_TICK)
        store_whole_number(self, "pitch", 0, 127)
        store_whole_number(self, "word", 0, MAX_NOTES)
        if not isinstance(self.syllable, str) or _NOT_IN_A_WORD.search(self.syllable):
            raise SongError(
                f"a syllable must be text without spaces or control characters, not {self.syllable!r}"
            )

    @property
    def end(self) -> int:
        return self.start + self.duration


@dataclass(frozen=True)
class Song:
    """One voice singing every word in order, one note at a time. `tempo` counts quarter notes per minute.

    `chords` and `sections` are in order of time, and may leave gaps. `style` is a style's name, or ""
    where it is not known, and `mood` is None where it is not known. A song with `swing` is written in
    straight eighths and played with the first of each pair longer.

    Example:
        song = Song([Word("Home", phrase=0)], [Note(0, 960, pitch=67, word=0, syllable="Home")], tempo=90)
        dataclasses.replace(song, title="Home").save("home.mid")
    """

    words: tuple[Word, ...]
    notes: tuple[Note, ...]
    tempo: float = 120.0
    meter: str = "4/4"
    key: str = "C major"
    title: str = ""
    chords: tuple[Chord, ...] = ()
    sections: tuple[Section, ...] = ()
    style: str = ""
    mood: Mood | None = None
    swing: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "words", tuple(self.words))
        object.__setattr__(self, "notes", tuple(self.notes))
        object.__setattr__(self, "tempo", checked_tempo(self.tempo))
        object.__setattr__(self, "meter", str(Meter.parse(self.meter)))
        object.__setattr__(self, "key", str(Key.parse(self.key)))
        check_one_line("title", self.title)
        self._check_character()
        self._check_words()
        self._check_notes()
        self._store_in_order("chords", Chord)
        self._store_in_order("sections", Section)
        for index, section in enumerate(self.sections):
            if section.start % self.bar_ticks or section.duration % self.bar_ticks:
                raise SongError(f"section {index} must start and end on bar lines of {self.meter} time")

    def _store_in_order(self, field: str, kind: type) -> None:
        given, name = getattr(self, field), kind.__name__
        spans: tuple[Any, ...] = tuple(given) if isinstance(given, Iterable) else (given,)
        if len(spans) > MAX_NOTES or not all(isinstance(span, kind) for span in spans):
            raise SongError(f"a song has up to {MAX_NOTES:,} {field}, and each must be a {name}")
        for index, (before, span) in enumerate(pairwise(spans), 1):
            if span.start < before.end:
                raise SongError(f"{name.lower()} {index} starts before the one ahead of it ends")
        object.__setattr__(self, field, spans)

    def _check_character(self) -> None:
        # Any name will do, so that a file in a style of somebody else's still opens.
        check_one_line("style", self.style)
        if len(self.style) > MAX_STYLE_CHARACTERS:
            raise SongError(f"a style's name is over the limit of {MAX_STYLE_CHARACTERS} characters")
        if self.mood is not None:
            object.__setattr__(self, "mood", Mood.parse(self.mood))
        if not isinstance(self.swing, bool):
            raise SongError(f"swing must be True or False, not {self.swing!r:.60}")

    def _check_words(self) -> None:
        if not self.words or not all(isinstance(word, Word) for word in self.words):
            raise SongError("a song needs at least one word, and each must be a Word")
        if self.words[0].phrase or self.words[0].verse:
            raise SongError("a song's first word must be in phrase 0 and verse 0")
        for before, word in pairwise(self.words):
            if (word.phrase - before.phrase, word.verse - before.verse) not in ((0, 0), (1, 0), (1, 1)):
                raise SongError(
                    f"at {word.text!r}: phrases and verses must count up by one, and a verse starts a phrase"
                )

    def _check_notes(self) -> None:
        if not 0 < len(self.notes) <= MAX_NOTES or not all(isinstance(note, Note) for note in self.notes):
            raise SongError(f"a song needs from 1 to {MAX_NOTES:,} notes, and each must be a Note")
        end, word = 0, -1
        for index, note in enumerate(self.notes):
            if note.start < end:
                raise SongError(f"note {index} starts before the note ahead of it ends")
            if note.word - word not in (0, 1):
                raise SongError(f"note {index} sings word {note.word} out of order")
            if note.word != word and not note.syllable:
                raise SongError(f"note {index} starts a word, so it needs a syllable")
            end, word = note.end, note.word
        if word != len(self.words) - 1:
            raise SongError(f"the notes sing {word + 1} words, but the song has {len(self.words)}")

    @property
    def bar_ticks(self) -> int:
        return Meter.parse(self.meter).bar_ticks

    @property
    def end(self) -> int:
        """The tick at which the last note, chord or section ends."""
        return max(spans[-1].end for spans in (self.notes, self.chords, self.sections) if spans)

    @property
    def lyrics(self) -> str:
        """The words, a phrase a line, with an empty line between verses."""
        return "\n\n".join(
            "\n".join(
                " ".join(word.text for word in phrase)
                for _, phrase in groupby(verse, operator.attrgetter("phrase"))
            )
            for _, verse in groupby(self.words, operator.attrgetter("verse"))
        )

    def seconds(self, ticks: int) -> float:
        return ticks / TICKS_PER_QUARTER / self.tempo * 60

    def notes_by_word(self) -> list[list[Note]]:
        """Each word's notes, in the order of `words`."""
        return [list(notes) for _, notes in groupby(self.notes, operator.attrgetter("word"))]

    def notes_by_line(self) -> list[list[Note]]:
        """Each phrase's notes."""
        return [list(notes) for _, notes in groupby(self.notes, lambda note: self.words[note.word].phrase)]

    def _repr_html_(self) -> str:
        """In a notebook, the score and a player."""
        from .formats.notebook import notebook_html

        return notebook_html(self)

    @staticmethod
    def load(
        path: PathLike,
        *,
        lyrics: str | None = None,
        track: int | None = None,
        channel: int | None = None,
        verse: int | None = None,
        pickup: float | None = None,
        quantize: bool = True,
    ) -> "Song":
        """Read a MIDI, karaoke, MusicXML, UltraStar or JSON song. The suffix picks the format.

        A MIDI file or a score without lyrics gives a wordless melody, whose every syllable is "♪".
        `formats.load_source` also returns sentences on which part was taken and what was dropped.

        Args:
            path: the file to read.
            lyrics: text to set to the melody of a MIDI file or a score, in place of any lyrics that it holds.
            track: the sung track of a MIDI file, the sung part of a score, or the singer of an UltraStar
                duet, counted from 1.
            channel: the sung MIDI channel, counted from 1.
            verse: which of the verses that share the notes to read, counted from 1; the first by default.
            pickup: the quarter notes from a MIDI or UltraStar file's first note to its first bar line. By
                default an unmarked pickup is inferred; 0 keeps the file's bar lines.
            quantize: False keeps the played timing of a MIDI file.

        Raises:
            SongError: if the file cannot be read, or an option does not apply to its format.

        Example:
            song = Song.load("melody.mid", lyrics="Morning ferry, take me home", track=2)
        """
        from .formats import load_song

        return load_song(
            path, lyrics=lyrics, track=track, channel=channel, verse=verse, pickup=pickup, quantize=quantize
        )

    def save(
        self,
        path: PathLike,
        *,
        dialect: str | None = None,
        band: bool = False,
        parts: str | None = None,
        style: str | None = None,
        on_progress: Callable[[int, int], object] | None = None,
        voice: PathLike | None = None,
        soundfont: PathLike | None = None,
        backing: bool = True,
    ) -> None:
        """Write the song. The suffix picks the format, and a failed write leaves the earlier file as it was.

        Args:
            path: the file to write, such as "song.mid", "song.pdf" or "song.mp3".
            dialect: how a MIDI file spells its lyrics: "rp017", "kar", "synth" or "notation".
            band: add the band's General MIDI tracks to a MIDI file.
            parts: what a sound file holds in place of the mix: "voice", "band" or "tone".
            style: how the band plays; by default in the song's own style, or else in a guessed one.
            on_progress: called with the work done and its total while sound is rendered.
            voice: who sings in a sound file: "female", "male", a Piper voice's name, or its .onnx file.
            soundfont: an SF2 or SF3 file whose instruments play the band in a sound file, or "installed".
            backing: False leaves the backing singers out of a sound file.

        Raises:
            SongError: if the file cannot be written, or an option does not apply to its format.

        Example:
            song.save("song.mid", band=True, style="folk")
        """
        from .formats import save_song

        save_song(
            self,
            path,
            dialect=dialect,
            band=band,
            parts=parts,
            style=style,
            on_progress=on_progress,
            voice=voice,
            soundfont=soundfont,
            backing=backing,
        )
