"""A song's style, mood, swing and singers in a score, written and read back."""

from contextlib import suppress
from dataclasses import replace
from xml.etree.ElementTree import Element

from ...audio.timeline import swings
from ...song import Song
from ...theory.moods import Mood
from ...theory.sections import SINGERS, Section
from ..directions import printed_singer, style_and_swing
from .document import add, add_group

_STYLE_FIELD, _MOOD_FIELD, _SWING_FIELD = "songglm-style", "songglm-mood", "songglm-swing"
_TRIPLET_SWING: dict[str, object] = {"first": 2, "second": 1, "swing-type": "eighth"}
_SINGERS_BY_TEXT = {printed_singer(singer): singer for singer in SINGERS}


def add_fields(identification: Element, song: Song) -> None:
    """Keep what MusicXML has no element for in its fields for any other data."""
    fields = {
        _STYLE_FIELD: song.style,
        _MOOD_FIELD: f"{song.mood.valence} {song.mood.energy}" if song.mood else "",
        _SWING_FIELD: "yes" if song.swing and not swings(song) else "",  # in a metre where it is not played
    }
    if any(fields.values()):
        miscellaneous = add(identification, "miscellaneous")
        for name, value in fields.items():
            if value:
                add(miscellaneous, "miscellaneous-field", value, name=name)


def add_style_and_swing(measure: Element, song: Song) -> None:
    """The words for the players, and the swing for programs that play the score."""
    if text := style_and_swing(song):
        direction = add(measure, "direction", placement="above")
        add(add(direction, "direction-type"), "words", text).set("font-weight", "bold")
        if swings(song):
            add_group(add(direction, "sound"), "swing", _TRIPLET_SWING)


def add_singer(measure: Element, section: Section) -> None:
    if section.singer:
        direction = add(measure, "direction", placement="above")
        add(add(direction, "direction-type"), "words", printed_singer(section.singer))


def singer_in(measure: Element) -> str:
    """The singer that a bar names, or ""."""
    texts = ((words.text or "").strip() for words in measure.iterfind("direction/direction-type/words"))
    return next((_SINGERS_BY_TEXT[text] for text in texts if text in _SINGERS_BY_TEXT), "")


def _is_swung(root: Element) -> bool:
    """By the score's first swing element, if that makes the first of two eighths the longer."""
    swing = root.find(".//sound/swing")
    if swing is None or swing.findtext("swing-type", "eighth").strip() != "eighth":
        return False
    return swing.findtext("first", "").strip() != swing.findtext("second", "").strip()


def with_character(song: Song, root: Element) -> Song:
    """The song with the style, mood, swing and singers of the score that it was read from."""
    fields = {
        field.get("name"): field.text or "" for field in root.iterfind("identification/miscellaneous/*")
    }
    song = replace(song, swing=_is_swung(root) or _SWING_FIELD in fields)
    # A damaged field counts as missing.
    with suppress(ValueError):
        song = replace(song, style=fields.get(_STYLE_FIELD, ""))
    with suppress(ValueError):
        valence, energy = map(float, fields.get(_MOOD_FIELD, "").split())
        song = replace(song, mood=Mood(valence, energy))
    openings = [bar for bar in root.iterfind("part/measure") if bar.find("direction/*/rehearsal") is not None]
    if len(openings) != len(song.sections):
        return song
    sections = (
        replace(each, singer=singer_in(bar)) for each, bar in zip(song.sections, openings, strict=True)
    )
    return replace(song, sections=tuple(sections))
