"""Which of a MIDI file's text events are its lyrics, without headers, credits and chords."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ...errors import SongError
from ..assembly import MAX_SYLLABLE_CHARACTERS, has_letters, one_line
from .events import LYRIC, TEXT, TRACK_NAME, Track

MAX_TEXT_EVENTS = 200_000
MAX_TEXT_BYTES = 500_000

_KANA = re.compile("[\u3041-\u30ff]")
_TAG = re.compile(r"\{[@#][^{}]*\}")
_TITLE_TAG = re.compile(r"\{#title=([^{}]*)\}", re.IGNORECASE)
_HEADER = re.compile(r"@[A-Za-z]")
_ESCAPE = re.compile(r"\\([rnt\\{}\[\]])")
_BRACKETED = re.compile(r"(?<!\\)\[[^\[\]]*\]")
_CREDIT = re.compile(
    r"©|\(c\) *\d|copyright|www\.|https?:|\w@\w+\.\w|karaoke file|all rights reserved"
    r"|\b(?:sequenced?|arranged|composed|entered|lyrics|music|karaoke) by\b",
    re.IGNORECASE,
)
_CHORD = re.compile(r"[%(]?[A-G][#b]?(?:maj|min|dim|aug|sus|add|[mM+°]|[#b]?\d){0,6}(?:/[A-G][#b]?)?\)?")
_ALSO_SYLLABLES = frozenset({"A", "Am", "Ab", "E", "Em", "Eb"})


class Text(NamedTuple):
    tick: int
    text: str


class Stream(NamedTuple):
    """The lyrics among one track's events of one kind."""

    track: int
    kind: int
    texts: list[Text]


def _encoding(events: Sequence[bytes]) -> str:
    data = b"\n".join(events)
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    if b"{@JP}" in data.upper():
        return "cp932"
    # Most Western text is valid Shift-JIS too, but only Japanese text has kana or leads with byte 0x81.
    with suppress(UnicodeDecodeError):
        if (_KANA.search(data.decode("cp932")) or b"\x81" in data) and b"{@LATIN}" not in data.upper():
            return "cp932"
    return "cp1252"


def _decode_one(data: bytes, encoding: str) -> str:
    # One Windows-1252 credit among UTF-8 lyrics must not garble them.
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8" if encoding == "cp1252" else encoding)
    return data.decode(encoding, "replace")


def decode(events: Sequence[bytes]) -> list[str]:
    """Decode events together, since one syllable is too short to tell its encoding."""
    wide = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    # Some programs pad an event with a zero byte and whatever lay in memory behind it.
    narrow = [b"" if data.startswith(wide) else data.partition(b"\0")[0] for data in events]
    encoding = _encoding(narrow)
    return [
        data.decode("utf-16", "replace") if data.startswith(wide) else _decode_one(cut, encoding)
        for data, cut in zip(events, narrow, strict=True)
    ]


def _texts(track: Track, kind: int) -> list[Text]:
    metas = track.find(kind)
    decoded = decode([meta.data for meta in metas])
    return [Text(meta.tick, text.removeprefix("\ufeff")) for meta, text in zip(metas, decoded, strict=True)]


def _without_markup(texts: list[Text]) -> list[Text]:
    """Drop karaoke headers, RP-026 tags, and the ruby, labels and chords that stand in square brackets."""
    has_escapes = any(_TAG.search(text) for _, text in texts)
    kept = []
    for tick, text in texts:
        if len(text) > MAX_SYLLABLE_CHARACTERS or _HEADER.match(text):
            continue
        bare = _BRACKETED.sub("", _TAG.sub("", text))
        if has_escapes:
            bare = _ESCAPE.sub(lambda match: {"r": "\r", "n": "\n", "t": " "}.get(match[1], match[1]), bare)
        if bare or not text:
            kept.append(Text(tick, bare))
    return kept


