"""What the page's buttons do, apart from how the page looks."""

import secrets
import tempfile
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import wait
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..audio.mixing import render
from ..audio.voice import warm_up as warm_up_voice
from ..composing.request import usable_styles
from ..composing.standalone import Standalone, model_labels
from ..errors import SongError
from ..formats import json_song, plays_band
from ..formats.wordless import has_words
from ..harmony import ChordModel, harmonize
from ..song import Song
from ..styles import style_named
from . import worker
from .downloads import DOWNLOADS
from .file_store import FileStore, StoredFile
from .jobs import JobQueue, Progress
from .live_sound import LiveSound
from .other_chords import other_chords
from .views import song_of
from .worker_pool import WorkerPool

MAX_TAKES = 4
MAX_READING_SECONDS = 20

_JOBS_AT_ONCE = 2
_LAST_JOB_SECONDS = 2
_MAX_SUFFIX_CHARACTERS = 11


@dataclass(frozen=True)
class Takes:
    """The songs on one visitor's page.

    Attributes:
        note: a line on where they came from.
        choices: what was read from the lyrics and chosen for them.
        notices: for each song, sentences on anything that deserves a second look.
    """

    songs: Sequence[Song] = ()
    note: str = ""
    choices: str = ""
    notices: Mapping[Song, Sequence[str]] = field(default_factory=dict)

    def pick(self, index: int | None) -> Song:
        if index is None or not 0 <= index < len(self.songs):
            raise SongError("compose a song first, or open one")
        return self.songs[index]

    def beside(self, song: Song) -> "Takes":
        """With the song that they were made from as the last take, to compare them with."""
        songs = [*dict.fromkeys(self.songs), song]
        return replace(self, songs=songs, note=f"{self.note} Take {len(songs)} is the song as it was.")


def _seed(typed: str | None) -> int:
    typed = (typed or "").strip()
    if typed and not (typed.isdecimal() and len(typed) < 20):
        raise SongError(f"the seed must be a whole number, or empty for a new one, not {typed[:20]!r}")
    return int(typed) if typed else secrets.randbelow(1_000_000)


def _in_style(song: Song, style: str | None) -> Song:
    return replace(song, style=style_named(style).name) if style else song


def _is_same_sheet(take: Song, song: Song) -> bool:
    return (take.words, take.notes, take.chords) == (song.words, song.notes, song.chords)


def _read_upload(name: str, data: bytes, read: Callable[[str], dict[str, Any]]) -> dict[str, Any]:
    """What `read` finds in a temporary copy of an uploaded file. The name gives only its suffix."""
    suffix = Path(name).suffix
    is_plain_suffix = suffix[1:].isalnum() and len(suffix) <= _MAX_SUFFIX_CHARACTERS
    with tempfile.TemporaryDirectory(prefix="songglm-") as folder:
        path = Path(folder, f"upload{suffix}" if is_plain_suffix else "upload")
        path.write_bytes(data)
        try:
            return read(str(path))
        except SongError as error:  # the visitor knows the file's name, not the server's folder
            raise SongError(str(error).replace(str(path), name)) from error


def open_file(name: str, data: bytes) -> Song | str:
    """The song in an uploaded file, or else its lyrics, read in this process."""
    found = _read_upload(name, data, worker.read_upload)
    return song_of(found["song"]) if "song" in found else found["lyrics"]


