"""Song files in and out. The suffix picks the format; docs/formats.md describes each."""

from .loading import READABLE_SUFFIXES, is_song_file, load_song, load_songs, load_source, load_sources
from .saving import DIALECTS, WRITABLE_SUFFIXES, check_writable, plays_band, save_song
from .source import Source

__all__ = [
    "DIALECTS",
    "READABLE_SUFFIXES",
    "WRITABLE_SUFFIXES",
    "Source",
    "check_writable",
    "is_song_file",
    "load_song",
    "load_songs",
    "load_source",
    "load_sources",
    "plays_band",
    "save_song",
]
