"""The notes of a player of chords or of the bass line."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from random import Random
from typing import NamedTuple

from ...chords import Chord, Harmony, chord_at, chords_between
from ...styles.band_notation import APPROACH, DEGREES, HOLD, STOP
from ...styles.band_schema import PlayerRules
from ..chord_voicing import (
    Voicing,
    bass_pitch,
    chord_scale,
    degree_step,
    guitar_shape,
    pitch_from,
    voice_chord,
)
from ..patterns import Stroke, phrase_strokes, repeated_pattern
from ..styles import Level, Player, random_for
from .chart import BandNote, Chart, Passage, varied_velocity

_SINGLE_NOTES = DEGREES + APPROACH
_LOWEST_ROOTS = {"close": 38, "guitar": 40, "power": 40}
_LOWEST_BASS_STRING = 28
_LIFT_PER_VALENCE = 8  # semitones between the keyboard chords of the darkest mood and of the brightest
_STRUM_SECONDS, _LAST_STRUM_SECONDS = 0.008, 0.025  # from one string to the next
_MUTED_SECONDS = 0.11
_STRINGS_IN_A_LIGHT_STROKE = 3
_VARIATION_CHANCE = 0.55
_ACCENTS = {"X": 1.0, "x": 0.88, "u": 0.8, "m": 0.84, "a": 0.92, "1": 1.0}
_OTHER_ACCENT, _OFF_BEAT_ACCENT = 0.92, 0.93


class _Cue(NamedTuple):
    """A stroke that sounds. `next_tick` is the next stroke's, and `stop` is where all its notes must end."""

    tick: int
    symbol: str
    next_tick: int
    stop: int
    chord: Chord
    is_first_in_chord: bool


def _plain_stroke(pattern: str, rules: PlayerRules) -> str:
    """What the player strikes where it holds a chord: the root if it plays a bass line, or else the chord."""
    is_bass_line = all(symbol in f"{_SINGLE_NOTES}{HOLD}{STOP}| " for symbol in pattern)
    return "1" if is_bass_line and rules.voicing != "power" else "X"


def _variations(chart: Chart, passage: Passage, rules: PlayerRules, generator: Random) -> dict[int, str]:
    """Symbols that replace the pattern's at the end of some pairs of bars, by the index of their beat."""
    replaced: dict[int, str] = {}
    if not rules.variations or passage.stretch.level < Level.MEDIUM:
        return replaced
    for count, beat in enumerate(passage.beats, 1):
        ends_a_pair = (beat.start + beat.duration - passage.stretch.start) % (2 * chart.song.bar_ticks) == 0
        if ends_a_pair and generator.random() < _VARIATION_CHANCE:
            variation = generator.choice(rules.variations).split()
            replaced |= dict(enumerate(variation, count - len(variation)))
    return replaced


def _written_strokes(
    chart: Chart, passage: Passage, pattern: str, rules: PlayerRules, generator: Random
) -> list[Stroke]:
    if not passage.is_break:
        replaced = _variations(chart, passage, rules, generator)
        repeated = enumerate(repeated_pattern(pattern, passage.beats))
        phrase = [replaced.get(index, symbols) for index, symbols in repeated]
        return list(phrase_strokes(phrase, passage.beats, chart.song))
    ticks, silence = chart.break_strokes(passage)
    return [*(Stroke(tick, _plain_stroke(pattern, rules)) for tick in ticks), Stroke(silence, STOP)]


def _strokes_in_chord(strokes: Sequence[Stroke], chord: Chord, plain: str) -> list[Stroke]:
    """The pattern's strokes, and one more where the chord changes under a held note."""
    first, stop = (bisect_left(strokes, (tick, "")) for tick in (chord.start, chord.end))
    inside = list(strokes[first:stop])
    is_held = first > 0 and strokes[first - 1].symbol != STOP
    if is_held and (not inside or inside[0].tick > chord.start):
        held = strokes[first - 1].symbol
        inside.insert(
            0, Stroke(chord.start, "1" if held in _SINGLE_NOTES else held if held in "am" else plain)
        )
    return inside


