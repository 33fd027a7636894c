"""Timed syllables onto a melody's notes.

As in the paper, each goes to the nearest note, and of words that share a note only one is kept. Going past
it, a syllable first takes a free neighbouring note, and the syllables of one word are never dropped.
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from ...errors import SongError
from ...lyrics import split_syllables, syllable_counts
from ...theory import TICKS_PER_QUARTER
from ..assembly import Syllable, Tone, group_words, sung_on

_REACH_TICKS = TICKS_PER_QUARTER
_PAIR_REWARD = 0.6  # so that loosely timed words shift along by a note rather than lose one
_NO_VOWEL = re.compile(r"[b-df-hj-np-tv-xz]*e?[sd]?\W*", re.IGNORECASE)


class _Chain(NamedTuple):
    """Pairs of a syllable and a note, as a list linked from the last to the first."""

    score: float
    syllable: int
    note: int
    before: "_Chain | None"


def _match(ticks: Sequence[int], onsets: Sequence[int]) -> dict[int, int]:
    """Pair ticks with onsets in order, as many and as close as can be."""
    chains = [_Chain(0.0, -1, -1, None)]
    for syllable, tick in enumerate(ticks):
        after = bisect_left(onsets, tick)
        first = max(after - 2, 0)
        # Of the chains that end before every note still in reach, only the best can win.
        behind = max((chain for chain in chains if chain.note < first), key=lambda chain: chain.score)
        best = {chain.note: chain for chain in chains if chain.note >= first}
        for note in range(first, min(after + 2, len(onsets))):
            if (gap := abs(onsets[note] - tick)) < _REACH_TICKS:
                before = max((chain for chain in chains if chain.note < note), key=lambda chain: chain.score)
                score = before.score + _PAIR_REWARD + (1 - gap / _REACH_TICKS) ** 2
                if note not in best or score > best[note].score:
                    best[note] = _Chain(score, syllable, note, before)
        chains = [behind, *best.values()]
    pairs, chain = {}, max(chains, key=lambda chain: chain.score)
    while chain.before is not None:
        pairs[chain.syllable], chain = chain.note, chain.before
    return pairs


def _place(syllables: Sequence[Syllable], line: Sequence[Tone], lead: int) -> list[int | None]:
    """Each syllable's first note. Those of one event ("but the") take the free notes behind its first."""
    events = [list(group) for _, group in groupby(syllables, lambda syllable: syllable.tick)]
    pairs = _match([event[0].tick + lead for event in events], [tone.start for tone in line])
    stops = dict(pairwise([*sorted(pairs.values()), len(line)]))
    places: list[int | None] = []
    for index, event in enumerate(events):
        note = pairs.get(index, 0)
        stop = stops[note] if index in pairs else 0
        for position, syllable in enumerate(event):
            places.append(note if note < stop else None)
            spare = stop - note - (len(event) - position)
            wanted = min(syllable_counts(syllable.text), default=1) if len(event) > 1 else 1
            note += 1 + max(0, min(wanted - 1, spare))
    return places


def _merge(word: list[Syllable], is_loose: Sequence[bool]) -> list[Syllable]:
    """Join each loose syllable to the one before it, and a loose first one to the next."""
    merged = [word[0]]
    first_firm = next((index for index, loose in enumerate(is_loose) if not loose), len(word))
    for index, syllable in enumerate(word[1:], 1):
        if is_loose[index] or index <= first_firm:
            merged[-1].text += syllable.text
            merged[-1].tones += syllable.tones
            merged[-1].then = syllable.then
        else:
            merged.append(syllable)
    return merged


def _split(word: list[Syllable], parts: Sequence[str]) -> list[Syllable]:
    """Cut the file's pieces further where the word's syllables start, as far as each piece has tones."""
    cuts = list(accumulate(map(len, parts)))
    syllables, start = [], 0
    for piece in word:
        # A cut one letter from the piece's edge is the same cut, hyphenated in another way.
        margins = range(start + 1 + (start > 0), start + len(piece.text) - (piece is not word[-1]))
        inner = [cut - start for cut in cuts if cut in margins][: len(piece.tones) - 1]
        *firsts, last = (piece.text[a:b] for a, b in pairwise([0, *inner, len(piece.text)]))
        syllables += [Syllable(text, tones=[tone]) for text, tone in zip(firsts, piece.tones, strict=False)]
        syllables.append(replace(piece, text=last, tones=piece.tones[len(firsts) :]))
        start += len(piece.text)
    return syllables if len(syllables) <= len(parts) else word


def _as_sung(word: list[Syllable], marks_melismas: bool) -> list[Syllable]:
    """Mend pieces that were cut for a karaoke screen: "li" "fe" is one syllable, and "diary" is several."""
    text = "".join(syllable.text for syllable in word)
    tones = sum(len(syllable.tones) for syllable in word)
    counts = syllable_counts(text) if tones > 1 else set()
    if counts and len(word) > max(counts):
        silent = [index for index in range(len(word)) if _is_silent(word, index)][: len(word) - max(counts)]
        return _merge(word, [index in silent for index in range(len(word))])
    if counts and len(word) < (count := min(*counts, tones)) and not marks_melismas:
        parts = split_syllables(text, count)
        return _split(word, parts) if "".join(parts) == text else word
    return word


def _is_silent(word: Sequence[Syllable], index: int) -> bool:
    text = word[index].text
    return _NO_VOWEL.fullmatch(text) is not None and (index + 1 == len(word) or "e" not in text.lower())


def align(
    syllables: Sequence[Syllable], held: set[int], line: Sequence[Tone], lead: int
) -> list[list[Syllable]]:
    """The words that are sung, each syllable with its tones. `held` is the ticks marked as melismas."""
    places = _place(syllables, line, lead)
    stops = dict(pairwise([*(place for place in places if place is not None), len(line)]))
    for syllable, place in zip(syllables, places, strict=True):
        if place is not None:
            tones = line[place : stops[place]]
            marked = max((at for at, tone in enumerate(tones) if tone.start - lead in held), default=0)
            within_word = not syllable.ends_word and stops[place] < len(line)
            syllable.tones = sung_on(tones, within_word=within_word, marked=marked)
    words: list[list[Syllable]] = []
    for word in group_words(syllables):
        if any(syllable.tones for syllable in word):
            words.append(_as_sung(_merge(word, [not syllable.tones for syllable in word]), bool(held)))
        elif words:
            words[-1][-1].then = max(words[-1][-1].then, word[-1].then)
    if not words:
        raise SongError("no syllable of the lyrics starts within a beat of a note of that part")
    return words
