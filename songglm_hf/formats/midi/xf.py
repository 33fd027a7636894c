"""Chord events of Yamaha's XF format, which keyboards write and MuseScore imports."""

import re

from ...chords import NO_CHORD, Chord, parse_chord

_PREFIX = b"\x43\x7b\x01"
_LETTERS = "CDEFGAB"
_NATURAL, _NONE, _SILENCE = 3, 0x7F, 34
_SUFFIXES = (
    *(
        "",
        "6",
        "maj7",
        "maj7#11",
        "add9",
        "maj9",
        "6/9",
        "aug",
        "m",
        "m6",
        "m7",
        "m7b5",
        "madd9",
        "m9",
        "m11",
    ),
    *("m(maj7)", "m(maj9)", "dim", "dim7", "7", "7sus4", "7b5", "9", "7#11", "13", "7b9", "7b13", "7#9"),
    *("maj7#5", "aug7", "5no5", "5", "sus4", "sus2"),
)
_NOTES = re.compile("(?:^|/)([A-G][#b]*)")


def _note_byte(note: str) -> int:
    return (_NATURAL + note.count("#") - note.count("b")) << 4 | _LETTERS.index(note[0]) + 1


def _note_name(byte: int) -> str:
    alter, letter = (byte >> 4) - _NATURAL, (byte & 15) - 1
    return _LETTERS[letter] + "#" * alter + "b" * -alter if 0 <= letter < 7 and abs(alter) < 3 else ""


def chord_event(chord: Chord) -> bytes:
    """Of the format's types, the one with the most of the chord's notes and the fewest others."""

    def misfit(index: int) -> tuple[int, int]:
        harmony = parse_chord("C" + _SUFFIXES[index])
        assert harmony is not None
        return len(harmony.intervals - intervals), len(intervals - harmony.intervals)

    intervals = chord.harmony.intervals
    root, *bass = map(_note_byte, _NOTES.findall(chord.name))
    return _PREFIX + bytes([root, min(range(len(_SUFFIXES)), key=misfit), *(bass or [_NONE]), _NONE])


def chord_name(data: bytes) -> str | None:
    """The chord of a sequencer-specific event, if it holds one."""
    if not data.startswith(_PREFIX) or len(data) < 6:
        return None
    root, kind, bass = _note_name(data[3]), data[4], _note_name(data[5])
    if not root or kind >= _SILENCE:
        return NO_CHORD
    suffix = _SUFFIXES[kind]
    return f"{root}{suffix}/{bass}" if bass else root + suffix
