"""A Song to a lead sheet on A4 pages, with its font embedded so that the words can be searched."""

import io
import re
import threading
from functools import cache
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element

from ..errors import import_extra
from ..song import Song
from .engraving.lettering import EM, FONT_FILES, Text, letters
from .engraving.pages import Page, engrave

_A4 = (595.28, 841.89)  # points
_NO_LETTER = "□"
_NUMBER = re.compile(r"-?[\d.]+")
_DRAWING = threading.Lock()  # reportlab's fonts are shared between documents


def _library(module: str) -> Any:
    return import_extra(module, "score", "A PDF")


@cache
def _font_name(is_bold: bool) -> str:
    font = _library("reportlab.pdfbase.ttfonts").TTFont(FONT_FILES[is_bold].stem, str(FONT_FILES[is_bold]))
    _library("reportlab.pdfbase.pdfmetrics").registerFont(font)
    return str(font.fontName)


def _numbers(text: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text)]


def _path(canvas: Any, data: str) -> Any:
    pen, path = _library("fontTools.pens.recordingPen").RecordingPen(), canvas.beginPath()
    _library("fontTools.svgLib.path").parse_path(data, pen)
    steps = {"moveTo": path.moveTo, "lineTo": path.lineTo, "curveTo": path.curveTo, "closePath": path.close}
    for step, points in pen.value:
        if step != "endPath":
            steps[step](*(number for point in points for number in point))
    return path


def _draw(canvas: Any, shape: Element, symbols: dict[str, Any]) -> None:
    """The few kinds of SVG shape that the engraver uses."""

    def sizes(*names: str) -> list[float]:
        return [float(shape.get(name, 0)) for name in names]

    if shape.tag == "g" and "transform" not in shape.attrib:
        for child in shape:
            _draw(canvas, child, symbols)
        return
    canvas.saveState()
    for name, values in re.findall(r"(translate|scale)\(([^)]*)\)", shape.get("transform", "")):
        getattr(canvas, name)(*_numbers(values))
    canvas.setLineWidth(float(shape.get("stroke-width", 1)))
    paint = {"fill": shape.get("fill") != "none", "stroke": "stroke-width" in shape.attrib}
    if shape.tag == "use":
        canvas.scale(1, -1)
        canvas.drawPath(symbols[shape.attrib["href"]], stroke=False, fill=True, fillMode=1)
    elif shape.tag == "rect":
        canvas.rect(*sizes("x", "y", "width", "height"), **paint)
    elif shape.tag == "ellipse":
        x, y, across, up = sizes("cx", "cy", "rx", "ry")
        canvas.ellipse(x - across, y - up, x + across, y + up, **paint)
    elif data := shape.get("d") or (shape.get("points") and f"M{shape.get('points')}"):
        canvas.drawPath(_path(canvas, data + "Z" * (shape.tag == "polygon")), **paint)
    for child in shape:
        _draw(canvas, child, symbols)
    canvas.restoreState()


def _draw_text(canvas: Any, text: Text) -> None:
    for is_bold, group in groupby(letters(text.text, text.is_bold), lambda letter: letter.is_bold):
        run = list(group)
        canvas.setFont(_font_name(is_bold), text.size)
        shown = "".join(letter.character if letter.is_in_font else _NO_LETTER for letter in run)
        canvas.drawString(text.x + run[0].x * text.size / EM, -text.y, shown)


def _draw_page(canvas: Any, page: Page) -> None:
    scale = _A4[0] / page.width
    canvas.translate(page.margin * scale, _A4[1] - page.margin * scale)
    canvas.scale(scale, scale)
    for text in page.texts:
        _draw_text(canvas, text)
    canvas.scale(1, -1)
    _draw(canvas, page.music, {name: _path(canvas, each.attrib["d"]) for name, each in page.symbols.items()})
    canvas.showPage()


def write(song: Song) -> bytes:
    new_canvas = _library("reportlab.pdfgen.canvas").Canvas
    pages, file = engrave(song, shape=_A4[1] / _A4[0]), io.BytesIO()
    with _DRAWING:
        canvas = new_canvas(
            file, _A4, invariant=True, pageCompression=True, initialFontName=_font_name(False)
        )
        canvas.setTitle(song.title)
        canvas.setAuthor("")
        canvas.setSubject("")
        canvas.setCreator("songglm-hf")
        for page in pages:
            _draw_page(canvas, page)
        canvas.save()
    return file.getvalue()
