"""What a reader takes and what it returns."""

from dataclasses import dataclass

from ..song import Song


@dataclass(frozen=True)
class Source:
    """A song, and whether its file changes tempo or metre while the voice sings, which a Song cannot."""

    song: Song
    changes_tempo: bool = False
    changes_meter: bool = False


@dataclass(frozen=True)
class Options:
    """The keywords of `load_song`. With `wordless`, a score that has no lyrics is read as a bare melody."""

    lyrics: str | None = None
    track: int | None = None
    channel: int | None = None
    verse: int | None = None
    wordless: bool = False
    pickup: float | None = None
