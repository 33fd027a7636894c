"""The chords that a model knows. Each is held as if the tonic were C, so every key shares them."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..chords import Chord, Harmony, parse_chord
from ..theory import MODES, Key

TONICS = {"major": "C", "minor": "Cm"}

_THIRDS_AND_FIFTHS = {"major": (4, 7), "minor": (3, 7), "diminished": (3, 6), "augmented": (4, 8)}
_KEPT_FOURTH_NOTES = {"major": (10, 11, 9), "minor": (10, 9), "diminished": (10, 9), "suspended": (10,)}


def home_key(mode: str) -> Key:
    return Key.from_tonic(0, mode)


def named(name: str) -> Harmony:
    harmony = parse_chord(name)
    assert harmony is not None
    return harmony


@lru_cache(maxsize=8192)
def triad_of(harmony: Harmony, mode: str) -> Harmony:
    """The plain triad in root position. A chord with no third takes the one that the mode suggests."""
    has_major_third = (harmony.root + 4) % 12 in home_key(mode).scale or harmony.root in (1, 3, 8, 10)
    steps = _THIRDS_AND_FIFTHS.get(harmony.quality, (4, 7) if has_major_third else (3, 7))
    return Harmony(harmony.root, frozenset((0, *steps)), harmony.root)


@lru_cache(maxsize=8192)
def simplifications(harmony: Harmony, mode: str) -> tuple[Harmony, Harmony]:
    """The chord as an inverted triad or with four notes at most, and then its plain triad."""
    triad = triad_of(harmony, mode)
    if harmony.bass != harmony.root and harmony.bass in triad.triad and harmony.quality in MODES:
        return Harmony(triad.root, triad.intervals, harmony.bass), triad
    is_sus4 = harmony.quality == "suspended" and 5 in harmony.intervals
    if harmony.quality == "suspended" and not is_sus4:
        return triad, triad
    fourth = [step for step in _KEPT_FOURTH_NOTES.get(harmony.quality, ()) if step in harmony.intervals][:1]
    notes = frozenset((0, 5, 7)) if is_sus4 else triad.intervals
    return Harmony(triad.root, notes.union(fourth), triad.root), triad


class Palette:
    """Chords by number. It must hold the triad of each of its chords."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = tuple(names)
        self.harmonies = tuple(map(named, names))
        self._numbers = {harmony: number for number, harmony in enumerate(self.harmonies)}
        self.unknown = len(names)
        """The number for silence, for a chord outside the palette, and for the time before a start."""
        self.triad_numbers = {
            mode: np.array([*(self._numbers[triad_of(h, mode)] for h in self.harmonies), self.unknown])
            for mode in MODES
        }
        self.triads = np.unique([numbers[:-1] for numbers in self.triad_numbers.values()])
        self.notes = np.array([[step in h.pitch_classes for step in range(12)] for h in self.harmonies])

    def __len__(self) -> int:
        return len(self.names)

    def number(self, harmony: Harmony, key: Key) -> int:
        """The nearest chord to one that sounds in `key`."""
        options = simplifications(harmony.transposed(-key.tonic), key.mode)
        return next((self._numbers[option] for option in options if option in self._numbers), self.unknown)

    def among(self, names: str) -> np.ndarray:
        """Which of the palette's chords are among these, which spaces part."""
        wanted = set(map(named, names.split()))
        return np.array([harmony in wanted for harmony in self.harmonies])

    def on_triads(self, names: str, mode: str) -> np.ndarray:
        """Which of the palette's chords are built on one of these triads."""
        return self.among(names)[self.triad_numbers[mode][:-1]]

    def is_diatonic(self, mode: str) -> np.ndarray:
        """In minor, the leading note counts only in the chords that lead to the tonic."""
        scale = home_key(mode).scale
        return np.array(
            [
                h.pitch_classes <= (scale if mode == "major" or h.root in (7, 11) else scale - {11})
                and h.quality != "augmented"
                for h in self.harmonies
            ]
        )

    def chords(self, numbers: np.ndarray, edges: np.ndarray, key: Key) -> tuple[Chord, ...]:
        """A chord for each run of one number, spelled for `key`. `edges` are the ticks around the numbers."""
        firsts = np.flatnonzero(np.diff(numbers, prepend=-1))
        names = {n: self.harmonies[n].transposed(key.tonic).name(key) for n in set(numbers.tolist())}
        starts, durations = edges[firsts], np.diff(edges[[*firsts, -1]])
        return tuple(map(Chord, starts.tolist(), durations.tolist(), map(names.__getitem__, numbers[firsts])))
