"""Any lyrics file to its text."""

import re
from pathlib import Path

from ..errors import SongError
from ..files import MAX_TEXT_BYTES, PathLike, decode_text, read_bytes, read_standard_input
from ..files.archives import member_names, read_member
from .docx import docx_words
from .markup import ADVICE, plain_text
from .scripts import check_code_page, mend_utf8

MAX_DOCUMENT_BYTES = 20_000_000
"""A Word or RTF file may hold pictures, so it may be larger than a text file."""
_MAX_DOCX_TEXT_BYTES = 10_000_000

_SIGNATURES = {
    rb"\s*%PDF-": "a PDF file",
    rb"\xd0\xcf\x11\xe0": "an old Word file (.doc), or one with a password",
    rb"MThd|RIFF....RMID": "a MIDI file",
    rb"ID3[\x02-\x04]|OggS\x00|fLaC|RIFF....WAVE|....ftyp|\xff\xfb": "a sound or video file",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a": "a compressed archive",
    rb"bplist": "a saved web page or property list",
}
_ZIPPED = {
    "content.xml": "an OpenDocument file",
    "xl/workbook.xml": "an Excel workbook",
    "ppt/presentation.xml": "a PowerPoint file",
    "Index/Document.iwa": "a Pages file",
    "META-INF/container.xml": "a compressed score or an e-book",
}
_BY_SUFFIX = {".csv": "a CSV table", ".tsv": "a TSV table", ".html": "a web page (HTML)", ".json": "JSON"}
_BY_SUFFIX[".htm"] = _BY_SUFFIX[".html"]


def _refusal(name: str, kind: str) -> SongError:
    return SongError(f"cannot take words from {name}, which is {kind}: {ADVICE}")


def _zipped_text(data: bytes, name: str) -> str:
    try:
        names = member_names(data)
        if part := next((each for each in names if re.fullmatch(r"word/document\d?\.xml", each)), None):
            text = docx_words(read_member(data, part, _MAX_DOCX_TEXT_BYTES))
    except SongError as error:
        raise SongError(f"cannot read {name}: {error}") from error
    if part is None:
        raise _refusal(name, next((_ZIPPED[each] for each in _ZIPPED if each in names), "a ZIP archive"))
    if len(text) > MAX_TEXT_BYTES:
        raise SongError(f"the text of {name} is larger than the limit of {MAX_TEXT_BYTES:,} characters")
    return text


def _text(data: bytes, name: str) -> str:
    if data.startswith(b"PK\x03\x04"):
        return _zipped_text(data, name)
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            raise _refusal(name, kind)
    if data.startswith(b"{\\rtf"):
        # A picture is a long run of hexadecimal digits. TextEdit and WordPad end the file with a zero.
        data = re.sub(rb"(?<![0-9a-fA-F])[0-9a-fA-F]{64,}\s*", b"", data.rstrip(b"\0"))
    if len(data) > MAX_TEXT_BYTES:
        raise SongError(f"{name} is larger than the limit of {MAX_TEXT_BYTES:,} bytes")
    if kind := _BY_SUFFIX.get(Path(name).suffix.lower(), ""):
        raise _refusal(name, kind)
    text = decode_text(data, name)
    check_code_page(
        mend_utf8(text), name, is_legacy=b"\0" not in data and "\ufffd" in data.decode("utf-8", "replace")
    )
    return text


def read_lyrics_file(name: PathLike) -> str:
    """The text of a plain, RTF, Word, subtitle or UltraStar file; "-" is standard input.

    Args:
        name: the file's path. Its content tells its kind and its encoding.

    Example:
        lyrics = parse_lyrics(read_lyrics_file("song.docx"))
    """
    shown = "standard input" if name == "-" else str(name)
    data = read_standard_input(MAX_DOCUMENT_BYTES) if name == "-" else read_bytes(name, MAX_DOCUMENT_BYTES)
    return mend_utf8(plain_text(_text(data, shown), shown))
