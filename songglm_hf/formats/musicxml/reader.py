"""A MusicXML score to a Song for each verse."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from xml.etree.ElementTree import Element

from ...errors import SongError
from ...lyrics import Lyrics, parse_lyrics
from ...song import MAX_NOTES, Note, Word
from ..assembly import Marks, Tone, make_source, one_line, words_and_notes
from ..bars import Bar, Barring
from ..lines import break_lines
from ..midi.setting import set_lyrics, typed_form
from ..notices import part_notice
from ..source import Options, Source
from ..wordless import wordless_words_and_notes
from . import document
from .changes import played_changes
from .character import with_character
from .document import MAX_BYTES, number
from .notices import dropped_notices
from .repeats import Visit, read_signs, singing_order
from .section_marks import played_marks, sections_of
from .sung_part import part_names, sung_part
from .synth import respell_synth_lyrics
from .timeline import QUARTERS
from .verses import gather_stray_words, hum, sing, top_staff, verse_lines
from .voice import WrittenBar, check_size, read_bars

__all__ = ["MAX_BYTES", "read"]


def _tempo(bars: Sequence[Element]) -> float | None:
    """In quarter notes per minute, from one bar of every part."""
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
        keys=[(start, key) for start, index in timed if (key := bars[index].key)],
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


def _typed_melody(typed: Lyrics, notes: Sequence[Note]) -> tuple[Sequence[Word], list[Note]]:
    return typed.words, set_lyrics(typed, [Tone(note.start, note.end, note.pitch) for note in notes])


def _sung_bars(part: Sequence[Element], options: Options) -> tuple[list[WrittenBar], list[str]]:
    """The bars with the notes that may be sung, and a notice if others are left out."""
    check_size(part)
    respell_synth_lyrics(part)
    bars = gather_stray_words(read_bars(part))
    if any(map(_stacked_lines, bars)):
        return bars, []
    subject = "the score" if options.track is None else "that part"
    if options.wordless is False and options.lyrics is None:
        raise SongError(f"{subject} has no lyrics")
    if not any(bar.notes for bar in bars):
        raise SongError(f"{subject} has no notes")
    if options.wordless or (upper := top_staff(bars)) == bars:
        return bars, []
    return upper, ["The tune is taken from the top staff. The others are left out as accompaniment."]


def read(data: bytes, options: Options) -> list[Source]:
    root = document.parse(data)
    parts, names = document.parts(root), part_names(root)
    index = sung_part(parts, names, options.track, by_name=not options.wordless)
    parts = [parts[index], *parts[:index], *parts[index + 1 :]]
    bars, notices = _sung_bars(parts[0], options)
    if len(parts) > 1 and options.track is None:
        notices.insert(0, part_notice(f"part {index + 1}", names[index], len(parts), "track"))
    notices += dropped_notices(parts[0])

    columns = _columns(parts)
    order = singing_order([read_signs(column) for column in columns], list(map(_stacked_lines, bars)))
    if not (melodies := _melodies(bars, order)):
        skipped = "lyrics" if any(map(_stacked_lines, bars)) else "notes"
        raise SongError(f"the score's repeat signs skip all of its {skipped}")
    marks = replace(_marks(root, bars, columns, order), chords=played_changes(parts, bars, order))
    section_marks = list(played_marks(parts, bars, order))
    if options.lyrics is not None:
        typed = parse_lyrics(options.lyrics)
        melodies = [_typed_melody(typed, melodies[0][1])]
        marks = marks.with_form(*typed_form(typed, melodies[0][1]))
        notices += typed.notices

    sources = []
    for words, notes in melodies:
        source = make_source(words, notes, marks).with_notices(*notices)
        if section_marks and not marks.sections:
            sections = sections_of(section_marks, marks.end, Barring(marks.bars, [n.start for n in notes]))
            source = replace(source, song=replace(source.song, sections=sections))
        sources.append(replace(source, song=with_character(source.song, root)))
    return sources
