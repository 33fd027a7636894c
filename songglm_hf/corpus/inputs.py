"""Find the songs under a user's paths, and read them one file, or one line of a table, at a time."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import SongError
from ..files import PathLike
from ..formats import is_song_file, load_sources, note_table
from ..tokens.vocabulary import STYLES
from .cleaning import RawSong
from .keys import KeyHint
from .labelling import MODEL_LABELLED

_PLAYED_SUFFIXES = (".mid", ".midi", ".kar", ".rmi", ".txt")
_SCORE_SUFFIXES = (".musicxml", ".mxl", ".xml")
_FOLDER_STYLES = {"hit": "pop", "wordless": "pop", "progression": "pop", "lead-sheet": "standard"}


@dataclass(frozen=True)
class Job:
    """A file to read, or with `line`, a line of a table. `error` says why there is nothing to read.

    `rank` is the place, among the user's paths, of the one that holds it.
    """

    path: bytes
    name: str
    source: str
    style: str
    line: str = ""
    error: str = ""
    rank: int = 0


@dataclass(frozen=True)
class NamedSong:
    id: str
    family: str
    source: str
    raw: RawSong
    chord_origin: str = "source"


@dataclass(frozen=True)
class NamedProgression:
    id: str
    family: str
    source: str
    table: note_table.TableProgression


def printable(text: str) -> str:
    """One line that Arrow can store, though it came from a file name in some other encoding."""
    return " ".join(text.encode(errors="backslashreplace").decode().split())


def style_of(folders: Sequence[str]) -> str:
    """The style that the innermost such folder is named after, as "Hymns" or "art_songs"; else ""."""
    names = (folder.lower().replace("_", "-").replace(" ", "-") for folder in folders[::-1])
    singular = [form for name in names for form in (name, name.removesuffix("s"))]
    usual = next((_FOLDER_STYLES[name] for name in singular if name in _FOLDER_STYLES), "")
    return next((name for name in singular if name in STYLES), usual)


def _is_table(path: Path) -> bool:
    return path.name.lower().endswith(note_table.SUFFIXES)


def _song_files(folder: Path) -> Iterator[Path]:
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for path in (Path(parent, name) for name in sorted(names) if not name.startswith(".")):
            if _is_table(path) or is_song_file(path):
                yield path


def _file_jobs(path: Path, job: Job) -> Iterator[Job]:
    if not path.is_file():
        yield replace(job, error="it is not a regular file")
    elif not _is_table(path):
        yield job
    else:
        try:
            for number, line in note_table.read_lines(path):
                yield replace(job, name=f"{job.name}:{number}", line=line)
        except SongError as error:
            yield replace(job, error=str(error))


def find_jobs(paths: Sequence[PathLike], style: str | None = None) -> Iterator[Job]:
    """A job for each song file or table line. Names start with the given folder's own name."""
    if missing := [path for path in paths if not os.path.exists(path)]:
        raise SongError(f"{missing[0]} does not exist")
    return _jobs(paths, style)


def _jobs(paths: Sequence[PathLike], style: str | None) -> Iterator[Job]:
    for rank, given in enumerate(dict.fromkeys(Path(os.path.abspath(path)) for path in paths)):
        top = given if given.is_dir() else given.parent
        for path in _song_files(given) if given.is_dir() else [given]:
            parts = [printable(part) for part in (top.name, *path.relative_to(top).parts)]
            chosen = style_of(parts[:-1]) if style is None else style
            yield from _file_jobs(path, Job(os.fsencode(path), "/".join(parts), parts[0], chosen, rank=rank))


def _read_line(job: Job) -> NamedSong | NamedProgression:
    table = note_table.parse_song_or_progression(job.line)
    name = printable(table.id) or job.name
    names = name, printable(table.tune) or name, printable(table.source) or job.source
    if isinstance(table, note_table.TableProgression):
        return NamedProgression(*names, table)
    key = KeyHint(table.song.key if table.has_key else "", table.tonic)
    bars = table.has_bars
    raw = RawSong(table.song, bars, bars, table.has_tempo, key=key, marks=table.marks)
    return NamedSong(*names, raw, MODEL_LABELLED if table.has_model_chords else "source")


def _read_file(job: Job) -> list[NamedSong]:
    path = os.fsdecode(job.path)
    try:
        # Cleaning has a quantizer of its own, and a MIDI file without lyrics may not be a song at all.
        sources = load_sources(path, wordless=path.lower().endswith(_SCORE_SUFFIXES), quantize=False)
    except SongError as error:
        # A data set gets shared, so it keeps no path of the machine that made it.
        raise SongError(str(error).removeprefix(f"{path}: ").replace(path, "the file")) from error
    is_written = not path.lower().endswith(_PLAYED_SUFFIXES)
    return [
        NamedSong(
            f"{job.name}#{verse}" if len(sources) > 1 else job.name,
            job.name,
            job.source,
            RawSong(
                each.song,
                is_written,
                changes_tempo=each.changes_tempo,
                changes_meter=each.changes_meter,
                key=KeyHint(signature=each.song.key),
            ),
        )
        for verse, each in enumerate(sources, 1)
    ]


def read_everything(job: Job) -> Sequence[NamedSong | NamedProgression]:
    """The job's song or progression, or a song for each verse of a score."""
    if job.error:
        raise SongError(job.error)
    return [_read_line(job)] if job.line else _read_file(job)


def read_job(job: Job) -> list[NamedSong]:
    """The job's songs alone."""
    return [each for each in read_everything(job) if isinstance(each, NamedSong)]
