"""A MusicXML score to a Song for each verse."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from xml.etree.ElementTree import Element

from ...errors import SongError
from ...song import MAX_NOTES, Note, Word
from ..assembly import Marks, make_source, one_line, words_and_notes
from ..bars import Bar, Barring
from ..lines import break_lines
from ..source import Options, Source
from ..wordless import wordless_words_and_notes
from . import document
from .changes import played_changes
from .document import MAX_BYTES, number
from .repeats import Visit, read_signs, singing_order
from .section_marks import played_marks, sections_of
from .timeline import QUARTERS
from .verses import gather_stray_words, hum, sing, verse_lines
from .voice import WrittenBar, read_bars

__all__ = ["MAX_BYTES", "read"]


def _sung_part(parts: Sequence[list[Element]], track: int | None) -> list[Element]:
    """The highest part with a fair share of the words: the soprano, in a part-song."""
    if track is not None and track > len(parts):
        raise SongError(f"there is no part {track}: the score has {len(parts)}")
    parts = parts if track is None else [parts[track - 1]]
    counts = [sum(len(bar.findall("note[lyric]")) for bar in part) for part in parts]
    counts = counts if any(counts) else [any(bar.find("note/pitch") is not None for bar in p) for p in parts]
    most = max(counts, default=0)
    return next((part for part, count in zip(parts, counts, strict=True) if count >= 0.6 * most), [])


def _tempo(bars: Sequence[Element]) -> float | None:
    """In quarters a minute, from one bar of every part."""
    for sound in (sound for bar in bars for sound in bar.iter("sound")):
        if tempo := number(sound.get("tempo"), 1, 2000):
            return tempo
    for mark in (mark for bar in bars for mark in bar.iter("metronome")):
        beats = number(mark.findtext("per-minute", "").strip("ca.~ "), 1, 2000)
        if beats and (unit := QUARTERS.get(mark.findtext("beat-unit", ""))):
            return beats * unit * (1 if mark.find("beat-unit-dot") is None else 1.5)
    return None


def _marks(
    root: Element, bars: Sequence[WrittenBar], columns: Sequence[list[Element]], order: list[Visit]
) -> Marks:
    starts = [0, *accumulate(bars[visit.bar].length for visit in order)]
    timed = [(start, visit.bar) for start, visit in zip(starts, order, strict=False)]
    tempos = [0.0] * len(columns)
    for index, column in enumerate(columns):
        tempos[index] = _tempo(column) or tempos[index - 1]
    keys = Counter(bar.key for bar in bars for note in bar.notes if note.lyrics)
    keys = keys or Counter(bar.key for bar in bars for _ in bar.notes)
    return Marks(
        [Bar(start, bars[index].length, bars[index].meter) for start, index in timed],
        [(start, tempo) for start, index in timed if (tempo := tempos[index])],
        keys.most_common(1)[0][0],
        one_line(root.findtext("movement-title") or root.findtext("work/work-title") or ""),
        end=starts[-1],
    )


def _stacked_lines(bar: WrittenBar) -> int:
    return max((len(note.lyrics) for note in bar.notes), default=0)


def _columns(parts: Sequence[list[Element]]) -> list[list[Element]]:
    """Each bar of the first part, with that bar of the others."""
    return [[part[index] for part in parts if index < len(part)] for index in range(len(parts[0]))]


def _melodies(bars: Sequence[WrittenBar], order: Sequence[Visit]) -> list[tuple[Sequence[Word], list[Note]]]:
    """The words and notes of each verse."""
    verses = verse_lines(bars, order) if any(map(_stacked_lines, bars)) else []
    if max(len(verses), 1) * sum(len(bars[visit.bar].notes) + 1 for visit in order) > MAX_NOTES:
        raise SongError(f"with its repeats and verses the score is over the limit of {MAX_NOTES:,} notes")
    if verses:
        sung = [words for verse in verses if (words := sing(bars, order, verse, set(verses)))]
        for words in sung:
            if not any(word[-1].then for word in words):
                break_lines(words)
        return [words_and_notes(words) for words in sung]
    return [wordless_words_and_notes(tones)] if (tones := hum(bars, order)) else []


def read(data: bytes, options: Options) -> list[Source]:
    root = document.parse(data)
    parts = document.parts(root)
    part = _sung_part(parts, options.track)
    parts = [part, *(other for other in parts if other is not part)]
    bars = gather_stray_words(read_bars(part))
    has_lyrics = any(map(_stacked_lines, bars))
    if not (has_lyrics or (options.wordless and any(bar.notes for bar in bars))):
        lacking = "notes" if options.wordless else "lyrics"
        raise SongError(f"{'the score' if options.track is None else 'that part'} has no {lacking}")
    columns = _columns(parts)
    order = singing_order([read_signs(column) for column in columns], list(map(_stacked_lines, bars)))
    if not (melodies := _melodies(bars, order)):
        raise SongError(f"the score's repeat signs skip all of its {'lyrics' if has_lyrics else 'notes'}")
    marks = replace(_marks(root, bars, columns, order), chords=played_changes(parts, bars, order))
    section_marks = list(played_marks(parts, bars, order))
    sources = []
    for words, notes in melodies:
        source = make_source(words, notes, marks)
        if section_marks:
            sections = sections_of(section_marks, marks.end, Barring(marks.bars, [n.start for n in notes]))
            source = replace(source, song=replace(source.song, sections=sections))
        sources.append(source)
    return sources
