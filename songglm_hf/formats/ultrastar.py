"""An UltraStar karaoke file to a Song. The format has no bars, metre or key, so these are inferred."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from statistics import median
from typing import NamedTuple

from ..errors import SongError
from ..files import PathLike, decode_text, read_bytes
from ..lyrics.subtitles import is_ultrastar
from ..song import MAX_NOTES, MAX_TICK
from ..theory import TICKS_PER_QUARTER
from .assembly import MAX_SYLLABLE_CHARACTERS, Marks, Tone, has_letters, make_source, one_line
from .bars import COMMON_TIME, Bar, check_pickup, pickup_ticks
from .lines import lined_words_and_notes
from .midi.alignment import align
from .midi.dialects import read_syllables
from .midi.stacks import Text
from .notices import counted_were
from .pickup import first_bar_line, inferred_pickup_notice
from .source import Options, Source

MAX_BYTES = 1_000_000

_MIDDLE_C = 60
_SUNG_RANGE = range(43, 85)
_FASTEST_TEMPO = 180
_MOST_BPM = 5_000
_UNPITCHED = "FRG"  # freestyle and rap
_NUMBER = r"[ \t]+(-?\d{1,9})"
_NOTE = re.compile(rf"([:*FRG]){_NUMBER * 3}(?:[ \t](.*))?")
_BREAK = re.compile(rf"-(?:[ \t]*(-?\d{{1,9}})(?:{_NUMBER})?)?[\s\d]*")
_SINGER = re.compile(r"P ?([1-9])\s*")
_CODE_PAGE = re.compile(rb"^#ENCODING: *(CP125[02])", re.IGNORECASE | re.MULTILINE)


class _Sung(NamedTuple):
    """A note, timed in the file's beats. `text` ends in a carriage return where a line does."""

    start: int
    length: int
    pitch: int | None
    text: str


def _decode(data: bytes) -> str:
    if named := _CODE_PAGE.search(data):
        with suppress(UnicodeDecodeError):
            return decode_text(data.decode().encode())  # an editor has saved it anew, header and all
        data = data.decode(named[1].decode(), "replace").encode()
    return decode_text(data, "the file")


def is_song(path: PathLike) -> bool:
    try:
        return is_ultrastar(_decode(read_bytes(path, MAX_BYTES)))
    except SongError:
        return False


def _parse(text: str) -> tuple[dict[str, str], dict[int, list[_Sung]]]:
    """The headers, and each singer's notes."""
    headers: dict[str, str] = {}
    singers: dict[int, list[_Sung]] = {}
    singer, origin = 1, 0
    for number, row in enumerate((row.lstrip() for row in text.split("\n")), 1):
        if row.startswith("#"):
            name, _, value = row[1:].partition(":")
            headers[name.strip().upper()] = value.strip()
        elif (note := _NOTE.fullmatch(row)) and len(row) <= MAX_SYLLABLE_CHARACTERS:
            pitch = None if note[1] in _UNPITCHED else int(note[4])
            singers.setdefault(singer, []).append(
                _Sung(origin + int(note[2]), int(note[3]), pitch, note[5] or "")
            )
        elif pause := _BREAK.fullmatch(row):
            if headers.get("RELATIVE", "").lower() == "yes":
                origin += int(pause[2] or pause[1] or 0)
            if (notes := singers.get(singer)) and not notes[-1].text.endswith("\r"):
                notes[-1] = notes[-1]._replace(text=notes[-1].text + "\r")
        elif named := _SINGER.fullmatch(row):
            singer, origin = int(named[1]), 0
        elif row.strip() == "E":
            break
        elif row.strip() and not row.startswith("B "):  # a change of tempo, which the games ignore too
            raise SongError(f"line {number} is no UltraStar header, note or line break: {row!r:.60}")
    return headers, singers


def _tempo(headers: dict[str, str]) -> tuple[float, float]:
    """The tempo, and the ticks in one of the file's beats."""
    if not re.match(r"[01]\b", version := headers.get("VERSION", "1")):
        raise SongError(f"the UltraStar format's version is {version!r:.40}, but this release reads 1")
    bpm = headers.get("BPM", "").replace(",", ".")
    if not re.fullmatch(r"\d{1,4}(?:\.\d*)?", bpm) or not 10 <= float(bpm) <= _MOST_BPM:
        raise SongError(f"the #BPM header must be a number from 10 to {_MOST_BPM:,}, not {bpm!r:.40}")
    # A beat is a sixteenth, and authors double the tempo until that is fine enough.
    tempo, ticks = float(bpm), TICKS_PER_QUARTER / 4
    while tempo > _FASTEST_TEMPO:
        tempo, ticks = tempo / 2, ticks / 2
    return tempo, ticks


