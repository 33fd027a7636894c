"""A MusicXML score to a Song for each verse."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from xml.etree.ElementTree import Element

from ...errors import SongError
from ...song import MAX_NOTES
from ..assembly import Marks, make_source, one_line, words_and_notes
from ..bars import Bar
from ..source import Options, Source
from . import document
from .document import MAX_BYTES, number
from .repeats import Visit, read_signs, singing_order
from .verses import sing, verse_lines
from .voice import WrittenBar, read_bars

__all__ = ["MAX_BYTES", "read"]

_QUARTERS = {"whole": 4, "half": 2, "quarter": 1, "eighth": 0.5, "16th": 0.25}


def _sung_part(parts: Sequence[list[Element]], track: int | None) -> list[Element]:
    """The highest part with a fair share of the words: the soprano, in a part-song."""
    if track is not None and track > len(parts):
        raise SongError(f"there is no part {track}: the score has {len(parts)}")
    parts = parts if track is None else [parts[track - 1]]
    counts = [sum(len(bar.findall("note[lyric]")) for bar in part) for part in parts]
    most = max(counts, default=0)
    return next((part for part, count in zip(parts, counts, strict=True) if count >= 0.6 * most), [])


def _tempo(bars: Sequence[Element]) -> float | None:
    """In quarters a minute, from one bar of every part."""
    for sound in (sound for bar in bars for sound in bar.iter("sound")):
        if tempo := number(sound.get("tempo"), 1, 2000):
            return tempo
    for mark in (mark for bar in bars for mark in bar.iter("metronome")):
        beats = number(mark.findtext("per-minute", "").strip("ca.~ "), 1, 2000)
        if beats and (unit := _QUARTERS.get(mark.findtext("beat-unit", ""))):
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
    return Marks(
        [Bar(start, bars[index].length, bars[index].meter) for start, index in timed],
        [(start, tempo) for start, index in timed if (tempo := tempos[index])],
        keys.most_common(1)[0][0],
        one_line(root.findtext("movement-title") or root.findtext("work/work-title") or ""),
    )


def _stacked_lines(bar: WrittenBar) -> int:
    return max((len(note.lyrics) for note in bar.notes), default=0)


def read(data: bytes, options: Options) -> list[Source]:
    root = document.parse(data)
    parts = document.parts(root)
    part = _sung_part(parts, options.track)
    bars = read_bars(part)
    if not any(note.lyrics for bar in bars for note in bar.notes):
        raise SongError("the score has no lyrics" if options.track is None else "that part has no lyrics")
    columns = [[bar] for bar in part]
    for other in parts:
        for column, bar in zip(columns, other if other is not part else [], strict=False):
            column.append(bar)
    order = singing_order([read_signs(column) for column in columns], list(map(_stacked_lines, bars)))
    verses = verse_lines(bars, order)
    if len(verses) * sum(len(bars[visit.bar].notes) + 1 for visit in order) > MAX_NOTES:
        raise SongError(f"with its repeats and verses the score is over the limit of {MAX_NOTES:,} notes")
    marks = _marks(root, bars, columns, order)
    sung = [words for verse in verses if (words := sing(bars, order, verse))]
    if not sung:
        raise SongError("the score's repeat signs skip all of its lyrics")
    return [make_source(*words_and_notes(words), marks) for words in sung]
