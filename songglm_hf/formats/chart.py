"""A song as a chord chart: its sections, its lines, and the syllable on which each chord falls."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..chords import NO_CHORD, Chord
from ..song import Note, Song
from ..theory import TICKS_PER_QUARTER
from ..theory.sections import Section, line_sections
from .wordless import NO_WORD, has_words

_PUSH = TICKS_PER_QUARTER // 2  # a syllable this far ahead of a chord is sung to it


@dataclass(frozen=True)
class ChartWord:
    """`chords` are (place in the text, name). One at the text's end changes behind the word."""

    text: str
    notes: list[Note]
    chords: list[tuple[int, str]]


@dataclass(frozen=True)
class Block:
    """A section, or a verse outside any. It has sung `lines`, or else `bars` with each one's chords."""

    section: Section | None
    lines: list[list[ChartWord]] = field(default_factory=list)
    bars: list[list[str]] = field(default_factory=list)


def _changes(chords: Sequence[Chord]) -> list[tuple[int, int, str]]:
    """(start, end, name), with the gaps between the chords named too."""
    gaps = [(a.end, b.start, NO_CHORD) for a, b in pairwise(chords) if a.end < b.start]
    return sorted([*gaps, *((chord.start, chord.end, chord.name) for chord in chords)])


def _bars(changes: Sequence[tuple[int, int, str]], start: int, end: int, size: int) -> list[list[str]]:
    def sounding(tick: int) -> list[str]:
        first = bisect_right(changes, tick, key=lambda change: change[1])
        stop = bisect_right(changes, min(tick + size, end) - 1, key=lambda change: change[0])
        return [name for _, _, name in changes[first:stop]]

    bars = [sounding(tick) for tick in range(start, end, size)]
    return [names or [NO_CHORD] for names in bars] if any(bars) else []


def _place(song: Song, start: int, end: int) -> tuple[int, bool]:
    """The note that a chord goes with, and whether it comes behind that note's syllable."""
    notes = song.notes
    index = bisect_right(notes, start, key=lambda note: note.start) - 1
    if index < 0:
        return 0, False
    if start - notes[index].start <= _PUSH and start < notes[index].end:
        return index, False
    if index + 1 == len(notes) or notes[index + 1].start + _PUSH >= end:
        return index, True
    is_held = start < notes[index].end and notes[index + 1].start - start > _PUSH
    return (index, True) if is_held else (index + 1, False)


def _syllable_spans(text: str, notes: Sequence[Note]) -> Iterator[tuple[int, int]]:
    """Where each note's syllable is in the typed word. That of a number is not, and takes no room."""
    end = 0
    for note in notes:
        found = text.find(note.syllable, end)
        start, end = (end, end) if found < 0 else (found, found + len(note.syllable))
        yield start, end


def _words(song: Song, changes: Sequence[tuple[int, int, str]]) -> Iterator[ChartWord]:
    placed = defaultdict(list)
    for start, end, name in changes:
        index, is_behind = _place(song, start, end)
        placed[song.notes[index].start].append((is_behind, name))
    for word, notes in zip(song.words, song.notes_by_word(), strict=True):
        spans = list(_syllable_spans(word.text, notes))
        last = max(index for index, note in enumerate(notes) if note.syllable)
        spans[last:] = [(spans[last][0], len(word.text)), *[(len(word.text),) * 2] * (len(notes) - last - 1)]
        spans[0] = 0, spans[0][1]
        chords = [
            (span[is_behind], name)
            for note, span in zip(notes, spans, strict=True)
            for is_behind, name in placed[note.start]
        ]
        yield ChartWord(word.text, notes, chords)


def _with_a_word_a_note(song: Song) -> Song:
    """A melody without words has one mark for a whole line, but its chords belong to single notes."""
    words = tuple(song.words[note.word] for note in song.notes)
    notes = tuple(replace(note, word=index, syllable=NO_WORD) for index, note in enumerate(song.notes))
    return replace(song, words=words, notes=notes)


def bar_chart(song: Song) -> list[Block]:
    """The chords of every bar, section by section, with no words."""
    changes, size = _changes(song.chords), song.bar_ticks
    sections = {section.start: section for section in song.sections}
    edges = sorted({0, song.end, *sections, *(section.end for section in song.sections)})
    blocks = (
        Block(sections.get(start), bars=_bars(changes, start, end, size)) for start, end in pairwise(edges)
    )
    return [block for block in blocks if block.section or block.bars]


def chart(song: Song) -> list[Block]:
    if not has_words(song):
        song = _with_a_word_a_note(song)
    changes, sections, size = _changes(song.chords), line_sections(song), song.bar_ticks
    sung = set(sections)
    played = [(each.start, each.end, each) for i, each in enumerate(song.sections) if i not in sung]
    # The bars ahead of the first word and the first section are an intro in all but name.
    opening = min([song.notes[0].start // size * size, *(each.start for each in song.sections[:1])])
    spans = [(0, opening, None), *played]
    timed = [(start, Block(each, bars=_bars(changes, start, end, size))) for start, end, each in spans]

    def is_sung_over(tick: int) -> bool:
        return tick >= spans[bisect_right(spans, tick, key=lambda span: span[0]) - 1][1]

    words, before = _words(song, [change for change in changes if is_sung_over(change[0])]), None
    for notes, index in zip(song.notes_by_line(), sections, strict=True):
        part = index, song.words[notes[0].word].verse if index is None else None
        if part != before:
            section = None if index is None else song.sections[index]
            timed.append((section.start if section else notes[-1].start, Block(section)))
        timed[-1][1].lines.append([next(words) for _ in range(notes[0].word, notes[-1].word + 1)])
        before = part
    blocks = (block for _, block in sorted(timed, key=lambda entry: entry[0]))
    return [block for block in blocks if block.section or block.lines or block.bars]


def bar_rows(bars: Sequence[Sequence[str]], form: str = "{}") -> list[str]:
    """Four bars a row, as "| Am | F G |", with each name in this form."""
    cells = [" ".join(map(form.format, names)) for names in bars]
    return [f"| {' | '.join(cells[first : first + 4])} |" for first in range(0, len(cells), 4)]
