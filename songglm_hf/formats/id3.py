"""The title tag of an MP3 file. libsndfile's own would hold UTF-8 bytes marked as Latin-1."""

import codecs

_HEADER = b"ID3\x03\x00\x00"  # version 2.3, which more players read than 2.4, with no flags
_TITLE_FRAME = b"TIT2"
_NO_FRAME_FLAGS = b"\x00\x00"
_UTF_16 = b"\x01"


def _seven_bits_a_byte(number: int) -> bytes:
    """A tag's size is written so that no byte of it can be taken for the start of the sound."""
    return bytes((number >> shift) & 0x7F for shift in (21, 14, 7, 0))


def title_tag(title: str) -> bytes:
    """The bytes that go ahead of the sound."""
    text = _UTF_16 + codecs.BOM_UTF16_LE + title.encode("utf-16-le")
    frame = _TITLE_FRAME + len(text).to_bytes(4, "big") + _NO_FRAME_FLAGS + text
    return _HEADER + _seven_bits_a_byte(len(frame)) + frame
