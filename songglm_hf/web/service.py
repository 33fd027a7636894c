"""What the page's buttons do, apart from how the page looks."""

import secrets
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..audio import voice
from ..errors import SongError
from ..formats import is_song_file, plays_band
from ..lyrics import read_lyrics_file
from ..song import Song
from .downloads import DOWNLOADS
from .file_store import FileStore, Kept
from .live_sound import LiveSound
from .other_chords import other_chords

MAX_TAKES = 4

Progress = Callable[[int, int], object]


@dataclass(frozen=True)
class Takes:
    """The songs on one visitor's page, and a line about them."""

    songs: Sequence[Song] = ()
    note: str = ""

    def pick(self, index: int | None) -> Song:
        if index is None or not 0 <= index < len(self.songs):
            raise SongError("compose a song first, or open one")
        return self.songs[index]

    def beside(self, song: Song) -> "Takes":
        """With the song that they were made from as the last take, to compare them with."""
        songs = [*dict.fromkeys(self.songs), song]
        return Takes(songs, f"{self.note} Take {len(songs)} is the song as it was.")


def _seed(typed: str | None) -> int:
    typed = (typed or "").strip()
    if typed and not (typed.isdecimal() and len(typed) < 20):
        raise SongError(f"the seed must be a whole number, or empty for a new one, not {typed[:20]!r}")
    return int(typed) if typed else secrets.randbelow(1_000_000)


def open_file(name: str, data: bytes) -> Song | str:
    """The song in an uploaded file, or else its lyrics."""
    suffix = Path(name).suffix
    with tempfile.TemporaryDirectory(prefix="songglm-") as folder:
        path = Path(folder, "upload" + suffix * (suffix[1:].isalnum() and len(suffix) < 12))
        path.write_bytes(data)
        try:
            return Song.load(path) if is_song_file(path) else read_lyrics_file(path)
        except SongError as error:  # the visitor knows the file's name, not the server's folder
            raise SongError(str(error).replace(str(path), name)) from error


class SongService:
    """One pipeline for every visitor. It keeps only files of a request, so requests can run at once."""

    def __init__(self, pipeline: Any) -> None:
        self.pipeline, self.store = pipeline, FileStore()

    @property
    def styles(self) -> list[str]:
        config = self.pipeline.model.config
        return [style for style in (config.use_conditions and config.styles) or () if style]

    def warm_up(self) -> None:
        """Load the dictionaries and the networks, which the first visitor would otherwise wait for."""
        self.pipeline("Good morning", seed=0)
        voice.warm_up()

    def compose(self, lyrics: str, seed: str | None, count: int, **keywords: Any) -> Takes:
        """The keywords are the pipeline's; "" is as good as none."""
        number, given = _seed(seed), {name: value for name, value in keywords.items() if value != ""}
        results = self.pipeline(lyrics, seed=number, num_return_sequences=min(count, MAX_TAKES), **given)
        unsung = "  ".join(dict.fromkeys(results[0]["unsung"]))
        return Takes(
            [result["song"] for result in results], f"Seed {number}." + f" Not sung: {unsung}" * bool(unsung)
        )

    def change(self, song: Song, lyrics: str, seed: str | None, count: int, **keywords: Any) -> Takes:
        """Rewrite or continue a song."""
        count = 1 if keywords.get("keep_tune") else min(count, MAX_TAKES - 1)
        takes = self.compose(lyrics, seed, count, song=song, **keywords)
        if keywords.get("keep_tune") and takes.songs[0] == song:
            raise SongError("that changes nothing: type new words or other chords first")
        return takes.beside(song)

    def reharmonize(
        self, song: Song, seed: str | None, count: int, lines: Sequence[int], carry: bool, style: str | None
    ) -> Takes:
        number = _seed(seed)
        songs = other_chords(song, lines, carry, min(count, MAX_TAKES - 1), number, style)
        return Takes(songs, f"Seed {number}.").beside(song)

    def sound(self, song: Song, style: str | None) -> Kept:
        """What the player plays."""
        return self.store.keep((song, style), "live.wav", lambda path: LiveSound(song, style, path))

    def download(
        self, song: Song, kind: str, style: str | None = None, on_progress: Progress | None = None
    ) -> Kept:
        """The song as one of the `DOWNLOADS`."""
        if kind not in DOWNLOADS:
            raise SongError(f"there is no download called {kind!r:.60}")
        name, dialect, band, parts, _ = DOWNLOADS[kind]
        style = style if plays_band(name, band) else None
        options = {"dialect": dialect, "band": band, "parts": parts, "style": style}
        return self.store.keep(
            (song, style), name, lambda path: song.save(path, on_progress=on_progress, **options)
        )

    def file(self, song: Song, kind: str) -> str:
        """The path of a download. It lasts until newer files push it out of the store."""
        return str(self.download(song, kind).path)
