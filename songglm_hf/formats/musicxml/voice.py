"""The sung part's bars: their lengths, metres and keys, and their notes at the pitch that sounds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from ...errors import SongError
from ...moved import keep_old_names
from ...theory import MODES, Key, Meter
from ..bars import COMMON_TIME
from .document import number
from .lyrics import Lyric, note_lyrics
from .timeline import Placed, placed_bars

MAX_PART_BARS = 2_000
MAX_ELEMENTS = 10_000
STEPS = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}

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
    staff: int = 1


@dataclass(frozen=True)
class WrittenBar:
    length: int
    meter: Meter
    key: Key | None
    notes: list[Written]


def transposition(attributes: Element, shift: int) -> int:
    """The semitones from written to sounding pitch, which were `shift` ahead of these attributes."""
    if (transpose := attributes.find("transpose")) is None:
        return shift
    octaves = number(transpose.findtext("octave-change"), -4, 4) or 0
    return round((number(transpose.findtext("chromatic"), -48, 48) or 0) + 12 * octaves)


def _meter(attributes: Element) -> Meter | None:
    beats = sum(number(beat, 1, 32) or 0 for beat in attributes.findtext("time/beats", "").split("+"))
    try:
        return Meter.parse(f"{beats:g}/{attributes.findtext('time/beat-type')}")
    except SongError:
        return None


def _key(attributes: Element, shift: int) -> Key | None:
    if (fifths := number(attributes.findtext("key/fifths"), -7, 7)) is None:
        return None
    sharps = round(fifths) if shift % 12 == 0 else (round(fifths) + 7 * shift + 6) % 12 - 6
    return Key(sharps, MODES[attributes.findtext("key/mode") == "minor"])


def _pitch(pitch: Element) -> int:
    step, octave = pitch.findtext("step", "").strip(), number(pitch.findtext("octave"), 0, 9)
    if step not in STEPS or octave is None:
        raise SongError("a note's pitch lacks a step from A to G or an octave from 0 to 9")
    return 12 * (int(octave) + 1) + STEPS[step] + round(number(pitch.findtext("alter"), -3, 3) or 0)


def _is_tied_on(note: Element) -> bool:
    return any(tie.get("type") in ("start", "continue") for tie in (*note.iter("tie"), *note.iter("tied")))


class _Part:
    """Reads bars in order, since a metre, a key, a transposition and a grace note's words all carry over."""

    def __init__(self) -> None:
        self.last = WrittenBar(0, COMMON_TIME, None, [])
        self.shift = 0
        self.grace_lyrics: dict[int, Lyric] = {}

    def _add_note(self, placed: Placed, notes: list[Written]) -> None:
        start, end, element = placed
        lyrics, pitch = note_lyrics(element), element.find("pitch")
        if start == end:
            self.grace_lyrics |= lyrics
            return
        # Cue notes and slashes show what an instrument plays, unless they have words.
        is_played = element.find("cue") is not None or element.findtext("notehead") == "slash"
        if pitch is None or (is_played and not lyrics):
            return
        voice, lyrics = element.findtext("voice", "1").strip(), self.grace_lyrics | lyrics
        staff = round(number(element.findtext("staff"), 1, 99) or 1)
        note = Written(start, end, _pitch(pitch) + self.shift, voice, _is_tied_on(element), lyrics, staff)
        if element.find("chord") is not None and notes and notes[-1].start == start:
            stem = notes.pop()
            top = note if note.pitch > stem.pitch else stem
            note = replace(top, voice=stem.voice, staff=stem.staff, lyrics=lyrics | stem.lyrics)
        notes.append(note)
        self.grace_lyrics = {}

    def read(self, bar: Sequence[Placed]) -> WrittenBar:
        meter, key, notes = None, None, list[Written]()
        for placed in bar:
            if placed.element.tag == "attributes":
                self.shift = transposition(placed.element, self.shift)
                meter, key = meter or _meter(placed.element), key or _key(placed.element, self.shift)
            elif placed.element.tag == "note":
                self._add_note(placed, notes)
        meter = meter or self.last.meter
        length = max((end for start, end, _ in bar if end > start), default=0)
        # Tuplets that the file's divisions cannot express leave a bar a little short or long.
        if not length or abs(length - meter.bar_ticks) < _ROUNDING_TICKS:
            length = meter.bar_ticks
        kept = [n if n.end <= length else replace(n, end=length) for n in notes if n.start < length]
        self.last = WrittenBar(length, meter, key or self.last.key, kept)
        return self.last


def check_size(bars: Sequence[Element]) -> None:
    size = sum(element.tag in ("note", "backup", "forward") for bar in bars for element in bar)
    if len(bars) > MAX_PART_BARS or size > MAX_ELEMENTS:
        raise SongError(
            f"the sung part is over the limit of {MAX_PART_BARS:,} bars or {MAX_ELEMENTS:,} notes and rests"
        )


def read_bars(bars: Sequence[Element]) -> list[WrittenBar]:
    check_size(bars)
    return list(map(_Part().read, placed_bars(bars)))


keep_old_names(__name__)
