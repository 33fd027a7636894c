"""The notes that follow once every new syllable has its onset in the old tune."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...song import Note
from ...theory.tunes import SHORTEST_BREATH
from ...tokens.grid import DURATIONS
from .syllables import Syllable
from .tune import EIGHTH, SHORTEST_REST, Tune


@dataclass
class _Tone:
    start: int
    end: int
    pitch: int


def _first_tone(tune: Tune, index: int, start: int, is_tail: bool) -> tuple[_Tone, int]:
    """The tone at `start`, which lies in or after the note `index`, and the old note that it stands for."""
    notes = tune.notes
    if index >= 0 and start < notes[index].end:
        # A triplet may end just behind a straight onset, which would leave too little time to sing.
        return _Tone(start, max(notes[index].end, start + DURATIONS[0]), notes[index].pitch), index
    if is_tail:
        return _Tone(start, start + tune.meter.beat_ticks, notes[index].pitch), index
    return _Tone(start, notes[index + 1].end, notes[index + 1].pitch), index + 1


def _tones(tune: Tune, first: _Tone, index: int, stop: int, may_slur: bool, keeps_notes: bool) -> list[_Tone]:
    """A syllable's tones: `first`, and the old notes that run on from it before `stop`.

    A note that has lost its syllable is slurred if it is long or `may_slur`, and else joins the one before.
    """
    tones, beat, longest = [first], tune.meter.beat_ticks, first.end - first.start
    while index + 1 < len(tune.notes) and (note := tune.notes[index + 1]).start < stop:
        if note.syllable and not tune.runs_on(index):
            break
        last, length, index = tones[-1], min(note.end, stop) - note.start, index + 1
        held = note.start - last.start
        is_anticipated = last.start % beat and held <= EIGHTH and note.start % beat == 0
        is_slurred = not is_anticipated and (may_slur or min(held, length) >= beat or held >= 2 * beat)
        if not note.syllable or keeps_notes or (is_slurred and note.pitch != last.pitch):
            tones.append(_Tone(note.start, note.end, note.pitch))
            longest = length
        else:
            if length > longest or (is_anticipated and length == longest):
                last.pitch, longest = note.pitch, length
            last.end = note.end
    return tones


def _durations(ticks: int, must_fill: bool) -> Iterator[int]:
    """The longest duration of the grid that fits; or, where it `must_fill`, as many as that takes."""
    while ticks >= DURATIONS[0]:
        fitting = DURATIONS[: bisect_right(DURATIONS, ticks)]
        exact = (d for d in reversed(fitting) if d == ticks or ticks - d in DURATIONS)
        duration = next(exact, fitting[-1]) if must_fill else fitting[-1]
        yield duration
        ticks = ticks - duration if must_fill else 0


def underlay(
    tune: Tune, syllables: Sequence[Syllable], starts: Sequence[int], latest: int, keeps_notes: bool = False
) -> tuple[Note, ...]:
    """Slurs are made as far as they make up for the melismas that new syllables took.

    With `keeps_notes`, every note that has no syllable is slurred, so that the tune keeps its pitches.
    """
    old_starts, taken = [note.start for note in tune.notes], set(starts)
    old_heads = {old_starts[head] for head in tune.heads}
    is_intact = taken == old_heads
    slurs = sum(
        not later.syllable and later.start in taken and bool(note.syllable)
        for note, later in zip(tune.notes, tune.notes[1:], strict=False)
    )

    def is_tail(start: int) -> bool:
        """Whether an onset in a rest goes with the note before it."""
        index = bisect_right(old_starts, start) - 1
        if index < 0 or (past := start - tune.notes[index].end) < 0:
            return False
        silence = tune.silence_after(index)
        return index + 1 == len(old_starts) or past < min(silence // 2, tune.meter.beat_ticks)

    notes = list[Note]()
    for syllable, start, stop in zip(syllables, starts, [*starts[1:], latest], strict=True):
        first, index = _first_tone(tune, bisect_right(old_starts, start) - 1, start, is_tail(start))
        tones = _tones(tune, first, index, stop, slurs > 0, keeps_notes)
        if syllable.is_article and not (is_intact or keeps_notes):
            tones = [_Tone(first.start, tones[-1].end, first.pitch)]
        if syllable.ends_line and stop < latest and stop not in old_heads:
            # A new pickup takes its breath from the melisma before it.
            tones[1:] = [tone for tone in tones[1:] if stop - tone.start >= SHORTEST_BREATH]
        slurs -= len(tones) > 1 and bool(tune.notes[index + 1].syllable)
        last = tones[-1]
        last.end = min(last.end, stop)
        if not syllable.ends_word or (not syllable.ends_line and is_tail(stop) and stop - last.end < EIGHTH):
            last.end = stop
        elif syllable.ends_line and stop < latest and not is_intact and last.end - last.start > 2 * EIGHTH:
            last.end = min(last.end, stop - SHORTEST_REST)
        text = syllable.text
        for tone, following in zip(tones, [*tones[1:], None], strict=True):
            tick, end = tone.start, following.start if following else tone.end
            for duration in _durations(end - tick, must_fill=bool(following) or not syllable.ends_word):
                notes.append(Note(tick, duration, tone.pitch, syllable.word, text))
                tick, text = tick + duration, ""
    return tuple(notes)
