"""Cut a song into the lines that a songwriter would type.

Each gap between words gets a score from the time it takes, the punctuation, the capital after it and the
file's own mark. The best set of cuts, given that a line is usually 4 to 14 syllables long, wins.
"""

from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise
from math import log2
from statistics import median

from ..lyrics import normalize_word
from ..theory.phrases import ends_with_punctuation, phrase_ends
from .draft import Draft, DraftWord

USUAL_SYLLABLES = (4, 14)
MAX_LINE_WORDS = 24

_CUT_COST = 3.2
_TRUSTED_MARK, _DOUBTED_MARK = 8.0, 1.0
_NEW_SECTION, _LONG_REST = 4.0, 20.0
_LEADS_ON = frozenset(
    {"a", "an", "and", "but", "i", "i'm", "if", "my", "of", "or", "our", "the", "their", "thy", "to", "your"}
)
_ALWAYS_CAPITAL = frozenset({"i", "god", "lord", "jesus", "christ", "thee", "thy", "thou", "him", "his"})


def _starts_with_capital(word: DraftWord) -> bool:
    return next(filter(str.isalpha, word.text), "").isupper()


def _marks_are_lines(draft: Draft) -> bool:
    """A poem's lines are of sane length and start with capitals; a karaoke screen's break anywhere."""
    lines = draft.lines()
    sizes = [sum(len(word.syllables) for word in line) for line in lines]
    is_sane = max(sizes) <= 18 and sum(size < 3 for size in sizes) <= 0.1 * len(lines)
    capitals = sum(_starts_with_capital(line[0]) for line in lines) / len(lines)
    return len(lines) > 1 and is_sane and capitals >= 0.9


def _cut_scores(draft: Draft) -> list[float]:
    words, bar = draft.words, draft.bar_ticks
    onsets = [note.start for note in draft.notes if note.syllable]
    usual = median(later - earlier for earlier, later in pairwise(onsets))
    mark = _TRUSTED_MARK if _marks_are_lines(draft) else _DOUBTED_MARK
    capitals_tell = sum(map(_starts_with_capital, words)) < 0.6 * len(words)
    scores = []
    for word, following in pairwise(words):
        # A line can end "burn-ing": long, then short.
        last, *earlier = [note.start for note in reversed(word.notes) if note.syllable]
        time: float = following.notes[0].start - last
        time = max(time, (time + last - earlier[0]) * 0.6) if earlier else time
        rest = following.notes[0].start - word.notes[-1].end
        score = 1.5 * min(log2(time / usual), 4) + min(rest / usual, 2) * 0.8 - _CUT_COST
        if ends_with_punctuation(word.text):
            score += 1.5 if word.text.endswith(",") else 2.5
        if capitals_tell and _starts_with_capital(following):
            score += 1.0 if normalize_word(following.text).partition("'")[0] in _ALWAYS_CAPITAL else 3.0
        score -= 2.5 * (word.text.lower() in _LEADS_ON)
        score += _LONG_REST * (rest >= 2 * bar)
        scores.append(score + mark * word.ends_line + 2 * _TRUSTED_MARK * word.ends_verse)
    # Of the gaps near a section's start, the clearest is where its first line begins.
    starts = [word.notes[0].start for word in words[1:]]
    for tick, _ in draft.marks:
        if near := range(bisect_left(starts, tick - bar), bisect_right(starts, tick + bar)):
            scores[max(near, key=scores.__getitem__)] += _NEW_SECTION
    return [*scores, 0.0]


def _length_cost(syllables: int) -> float:
    shortest, longest = USUAL_SYLLABLES
    return (
        1.6 * max(shortest + 0.5 - syllables, 0) + 0.3 * max(syllables - 9, 0) + max(syllables - longest, 0)
    )


def find_paper_phrases(draft: Draft) -> None:
    """Set each word's `ends_line` by the paper's Algorithm 1 alone, whatever lines the file had."""
    ends = phrase_ends([word.text for word in draft.words], draft.to_song().notes)
    for index, word in enumerate(draft.words):
        word.ends_line = index in ends
        word.ends_verse &= word.ends_line


def find_lines(draft: Draft, most_words: int = MAX_LINE_WORDS) -> None:
    """Set each word's `ends_line`."""
    if len(draft.words) < 2:
        return
    scores = _cut_scores(draft)
    before = [0, *accumulate(len(word.syllables) for word in draft.words)]
    costs = [_length_cost(size) for size in range(before[-1] + 1)]
    best = [(0.0, 0)]
    for last, score in enumerate(scores, 1):
        total, first = max(
            (best[first][0] - costs[before[last] - before[first]], first)
            for first in range(max(last - most_words, 0), last)
        )
        best.append((total + score, first))
    ends, last = set(), len(scores)
    while last:
        ends.add(last - 1)
        last = best[last][1]
    for index, word in enumerate(draft.words):
        word.ends_line = index in ends or word.ends_verse
