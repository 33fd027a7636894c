"""The tests that lyrics and a melody must pass to be worth training on."""

from itertools import groupby, pairwise
from statistics import median

import numpy as np

from ..lyrics import normalize_word
from ..lyrics.joining import FUNCTION_WORDS, is_sung_word
from .draft import Draft, DraftWord, Rejection

MIN_DICTIONARY_SHARE, SURE_DICTIONARY_SHARE = 0.7, 0.92
MIN_FUNCTION_WORD_SHARE = 0.15
MAX_REPETITION = 0.2
MAX_LONG_OR_SHORT = 0.5
SHORT_WORD_LETTERS, LONG_WORD_LETTERS = 2, 10

MIN_MEDIAN_PITCH = 48
MIN_PITCHES = 4
MAX_WIDE_LEAP_SHARE = 0.12
MAX_SPAN = 31
_FIFTH = 7
MAX_DOUBTFUL_SHARE = 0.8
MIN_PASSAGE_WORDS = 12

# "a", "in", "no" and "me" are as common in Italian or Spanish, so they are no sign of English.
_ENGLISH_WORDS = (FUNCTION_WORDS | {"thee", "thou", "thy", "all", "i'm", "don't", "love"}) - {
    *("a", "am", "an", "come", "do", "he", "in", "me", "no", "o", "on", "so", "was")
}


def check_english(draft: Draft) -> None:
    count = len(draft.words)
    known = sum(is_sung_word(word.text) for word in draft.words) / count
    common = sum(normalize_word(word.text) in _ENGLISH_WORDS for word in draft.words) / count
    if known < MIN_DICTIONARY_SHARE or (known < SURE_DICTIONARY_SHARE and common < MIN_FUNCTION_WORD_SHARE):
        raise Rejection("not English", f"{known:.0%} dictionary words, {common:.0%} English function words")


def check_variety(draft: Draft) -> None:
    """The paper's two lyric filters."""
    words = [normalize_word(word.text) for word in draft.words]
    repeated = sum(before == word for before, word in pairwise(words)) / len(words)
    if repeated > MAX_REPETITION:
        raise Rejection("repeated words", f"{repeated:.0%} repeat the word before")
    lengths = [sum(map(str.isalpha, word)) for word in words]
    extreme = sum(not SHORT_WORD_LETTERS < length < LONG_WORD_LETTERS for length in lengths) / len(words)
    if extreme > MAX_LONG_OR_SHORT:
        raise Rejection("long or short words", f"{extreme:.0%} of the words")


def check_register(draft: Draft, *, may_be_wrong_track: bool) -> None:
    """Refuse a drone and, unless a score says that a low voice sings it, a bass line."""
    pitches = [note.pitch for note in draft.notes]
    if len(set(pitches)) < MIN_PITCHES:
        raise Rejection("not a sung tune", f"fewer than {MIN_PITCHES} pitches")
    if may_be_wrong_track and median(pitches) < MIN_MEDIAN_PITCH:
        raise Rejection("not a sung tune", "it lies in the bass")


def check_intervals(draft: Draft, *, may_be_wrong_track: bool) -> None:
    """Refuse an accompaniment, or two parts in one."""
    pitches = [note.pitch for note in draft.notes]
    leaps = sum(abs(pitch - before) > _FIFTH for before, pitch in pairwise(pitches)) / len(pitches)
    if may_be_wrong_track and leaps > MAX_WIDE_LEAP_SHARE:
        raise Rejection("not a sung tune", f"{leaps:.0%} of its intervals are over a fifth")
    if (span := max(pitches) - min(pitches)) > MAX_SPAN:
        raise Rejection("not a sung tune", f"it spans {span} semitones")


def doubt_stray_pitches(draft: Draft) -> None:
    """Mark the words that sing notes from another part: far from the tune, or in a run of wide leaps."""
    pitches = np.array([note.pitch for note in draft.notes])
    is_wide = np.abs(np.diff(pitches, prepend=pitches[0])) > _FIFTH
    in_a_run = is_wide & (np.convolve(is_wide, np.ones(7))[3:-3] >= 3)
    owners = [word for word in draft.words for _ in word.notes]
    for index in np.flatnonzero(in_a_run | (np.abs(pitches - np.median(pitches)) > MAX_SPAN // 2)):
        owners[index].is_doubtful = True


def drop_doubtful_lines(draft: Draft) -> float:
    """Take out each line with a doubtful word, and the scraps between; return the share of words lost."""
    kept: list[DraftWord] = []
    for is_doubtful, lines in groupby(draft.lines(), lambda line: any(word.is_doubtful for word in line)):
        passage = [word for line in lines for word in line]
        if not is_doubtful and len(passage) >= min(MIN_PASSAGE_WORDS, len(draft.words)):
            kept += passage
    lost = 1 - len(kept) / len(draft.words)
    if lost > MAX_DOUBTFUL_SHARE:
        raise Rejection("too much damage", f"{lost:.0%} is in lines with broken words or stray notes")
    draft.keep(kept)
    return lost
