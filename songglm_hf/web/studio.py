"""What the page's buttons do, apart from how the page looks."""

import secrets
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import SongError
from ..song import Song

MAX_TAKES = 4
DOWNLOADS = {
    "MIDI": ("song.mid", None),
    "MIDI for a singing synthesizer": ("song-synth.mid", "synth"),
    "Karaoke": ("song.kar", None),
    "MusicXML": ("song.musicxml", None),
    "Sheet music (SVG)": ("song.svg", None),
    "Piano roll (PNG)": ("song.png", None),
    "Sound (WAV)": ("song.wav", None),
    "JSON": ("song.json", None),
}


@dataclass(frozen=True)
class Takes:
    """The songs on one visitor's page, and a line about them."""

    songs: Sequence[Song] = ()
    note: str = ""

    def pick(self, index: int | None) -> Song:
        if index is None or not 0 <= index < len(self.songs):
            raise SongError("compose a song first, or open one")
        return self.songs[index]


class Studio:
    """One pipeline for every visitor. It keeps nothing of a request, so requests can run at once."""

    def __init__(self, pipeline: Any) -> None:
        self.pipeline = pipeline
        self._files = tempfile.TemporaryDirectory(prefix="songglm-")

    @property
    def styles(self) -> list[str]:
        config = self.pipeline.model.config
        return [style for style in (config.use_conditions and config.styles) or () if style]

    def _run(self, lyrics: str, seed: str | None, count: int, **keywords: Any) -> Takes:
        typed = (seed or "").strip()
        if typed and not (typed.isdecimal() and len(typed) < 20):
            raise SongError(f"the seed must be a whole number, or empty for a new one, not {typed[:20]!r}")
        number = int(typed) if typed else secrets.randbelow(1_000_000)
        given = {name: value for name, value in keywords.items() if value != ""}
        results = self.pipeline(lyrics, seed=number, num_return_sequences=min(count, MAX_TAKES), **given)
        unsung = "  ".join(dict.fromkeys(results[0]["unsung"]))
        return Takes(
            [result["song"] for result in results], f"Seed {number}." + f" Not sung: {unsung}" * bool(unsung)
        )

    def compose(self, lyrics: str, seed: str | None, count: int, **controls: Any) -> Takes:
        return self._run(lyrics, seed, count, **controls)

    def change(self, song: Song, lyrics: str, seed: str | None, count: int, **keywords: Any) -> Takes:
        """Rewrite or continue a song. It stays on the page as the last take, so nothing is lost."""
        takes = self._run(lyrics, seed, min(count, MAX_TAKES - 1), song=song, **keywords)
        return Takes([*takes.songs, song], f"{takes.note} Take {len(takes.songs) + 1} is the song as it was.")

    def file(self, song: Song, kind: str) -> str:
        """The path of the song in one of the `DOWNLOADS`."""
        name, dialect = DOWNLOADS[kind]
        path = Path(self._files.name, f"{hash(song):x}", name)
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            song.save(path, dialect=dialect)
        return str(path)
