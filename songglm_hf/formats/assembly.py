"""What the MIDI and the MusicXML reader share: sung syllables, and a file's other marks, to a Song."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..chords import NO_CHORD, chords_from_changes, parse_chord
from ..errors import SongError
from ..song import MAX_NOTES, MAX_TEMPO, MAX_TICK, MIN_TEMPO, Note, Song, Word
from ..theory import TICKS_PER_QUARTER, Key, nearest_bar
from ..theory.phrases import number_words, phrase_ends
from ..theory.sections import Section, sections_from_marks
from .bars import Bar, Barring, in_force, prevailing_tempo
from .keys import choose_key
from .notices import change_notices, listed
from .source import Source

LINE, VERSE = 1, 2
MAX_SYLLABLE_CHARACTERS = 1_000
SECTION_END = "End"
"""Among `Marks.sections`, the label that closes a section without opening another."""

_LONGEST_UNMARKED_MELISMA = 12
_BREATH_TICKS = TICKS_PER_QUARTER // 2
_LONGEST_SINGLE_LINE = 16
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ue000-\uf8ff\ufeff\ufffe\uffff]")


class Tone(NamedTuple):
    """A note as it is played, with no word yet. MIDI channels count from 1."""

    start: int
    end: int
    pitch: int
    channel: int = 1
    velocity: int = 64


@dataclass
class Syllable:
    """`ends_word` is None where the file does not say. `then` is the break behind it: 0, LINE or VERSE."""

    text: str
    tick: int = 0
    ends_word: bool | None = True
    then: int = 0
    tones: list[Tone] = field(default_factory=list)


@dataclass(frozen=True)
class Marks:
    """What a file says beside its notes and words, in order and in the file's own time.

    Tempos are (tick, quarters per minute), chords (tick, name), sections (tick, label) and key signatures
    (tick, key). Each lasts until the next; the last until `end`, or the end of the last note's bar if that
    is later. `key` is the signature that most notes are under.
    """

    bars: Sequence[Bar]
    tempos: Sequence[tuple[int, float]]
    key: Key | None
    title: str
    chords: Sequence[tuple[int, str]] = ()
    sections: Sequence[tuple[int, str]] = ()
    end: int = 0
    keys: Sequence[tuple[int, Key]] = ()

    def with_form(self, chords: Sequence[tuple[int, str]], sections: Sequence[tuple[int, str]]) -> "Marks":
        """With the chords and the sections that were typed among the lyrics, where there are any."""
        return replace(self, chords=chords or self.chords, sections=sections or self.sections)


def one_line(text: str) -> str:
    """The text with single spaces, and without what cannot be printed."""
    return " ".join(unicodedata.normalize("NFC", _UNPRINTABLE.sub(" ", text)).split())


def has_letters(text: str) -> bool:
    return any(character.isalnum() or character == "&" for character in text)


def sung_on(tones: Sequence[Tone], *, within_word: bool, marked: int = 0) -> list[Tone]:
    """Of the tones from one syllable up to the next, those that the voice sings; the rest are an interlude.

    Inside a word it sings them all, and it always sings the `marked` ones behind the first. Past those, a
    breath ends the melisma, and a run that is too long for one is instrumental from its start.
    """
    if within_word:
        return list(tones)
    stop = marked + 1
    while stop < len(tones) and tones[stop].start - tones[stop - 1].end < _BREATH_TICKS:
        stop += 1
    return list(tones[: stop if stop - marked - 1 <= _LONGEST_UNMARKED_MELISMA else marked + 1])


def group_words(syllables: Sequence[Syllable]) -> list[list[Syllable]]:
    words: list[list[Syllable]] = []
    for index, syllable in enumerate(syllables):
        if index == 0 or syllables[index - 1].ends_word:
            words.append([])
        words[-1].append(syllable)
    return words


def words_and_notes(words: Sequence[Sequence[Syllable]]) -> tuple[tuple[Word, ...], list[Note]]:
    """Number the words and their notes. Where the file marks no lines, the phrases are the paper's."""
    if sum(len(syllable.tones) for word in words for syllable in word) > MAX_NOTES:
        raise SongError(f"the melody has more than the limit of {MAX_NOTES:,} notes")
    texts = ["".join(syllable.text for syllable in word) for word in words]
    notes = [
        Note(tone.start, tone.end - tone.start, tone.pitch, index, "" if place else syllable.text)
        for index, word in enumerate(words)
        for syllable in word
        for place, tone in enumerate(syllable.tones)
    ]
    lines = {index for index, word in enumerate(words) if word[-1].then}
    verses = {index for index, word in enumerate(words) if word[-1].then == VERSE}
    if not lines or (lines == {len(words) - 1} and len(words) > _LONGEST_SINGLE_LINE):
        lines = phrase_ends(texts, notes)
    return number_words(texts, lines, verses), notes


