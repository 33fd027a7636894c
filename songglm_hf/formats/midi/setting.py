"""Typed lyrics onto a melody that has none: a syllable a note, and spare notes as melismas."""

from collections.abc import Sequence
from itertools import groupby
from math import log

from ...errors import SongError
from ...lyrics import Lyrics, split_syllables, syllable_counts
from ...song import Note
from ...theory import TICKS_PER_QUARTER
from ...theory.sections import kind_of
from ..assembly import Tone

_MAX_NOTES_A_SYLLABLE = 8
_DRIFT_COST = 0.25


def _fit_syllables(lyrics: Lyrics, notes: int) -> list[tuple[str, ...]]:
    """The words' syllables; where notes are short, in the dictionary's shorter ways ("fi-re" as "fire")."""
    words = list(lyrics.syllables)
    total = sum(map(len, words))
    excess = total - notes
    for index, word in enumerate(lyrics.words):
        count = max(min(syllable_counts(word.text), default=total), len(words[index]) - excess)
        if count < len(words[index]):
            excess -= len(words[index]) - count
            words[index] = split_syllables(word.text, count)
    if excess > 0 or notes > _MAX_NOTES_A_SYLLABLE * total:
        raise SongError(
            f"the lyrics have {total:,} syllables and the melody {notes:,} notes, but a syllable takes 1 to "
            f"{_MAX_NOTES_A_SYLLABLE} notes: check the words, or name the sung track or channel"
        )
    return words


def pause_before(line: Sequence[Tone | Note], index: int) -> float:
    """How much a new start is heard at this note: after a long note, and more so after a rest."""
    before, tone = line[index - 1], line[index]
    return log(tone.start - before.start + 2 * (tone.start - before.end))


def _line_stop(line: Sequence[Tone], start: int, syllables: int, left: int) -> int:
    """Where a line of the `left` syllables ends: at the clearest pause near its share of the notes."""
    if syllables == left:
        return len(line)
    share = start + (len(line) - start) * syllables / left
    last = min(len(line) - (left - syllables), start + _MAX_NOTES_A_SYLLABLE * syllables)
    stops = range(start + syllables, last + 1)
    return max(stops, key=lambda stop: pause_before(line, stop) - _DRIFT_COST * abs(stop - share))


def clearest_starts(line: Sequence[Tone | Note], start: int, stop: int, count: int) -> list[int]:
    """Of the notes from `start` up to `stop`, the `count` that most want a syllable, in order.

    The others are melismas, which run on over quick notes and off the beat.
    """
    by_clarity = sorted(
        range(start + 1, stop),
        key=lambda at: -pause_before(line, at) - 0.5 * (line[at].start % TICKS_PER_QUARTER == 0),
    )
    return [start, *sorted(by_clarity[: count - 1])]


def set_lyrics(lyrics: Lyrics, line: Sequence[Tone]) -> list[Note]:
    words = _fit_syllables(lyrics, len(line))
    sung = [(index, text) for index, word in enumerate(words) for text in word]
    notes: list[Note] = []
    left = len(sung)
    for _, group in groupby(sung, lambda syllable: lyrics.words[syllable[0]].phrase):
        syllables = list(group)
        start = len(notes)
        stop = _line_stop(line, start, len(syllables), left)
        left -= len(syllables)
        starts = dict(zip(clearest_starts(line, start, stop, len(syllables)), syllables, strict=True))
        for at in range(start, stop):
            word, text = starts.get(at) or (notes[-1].word, "")
            notes.append(Note(line[at].start, line[at].end - line[at].start, line[at].pitch, word, text))
    return notes


def typed_form(lyrics: Lyrics, notes: Sequence[Note]) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    """The chords and section labels that were typed among the words, at the ticks where those are sung."""
    onsets = [[n.start for n in word if n.syllable] for _, word in groupby(notes, lambda note: note.word)]
    sung = [section for section in lyrics.sections if section.first < section.stop]
    chords = [
        (onsets[word][min(syllable, len(onsets[word]) - 1)], name)
        for section in sung
        for word, syllable, name in section.chords
    ]
    labels = [
        (onsets[section.first][0], section.label if kind_of(section.label) else section.kind.capitalize())
        for section in sung
    ]
    return chords, labels if any(section.label for section in sung) else []
