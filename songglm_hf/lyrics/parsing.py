"""Typed lyrics to words, lines and verses."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, starmap
from operator import attrgetter

from ..errors import SongError
from ..phrases import ends_with_punctuation, number_words
from ..song import Song, Word
from .censored import starred_words
from .context import senses
from .dictionary import fold_character
from .pasted import MAX_LYRICS_WORDS, Sheet, read_sheet
from .phones import is_vowel
from .syllables import MAX_SYLLABLES, is_sung, split_syllables, stress_pattern, word_phones

MAX_LYRICS_CHARACTERS = 100_000
MAX_WORD_CHARACTERS = 100
LONGEST_LINE = 16
"""Syllables. A longer line cannot be sung in a breath, so it becomes several phrases."""

_INVISIBLE = re.compile("[\u00ad\u200c\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
# Dashes, ellipses and commas part two words even without a space.
_RUN_ON = re.compile(r"(?<=[^\W\d])(?:[—–…―]|--+|\.\.+|[,;!?])(?=[^\W\d_])")
_OPENING_MARKS = "([{“‘«¿¡"


@dataclass(frozen=True)
class Lyrics:
    """Words with their syllables and stress patterns, and what was typed but is not sung."""

    words: tuple[Word, ...]
    syllables: tuple[tuple[str, ...], ...]
    stresses: tuple[tuple[int, ...], ...]
    unsung: tuple[str, ...] = ()
    title: str = ""

    @staticmethod
    def of_words(words: Sequence[Word], unsung: Sequence[str] = (), title: str = "") -> "Lyrics":
        """Words in the pronunciation that their lines suggest."""
        read = [(word.text, None, sense) for word, sense in zip(words, _senses(words), strict=True)]
        return Lyrics(
            tuple(words),
            tuple(starmap(split_syllables, read)),
            tuple(starmap(stress_pattern, read)),
            tuple(unsung),
            title,
        )

    @staticmethod
    def of_song(song: Song) -> "Lyrics":
        """A song's words, in the syllables that it sings them with."""
        syllables = _sung_syllables(song)
        texts = (word.text for word in song.words)
        stresses = map(stress_pattern, texts, map(len, syllables), _senses(song.words))
        return Lyrics(song.words, syllables, tuple(stresses))


def _senses(words: Sequence[Word]) -> list[str]:
    lines = groupby(words, attrgetter("phrase"))
    return [sense for _, line in lines for sense in senses([word.text for word in line])]


def _sung_syllables(song: Song) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(note.syllable for note in notes if note.syllable) for notes in song.notes_by_word())


def sung_phones(song: Song) -> list[tuple[str, ...]]:
    """Each word's ARPAbet phones, with one vowel, ending in its stress, for each syllable that is sung."""
    texts = (word.text for word in song.words)
    phones = list(map(word_phones, texts, map(len, _sung_syllables(song)), _senses(song.words)))
    for index, following in enumerate(phones[1:]):
        if phones[index] == ("DH", "AH0") and is_vowel(following[0]):
            phones[index] = ("DH", "IY0")  # "the end"
    return phones


def _check_is_text(text: str) -> None:
    if not isinstance(text, str):
        raise SongError(f"lyrics must be text, not {type(text).__name__}")
    if len(text) > MAX_LYRICS_CHARACTERS:
        raise SongError(f"the lyrics are longer than the limit of {MAX_LYRICS_CHARACTERS:,} characters")
    if _NOT_TEXT.search(text):
        raise SongError("the lyrics hold binary data or control characters")


