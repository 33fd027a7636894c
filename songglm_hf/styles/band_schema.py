"""The fields of a band.yaml file, and the checks that name a mistake in one."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import yaml

from ..errors import SongError
from ..theory.moods import MOOD_POINTS
from . import band_notation as notation
from . import catalog
from .general_midi import DRUM_KEYS, KITS, PROGRAMS

LEVEL_NAMES = ("opening", "quiet", "medium", "full")
VOICINGS = ("close", "guitar", "power", "bass")
SOLOIST, DRUMS = "Soloist", "Drums"
"""The names of the two parts that are not among the players."""
MOST_PLAYERS = 12
"""With the voice, the soloist and the drums, these fit in MIDI's sixteen channels."""

Choices = Sequence[str]
"""A song draws one of these. In the file, a single choice needs no list."""


@dataclass(frozen=True, eq=False)
class PlayerRules:
    """One player of chords or of the bass line.

    Attributes:
        instrument: names from `general_midi.PROGRAMS`.
        patterns: for each level that it plays at, its patterns. A groove may replace them.
        voicing: "close" is a keyboard player's hand, "guitar" a shape on six strings, "power" the root
            and the fifth, and "bass" one low note at a time.
        octave: moves its notes by so many octaves.
        pan: from -100, the left, to 100.
        volume: MIDI's channel volume for a piano. Another instrument is made about as loud.
        velocity: of an accented note in a chorus.
        figures: the orders in which "a" picks the chord's notes, counted from the lowest.
        variations: beats that may replace the last one of every second bar, from the medium level up.
        legato: whether a note that two chords share is held, as on an organ.
        chromatic: whether "n" approaches a chord by a semitone, and not along the scale.
        moods: it plays only in songs of these moods.
        late: it plays only in the second half of a song.
    """

    instrument: Choices
    patterns: Mapping[str, Choices]
    voicing: str = "close"
    octave: int = 0
    pan: int = 0
    volume: int = 100
    velocity: int = 88
    figures: Choices = ("1 2 3 4 3 2",)
    variations: Choices = ()
    legato: bool = False
    chromatic: bool = False
    moods: Choices = tuple(MOOD_POINTS)
    late: bool = False


@dataclass(frozen=True, eq=False)
class Groove:
    """Patterns that belong together, usually those of the drums and the bass.

    Attributes:
        patterns: for each level, the patterns of each drum and player that it names.
        beats: 3 if it is for triple time only. A groove of 4 is fitted to any metre.
        moods: the moods that it suits.
        swing: True or False if it suits only swung or only straight songs.
    """

    patterns: Mapping[str, Mapping[str, Choices]]
    beats: int = 4
    moods: Choices = tuple(MOOD_POINTS)
    swing: bool | None = None


@dataclass(frozen=True, eq=False)
class SoloistRules:
    """The player of the hook, of the answers between lines, and of a tune without words.

    Attributes:
        centre: the MIDI pitch around which it plays.
        answers: short phrases for the singer's rests.
        answer_chance: the share of the long enough rests that get one.
    """

    instrument: Choices
    centre: int = 72
    pan: int = 20
    volume: int = 100
    velocity: int = 92
    answers: Choices = ()
    answer_chance: float = 0.7


@dataclass(frozen=True, eq=False)
class DrumRules:
    """The drummer.

    Attributes:
        velocities: for single drums, the velocity of an accent, in place of `velocity`.
        fills: short phrases that lead into the next bar.
        cymbal: the drum that marks the start of a chorus and the last chord.
        when_sad: when a sad song has drums: "late", "never" or "always".
    """

    kit: str = "standard"
    volume: int = 100
    velocity: int = 100
    velocities: Mapping[str, int] = field(default_factory=dict)
    fills: Choices = ()
    cymbal: str = "crash"
    when_sad: str = "late"

    def velocity_of(self, drum: str) -> int:
        return self.velocities.get(drum, self.velocity)


@dataclass(frozen=True)
class GuessRules:
    """When a song that has no style is played in this one. All that are given must hold.

    Attributes:
        order: the styles are tried from the lowest order up.
        four_note_chords_over: a share of the time for which chords sound.
        notes_on_beats_from: a share of the tune's notes.
    """

    order: int
    four_note_chords_over: float | None = None
    notes_on_beats_from: float | None = None
    tempo_up_to: float | None = None
    has_chorus: bool | None = None


@dataclass(frozen=True, eq=False)
class BandRules:
    """One style's band.

    Attributes:
        under_voice: by how many loudness units (LU) its fullest bars are quieter than the voice.
        reverb: MIDI's reverberation send.
        looseness: how late a typical note is, in milliseconds. A drum machine has 0.
        breaks: rhythms that everybody strikes together in the bar before the last chorus, and then stops.
            A band that has none holds its chord through that bar.
        endings: rhythms in which everybody strikes the last chord. The last stroke is held.
    """

    players: Mapping[str, PlayerRules]
    grooves: Mapping[str, Groove]
    soloist: SoloistRules
    drums: DrumRules = field(default_factory=DrumRules)
    under_voice: float = 5.0
    reverb: int = 40
    looseness: float = 6.0
    breaks: Choices = ()
    endings: Choices = ("X",)
    guess: GuessRules | None = None


