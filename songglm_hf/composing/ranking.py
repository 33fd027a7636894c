"""What a musician would hold against a line's tune, judged when the whole line is there."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import median

from ..accents import WEAK_WORDS, is_on_strong_beat, stress_agreements
from ..lyrics import Lyrics, normalize_word
from ..phrases import ends_with_punctuation
from ..song import Note
from ..theory import Meter
from .form import Line
from .request import Request

_LIKELIHOOD_WEIGHT = 0.5
_USUAL_REPEATED_SHARE = 0.4
_NARROWEST_GOOD_SPAN = 9


def _word_faults(notes: Sequence[Note], lyrics: Lyrics, meter: Meter) -> float:
    faults = 0.0
    for word, group in groupby(notes, lambda note: note.word):
        sung = list(group)
        faults += 3 * sum(1 - score for score in stress_agreements(sung, lyrics.stresses[word], meter))
        if normalize_word(lyrics.words[word].text) in WEAK_WORDS:
            is_long = sung[-1].end - sung[0].start > meter.beat_ticks
            faults += is_on_strong_beat(sung[0], meter) + 0.5 * is_long
    return faults


def _rhythm_faults(notes: Sequence[Note], lyrics: Lyrics, line: Line, meter: Meter) -> float:
    faults = 0.0
    for note, following in pairwise(notes):
        if not ends_with_punctuation(lyrics.words[note.word].text):
            faults += min(2.0, (following.start - note.end) / meter.beat_ticks)
    last = next(note for note in reversed(notes) if note.syllable)
    faults += 0.5 * (notes[-1].end - last.start <= median(note.duration for note in notes))
    if line.ends_verse or line.closes:
        faults += 1.5 * (lyrics.stresses[line.stop - 1][-1] > 0 and not is_on_strong_beat(last, meter))
    return faults


def _pitch_faults(notes: Sequence[Note], before: Sequence[Note], line: Line, request: Request) -> float:
    pitches = [note.pitch for note in (*before[-1:], *notes)]
    moves = [later - earlier for earlier, later in pairwise(pitches)]
    faults = (
        sum(abs(move) > 7 for move in moves) + sum(min(abs(a), abs(b)) > 4 for a, b in pairwise(moves)) / 2
    )
    faults += 0.6 * max(0.0, moves.count(0) - _USUAL_REPEATED_SHARE * len(moves))
    faults += 0.5 * (line.ends_verse and pitches[-1] % 12 not in request.key.triad)
    if line.closes and moves:
        faults += 1.5 * (abs(moves[-1]) > 4)
    if len(so_far := [note.pitch for note in (*before, *notes)]) > 12:
        faults += 0.25 * max(0, _NARROWEST_GOOD_SPAN - max(so_far) + min(so_far))
    return faults


def merit(
    notes: Sequence[Note],
    log_chance: float,
    before: Sequence[Note],
    lyrics: Lyrics,
    line: Line,
    request: Request,
) -> float:
    """The model's mean log chance a note, less the faults. `before` holds the latest notes of the song."""
    meter = Meter.parse(request.conditions.meter)
    faults = _word_faults(notes, lyrics, meter) + _rhythm_faults(notes, lyrics, line, meter)
    return _LIKELIHOOD_WEIGHT * log_chance / len(notes) - faults - _pitch_faults(notes, before, line, request)
