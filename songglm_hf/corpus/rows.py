"""A data set row: a Song's fields as plain columns, and where the song came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..chords import Chord
from ..errors import SongError
from ..formats.wordless import NO_WORD
from ..song import Note, Song, Word
from ..theory.sections import Section
from ..tokens.vocabulary import STYLES

if TYPE_CHECKING:
    from datasets import Features

FORMAT_VERSION = 3
SPLITS = ("train", "validation", "test")

_WORD_COLUMNS = {"word_text": "string", "word_phrase": "int32", "word_verse": "int32"}
_NOTE_COLUMNS = {
    "note_start": "int32",
    "note_duration": "int32",
    "note_pitch": "int32",
    "note_word": "int32",
    "note_syllable": "string",
}
_CHORD_COLUMNS = {"chord_start": "int32", "chord_duration": "int32", "chord_name": "string"}
_SECTION_COLUMNS = {
    "section_start": "int32",
    "section_duration": "int32",
    "section_kind": "string",
    "section_label": "string",
}
_LIST_COLUMNS = _WORD_COLUMNS | _NOTE_COLUMNS | _CHORD_COLUMNS | _SECTION_COLUMNS
_SCALAR_COLUMNS = {
    "id": "string",
    "source": "string",
    "style": "string",
    "group": "string",
    "ends_song": "bool",
    "title": "string",
    "tempo": "float64",
    "meter": "string",
    "key": "string",
    "format_version": "int32",
    "has_words": "bool",
    "chord_origin": "string",
    "section_origin": "string",
    "piece": "int32",
    "offset": "int32",
    "swing": "bool",
    "length": "int32",
}
TRAINING_COLUMNS = (
    *(name for name in _LIST_COLUMNS if name != "section_label"),
    *("style", "ends_song", "title", "tempo", "meter", "key", "format_version", "swing", "length"),
)
"""The columns that a plain Trainer must keep. It would take any name with "label" in it for a target."""


def row_features() -> "Features":
    """The columns' types, for the `datasets` library."""
    from datasets import Features, List, Value

    scalars = {name: Value(kind) for name, kind in _SCALAR_COLUMNS.items()}
    lists = {name: List(Value(kind)) for name, kind in _LIST_COLUMNS.items()}
    return Features(scalars | lists)


def check_style(style: str) -> None:
    if style and style not in STYLES:
        raise SongError(f"{style!r} is not a style: choose from {', '.join(STYLES)}")


def song_to_row(
    song: Song,
    *,
    id: str = "",
    source: str = "",
    style: str = "",
    group: str = "",
    ends_song: bool = True,
    chord_origin: str = "source",
    section_origin: str = "source",
    piece: int = 0,
    offset: int = 0,
) -> dict[str, Any]:
    """`group` names the song's near-duplicates; `ends_song` is False for any but the last piece of a song.

    `piece` counts a song's pieces from 0, and `offset` is the tick at which this one starts in the whole.
    """
    check_style(style)
    parts = {"word": song.words, "note": song.notes, "chord": song.chords, "section": song.sections}
    columns = ((name, *name.split("_")) for name in _LIST_COLUMNS)
    return {
        "id": id,
        "source": source,
        "style": style,
        "group": group,
        "ends_song": ends_song,
        "title": song.title,
        "tempo": song.tempo,
        "meter": song.meter,
        "key": song.key,
        "format_version": FORMAT_VERSION,
        "has_words": any(word.text != NO_WORD for word in song.words),
        "chord_origin": chord_origin if song.chords else "",
        "section_origin": section_origin if song.sections else "",
        "piece": piece,
        "offset": offset,
        "swing": song.swing,
        "length": len(song.words) + len(song.notes),
        **{name: [getattr(each, field) for each in parts[part]] for name, part, field in columns},
    }


