"""Note tables: JSON Lines, gzipped or not, with one song a line and one list entry a note.

docs/data.md lists the fields. A table in seconds has no tempo or bar lines, so its song is marked as
unbarred and holds clock time, for `corpus.beats` to work on. A line without syllables is a wordless melody,
and one with chords but no notes is a progression.
"""

import codecs
import gzip
import io
import json
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ..chords import Chord, chords_from_changes
from ..errors import SongError
from ..files import PathLike, _likely_encodings
from ..lyrics.joining import find_word_ends
from ..song import MAX_NOTES, MAX_TEMPO, MAX_TICK, MIN_TEMPO, Note, Song
from ..theory import Key, Meter, estimate_key
from ..theory.phrases import number_words
from ..theory.sections import Section
from .assembly import one_line
from .table_marks import CLOCK_TEMPO, TICKS_A_UNIT, chord_changes, named_sections, read_end, read_marks
from .wordless import NO_WORD

SUFFIXES = (".jsonl", ".jsonl.gz")
FORMAT_VERSION = 2
MAX_LINE_CHARACTERS = 4_000_000
MAX_EXPANSION = 200
"""How many times its own size a gzipped table may unpack to. Real ones reach about 15."""

_NOT_TEXT = re.compile("[\\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class TableSong:
    """One line of a table. `id`, `source` and `tune` are "" where it gives none.

    `marks` are the section marks as given, with the letters that name no kind and so are not in the song.
    """

    song: Song
    id: str
    source: str
    tune: str
    has_bars: bool
    has_tempo: bool
    has_key: bool = False
    tonic: int | None = None
    marks: tuple[tuple[int, str], ...] = ()
    has_model_chords: bool = False


@dataclass(frozen=True)
class TableProgression:
    """A line with chords and no notes. `key` is "" where it gives none."""

    chords: tuple[Chord, ...]
    sections: tuple[Section, ...]
    meter: str
    key: str
    tonic: int | None
    title: str
    id: str
    source: str
    tune: str


def read_lines(path: PathLike) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, with its number, without holding the file in memory."""
    try:
        with open(path, "rb") as file:
            is_packed = file.peek(2).startswith(b"\x1f\x8b")
            stream: Any = gzip.GzipFile(fileobj=file) if is_packed else file
            encoding = _likely_encodings(stream.peek(64)[:64])[0]
            # Windows-1252 bytes come through as surrogates, and are decoded line by line.
            text = io.TextIOWrapper(stream, encoding, "surrogateescape")
            number = characters = 0
            while line := text.readline(MAX_LINE_CHARACTERS + 1):
                number, characters = number + 1, characters + len(line)
                if len(line) > MAX_LINE_CHARACTERS:
                    raise SongError(f"line {number} is over the limit of {MAX_LINE_CHARACTERS:,} characters")
                if characters > MAX_LINE_CHARACTERS + MAX_EXPANSION * file.tell():
                    raise SongError(f"the table unpacks to over {MAX_EXPANSION} times its size")
                if line.strip(" \t\n\x1a"):
                    yield number, _as_unicode(line)
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        raise SongError(f"cannot read the table: {getattr(error, 'strerror', None) or error}") from error


def _as_unicode(line: str) -> str:
    try:
        line.encode()
    except UnicodeEncodeError:
        return line.encode(errors="surrogateescape").decode("cp1252", "replace")
    return line


def _syllable_text(text: str) -> str:
    if not text.isascii():
        # UTF-8 that was once read as Latin-1 or Windows-1252: "oâ€™er".
        for encoding in ("latin-1", "cp1252"):
            with suppress(UnicodeError):
                text = codecs.decode(text.encode(encoding))
    return _NOT_TEXT.sub("", text)


def _column(record: dict[str, Any], name: str, kinds: tuple[type, ...], what: str) -> list[Any]:
    values, count = record.get(name), len(record["onset"])
    if values is None and type(None) in kinds:
        return [None] * count
    if not isinstance(values, list) or len(values) != count or not set(map(type, values)) <= set(kinds):
        raise SongError(f'"{name}" must be a list of {what}, one a note')
    return values


def _ticks(record: dict[str, Any], name: str) -> list[int]:
    scale = TICKS_A_UNIT[record["unit"]]
    values = _column(record, name, (int, float), "numbers")
    if not all(0 <= value <= MAX_TICK / scale for value in values):
        raise SongError(f'each "{name}" must be from 0 to {MAX_TICK // scale:,} {record["unit"]}')
    return [round(value * scale) for value in values]


def _parse_record(line: str) -> dict[str, Any]:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError) as error:
        raise SongError("the line is not JSON") from error
    if not isinstance(record, dict) or not (record.get("chords") or isinstance(record.get("onset"), list)):
        raise SongError('the line is not a note table: it has no "onset" list, and no "chords"')
    if record.get("version", FORMAT_VERSION) not in range(1, FORMAT_VERSION + 1):
        raise SongError(f"the table's version is {record['version']!r:.20}, not 1 to {FORMAT_VERSION}")
    if record.get("unit") not in tuple(TICKS_A_UNIT):
        raise SongError('"unit" must be "beats" or "seconds"')
    if record["unit"] == "beats" and record.get("meter") is None:
        raise SongError('a table in beats needs a "meter"')
    return record


def _word_ends(syllables: list[str], marks: list[bool | None]) -> list[bool]:
    ends = find_word_ends(syllables, marks)
    overruled = sum(bool(mark) and not end for mark, end in zip(marks, ends, strict=True))
    if overruled >= 3 and overruled > marks.count(False) / 2:
        # The file calls nearly every syllable a word, so its word ends say nothing.
        return find_word_ends(syllables, [False if mark is False else None for mark in marks])
    return ends


def _words_and_notes(record: dict[str, Any]) -> tuple[list[str], set[int], list[Note]]:
    starts, durations = _ticks(record, "onset"), _ticks(record, "duration")
    pitches = _column(record, "pitch", (int, float), "MIDI numbers")
    raw = _column(record, "syllable", (str, type(None)), "texts or nulls")
    word_ends = _column(record, "word_end", (bool, type(None)), "true, false or null")
    line_ends = _column(record, "line_end", (bool, type(None)), "true, false or null")
    syllables = [_syllable_text(text or "") for text in raw]

    # Of notes that start together, the first is the one sung.
    kept = [
        next(group)
        for _, group in groupby(sorted(range(len(starts)), key=starts.__getitem__), starts.__getitem__)
    ]
    sung = [index for index in kept if syllables[index].strip("-")]
    if sung:
        kept = kept[kept.index(sung[0]) :]
        ends = _word_ends([syllables[index] for index in sung], [word_ends[index] for index in sung])
    else:
        sung, syllables = kept, [NO_WORD] * len(starts)
        ends = [bool(line_ends[index]) for index in kept]
    ends_word = dict(zip(sung, ends, strict=True))

    texts: list[str] = []
    lines, notes, is_open = set(), [], False
    for index, following in zip(kept, [*kept[1:], None], strict=True):
        syllable = syllables[index].strip("-")
        if syllable:
            texts.append(texts.pop() + syllable if is_open else syllable)
            is_open = not ends_word[index]
        if line_ends[index]:
            lines.add(len(texts) - 1)
        room = MAX_TICK if following is None else starts[following] - starts[index]
        pitch = int(pitches[index]) if pitches[index] % 1 == 0 else pitches[index]
        notes.append(
            Note(starts[index], min(max(durations[index], 1), room), pitch, len(texts) - 1, syllable)
        )
    return [NO_WORD if text == NO_WORD * len(text) else text for text in texts], lines, notes


def _key_and_tonic(record: dict[str, Any]) -> tuple[str, int | None]:
    key = "" if record.get("key") is None else str(Key.parse(record["key"]))
    return key, None if record.get("tonic") is None else Key.parse(record["tonic"]).tonic


def _names(record: dict[str, Any]) -> tuple[str, str, str, str]:
    fields = ("title", "id", "source", "tune")
    names = ("" if record.get(field) is None else str(record[field]) for field in fields)
    title, id, source, tune = (name.encode(errors="replace").decode() for name in names)
    return one_line(title), id, source, tune


def _progression(record: dict[str, Any]) -> TableProgression:
    if record["unit"] != "beats":
        raise SongError("chords without notes must be in beats")
    meter, changes, marks = (
        Meter.parse(record["meter"]),
        chord_changes(record),
        read_marks(record, "sections"),
    )
    end = read_end(record, max(tick for tick, _ in changes + marks), meter.bar_ticks)
    key, tonic = _key_and_tonic(record)
    if not (chords := chords_from_changes(changes, end, key or None)):
        raise SongError("the line has neither notes nor chords")
    sections = named_sections(marks, end, meter.bar_ticks)
    return TableProgression(chords, sections, str(meter), key, tonic, *_names(record))


def _song(record: dict[str, Any]) -> TableSong:
    if not isinstance(record.get("onset"), list) or not 0 < len(record["onset"]) <= MAX_NOTES:
        raise SongError(f"a song needs from 1 to {MAX_NOTES:,} notes")
    texts, lines, notes = _words_and_notes(record)
    has_bars = record["unit"] == "beats"
    tempo = record.get("bpm") if has_bars else None
    # A sequencer's tempo can count another note value, so one that is out of all reason is unknown.
    has_tempo = isinstance(tempo, int | float) and MIN_TEMPO <= tempo <= MAX_TEMPO
    meter = Meter.parse(record["meter"] if has_bars else "4/4")
    changes, marks = chord_changes(record), read_marks(record, "sections")
    end = read_end(record, max([notes[-1].end - 1, *(tick for tick, _ in changes + marks)]), meter.bar_ticks)
    (stated, tonic), (title, id, source, tune) = _key_and_tonic(record), _names(record)
    key = stated or estimate_key(notes)
    song = Song(
        number_words(texts, lines),
        tuple(notes),
        record["bpm"] if has_tempo else CLOCK_TEMPO,
        str(meter),
        key,
        title,
        chords_from_changes(changes, end, key),
        named_sections(marks, end, meter.bar_ticks),
    )
    has_model_chords = record.get("chord_origin") == "model-labelled"
    return TableSong(
        song, id, source, tune, has_bars, has_tempo, bool(stated), tonic, tuple(marks), has_model_chords
    )


def parse_line(line: str) -> TableSong:
    """The song on one line of a table."""
    return _song(_parse_record(line))


def parse_song_or_progression(line: str) -> TableSong | TableProgression:
    record = _parse_record(line)
    return _progression(record) if record.get("chords") and not record.get("onset") else _song(record)
