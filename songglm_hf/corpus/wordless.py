"""Melodies without words. While one is cleaned each note is a word, and at the end each line is."""

from fractions import Fraction
from itertools import pairwise
from statistics import median

from ..formats.wordless import NO_WORD
from ..song import Song
from ..theory import TICKS_PER_QUARTER
from .draft import Draft, DraftNote, DraftWord, Rejection
from .melody import rescale

MIN_NOTES = 10
MAX_LINE_NOTES = 16
MIN_BARS = 3
"""A clip of four bars often rests in its first or its last."""
MAX_NOTES_A_SECOND = 6
MAX_WIDE_LEAP_SHARE = 0.2
SUNG_MEDIANS = range(48, 85)

_HALF_TIME_TEMPO = 75
_FIFTH = 7


def has_words(song: Song) -> bool:
    return any(word.text != NO_WORD for word in song.words)


def forget_words(draft: Draft) -> None:
    draft.words = [
        DraftWord(NO_WORD, [DraftNote(note.start, note.end, note.pitch, NO_WORD)]) for note in draft.notes
    ]


def join_lines(draft: Draft) -> None:
    draft.words = [
        DraftWord(NO_WORD, [word.notes[0] for word in line], True, line[-1].ends_verse)
        for line in draft.lines()
    ]


def check_singable(draft: Draft) -> None:
    """With no words to show that a voice sings it, refuse what looks like a riff, a run or an arpeggio."""
    notes = draft.notes
    if len(notes) < MIN_NOTES:
        raise Rejection("too short", f"fewer than {MIN_NOTES} notes")
    pitches = [note.pitch for note in notes]
    rate = (len(notes) - 1) / (notes[-1].start - notes[0].start) * TICKS_PER_QUARTER * draft.tempo / 60
    leaps = sum(abs(pitch - before) > _FIFTH for before, pitch in pairwise(pitches)) / len(pitches)
    if len(set(pitches)) < 3:
        raise Rejection("not a sung tune", "fewer than 3 pitches")
    if int(median(pitches)) not in SUNG_MEDIANS:
        raise Rejection("not a sung tune", "it lies outside the range of voices")
    if rate > MAX_NOTES_A_SECOND:
        raise Rejection("not a sung tune", f"{rate:.1f} notes a second")
    if leaps > MAX_WIDE_LEAP_SHARE:
        raise Rejection("not a sung tune", f"{leaps:.0%} of its intervals are over a fifth")


def fit_notation(draft: Draft) -> None:
    """Mend two habits of melody collections: 4/4 assumed for a waltz, and slow sixteenths for eighths."""
    if draft.meter != "4/4":
        return
    beats = [chord.start / TICKS_PER_QUARTER for chord in draft.chords[1:]]
    in_three, in_four = (sum(beat % size == 0 for beat in beats) for size in (3, 4))
    step = median(later.start - note.start for note, later in pairwise(draft.notes))
    if len(beats) >= 5 and in_three >= 0.9 * len(beats) and in_four <= 0.6 * len(beats):
        draft.meter = "3/4"
    elif draft.tempo < _HALF_TIME_TEMPO and step <= TICKS_PER_QUARTER / 4:
        rescale(draft, Fraction(2))