def row_to_song(row: Mapping[str, Any]) -> Song:
    """The song in a row that `song_to_row` made, now or in an earlier version."""
    if (version := row.get("format_version")) not in range(1, FORMAT_VERSION + 1):
        raise SongError(
            f"the row's format version is {version!r}, not 1 to {FORMAT_VERSION}: make the data set "
            "with this version's `songglm prepare`"
        )

    def values(kind: type, columns: Iterable[str]) -> tuple[Any, ...]:
        return tuple(kind(*fields) for fields in zip(*(row[name] for name in columns), strict=True))

    try:
        words, notes = values(Word, _WORD_COLUMNS), values(Note, _NOTE_COLUMNS)
        chords = values(Chord, _CHORD_COLUMNS) if version != 1 else ()
        sections = values(Section, _SECTION_COLUMNS) if version != 1 else ()
        heading = row["tempo"], row["meter"], row["key"], row["title"]
        return Song(words, notes, *heading, chords, sections, swing=bool(row.get("swing")))
    except KeyError as error:
        raise SongError(f"the row has no {error} column") from error
    except SongError:
        raise
    except (TypeError, ValueError) as error:
        raise SongError(
            "the row's word columns must be lists of one length, as must its note, chord and section columns"
        ) from error


def _add_spans(spans: list[Any], more: Sequence[Any], offset: int) -> None:
    """Add a piece's chords or sections. What both pieces hold becomes one."""
    for span in more:
        start, end = span.start + offset, span.end + offset
        if not spans or start >= spans[-1].end:
            spans.append(replace(span, start=start))
        elif end > (last := spans[-1]).end:
            is_same = last.harmony == span.harmony if isinstance(span, Chord) else last.kind == span.kind
            if is_same:
                spans[-1] = replace(last, duration=end - last.start)
            else:
                spans.append(replace(span, start=last.end, duration=end - last.end))


def _joined(rows: Sequence[Mapping[str, Any]]) -> Song:
    pieces = [row_to_song(row) for row in rows]
    if len(pieces) == 1:
        return pieces[0]
    words: list[Word] = []
    notes: list[Note] = []
    chords: list[Chord] = []
    sections: list[Section] = []
    for row, piece in zip(rows, pieces, strict=True):
        offset, count = row["offset"], len(sections) + len(piece.sections)
        _add_spans(chords, piece.chords, offset)
        _add_spans(sections, piece.sections, offset)
        opens_verse = len(sections) == count
        phrase, verse = (words[-1].phrase + 1, words[-1].verse + opens_verse) if words else (0, 0)
        if notes and (room := piece.notes[0].start + offset - notes[-1].start) < notes[-1].duration:
            notes[-1] = replace(notes[-1], duration=room)
        notes += [
            replace(note, start=note.start + offset, word=note.word + len(words)) for note in piece.notes
        ]
        words += [Word(word.text, word.phrase + phrase, word.verse + verse) for word in piece.words]
    keys = [piece.key for piece in pieces]
    key = max(keys, key=lambda key: sum(len(piece.notes) for piece in pieces if piece.key == key))
    return replace(
        pieces[0],
        words=tuple(words),
        notes=tuple(notes),
        key=key,
        chords=tuple(chords),
        sections=tuple(sections),
    )


def whole_songs(rows: Iterable[Mapping[str, Any]]) -> Iterator[tuple[Mapping[str, Any], Song]]:
    """Each song's first row, and the song with its pieces joined at their true times, in its main key.

    The rows must be in the data set's order. A row of version 1 does not know its place, and stands alone.
    """
    pieces: list[Mapping[str, Any]] = []
    for row in rows:
        if pieces and not (
            row.get("piece") == pieces[-1].get("piece", 0) + 1
            and row["id"].rpartition("/")[0] == pieces[-1]["id"].rpartition("/")[0]
        ):
            yield pieces[0], _joined(pieces)
            pieces = []
        pieces.append(row)
    if pieces:
        yield pieces[0], _joined(pieces)
