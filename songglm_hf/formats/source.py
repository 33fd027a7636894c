"""What a reader takes and what it returns."""

from dataclasses import dataclass, replace

from ..song import Song


@dataclass(frozen=True)
class Source:
    """A song, and what its file held that a Song cannot.

    `changes_tempo` and `changes_meter` tell whether the file does so while the voice sings. `notices` are
    sentences for the user: which part was taken, and what was dropped or changed on the way.
    """

    song: Song
    changes_tempo: bool = False
    changes_meter: bool = False
    notices: tuple[str, ...] = ()

    def with_notices(self, *notices: str) -> "Source":
        """With these sentences ahead of its own."""
        return replace(self, notices=(*notices, *self.notices))


@dataclass(frozen=True)
class Options:
    """The keywords of `load_song`, and `wordless`, which `load_sources` describes."""

    lyrics: str | None = None
    track: int | None = None
    channel: int | None = None
    verse: int | None = None
    wordless: bool | None = None
    pickup: float | None = None
    quantize: bool = True
