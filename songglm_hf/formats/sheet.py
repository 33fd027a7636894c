"""A Song to engraved sheet music: one SVG page, as tall as the song needs."""

import re
import threading
from pathlib import Path

from ..errors import SongError, import_extra
from ..song import Song
from .musicxml import writer

_OPTIONS = {
    "inputFrom": "xml",
    "pageWidth": 2100,
    "pageHeight": 60000,
    "adjustPageHeight": True,
    "scale": 45,
    "footer": "none",
    "lyricWordSpace": 2,
    "lyricTopMinMargin": 3,
    "spacingSystem": 8,
    "defaultBottomMargin": 1.5,  # lifts the tempo mark off the time signature
    "xmlIdSeed": 1,
}
_ENGRAVING = threading.Lock()  # verovio has state that its toolkits share


def write(song: Song) -> bytes:
    verovio = import_extra("verovio", "score", "Sheet music")
    score = writer.write(song).decode()
    with _ENGRAVING:
        # The package sets the path to its fonts only for the thread that imports it.
        toolkit = verovio.toolkit(False)
        toolkit.setResourcePath(str(Path(str(verovio.__file__)).parent / "data"))
        toolkit.setOptions(_OPTIONS | {"header": "auto" if song.title else "none"})
        if not toolkit.loadData(score):
            raise SongError("verovio cannot engrave this song: save it as MusicXML")
        if toolkit.getPageCount() > 1:
            raise SongError("the song is too long for one SVG page: save it as MusicXML")
        page = toolkit.renderToSVG(1)
    # Paper keeps the ink readable on a dark page, and a view box lets the picture shrink to fit.
    size = r'<svg width="(\d+)px" height="(\d+)px"[^>]*'
    paper = r'\g<0> viewBox="0 0 \1 \2" style="background: white"'
    return re.sub(size, paper, page, count=1).encode()
