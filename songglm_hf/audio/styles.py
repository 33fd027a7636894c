"""What each player of each style's band plays.

A pattern is a bar of 4/4 in eighths, which `pulse` fits to the song's metre:

    X x   the chord, or the drum, with and without an accent
    a     the next note of the broken chord
    1 3 5 that note of the chord, in the bass
    .     let it ring
    -     stop

Every player has a pattern for each `Level`, in order; "" is a rest.
"""

from enum import IntEnum
from typing import NamedTuple

from ..errors import SongError
from ..song import Song
from ..styles import style_names
from ..theory import Meter

# General MIDI's programs, from 0, and its drum keys.
PIANO, ORGAN, NYLON_GUITAR, STEEL_GUITAR, UPRIGHT_BASS, ELECTRIC_BASS, STRINGS = 0, 19, 24, 25, 32, 33, 48
KICK, SIDE_STICK, SNARE, CLOSED_HAT, PEDAL_HAT, LOW_TOM, HIGH_TOM, CRASH, RIDE = (
    36, 37, 38, 42, 44, 45, 48, 49, 51,
)  # fmt: skip


class Level(IntEnum):
    OPENING = 0
    """An intro or an outro: quiet, with a figure in the singer's place."""
    QUIET = 1
    MEDIUM = 2
    FULL = 3


Patterns = tuple[str, str, str, str]


class Player(NamedTuple):
    name: str
    program: int
    patterns: Patterns
    velocity: int
    transpose: int = 0
    strums: bool = False


class Drum(NamedTuple):
    key: int
    patterns: Patterns
    velocity: int


class Band(NamedTuple):
    players: tuple[Player, ...]
    drums: tuple[Drum, ...] = ()


_HELD, _HALVES, _BEATS = "x. .. .. ..", "X. .. x. ..", "X. x. x. x."
_BACKBEAT, _BROKEN, _SLOWLY_BROKEN = ".. X. .. X.", "aa aa aa aa", "a. a. a. a."
_ROOT, _ROOTS, _TWO_FEEL = "1. .. .. ..", "1. .. 1. ..", "1. .. 5. .."
_PAD = Player("Strings", STRINGS, ("", "", "", _HELD), 62, transpose=12)

BANDS = {
    "pop": Band(
        (
            Player("Piano", PIANO, (_HELD, _HALVES, _HALVES, _BEATS), 80),
            Player("Guitar", STEEL_GUITAR, (_BROKEN, "", _BROKEN, "X. xx .x xx"), 72, strums=True),
            Player("Bass", ELECTRIC_BASS, (_ROOT, _ROOT, "1. .1 1. ..", "1. 11 1. 15"), 92),
            _PAD,
        ),
        (
            Drum(KICK, ("", _HALVES, "X. .x x. ..", "X. .x X. .."), 100),
            Drum(SIDE_STICK, ("", _BACKBEAT, _BACKBEAT, ""), 84),
            Drum(SNARE, ("", "", "", _BACKBEAT), 96),
            Drum(CLOSED_HAT, (_BEATS, _BEATS, "Xx Xx Xx Xx", "Xx Xx Xx Xx"), 76),
        ),
    ),
    "standard": Band(
        (
            Player("Piano", PIANO, (_SLOWLY_BROKEN, _HALVES, ".. x- .. x-", _HALVES), 80),
            Player("Guitar", NYLON_GUITAR, (_HELD, "", _HELD, "x- X- x- X-"), 72, strums=True),
            Player("Bass", UPRIGHT_BASS, (_ROOT, _TWO_FEEL, _TWO_FEEL, "1. 3. 5. 3."), 94),
            _PAD,
        ),
        (
            Drum(KICK, ("", "", "", _HALVES), 70),
            Drum(SIDE_STICK, ("", "", "", ".. .. .. X."), 76),
            Drum(PEDAL_HAT, (_BACKBEAT, _BACKBEAT, _BACKBEAT, _BACKBEAT), 78),
            Drum(RIDE, ("", "", "x. X. x. X.", "x. X. x. X."), 78),
        ),
    ),
    "hymn": Band(
        (
            Player("Organ", ORGAN, (_HELD, _HELD, _HELD, _HELD), 76),
            Player("Piano", PIANO, (_SLOWLY_BROKEN, "", _HALVES, _BEATS), 74, transpose=12),
            Player("Bass", ORGAN, (_ROOT, _ROOT, _ROOT, _ROOTS), 88),
            _PAD,
        )
    ),
    "art-song": Band(
        (
            Player("Piano", PIANO, (_BROKEN, _SLOWLY_BROKEN, _BROKEN, _BROKEN), 90),
            Player("Piano chords", PIANO, ("", "", "", _HALVES), 72, transpose=12),
            Player("Bass", PIANO, (_ROOT, _ROOT, _ROOTS, _TWO_FEEL), 92),
            _PAD,
        )
    ),
}


def guess_style(song: Song) -> str:
    """A song does not record its style. Sevenths make a standard, plain verses a hymn, and the rest pop."""
    with_sevenths = sum(chord.duration for chord in song.chords if len(chord.harmony.pitch_classes) > 3)
    if with_sevenths > 0.6 * sum(chord.duration for chord in song.chords):
        return "standard"
    beat = Meter.parse(song.meter).beat_ticks
    on_beats = sum(note.start % beat == 0 for note in song.notes) / len(song.notes)
    has_chorus = any(section.kind == "chorus" for section in song.sections)
    return "hymn" if on_beats >= 0.9 and song.tempo <= 108 and not has_chorus else "pop"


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
