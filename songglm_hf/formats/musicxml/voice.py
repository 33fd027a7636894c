"""The sung part's bars, read by music21.

music21 is handed a tree that holds only the part's notes, metres and keys, and never a path. So it spends no
time on the piano, meets no value that has not been checked, and neither writes nor loads its pickle cache.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from ...errors import SongError, import_extra
from ...theory import MODES, TICKS_PER_QUARTER, Key, Meter
from ..bars import COMMON_TIME
from .document import number
from .lyrics import Lyric, note_lyrics

MAX_BARS = 2_000
MAX_ELEMENTS = 10_000
MAX_QUARTERS_A_NOTE = 128

_DIVISIONS = 21 * TICKS_PER_QUARTER  # exact for tuplets of 3, 5, 7 and 9
_ROUNDING_TICKS = 20


@dataclass(frozen=True)
class Written:
    """A note, or the top of a chord, at its sounding pitch. Ticks count from the start of its bar."""

    start: int
    end: int
    pitch: int
    voice: str
    is_tied_on: bool
    lyrics: dict[int, Lyric]


@dataclass(frozen=True)
class WrittenBar:
    length: int
    meter: Meter
    key: Key | None
    notes: list[Written]


def _add(parent: Element, tag: str, **children: object) -> Element:
    element = SubElement(parent, tag)
    for name, value in children.items():
        SubElement(element, name.replace("_", "-")).text = str(value)
    return element


def _meter(time: Element) -> Meter | None:
    beats = sum(number(beat, 1, 32) or 0 for beat in (time.findtext("beats") or "").split("+"))
    try:
        return Meter.parse(f"{beats:g}/{time.findtext('beat-type')}")
    except SongError:
        return None


class _Trimmer:
    """Copies a part's bars, keeping what bears on pitch and time.

    music21 drops extenders and line ends, so a note's lyric in the copy is its index in `notes`.
    """

    def __init__(self) -> None:
        self.divisions = 1.0
        self.shift = 0
        self.notes: list[tuple[int, str, dict[int, Lyric]]] = []
        self.grace_lyrics: dict[int, Lyric] = {}

    def copy(self, bar: Element, into: Element) -> None:
        # One fine division throughout, since music21 takes a change of divisions only at a bar's start.
        _add(into, "attributes", divisions=_DIVISIONS)
        for element in bar:
            if element.tag == "attributes":
                self._attributes(element, into[0])
            elif element.tag == "backup":
                _add(into, "backup", duration=self._duration(element))
            elif element.tag == "forward" and (duration := self._duration(element)):
                _add(into, "note", rest="", duration=duration)
            elif element.tag == "note":
                self._note(element, into)

    def _duration(self, element: Element) -> int:
        duration = number(element.findtext("duration", "0"), 0, MAX_QUARTERS_A_NOTE * self.divisions)
        if duration is None:
            raise SongError(f"a duration is not a number from 0 to {MAX_QUARTERS_A_NOTE} quarter notes")
        return round(duration / self.divisions * _DIVISIONS)

    def _attributes(self, element: Element, into: Element) -> None:
        self.divisions = number(element.findtext("divisions"), 1e-3, 1e9) or self.divisions
        if (transpose := element.find("transpose")) is not None:
            octaves = number(transpose.findtext("octave-change"), -4, 4) or 0
            self.shift = round((number(transpose.findtext("chromatic"), -48, 48) or 0) + 12 * octaves)
        if (fifths := number(element.findtext("key/fifths"), -7, 7)) is not None and into.find("key") is None:
            sharps = round(fifths) if self.shift % 12 == 0 else (round(fifths) + 7 * self.shift + 6) % 12 - 6
            _add(into, "key", fifths=sharps, mode=MODES[element.findtext("key/mode") == "minor"])
        if (
            (time := element.find("time")) is not None
            and (meter := _meter(time))
            and into.find("time") is None
        ):
            _add(into, "time", beats=meter.numerator, beat_type=meter.denominator)

    def _note(self, element: Element, into: Element) -> None:
        lyrics = note_lyrics(element)
        if element.find("grace") is not None or not (duration := self._duration(element)):
            self.grace_lyrics |= lyrics
            return
        pitch, in_chord = element.find("pitch"), element.find("chord") is not None
        # Cue notes show what an instrument plays, unless they have words.
        if pitch is None or (element.find("cue") is not None and not lyrics):
            if not in_chord:
                _add(into, "note", rest="", duration=duration)
            return
        step, octave = pitch.findtext("step", "").strip(), number(pitch.findtext("octave"), 0, 9)
        if step not in set("ABCDEFG") or octave is None:
            raise SongError("a note's pitch lacks a step from A to G or an octave from 0 to 9")
        in_chord = in_chord and into[-1].find("pitch") is not None
        note = _add(into, "note", **({"chord": ""} if in_chord else {}), duration=duration)
        _add(
            note,
            "pitch",
            step=step,
            alter=round(number(pitch.findtext("alter"), -3, 3) or 0),
            octave=int(octave),
        )
        if any(
            tie.get("type") in ("start", "continue") for tie in (*element.iter("tie"), *element.iter("tied"))
        ):
            SubElement(note, "tie", type="start")
        if in_chord:
            self.notes[-1][2].update(lyrics | self.notes[-1][2])
        else:
            _add(note, "lyric", text=len(self.notes))
            self.notes.append(
                (self.shift, element.findtext("voice", "1").strip(), self.grace_lyrics | lyrics)
            )
        self.grace_lyrics = {}


def _measures(part: Element) -> list[Any]:
    importer = import_extra("music21.musicxml.xmlToM21", "musicxml", "reading MusicXML").MusicXMLImporter()
    score = Element("score-partwise")
    SubElement(SubElement(SubElement(score, "part-list"), "score-part", id="voice"), "part-name")
    score.append(part)
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(importer.xmlRootToScore(score).parts[0].getElementsByClass("Measure"))
    except Exception as error:  # music21 raises many kinds, its own and Python's
        raise SongError(f"music21 cannot read the sung part: {' '.join(str(error).split()):.200}") from error


def _ticks(quarters: float) -> int:
    return round(quarters * TICKS_PER_QUARTER)


def _written(measure: Any, length: int, trimmer: _Trimmer) -> Iterator[Written]:
    for event in measure.notes:
        top = max(event.notes, key=lambda note: note.pitch.ps) if event.isChord else event
        shift, voice, lyrics = trimmer.notes[int(event.lyric)]
        start, end = _ticks(event.offset), min(_ticks(event.offset + event.quarterLength), length)
        if end > start:
            yield Written(start, end, round(top.pitch.ps) + shift, voice, top.tie is not None, lyrics)


def read_bars(bars: Sequence[Element]) -> list[WrittenBar]:
    size = sum(element.tag in ("note", "backup", "forward") for bar in bars for element in bar)
    if len(bars) > MAX_BARS or size > MAX_ELEMENTS:
        raise SongError(
            f"the sung part is over the limit of {MAX_BARS:,} bars or {MAX_ELEMENTS:,} notes and rests"
        )
    trimmer, part = _Trimmer(), Element("part", id="voice")
    for index, bar in enumerate(bars, 1):
        trimmer.copy(bar, SubElement(part, "measure", number=str(index)))
    written, last = [], WrittenBar(0, COMMON_TIME, None, [])
    for measure in _measures(part):
        if time := measure.timeSignature:
            last = replace(last, meter=Meter(time.numerator, time.denominator))
        if (key := measure.keySignature) is not None:
            last = replace(last, key=Key(key.sharps, key.mode))
        length = _ticks(measure.highestTime)
        # Tuplets that the file's divisions cannot express leave a bar a little short or long.
        if not length or abs(length - last.meter.bar_ticks) < _ROUNDING_TICKS:
            length = last.meter.bar_ticks
        written.append(replace(last, length=length, notes=list(_written(measure, length, trimmer))))
    return written
