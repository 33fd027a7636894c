"""A Song to engraved sheet music: one SVG page, as tall as the song needs."""

import re
import threading
from itertools import accumulate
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


def _stacked(pages: list[str]) -> str:
    """The pages under each other, on white paper so that the ink shows on a dark background."""
    sizes = [[int(pixels) for pixels in re.findall(r'"(\d+)px"', page)[:2]] for page in pages]
    tops = [0, *accumulate(height for _, height in sizes)]
    width, height = sizes[0][0], tops[-1]
    placed = (f'<g transform="translate(0 {top})">{page}</g>' for top, page in zip(tops, pages, strict=False))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(placed)}</svg>'
    )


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
        return _stacked([toolkit.renderToSVG(page) for page in range(1, toolkit.getPageCount() + 1)]).encode()
