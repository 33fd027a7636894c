"""Which of a MIDI file's text events are its lyrics, without headers, credits and chords."""

import codecs
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from ...errors import SongError
from ...lyrics.joining import is_sung_word
from ..assembly import MAX_SYLLABLE_CHARACTERS, has_letters, one_line
from ..breaths import find_breaths
from .events import LYRIC, TEXT, TRACK_NAME, Track
from .stacks import Text, separate

MAX_TEXT_EVENTS = 200_000
MAX_TEXT_BYTES = 500_000
LABEL = re.compile(
    r"[\[(<]?(?:intro|verse|pre-?chorus|chorus|refrain|bridge|interlude|outro|coda) ?\d*[\])>:]?",
    re.IGNORECASE,
)

_DIRECTION = re.compile(r"\(?(?:p{1,3}|m[pf]|f{1,3}|rit\.|rall\.|cresc\.|dim\.|a tempo|D\.[CS]\..*|Fine)\)?")
_VERSE_NUMBER = re.compile(r"([/\\\s]*)(?:[Vv](?:erse)?\.? ?)?(\d{1,2})[.):](?!\d)[ _~]*")
_NAMED_VERSE = re.compile(r"\b(?:verse|stanza|lyrics?|v)\.? ?(\d{1,2})\b", re.IGNORECASE)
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
_CHORD = re.compile(
    r"[%(]?(?:[A-G][#b]?(?:maj|min|dim|aug|sus|add|[mM+°]|[#b]?\d){0,6}(?:/[A-G][#b]?)?|N\.C\.)\)?"
)
_ALSO_SYLLABLES = frozenset({"A", "Am", "Ab", "E", "Em", "Eb"})


@dataclass(frozen=True, eq=False)
class Stream:
    """A line of lyrics among one track's events of one kind. `number` is the verse's own, or 0."""

    track: int
    kind: int
    texts: list[Text]
    place: int
    number: int
    has_notes: bool

    @cached_property
    def ticks(self) -> list[int]:
        return sorted({tick for tick, text in self.texts if has_letters(text)})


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


def read_texts(track: Track, *kinds: int) -> list[Text]:
    metas = track.find(*kinds)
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


def _without_directions(texts: list[Text]) -> list[Text]:
    """Drop "Verse 2", "Refrain:" and "mf". One that could be a sung word goes only from beside a syllable."""
    labels = {
        index: bare
        for index, (_, text) in enumerate(texts)
        if LABEL.fullmatch(bare := text.strip(" \r\n/\\")) or _DIRECTION.fullmatch(bare)
    }
    sung_at = {tick for index, (tick, text) in enumerate(texts) if index not in labels and has_letters(text)}

    def is_direction(index: int) -> bool:
        label = labels[index]
        if texts[index].tick in sung_at:
            return label[0].isupper() or texts[index].text == label
        return LABEL.fullmatch(label) is not None and label[0] in "[(<VCRIBOP" and not label.isalpha()

    return [text for index, text in enumerate(texts) if index not in labels or not is_direction(index)]


def _without_verse_numbers(texts: list[Text]) -> tuple[list[Text], int]:
    """The "2." that opens a verse is not sung. Also gives the first such number, or 0."""
    kept: list[Text] = []
    numbers = []
    sung_at = {tick for tick, text in texts if any(map(str.isalpha, text))}
    for tick, text in texts:
        if (match := _VERSE_NUMBER.match(text)) and (tick in sung_at or not kept):
            numbers.append(int(match[2]))
            text = match[1] + text[match.end() :]
            if not text:
                continue
        kept.append(Text(tick, text))
    return kept, numbers[0] if numbers else 0


def _is_syllabic(texts: Sequence[Text]) -> bool:
    lengths = [len(text.split()) for _, text in texts if has_letters(text)]
    return lengths.count(1) >= 0.75 * len(lengths)


def _is_one_word(text: str) -> bool:
    return (
        len(text.split()) == 1
        and is_sung_word(text)
        and (text.isupper() or text.lstrip("/\\ ")[1:].islower())
    )


