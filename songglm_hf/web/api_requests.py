"""What the page asks for. The browser holds the songs, and sends the one that it means."""

from contextlib import suppress
from typing import Any, Literal, NamedTuple, get_args

from pydantic import BaseModel, Field

from ..errors import SongError
from ..song import Song
from .jobs import Progress
from .service import MAX_TAKES, SongService, Takes
from .views import song_of, take_view

Voice = Literal["female", "male", "john"]
"""The only voices that a visitor can name. Any other could be a file of the server's, or a download."""
VOICES: tuple[str, ...] = get_args(Voice)


def _chords(typed: str) -> str | dict[str, str]:
    """A loop, or loops by section: "verse=Am F; chorus=C G"."""
    if "=" not in typed:
        return typed.strip()
    named = [part.split("=") for part in typed.split(";") if part.strip()]
    if any(len(pair) != 2 for pair in named):
        raise SongError('give one loop of chords, or only loops by section: "verse=Am F; chorus=C G"')
    return dict(named)


def _takes_view(takes: Takes, before: Song | None = None) -> dict[str, Any]:
    views = [take_view(song, before) | {"notices": takes.notices.get(song, [])} for song in takes.songs]
    return {"takes": views, "note": takes.note, "choices": takes.choices}


class _SongRequest(BaseModel):
    """The fields are as typed, and "" leaves a choice open.

    `style` is a style's name and `description` is free words. `voice` is one of VOICES. Any other text there
    is a vocal range, as it was before `vocal_range` had a field of its own.
    """

    lyrics: str = ""
    seed: str = ""
    count: int = Field(2, ge=1, le=MAX_TAKES)
    style: str = ""
    description: str = ""
    mood: str = ""
    voice: str = ""
    vocal_range: str = ""
    chords: str = ""

    def _keywords(self, report: Progress) -> dict[str, Any]:
        voice, vocal_range = self.voice.strip(), self.vocal_range.strip()
        if voice not in VOICES:
            voice, vocal_range = "", vocal_range or voice
        # Of two styles in a description the first counts, so the one from the list wins.
        style_words = [words for words in (self.style, self.description) if words.strip()]
        return {
            "style": ", ".join(style_words),
            "mood": self.mood,
            "voice": voice,
            "vocal_range": vocal_range,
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
        controls = {"key": self.key, "meter": self.meter, "tempo": tempo} | self._keywords(report)
        return _takes_view(service.compose(self.lyrics, self.seed, self.count, **controls))


class Change(_SongRequest):
    """`what` is to be new in the `lines`, or is "more" lines at the end.

    New words or chords without any `lines` are for the whole song.
    """

    song: str
    what: Literal["tune", "words", "chords", "more"]
    lines: list[int] = []
    carry: bool = False

    def run(self, service: SongService, report: Progress) -> dict[str, Any]:
        song = song_of(self.song)
        keywords = self._keywords(report)
        if self.what != "more":
            keep_tune = self.what != "tune"
            lines = None if keep_tune and not self.lines else self.lines
            keywords |= {"rewrite": lines, "carry": self.carry, "keep_tune": keep_tune}
        if self.what == "chords" and not keywords["chords"]:
            style = self.style or None
            takes = service.reharmonize(song, self.seed, self.count, self.lines, self.carry, style)
        else:
            takes = service.change(song, self.lyrics, self.seed, self.count, **keywords)
        return _takes_view(takes, before=song)


class File(BaseModel):
    """One of the downloads, or without a `kind` the player's sound."""

    song: str
    style: str = ""
    kind: str = ""
    voice: Literal[Voice, ""] = ""
    backing: bool = True

    def run(self, service: SongService, report: Progress) -> dict[str, Any]:
        song, style = song_of(self.song), self.style or None
        singers: dict[str, Any] = {"voice": self.voice or None, "backing": self.backing}
        if self.kind:
            stored = service.download(song, self.kind, style, report, **singers)
        else:
            stored = service.sound(song, style, **singers)
        return {"url": f"files/{stored.key}", "name": stored.path.name}


class Upload(NamedTuple):
    """A file with a song, a tune or lyrics. A tune without words or chords gets chords in `style`.

    `track` and `channel` name the part to take, as in `Song.load`.
    """

    name: str
    data: bytes
    style: str = ""
    track: int | None = None
    channel: int | None = None

    def run(self, service: SongService, report: Progress) -> dict[str, Any]:
        part = {"track": self.track, "channel": self.channel}
        found = service.open_upload(self.name, self.data, self.style or None, report, **part)
        if isinstance(found, str):
            return {"lyrics": found, "note": f"Opened {self.name}."}
        return _takes_view(found)
