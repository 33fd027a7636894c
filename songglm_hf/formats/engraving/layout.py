"""verovio lays out the score. For all text it is given stand-ins, as wide as the lettering will be."""

import math
import re
import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, tostring

from ...errors import SongError, import_extra
from ...song import Song
from ...theory.sections import Section
from ..directions import printed_style, printed_swing, section_heading
from ..musicxml.harmony import read_harmony
from ..musicxml.writer import score_tree
from .lettering import ems
from .systems import system_starts

UNITS = 10
"""A page's drawing units to one of verovio's options, which is a tenth of a millimetre at full size."""
WIDTH = 2300
TALLEST = 60_000

_MARGIN = 110
_CLEF_AND_KEY = 190
_WIDEST = 20 * WIDTH
_OPTIONS = {
    "inputFrom": "xml",
    "footer": "none",
    "lyricWordSpace": 2,
    "lyricTopMinMargin": 3,
    "spacingLinear": 0.2,
    "spacingSystem": 6,
    "minLastJustification": 0.5,
    "smuflTextFont": "none",
    "xmlIdSeed": 1,
    **{f"pageMargin{side}": _MARGIN for side in ("Left", "Right", "Top", "Bottom")},
}
_ENGRAVING = threading.Lock()  # verovio has state that its toolkits share


@dataclass(frozen=True)
class Layout:
    """verovio's pages, and by the class of their groups the texts that belong there, in order."""

    pages: list[Element]
    tempo: str
    style: str
    texts: dict[str, deque[str]]


def _stand_in(width: float) -> str:
    """Letters at least so many ems wide in the Times that verovio measures with."""
    halves, rest = divmod(max(width, 0.1), 0.5)
    return "o" * int(halves) + ("" if not rest else "l" if rest < 0.28 else "o")


def _printed_chord(name: str) -> str:
    return re.sub(r"(?<=[A-G])b+|b(?=\d)", lambda flats: "♭" * len(flats[0]), name).replace("#", "♯")


def _take_texts(score: Element, sections: Sequence[Section]) -> dict[str, deque[str]]:
    texts: dict[str, deque[str]] = {"syl": deque(), "harm": deque(), "reh": deque()}
    for element in score.iter("text"):
        texts["syl"].append(element.text or "")
        element.text = _stand_in(ems(element.text or ""))
    for element, section in zip(score.iter("rehearsal"), sections, strict=True):
        texts["reh"].append(heading := section_heading(section))
        # It is centred on the bar line, where the name will start, and has to clear the first chord.
        element.text = _stand_in(2 * min(max(ems(heading, is_bold=True) + 1, 6), 45))
    score[: score.find("work") is not None] = [fromstring("<work><work-title>o</work-title></work>")]
    for measure in score.iter("measure"):
        for direction in measure.findall("direction"):
            direction[:] = direction.findall("direction-type[rehearsal]")
            if not len(direction):
                measure.remove(direction)
        for harmony in measure.findall("harmony"):
            if harmony.get("print-object") == "no":
                measure.remove(harmony)
                continue
            texts["harm"].append(name := _printed_chord(read_harmony(harmony) or ""))
            kind_text = _stand_in(ems(name, is_bold=True) - 0.4)
            symbol = f'<h><root><root-step>C</root-step></root><kind text="{kind_text}">major</kind></h>'
            harmony[:] = [*fromstring(symbol), *harmony.findall("offset")]
    return texts


def _engrave(score: Element, options: dict[str, object]) -> list[Element]:
    verovio = import_extra("verovio", "score", "Sheet music")
    with _ENGRAVING:
        # The package sets the path to its fonts only for the thread that imports it.
        toolkit = verovio.toolkit(False)
        toolkit.setResourcePath(str(Path(str(verovio.__file__)).parent / "data"))
        toolkit.setOptions(_OPTIONS | options)
        if not toolkit.loadData(tostring(score, encoding="unicode")):
            raise SongError("verovio cannot engrave this song: save it as MusicXML")
        return [fromstring(toolkit.renderToSVG(page + 1)) for page in range(toolkit.getPageCount())]


def _bar_widths(score: Element) -> list[float]:
    """As they come out on one endless system."""
    (page,) = _engrave(score, {"breaks": "none", "header": "none"})
    lines = (staff[0].get("d", "") for staff in page.iterfind(".//{*}g[@class='staff']"))
    ends = ([int(x) for x in re.findall(r"[ML](-?\d+)", line)] for line in lines)
    return [(right - left) / UNITS for left, right in ends]


def lay_out(song: Song, shape: float | None) -> Layout:
    """`shape` is the paper's height over its width; with None the pages are as tall as their music."""
    score = score_tree(song)
    dot = "" if score.find(".//beat-unit-dot") is None else "."
    tempo = f"{printed_swing(song)} ♩{dot} = {score.findtext('.//per-minute')}".strip()
    texts, widths, bars = _take_texts(score, song.sections), _bar_widths(score), score.findall("part/measure")
    # A bar that is too full for the paper makes all the music smaller.
    width = min(max(WIDTH, math.ceil(max(widths)) + _CLEF_AND_KEY + 2 * _MARGIN), _WIDEST)
    sections = {index for index, bar in enumerate(bars) if bar.find("print") is not None}
    widths[0] -= _CLEF_AND_KEY / 2
    starts = system_starts(
        widths, width - 2 * _MARGIN - _CLEF_AND_KEY, sections, "implicit" in bars[0].attrib
    )
    for index in set(starts) - sections - {0}:
        bars[index].insert(0, Element("print", {"new-system": "yes"}))
    options: dict[str, object] = {
        "breaks": "line" if len(starts) > 1 else "auto",
        "pageWidth": width,
        "pageHeight": min(round(width * shape), TALLEST) if shape else TALLEST,
        "adjustPageHeight": shape is None,
    }
    return Layout(_engrave(score, options), tempo, printed_style(song), texts)
