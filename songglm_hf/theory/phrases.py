"""The paper's phrase-boundary algorithm.

The paper leaves two terms open. Here a *long note* lasts at least a dotted quarter and at least twice the
song's median note, and a *rest note* is followed by at least an eighth of silence. An apostrophe is not
punctuation, so "lovin'" ends no phrase.
"""

from collections.abc import Iterable, Sequence
from statistics import median

from ..song import Note, Word

MIN_PUNCTUATION_RATIO = 0.1
_LONG_NOTE_TICKS = 720
_REST_TICKS = 240
_CLEARLY_LONGER_TICKS = 240
_PAUSE_MARKS = tuple(',:;.?!…—–"”')


def ends_with_punctuation(text: str) -> bool:
    return text.rstrip("'’)]").endswith(_PAUSE_MARKS)


def lyric_phrase_ends(texts: Sequence[str]) -> set[int]:
    """The indices of the words that punctuation follows."""
    return {index for index, text in enumerate(texts) if ends_with_punctuation(text)}


def melody_phrase_ends(notes: Sequence[Note]) -> set[int]:
    """The indices of the words that hold a long note or a note before a rest."""
    long = max(_LONG_NOTE_TICKS, 2 * median(note.duration for note in notes))
    ends: list[int] = []
    for index, note in enumerate(notes):
        rests = index + 1 == len(notes) or notes[index + 1].start - note.end >= _REST_TICKS
        if note.duration < long and not rests:
            continue
        if not ends or ends[-1] != index - 1:
            ends.append(index)
        elif abs(notes[index - 1].duration - note.duration) <= _CLEARLY_LONGER_TICKS:
            ends[-1] = index
    return {notes[index].word for index in ends}


def phrase_ends(texts: Sequence[str], notes: Sequence[Note] = ()) -> set[int]:
    """The words that end phrases: by punctuation where a tenth of them have it, else by the melody."""
    punctuated = lyric_phrase_ends(texts)
    if len(punctuated) >= MIN_PUNCTUATION_RATIO * len(texts):
        return punctuated
    return melody_phrase_ends(notes) if notes else set()


def number_words(
    texts: Iterable[str], line_ends: Iterable[int], verse_ends: Iterable[int] = ()
) -> tuple[Word, ...]:
    """Make Words, given the indices of those that end a line and of those that end a verse."""
    verses = set(verse_ends)
    lines = set(line_ends) | verses
    words, phrase, verse = [], 0, 0
    for index, text in enumerate(texts):
        words.append(Word(text, phrase, verse))
        phrase += index in lines
        verse += index in verses
    return tuple(words)
