"""What the page asks for. The browser holds the songs, and sends the one that it means."""

from contextlib import suppress
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field

from ..errors import SongError
from .jobs import Progress
from .service import MAX_TAKES, SongService
from .views import song_of, take_view


def _chords(typed: str) -> str | dict[str, str]:
    """A loop, or loops by section: "verse=Am F; chorus=C G"."""
    if "=" not in typed:
        return typed.strip()
    named = [part.split("=") for part in typed.split(";") if part.strip()]
    if any(len(pair) != 2 for pair in named):
        raise SongError('give one loop of chords, or only loops by section: "verse=Am F; chorus=C G"')
    return dict(named)


class _SongRequest(BaseModel):
    """The fields are as typed, and "" leaves a choice open."""

    lyrics: str = ""
    seed: str = ""
    count: int = Field(2, ge=1, le=MAX_TAKES)
    style: str = ""
    voice: str = ""
    chords: str = ""

    def _keywords(self, report: Progress) -> dict[str, Any]:
        return {
            "style": self.style,
            "vocal_range": self.voice.strip(),
            "chords": _chords(self.chords),
            "on_line": report,
        }


class Compose(_SongRequest):
    key: str = ""
    meter: str = ""
    tempo: str = ""

    def run(self, service: SongService, report: Progress) -> dict[str, Any]:
        tempo: str | float = self.tempo.strip()
        with suppress(ValueError):  # the pipeline names what is wrong with any other text
            tempo = float(tempo)
        controls = {"key": self.key, "meter": self.meter, "tempo": tempo}
        takes = service.compose(self.lyrics, self.seed, self.count, **controls, **self._keywords(report))
        return {"takes": [take_view(song) for song in takes.songs], "note": takes.note}


class Change(_SongRequest):
    """`what` is to be new in the `lines`, or is "more" lines at the end."""

    song: str
    what: Literal["tune", "words", "chords", "more"]
    lines: list[int] = []
    carry: bool = False

    def run(self, service: SongService, report: Progress) -> dict[str, Any]:
        song, keywords = song_of(self.song), self._keywords(report)
        if self.what != "more":
            keywords |= {"rewrite": self.lines, "carry": self.carry, "keep_tune": self.what != "tune"}
        if self.what == "chords" and not keywords["chords"]:
            takes = service.reharmonize(
                song, self.seed, self.count, self.lines, self.carry, self.style or None
            )
        else:
            takes = service.change(song, self.lyrics, self.seed, self.count, **keywords)
        return {"takes": [take_view(take, song) for take in takes.songs], "note": takes.note}


class File(BaseModel):
    """One of the downloads, or without a `kind` the player's sound."""

    song: str
    style: str = ""
    kind: str = ""

    def run(self, service: SongService, report: Progress) -> dict[str, Any]:
        song, style = song_of(self.song), self.style or None
        stored = service.download(song, self.kind, style, report) if self.kind else service.sound(song, style)
        return {"url": f"files/{stored.key}", "name": stored.path.name}


class Upload(NamedTuple):
    """A song or lyrics file."""

    name: str
    data: bytes

    def run(self, service: SongService, report: Progress) -> dict[str, Any]:
        found, note = service.open_upload(self.name, self.data, report), f"Opened {self.name}."
        if isinstance(found, str):
            return {"lyrics": found, "note": note}
        return {"takes": [take_view(found)], "note": note}
