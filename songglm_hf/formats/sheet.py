"""A Song to a lead sheet: one SVG picture, as tall as the song needs, with its text as outlines."""

from xml.etree.ElementTree import Element, SubElement, tostring

from ..song import Song
from .engraving.lettering import EM, Text, letters, outline
from .engraving.pages import engrave

_PIXELS_WIDE = 945
_NAMESPACES = {"xmlns": "http://www.w3.org/2000/svg", "xmlns:xlink": "http://www.w3.org/1999/xlink"}


def _add_text(parent: Element, text: Text, symbols: dict[str, Element]) -> None:
    place = f"translate({text.x:.0f} {text.y:.0f}) scale({text.size / EM:.4f})"
    group = SubElement(parent, "g", {"class": text.role, "transform": place, "stroke": "none"})
    SubElement(group, "title").text = text.text
    for letter in letters(text.text, text.is_bold):
        if not letter.is_in_font:  # only the reader's own fonts can help
            SubElement(group, "text", {"x": str(letter.x), "font-size": str(EM)}).text = letter.character
        elif path := outline(letter.character, letter.is_bold):
            name = f"{'bold' if letter.is_bold else 'plain'}-{ord(letter.character):x}"
            symbols.setdefault(name, Element("path", d=path, transform="scale(1,-1)"))
            SubElement(group, "use", {"xlink:href": f"#{name}", "x": str(letter.x)})


def write(song: Song) -> bytes:
    pages = engrave(song)
    width, height = pages[0].width, sum(page.height for page in pages)
    size = {"width": str(_PIXELS_WIDE), "height": str(round(_PIXELS_WIDE * height / width))}
    svg = Element("svg", _NAMESPACES | size, viewBox=f"0 0 {width} {height}")
    definitions, symbols, top = SubElement(svg, "defs"), dict[str, Element](), 0
    SubElement(
        svg, "rect", width=str(width), height=str(height), fill="white"
    )  # so that ink shows on any ground
    for page in pages:
        group = SubElement(
            svg, "g", transform=f"translate({page.margin} {top + page.margin})", stroke="black"
        )
        group.append(page.music)
        for use in page.music.iter("use"):
            use.set("xlink:href", f"#{use.attrib.pop('href')}")
        symbols |= page.symbols
        for text in page.texts:
            _add_text(group, text, symbols)
        top += page.height
    definitions.extend(Element("path", shape.attrib, id=name) for name, shape in symbols.items())
    return tostring(svg, encoding="unicode").encode()