def _cues(
    chart: Chart, passage: Passage, pattern: str, rules: PlayerRules, generator: Random
) -> Iterator[_Cue]:
    strokes = _written_strokes(chart, passage, pattern, rules, generator)
    plain = _plain_stroke(pattern, rules)
    for chord in chords_between(chart.chords, passage.stretch.start, min(passage.stretch.end, chart.ending)):
        inside = _strokes_in_chord(strokes, chord, plain)
        first_sounding = next((stroke for stroke in inside if stroke.symbol != STOP), None)
        cues, next_tick, stop = [], chord.end, chord.end
        for stroke in reversed(inside):
            if stroke.symbol != STOP:
                cues.append(_Cue(*stroke, next_tick, stop, chord, stroke is first_sounding))
            next_tick = stroke.tick
            if stroke.symbol in (STOP, "m"):
                stop = stroke.tick
        yield from reversed(cues)


class _Performer:
    """Turns one player's cues into notes. It remembers the last voicing and note, to move smoothly."""

    def __init__(self, chart: Chart, name: str) -> None:
        self.chart, self.rules = chart, chart.rules.players[name]
        self.generator: Random = random_for(chart.song, f"{name} touch")
        self.lift = round(_LIFT_PER_VALENCE * (chart.mood.valence - 0.5))
        self.voicing = voice_chord(chart.chords[0].harmony, lift=self.lift)
        self.last_note = self._root(chart.chords[0].harmony)
        self.picked = 0  # how many notes of the figure have been played

    def _root(self, harmony: Harmony) -> int:
        if self.rules.voicing == "bass":
            return bass_pitch(harmony, "1")
        return pitch_from(_LOWEST_ROOTS[self.rules.voicing], harmony.bass)

    def _chord(self, harmony: Harmony) -> Voicing:
        if self.rules.voicing == "guitar":
            return guitar_shape(harmony)
        if self.rules.voicing == "power":
            root = pitch_from(_LOWEST_ROOTS["power"], harmony.root)
            return root, root + degree_step(harmony, "5", self.chart.key), root + 12
        if self.rules.voicing == "bass":
            return (self._root(harmony),)
        self.voicing = voice_chord(harmony, self.voicing, self.lift)
        return self.voicing

    def _approach(self, cue: _Cue) -> int | None:
        """A step away from the next chord's bass note, if that comes next and is another note."""
        following, harmony = chord_at(self.chart.chords, cue.chord.end), cue.chord.harmony
        if following is None or cue.next_tick < cue.chord.end or following.harmony.bass == harmony.bass:
            return None
        target, scale = self._root(following.harmony), chord_scale(harmony, self.chart.key)
        side = -1 if self.last_note <= target else 1
        steps = [target + side, target + 2 * side, target - side, target - 2 * side]
        allowed = (pitch for pitch in steps if self.rules.chromatic or pitch % 12 in scale)
        return next((pitch for pitch in allowed if pitch != self.last_note), None)

    def _single_note(self, cue: _Cue) -> int:
        harmony, degree = cue.chord.harmony, cue.symbol
        root = self._root(harmony)
        if cue.is_first_in_chord:
            return root
        if degree == APPROACH:
            if (pitch := self._approach(cue)) is not None:
                return pitch
            degree = "5"
        if harmony.bass != harmony.root:  # a slash chord stays on its own bass
            return root + 12 * (degree == "8")
        pitch = root + degree_step(harmony, degree, self.chart.key)
        alternates_below = degree == "5" and self.last_note == root and self.rules.voicing == "bass"
        return pitch - 12 if alternates_below and pitch - 12 >= _LOWEST_BASS_STRING else pitch

    def _picked_note(self, cue: _Cue, figure: Sequence[int]) -> int:
        voicing = self._chord(cue.chord.harmony)
        notes = sorted({*voicing, *(pitch + 12 for pitch in voicing)})
        self.picked += 1
        return notes[figure[(self.picked - 1) % len(figure)] % len(notes)]

    def _pitches(self, cue: _Cue, player: Player) -> Sequence[int]:
        """In the order in which they are struck."""
        harmony = cue.chord.harmony
        if cue.is_first_in_chord or cue.tick % self.chart.song.bar_ticks == 0:
            self.picked = 0
        if cue.symbol == "a":
            return [self._picked_note(cue, player.figure)]
        if cue.symbol in DEGREES and self.rules.voicing == "power":
            root = self._chord(harmony)[0]
            return sorted({root, root + degree_step(harmony, cue.symbol, self.chart.key)})
        if cue.symbol in _SINGLE_NOTES:
            self.last_note = self._single_note(cue)
            return [self.last_note]
        voicing = self._chord(harmony)
        if cue.symbol == "u":
            return voicing[::-1][:_STRINGS_IN_A_LIGHT_STROKE]
        if cue.symbol == "m":
            return voicing[:2] if self.rules.voicing == "power" else voicing[-_STRINGS_IN_A_LIGHT_STROKE:]
        return voicing[-4:] if cue.symbol == "x" else voicing

    def _end(self, cue: _Cue) -> int:
        """A bass note ends at the next one. Other notes ring on, as on open strings or under the pedal."""
        if cue.symbol == "m":
            return min(cue.next_tick, cue.tick + max(1, self.chart.ticks(_MUTED_SECONDS)))
        if self.rules.voicing in ("bass", "power") or cue.symbol == APPROACH:
            return cue.next_tick
        bar_ticks = self.chart.song.bar_ticks
        next_bar = (cue.tick // bar_ticks + 1) * bar_ticks
        return min(cue.stop, max(cue.next_tick, next_bar))

    def notes(self, cue: _Cue, player: Player, force: float, strum_seconds: float) -> Iterator[BandNote]:
        end = self._end(cue)
        most_delay = (min(end, cue.next_tick) - cue.tick) // 12
        start = cue.tick + min(self.chart.lateness(self.generator), most_delay)
        strum = min(self.chart.ticks(strum_seconds), most_delay)
        velocity = player.velocity * force * _ACCENTS.get(cue.symbol, _OTHER_ACCENT)
        for string, pitch in enumerate(self._pitches(cue, player)):
            tick = start + string * strum
            pitch += player.transpose
            yield BandNote(tick, end - tick, pitch, varied_velocity(velocity, self.generator))


def _tied(notes: Sequence[BandNote], longest_gap: int) -> list[BandNote]:
    """Join each note to the one before on its key, if that has only just ended."""
    tied: list[BandNote] = []
    last_on_key: dict[int, int] = {}
    for note in notes:
        before = tied[last_on_key[note.pitch]] if note.pitch in last_on_key else None
        if before and note.start - (before.start + before.duration) <= longest_gap:
            tied[last_on_key[note.pitch]] = before._replace(
                duration=note.start + note.duration - before.start
            )
        else:
            last_on_key[note.pitch] = len(tied)
            tied.append(note)
    return tied


def accompany(chart: Chart, index: int) -> list[BandNote]:
    """The notes of the band's player at this index, through the whole song."""
    performer = _Performer(chart, chart.passages[0].band.players[index].name)
    rules, notes = performer.rules, []
    for passage in chart.passages:
        player = passage.band.players[index]
        pattern = player.patterns[passage.stretch.level] if passage.is_late or not rules.late else ""
        on_beats = {beat.start for beat in passage.beats}
        played: list[BandNote] = []
        for cue in _cues(chart, passage, pattern, rules, performer.generator) if pattern else ():
            force = passage.force_at(cue.tick) * (1 if cue.tick in on_beats else _OFF_BEAT_ACCENT)
            played += performer.notes(cue, player, force, _STRUM_SECONDS * player.strums)
        notes += _tied(played, chart.ticks(3 * chart.rules.looseness / 1000)) if rules.legato else played

    # Whoever played in the last two passages joins in the last chord.
    last_patterns = [each.band.players[index].patterns[each.stretch.level] for each in chart.passages[-2:]]
    last_chord = chord_at(chart.chords, chart.ending)
    if last_chord and any(last_patterns):
        symbol = _plain_stroke("".join(last_patterns), rules)
        strum_seconds = _STRUM_SECONDS * player.strums
        if len(chart.last_strokes) == 1 and not rules.legato:
            strum_seconds = _LAST_STRUM_SECONDS
        for tick, stop in pairwise([*chart.last_strokes, last_chord.end]):
            cue = _Cue(tick, symbol, stop, stop, last_chord, is_first_in_chord=True)
            notes += performer.notes(cue, player, passage.forces[1], strum_seconds)
    return notes