def _without_chords(texts: list[Text]) -> list[Text]:
    worded = [index for index, (_, text) in enumerate(texts) if has_letters(text)]
    chords = {index for index in worded if _CHORD.fullmatch(texts[index].text.strip())}
    certain = {index for index in chords if texts[index].text.strip() not in _ALSO_SYLLABLES}
    # Bare letters alone may be a word spelled out; chords have a suffix, or share ticks with syllables.
    sung_at = {texts[index].tick for index in worded if index not in chords}
    if not any(len(texts[index].text.strip()) > 1 or texts[index].tick in sung_at for index in certain):
        return texts
    for before, index, after in zip([None, *worded], worded, [*worded[1:], None], strict=False):
        among_chords = all(other is None or other in chords for other in (before, after))
        if index in chords and (texts[index].tick in sung_at or (among_chords and after is not None)):
            certain.add(index)
    return [text for index, text in enumerate(texts) if index not in certain]


def _is_syllabic(texts: Sequence[Text]) -> bool:
    lengths = [len(text.split()) for _, text in texts if has_letters(text)]
    return lengths.count(1) >= 0.75 * len(lengths)


def _without_credits(texts: list[Text]) -> list[Text]:
    worded = [index for index, (_, text) in enumerate(texts) if has_letters(text)]
    # A title and names are often piled up on tick 0, where only the last can be sung.
    credits = set([index for index in worded if texts[index].tick == 0][:-1])
    credits |= {index for index in worded if _CREDIT.search(texts[index].text)}
    if _is_syllabic([texts[index] for index in worded if index not in credits]):
        for order in (worded, worded[::-1]):
            for index in order:
                text = texts[index].text
                if index not in credits and (text.startswith(("/", "\\", " ")) or len(text.split()) < 2):
                    break
                if sum(map(has_letters, text.split())) > 1:
                    credits.add(index)
    return [text for index, text in enumerate(texts) if index not in credits]


def _count(texts: Sequence[Text]) -> int:
    return len({tick for tick, text in texts if has_letters(text)})


def _reads_as_karaoke(raw: Sequence[Text], texts: Sequence[Text]) -> bool:
    """Text events also hold remarks and section names. Lyrics have karaoke breaks, or many syllables."""
    if any(text.startswith(("/", "\\")) for _, text in texts):
        return True
    has_headers = any(_HEADER.match(text) for _, text in raw)
    has_lower_case = any(text.strip()[:1].islower() for _, text in texts)
    return _is_syllabic(texts) and (has_headers or (_count(texts) >= 4 and has_lower_case))


def lyric_streams(tracks: Sequence[Track]) -> list[Stream]:
    """Every run of events that could be the lyrics, the likeliest first."""
    sizes = [len(meta.data) for track in tracks for meta in track.find(LYRIC, TEXT)]
    if len(sizes) > MAX_TEXT_EVENTS or sum(sizes) > MAX_TEXT_BYTES:
        raise SongError(
            f"the text is over the limit of {MAX_TEXT_EVENTS:,} events or {MAX_TEXT_BYTES:,} bytes"
        )
    streams = []
    for track in tracks:
        for kind in (LYRIC, TEXT):
            raw = _texts(track, kind)
            texts = _without_credits(_without_chords(_without_markup(raw)))
            if _count(texts) and (kind == LYRIC or _reads_as_karaoke(raw, texts)):
                streams.append(Stream(track.number, kind, texts))
    return sorted(streams, key=lambda stream: -_count(stream.texts) * (1.25 if stream.kind == LYRIC else 1))


def track_name(track: Track) -> str:
    return next(iter(decode([meta.data for meta in track.find(TRACK_NAME)[:1]])), "")


def title(tracks: Sequence[Track], kinds: Sequence[int] = (LYRIC, TEXT)) -> str:
    """From a karaoke header or an RP-026 tag; else the first track's name, which names the sequence."""
    for _, text in (text for track in tracks for kind in kinds for text in _texts(track, kind)):
        if text.startswith("@T"):
            return one_line(text[2:])
        if tag := _TITLE_TAG.search(text):
            return one_line(tag[1])
    return one_line(track_name(tracks[0]))
