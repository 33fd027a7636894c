"""Reading a song file. The suffix picks the format."""

from dataclasses import asdict, dataclass
from numbers import Real
from pathlib import Path
from typing import Any

from ..errors import SongError
from ..files import PathLike, read_bytes
from ..song import Song
from .source import Options, Source
from .suffixes import checked_suffix, import_format


@dataclass(frozen=True)
class _Reader:
    """A module with `MAX_BYTES` and `read(data, options) -> list[Source]`, and the options it takes."""

    module: str
    options: tuple[str, ...] = ()


_READERS = {
    **dict.fromkeys(
        (".mid", ".midi", ".kar", ".rmi"),
        _Reader("midi.reader", ("lyrics", "track", "channel", "verse", "pickup")),
    ),
    **dict.fromkeys((".musicxml", ".mxl", ".xml"), _Reader("musicxml.reader", ("lyrics", "track", "verse"))),
    ".json": _Reader("json_song"),
    ".txt": _Reader("ultrastar", ("track", "pickup")),
}
READABLE_SUFFIXES = tuple(_READERS)
# Every format takes these, and a reader that has no use for them ignores them.
_SWITCHES = ("wordless", "quantize")


def _check_options(options: Options, suffix: str) -> None:
    for name, value in asdict(options).items():
        if name in _SWITCHES and not isinstance(value, bool | None):
            raise SongError(f"{name} must be True or False, not {value!r:.60}")
        if value is None or name in _SWITCHES:
            continue
        if name not in _READERS[suffix].options:
            raise SongError(f"the {name} option does not apply to {suffix} files")
        if name == "lyrics" and not isinstance(value, str):
            raise SongError(f"lyrics must be the text itself, not a {type(value).__name__}")
        if name == "pickup" and (
            isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < 128
        ):
            raise SongError(
                f"the pickup must be a number of quarter notes, from 0 to under a bar, not {value!r}"
            )
        if name in ("track", "channel", "verse") and (type(value) is not int or value < 1):
            raise SongError(f"the {name} must be a whole number from 1 up, not {value!r}")
    if options.lyrics is not None and options.verse is not None:
        raise SongError("the verse option picks among the file's own words, so it does not go with lyrics")


def is_song_file(path: PathLike) -> bool:
    """Whether a file that lies in a folder of songs is meant as one: most text files are not UltraStar's."""
    suffix = Path(path).suffix.lower()
    return suffix in _READERS and (suffix != ".txt" or import_format("ultrastar").is_song(path))


def load_sources(path: PathLike, **options: Any) -> list[Source]:
    """A Source for each of the verses that share a file's notes.

    The options are `Song.load`'s, and `wordless`. With `wordless=False`, a file without lyrics is refused.
    With `wordless=True`, a score without lyrics gives the first voice of its first part that has notes,
    and its tune is not searched for.
    """
    suffix = checked_suffix(path, READABLE_SUFFIXES, "read")
    chosen = Options(**options)
    _check_options(chosen, suffix)
    reader = import_format(_READERS[suffix].module)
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


def load_source(path: PathLike, **options: Any) -> Source:
    """Like `load_song`, with the notices that say which part was taken and what was dropped or changed.

    Args:
        path: the file to read.
        **options: the keywords of `Song.load`. With `wordless=False`, a file without lyrics is refused.

    Example:
        source = load_source("band.mid")
        print(source.song.key, source.notices)
    """
    first, *others = load_sources(path, **options)
    if not others:
        return first
    return first.with_notices(
        f"The file has {len(others) + 1} verses, and the first is read. The verse option picks another."
    )


def load_songs(path: PathLike, **options: Any) -> list[Song]:
    """A song for each of the verses that share a file's notes. The options are `Song.load`'s."""
    return [source.song for source in load_sources(path, **options)]


def load_song(
    path: PathLike,
    *,
    lyrics: str | None = None,
    track: int | None = None,
    channel: int | None = None,
    verse: int | None = None,
    pickup: float | None = None,
    quantize: bool = True,
) -> Song:
    """Read a song file. `Song.load` calls this, and describes the keywords."""
    return load_source(
        path, lyrics=lyrics, track=track, channel=channel, verse=verse, pickup=pickup, quantize=quantize
    ).song
