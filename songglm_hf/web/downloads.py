"""The files that the page offers."""

from typing import NamedTuple

from ..audio import voice
from ..formats.saving import is_sound_file


class Download(NamedTuple):
    """The file's name, `save_song`'s options for it, and its heading in the menu."""

    name: str
    dialect: str | None = None
    band: bool = False
    parts: str | None = None
    group: str = "For music programs"

    @property
    def is_sung(self) -> bool:
        return is_sound_file(self.name) and self.parts in (None, "voice")


_STEMS = {"voice": "Voice alone", "band": "Band alone", "tone": "Plain tune"}

DOWNLOADS = {
    **{
        f"Sound ({suffix.upper()})": Download(f"song.{suffix}", group="To hear")
        for suffix in ("mp3", "wav", "ogg", "flac")
    },
    **{
        f"{label} ({suffix.upper()})": Download(f"song-{part}.{suffix}", parts=part, group="Stems")
        for part, label in _STEMS.items()
        for suffix in ("mp3", "wav")
    },
    "Sheet music (PDF)": Download("song.pdf", group="To print"),
    "Sheet music (SVG)": Download("song.svg", group="To print"),
    "Words and chords (ChordPro)": Download("song.cho", group="To print"),
    "Piano roll (PNG)": Download("song.png", group="To print"),
    "Timed words for players (LRC)": Download("song.lrc", group="To sing along"),
    "Subtitles for a karaoke video (ASS)": Download("song.ass", group="To sing along"),
    "MIDI": Download("song.mid"),
    "MIDI with the band": Download("song-band.mid", band=True),
    "MIDI for a singing synthesizer": Download("song-synth.mid", "synth"),
    "Karaoke": Download("song.kar"),
    "MusicXML": Download("song.musicxml"),
    "JSON": Download("song.json"),
}


def menu() -> dict[str, list[str]]:
    """The kinds under each heading."""
    groups: dict[str, list[str]] = {}
    for kind, download in DOWNLOADS.items():
        if download.parts != "voice" or not voice.why_missing():
            groups.setdefault(download.group, []).append(kind)
    return groups
