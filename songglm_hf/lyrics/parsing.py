"""Typed lyrics to words, lines and verses."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import accumulate, groupby, starmap
from operator import attrgetter

from ..errors import SongError
from ..files import MAX_TEXT_BYTES
from ..song import Song, Word
from ..theory.phrases import ends_with_punctuation, number_words
from ..theory.sections import INSTRUMENTAL_KINDS, line_sections
from .censored import starred_words
from .chord_lines import Line, letter_count
from .context import senses
from .dictionary import fold_character
from .fields import Stated
from .limits import MAX_LYRICS_CHARACTERS, MAX_LYRICS_WORDS, check_word_length
from .markup import plain_text
from .outline import OutlineSection
from .pasted import Sheet, read_sheet
from .phones import is_vowel
from .scripts import check_code_page, fold_look_alikes, mend_utf8
from .syllables import MAX_SYLLABLES, is_sung, split_syllables, stress_pattern, word_phones

LONGEST_LINE = 16
"""Syllables. A longer line cannot be sung in a breath, so it becomes several phrases."""

_MOST_NOTICES = 10
_INVISIBLE = re.compile("[\u00ad\u200c\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
# Dashes, ellipses and commas part two words even without a space.
_RUN_ON = re.compile(r"(?<=[^\W\d])(?:[—–…―]|--+|\.\.+|[,;!?])(?=[^\W\d_])")
_LEAN_ON_THE_NEXT = frozenset(
    ["a", "an", "the", "of", "to", "in", "and", "my", "your", "i", "mr.", "mrs.", "ms.", "dr.", "st."]
)
_OPENING_MARKS = "([{“‘«¿¡"


@dataclass(frozen=True)
class LyricSection:
    """The words from index `first` up to `stop`; none for an instrumental. `label` is as typed, or "".

    Each chord is (word index, syllable index, name), in order. Several may share a syllable: those that were
    typed after a line's end share its last, and those of an instrumental all have word `first`.
    `singer` is "female", "male", "both", or "" for the song's own voice.
    """

    kind: str
    label: str
    first: int
    stop: int
    chords: tuple[tuple[int, int, str], ...] = ()
    singer: str = ""


@dataclass(frozen=True)
class Lyrics:
    """Words with their syllables and stress patterns, and what was typed but is not sung.

    `stated` is what the text says about its music. `notices` are sentences for the writer, for example on a
    line that is sung although it may be a direction.
    """

    words: tuple[Word, ...]
    syllables: tuple[tuple[str, ...], ...]
    stresses: tuple[tuple[int, ...], ...]
    unsung: tuple[str, ...] = ()
    title: str = ""
    sections: tuple[LyricSection, ...] = ()
    stated: Stated = field(default_factory=Stated)
    notices: tuple[str, ...] = ()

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
        return Lyrics(song.words, syllables, tuple(stresses), sections=_sections_of(song))


def _sections_of(song: Song) -> tuple[LyricSection, ...]:
    """Lines that lie in none of the song's sections make verses."""
    if not song.sections:
        return ()
    of_line = line_sections(song)
    found: list[LyricSection] = []
    first = reached = 0

    def pass_instrumentals(until: int) -> None:
        for section in song.sections[reached:until]:
            kind = section.kind if section.kind in INSTRUMENTAL_KINDS else "interlude"
            found.append(LyricSection(kind, section.label, first, first, singer=section.singer))

    for index, words in groupby(song.words, lambda word: of_line[word.phrase]):
        stop = first + len(list(words))
        if index is None:
            found.append(LyricSection("verse", "", first, stop))
        else:
            pass_instrumentals(index)
            section = song.sections[index]
            found.append(LyricSection(section.kind, section.label, first, stop, singer=section.singer))
            reached = index + 1
        first = stop
    pass_instrumentals(len(song.sections))
    return tuple(found)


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


def _checked_text(text: str) -> str:
    if not isinstance(text, str):
        raise SongError(f"lyrics must be text, not {type(text).__name__}")
    text = mend_utf8(plain_text(text)) if len(text) <= MAX_TEXT_BYTES else text
    if len(text) > MAX_LYRICS_CHARACTERS:
        raise SongError(f"the lyrics are longer than the limit of {MAX_LYRICS_CHARACTERS:,} characters")
    if control := _NOT_TEXT.search(text):
        line = len(re.findall("\r\n|\r|\n", text[: control.start()])) + 1
        raise SongError(
            f"the lyrics hold binary data or control characters: U+{ord(control[0]):04X} on line {line}"
        )
    text = fold_look_alikes(text)
    check_code_page(text)
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\u200b", " ")


def _check_script(texts: Sequence[str]) -> None:
    for text in texts:
        check_word_length(text)
        if any(letter.isalpha() and not fold_character(letter).isascii() for letter in text):
            raise SongError(f"{text[:20]!r} is not in the Latin script: only English lyrics can be sung")
    # Another script's code page, read as Windows-1252, is nearly all accented letters.
    letters = [letter for text in texts for letter in text if "A" <= letter <= "ÿ" and letter.isalpha()]
    if len(letters) > 3 and sum(not letter.isascii() for letter in letters) > len(letters) / 2:
        raise SongError("the lyrics are not in the Latin script, or are in an unknown encoding")