class SongService:
    """One pipeline for every visitor. It keeps only files of a request, so requests can run at once."""

    def __init__(self, pipeline: Any) -> None:
        self.pipeline = pipeline
        self.store = FileStore()
        # Each kind of job has its own queue, so that nobody's player waits for somebody's long download.
        self.composing_jobs = JobQueue(_JOBS_AT_ONCE)
        self.player_jobs = JobQueue(_JOBS_AT_ONCE)
        self.upload_jobs = JobQueue(_JOBS_AT_ONCE)
        self.download_jobs = JobQueue(_JOBS_AT_ONCE)
        self._readers = WorkerPool()
        self._writers = WorkerPool()

    def close(self) -> None:
        """End the worker processes, give abandoned jobs a moment to notice, and remove every file."""
        self._readers.close()
        self._writers.close()
        queues = (self.composing_jobs, self.player_jobs, self.upload_jobs, self.download_jobs)
        wait([job for queue in queues for job in queue.unfinished.copy()], _LAST_JOB_SECONDS)
        self.store.clear()

    @property
    def styles(self) -> list[str]:
        """The styles that the pipeline's checkpoint can compose in."""
        config = self.pipeline.model.config
        labels = model_labels((config.use_conditions and config.styles) or (), self._standalone)
        return [style.name for style in usable_styles(labels)]

    @property
    def reads_mood(self) -> bool:
        return self._standalone is None

    @property
    def _standalone(self) -> Standalone | None:
        return getattr(self.pipeline, "standalone", None)

    @property
    def _chord_model(self) -> ChordModel | None:
        return self._standalone.chord_model if self._standalone else None

    def warm_up(self) -> None:
        """Load the dictionaries, the networks and the band, so that the first visitor need not wait."""
        [song] = self.compose("Good morning", seed="0", count=1).songs
        warm_up_voice()
        list(render(song, "band", seconds=1))

    def open_upload(
        self,
        name: str,
        data: bytes,
        style: str | None = None,
        on_progress: Progress | None = None,
        **options: Any,
    ) -> Takes | str:
        """The song in an uploaded file, or else its lyrics. A bare tune is given chords in `style`.

        The `options` are those of `Song.load`.
        """

        def read(path: str) -> dict[str, Any]:
            arguments = {"path": path, **options}
            return self._readers.run(worker.read_upload, arguments, on_progress, MAX_READING_SECONDS)

        found = _read_upload(name, data, read)
        if "lyrics" in found:
            return found["lyrics"]
        song, note = song_of(found["song"]), f"Opened {name}."
        if not has_words(song) and not song.chords:
            song = _in_style(harmonize(song, style=style, model=self._chord_model), style)
            note = f"Opened {name}, and gave its tune chords and a band."
        return Takes([song], note, notices={song: found["notices"]})

    def compose(self, lyrics: str, seed: str | None, count: int, **keywords: Any) -> Takes:
        """The keywords are the pipeline's; "" is as good as none."""
        number = _seed(seed)
        given = {name: value for name, value in keywords.items() if value != ""}
        if lyrics.strip():
            on_progress = given.get("on_line")
            self._readers.run(worker.check_lyrics, {"text": lyrics}, on_progress, MAX_READING_SECONDS)
        results = self.pipeline(lyrics, seed=number, num_return_sequences=min(count, MAX_TAKES), **given)
        note = f"Seed {number}."
        if unsung := dict.fromkeys(results[0]["unsung"]):
            note += f" Not sung: {' / '.join(unsung)}"
        notices = {result["song"]: result["notices"] for result in results}
        return Takes([result["song"] for result in results], note, results[0]["choices"], notices)

    def change(self, song: Song, lyrics: str, seed: str | None, count: int, **keywords: Any) -> Takes:
        """Rewrite or continue a song."""
        count = 1 if keywords.get("keep_tune") else min(count, MAX_TAKES - 1)
        takes = self.compose(lyrics, seed, count, song=song, **keywords)
        if keywords.get("keep_tune") and _is_same_sheet(takes.songs[0], song):
            raise SongError("that changes nothing: type new words or other chords first")
        return takes.beside(song)

    def reharmonize(
        self, song: Song, seed: str | None, count: int, lines: Sequence[int], carry: bool, style: str | None
    ) -> Takes:
        """Other chords for the lines. With a `style`, the takes are in that style from then on."""
        number = _seed(seed)
        count = min(count, MAX_TAKES - 1)
        songs = other_chords(_in_style(song, style), lines, carry, count, number, style, self._chord_model)
        return Takes(songs, f"Seed {number}.").beside(song)

    def sound(
        self, song: Song, style: str | None, *, voice: str | None = None, backing: bool = True
    ) -> StoredFile:
        """What the player plays."""

        def begin(path: Path) -> LiveSound:
            return LiveSound(song, style, path, voice=voice, backing=backing)

        return self.store.keep((song, style, voice, backing), "live.wav", begin)

    def download(
        self,
        song: Song,
        kind: str,
        style: str | None = None,
        on_progress: Progress | None = None,
        *,
        voice: str | None = None,
        backing: bool = True,
    ) -> StoredFile:
        """The song as one of the `DOWNLOADS`. An option that this kind of file has no use for is ignored."""
        if kind not in DOWNLOADS:
            raise SongError(f"there is no download called {kind!r:.60}")
        download = DOWNLOADS[kind]
        options: dict[str, Any] = {
            "dialect": download.dialect,
            "band": download.band,
            "parts": download.parts,
        }
        if plays_band(download.name, download.band):
            options["style"] = style
        if download.is_sung:
            options |= {"voice": voice, "backing": backing}

        def write(path: Path) -> None:
            arguments = {"song": json_song.write(song).decode(), "path": str(path), "options": options}
            self._writers.run(worker.write_download, arguments, on_progress)

        return self.store.keep((song, options), download.name, write)

    def file(self, song: Song, kind: str) -> str:
        """The path of a download. It lasts until newer files push it out of the store."""
        return str(self.download(song, kind).path)
