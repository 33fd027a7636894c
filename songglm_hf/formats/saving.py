"""Writing a song file. The suffix picks the format."""

import importlib
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from ..errors import SongError, import_extra
from ..files import PathLike, check_destination, write_atomically
from ..song import Song
from .suffixes import checked_suffix, import_format

DIALECTS = ("rp017", "kar", "synth", "notation")


@dataclass(frozen=True)
class _Writer:
    """A module with `write(song) -> bytes`; or, given a default dialect, `write(song, dialect, band)`."""

    module: str
    dialect: str | None = None
    needs: tuple[str, str] | None = None  # a library, and the extra that brings it


_SOUND = _Writer("sound")  # too long to hold in memory, so it has `check` and `save` instead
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
    ".lrc": _Writer("lrc"),
    ".ass": _Writer("ass"),
    **dict.fromkeys((".wav", ".mp3", ".ogg", ".flac"), _SOUND),
    ".json": _Writer("json_song"),
}
WRITABLE_SUFFIXES = tuple(_WRITERS)


def _import_band() -> ModuleType:
    return importlib.import_module("..audio.arrangement", __package__)


def is_sound_file(path: PathLike) -> bool:
    """Whether `save_song` takes `parts`, `voice`, `soundfont` and `backing` for this file."""
    return _WRITERS[checked_suffix(path, WRITABLE_SUFFIXES, "write")] is _SOUND


def plays_band(path: PathLike, band: bool = False) -> bool:
    """Whether `save_song` takes a `style` for this file: for sound, and for MIDI with `band`."""
    return band or is_sound_file(path)


def check_not_lossy_overwrite(input_path: PathLike, output_path: PathLike, *, band: bool = False) -> None:
    """Refuse to write a song over the file that it is read from, if that file holds more than the song.

    `band` says that the band's tracks will be written too, as in `save_song`.
    """
    try:
        if not os.path.samefile(input_path, output_path):
            return
    except (OSError, ValueError):  # one of them does not exist, so nothing can be lost
        return
    if losses := import_format("losses").lost_by_rewriting(input_path, output_path, band):
        raise SongError(
            f"{output_path} is also the input, and writing it would drop {' and '.join(losses)}: "
            "name another file for the output"
        )


def check_writable(
    path: PathLike,
    *,
    dialect: str | None = None,
    band: bool = False,
    parts: str | None = None,
    style: str | None = None,
    voice: PathLike | None = None,
    soundfont: PathLike | None = None,
    backing: bool = True,
) -> None:
    """Refuse at once, ahead of any slow work, a path or an option that `save_song` would refuse."""
    suffix = checked_suffix(path, WRITABLE_SUFFIXES, "write")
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
    sound_options_given = {
        "parts": parts is not None,
        "voice": voice is not None,
        "soundfont": soundfont is not None,
        "backing": backing is not True,
    }
    for name, is_given in sound_options_given.items():
        if is_given and writer is not _SOUND:
            raise SongError(f"cannot write {path}: only sound files take the {name} option")
    if style is not None and not plays_band(path, band):
        raise SongError(f"cannot write {path}: the style is the band's, so it needs sound or the band option")
    if style is not None:
        _import_band().check_style(style)
    if writer is _SOUND:
        import_format("sound").check(suffix, parts, voice=voice, soundfont=soundfont, backing=backing)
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
    voice: PathLike | None = None,
    soundfont: PathLike | None = None,
    backing: bool = True,
) -> None:
    """Write a song file. `Song.save` calls this, and describes the keywords."""
    sound_options: dict[str, Any] = {"voice": voice, "soundfont": soundfont, "backing": backing}
    check_writable(path, dialect=dialect, band=band, parts=parts, style=style, **sound_options)
    writer = _WRITERS[Path(path).suffix.lower()]
    module = import_format(writer.module)
    if writer is _SOUND:
        module.save(song, path, parts=parts, style=style, on_progress=on_progress, **sound_options)
    elif writer.dialect:
        players = _import_band().arrange(song, style) if band else ()
        write_atomically(path, module.write(song, dialect or writer.dialect, players))
    else:
        write_atomically(path, module.write(song))
