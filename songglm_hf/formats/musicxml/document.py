"""The bytes of a score to an XML tree, with no zip bomb or XML entity getting through."""

import re
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement
from xml.parsers import expat

from ...errors import SongError
from ...files import decode_text
from ...files.archives import member_names, read_member

MAX_BYTES = 32_000_000
MAX_TAGS = 1_500_000

_CONTAINER = "META-INF/container.xml"
_MAX_CONTAINER_BYTES = 100_000
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]{1,100}encoding=[\"']([\w.-]+)")


class _RootReached(Exception):
    pass


def _score_name(archive: bytes) -> str:
    names = dict.fromkeys(member_names(archive))
    # Some exporters leave "&" and quotes unescaped in the container, so fall back on the first XML file.
    with suppress(SongError):
        container = _parse_xml(read_member(archive, _CONTAINER, _MAX_CONTAINER_BYTES))
        for entry in container.iterfind(".//{*}rootfile"):
            if (name := entry.get("full-path", "")) in names:
                return name
    for name in names:
        if name.lower().endswith((".xml", ".musicxml")) and not name.startswith(("META-INF/", "__MACOSX/")):
            return name
    raise SongError("the archive holds no MusicXML score")


def _decode(data: bytes) -> str:
    """Editors change a file's encoding and leave its declaration, so valid UTF-8 goes first."""
    if declared := _DECLARED_ENCODING.match(data):
        name = declared[1].decode().lower()
        for encoding in ("utf-8", "cp1252" if name in ("iso-8859-1", "latin1", "utf-16") else name):
            with suppress(ValueError, LookupError):
                return data.decode(encoding)
    return decode_text(data, "the score")


def _refuse_declarations(text: str) -> None:
    """Entities and default attributes can only be declared inside the DOCTYPE, where no score has any."""

    def doctype(name: str, system: str | None, public: str | None, has_declarations: int) -> None:
        if has_declarations:
            raise SongError("the score's DOCTYPE declares XML entities or other markup, which is not allowed")

    def root(name: str, attributes: object) -> None:
        raise _RootReached

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = doctype, root
    with suppress(_RootReached):
        parser.Parse(text, True)


def _parse_xml(data: bytes) -> Element:
    text = _decode(data).lstrip()
    if text.count("<") > MAX_TAGS:
        raise SongError(f"the score has more than the limit of {MAX_TAGS:,} XML tags")
    try:
        _refuse_declarations(text)
        return ElementTree.fromstring(text)
    except (expat.ExpatError, ElementTree.ParseError, UnicodeError) as error:
        raise SongError(f"not MusicXML, or truncated: {error}") from error


def parse(data: bytes) -> Element:
    root = _parse_xml(read_member(data, _score_name(data), MAX_BYTES) if data.startswith(b"PK") else data)
    if root.tag not in ("score-partwise", "score-timewise"):
        raise SongError(f"not a MusicXML score: its root element is <{root.tag:.40}>")
    return root


def parts(root: Element) -> list[list[Element]]:
    """Each part's bars, whichever way the score is nested."""
    if root.tag == "score-partwise":
        return [part.findall("measure") for part in root.iterfind("part")]
    by_id: dict[str | None, list[Element]] = {}
    for bar in root.iterfind("measure/part"):
        by_id.setdefault(bar.get("id"), []).append(bar)
    return list(by_id.values())


def number(text: str | None, low: float, high: float) -> float | None:
    """The number that an element or attribute holds, if it does and that is within these bounds."""
    with suppress(ValueError):
        if low <= (value := float(text or "")) <= high:
            return value
    return None


def add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    element.text = None if text is None else str(text)
    return element


def add_group(parent: Element, tag: str, children: dict[str, object]) -> Element:
    group = add(parent, tag)
    for name, text in children.items():
        add(group, name, text)
    return group
