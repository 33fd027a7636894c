"""The text that a word processor shows for an RTF file.

striprtf supplies the tables of RTF's names. Its reader is not used, since it keeps hidden and deleted text,
and takes minutes over some small font tables.
"""

import re
from dataclasses import dataclass, replace

from striprtf.striprtf import charset_map, destinations, specialchars

from ..errors import SongError

_TOKEN = re.compile(
    r"\\(?P<word>[a-zA-Z]{1,32})(?P<number>-?\d{1,10})? ?|(?P<bytes>(?:\\'[0-9a-fA-F]{2})+)"
    r"|\\(?P<symbol>.)|(?P<brace>[{}])|(?P<text>[^\\{}\r\n]+)",
    re.DOTALL,
)
_SIGNS = {
    **specialchars,
    "\r": "\n",
    "cell": "\n",
    "nestcell": "\n",
    "row": "",
    "nestrow": "",
    "column": "\n",
}
_SHOWN_DESTINATIONS = ("shp", "shpinst", "shptxt")  # a text box
_MAX_DEPTH = 1000
_MAX_TOKENS = 400_000


@dataclass
class _Group:
    """The settings that hold until a group's closing brace."""

    is_skipped: bool = False
    is_hidden: bool = False
    is_deleted: bool = False
    is_font_table: bool = False
    is_text_box: bool = False
    font: int = 0
    fallback_length: int = 1
    """How many characters follow each Unicode character, for programs that cannot show it."""


class _Reader:
    def __init__(self) -> None:
        self.shown: list[str] = []
        self.groups = [_Group()]
        self._code_page = "cp1252"
        self._font_code_pages: dict[int, str] = {}
        self._fallback_left = 0

    def show(self, text: str) -> None:
        group = self.groups[-1]
        if not (group.is_skipped or group.is_hidden or group.is_deleted):
            self.shown.append(text)

    def read_text(self, text: str) -> None:
        self.show(text[self._fallback_left :])
        self._fallback_left = max(0, self._fallback_left - len(text))

    def read_bytes(self, data: bytes) -> None:
        if not self.groups[-1].is_skipped:
            code_page = self._font_code_pages.get(self.groups[-1].font, self._code_page)
            self.show(data[self._fallback_left :].decode(code_page))
        self._fallback_left = max(0, self._fallback_left - len(data))

    def read_brace(self, brace: str) -> None:
        self._fallback_left = 0
        if brace == "{":
            self.groups.append(replace(self.groups[-1], is_text_box=False))
        elif self.groups.pop().is_text_box:
            self.show("\n" * (self.shown[-1:] != ["\n"]))

    def read_word(self, word: str, number: int | None) -> None:
        group = self.groups[-1]
        self._fallback_left = 0
        if word in _SHOWN_DESTINATIONS:
            group.is_skipped = len(self.groups) > 1 and self.groups[-2].is_skipped
            group.is_text_box = word == "shptxt"
            self.show("\n" * (group.is_text_box and self.shown[-1:] != ["\n"]))
        elif word in destinations or word == "*":
            group.is_skipped = True
            group.is_font_table = group.is_font_table or word == "fonttbl"
        elif word in _SIGNS:
            self.show(_SIGNS[word])
        elif word == "v":
            group.is_hidden = number != 0
        elif word == "deleted":
            group.is_deleted = number != 0
        elif word == "plain":
            group.is_hidden = group.is_deleted = False
        elif word in ("u", "uc", "f", "deff", "fcharset", "ansicpg"):
            self._read_encoding_word(word, number)

    def _read_encoding_word(self, word: str, number: int | None) -> None:
        group = self.groups[-1]
        if number is None:
            raise ValueError(f"\\{word} needs a number")
        if word == "u":
            self.show(chr(number % 0x10000 if number < 0 else number))
            self._fallback_left = group.fallback_length
        elif word == "uc":
            group.fallback_length = max(0, number)
        elif word == "ansicpg":
            self._code_page = {0: "cp1252", 10000: "mac_roman", 65001: "utf-8"}.get(number, f"cp{number}")
        elif word != "fcharset":
            group.font = number
        elif group.is_font_table and number in charset_map:
            self._font_code_pages[group.font] = charset_map[number]


def _read(text: str, name: str) -> str:
    reader, position = _Reader(), 0
    for _ in range(_MAX_TOKENS):
        token = _TOKEN.search(text, position)
        if not token or (position and len(reader.groups) == 1):
            # Characters past U+FFFF are written in two halves.
            return "".join(reader.shown).encode("utf-16", "surrogatepass").decode("utf-16")
        position = token.end()
        number = int(token["number"]) if token["number"] else None
        if token["word"] == "bin":
            position += max(0, number or 0)
        elif word := token["word"] or token["symbol"]:
            reader.read_word(word, number)
        elif token["bytes"]:
            reader.read_bytes(bytes.fromhex(token["bytes"].replace("\\'", "")))
        elif token["brace"]:
            reader.read_brace(token["brace"])
        else:
            reader.read_text(token["text"])
        if len(reader.groups) > _MAX_DEPTH:
            raise ValueError("its groups are nested too deeply")
    raise SongError(f"{name} is over the limit of {_MAX_TOKENS:,} RTF commands")


def rtf_words(text: str, name: str) -> str:
    try:
        return _read(text, name)
    except SongError:
        raise
    except (ValueError, LookupError, OverflowError) as error:
        raise SongError(f"cannot read {name}: its RTF is damaged") from error