_NAMES: dict[str, Collection[Any]] = {
    "instrument": PROGRAMS,
    "moods": MOOD_POINTS,
    "voicing": VOICINGS,
    "kit": KITS,
    "cymbal": DRUM_KEYS,
    "drum": DRUM_KEYS,
    "when_sad": ("late", "never", "always"),
    "beats": (3, 4),
    **dict.fromkeys(("legato", "chromatic", "late", "swing", "has_chorus"), (True, False)),
}
_WHOLE_RANGES = {
    "octave": (-2, 2),
    "pan": (-100, 100),
    "volume": (1, 127),
    "velocity": (1, 127),
    "reverb": (0, 127),
    "centre": (48, 96),
    "order": (0, 1000),
}
_RANGES = {
    **dict.fromkeys(("answer_chance", "four_note_chords_over", "notes_on_beats_from"), (0, 1)),
    "under_voice": (0, 30),
    "looseness": (0, 30),
    "tempo_up_to": (0, 500),
}
_PHRASE_SYMBOLS = {
    "answers": notation.ANSWER_SYMBOLS,
    "fills": notation.FILL_SYMBOLS,
    "variations": notation.PLAYER_SYMBOLS,
    "breaks": notation.UNISON_SYMBOLS,
    "endings": notation.UNISON_SYMBOLS,
    "figures": "123456",
}
_LISTS = ("instrument", "moods", *_PHRASE_SYMBOLS)


def _mapping(value: Any, what: str) -> dict[Any, Any]:
    if not isinstance(value, dict) or not value:
        raise SongError(f"{what} must be a mapping of names to values, not {value!r:.60}")
    return dict(value)


def _choices(value: Any) -> tuple[Any, ...]:
    if value == []:
        raise SongError("a list of choices is empty")
    return tuple(value) if isinstance(value, list) else (value,)


def _check_value(name: str, value: Any) -> None:
    if name in _NAMES and value not in list(_NAMES[name]):
        raise SongError(f"{name} cannot be {value!r:.60}: choose from {', '.join(map(str, _NAMES[name]))}")
    if name == "velocities":
        for drum, velocity in _mapping(value, name).items():
            _check_value("drum", drum)
            _check_value("velocity", velocity)
    if name in _PHRASE_SYMBOLS:
        notation.check_phrase(value, _PHRASE_SYMBOLS[name])
    for ranges, types, kind in ((_WHOLE_RANGES, int, "whole number"), (_RANGES, int | float, "number")):
        if name in ranges:
            low, high = ranges[name]
            if not isinstance(value, types) or not low <= value <= high:
                raise SongError(f"{name} must be a {kind} from {low} to {high}, not {value!r:.60}")


def _checked(fields: Any, what: str) -> dict[str, Any]:
    checked = _mapping(fields, what)
    for name, value in checked.items():
        if name in _LISTS:
            checked[name] = _choices(value)
        for choice in checked[name] if name in _LISTS else [value]:
            _check_value(name, choice)
    return checked


def _patterns(value: Any, symbols: str) -> Choices:
    return tuple(notation.check_pattern(pattern, symbols) for pattern in _choices(value))


def _player(name: str, given: Any) -> PlayerRules:
    if not isinstance(name, str) or name in (*DRUM_KEYS, SOLOIST, DRUMS):
        raise SongError(f"{name!r} cannot be a player's name")
    fields = _checked(given, f"the player {name}")
    levels = [level for level in LEVEL_NAMES if level in fields]
    patterns = {level: _patterns(fields.pop(level), notation.PLAYER_SYMBOLS) for level in levels}
    return PlayerRules(patterns=patterns, **fields)


def _groove(name: str, given: Any, players: Collection[str]) -> Groove:
    fields = _checked(given, f"the groove {name}")
    symbols = dict.fromkeys(players, notation.PLAYER_SYMBOLS) | dict.fromkeys(
        DRUM_KEYS, notation.DRUM_SYMBOLS
    )
    patterns = {}
    for level in [level for level in LEVEL_NAMES if level in fields]:
        lines = _mapping(fields.pop(level), f"the level {level} of {name}")
        if unknown := [who for who in lines if who not in symbols]:
            raise SongError(f"the groove {name} names {unknown[0]!r}: choose from {', '.join(symbols)}")
        patterns[level] = {who: _patterns(line, symbols[who]) for who, line in lines.items()}
    return Groove(patterns, **fields)


def parse_band(given: Any) -> BandRules:
    """The rules in the contents of a band.yaml."""
    fields = _checked(given, "the file")
    players = _mapping(fields.get("players"), "players")
    if len(players) > MOST_PLAYERS:
        raise SongError(f"a band has up to {MOST_PLAYERS} players")
    grooves = _mapping(fields.get("grooves"), "grooves")
    try:
        fields["players"] = {name: _player(name, player) for name, player in players.items()}
        fields["grooves"] = {name: _groove(name, groove, players) for name, groove in grooves.items()}
        for name, rules in (("soloist", SoloistRules), ("drums", DrumRules), ("guess", GuessRules)):
            if name in fields:
                fields[name] = rules(**_checked(fields[name], name))
        return BandRules(**fields)
    except TypeError as error:
        raise SongError(f"a field is missing or unknown: {error}") from error


@cache
def band_rules(style: str) -> BandRules:
    """A style's band. A style that has no band.yaml has the default style's."""
    try:
        return parse_band(catalog.style_file(style, "band.yaml"))
    except FileNotFoundError:
        if style == catalog.DEFAULT_STYLE:
            raise
        return band_rules(catalog.DEFAULT_STYLE)
    except (SongError, yaml.YAMLError) as error:
        raise SongError(f"in the band.yaml of {style}, {' '.join(str(error).split())}") from error
