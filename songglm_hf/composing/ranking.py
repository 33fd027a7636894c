"""What a musician would hold against a line's tune, judged when the whole line is there.

Each rule counts one kind of fault, and RULES gives each its weight. The model's likelihood has no say,
since the likeliest line is the one just sung.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, pairwise
from math import inf
from statistics import fmean

from ..lyrics import Lyrics, normalize_word
from ..song import Note
from ..theory import TICKS_PER_QUARTER, Meter
from ..theory.accents import LIGHT_WORDS, WEAK_WORDS, is_on_strong_beat, stress_agreements
from ..theory.tunes import Figure, figures_of, is_on_chord, moves
from .lines import Line
from .rephrasing import LEAST_SHARE_KEPT, share_kept
from .request import Request
from .steering import Goal

TOLERATED = 0.6  # real songs have small faults too, and a line without any is often a plain one

_FOURTH = 5  # semitones
_EIGHTH, _SIXTEENTH = TICKS_PER_QUARTER // 2, TICKS_PER_QUARTER // 4
_LONG_REST_BEATS = 1.5
_MOST_BEATS_OFF_A_CHORD = 3
_USUAL_REPEATED_PITCHES = 0.7
_USUAL_REPEATED_FIGURES = 0.65  # a hook repeats, so only a tune that does little else is at fault
_HOOK_SYLLABLES = 3
_NEW_CONTOUR_COST = 0.4
_LONGEST_PLAIN_MELISMA = 4  # notes
_SYLLABLES_PER_EXTRA_MELISMA = 6


@dataclass
class Candidate:
    """One tune for a line. `before` holds the latest notes of the song."""

    notes: Sequence[Note]
    before: Sequence[Note]
    lyrics: Lyrics
    line: Line
    goal: Goal
    request: Request

    @property
    def meter(self) -> Meter:
        return self.request.meter

    @cached_property
    def words(self) -> list[tuple[str, list[Note]]]:
        """Each word's normalized text and its notes."""
        by_word = groupby(self.notes, lambda note: note.word)
        return [(normalize_word(self.lyrics.words[word].text), list(notes)) for word, notes in by_word]

    @cached_property
    def syllables(self) -> list[Sequence[Note]]:
        firsts = [index for index, note in enumerate(self.notes) if note.syllable]
        return [self.notes[first:stop] for first, stop in pairwise([*firsts, len(self.notes)])]

    @cached_property
    def intervals(self) -> list[int]:
        return [interval for interval, _ in moves(self.notes)]

    @cached_property
    def is_outside(self) -> list[bool]:
        """For each note, whether it is in neither the key nor its chord."""
        inside, chords = self.request.pitch_classes, self.goal.chords
        return [
            note.pitch % 12 not in inside and not is_on_chord(note, chords, if_none=False)
            for note in self.notes
        ]


def misplaced_stresses(tune: Candidate) -> float:
    return sum(
        1 - agreement
        for _, notes in tune.words
        for agreement in stress_agreements(notes, tune.lyrics.stresses[notes[0].word], tune.meter)
    )


def light_words_on_the_bar_line(tune: Candidate) -> float:
    """Such as "and" or "is", unless it ends the line."""
    return sum(
        text in LIGHT_WORDS and notes[0].start % tune.meter.bar_ticks == 0 for text, notes in tune.words[:-1]
    )


def light_words_that_steal_the_bar_line(tune: Candidate) -> float:
    """As in "carry | me", where the word that matters is left in the pickup."""
    return sum(
        text in LIGHT_WORDS
        and notes[0].start % tune.meter.bar_ticks == 0
        and text_before not in LIGHT_WORDS | WEAK_WORDS
        and not any(is_on_strong_beat(note, tune.meter) for note in notes_before)
        for (text_before, notes_before), (text, notes) in pairwise(tune.words[:-1])
    )


def articles_on_strong_beats(tune: Candidate) -> float:
    return sum(text in WEAK_WORDS and is_on_strong_beat(notes[0], tune.meter) for text, notes in tune.words)


