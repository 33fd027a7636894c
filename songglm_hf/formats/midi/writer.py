"""A Song to a type 1 MIDI file, with its lyrics in one of three dialects."""

import io
import re
from collections.abc import Iterator
from typing import Any

import mido

from ...errors import SongError
from ...song import Song
from ...theory import TICKS_PER_QUARTER, Meter
from . import spelling
from .events import MAX_BYTES

_VOICE_OOHS = 53
_VELOCITY = 90
_OUTER_PUNCTUATION = re.compile(r"^[^\w']+|(?<=[\w'])[^\w']+$")

Timed = tuple[int, mido.Message | mido.MetaMessage]


def _rp017(song: Song) -> Iterator[tuple[int, str]]:
    for word, notes in zip(song.words, song.notes_by_word(), strict=True):
        last = [note for note in notes if note.syllable][-1]
        for note in notes:
            yield note.start, note.syllable + " " * (note is last)
        following = song.words[last.word + 1] if last.word + 1 < len(song.words) else None
        # Breaks come behind the last note's own event: OpenUtau keeps only the first event at a tick.
        if following is None or following.phrase != word.phrase:
            yield notes[-1].start, "\r"
        if following is None or following.verse != word.verse:
            yield notes[-1].start, "\n"


def _kar(song: Song) -> Iterator[tuple[int, str]]:
    before = None
    for word, notes in zip(song.words, song.notes_by_word(), strict=True):
        if before is None or before.verse != word.verse:
            yield notes[0].start, "\\" + notes[0].syllable
        else:
            yield notes[0].start, ("/" if before.phrase != word.phrase else " ") + notes[0].syllable
        # Players would take these first characters for a header or a break.
        yield from ((note.start, text) for note in notes[1:] if (text := note.syllable.lstrip("@/\\")))
        before = word


def _synth(song: Song) -> Iterator[tuple[int, str]]:
    for notes in song.notes_by_word():
        # Synthesizers look the word up, and their dictionaries hold no punctuation.
        word = "".join(note.syllable for note in notes).replace("’", "'")
        yield notes[0].start, _OUTER_PUNCTUATION.sub("", word) or word
        yield from ((note.start, "+" if note.syllable else "-") for note in notes[1:])


_DIALECTS = {"rp017": _rp017, "kar": _kar, "synth": _synth}


def _text(kind: str, text: str) -> mido.MetaMessage:
    # mido's charset is a global that threads would share, so UTF-8 passes through its default, Latin-1.
    return mido.MetaMessage(
        kind, **{"name" if kind == "track_name" else "text": text.encode().decode("latin-1")}
    )


def _track(events: list[Timed]) -> mido.MidiTrack:
    track, now = mido.MidiTrack(), 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        message.time, now = tick - now, tick
        track.append(message)
    return track


def _conductor(song: Song) -> list[Timed]:
    meter = Meter.parse(song.meter)
    messages = [
        _text("track_name", song.title),
        mido.MetaMessage(
            "time_signature",
            numerator=meter.numerator,
            denominator=meter.denominator,
            clocks_per_click=min(24 * meter.beat_ticks // TICKS_PER_QUARTER, 255),
        ),
        mido.MetaMessage("key_signature", key=song.key.replace(" major", "").replace(" minor", "m")),
        mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(song.tempo)),
    ]
    return [(0, message) for message in messages]


def _voice(song: Song, lyric_events: list[Timed], record: list[bytes]) -> list[Timed]:
    # At one tick this order holds: the last note's end, the lyric, the next note's start.
    return [
        (0, _text("track_name", "Voice")),
        (0, mido.Message("program_change", program=_VOICE_OOHS)),
        *((0, mido.MetaMessage("sequencer_specific", data=tuple(data))) for data in record),
        *((note.end, mido.Message("note_off", note=note.pitch)) for note in song.notes),
        *lyric_events,
        *((note.start, mido.Message("note_on", note=note.pitch, velocity=_VELOCITY)) for note in song.notes),
    ]


def write(song: Song, dialect: str, band: Any = ()) -> bytes:
    lyrics = list(_DIALECTS[dialect](song))
    record = spelling.record(song, ((tick, text.encode()) for tick, text in lyrics))
    if dialect == "kar":
        mark = [_text("track_name", "Soft Karaoke"), _text("text", "@KMIDI KARAOKE FILE")]
        headers = [_text("track_name", "Words"), _text("text", "@LENGL"), _text("text", f"@T{song.title}")]
        tracks = [
            [(0, message) for message in mark],
            [(0, message) for message in headers] + [(tick, _text("text", text)) for tick, text in lyrics],
            _voice(song, [], record),
        ]
    else:
        tracks = [_voice(song, [(tick, _text("lyrics", text)) for tick, text in lyrics], record)]
    file = io.BytesIO()
    midi = mido.MidiFile(type=1, ticks_per_beat=TICKS_PER_QUARTER)
    midi.tracks += map(_track, [_conductor(song), *tracks])
    midi.save(file=file)
    if file.tell() > MAX_BYTES:
        raise SongError(f"the song needs more than a MIDI file's limit of {MAX_BYTES:,} bytes")
    return file.getvalue()