def _pitches(notes: Sequence[_Sung]) -> list[int]:
    """The games ignore octaves, so some files count from another C. An unpitched note repeats the last."""
    written = [note.pitch for note in notes if note.pitch is not None] or [0]
    zero, middle = _MIDDLE_C, round(median(written))
    if zero + middle not in _SUNG_RANGE:
        zero -= 12 * (middle // 12)
    pitches, pitch = [], written[0]
    for note in notes:
        pitch = pitch if note.pitch is None else note.pitch
        pitches.append(zero + pitch)
    return pitches


def _texts(notes: Sequence[_Sung], tones: Sequence[Tone]) -> list[Text]:
    """As a karaoke file's events. A "~" holds the syllable, and any letters close it: "ti" "~me"."""
    texts: list[Text] = []
    last = 0
    for note, tone in zip(notes, tones, strict=True):
        text = re.sub(r"(?<=\w) +(?=\w)", "‿", note.text)
        if texts and (text.lstrip(" ").startswith("~") or not text.strip()):
            texts[last] = Text(texts[last].tick, texts[last].text + text.lstrip(" ").replace("~", ""))
            texts.append(Text(tone.start, "~"))
        else:
            last = len(texts)
            texts.append(Text(tone.start, text.replace("~", "")))
    return texts


def _with_unmarked_duet(singers: dict[int, list[_Sung]]) -> dict[int, list[_Sung]]:
    """A duet that has lost its P1 and P2 lines shows by its time, which runs back where singer 2 starts."""
    if len(singers) != 1:
        return singers
    [notes] = singers.values()
    starts = [note.start for note in notes]
    # A single note that is out of order is only a slip.
    restarts = [at for at in range(2, len(notes) - 1) if max(starts[at : at + 2]) < min(starts[at - 2 : at])]
    if len(restarts) > 1:
        raise SongError(
            f"time runs back {len(restarts)} times, first at beat {starts[restarts[0]]}: "
            "if this is a duet, put a line P1 or P2 ahead of each singer's notes"
        )
    return {1: notes[: restarts[0]], 2: notes[restarts[0] :]} if restarts else singers


def _notices(text: str, notes: Sequence[_Sung], is_duet: bool, pickup: int) -> Iterator[str]:
    if is_duet:
        yield "The file is a duet, and singer 1 is read. The track option picks the other."
    if any(row.startswith("B ") for row in text.split("\n")):
        yield "A song has one tempo, so the file's changes of tempo are dropped."
    if unpitched := sum(note.pitch is None for note in notes):
        yield f"{counted_were(unpitched, 'rap or freestyle note')} given the pitch of the note before."
    if pickup:
        yield inferred_pickup_notice(pickup)


def _singer(singers: dict[int, list[_Sung]], track: int | None) -> list[_Sung]:
    """One note a beat, in order. In old duets a third singer stands for both."""
    both = singers.pop(3, []) if set(singers) <= {1, 2, 3} and len(singers) > 1 else []
    if (singer := track or min(singers, default=1)) not in singers:
        raise SongError(f"there is no singer {singer}: the file has {len(singers)}")
    return sorted(
        {note.start: note for note in reversed(singers[singer] + both)}.values(), key=lambda n: n.start
    )


def read(data: bytes, options: Options) -> list[Source]:
    text = _decode(data)
    if not is_ultrastar(text):
        raise SongError("not an UltraStar song: it has no notes. To set lyrics to a tune, use compose")
    headers, singers = _parse(text)
    tempo, ticks = _tempo(headers)
    singers = _with_unmarked_duet(singers)
    is_duet = len(singers) > 1
    notes = _singer(singers, options.track)
    if len(notes) > MAX_NOTES or (notes[-1].start + notes[-1].length - notes[0].start) * ticks > MAX_TICK:
        raise SongError(
            f"the song is over the limit of {MAX_NOTES:,} notes or {MAX_TICK // TICKS_PER_QUARTER:,} quarters"
        )
    if not any(has_letters(note.text) for note in notes):
        raise SongError("the UltraStar song has no words")
    # Beat 0 is only where the recording's gap ends, so the song starts with its first note.
    starts = [round((note.start - notes[0].start) * ticks) for note in notes]
    tones = [
        Tone(start, min(start + round(max(note.length, 1) * ticks), following), pitch)
        for note, start, following, pitch in zip(
            notes, starts, [*starts[1:], MAX_TICK + 1], _pitches(notes), strict=True
        )
    ]
    words, sung = lined_words_and_notes(align(*read_syllables(_texts(notes, tones)), tones, 0))
    size = COMMON_TIME.bar_ticks
    check_pickup(options.pickup or 0, COMMON_TIME)
    line = (
        first_bar_line(words, sung, COMMON_TIME) if options.pickup is None else pickup_ticks(options.pickup)
    )
    bars = [Bar(0, line, COMMON_TIME)] * bool(line) + [Bar(line, size, COMMON_TIME)]
    source = make_source(words, sung, Marks(bars, [(0, tempo)], None, one_line(headers.get("TITLE", ""))))
    inferred_pickup = line if options.pickup is None else 0
    return [source.with_notices(*_notices(text, notes, is_duet and options.track is None, inferred_pickup))]
