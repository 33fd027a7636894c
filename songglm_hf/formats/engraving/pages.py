"""verovio's pages as plain shapes, with the true text set where its stand-ins were."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement

from ...song import Song
from .layout import Layout, lay_out
from .lettering import Text, ems

_SIZE = 405  # of lyrics and chord symbols
_TITLE_SIZE, _NUMBER_SIZE = 720, 280
_LEAST_GAP = 0.1 * _SIZE
_FRAME = 90
_LEAST_CORNER_ROOM = 5 * _SIZE  # on each side of a heading
_HREF = "{http://www.w3.org/1999/xlink}href"


@dataclass(frozen=True)
class Page:
    """`music` is an SVG group of shapes, without text, that uses `symbols` by their ids.

    It and the `texts` count from `margin` inside the top left corner.
    """

    width: int
    height: int
    margin: int
    music: Element
    symbols: dict[str, Element]
    texts: list[Text]


def _role(group: Element) -> str:
    return group.get("class", "").partition(" ")[0]


def _tidy(group: Element) -> None:
    """Drop what draws nothing, and the namespaces, and give each use of a symbol its bare id."""
    for child in group:
        _tidy(child)
    group[:] = [c for c in group if "placeholder" not in c.get("class", "") and (c.tag != "g" or len(c))]
    group.tag, group.tail = group.tag.rpartition("}")[2], None
    group.text = group.text if group.tag == "tspan" and not len(group) else None
    group.attrib = {
        "href" if name == _HREF else name: value[1:].partition("-")[0] if name == _HREF else value
        for name, value in group.attrib.items()
        if name == _HREF or not name.startswith(("id", "{"))
    }


def _section_name(group: Element, name: str, left: float, baseline: float, room: float) -> Text:
    """In a frame, flush with the start of its bar."""
    size = min(_SIZE, (room - left - 2 * _FRAME) / max(ems(name, True), 1))
    text = Text(name, "section", left + _FRAME, baseline, size, is_bold=True)
    frame = {"x": left, "y": baseline - 0.72 * _SIZE - _FRAME, "width": text.width + 2 * _FRAME}
    frame |= {"height": 0.85 * _SIZE + 2 * _FRAME, "stroke-width": 18}
    SubElement(group, "rect", {name: f"{value:.0f}" for name, value in frame.items()}, fill="none")
    return text


def _is_stub(line: Element, baseline: float) -> bool:
    """An extender so short that it would be read as a full stop. Hyphens are drawn higher."""
    return float(line.get("y", 0)) > baseline - _SIZE / 8 and float(line.get("width", _SIZE)) < _SIZE / 3


def _bar_texts(bar: Element, layout: Layout, room: float) -> Iterator[Text]:
    for group in bar.iter("g"):
        if (stand_in := group.find("text")) is None:
            continue
        group.remove(stand_in)
        role, x, y = _role(group), float(stand_in.get("x", 0)), float(stand_in.get("y", 0))
        if role == "syl":
            group[:] = [line for line in group if not _is_stub(line, y)]
            yield Text(layout.texts[role].popleft(), "syllable", x, y, _SIZE)
        elif role == "harm":
            yield Text(layout.texts[role].popleft(), "chord", x, y, _SIZE, is_bold=True)
        elif role == "reh":
            del group[:]
            left = float(bar.findall("g[@class='staff']/path")[0].get("d", "")[1:].split()[0])
            yield _section_name(group, layout.texts[role].popleft(), left, y - _FRAME, room)
        else:
            number = "".join(stand_in.itertext())
            yield Text(
                number, "number", x - (ems(number) + 0.3) * _NUMBER_SIZE, y + _NUMBER_SIZE, _NUMBER_SIZE
            )


def _kept_apart(row: Sequence[Text], edge: float) -> list[Text]:
    """Where the engraver ran out of room, a text is set smaller so that it ends ahead of the next."""
    ends = [*(following.x for _, following in pairwise(row)), edge]
    return [
        replace(text, size=text.size * min(1, max(end - text.x - _LEAST_GAP, 1) / max(text.width, 1)))
        for text, end in zip(row, ends, strict=False)
    ]


def _corner_texts(layout: Layout, baseline: float, room: float) -> Iterator[Text]:
    """The tempo to the left of the title, and the style to its right."""
    yield Text(layout.tempo, "tempo", 0, baseline, _SIZE)
    if layout.style:
        yield Text(layout.style, "style", room - ems(layout.style) * _SIZE, baseline, _SIZE)


def _page(svg: Element, layout: Layout, heading: Text) -> Page:
    symbols = {each.get("id", "").partition("-")[0]: each[0] for each in svg.iterfind("{*}defs/{*}g")}
    _tidy(svg)
    (drawing,) = svg.findall("svg")
    width, height = map(int, drawing.get("viewBox", "").split()[2:])
    music = drawing[0]
    margin = int(music.attrib.pop("transform").removeprefix("translate(").partition(",")[0])
    room, texts = width - 2 * margin, list[Text]()
    music[:] = [group for group in music if _role(group) != "pgHead"]
    if heading.role == "title":
        texts += _corner_texts(layout, heading.y, room)
    if heading.text:
        corner_room = max([_LEAST_CORNER_ROOM, *(text.width + _SIZE for text in texts)])
        size = (room - 2 * corner_room) / max(ems(heading.text, heading.is_bold), 1)
        heading = replace(heading, size=min(heading.size, size))
        texts.append(replace(heading, x=(room - heading.width) / 2))
    for system in music.iterfind("g[@class='system']"):
        found = [text for bar in system for text in _bar_texts(bar, layout, room)]
        texts += [text for text in found if text.role not in ("syllable", "chord")]
        for role in ("chord", "syllable"):
            texts += _kept_apart([text for text in found if text.role == role], room + margin / 2)
    return Page(width, height, margin, music, symbols, texts)


def engrave(song: Song, shape: float | None = None) -> list[Page]:
    """`shape` is the paper's height over its width; with None the pages are as tall as their music."""
    layout, pages = lay_out(song, shape), list[Page]()
    for number, svg in enumerate(layout.pages, 1):
        if number == 1:
            heading = Text(song.title, "title", 0, 0.4 * _TITLE_SIZE, _TITLE_SIZE, is_bold=True)
        else:
            running = f"{song.title} – {number}" if song.title else str(number)
            heading = Text(running if shape else "", "heading", 0, 0, _NUMBER_SIZE)
        pages.append(_page(svg, layout, heading))
    return pages