def is_chord(name: str) -> bool:
    """Whether this names a chord, or says that none sounds."""
    try:
        parse_chord(name)
    except SongError:
        return False
    return True


def _sections(marks: Sequence[tuple[int, str]], end: int, bar_ticks: int) -> tuple[Section, ...]:
    sections: list[Section] = []
    run: list[tuple[int, str]] = []
    for tick, label in [*marks, (end + bar_ticks, SECTION_END)]:
        if label == SECTION_END:
            stop = min(nearest_bar(tick, bar_ticks) * bar_ticks, end)
            sections += sections_from_marks(run, stop, bar_ticks)
            run = []
        else:
            run.append((tick, label))
    return tuple(sections)


def _change_notices(
    song: Song, marks: Marks, onsets: Sequence[int], changes_tempo: bool, changes_meter: bool
) -> Iterator[str]:
    """What the file has beside the song's one tempo, metre and key, at the notes' `onsets`."""
    tempos = [round(tempo, 2) for tempo in in_force(marks.tempos, onsets)]
    if changes_tempo or not all(MIN_TEMPO <= tempo <= MAX_TEMPO for tempo in tempos):
        yield from change_notices("tempo", f"{song.tempo:g}", (f"{tempo:g}" for tempo in tempos))
    if changes_meter:
        meters = in_force([(bar.start, str(bar.meter)) for bar in marks.bars], onsets)
        yield from change_notices("metre", song.meter, meters)
    signatures = {key.sharps: key for key in in_force(marks.keys, onsets)}
    if len(signatures) > 1:
        keys = listed(map(str, signatures.values()))
        yield f"A song has one key, so {song.key} is written throughout, though the file has {keys}."


def make_source(words: Sequence[Word], notes: Sequence[Note], marks: Marks, key: Key | None = None) -> Source:
    """Put the notes in the prevailing metre and tempo. A `key` is taken on trust; that of `marks` is not."""
    onsets = [note.start for note in notes]
    barring = Barring(marks.bars, onsets)
    tempo, changes_tempo = prevailing_tempo(marks.tempos, onsets)
    spans = (barring.place(note.start, note.end) for note in notes)
    placed = tuple(
        replace(note, start=start, duration=end - start)
        for note, (start, end) in zip(notes, spans, strict=True)
    )
    name, size = str(key or choose_key(placed, marks.key)), barring.meter.bar_ticks
    end = max(barring.place(0, marks.end)[1], placed[-1].end + -placed[-1].end % size)
    end = min(end, MAX_TICK - MAX_TICK % size)
    changes = ((barring.moved(tick), chord if is_chord(chord) else NO_CHORD) for tick, chord in marks.chords)
    chords = chords_from_changes(changes, end, name)
    sections = _sections([(barring.past_pickup(tick), label) for tick, label in marks.sections], end, size)
    song = Song(tuple(words), placed, tempo, str(barring.meter), name, marks.title, chords, sections)
    notices = _change_notices(song, marks, onsets, changes_tempo, barring.changes)
    return Source(song, changes_tempo, barring.changes, tuple(notices))
