"""What a lead sheet tells its players in words: the style, the swing and who sings a section."""

from ..audio.timeline import swings
from ..lyrics.singers import singer_named
from ..song import Song
from ..styles import style_names
from ..theory.sections import Section


def printed_style(song: Song) -> str:
    """The style as a heading, such as "Art song". A name that is not one of our styles is left out."""
    return song.style.replace("-", " ").capitalize() if song.style in style_names() else ""


def printed_swing(song: Song) -> str:
    return "Swing" if swings(song) else ""


def style_and_swing(song: Song) -> str:
    """Both in one phrase: "Blues, swing", "Blues", "Swing" or nothing."""
    return ", ".join(filter(None, (printed_style(song), printed_swing(song)))).capitalize()


def printed_singer(singer: str) -> str:
    return f"({singer})" if singer else ""


def section_heading(section: Section) -> str:
    """The section's name, with its singer if it has one: "Verse 1 (female)"."""
    if not section.singer or singer_named(section.name) == section.singer:
        return section.name
    return f"{section.name} {printed_singer(section.singer)}"
