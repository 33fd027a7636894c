"""A song's chords and sections to the band's notes, for both the sound and General MIDI."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..chords import Chord, chord_at
from ..song import Song
from .chord_voicing import Voicing, bass_pitch, voice_chord
from .dynamics import Stretch, stretches
from .plain_chords import plain_chords
from .pulse import Beat, beats_between
from .styles import (
    BANDS,
    CRASH,
    HIGH_TOM,
    KICK,
    LOW_TOM,
    Drum,
    Level,
    Player,
    check_style,  # noqa: F401
    chosen_style,
)
from .timeline import check_minutes

_LOUDNESS = {Level.OPENING: 0.9, Level.QUIET: 0.84, Level.MEDIUM: 0.9, Level.FULL: 1.0}
_UNACCENTED = 0.86
_STRUM_SECONDS = 0.011
_DRUM_TICKS = 60


class BandNote(NamedTuple):
    """Times are ticks; `pitch` and `velocity` are MIDI's."""

    start: int
    duration: int
    pitch: int
    velocity: int


@dataclass(frozen=True)
class Part:
    """One player's notes, in order of time. `program` is General MIDI's, from 0."""

    name: str
    program: int
    is_drums: bool
    notes: tuple[BandNote, ...]


class _Chart(NamedTuple):
    """What the whole band reads. The beats stop at `ending`, where all strike the last chord and hold it."""

    song: Song
    chords: Sequence[Chord]
    voicings: dict[int, Voicing]  # by the chord's start
    passages: list[tuple[Stretch, list[Beat]]]
    ending: int


