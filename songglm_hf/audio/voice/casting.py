"""Who sings each breath, in which octave, and how loudly."""

from collections.abc import Iterator
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np

from ...song import Song
from ...theory.sections import line_sections
from .backing import Harmonizer, later_choruses
from .breaths import Breath, breaths
from .contour import VIBRATO_HERTZ
from .vowels import Speak

# Where the median of a tune suits each kind of voice, in MIDI pitch. A tune outside moves by octaves.
_MEDIAN_PITCHES = {"female": (59, 74), "male": (46, 61)}
_HARMONY_PITCHES = {"female": (53, 77), "male": (41, 67)}
# A lower singer is a larger one. The bundled voice's formants are scaled by this much for a man.
MALE_FORMANT_SCALE = 0.87
_MALE_MEDIAN, _FEMALE_MEDIAN = 50, 60

_DUET_GAIN, _DUET_PAN = 0.72, 0.2  # two singers together are as loud as one
_HARMONY_GAIN, _ASIDE_GAIN = 0.28, 0.6
_BACKING_PAN = 0.6


class Singer(NamedTuple):
    """A voice. `kind` is "female" or "male", and `formant_scale` multiplies its formants' frequencies."""

    speak: Speak
    kind: str
    formant_scale: float = 1.0


class Manner(NamedTuple):
    """What tells singers of the same words apart. `delay` is in seconds."""

    formant_scale: float = 1.0
    vibrato_hertz: float = VIBRATO_HERTZ
    delay: float = 0.0
    is_backing: bool = False
    has_soft_consonants: bool = False


_LEAD = Manner()
_SECOND_LEAD = Manner(vibrato_hertz=5.1, delay=0.006)
_ASIDE = Manner(formant_scale=1.04, vibrato_hertz=5.9, is_backing=True)
_UPPER_BACKING = _ASIDE._replace(delay=0.012, has_soft_consonants=True)
_LOWER_BACKING = _UPPER_BACKING._replace(formant_scale=0.95, vibrato_hertz=4.8, delay=0.02)


class Performance(NamedTuple):
    """One singer's share of a breath, on the pitches that this singer sings."""

    singer: Singer
    breath: Breath
    manner: Manner = _LEAD
    gain: float = 1.0
    pan: float = 0.0


def _octave_shift(median_pitch: float, kind: str) -> int:
    """The fewest semitones, in whole octaves, that bring a tune to where this kind of voice sings."""
    lowest, highest = _MEDIAN_PITCHES[kind]
    if median_pitch < lowest:
        return 12 * int(np.ceil((lowest - median_pitch) / 12))
    return -12 * int(np.ceil(max(median_pitch - highest, 0) / 12))


def _own_singer(bundled: Singer, median_pitch: float) -> Singer:
    """The bundled voice for a tune as it is written: the lower the tune, the nearer to a man's."""
    scale = float(np.interp(median_pitch, (_MALE_MEDIAN, _FEMALE_MEDIAN), (MALE_FORMANT_SCALE, 1)))
    kind = "male" if median_pitch < _MEDIAN_PITCHES["female"][0] else "female"
    return bundled._replace(kind=kind, formant_scale=scale)


class Cast:
    """The singers of one song.

    `bundled` maps "female" and "male" to the bundled voices. `named` is the voice that the user asked for.
    """

    def __init__(self, song: Song, bundled: dict[str, Singer], named: Singer | None, backing: bool) -> None:
        self._song, self._backing = song, backing
        self._sections = line_sections(song)
        self._harmonized = later_choruses(song)
        self._labels = ["" if index is None else song.sections[index].singer for index in self._sections]
        if named and set(self._labels) in ({"female"}, {"male"}):
            self._labels = [""] * len(self._labels)  # a solo goes to whoever is asked to sing it

        median_pitch = median(note.pitch for note in song.notes)
        singers = bundled | ({named.kind: named, "": named} if named else {})
        self._singers = {
            label: (singer, _octave_shift(median_pitch, singer.kind)) for label, singer in singers.items()
        }
        self._singers.setdefault("", (_own_singer(bundled["female"], median_pitch), 0))

    @cached_property
    def _harmonizer(self) -> Harmonizer:
        return Harmonizer(self._song)

    def _solo(self, breath: Breath, label: str) -> Performance:
        singer, shift = self._singers[label]
        return Performance(singer, breath.transposed(shift))

    def _leads(self, breath: Breath) -> list[Performance]:
        label = self._labels[breath.line]
        if label != "both":
            return [self._solo(breath, label)]
        return [
            self._solo(breath, "female")._replace(gain=_DUET_GAIN, pan=-_DUET_PAN),
            self._solo(breath, "male")._replace(gain=_DUET_GAIN, pan=_DUET_PAN, manner=_SECOND_LEAD),
        ]

    def _harmony(self, lead: Performance) -> list[Performance]:
        upper, lower = self._harmonizer.lines(lead.breath, _HARMONY_PITCHES[lead.singer.kind])
        return [
            Performance(lead.singer, upper, _UPPER_BACKING, _HARMONY_GAIN, _BACKING_PAN),
            Performance(lead.singer, lower, _LOWER_BACKING, _HARMONY_GAIN, -_BACKING_PAN),
        ]

    def _performances(self, breath: Breath) -> list[Performance]:
        leads = self._leads(breath)
        if self._backing and breath.is_aside:
            tune = leads[0]._replace(manner=_ASIDE, gain=_ASIDE_GAIN, pan=_BACKING_PAN)
            _, lower = self._harmony(tune)
            return [tune, lower]
        if self._backing and self._sections[breath.line] in self._harmonized:
            return leads + self._harmony(leads[0])
        return leads

    def performances(self) -> Iterator[list[Performance]]:
        """For each breath that has words, everyone who sings it. The first of them has the tune."""
        return (self._performances(breath) for breath in breaths(self._song) if not breath.is_wordless)