def _check_script(texts: Sequence[str]) -> None:
    for text in texts:
        if len(text) > MAX_WORD_CHARACTERS:
            raise SongError(f"the word {text[:20]!r}… is over the limit of {MAX_WORD_CHARACTERS} characters")
        if any(letter.isalpha() and not fold_character(letter).isascii() for letter in text):
            raise SongError(f"{text[:20]!r} is not in the Latin script: only English lyrics can be sung")
    # Another script's code page, read as Windows-1252, is nearly all accented letters.
    letters = [letter for text in texts for letter in text if "A" <= letter <= "ÿ" and letter.isalpha()]
    if len(letters) > 3 and sum(not letter.isascii() for letter in letters) > len(letters) / 2:
        raise SongError("the lyrics are not in the Latin script, or are in an unknown encoding")


def _line_words(line: str, unsung: list[str]) -> list[str]:
    """A line's words. Loose punctuation joins its neighbour; loose emoji go to `unsung`."""
    words: list[str] = []
    opening = ""
    parted = (typed if starred_words(typed) else _RUN_ON.sub(r"\g<0> ", typed) for typed in line.split())
    for token in " ".join(parted).split():
        if is_sung(token):
            words.append(opening + token)
            opening = ""
        elif not all(unicodedata.category(mark).startswith("P") for mark in token):
            unsung.append(token)
        elif words and token[0] not in _OPENING_MARKS:
            words[-1] += token
        else:
            opening += token
    return words if any(character.isalnum() for word in words for character in word) else []


def _breaths(texts: Sequence[str], lengths: Sequence[int], start: int, stop: int) -> Iterator[int]:
    """The words after which to break a line, so that no piece is longer than LONGEST_LINE."""
    while (left := sum(lengths[start:stop])) > LONGEST_LINE and stop - start > 1:
        ideal = left / max(2, round(left / 10))
        costs, sung = {start: float("inf")}, 0
        for index in range(start, stop - 1):
            sung += lengths[index]
            if sung > LONGEST_LINE:
                break
            pause = 6 if texts[index][-1] in ".?!;" else 4 if ends_with_punctuation(texts[index]) else 0
            dangles = texts[index].lower() in ("a", "an", "the", "of", "to", "in", "and", "my", "your", "i")
            costs[index] = abs(sung - ideal) - pause + 3 * dangles
        start = min(costs, key=costs.__getitem__) + 1
        yield start - 1


def _read_verses(text: str) -> tuple[list[list[list[str]]], Sheet]:
    """The words of each line of each verse."""
    _check_is_text(text)
    sheet = read_sheet(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\u200b", " "))
    words_of = cache(lambda line: _line_words(line, sheet.unsung))
    return [[words for line in verse if (words := words_of(line))] for verse in sheet.verses], sheet


def sung_lines(text: str) -> list[list[str]]:
    """The words of each typed line that has any."""
    return [words for verse in _read_verses(text)[0] for words in verse]


def parse_lyrics(text: str) -> Lyrics:
    """Read lyrics as typed: a line is a phrase, and an empty line or a section label starts a verse."""
    verses, sheet = _read_verses(text)
    texts: list[str] = []
    lines, verse_ends = [], set()
    for verse in verses:
        for words in verse:
            lines.append((len(texts), len(texts) + len(words)))
            texts += words
            if len(texts) > MAX_LYRICS_WORDS:
                raise SongError(f"the lyrics are over the limit of {MAX_LYRICS_WORDS:,} words")
        verse_ends.add(len(texts) - 1)
    if not texts:
        found = f", only {'  '.join(sheet.unsung)[:60]}" if sheet.unsung else ""
        raise SongError(
            f"the lyrics have no words to sing{found}" if text.strip() else "the lyrics are empty"
        )
    _check_script(texts)
    lengths = [len(split_syllables(text)) for text in texts]
    if max(lengths) > MAX_SYLLABLES:
        longest = texts[lengths.index(max(lengths))]
        raise SongError(f"the word {longest[:20]!r}… is over the limit of {MAX_SYLLABLES} syllables")
    line_ends = [end for start, stop in lines for end in (*_breaths(texts, lengths, start, stop), stop - 1)]
    return Lyrics.of_words(number_words(texts, line_ends, verse_ends), sheet.unsung, sheet.title)
