"""Which style a song is played in, and the band that the song draws from that style's band.yaml."""

from collections.abc import Sequence
from enum import IntEnum
from random import Random
from typing import NamedTuple

from ..errors import SongError
from ..song import Song
from ..styles import DEFAULT_STYLE, style_names
from ..styles.band_notation import REST, beats_per_bar
from ..styles.band_schema import LEVEL_NAMES, BandRules, Groove, GuessRules, PlayerRules, band_rules
from ..styles.general_midi import DRUM_KEYS, PROGRAMS
from ..theory import Meter
from ..theory.moods import NEUTRAL
from .pulse import is_triple
from .timeline import swings

_MOST_SEED_NOTES = 16


class Level(IntEnum):
    """How fully the band plays. An intro has the opening level."""

    OPENING = 0
    QUIET = 1
    MEDIUM = 2
    FULL = 3


Patterns = tuple[str, ...]
"""A pattern for each `Level`, in order; "" is a rest."""


class Player(NamedTuple):
    """A player with its choices made. `figure` is the order in which it picks a chord's notes, from 0."""

    name: str
    program: int
    patterns: Patterns
    velocity: int
    transpose: int = 0
    strums: bool = False
    figure: tuple[int, ...] = (0, 1, 2, 3, 2, 1)


class Drum(NamedTuple):
    key: int
    patterns: Patterns
    velocity: int


class Band(NamedTuple):
    players: tuple[Player, ...]
    drums: tuple[Drum, ...] = ()


def _fits(song: Song, guess: GuessRules) -> bool:
    chord_ticks = sum(chord.duration for chord in song.chords)
    four_note_ticks = sum(chord.duration for chord in song.chords if len(chord.harmony.pitch_classes) > 3)
    beat = Meter.parse(song.meter).beat_ticks
    on_beats = sum(note.start % beat == 0 for note in song.notes) / len(song.notes)
    has_chorus = any(section.kind == "chorus" for section in song.sections)
    return (
        (guess.four_note_chords_over is None or four_note_ticks > guess.four_note_chords_over * chord_ticks)
        and (guess.notes_on_beats_from is None or on_beats >= guess.notes_on_beats_from)
        and (guess.tempo_up_to is None or song.tempo <= guess.tempo_up_to)
        and guess.has_chorus in (None, has_chorus)
    )


def guess_style(song: Song) -> str:
    """The first style whose band.yaml has a `guess` that the song fits, or else the default style."""
    guesses = {name: guess for name in style_names() if (guess := band_rules(name).guess)}
    fitting = [name for name, guess in guesses.items() if _fits(song, guess)]
    return min(fitting, key=lambda name: guesses[name].order, default=DEFAULT_STYLE)


def check_style(style: str) -> str:
    if (name := str(style).strip().lower()) not in style_names():
        raise SongError(f"the band has no {style!r:.60} style: choose from {', '.join(style_names())}")
    return name


def chosen_style(song: Song, style: str | None) -> str:
    """The style that is asked for, or else the song's own if the band knows it, or else a guess."""
    if style is not None:
        return check_style(style)
    own_style = song.style.strip().lower()
    return own_style if own_style in style_names() else guess_style(song)


def random_for(song: Song, purpose: str) -> Random:
    """A generator that is seeded by the song's first line and by what it is used for.

    A song thus keeps its band when it is transposed, or when a later line is rewritten.
    """
    first = song.notes[0]
    seed = [purpose]
    for note in song.notes[:_MOST_SEED_NOTES]:
        if song.words[note.word].phrase:
            break
        seed.append(f"{note.syllable} {note.pitch - first.pitch} {note.start - first.start}")
    return Random(" ".join(seed))


def drawn_groove(song: Song, rules: BandRules) -> str:
    """The name of a groove that suits the song's metre, swing and mood, as far as any does."""
    beats, mood = 3 if is_triple(song) else 4, (song.mood or NEUTRAL).name

    def suitability(groove: Groove) -> tuple[bool, ...]:
        return groove.beats == beats, groove.swing in (None, swings(song)), mood in groove.moods

    best = max(map(suitability, rules.grooves.values()))
    names = [name for name, groove in rules.grooves.items() if suitability(groove) == best]
    return random_for(song, "groove").choice(names)


def _drawn_pattern(choices: Sequence[str], beats: int, generator: Random) -> str:
    """Patterns of three beats are kept for triple time, where they are preferred."""
    patterns = [choice for choice in choices if choice != REST]
    suited = [pattern for pattern in patterns if beats_per_bar(pattern) == beats] or patterns
    return generator.choice(suited + [""] * (REST in choices) or [""])


def _drawn_patterns(song: Song, who: str, own: PlayerRules | None, groove: Groove, kind: str) -> Patterns:
    choices = dict(own.patterns) if own else {}
    choices |= {level: lines[who] for level, lines in groove.patterns.items() if who in lines}
    if own or "opening" not in groove.patterns:
        choices.setdefault("opening", choices.get("quiet", ()))
    beats, generator = 3 if is_triple(song) else 4, random_for(song, f"{who} {kind}")
    return tuple(_drawn_pattern(choices.get(level, ()), beats, generator) for level in LEVEL_NAMES)


def draw_band(song: Song, rules: BandRules, kind: str) -> Band:
    """The band for one kind of section. All kinds share the groove and the instruments, but not patterns."""
    groove = rules.grooves[drawn_groove(song, rules)]
    players = []
    for name, player in rules.players.items():
        if (song.mood or NEUTRAL).name not in player.moods:
            continue
        figure = random_for(song, f"{name} figure {kind}").choice(player.figures)
        players.append(
            Player(
                name,
                PROGRAMS[random_for(song, f"{name} instrument").choice(player.instrument)],
                _drawn_patterns(song, name, player, groove, kind),
                player.velocity,
                transpose=12 * player.octave,
                strums=player.voicing in ("guitar", "power"),
                figure=tuple(int(number) - 1 for number in figure.replace(" ", "")),
            )
        )
    drums = [
        Drum(key, _drawn_patterns(song, name, None, groove, kind), rules.drums.velocity_of(name))
        for name, key in DRUM_KEYS.items()
        if any(name in lines for lines in groove.patterns.values())
    ]
    return Band(tuple(players), tuple(drums))
