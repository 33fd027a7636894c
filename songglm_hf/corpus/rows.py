"""A data set row: a Song's fields as plain columns, and where the song came from."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..errors import SongError
from ..song import Note, Song, Word
from ..vocabulary import STYLES

if TYPE_CHECKING:
    from datasets import Features

FORMAT_VERSION = 1
SPLITS = ("train", "validation", "test")

_WORD_COLUMNS = {"word_text": "string", "word_phrase": "int32", "word_verse": "int32"}
_NOTE_COLUMNS = {
    "note_start": "int32",
    "note_duration": "int32",
    "note_pitch": "int32",
    "note_word": "int32",
    "note_syllable": "string",
}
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
}


def row_features() -> "Features":
    """The columns' types, for the `datasets` library."""
    from datasets import Features, List, Value

    scalars = {name: Value(kind) for name, kind in _SCALAR_COLUMNS.items()}
    lists = {name: List(Value(kind)) for name, kind in (_WORD_COLUMNS | _NOTE_COLUMNS).items()}
    return Features(scalars | lists)


def check_style(style: str) -> None:
    if style and style not in STYLES:
        raise SongError(f"{style!r} is not a style: choose from {', '.join(STYLES)}")


def song_to_row(
    song: Song, *, id: str = "", source: str = "", style: str = "", group: str = "", ends_song: bool = True
) -> dict[str, Any]:
    """`group` names the song's near-duplicates; `ends_song` is False for any but the last piece of a song."""
    check_style(style)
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
        **{
            name: [getattr(word, name.removeprefix("word_")) for word in song.words] for name in _WORD_COLUMNS
        },
        **{
            name: [getattr(note, name.removeprefix("note_")) for note in song.notes] for name in _NOTE_COLUMNS
        },
    }


def row_to_song(row: Mapping[str, Any]) -> Song:
    """The song in a row that `song_to_row` made."""
    if (version := row.get("format_version")) != FORMAT_VERSION:
        raise SongError(
            f"the row's format version is {version!r}, not {FORMAT_VERSION}: make the data set "
            "with this version's `songglm prepare`"
        )
    try:
        words = tuple(Word(*fields) for fields in zip(*(row[name] for name in _WORD_COLUMNS), strict=True))
        notes = tuple(Note(*fields) for fields in zip(*(row[name] for name in _NOTE_COLUMNS), strict=True))
        return Song(words, notes, row["tempo"], row["meter"], row["key"], row["title"])
    except KeyError as error:
        raise SongError(f"the row has no {error} column") from error
    except SongError:
        raise
    except (TypeError, ValueError) as error:
        raise SongError(
            "the row's word columns, and its note columns, must be lists of one length"
        ) from error
