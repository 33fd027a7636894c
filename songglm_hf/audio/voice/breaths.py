"""A song in breaths: the runs of words that are spoken, and then sung, in one go."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ...lyrics import sung_phones
from ...lyrics.limits import MAX_WORD_CHARACTERS
from ...lyrics.phones import is_vowel
from ...song import Note, Song
from ..arrangement import NO_WORD
from ..timeline import seconds_at

SHORTEST_REST_SECONDS = 0.16
"""A shorter gap between two notes is sung through."""
_MOST_SYLLABLES = 20
_MOST_CONSONANTS = 6  # in a row, as in "latchstring"
_LOWEST_PITCH, _HIGHEST_PITCH = 33, 88

Phones = tuple[str, ...]


class SungNote(NamedTuple):
    """Times are seconds on the sound's timeline."""

    start: float
    end: float
    pitch: int


class Breath(NamedTuple):
    """The words' phones have one vowel for each of `syllables`, which are lists of notes.

    `line` indexes the song's lines. An aside is in brackets, and a wordless breath is left to the band.
    """

    words: tuple[Phones, ...]
    syllables: list[list[SungNote]]
    line: int = 0
    is_aside: bool = False
    is_wordless: bool = False

    @property
    def notes(self) -> list[SungNote]:
        return [note for syllable in self.syllables for note in syllable]

    @property
    def vowels(self) -> list[str]:
        return [phone for word in self.words for phone in word if is_vowel(phone)]

    def transposed(self, semitones: int) -> "Breath":
        syllables = [
            [note._replace(pitch=_singable(note.pitch + semitones)) for note in syllable]
            for syllable in self.syllables
        ]
        return self._replace(syllables=syllables)


def _singable(pitch: int) -> int:
    """A note beyond any voice moves by octaves."""
    if pitch > _HIGHEST_PITCH:
        return _HIGHEST_PITCH - (_HIGHEST_PITCH - pitch) % 12
    return max(pitch, _LOWEST_PITCH + (pitch - _LOWEST_PITCH) % 12)


def _word_phones(song: Song) -> list[Phones]:
    """Each word's phones, but no more than its notes can hold. A word from a file may have any length."""
    if any(len(word.text) > MAX_WORD_CHARACTERS for word in song.words):
        shortened = (replace(word, text=word.text[:MAX_WORD_CHARACTERS]) for word in song.words)
        song = replace(song, words=tuple(shortened))
    return [_without_long_clusters(phones) for phones in sung_phones(song)]


def _without_long_clusters(phones: Phones) -> Phones:
    kept: list[str] = []
    for are_vowels, run in groupby(phones, is_vowel):
        kept += list(run)[: None if are_vowels else _MOST_CONSONANTS]
    return tuple(kept)


def _asides(song: Song) -> set[int]:
    """The indices of the words in round brackets. A bracket counts only if it closes in the same verse."""
    inside: set[int] = set()
    opening = None
    for index, word in enumerate(song.words):
        if opening is not None and song.words[opening].verse != word.verse:
            opening = None
        if word.text.lstrip("\"'“‘").startswith("("):
            opening = index
        if opening is not None and ")" in word.text:
            if not any(map(str.isalnum, word.text.rpartition(")")[2])):  # "(un)happy" is one word
                inside.update(range(opening, index + 1))
            opening = None
    return inside


def _syllables(song: Song, notes: list[Note]) -> list[list[SungNote]]:
    syllables: list[list[SungNote]] = []
    for note in notes:
        if note.syllable:
            syllables.append([])
        start, end = seconds_at(song, note.start), seconds_at(song, note.end)
        syllables[-1].append(SungNote(start, end, _singable(note.pitch)))
    return syllables


def _pieces(phones: Phones, syllables: list[list[SungNote]]) -> Iterator[Breath]:
    """A word; or its parts, if it is too long for one breath."""
    vowels = [index for index, phone in enumerate(phones) if is_vowel(phone)]
    cuts = [0, *(vowels[index - 1] + 1 for index in range(_MOST_SYLLABLES, len(vowels), _MOST_SYLLABLES))]
    for number, (first, stop) in enumerate(zip(cuts, [*cuts[1:], None], strict=True)):
        yield Breath(
            (phones[first:stop],), syllables[number * _MOST_SYLLABLES : (number + 1) * _MOST_SYLLABLES]
        )


def _word_breaths(song: Song) -> Iterator[Breath]:
    asides = _asides(song)
    for index, (phones, notes) in enumerate(zip(_word_phones(song), song.notes_by_word(), strict=True)):
        word = song.words[index]
        for piece in _pieces(phones, _syllables(song, notes)):
            yield piece._replace(line=word.phrase, is_aside=index in asides, is_wordless=word.text == NO_WORD)


def _continues(breath: Breath, word: Breath) -> bool:
    return (
        (breath.line, breath.is_aside, breath.is_wordless) == (word.line, word.is_aside, word.is_wordless)
        and word.syllables[0][0].start - breath.syllables[-1][-1].end <= SHORTEST_REST_SECONDS
        and len(breath.syllables) + len(word.syllables) <= _MOST_SYLLABLES
    )


def breaths(song: Song) -> Iterator[Breath]:
    """A breath ends with its line, at a rest between words, and at either end of an aside."""
    words = _word_breaths(song)
    breath = next(words)
    for word in words:
        if _continues(breath, word):
            breath = breath._replace(
                words=breath.words + word.words, syllables=breath.syllables + word.syllables
            )
        else:
            yield breath
            breath = word
    yield breath