def held_articles(tune: Candidate) -> float:
    beat = tune.meter.beat_ticks
    return sum(text in WEAK_WORDS and notes[-1].end - notes[0].start > beat for text, notes in tune.words)


def long_rests(tune: Candidate) -> float:
    longest = _LONG_REST_BEATS * tune.meter.beat_ticks
    return sum(later.start - note.end > longest for note, later in pairwise(tune.notes))


def runs_late(tune: Candidate) -> float:
    return tune.notes[-1].start > tune.goal.last_start


def is_mostly_pickup(tune: Candidate) -> float:
    return tune.notes[len(tune.notes) // 2].start < tune.goal.place


def beats_off_typed_chords(tune: Candidate) -> float:
    """How far each syllable that has a chord typed over it lies from that chord."""
    distances = (abs(tune.syllables[number][0].start - tick) for number, tick in tune.goal.anchors)
    return sum(min(distance / tune.meter.beat_ticks, _MOST_BEATS_OFF_A_CHORD) for distance in distances)


def ends_a_verse_short(tune: Candidate) -> float:
    last = tune.syllables[-1]
    return tune.line.ends_verse and last[-1].end - last[0].start < tune.meter.beat_ticks


def mixes_triplets_and_sixteenths(tune: Candidate) -> float:
    """The two belong to different feels, so a line with both sounds like swing that is half written out."""
    offsets = {note.start % _EIGHTH for note in tune.notes} - {0}
    return _SIXTEENTH in offsets and len(offsets) > 1


def leaps_in_a_row(tune: Candidate) -> float:
    return sum(min(abs(first), abs(second)) > _FOURTH for first, second in pairwise(tune.intervals))


def excess_repeated_pitches(tune: Candidate) -> float:
    return max(0.0, tune.intervals.count(0) - _USUAL_REPEATED_PITCHES * len(tune.intervals))


def is_stuck_on_two_pitches(tune: Candidate) -> float:
    return len(tune.notes) > 5 and len({note.pitch for note in tune.notes}) < 3


def leaps_to_the_last_note(tune: Candidate) -> float:
    """Of the whole song."""
    return tune.line.closes and bool(tune.intervals) and abs(tune.intervals[-1]) > _FOURTH


def ends_off_its_chord(tune: Candidate) -> float:
    return not is_on_chord(tune.notes[-1], tune.goal.chords, if_none=True)


def excess_repeated_figures(tune: Candidate) -> float:
    """The line's five-note figures that were sung lately, past the share that a song with a hook has."""
    before = () if tune.goal.draft else tune.before
    figures = figures_of([*before, *tune.notes])
    first_places: dict[Figure, int] = {}
    is_repeat = [first_places.setdefault(figure, index) < index for index, figure in enumerate(figures)]
    excess = sum(is_repeat) - _USUAL_REPEATED_FIGURES * len(figures)
    return max(0.0, min(excess, sum(is_repeat[-len(tune.notes) :])))


@lru_cache(maxsize=64)  # every candidate of several lines asks for the same ones
def _text_runs(syllables: tuple[str, ...]) -> list[tuple[int, tuple[str, ...]]]:
    texts = tuple(map(normalize_word, syllables))
    runs = (texts[start : start + _HOOK_SYLLABLES] for start in range(len(texts) - _HOOK_SYLLABLES + 1))
    return [(start, text) for start, text in enumerate(runs) if len(set(text)) > 1]


def _syllable_runs(notes: Sequence[Note]) -> Iterator[tuple[tuple[str, ...], list[Note]]]:
    """The text and the first notes of every few syllables in a row, other than "la la la" and the like."""
    firsts = [note for note in notes if note.syllable]
    for start, text in _text_runs(tuple(note.syllable for note in firsts)):
        yield text, firsts[start : start + _HOOK_SYLLABLES]


def drops_a_hook(tune: Candidate) -> float:
    """The share of its lately sung words that come again in another rhythm. A new contour counts for less."""
    if tune.goal.draft:
        return 0
    by_line = groupby(tune.before, lambda note: tune.lyrics.words[note.word].phrase)
    last_sung = {text: run for _, notes in by_line for text, run in _syllable_runs(list(notes))}
    changes = []
    for text, run in _syllable_runs(tune.notes):
        if text in last_sung:
            (intervals, times), (old_intervals, old_times) = (
                zip(*moves(each), strict=True) for each in (run, last_sung[text])
            )
            changes.append(1 if times != old_times else _NEW_CONTOUR_COST * (intervals != old_intervals))
        last_sung[text] = run
    return fmean(changes or [0])


def borrows_another_sections_tune(tune: Candidate) -> float:
    """A chorus or a bridge that goes on with the verse's tune is not heard as one."""
    figures = figures_of(tune.notes)
    return 2 * sum(figure in tune.goal.taken_figures for figure in figures) > len(figures)


def excess_outside_notes(tune: Candidate) -> float:
    allowed = round(tune.request.style.melody.most_outside * len(tune.notes))
    return max(sum(tune.is_outside) - allowed, 0)


def semitone_wavers(tune: Candidate) -> float:
    """Such as F, F sharp, F in D major. The ear takes one of the two pitches for a mistake."""
    triples = zip(tune.is_outside, tune.intervals, tune.is_outside[2:], strict=False)
    return sum(first and abs(interval) == 1 and third for first, interval, third in triples)


def trills(tune: Candidate) -> float:
    return sum(len(notes) > 3 and len({note.pitch for note in notes}) == 2 for notes in tune.syllables)


def melismas_on_articles(tune: Candidate) -> float:
    return sum((text in WEAK_WORDS or text == "and") and len(notes) > 1 for text, notes in tune.words)


def long_melismas(tune: Candidate) -> float:
    return sum(len(notes) > _LONGEST_PLAIN_MELISMA for notes in tune.syllables)


def excess_melismas(tune: Candidate) -> float:
    allowed = 1 + len(tune.syllables) // _SYLLABLES_PER_EXTRA_MELISMA
    return max(sum(len(notes) > 1 for notes in tune.syllables) - allowed, 0)


RULES: dict[Callable[[Candidate], float], float] = {
    # The words must be understood. One wrong stress is enough to lose to a line without it.
    misplaced_stresses: 1.0,
    articles_on_strong_beats: 0.7,
    light_words_that_steal_the_bar_line: 0.7,
    held_articles: 0.5,
    light_words_on_the_bar_line: 0.4,
    # The line must keep its place, since a late one costs the song extra bars.
    runs_late: 5.0,
    is_mostly_pickup: 2.0,
    mixes_triplets_and_sixteenths: 1.0,
    ends_a_verse_short: 0.8,
    long_rests: 0.5,
    beats_off_typed_chords: 0.5,
    # A wrong note is heard by everyone, so it outweighs every matter of taste.
    excess_outside_notes: 4.0,
    semitone_wavers: 1.0,
    ends_off_its_chord: 0.5,
    # The tune must be singable, and go somewhere.
    leaps_to_the_last_note: 1.5,
    drops_a_hook: 2.0,
    borrows_another_sections_tune: 1.5,
    is_stuck_on_two_pitches: 0.8,
    leaps_in_a_row: 0.5,
    excess_repeated_pitches: 0.5,
    excess_repeated_figures: 0.4,
    # Ornaments soon make a tune fussy.
    trills: 1.0,
    melismas_on_articles: 0.7,
    long_melismas: 0.7,
    excess_melismas: 0.7,
}
"""Each rule, and the weight of one of its faults."""


def faults(
    notes: Sequence[Note], before: Sequence[Note], lyrics: Lyrics, line: Line, goal: Goal, request: Request
) -> float:
    """0 for a line that is as good as most real ones. `before` holds the latest notes of the song."""
    if goal.draft and share_kept(notes, goal.draft) < LEAST_SHARE_KEPT:
        return inf  # it is another tune
    tune = Candidate(notes, before, lyrics, line, goal, request)
    return max(0.0, sum(weight * rule(tune) for rule, weight in RULES.items()) - TOLERATED)