def _checked_length(text: str) -> int:
    if (length := len(split_syllables(text))) > MAX_SYLLABLES:
        raise SongError(f"the word {text[:20]!r}… is over the limit of {MAX_SYLLABLES} syllables")
    return length


def _line_words(line: str, unsung: list[str]) -> list[str]:
    """A line's words. Loose punctuation joins its neighbour; loose emoji go to `unsung`."""
    words: list[str] = []
    opening = ""
    for typed in line.split():
        check_word_length(max(_RUN_ON.split(typed), key=len))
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
            dangles = texts[index].lower() in _LEAN_ON_THE_NEXT
            pause *= not dangles
            costs[index] = abs(sung - ideal) - pause + 3 * dangles
        start = min(costs, key=costs.__getitem__) + 1
        yield start - 1


def _read(text: str) -> tuple[Sheet, Callable[[str], list[str]]]:
    """The sheet, and a function that gives a line's words."""
    sheet = read_sheet(_checked_text(text))
    return sheet, cache(lambda line: _line_words(line, sheet.unsung))


def sung_lines(text: str) -> list[list[str]]:
    """The words of each typed line that has any."""
    sheet, words_of = _read(text)
    return [words_of(line.text) for part in sheet.parts for verse in part.verses for line in verse]


def _place_chords(line: Line, first: int, stop: int, lyrics: Lyrics) -> Iterator[tuple[int, int, str]]:
    """Each chord of the line whose words run from `first` to `stop`, on the syllable that it stands at."""
    ends = list(accumulate(letter_count(word.text) for word in lyrics.words[first:stop]))
    for letters, name in line.chords:
        index = min(bisect_right(ends, letters), len(ends) - 1)
        within = letters - (ends[index - 1] if index else 0)
        syllable_ends = list(accumulate(map(letter_count, lyrics.syllables[first + index])))
        syllable = len(syllable_ends) if letters >= ends[-1] else bisect_right(syllable_ends, within)
        yield first + index, min(syllable, len(syllable_ends) - 1), name


def _singer(part: OutlineSection, sheet: Sheet) -> str:
    """A section has one singer. If its lines have several, both sing them all."""
    if len(part.singers) <= 1:
        return next(iter(part.singers), "")
    singer = "both" if len(part.singers - {""}) > 1 else ""
    name = part.label or f"A {part.kind}"
    voice = "both sing" if singer == "both" else "one voice sings"
    sheet.notices.append(
        f"{name} changes its singer between lines. A section has one singer, so {voice} it all."
    )
    return singer


def _shortened(notices: Sequence[str]) -> tuple[str, ...]:
    distinct = list(dict.fromkeys(notices))
    if len(distinct) <= _MOST_NOTICES:
        return tuple(distinct)
    # Those on the whole song come last.
    kept = distinct[-_MOST_NOTICES:]
    return (*kept, f"Notices on other lines are not shown: {len(distinct) - len(kept)} of them.")


def _sections(sheet: Sheet, spans: Sequence[tuple[int, int]], lyrics: Lyrics) -> Iterator[LyricSection]:
    """`spans` holds the first word and the stop of each of the sheet's lines."""
    remaining, stop = iter(spans), 0
    for part in sheet.parts:
        first = stop
        chords = [(first, 0, name) for name in part.chords]
        for line in (line for verse in part.verses for line in verse):
            start, stop = next(remaining)
            chords += _place_chords(line, start, stop, lyrics)
        yield LyricSection(part.kind, part.label, first, stop, tuple(chords), _singer(part, sheet))


def parse_lyrics(text: str) -> Lyrics:
    """Read lyrics as typed: a line is a phrase, and an empty line or a section label starts a verse.

    Args:
        text: the lyrics. They may have labels, chords and fields, and may be pasted from elsewhere.

    Example:
        parse_lyrics("[Chorus]\\nSail away").syllables  # (("Sail",), ("a", "way"))
    """
    sheet, words_of = _read(text)
    texts: list[str] = []
    lines, verse_ends = [], set()
    for verse in (verse for part in sheet.parts for verse in part.verses):
        for words in (words_of(line.text) for line in verse):
            lines.append((len(texts), len(texts) + len(words)))
            texts += words
            if len(texts) > MAX_LYRICS_WORDS:
                raise SongError(f"the lyrics are over the limit of {MAX_LYRICS_WORDS:,} words")
        verse_ends.add(len(texts) - 1)
    if not texts:
        typed = [" ".join(filter(None, [part.label, *part.chords])) for part in sheet.parts] + sheet.unsung
        found = f", only {'  '.join(typed)[:60]}" if any(typed) else ""
        raise SongError(
            f"the lyrics have no words to sing{found}" if text.strip() else "the lyrics are empty"
        )
    _check_script(texts)
    lengths = list(map(_checked_length, texts))
    line_ends = [end for start, stop in lines for end in (*_breaths(texts, lengths, start, stop), stop - 1)]
    lyrics = Lyrics.of_words(number_words(texts, line_ends, verse_ends), sheet.unsung, sheet.title)
    sections = tuple(_sections(sheet, lines, lyrics))
    return replace(lyrics, sections=sections, stated=sheet.stated, notices=_shortened(sheet.notices))
