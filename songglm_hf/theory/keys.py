"""Keys, the spelling of pitches in them, and the estimate of a tune's key."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from statistics import correlation
from typing import TYPE_CHECKING, NamedTuple

from ..errors import SongError
from .meters import TICKS_PER_QUARTER

if TYPE_CHECKING:
    from ..song import Note

MODES = ("major", "minor")
MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)

_LETTERS = "FCGDAEB"
_FIFTHS = [letter + accidental for accidental in ("b", "", "#") for letter in _LETTERS]
_KEY = re.compile(r"([a-g])[ -]?(#|♯|sharp|b|♭|flat)?\s*(major|maj|minor|min|m)?", re.IGNORECASE)


class Spelling(NamedTuple):
    """A written pitch. `alter` counts sharps, or flats as a negative number."""

    letter: str
    alter: int
    octave: int


@dataclass(frozen=True)
class Key:
    """A key signature (sharps, or flats as a negative number) and a mode."""

    sharps: int
    mode: str

    @staticmethod
    def parse(name: str) -> "Key":
        """Read "G major", "f# minor", "Bb" or "Am". A key that needs double accidentals is respelled."""
        match = _KEY.fullmatch(str(name).strip())
        if not match:
            raise SongError(f'{name!r} is not a key: write one like "G major", "F# minor" or "Bb major"')
        letter, sign, mode = match[1].upper(), (match[2] or "").lower(), match[3] or "major"
        accidental = "#" if sign in ("#", "♯", "sharp") else "b" if sign else ""
        is_minor = mode == "m" or mode.lower().startswith("min")
        sharps = _FIFTHS.index(letter + accidental) - _FIFTHS.index("A" if is_minor else "C")
        return Key(sharps if abs(sharps) <= 7 else (sharps + 6) % 12 - 6, MODES[is_minor])

    @staticmethod
    def from_tonic(pitch: int, mode: str) -> "Key":
        """The key on this pitch class with the fewest accidentals."""
        relative_major = pitch + (3 if mode == "minor" else 0)
        return Key((relative_major * 7 + 6) % 12 - 6, mode)

    def __str__(self) -> str:
        return f"{_FIFTHS[_FIFTHS.index('A' if self.mode == 'minor' else 'C') + self.sharps]} {self.mode}"

    @property
    def short_name(self) -> str:
        """As its tonic chord is written: "G" or "F#m"."""
        return str(self).replace(" major", "").replace(" minor", "m")

    @property
    def offset(self) -> int:
        """Semitones, 0 to 11, above C major or A minor."""
        return self.sharps * 7 % 12

    @property
    def tonic(self) -> int:
        """The tonic's pitch class."""
        return (self.offset + (9 if self.mode == "minor" else 0)) % 12

    @property
    def scale(self) -> frozenset[int]:
        """The key's pitch classes, with the leading note in minor too."""
        return frozenset({(self.offset + step) % 12 for step in MAJOR_SCALE} | {(self.tonic - 1) % 12})

    @property
    def triad(self) -> frozenset[int]:
        return frozenset((self.tonic + step) % 12 for step in (0, 3 if self.mode == "minor" else 4, 7))

    def signature(self, letter: str) -> int:
        """How the key signature alters a letter."""
        return (self.sharps + 6 - _LETTERS.index(letter)) // 7

    def spell(self, pitch: int, following: int | None = None) -> Spelling:
        """A pitch as this key writes it. A chromatic note is sharp on the way up and flat on the way down."""
        # Places on the line of fifths, where the signature's own notes are 0 to 6.
        flattest = -1 if self.mode == "minor" else -2
        if pitch % 12 not in self.scale and following is not None:
            flattest = {1: 0, -1: -1 if self.mode == "minor" else -4}.get(following - pitch, flattest)
        place = self.sharps + flattest + (7 * pitch + 1 - self.sharps - flattest) % 12
        if not -5 <= place < 12 and pitch % 12 not in self.scale:  # E#, Cb and their like only in the key
            place += 12 if place < 0 else -12
        alter, letter = divmod(place, 7)
        return Spelling(_LETTERS[letter], alter, (pitch - alter) // 12 - 1)


KEYS = tuple(Key(sharps, mode) for mode in MODES for sharps in range(-7, 8))

# How much of a sung tune's time each semitone above the tonic takes, roughly, in per cent.
_PROFILES = {
    "major": (21, 0, 14, 0, 20, 9, 1, 19, 0, 9, 1, 6),
    "minor": (23, 1, 13, 17, 0, 13, 0, 19, 4, 1, 7, 2),
}
_ENDS_ON_TONIC_BONUS = 0.2
_MAJOR_BONUS = 0.05


@lru_cache(maxsize=24)
def _profile(key: Key) -> list[int]:
    return [_PROFILES[key.mode][(pitch - key.tonic) % 12] for pitch in range(12)]


def estimate_key(notes: Sequence["Note"], sharps: int | None = None) -> str:
    """The likeliest key, from the time spent on each pitch class and the last note.

    With `sharps`, only the major and the minor key of that signature are considered.
    """
    time = [0] * 12
    for note in notes:
        time[note.pitch % 12] += min(note.duration, 2 * TICKS_PER_QUARTER)

    def fit(key: Key) -> float:
        likeness = correlation(time, _profile(key)) if len(set(time)) > 1 else 0.0
        ends_on_tonic = notes[-1].pitch % 12 == key.tonic
        return likeness + _ENDS_ON_TONIC_BONUS * ends_on_tonic + _MAJOR_BONUS * (key.mode == "major")

    if sharps is None:
        return str(max((Key.from_tonic(tonic, mode) for mode in MODES for tonic in range(12)), key=fit))
    return str(max((Key(sharps, mode) for mode in MODES), key=fit))


def pitch_name(pitch: int, key: str = "C major") -> str:
    """A MIDI pitch as "F#4", spelled for the key."""
    letter, alter, octave = Key.parse(key).spell(pitch)
    return f"{letter}{'#' * alter}{'b' * -alter}{octave}"
