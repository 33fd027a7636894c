"""Sections from what recurs: the same words again are a chorus, and the same tune with new words a verse."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ..lyrics import normalize_word
from ..theory import TICKS_PER_QUARTER
from ..theory.sections import Section
from .draft import Draft, DraftWord
from .quantizing import Floats, Ints

MIN_SONG_BARS, MAX_SONG_BARS = 24, 512
MIN_SECTION_BARS = 4

_KINDS = ("verse", "chorus", "bridge")
_WORD_RUN = 4
_FAR_BARS = 8
_VERSE_SHARE = 0.4
_STEP = TICKS_PER_QUARTER // 2
_SAME_TUNE = 0.5
_CHANGE_COST = 0.8
_CHORUS_FROM = 0.45
_NEW_WORDS_WEIGHT = 0.5
_BRIDGE_BELOW = 0.4

Line = list[DraftWord]


def _share_sung_again(lines: Sequence[Line], bar: int) -> Floats:
    """For each line, the share of its words that lie in a run of words which comes again far away."""
    words = [word for line in lines for word in line]
    texts = [normalize_word(word.text).replace("'", "") for word in words]
    places = defaultdict(list)
    for index in range(len(words) - _WORD_RUN + 1):
        places[tuple(texts[index : index + _WORD_RUN])].append(index)
    times = np.ones(len(words))
    for found in (found for found in places.values() if len(found) > 1):
        count, last = 0, -_FAR_BARS * bar
        for start in (words[index].notes[0].start for index in found):
            if start - last >= _FAR_BARS * bar:
                count, last = count + 1, start
        for index in found:
            run = times[index : index + _WORD_RUN]
            np.maximum(run, count, out=run)
    # Where the whole song is sung twice, twice is no sign of a chorus.
    is_repeated = (times > np.quantile(times, _VERSE_SHARE, method="lower")).astype(float)
    sizes = np.array([len(line) for line in lines])
    return np.add.reduceat(is_repeated, np.cumsum(sizes) - sizes) / sizes


def _rolls(draft: Draft) -> tuple[Ints, Ints]:
    """The pitch and the word at each eighth; 0 in a rest."""
    pitches, words = np.zeros((2, draft.words[-1].notes[-1].end // _STEP + 2), np.int64)
    numbers: dict[str, int] = {}
    for word in draft.words:
        number = numbers.setdefault(normalize_word(word.text), len(numbers) + 1)
        for note in word.notes:
            steps = slice(note.start // _STEP, (note.end - 1) // _STEP + 1)
            pitches[steps], words[steps] = note.pitch + 1, number
    return pitches, words


def _likeness(roll: Ints, lags: Ints, firsts: Ints, stops: Ints) -> Floats:
    """(lags, stretches): the share of a stretch's sung steps that are the same so many steps away."""
    padded = np.pad(roll, len(roll))
    others = np.lib.stride_tricks.sliding_window_view(padded, len(roll))[len(roll) + lags]
    same = np.pad(np.cumsum((others == roll) & (roll > 0), 1), ((0, 0), (1, 0)))
    sung = np.append(0, np.cumsum(roll > 0))
    return (same[:, stops] - same[:, firsts]) / np.maximum(sung[stops] - sung[firsts], 1)


def _likeliest_kinds(scores: Floats) -> list[str]:
    moves = -_CHANGE_COST * (1 - np.eye(len(_KINDS)))
    totals, sources = scores[0], []
    for score in scores[1:]:
        sources.append((totals + moves).argmax(1))
        totals = (totals + moves).max(1) + score
    path = [int(totals.argmax())]
    for source in reversed(sources):
        path.append(int(source[path[-1]]))
    return [_KINDS[kind] for kind in reversed(path)]


def _opening_bar(line: Line, bar: int) -> int:
    """The bar that a line opens, taking notes in the second half of a bar for a pickup."""
    return (line[0].notes[0].start + bar // 2 - 1) // bar


def _sections(lines: Sequence[Line], openings: dict[int, str], bar: int) -> tuple[Section, ...]:
    """A section from each opening line. It ends at the next, or where a long rest begins."""
    firsts: list[int] = []
    for first in sorted(openings):
        if (
            not firsts
            or _opening_bar(lines[first], bar) - _opening_bar(lines[firsts[-1]], bar) >= MIN_SECTION_BARS
        ):
            firsts.append(first)
    sections = []
    for first, stop in zip(firsts, [*firsts[1:], len(lines)], strict=True):
        start = _opening_bar(lines[first], bar)
        bars = max(lines[stop - 1][-1].notes[-1].start // bar + 1 - start, 1)
        bars += bars % 2
        if stop < len(lines) and (room := _opening_bar(lines[stop], bar) - start) < bars + MIN_SECTION_BARS:
            bars = room
        elif stop < len(lines):
            bars += bars % 4
        sections.append(Section(start * bar, bars * bar, openings[first]))
    return tuple(sections)


def sections_from_repetition(draft: Draft) -> tuple[Section, ...]:
    """Verses, choruses and bridges for a song whose lines are known; none if too little of it recurs."""
    lines, bar = draft.lines(), draft.bar_ticks
    bars = draft.words[-1].notes[-1].end // bar
    if not bars - draft.words[0].notes[0].start // bar >= MIN_SONG_BARS or bars > MAX_SONG_BARS:
        return ()
    pitches, words = _rolls(draft)
    firsts = np.array([line[0].notes[0].start // _STEP for line in lines])
    stops = np.array([(line[-1].notes[-1].end - 1) // _STEP + 1 for line in lines])
    lags = np.array([lag for lag in range(-bars, bars + 1) if abs(lag) >= _FAR_BARS]) * (bar // _STEP)
    # One short line can match by chance, so each is judged with a neighbour.
    ahead = _likeness(pitches, lags, firsts, np.append(stops[1:], stops[-1]))
    tune = np.minimum(_likeness(pitches, lags, firsts, stops), np.maximum(ahead, np.roll(ahead, 1, 1)))
    again = _share_sung_again(lines, bar)
    new_words = (tune * (_likeness(words, lags, firsts, stops) < 0.4)).max(0)
    if np.mean(again > 0.7) < 0.15 and np.mean(new_words > 0.7) < 0.3:
        return ()

    chorus = 2 * (again - _CHORUS_FROM - _NEW_WORDS_WEIGHT * np.maximum(new_words - _SAME_TUNE, 0))
    bridge = np.where(firsts > 0.35 * firsts[-1], 2 * (_BRIDGE_BELOW - np.maximum(tune.max(0), again)), -9)
    weights = np.minimum((stops - firsts) / (2 * bar // _STEP), 1.5)
    kinds = _likeliest_kinds(np.stack([np.zeros(len(lines)), chorus, bridge + 0.3], 1) * weights[:, None])

    openings, index = {}, 0
    for kind, run in groupby(kinds):
        openings[index] = kind
        index += len(list(run))
    # Two of a kind in a row part where the first one's opening tune comes back.
    for first, kind in list(openings.items()):
        stop = min((later for later in openings if later > first), default=len(lines))
        returns = (ahead[:, first] >= _SAME_TUNE) & (lags > 0)
        last = firsts[first]
        for step in firsts[first] + lags[returns]:
            if min(step - last, stops[stop - 1] - step + bar // _STEP * 2) >= _FAR_BARS * bar // _STEP:
                openings[int(np.abs(firsts - step).argmin())], last = kind, step
    sections = _sections(lines, openings, bar)
    return sections if len(sections) > 1 else ()
