"""A Song to a MusicXML 4.0 score for one voice. It needs no extra."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import ceil
from statistics import median
from xml.etree.ElementTree import Element, indent, tostring

from ...chords import NO_CHORD, Chord
from ...errors import SongError
from ...song import Note, Song
from ...theory import TICKS_PER_QUARTER, Key, Meter, Spelling
from ...theory.sections import Section
from ..limits import check_bars
from ..wordless import has_words
from .character import add_fields, add_singer, add_style_and_swing
from .document import add, add_group
from .harmony import add_harmony
from .notation import NOTE_TYPES, Glyph, lay_out_bars, writable_notes
from .section_marks import add_mark

_HEADER = b"""<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
"""
_ACCIDENTALS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
_LINKS = {(False, False): "single", (False, True): "begin", (True, True): "middle", (True, False): "end"}
_HYPHENS = "-‐‑–"
_LOWEST_TREBLE_MEDIAN, _LOWEST_TENOR_MEDIAN = 61, 55
# MusicXML has the octaves 0 to 9. The C of octave 0 is left out, as a key may spell it as the B sharp below.
_LOWEST_PITCH, _HIGHEST_PITCH = 13, 127


def _octaves_written_higher(notes: Sequence[Note]) -> int:
    """A melody that goes below the lowest octave is written higher, as a transposing part."""
    pitches = [note.pitch for note in notes]
    octaves = max(0, ceil((_LOWEST_PITCH - min(pitches)) / 12))
    if max(pitches) + 12 * octaves > _HIGHEST_PITCH:
        raise SongError("the melody spans more octaves than a score can hold: save this song as MIDI")
    return octaves


def _clef(notes: Sequence[Note]) -> dict[str, object]:
    middle = median(note.pitch for note in notes)
    if middle < _LOWEST_TENOR_MEDIAN:
        return {"sign": "F", "line": 4}
    return {"sign": "G", "line": 2, **({"clef-octave-change": -1} if middle < _LOWEST_TREBLE_MEDIAN else {})}


def _add_opening(measure: Element, song: Song, octaves_higher: int) -> None:
    key, meter = Key.parse(song.key), Meter.parse(song.meter)
    attributes = add_group(measure, "attributes", {"divisions": TICKS_PER_QUARTER})
    add_group(attributes, "key", {"fifths": key.sharps, "mode": key.mode})
    add_group(attributes, "time", {"beats": meter.numerator, "beat-type": meter.denominator})
    add_group(attributes, "clef", _clef(song.notes))
    if octaves_higher:
        add_group(attributes, "transpose", {"diatonic": 0, "chromatic": 0, "octave-change": -octaves_higher})
    direction = add(measure, "direction", placement="above")
    is_dotted = meter.beat_ticks == 720
    mark = {"beat-unit": "quarter", **({"beat-unit-dot": None} if is_dotted else {})}
    beats = round(song.tempo / (1.5 if is_dotted else 1))
    add_group(add(direction, "direction-type"), "metronome", {**mark, "per-minute": beats})
    add(direction, "sound", tempo=f"{song.tempo:g}")
    add_style_and_swing(measure, song)


def _beams(glyphs: Sequence[Glyph], meter: Meter) -> Iterator[list[str]]:
    """Each glyph's beams. Short notes are joined within a beat."""
    beat = max(meter.beat_ticks, 720 if meter.numerator == 3 and meter.denominator == 8 else 480)

    def flags(glyph: Glyph) -> int:
        return 0 if glyph.note is None else (TICKS_PER_QUARTER // glyph.plain_ticks or 1).bit_length() - 1

    for _, group in groupby(glyphs, lambda glyph: (glyph.start % meter.bar_ticks // beat, flags(glyph) > 0)):
        counts = [0, *map(flags, group), 0]
        for before, own, after in zip(counts, counts[1:], counts[2:], strict=False):
            hook = "backward hook" if before else "forward hook"
            names = {(False, True): "begin", (True, True): "continue", (True, False): "end"}
            levels = range(own if before or after else 0)
            yield [names.get((before > level, after > level), hook) for level in levels]


class _Voice:
    """Writes glyphs, which need their neighbours for slurs, hyphens and accidentals."""

    def __init__(self, song: Song) -> None:
        self.words, self.key, self.meter = song.words, Key.parse(song.key), Meter.parse(song.meter)
        self.notes = writable_notes(song.notes, self.meter)
        self.has_words = has_words(song)
        self.last_syllables = {note.word: index for index, note in enumerate(self.notes) if note.syllable}
        changes = {chord.end: NO_CHORD for chord in song.chords}
        self.changes = deque(sorted((changes | {chord.start: chord.name for chord in song.chords}).items()))

    def _add_chords(self, measure: Element, start: int, end: int) -> None:
        """The chords that change during the glyph that comes next."""
        while self.changes and self.changes[0][0] < end:
            tick, name = self.changes.popleft()
            element = add_harmony(measure, name)
            if tick > start:
                add(element, "offset", tick - start, sound="yes")
            if not self.changes and tick >= self.notes[-1].end:
                element.set("print-object", "no")  # the song is over: that goes without saying

    def _is_held(self, index: int) -> bool:
        return index < len(self.notes) and not self.notes[index].syllable

    def _add_lyric(self, element: Element, index: int) -> None:
        note = self.notes[index]
        goes_on = self.last_syllables[note.word] != index
        link = _LINKS[index > 0 and self.notes[index - 1].word == note.word, goes_on]
        # The engraver draws the hyphens inside a word, so those of "la-la-la" would be doubled.
        text = note.syllable.rstrip(_HYPHENS) if goes_on else note.syllable
        text = text.lstrip(_HYPHENS) if link in ("middle", "end") else text
        lyric = add_group(element, "lyric", {"syllabic": link, "text": text or note.syllable})
        lyric.set("number", "1")
        if goes_on:
            return
        if self._is_held(index + 1):
            add(lyric, "extend")
        word, following = self.words[note.word], self.words[note.word + 1 : note.word + 2]
        if not following or following[0].phrase != word.phrase:
            add(lyric, "end-line")
        if not following or following[0].verse != word.verse:
            add(lyric, "end-paragraph")

    def _spelling(self, index: int) -> Spelling:
        return self.key.spell(self.notes[index].pitch, self.notes[min(index + 1, len(self.notes) - 1)].pitch)

    def _add_glyph(self, measure: Element, glyph: Glyph, beams: list[str], signs: dict[object, int]) -> None:
        element, notations, index = add(measure, "note"), Element("notations"), glyph.note
        ties, accidental = [], None
        if index is None:
            add(element, "rest")
        else:
            note, (letter, alter, octave) = self.notes[index], self._spelling(index)
            ties = ["stop"] * (glyph.start > note.start) + ["start"] * (glyph.end < note.end)
            add_group(element, "pitch", {"step": letter, "alter": alter, "octave": octave})
            if "stop" not in ties:
                if signs.get((letter, octave), self.key.signature(letter)) != alter:
                    accidental = _ACCIDENTALS[alter]
                signs[letter, octave] = alter
        add(element, "duration", glyph.end - glyph.start)
        for tie in ties:
            add(element, "tie", type=tie)
            add(notations, "tied", type=tie)
        add(element, "type", NOTE_TYPES[glyph.plain_ticks])
        if glyph.is_dotted:
            add(element, "dot")
        if accidental:
            add(element, "accidental", accidental)
        if glyph.triplet:
            add_group(element, "time-modification", {"actual-notes": 3, "normal-notes": 2})
            for kind, edge, tick in zip(
                ("start", "stop"), glyph.triplet, (glyph.start, glyph.end), strict=True
            ):
                if edge == tick:
                    add(notations, "tuplet", type=kind)
        for level, beam in enumerate(beams, 1):
            add(element, "beam", beam, number=str(level))
        is_struck = index is not None and "stop" not in ties
        if index is not None and is_struck and self._is_held(index) != self._is_held(index + 1):
            add(notations, "slur", type="stop" if self._is_held(index) else "start", number="1")
        if len(notations):
            element.append(notations)
        if index is not None and is_struck and not self._is_held(index) and self.has_words:
            self._add_lyric(element, index)

    def fill(self, measure: Element, glyphs: Sequence[Glyph], first: int) -> None:
        """`first` is the tick of the bar line."""
        if not glyphs:
            self._add_chords(measure, first, first + self.meter.bar_ticks)
            rest = add_group(measure, "note", {"rest": None, "duration": self.meter.bar_ticks})
            rest[0].set("measure", "yes")
        signs: dict[object, int] = {}  # an accidental lasts to the end of its bar
        for glyph, beams in zip(glyphs, _beams(glyphs, self.meter), strict=True):
            self._add_chords(measure, glyph.start, glyph.end)
            self._add_glyph(measure, glyph, beams, signs)


def score_tree(song: Song) -> Element:
    check_bars(song)
    octaves_higher = _octaves_written_higher(song.notes)
    if octaves_higher:
        notes = tuple(replace(note, pitch=note.pitch + 12 * octaves_higher) for note in song.notes)
        song = replace(song, notes=notes)
    root, voice = Element("score-partwise", version="4.0"), _Voice(song)
    if song.title:
        add_group(root, "work", {"work-title": song.title})
    identification = add(root, "identification")
    add_group(identification, "encoding", {"software": "songglm-hf"})
    add_fields(identification, song)
    listed = add(add(root, "part-list"), "score-part", id="P1")
    add(listed, "part-name", "Voice", **{"print-object": "no"})
    add_group(listed, "score-instrument", {"instrument-name": "Voice"}).set("id", "P1-I1")
    spans: list[Chord | Section] = [*song.chords, *song.sections]
    end = max((span.end for span in spans), default=0)
    may_open_short = all(span.start >= voice.notes[0].start for span in spans)
    part, bars = add(root, "part", id="P1"), list(lay_out_bars(voice.notes, voice.meter, end, may_open_short))
    has_pickup = bool(bars[0]) and bars[0][0].start > 0
    marks: dict[int, Section | None] = {section.end: None for section in song.sections}
    marks |= {section.start: section for section in song.sections}
    for index, glyphs in enumerate(bars):
        number, first = index + (not has_pickup), index * voice.meter.bar_ticks
        measure = add(part, "measure", number=str(number), **({} if number else {"implicit": "yes"}))
        if index == 0:
            _add_opening(measure, song, octaves_higher)
        elif first in marks and number > 1:
            add_group(part[-2], "barline", {"bar-style": "light-light"}).set("location", "right")
            add(measure, "print", **{"new-system": "yes"})
        if first in marks:
            add_mark(measure, marks[first])
        if section := marks.get(first):
            add_singer(measure, section)
        voice.fill(measure, glyphs, first)
    add_group(part[-1], "barline", {"bar-style": "light-heavy"}).set("location", "right")
    return root


def write(song: Song) -> bytes:
    root = score_tree(song)
    indent(root)
    return _HEADER + tostring(root, encoding="unicode").encode() + b"\n"
