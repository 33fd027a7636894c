"""A song in breaths: the runs of words that are spoken, and then sung, in one go."""

from collections.abc import Iterator
from typing import NamedTuple

from ...lyrics import sung_phones
from ...song import Song
from ..timeline import seconds_at

SHORTEST_REST_SECONDS = 0.16
"""A shorter gap between two notes is sung through."""
_MOST_SYLLABLES = 20
_LOWEST_PITCH, _HIGHEST_PITCH = 33, 88

Phones = tuple[str, ...]


class SungNote(NamedTuple):
    """Times are seconds on the sound's timeline."""

    start: float
    end: float
    pitch: int


class Breath(NamedTuple):
    """The words' phones have one vowel for each of `syllables`, which are lists of notes."""

    words: tuple[Phones, ...]
    syllables: list[list[SungNote]]

    @property
    def notes(self) -> list[SungNote]:
        return [note for syllable in self.syllables for note in syllable]

    @property
    def vowels(self) -> list[str]:
        return [phone for word in self.words for phone in word if is_vowel(phone)]


def is_vowel(phone: str) -> bool:
    return phone[-1].isdigit()


def _singable(pitch: int) -> int:
    """A note beyond any voice moves by octaves."""
    if pitch > _HIGHEST_PITCH:
        return _HIGHEST_PITCH - (_HIGHEST_PITCH - pitch) % 12
    return max(pitch, _LOWEST_PITCH + (pitch - _LOWEST_PITCH) % 12)


def _pieces(phones: Phones, syllables: list[list[SungNote]]) -> Iterator[Breath]:
    """A word; or its parts, if it is too long for one breath."""
    vowels = [index for index, phone in enumerate(phones) if is_vowel(phone)]
    cuts = [0, *(vowels[index - 1] + 1 for index in range(_MOST_SYLLABLES, len(vowels), _MOST_SYLLABLES))]
    for number, (first, stop) in enumerate(zip(cuts, [*cuts[1:], None], strict=True)):
        yield Breath(
            (phones[first:stop],), syllables[number * _MOST_SYLLABLES : (number + 1) * _MOST_SYLLABLES]
        )


def breaths(song: Song) -> Iterator[Breath]:
    """A breath ends with its line, or at a rest between words."""
    breath, line = Breath((), []), 0
    for word, phones, notes in zip(song.words, sung_phones(song), song.notes_by_word(), strict=True):
        syllables: list[list[SungNote]] = []
        for note in notes:
            if note.syllable:
                syllables.append([])
            times = seconds_at(song, note.start), seconds_at(song, note.end)
            syllables[-1].append(SungNote(*times, _singable(note.pitch)))
        for piece in _pieces(phones, syllables):
            if breath.words and (
                word.phrase != line
                or piece.syllables[0][0].start - breath.syllables[-1][-1].end > SHORTEST_REST_SECONDS
                or len(breath.syllables) + len(piece.syllables) > _MOST_SYLLABLES
            ):
                yield breath
                breath = Breath((), [])
            breath, line = Breath(breath.words + piece.words, breath.syllables + piece.syllables), word.phrase
    yield breath
