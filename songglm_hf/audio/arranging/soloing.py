"""The soloist's notes: the hook in passages without words, and answers in the singer's rests."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from random import Random
from statistics import median

from ...chords import chord_at
from ...song import Note
from ...styles.band_notation import STOP
from ...theory.sections import INSTRUMENTAL_KINDS
from ..chord_voicing import chord_scale, degree_step, pitch_from
from ..dynamics import Stretch
from ..patterns import phrase_strokes
from ..styles import Level, random_for
from .chart import BandNote, Chart, Passage, varied_velocity

_ANSWER_ACCENT = 0.85
_MOST_ANSWER_BEATS = 8
_QUIET_ANSWER_SHARE = 0.6
_LONG_NOTE_SECONDS = 0.4


def _notes_between(notes: Sequence[Note], start: int, end: int) -> Sequence[Note]:
    first, stop = (bisect_left(notes, tick, key=lambda note: note.start) for tick in (start, end))
    return notes[first:stop]


def solo_transposition(notes: Sequence[Note], centre: int) -> int:
    """The octaves that bring a tune nearest to the soloist's centre, unless they leave MIDI's range."""
    pitches = [note.pitch for note in notes]
    semitones = 12 * round((centre - median(pitches)) / 12)
    return semitones if min(pitches) + semitones >= 0 and max(pitches) + semitones <= 127 else 0


def _hook_stretch(chart: Chart) -> Stretch | None:
    """The first chorus, or else the first stretch that is sung."""
    sung = [
        passage.stretch
        for passage in chart.passages
        if passage.stretch.kind not in INSTRUMENTAL_KINDS
        and chart.starts_a_note(passage.stretch.start, passage.stretch.end)
    ]
    return min(sung, key=lambda stretch: stretch.kind != "chorus", default=None)


def _fitted_pitch(chart: Chart, note: Note, tick: int) -> int:
    """The hook's own pitch, unless the chord at its new place is another one and clashes with it."""
    middle = note.duration // 2
    own_chord, chord = chord_at(chart.chords, note.start + middle), chord_at(chart.chords, tick + middle)
    if chord is None or (own_chord and own_chord.harmony == chord.harmony):
        return note.pitch
    tones = chord.harmony.pitch_classes
    is_long = chart.song.seconds(note.duration) >= _LONG_NOTE_SECONDS
    is_outside = note.pitch % 12 not in chord_scale(chord.harmony, chart.key)
    rubs = note.pitch % 12 not in tones and (note.pitch - 1) % 12 in tones
    if is_outside or (is_long and rubs):
        return min(
            (pitch_from(note.pitch - 6, tone) for tone in tones), key=lambda p: (abs(p - note.pitch), p)
        )
    return note.pitch


def _hook(chart: Chart, passage: Passage, source: Stretch, generator: Random) -> Iterator[BandNote]:
    """The hook from its start, over and over, wherever the singer is silent in this passage."""
    rules, sung = chart.rules.soloist, chart.played.notes
    hook = _notes_between(sung, source.start, source.end)
    transpose = solo_transposition(hook, rules.centre)
    end = min(passage.stretch.end, chart.ending)
    for repeat_start in range(passage.stretch.start, end, source.end - source.start):
        for note in hook:
            tick = repeat_start + note.start - source.start
            if tick >= end:
                break
            index = bisect_left(sung, tick + 1, key=lambda each: each.end)
            stop = min(tick + note.duration, end, sung[index].start if index < len(sung) else end)
            start = tick + chart.lateness(generator)
            if start < stop:
                velocity = varied_velocity(rules.velocity, generator)
                pitch = max(0, min(_fitted_pitch(chart, note, tick) + transpose, 127))
                yield BandNote(start, stop - start, pitch, velocity)


def _answer(chart: Chart, start: int, end: int, generator: Random) -> Iterator[BandNote]:
    """One of the longest answers that fit the whole beats of a rest."""
    rules, passage = chart.rules.soloist, chart.passage_at(start)
    first = bisect_left(passage.beats, start, key=lambda beat: beat.start)
    beats = [b for b in passage.beats[first : first + _MOST_ANSWER_BEATS] if b.start + b.duration <= end]
    fitting = [answer.split() for answer in rules.answers if len(answer.split()) <= len(beats)]
    chance = rules.answer_chance * (_QUIET_ANSWER_SHARE if passage.stretch.level <= Level.QUIET else 1)
    if passage.is_break or passage.stretch.kind in INSTRUMENTAL_KINDS:
        return
    if not fitting or generator.random() >= chance:
        return
    answer = generator.choices(fitting, weights=[len(each) ** 2 for each in fitting])[0]
    strokes = list(phrase_strokes(answer, beats[: len(answer)], chart.song))
    last_beat = beats[min(len(answer), len(beats) - 1)]  # the last note rings for a beat more, if it can
    stops = [stroke.tick for stroke in strokes[1:]] + [last_beat.start + last_beat.duration]
    for (tick, degree), stop in zip(strokes, stops, strict=False):
        chord = chord_at(chart.chords, tick)
        if degree == STOP or chord is None:
            continue
        root = pitch_from(rules.centre - 9, chord.harmony.root)
        pitch = root + degree_step(chord.harmony, degree, chart.key)
        velocity = varied_velocity(rules.velocity * passage.force_at(tick) * _ANSWER_ACCENT, generator)
        late_start, stop = tick + chart.lateness(generator), min(stop, chord.end)
        if late_start < stop:
            yield BandNote(late_start, stop - late_start, pitch, velocity)


def _last_notes(chart: Chart, generator: Random) -> Iterator[BandNote]:
    """The last chord's root, if the singer has finished."""
    rules, chord = chart.rules.soloist, chord_at(chart.chords, chart.ending)
    if chord and chart.played.notes[-1].end <= chart.ending:
        pitch = pitch_from(rules.centre - 6, chord.harmony.root)
        for tick, stop in pairwise([*chart.last_strokes, chord.end]):
            velocity = varied_velocity(rules.velocity * _ANSWER_ACCENT, generator)
            yield BandNote(tick, stop - tick, pitch, velocity)


def solo(chart: Chart) -> list[BandNote]:
    generator, source = random_for(chart.song, "solo"), _hook_stretch(chart)
    notes: list[BandNote] = []
    for passage in chart.passages:
        if source and passage.stretch.kind in INSTRUMENTAL_KINDS and not passage.is_break:
            notes += _hook(chart, passage, source, generator)
    for before, after in pairwise(chart.played.notes):
        if before.end < after.start:
            notes += _answer(chart, before.end, min(after.start, chart.ending), generator)
    return [*notes, *_last_notes(chart, generator)]
