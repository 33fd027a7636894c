"""Song files in and out. The suffix picks the format; docs/formats.md describes each."""

import importlib
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from ..errors import SongError, import_extra
from ..files import PathLike, check_destination, read_bytes, write_atomically
from ..song import Song
from .source import Options, Source

__all__ = [
    "DIALECTS",
    "READABLE_SUFFIXES",
    "WRITABLE_SUFFIXES",
    "Source",
    "check_writable",
    "load_song",
    "load_songs",
    "load_sources",
    "save_song",
]

DIALECTS = ("rp017", "kar", "synth")


@dataclass(frozen=True)
class _Reader:
    """A module with `MAX_BYTES` and `read(data, options) -> list[Source]`, and the options it takes."""

    module: str
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Writer:
    """A module with `write(song) -> bytes`; or, given a default dialect, `write(song, dialect)`."""

    module: str
    dialect: str | None = None
    needs: tuple[str, str] | None = None  # a library, and the extra that brings it


_READERS = {
    **dict.fromkeys(
        (".mid", ".midi", ".kar", ".rmi"), _Reader("midi.reader", ("lyrics", "track", "channel"))
    ),
    **dict.fromkeys((".musicxml", ".mxl", ".xml"), _Reader("musicxml.reader", ("track", "wordless"))),
    ".json": _Reader("json_song"),
}
_WRITERS = {
    ".mid": _Writer("midi.writer", "rp017"),
    ".midi": _Writer("midi.writer", "rp017"),
    ".kar": _Writer("midi.writer", "kar"),
    **dict.fromkeys((".musicxml", ".xml"), _Writer("musicxml.writer")),
    ".mxl": _Writer("musicxml.archive"),
    ".svg": _Writer("sheet", needs=("verovio", "score")),
    ".png": _Writer("piano_roll", needs=("matplotlib", "plots")),
    ".wav": _Writer("sound"),
    ".json": _Writer("json_song"),
}
READABLE_SUFFIXES = tuple(_READERS)
WRITABLE_SUFFIXES = tuple(_WRITERS)


def _import(module: str) -> ModuleType:
    # On demand, so that no format pays for another's libraries.
    return importlib.import_module(f"{__name__}.{module}")


def _suffix(path: PathLike, known: tuple[str, ...], verb: str) -> str:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise SongError(f"cannot {verb} {path!r:.60}: it is not a path")
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise SongError(f"cannot {verb} {path}: the name must end in one of {', '.join(known)}")
    return suffix


def _check_options(options: Options, suffix: str) -> None:
    for name, value in asdict(options).items():
        if value is None or (name == "wordless" and value is False):
            continue
        if name != "verse" and name not in _READERS[suffix].options:
            raise SongError(f"the {name} option does not apply to {suffix} files")
        if name == "lyrics" and not isinstance(value, str):
            raise SongError(f"lyrics must be the text itself, not a {type(value).__name__}")
        if name == "wordless" and value is not True:
            raise SongError(f"wordless must be True or False, not {value!r}")
        if name in ("track", "channel", "verse") and (type(value) is not int or value < 1):
            raise SongError(f"the {name} must be a whole number from 1 up, not {value!r}")


def load_sources(path: PathLike, **options: Any) -> list[Source]:
    """Like `load_songs`, and tell of each song whether its file changes tempo or metre."""
    suffix = _suffix(path, READABLE_SUFFIXES, "read")
    chosen = Options(**options)
    _check_options(chosen, suffix)
    reader = _import(_READERS[suffix].module)
    data = read_bytes(path, reader.MAX_BYTES)
    try:
        if not data:
            raise SongError("the file is empty")
        sources: list[Source] = reader.read(data, chosen)
        if chosen.verse is not None and chosen.verse > len(sources):
            raise SongError(f"there is no verse {chosen.verse}: the last is {len(sources)}")
    except SongError as error:
        raise SongError(f"{path}: {error}") from error
    return sources if chosen.verse is None else [sources[chosen.verse - 1]]


def load_songs(path: PathLike, **options: Any) -> list[Song]:
    """A song for each verse of a score, or the one song of any other file. The options are `load_song`'s."""
    return [source.song for source in load_sources(path, **options)]


def load_song(
    path: PathLike,
    *,
    lyrics: str | None = None,
    track: int | None = None,
    channel: int | None = None,
    verse: int | None = None,
) -> Song:
    """Read a MIDI, karaoke, MusicXML or JSON song. The numbers count from 1.

    Args:
        lyrics: text to set to a MIDI file's melody, in place of any lyrics that it holds.
        track: the sung track of a MIDI file, or the sung part of a score.
        channel: the sung MIDI channel.
        verse: which of the verses stacked under a score's notes to read; the first by default.
    """
    return load_songs(path, lyrics=lyrics, track=track, channel=channel, verse=verse)[0]


def check_writable(path: PathLike, *, dialect: str | None = None) -> None:
    """Refuse at once, ahead of any slow work, a path or a dialect that `save_song` would refuse."""
    suffix = _suffix(path, WRITABLE_SUFFIXES, "write")
    if dialect is not None and _WRITERS[suffix].dialect is None:
        raise SongError(f"cannot write {path}: only MIDI files have a dialect")
    if dialect is not None and dialect not in DIALECTS:
        raise SongError(f"{dialect!r} is not a dialect: choose from {', '.join(DIALECTS)}")
    if needs := _WRITERS[suffix].needs:
        import_extra(*needs, f"Writing {suffix}")
    check_destination(path)


def save_song(song: Song, path: PathLike, *, dialect: str | None = None) -> None:
    """Write a song atomically. `dialect` is how a MIDI file spells its lyrics: one of `DIALECTS`."""
    check_writable(path, dialect=dialect)
    writer = _WRITERS[Path(path).suffix.lower()]
    write = _import(writer.module).write
    write_atomically(path, write(song, dialect or writer.dialect) if writer.dialect else write(song))
