"""The drummer's notes: the groove, fills between the singer's notes, and a cymbal where a chorus starts."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import product, takewhile
from random import Random
from typing import NamedTuple

from ...styles.band_notation import FILL_DRUMS
from ...styles.general_midi import DRUM_KEYS
from ..patterns import phrase_strokes, repeated_pattern
from ..pulse import Beat
from ..styles import Level, random_for
from .chart import BandNote, Chart, Passage, varied_velocity

Hits = dict[tuple[int, int], float]
"""The velocity at each tick and key."""

_KICK = DRUM_KEYS["kick"]
_FEET = (_KICK, DRUM_KEYS["pedal hi-hat"])
_ACCENTS = {"X": 1.0, "x": 0.8, "g": 0.48}
_FILL_ACCENTS = (0.72, 0.94)  # a fill grows from the first to the second
_CYMBAL_ACCENT = 0.85
_BARS_IN_A_PHRASE = 4
_PHRASE_FILL_CHANCE = 0.6
_HIT_TICKS = 60


class _Fill(NamedTuple):
    start: int
    end: int
    hits: Hits


def _plays(chart: Chart, passage: Passage) -> bool:
    if not any(drum.patterns[passage.stretch.level] for drum in passage.band.drums):
        return False
    when = chart.rules.drums.when_sad if chart.mood.name == "sad" else "always"
    return when == "always" or (when == "late" and passage.is_late)


def _groove(chart: Chart, passage: Passage) -> Hits:
    hits: Hits = {}
    for drum in passage.band.drums:
        if pattern := drum.patterns[passage.stretch.level]:
            phrase = repeated_pattern(pattern, passage.beats)
            for tick, symbol in phrase_strokes(phrase, passage.beats, chart.song):
                hits[tick, drum.key] = drum.velocity * passage.force_at(tick) * _ACCENTS[symbol]
    return hits


def _free_beats(chart: Chart, beats: Sequence[Beat]) -> list[Beat]:
    """The last run of these beats in which the singer starts no note. A pickup may follow it."""
    free: list[Beat] = []
    for beat in reversed(beats):
        if not chart.starts_a_note(beat.start, beat.start + beat.duration):
            free.insert(0, beat)
        elif free:
            break
    return free


def _fill(chart: Chart, passage: Passage, beats: Sequence[Beat], generator: Random) -> _Fill | None:
    """One of the fills that fit the free ones of these beats."""
    free = _free_beats(chart, beats)
    fitting = [fill.split() for fill in chart.rules.drums.fills if len(fill.split()) <= len(free)]
    if not fitting:
        return None
    phrase = generator.choice(fitting)
    fill = _Fill(free[-len(phrase)].start, free[-1].start + free[-1].duration, {})
    first, last = _FILL_ACCENTS
    for tick, symbol in phrase_strokes(phrase, free[-len(phrase) :], chart.song):
        name = FILL_DRUMS[symbol]
        accent = first + (last - first) * (tick - fill.start) / (fill.end - fill.start)
        fill.hits[tick, DRUM_KEYS[name]] = chart.rules.drums.velocity_of(name) * passage.forces[1] * accent
    return fill


def _with_fills(groove: Hits, fills: Sequence[_Fill]) -> Hits:
    """The hands leave the groove for each fill, and the feet go on."""
    hits = {}
    for (tick, key), velocity in groove.items():
        started = bisect_right(fills, tick, key=lambda fill: fill.start)
        if key in _FEET or not started or fills[started - 1].end <= tick:
            hits[tick, key] = velocity
    for fill in fills:
        hits |= fill.hits
    return hits


def _phrase_ends(chart: Chart, passage: Passage) -> Iterator[Sequence[Beat]]:
    """The last two beats of every fourth bar inside the passage."""
    phrase_ticks = _BARS_IN_A_PHRASE * chart.song.bar_ticks
    for index, beat in enumerate(passage.beats):
        if index > 2 and (beat.start - passage.stretch.start) % phrase_ticks == 0:
            yield passage.beats[index - 2 : index]


def _crash(chart: Chart, tick: int, force: float) -> Hits:
    drums = chart.rules.drums
    return {
        (tick, _KICK): drums.velocity_of("kick") * force,
        (tick, DRUM_KEYS[drums.cymbal]): drums.velocity_of(drums.cymbal) * force * _CYMBAL_ACCENT,
    }


def _unison(chart: Chart, ticks: Sequence[int], force: float) -> Hits:
    """The kick and the snare on strokes that the whole band plays, and the cymbal on the last of them."""
    hits = _crash(chart, ticks[-1], force)
    for tick, name in product(ticks[:-1], ("kick", "snare")):
        hits[tick, DRUM_KEYS[name]] = chart.rules.drums.velocity_of(name) * force
    return hits


def _passage_hits(chart: Chart, passage: Passage, following: Passage | None, generator: Random) -> Hits:
    stretch, hits, fills = passage.stretch, {}, []
    plays = _plays(chart, passage)
    if plays and passage.is_break:
        hits = _unison(chart, chart.break_strokes(passage)[0], passage.forces[0])
    elif plays:
        hits = _groove(chart, passage)
        if stretch.is_peak or stretch.kind in ("bridge", "interlude"):
            hits |= _crash(chart, stretch.start, passage.forces[0])
        for beats in _phrase_ends(chart, passage) if stretch.level >= Level.MEDIUM else ():
            if generator.random() < _PHRASE_FILL_CHANCE:
                fills.append(_fill(chart, passage, beats, generator))
    if following is None:
        leads_on = plays
    else:
        leads_on = (
            _plays(chart, following) and following.stretch.level >= Level.MEDIUM and not following.is_break
        )
    if leads_on:
        # A fill takes up to three beats, and leaves the first beat of its bar alone.
        last_beats = takewhile(lambda beat: beat.start % chart.song.bar_ticks, reversed(passage.beats[-3:]))
        earliest = chart.break_strokes(passage)[0][-1] + 1 if passage.is_break else stretch.start
        beats = [beat for beat in last_beats if beat.start >= earliest][::-1]
        fills.append(_fill(chart, passage, beats, generator))
    hits = _with_fills(hits, [fill for fill in fills if fill])
    return {(tick, key): velocity for (tick, key), velocity in hits.items() if tick < chart.ending}


def drum(chart: Chart) -> list[BandNote]:
    generator = random_for(chart.song, "drums")
    hits: Hits = {}
    for passage, following in zip(chart.passages, [*chart.passages[1:], None], strict=True):
        hits |= _passage_hits(chart, passage, following, generator)
    end = chart.played.end
    if chart.ending < end and any(_plays(chart, passage) for passage in chart.passages[-2:]):
        hits |= _unison(chart, chart.last_strokes, chart.passages[-1].forces[1])
    notes = []
    for (tick, key), velocity in hits.items():
        # The kick keeps the time that the others are late against.
        start = min(tick + (0 if key == _KICK else chart.lateness(generator)), end - 1)
        notes.append(BandNote(start, min(_HIT_TICKS, end - start), key, varied_velocity(velocity, generator)))
    return notes
