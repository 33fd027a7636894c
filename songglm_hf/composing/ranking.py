"""What a musician would hold against a line's tune, judged when the whole line is there.

Likelihood has no say, since the likeliest line is the one just sung.
"""

from collections.abc import Sequence
from itertools import groupby, pairwise
from math import inf

from ..lyrics import Lyrics, normalize_word
from ..song import Note
from ..theory import Meter
from ..theory.accents import LIGHT_WORDS, WEAK_WORDS, is_on_strong_beat, stress_agreements
from ..theory.tunes import figures_of, is_on_chord, moves
from .lines import Line
from .rephrasing import LEAST_SHARE_KEPT, share_kept
from .request import Request
from .steering import Goal

_USUAL_REPEATED_SHARE = 0.6
_USUAL_ECHOED_SHARE = 0.65  # a hook repeats, so only a tune that does little else is at fault
_LONGEST_PLAIN_MELISMA = 4
_TOLERATED = 0.6  # real songs have small faults too, and a line without any is often a plain one


def _word_faults(notes: Sequence[Note], lyrics: Lyrics, meter: Meter) -> float:
    faults = 0.0
    for word, group in groupby(notes, lambda note: note.word):
        sung = list(group)
        faults += sum(1 - score for score in stress_agreements(sung, lyrics.stresses[word], meter))
        text = normalize_word(lyrics.words[word].text)
        faults += 0.4 * (
            text in LIGHT_WORDS and sung[-1] is not notes[-1] and sung[0].start % meter.bar_ticks == 0
        )
        if text in WEAK_WORDS:
            is_long = sung[-1].end - sung[0].start > meter.beat_ticks
            faults += 0.7 * is_on_strong_beat(sung[0], meter) + 0.5 * is_long
    return faults


def _time_faults(notes: Sequence[Note], line: Line, goal: Goal, meter: Meter) -> float:
    starts = [note.start for note in notes if note.syllable]
    faults = 0.5 * sum(later.start - note.end > 1.5 * meter.beat_ticks for note, later in pairwise(notes))
    faults += 5 * (notes[-1].start > goal.last_start) + 2 * (notes[len(notes) // 2].start < goal.place)
    faults += sum(min(abs(starts[at] - tick) / meter.beat_ticks, 3) / 2 for at, tick in goal.anchors)
    return faults + 0.8 * (line.ends_verse and notes[-1].end - starts[-1] < meter.beat_ticks)


def _borrowing_faults(notes: Sequence[Note], goal: Goal) -> float:
    """A chorus or a bridge that goes on with the verse's tune is not heard as one."""
    figures = figures_of(notes)
    return 1.5 * (2 * sum(figure in goal.taken_figures for figure in figures) > len(figures))


def _key_faults(notes: Sequence[Note], goal: Goal, request: Request) -> float:
    """Too many notes outside both the key and their chord, and one that rubs against the key's own."""
    is_outside = [
        note.pitch % 12 not in request.pitch_classes and not is_on_chord(note, goal.chords, if_none=False)
        for note in notes
    ]
    excess = sum(is_outside) - int(request.style.melody.most_outside * len(notes))
    # Such as F, F sharp, F: the ear takes one of the two for a mistake.
    wavers = sum(
        is_outside[at] and is_outside[at + 2] and abs(notes[at + 1].pitch - notes[at].pitch) == 1
        for at in range(len(notes) - 2)
    )
    return 4.0 * max(excess, 0) + 1.0 * wavers


def _melisma_faults(notes: Sequence[Note]) -> float:
    """A trill, a long run, or melismas on syllable after syllable, all make a tune fussy."""
    firsts = [at for at, note in enumerate(notes) if note.syllable]
    syllables = [notes[first:stop] for first, stop in pairwise([*firsts, len(notes)])]
    melismas = [[note.pitch for note in sung] for sung in syllables if len(sung) > 1]
    trills = sum(len(pitches) > 3 and len(set(pitches)) == 2 for pitches in melismas)
    runs = sum(len(pitches) > _LONGEST_PLAIN_MELISMA for pitches in melismas)
    return 1.0 * trills + 0.7 * runs + 0.7 * max(len(melismas) - 1 - len(syllables) // 6, 0)


def _tune_faults(notes: Sequence[Note], before: Sequence[Note], line: Line) -> float:
    intervals = [interval for interval, _ in moves(notes)]
    faults = 0.5 * sum(min(abs(a), abs(b)) > 5 for a, b in pairwise(intervals))
    faults += 0.5 * max(0.0, intervals.count(0) - _USUAL_REPEATED_SHARE * len(intervals))
    faults += 0.8 * (len(notes) > 5 and len({note.pitch for note in notes}) < 3)
    faults += 1.5 * (line.closes and bool(intervals) and abs(intervals[-1]) > 5)
    # A figure may come back, but a tune that is mostly echoes goes nowhere.
    figures = figures_of([*before, *notes])
    own = len(figures) - len(figures_of(before))
    echoed = [figure in figures[:at] for at, figure in enumerate(figures)]
    excess = sum(echoed) - _USUAL_ECHOED_SHARE * len(echoed)
    return faults + 0.4 * max(0.0, min(excess, sum(echoed[len(echoed) - own :])))


def faults(
    notes: Sequence[Note], before: Sequence[Note], lyrics: Lyrics, line: Line, goal: Goal, request: Request
) -> float:
    """0 for a line that is as good as most real ones. `before` holds the latest notes of the song."""
    if goal.draft and share_kept(notes, goal.draft) < LEAST_SHARE_KEPT:
        return inf  # it is another tune
    found = _word_faults(notes, lyrics, request.meter) + _time_faults(notes, line, goal, request.meter)
    found += _tune_faults(notes, () if goal.draft else before, line) + _borrowing_faults(notes, goal)
    found += _key_faults(notes, goal, request) + _melisma_faults(notes)
    return max(0.0, found - _TOLERATED)
