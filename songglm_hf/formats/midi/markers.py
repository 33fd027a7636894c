"""Chords and sections as markers: ours, and other people's where they are plain."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...chords import NO_CHORD
from ...errors import SongError
from ...song import Song
from ...theory.sections import Section, kind_of
from ..assembly import SECTION_END, is_chord, one_line
from . import xf
from .events import CUE_POINT, MARKER, SEQUENCER_SPECIFIC, Track
from .plain_text import ascii_marks
from .stacks import Text
from .text import LABEL, asides, read_texts

MAX_MARKERS = 200_000

GAPS = (NO_CHORD, SECTION_END)

Marked = list[tuple[int, str]]

_LONGEST_MARKER = 300
_LONGEST_LABEL_WORDS = 3
_FEWEST_CHORDS_IN_TEXT = 3
_REHEARSAL_MARK = re.compile(r"[A-Z][1-4]?")
_CHORD_PREFIX = re.compile(r"^(?:%|chord: *)", re.IGNORECASE)
_HEAD = re.compile(r":| [-–—] |\(")


def _section_marker(section: Section) -> str:
    name = ascii_marks(section.name)
    return name if _label(name) and kind_of(name) == section.kind else f"{section.kind.capitalize()}: {name}"


def written(song: Song) -> Marked:
    """A marker where each section and chord starts, and one where a gap does."""
    marks = [(section.start, _section_marker(section)) for section in song.sections]
    marks += [(chord.start, chord.name) for chord in song.chords]
    for spans, gap in ((song.sections, SECTION_END), (song.chords, NO_CHORD)):
        marks += [(end, gap) for end in {span.end for span in spans} - {span.start for span in spans}]
    return sorted(marks, key=lambda mark: mark[0])


def _bare(text: str) -> str:
    text = one_line(text)
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()", "<>") else text


def _label(text: str) -> str | None:
    """A section's name, and not a remark that only mentions one."""
    label = _bare(text).removesuffix(":")
    if label.lower() == SECTION_END.lower():
        return SECTION_END
    head = _HEAD.split(label)[0]
    return label if kind_of(head) and len(head.split()) <= _LONGEST_LABEL_WORDS else None


def _are_rehearsal_marks(names: Sequence[str]) -> bool:
    """True of A, B, A, C: they are chords too, but they come in the alphabet's order."""
    letters = [ord(letter) for letter in dict.fromkeys(name[0] for name in names)]
    in_order = all(after == before + 1 for before, after in pairwise(letters))
    return in_order and names[0][0] in "AB" and all(map(_REHEARSAL_MARK.fullmatch, names))


def _chords(texts: Sequence[Text]) -> Marked:
    names = ((tick, _CHORD_PREFIX.sub("", _bare(text))) for tick, text in texts)
    chords = [(tick, name) for tick, name in names if name not in ("N", "X") and is_chord(name)]
    return [] if not chords or _are_rehearsal_marks([name for _, name in chords]) else chords


def _in_order(texts: Iterator[Text]) -> list[Text]:
    short = [text for text in texts if len(text.text) <= _LONGEST_MARKER]
    return sorted(short, key=lambda text: text.tick)


def read(tracks: Sequence[Track], *, in_text: bool = True) -> tuple[Marked, Marked]:
    """The chord changes and the section marks: from markers, else from XF events or, with `in_text`, text."""
    if sum(len(track.find(MARKER, CUE_POINT)) for track in tracks) > MAX_MARKERS:
        raise SongError(f"the MIDI file has more than the limit of {MAX_MARKERS:,} markers")
    markers = _in_order(text for track in tracks for text in read_texts(track, MARKER, CUE_POINT))
    chords = _chords(markers)
    sections = [(tick, label) for tick, text in markers if (label := _label(text))]
    if in_text:
        unsung = _in_order(text for track in tracks for text in asides(track))
        events = (meta for track in tracks for meta in track.find(SEQUENCER_SPECIFIC))
        chords = chords or [(tick, name) for tick, _, data in events if (name := xf.chord_name(data))]
        if not chords and len(found := _chords(unsung)) >= _FEWEST_CHORDS_IN_TEXT:
            chords = found
        sections = sections or [
            (tick, _bare(text).removesuffix(":")) for tick, text in unsung if LABEL.fullmatch(text.strip())
        ]
    return sorted(chords, key=lambda change: change[0]), sections
