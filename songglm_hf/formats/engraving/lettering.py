"""The text on a page, measured and outlined in a bundled font, so that no installed one matters."""

import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

from ...errors import import_extra

EM = 1000
"""The font's units to its size."""
FONT_FILES = {
    is_bold: Path(__file__).parent / "fonts" / name
    for is_bold, name in ((False, "STIXGeneral.ttf"), (True, "STIXGeneralBol.ttf"))
}

_LOOKALIKES = {"‿": "⌣"}
_READING = Lock()  # fontTools unpacks tables and glyphs as they are asked for


@cache
def _font(is_bold: bool) -> Any:
    return import_extra("fontTools.ttLib", "score", "Sheet music").TTFont(FONT_FILES[is_bold])


@cache
def _advances(is_bold: bool) -> dict[str, int]:
    with _READING:
        font = _font(is_bold)
        return {chr(code): font["hmtx"][name][0] for code, name in font.getBestCmap().items()}


@dataclass(frozen=True)
class Letter:
    """A character in the weight that has it. `x` and `advance` are in the font's units."""

    character: str
    is_bold: bool
    x: int
    advance: int

    @property
    def is_in_font(self) -> bool:
        return self.character in _advances(self.is_bold)


@cache
def outline(character: str, is_bold: bool) -> str:
    """SVG path data in the font's units, with y upwards."""
    pens = import_extra("fontTools.pens.svgPathPen", "score", "Sheet music")
    with _READING:
        glyphs = _font(is_bold).getGlyphSet()
        pen = pens.SVGPathPen(glyphs, ntos=lambda number: f"{number:g}")
        glyphs[_font(is_bold).getBestCmap()[ord(character)]].draw(pen)
    return str(pen.getCommands())


def letters(text: str, is_bold: bool = False) -> list[Letter]:
    """A letter that the font lacks is built from its parts, or else given a square of room."""
    placed, x = [], 0
    for typed in text:
        parts = _LOOKALIKES.get(typed) or unicodedata.normalize("NFKD", typed)
        is_built = typed not in _advances(False) and parts[0] in _advances(False)
        for character in [part for part in parts if part in _advances(False)] if is_built else typed:
            weight = is_bold and character in _advances(True)
            placed.append(Letter(character, weight, x, _advances(weight).get(character, EM)))
            x += placed[-1].advance
    return placed


def ems(text: str, is_bold: bool = False) -> float:
    """The text's width at a size of 1."""
    return sum(letter.advance for letter in letters(text, is_bold)) / EM


@dataclass(frozen=True)
class Text:
    """One line, from the left end of its baseline. `role` is "syllable", "chord", "section", and so on."""

    text: str
    role: str
    x: float
    y: float
    size: float
    is_bold: bool = False

    @property
    def width(self) -> float:
        return ems(self.text, self.is_bold) * self.size
