"""A Song as JSON, field for field."""

import json
from dataclasses import asdict, fields
from typing import Any

from ..chords import Chord
from ..errors import SongError
from ..files import decode_text
from ..song import Note, Song, Word
from ..theory.moods import Mood
from ..theory.sections import Section
from .source import Options, Source

MAX_BYTES = 16_000_000
FORMAT, VERSION = "songglm-song", 3

_FIELD_ORDER = (
    *("title", "tempo", "meter", "key", "style", "mood", "swing"),
    *("sections", "chords", "words", "notes"),
)


def write(song: Song) -> bytes:
    """One word, note, chord or section a line, so that the file can be edited and compared."""

    def dump(value: Any) -> str:
        if value and isinstance(value, tuple):
            return "[\n" + ",\n".join(f"    {dump(asdict(item))}" for item in value) + "\n  ]"
        return json.dumps(value, ensure_ascii=False, default=asdict)

    entries = {"format": FORMAT, "version": VERSION} | {name: getattr(song, name) for name in _FIELD_ORDER}
    data = ("{\n" + ",\n".join(f'  "{name}": {dump(v)}' for name, v in entries.items()) + "\n}\n").encode()
    if len(data) > MAX_BYTES:
        raise SongError(f"the song needs more than a JSON file's limit of {MAX_BYTES:,} bytes")
    return data


def _build(kind: type, entry: Any, name: str) -> Any:
    known = [field.name for field in fields(kind)]
    if not isinstance(entry, dict):
        raise SongError(f"{name} must be an object with {', '.join(known)}")
    if unknown := sorted(entry.keys() - known):
        raise SongError(f"{name} has the unknown field {unknown[0]!r:.40}")
    try:
        return kind(**entry)
    except TypeError:
        raise SongError(f"{name} lacks {next(field for field in known if field not in entry)!r}") from None
    except (SongError, OverflowError) as error:
        raise SongError(f"in {name}, {error}") from error


def _number(text: str) -> float:
    """JSON has one kind of number, so 480.0 is 480."""
    return int(number) if (number := float(text)).is_integer() else number


def read(data: bytes, options: Options) -> list[Source]:
    text = decode_text(data, "the file")
    try:
        entries = json.loads(text, parse_float=_number)
    except (ValueError, RecursionError) as error:
        raise SongError(f"not valid JSON: {error}") from error
    if not isinstance(entries, dict) or entries.pop("format", None) != FORMAT:
        raise SongError(f'not a song: it lacks "format": "{FORMAT}"')
    if type(version := entries.pop("version", None)) is not int or not 1 <= version <= VERSION:
        raise SongError(
            f"the song format's version is {version!r:.40}, but this release reads 1 to {VERSION}"
        )
    for name, kind in (("word", Word), ("note", Note), ("chord", Chord), ("section", Section)):
        items = entries.get(f"{name}s", [] if kind in (Chord, Section) else None)
        if not isinstance(items, list):
            raise SongError(f'"{name}s" must be a list')
        entries[f"{name}s"] = [_build(kind, item, f"{name} {index}") for index, item in enumerate(items)]
    if isinstance(entries.get("mood"), dict):
        entries["mood"] = _build(Mood, entries["mood"], "the mood")
    return [Source(_build(Song, entries, "the song"))]