def _without_credits(texts: list[Text]) -> list[Text]:
    worded = [index for index, (_, text) in enumerate(texts) if has_letters(text)]
    # A title and names are often piled up on tick 0, where only the last word can be sung.
    piled = [index for index in worded if texts[index].tick == 0]
    tails = (
        "".join(texts[index].text for index in piled[-size:]) for size in range(2, min(len(piled), 5) + 1)
    )
    pieces = max((size for size, tail in enumerate(tails, 2) if _is_one_word(tail)), default=1)
    credits = set(piled[:-pieces])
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


def _lines(track: Track, kind: int) -> list[tuple[list[Text], int]]:
    """Each line of lyrics among a track's events of a kind, with its verse number or 0."""
    raw = read_texts(track, kind)
    texts = _without_directions(_without_chords(_without_markup(raw)))
    lone_numbers = {text for text in texts if _VERSE_NUMBER.fullmatch(text.text)}
    stacked = separate([text for text in texts if text not in lone_numbers]) if lone_numbers else []
    numbered = (_without_verse_numbers(line) for line in (stacked if len(stacked) > 1 else separate(texts)))
    lines = ((_without_credits(line), number) for line, number in numbered)
    return [
        (line, number)
        for line, number in lines
        if _count(line) and (kind == LYRIC or _reads_as_karaoke(raw, line))
    ]


def lyric_streams(tracks: Sequence[Track]) -> list[Stream]:
    """Every run of events that could be the lyrics, the likeliest first."""
    sizes = [len(meta.data) for track in tracks for meta in track.find(LYRIC, TEXT)]
    if len(sizes) > MAX_TEXT_EVENTS or sum(sizes) > MAX_TEXT_BYTES:
        raise SongError(
            f"the text is over the limit of {MAX_TEXT_EVENTS:,} events or {MAX_TEXT_BYTES:,} bytes"
        )
    streams: list[Stream] = []
    for track in tracks:
        named = _NAMED_VERSE.search(track_name(track))
        for kind in (LYRIC, TEXT):
            for texts, number in _lines(track, kind):
                number = number or (int(named[1]) if named else 0)
                streams.append(Stream(track.number, kind, texts, len(streams), number, bool(track.tones)))
    return sorted(streams, key=lambda stream: -len(stream.ticks) * (1.25 if stream.kind == LYRIC else 1))


def asides(track: Track) -> Iterator[Text]:
    """The text events that are not sung, and what stands in square brackets: chords and labels, perhaps."""
    for kind in (LYRIC, TEXT):
        sung = {text for line, _ in _lines(track, kind) for text in line}
        for tick, text in read_texts(track, kind):
            if brackets := _BRACKETED.findall(text):
                yield from (Text(tick, each) for each in brackets)
            elif (tick, text) not in sung:
                yield Text(tick, text)


def without_breaths(track: Track) -> Track:
    """Without the notes that a singing synthesizer's lyrics mark as breaths, and without those marks."""
    lyrics = read_texts(track, LYRIC) if track.tones else []
    breaths = find_breaths([text for _, text in lyrics])
    sung_at = {
        tick for index, (tick, text) in enumerate(lyrics) if index not in breaths and has_letters(text)
    }
    ticks = {lyrics[index].tick for index in breaths} - sung_at
    return replace(
        track,
        tones=[tone for tone in track.tones if tone.start not in ticks],
        metas=[meta for meta in track.metas if meta.kind != LYRIC or meta.tick not in ticks],
    )


def track_name(track: Track) -> str:
    return next(iter(decode([meta.data for meta in track.find(TRACK_NAME)[:1]])), "")


def title(tracks: Sequence[Track], kinds: Sequence[int] = (LYRIC, TEXT)) -> str:
    """From a karaoke header or an RP-026 tag; else the first track's name, which names the sequence."""
    for _, text in (text for track in tracks for kind in kinds for text in read_texts(track, kind)):
        if text.startswith("@T"):
            return one_line(text[2:])
        if tag := _TITLE_TAG.search(text):
            return one_line(tag[1])
    return one_line(track_name(tracks[0]))
