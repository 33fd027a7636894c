"""Lines that a singer would take in one breath, for files that mark none."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import log2
from statistics import median

from ..lyrics.joining import plain_text
from ..song import Note, Word
from ..theory.phrases import ends_with_punctuation
from .assembly import LINE, Syllable, words_and_notes

_USUAL_SYLLABLES, _MOST_SYLLABLES = 8, 24
_MOST_MARKED_SYLLABLES, _MOST_WORDS_OF_A_LONE_LINE = 32, 16
_LENGTH_COST = 3.0  # of a line that is half or twice the usual length
_LINE_COST = 2.0
_FULL_STOP, _COMMA, _CAPITAL, _PAUSE, _LEANING = 3.0, 1.5, 5.0, 3.0, -4.0
_LONGEST_PAUSE = 3.0
_LEANING_WORD = re.compile("an?|and|as|but|for|from|my|of|or|our|the|their|thy|to|with|your")
_ALWAYS_CAPITAL = re.compile(
    r"(?:i|o|god|lord|jesus|christ|christmas|he|him|his|thee|thou|thy|thine|king|father|son|spirit|saviou?r"
    r"|holy|mary)(?:'\w+)?"
)


def _text(word: Sequence[Syllable]) -> str:
    return "".join(syllable.text for syllable in word)


def _pull(word: Sequence[Syllable], following: Sequence[Syllable], usual_ticks: float) -> float:
    """How much speaks for a line's end between two words."""
    text, opening = _text(word), _text(following).lstrip("\"'“‘’(")
    last, start = word[-1].tones, following[0].tones[0].start
    pause = min(log2((start - last[0].start + start - last[-1].end) / usual_ticks), _LONGEST_PAUSE)
    mark = (_COMMA if text.rstrip("\"'”’)").endswith(",") else _FULL_STOP) * ends_with_punctuation(text)
    capital = _CAPITAL * (opening[:1].isupper() and not opening[1:2].isupper())
    capital /= 3 if _ALWAYS_CAPITAL.fullmatch(plain_text(opening)) else 1
    return _PAUSE * pause + capital + (mark or _LEANING * bool(_LEANING_WORD.fullmatch(plain_text(text))))


def break_lines(words: Sequence[Sequence[Syllable]]) -> None:
    """Mark line ends at punctuation, capitals and pauses, as far as the lines keep a singable length."""
    starts = [syllable.tones[0].start for word in words for syllable in word]
    usual = median([after - before for before, after in pairwise(starts)] or [1])
    pulls = [*(_pull(word, following, usual) for word, following in pairwise(words)), 0]
    sung = [0, *accumulate(map(len, words))]
    best = [(0.0, 0)]
    for stop in range(1, len(words) + 1):
        firsts = range(stop - 1, max(-1, stop - 1 - _MOST_SYLLABLES), -1)
        lengths = ((first, log2((sung[stop] - sung[first]) / _USUAL_SYLLABLES)) for first in firsts)
        score, first = max((best[first][0] - _LENGTH_COST * length**2, first) for first, length in lengths)
        best.append((score + pulls[stop - 1] - _LINE_COST, first))
    stop = len(words)
    while stop:
        words[stop - 1][-1].then = words[stop - 1][-1].then or LINE
        stop = best[stop][1]


def lined_words_and_notes(words: Sequence[Sequence[Syllable]]) -> tuple[tuple[Word, ...], list[Note]]:
    """`words_and_notes` with the file's own lines, unless it has none, endless ones or one for every word."""
    stops = [stop for stop, word in enumerate(words, 1) if word[-1].then]
    if len(stops) > max(_USUAL_SYLLABLES, 0.9 * len(words)):
        for word in words:
            word[-1].then *= word[-1].then > LINE
        stops = []
    if not stops or (stops == [len(words)] and len(words) > _MOST_WORDS_OF_A_LONE_LINE):
        break_lines(words)
    else:
        for first, stop in pairwise([0, *stops, len(words)]):
            if sum(map(len, words[first:stop])) > _MOST_MARKED_SYLLABLES:
                break_lines(words[first:stop])
    return words_and_notes(words)