def _ending(song: Song, chords: Sequence[Chord]) -> int:
    """The last chord's start; or, under a long one, a bar line at the last note or near the end."""
    bar, note, last = song.bar_ticks, song.notes[-1], chords[-1]
    if last.end <= note.start:
        return song.end  # the singer ends alone
    next_bar = note.start + -note.start % bar
    under_note = next_bar if next_bar < min(note.end, last.end) else note.start // bar * bar
    return max(last.start, under_note, ((last.end - 1) // bar - 1) * bar)


def _chart(song: Song) -> _Chart:
    chords = song.chords or plain_chords(song)
    voicings, voicing = {}, voice_chord(chords[0].harmony)
    for chord in chords:
        voicings[chord.start] = voicing = voice_chord(chord.harmony, voicing)
    ending = _ending(song, chords)
    passages = [
        (stretch, list(beats_between(song, stretch.start, min(stretch.end, ending))))
        for stretch in stretches(song)
        if stretch.start <= ending
    ]
    return _Chart(song, chords, voicings, passages, ending)


def _strokes(pattern: str, beats: Sequence[Beat], end: int) -> Iterator[tuple[int, str]]:
    """A pattern's ticks and symbols. In a dotted beat, even eighths become three, and others long-short."""
    cells = pattern.split()
    for beat in beats:
        first, second = tuple(cells[beat.role])
        middle = second if first.lower() == second else "."
        symbols = {1: first, 2: first + second, 3: first + middle + second}[beat.steps]
        for step, symbol in enumerate(symbols):
            if symbol != "." and (tick := beat.start + step * beat.duration // beat.steps) < end:
                yield tick, symbol


def _velocity(base: int, level: Level, is_accented: bool) -> int:
    return round(base * _LOUDNESS[level] * (1 if is_accented else _UNACCENTED))


def _cues(player: Player, chart: _Chart) -> dict[int, tuple[str, Level]]:
    """What a player does at each tick: its pattern, and a stroke at any chord that the pattern misses."""
    cues: dict[int, tuple[str, Level]] = {}
    starts, next_chord = [chord.start for chord in chart.chords], 0
    for stretch, beats in chart.passages:
        pattern, end = player.patterns[stretch.level], min(stretch.end, chart.ending)
        opening = pattern[0].replace(".", "-") if pattern else "-"
        strokes = {stretch.start: opening} | dict(_strokes(pattern, beats, end) if pattern else ())
        while next_chord < len(starts) and starts[next_chord] < end:
            if strokes.get(tick := starts[next_chord], "-") in "-35":
                strokes[tick] = opening
            next_chord += 1
        if end == chart.ending:
            strokes[end] = "-" if not pattern else "1" if "1" in pattern else "X"
        cues |= {tick: (symbol, stretch.level) for tick, symbol in strokes.items()}
    return dict(sorted(cues.items()))


def _broken(voicing: Voicing, count: int) -> int:
    """Up the chord to its octave, and down again."""
    rising = [*voicing, voicing[0] + 12]
    figure = rising + rising[-2:0:-1]
    return figure[count % len(figure)]


def _play(player: Player, chart: _Chart) -> list[BandNote]:
    song, cues, notes = chart.song, _cues(player, chart), []
    strum = round(_STRUM_SECONDS / song.seconds(1)) if player.strums else 0
    count = 0  # the notes of the broken chord so far
    for tick, following in pairwise([*cues, song.end]):
        (symbol, level), chord = cues[tick], chord_at(chart.chords, tick)
        if symbol == "-" or chord is None:
            continue
        voicing, end = chart.voicings[chord.start], min(following, chord.end)
        count = 0 if tick == chord.start or tick % song.bar_ticks == 0 else count + 1
        if symbol == "a":
            pitches: Sequence[int] = [_broken(voicing, count)]
            end = min(end + 2 * (end - tick), chord.end, max(chart.ending, end))  # as if under the pedal
        else:
            pitches = voicing if symbol in "Xx" else [bass_pitch(chord.harmony, symbol)]
        velocity = _velocity(player.velocity, level, symbol in "X1" or (symbol == "a" and count == 0))
        for string, pitch in enumerate(pitches):
            start = tick + string * min(strum, (end - tick) // 8)
            notes.append(BandNote(start, end - start, pitch + player.transpose, velocity))
    return notes


def _drum(drums: Sequence[Drum], chart: _Chart) -> list[BandNote]:
    """The patterns, with a fill into each fuller stretch, and a crash on each chorus and at the end."""
    hits: dict[tuple[int, int], int] = {}
    levels = [stretch.level for stretch, _ in chart.passages]
    for (stretch, beats), following in zip(chart.passages, [*levels[1:], Level.OPENING], strict=True):
        end = min(stretch.end, chart.ending)
        if following > stretch.level and len(beats) > 1:
            fill = beats[-1]
            for step in range(fill.steps):
                if (tick := fill.start + step * fill.duration // fill.steps) < end:
                    hits[tick, LOW_TOM if step else HIGH_TOM] = _velocity(84, following, bool(step))
        for drum in drums:
            if pattern := drum.patterns[stretch.level]:
                for tick, symbol in _strokes(pattern, beats, end):
                    hits[tick, drum.key] = _velocity(drum.velocity, stretch.level, symbol == "X")
        if stretch.level == Level.FULL and beats:
            hits[stretch.start, CRASH] = 84
    if chart.ending < chart.song.end:
        hits |= {(chart.ending, key): _velocity(84, levels[-1], True) for key in (KICK, CRASH)}
    return [
        BandNote(tick, min(_DRUM_TICKS, chart.song.end - tick), key, velocity)
        for (tick, key), velocity in hits.items()
    ]


def _in_order(notes: Sequence[BandNote]) -> tuple[BandNote, ...]:
    """Sorted, with each note ended by the next on its key, which MIDI could not tell from it."""
    ordered, next_start = [], dict[int, int]()
    for note in sorted(notes, reverse=True):
        room = next_start.get(note.pitch, note.start + note.duration) - note.start
        if room > 0:
            ordered.append(note._replace(duration=min(note.duration, room)))
        next_start[note.pitch] = note.start
    return tuple(reversed(ordered))


def arrange(song: Song, style: str | None = None) -> list[Part]:
    """The band's parts, from tick 0 to `song.end`. The style is guessed from the song if none is given."""
    band = BANDS.get(chosen_style(song, style), BANDS["pop"])
    check_minutes(song)
    chart = _chart(song)
    parts = [
        Part(player.name, player.program, False, _in_order(_play(player, chart))) for player in band.players
    ]
    if band.drums:
        parts.append(Part("Drums", 0, True, _in_order(_drum(band.drums, chart))))
    return [part for part in parts if part.notes]
