"""Song files in and out. The suffix picks the format; docs/formats.md describes each."""

import importlib
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass
from numbers import Real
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
    "is_song_file",
    "load_song",
    "load_songs",
    "load_sources",
    "plays_band",
    "save_song",
]

DIALECTS = ("rp017", "kar", "synth", "notation")


@dataclass(frozen=True)
class _Reader:
    """A module with `MAX_BYTES` and `read(data, options) -> list[Source]`, and the options it takes."""

    module: str
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Writer:
    """A module with `write(song) -> bytes`; or, given a default dialect, `write(song, dialect, band)`."""

    module: str
    dialect: str | None = None
    needs: tuple[str, str] | None = None  # a library, and the extra that brings it


_SOUND = _Writer("sound")  # too long to hold in memory, so it has `check` and `save` instead
_READERS = {
    **dict.fromkeys(
        (".mid", ".midi", ".kar", ".rmi"),
        _Reader("midi.reader", ("lyrics", "track", "channel", "verse", "pickup")),
    ),
    **dict.fromkeys(
        (".musicxml", ".mxl", ".xml"), _Reader("musicxml.reader", ("track", "verse", "wordless"))
    ),
    ".json": _Reader("json_song"),
    ".txt": _Reader("ultrastar", ("track", "pickup")),
}
_WRITERS = {
    ".mid": _Writer("midi.writer", "rp017"),
    ".midi": _Writer("midi.writer", "rp017"),
    ".kar": _Writer("midi.writer", "kar"),
    **dict.fromkeys((".musicxml", ".xml"), _Writer("musicxml.writer")),
    ".mxl": _Writer("musicxml.archive"),
    ".svg": _Writer("sheet", needs=("verovio", "score")),
    ".png": _Writer("piano_roll", needs=("matplotlib", "plots")),
    ".pdf": _Writer("pdf", needs=("verovio", "score")),
    ".cho": _Writer("chordpro"),
    **dict.fromkeys((".wav", ".mp3", ".ogg", ".flac"), _SOUND),
    ".json": _Writer("json_song"),
}
READABLE_SUFFIXES = tuple(_READERS)
WRITABLE_SUFFIXES = tuple(_WRITERS)


def _import(module: str) -> ModuleType:
    # On demand, so that no format pays for another's libraries.
    return importlib.import_module(f"{__name__}.{module}")


def _import_band() -> ModuleType:
    return importlib.import_module("..audio.arrangement", __name__)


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
        if name not in _READERS[suffix].options:
            raise SongError(f"the {name} option does not apply to {suffix} files")
        if name == "lyrics" and not isinstance(value, str):
            raise SongError(f"lyrics must be the text itself, not a {type(value).__name__}")
        if name == "wordless" and value is not True:
            raise SongError(f"wordless must be True or False, not {value!r}")
        if name == "pickup" and (
            isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < 128
        ):
            raise SongError(
                f"the pickup must be a number of quarter notes, from 0 to under a bar, not {value!r}"
            )
        if name in ("track", "channel", "verse") and (type(value) is not int or value < 1):
            raise SongError(f"the {name} must be a whole number from 1 up, not {value!r}")


def is_song_file(path: PathLike) -> bool:
    """Whether a file that lies in a folder of songs is meant as one: most text files are not UltraStar's."""
    suffix = Path(path).suffix.lower()
    return suffix in _READERS and (suffix != ".txt" or _import("ultrastar").is_song(path))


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
    """A song for each of the verses that share a file's notes. The options are `load_song`'s."""
    return [source.song for source in load_sources(path, **options)]


def load_song(
    path: PathLike,
    *,
    lyrics: str | None = None,
    track: int | None = None,
    channel: int | None = None,
    verse: int | None = None,
    pickup: float | None = None,
) -> Song:
    """Read a MIDI, karaoke, MusicXML, UltraStar or JSON song. The numbers count from 1.

    Args:
        lyrics: text to set to a MIDI file's melody, in place of any lyrics that it holds.
        track: the sung track of a MIDI file, the sung part of a score, or the singer of an UltraStar duet.
        channel: the sung MIDI channel.
        verse: which of the verses that share the notes to read; the first by default.
        pickup: the quarter notes from a MIDI or UltraStar file's first note to its first bar line. By
            default an unmarked pickup is inferred; 0 keeps the file's bar lines.
    """
    return load_songs(path, lyrics=lyrics, track=track, channel=channel, verse=verse, pickup=pickup)[0]


def plays_band(path: PathLike, band: bool = False) -> bool:
    """Whether `save_song` takes a `style` for this file: for sound, and for MIDI with `band`."""
    return band or _WRITERS[_suffix(path, WRITABLE_SUFFIXES, "write")] is _SOUND


def check_writable(
    path: PathLike,
    *,
    dialect: str | None = None,
    band: bool = False,
    parts: str | None = None,
    style: str | None = None,
) -> None:
    """Refuse at once, ahead of any slow work, a path or an option that `save_song` would refuse."""
    suffix = _suffix(path, WRITABLE_SUFFIXES, "write")
    writer = _WRITERS[suffix]
    if dialect is not None and writer.dialect is None:
        raise SongError(f"cannot write {path}: only MIDI files have a dialect")
    if dialect is not None and dialect not in DIALECTS:
        raise SongError(f"{dialect!r} is not a dialect: choose from {', '.join(DIALECTS)}")
    if not isinstance(band, bool):
        raise SongError(f"band must be True or False, not {band!r:.60}")
    if band and writer.dialect is None:
        hint = "; sound has the band already" * (writer is _SOUND)
        raise SongError(f"cannot write {path}: only MIDI files take the band option{hint}")
    if parts is not None and writer is not _SOUND:
        raise SongError(f"cannot write {path}: only sound files take the parts option")
    if style is not None and not plays_band(path, band):
        raise SongError(f"cannot write {path}: the style is the band's, so it needs sound or the band option")
    if style is not None:
        _import_band().check_style(style)
    if writer is _SOUND:
        _import("sound").check(suffix, parts)
    if writer.needs:
        import_extra(*writer.needs, f"Writing {suffix}")
    check_destination(path)


def save_song(
    song: Song,
    path: PathLike,
    *,
    dialect: str | None = None,
    band: bool = False,
    parts: str | None = None,
    style: str | None = None,
    on_progress: Callable[[int, int], object] | None = None,
) -> None:
    """Write a song atomically. An option that the format does not take is refused.

    Args:
        dialect: how a MIDI file spells its lyrics: one of `DIALECTS`.
        band: add the band's General MIDI tracks to a MIDI file.
        parts: what a sound file holds in place of the mix: "voice", "band" or "tone".
        style: how the band plays; by default it is guessed from the song.
        on_progress: called with the work done and its total while sound is rendered.
    """
    check_writable(path, dialect=dialect, band=band, parts=parts, style=style)
    writer = _WRITERS[Path(path).suffix.lower()]
    module = _import(writer.module)
    if writer is _SOUND:
        module.save(song, path, parts=parts, style=style, on_progress=on_progress)
    elif writer.dialect:
        players = _import_band().arrange(song, style) if band else ()
        write_atomically(path, module.write(song, dialect or writer.dialect, players))
    else:
        write_atomically(path, module.write(song))
