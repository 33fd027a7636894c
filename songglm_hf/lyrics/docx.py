"""The text that Word shows for a document's XML."""

from dataclasses import dataclass, field
from xml.parsers import expat

from ..errors import SongError

_SIGNS = {"br": "\n", "cr": "\n", "tab": "\t", "noBreakHyphen": "-"}
# Deletions, the second copy of a drawing, a paragraph's tab stops, and small print above a word.
_UNSEEN = ("del", "moveFrom", "Fallback", "tabs", "rt", "rPrChange", "pPrChange")
_MAX_DEPTH = 200
_MAX_ELEMENTS = 300_000


@dataclass
class _Paragraph:
    pieces: list[str] = field(default_factory=list)
    is_title: bool = False
    text_boxes: list[str] = field(default_factory=list)
    """The paragraphs of the boxes that are anchored in it. They come after it."""


class _Reader:
    """Takes the XML's elements one at a time, so that no tree is built."""

    def __init__(self) -> None:
        self.body = _Paragraph()
        self._paragraphs = [self.body]
        self._tags: list[str] = []
        self._unseen_depth: int | None = None
        self._element_count = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        self._tags.append(tag)
        self._element_count += 1
        if len(self._tags) > _MAX_DEPTH:
            raise expat.ExpatError("its elements are nested too deeply")
        if self._element_count > _MAX_ELEMENTS:
            raise SongError(f"it is over the limit of {_MAX_ELEMENTS:,} XML elements")
        if self._unseen_depth is not None:
            return
        if tag in _UNSEEN:
            self._unseen_depth = len(self._tags)
        elif self._tags[-3:] == ["r", "rPr", "vanish"] and {"0", "false", "off"}.isdisjoint(
            attributes.values()
        ):
            self._unseen_depth = len(self._tags) - 2  # the whole run
        elif tag == "p":
            self._paragraphs.append(_Paragraph())
        elif tag == "pStyle":
            self._paragraphs[-1].is_title = "Title" in attributes.values()
        elif tag in _SIGNS:
            self._paragraphs[-1].pieces.append(_SIGNS[tag])

    def read_text(self, text: str) -> None:
        if self._unseen_depth is None and self._tags[-1] == "t":
            self._paragraphs[-1].pieces.append(text)

    def end(self, name: str) -> None:
        if self._unseen_depth == len(self._tags):
            self._unseen_depth = None
        elif self._unseen_depth is None and self._tags[-1] == "p":
            paragraph = self._paragraphs.pop()
            text = "".join(paragraph.pieces)
            text = f"Title: {text}" if paragraph.is_title and text.strip() else text
            own = [text] if text or not paragraph.text_boxes else []
            self._paragraphs[-1].text_boxes += own + paragraph.text_boxes
        self._tags.pop()


def _refuse_document_type(*_: object) -> None:
    raise SongError("it has a document type declaration")


def docx_words(xml: bytes) -> str:
    reader = _Reader()
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_document_type
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.read_text
    try:
        parser.Parse(xml, True)
    except SongError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise SongError("it is a damaged Word file") from error
    # Some writers make a paragraph of each line, and some of each verse.
    return "".join(text + ("\n\n" if "\n" in text.strip() else "\n") for text in reader.body.text_boxes)
