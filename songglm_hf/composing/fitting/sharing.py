"""How whole lyrics share a wordless tune: how often it is sung, and which of its notes each line gets."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from math import inf, log

from ...formats.midi.setting import clearest_starts, pause_before
from ...formats.wordless import NO_WORD
from ...song import Note, Word
from ..lines import Line

_USUAL_SYLLABLES_A_NOTE = 0.9
_FEWEST_SYLLABLES_A_NOTE = 0.4
_MOST_SYLLABLES_A_NOTE = 4
_SPLIT_VERSE_COST = 0.15
_UNEVEN_LINE_COST = 2.0
_FURTHEST_CUT = 16
"""Notes between the end of a line and its even share of the tune."""


def stanzas(lines: Sequence[Line], note_count: int) -> list[Sequence[Line]]:
    """The lines that are sung each time through the tune. A verse stays together where it can."""
    sung = [0, *accumulate(line.syllables for line in lines)]
    best = [(0.0, 0)]  # for each number of lines: the least cost, and where the last stanza starts
    for stop in range(1, len(lines) + 1):
        ways: list[tuple[float, int]] = []
        for first in range(stop - 1, -1, -1):
            syllables = sung[stop] - sung[first]
            if ways and syllables > _MOST_SYLLABLES_A_NOTE * note_count:
                break
            ways.append((best[first][0] + log(syllables / note_count / _USUAL_SYLLABLES_A_NOTE) ** 2, first))
        cost, first = min(ways)
        best.append((cost + _SPLIT_VERSE_COST * (not lines[stop - 1].ends_verse), first))
    stops = [len(lines)]
    while stops[-1]:
        stops.append(best[stops[-1]][1])
    return [lines[first:stop] for first, stop in pairwise(reversed(stops))]


def notes_to_sing(tune: Sequence[Note], syllables: int) -> int:
    """All of the tune's notes; or for very few syllables, those of its first phrases."""
    if syllables >= _FEWEST_SYLLABLES_A_NOTE * len(tune):
        return len(tune)
    phrase_ends = [at for at in range(1, len(tune)) if tune[at].word != tune[at - 1].word]
    wanted = syllables / _USUAL_SYLLABLES_A_NOTE
    return min([*phrase_ends, len(tune)], key=lambda count: abs(log(count / wanted)))


def line_ends(tune: Sequence[Note], lines: Sequence[Line]) -> list[int]:
    """How many notes have been sung by the end of each line: at clear pauses, and near its share of them."""
    if len(tune) < len(lines):
        return [len(tune)]
    notes_a_syllable = len(tune) / sum(line.syllables for line in lines)
    totals, origins, sung = {0: 0.0}, [], 0
    for number, line in enumerate(lines, 1):
        sung += line.syllables
        fewest, most = min(totals) + 1, len(tune) - (len(lines) - number)
        even = min(max(round(sung * notes_a_syllable), fewest), most)
        stops = range(max(even - _FURTHEST_CUT, fewest), min(even + _FURTHEST_CUT, most) + 1)
        wanted = line.syllables * notes_a_syllable
        ways = {
            stop: min(
                (
                    total + _UNEVEN_LINE_COST * log((stop - first) / wanted) ** 2 if first < stop else inf,
                    first,
                )
                for first, total in totals.items()
            )
            for stop in stops
        }
        pauses = {stop: pause_before(tune, stop) for stop in stops if stop < len(tune)}
        totals = {stop: cost - pauses.get(stop, 0) for stop, (cost, _) in ways.items()}
        origins.append({stop: first for stop, (_, first) in ways.items()})
    ends = [len(tune)]
    for origin in reversed(origins[1:]):
        ends.append(origin[ends[-1]])
    return ends[::-1]


def as_first_verse(tune: Sequence[Note], lines: Sequence[Line]) -> tuple[list[Word], list[Note]]:
    """The tune as if it had been sung to lines of these lengths, with melismas on its spare notes."""
    words: list[Word] = []
    notes = []
    for phrase, (first, stop) in enumerate(pairwise([0, *line_ends(tune, lines)])):
        sung = set(clearest_starts(tune, first, stop, lines[phrase].syllables))
        for index in range(first, stop):
            if index in sung:
                words.append(Word(NO_WORD, phrase))
            notes.append(replace(tune[index], word=len(words) - 1, syllable=NO_WORD if index in sung else ""))
    return words, notes
