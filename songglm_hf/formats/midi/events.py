"""The bytes of a Standard MIDI File to its notes and meta events.

mido writes our files but does not read them: it refuses or mistimes several kinds of file that people have
(RIFF wrappers, unknown chunks and meta events, running status after SysEx, faulty keys and tempos).
"""

import struct
from collections import defaultdict, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import SongError
from ..assembly import Tone
from .controllers import Controllers

MAX_BYTES = 8_000_000
MAX_EVENTS = 500_000
MAX_TRACKS = 1_000

TEXT, TRACK_NAME, LYRIC, END_OF_TRACK = 0x01, 0x03, 0x05, 0x2F
MARKER, CUE_POINT = 0x06, 0x07
TEMPO, TIME_SIGNATURE, KEY_SIGNATURE, SEQUENCER_SPECIFIC = 0x51, 0x58, 0x59, 0x7F
DRUMS = 10
"""The channel, counted from 1."""

_NOTE_OFF, _NOTE_ON, _CONTROL, _PROGRAM, _PRESSURE, _BEND = 0x80, 0x90, 0xB0, 0xC0, 0xD0, 0xE0
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_TRUNCATED = "the MIDI file is truncated"


class Meta(NamedTuple):
    tick: int
    kind: int
    data: bytes


@dataclass
class Track:
    """`number` counts from 1. Tones and metas are in order of time.

    `programs` has each channel's first instrument, from 0. `bent_channels` have audible pitch bends.
    `mpe_channels` are declared as an MPE zone, and `joined_channels` have been made one part.
    """

    number: int
    tones: list[Tone] = field(default_factory=list)
    metas: list[Meta] = field(default_factory=list)
    event_count: int = 0
    programs: dict[int, int] = field(default_factory=dict)
    bent_channels: set[int] = field(default_factory=set)
    mpe_channels: set[int] = field(default_factory=set)
    joined_channels: set[int] = field(default_factory=set)

    def find(self, *kinds: int) -> list[Meta]:
        return [meta for meta in self.metas if meta.kind in kinds]


class MidiFile(NamedTuple):
    """`division` is ticks a quarter, or in SMPTE time a negative frame rate over ticks a frame."""

    type: int
    division: int
    tracks: list[Track]


def _number(data: bytes, at: int) -> tuple[int, int]:
    """A variable-length number, and the place after it."""
    value = 0
    for place in range(at, at + 4):
        value = value << 7 | data[place] & 0x7F
        if data[place] < 0x80:
            return value, place + 1
    raise SongError("the MIDI file is damaged: a time or a length runs over four bytes")


def _parse_track(data: bytes, number: int, allowed_events: int) -> Track:
    controllers = Controllers()
    track = Track(number, bent_channels=controllers.bent_channels, mpe_channels=controllers.mpe_channels)
    # For each pitch and channel, the start and the velocity of the notes that have not ended.
    sounding: dict[tuple[int, int], deque[tuple[int, int]]] = defaultdict(deque)
    at = tick = running = 0
    while at < len(data):
        track.event_count += 1
        if track.event_count > allowed_events:
            raise SongError(f"the MIDI file has more than the limit of {MAX_EVENTS:,} events")
        delta, at = _number(data, at)
        tick += delta
        status = data[at] if data[at] >= 0x80 else running
        at += data[at] >= 0x80
        if status == 0xFF:
            kind = data[at]
            if kind == END_OF_TRACK:
                break
            length, at = _number(data, at + 1)
            track.metas.append(Meta(tick, kind, data[at : at + length]))
            at += length
        elif status in (0xF0, 0xF7):
            length, at = _number(data, at)
            at += length
        elif status > 0xF0:
            at += _SYSTEM_DATA_BYTES.get(status, 0)
        elif status:
            running, kind, channel = status, status & 0xF0, status % 16 + 1
            if kind in (_NOTE_ON, _NOTE_OFF):
                key = (min(data[at], 127), channel)
                if kind == _NOTE_ON and data[at + 1]:
                    sounding[key].append((tick, data[at + 1]))
                elif sounding[key]:
                    start, velocity = sounding[key].popleft()
                    track.tones.append(Tone(start, tick, *key, velocity))
            elif kind == _PROGRAM:
                track.programs.setdefault(channel, data[at])
            elif kind == _CONTROL:
                controllers.control(channel, data[at], data[at + 1])
            elif kind == _BEND:
                controllers.bend(channel, data[at], data[at + 1])
            at += 1 if kind in (_PROGRAM, _PRESSURE) else 2
        else:
            raise SongError(f"the MIDI file is damaged: track {number} has data before any status byte")
    if at > len(data):
        raise SongError(_TRUNCATED)
    track.tones += [
        Tone(start, tick, *key, velocity) for key, held in sounding.items() for start, velocity in held
    ]
    track.tones.sort()
    return track


def _unwrap_riff(data: bytes) -> bytes:
    at = 12
    while at + 8 <= len(data):
        name, size = struct.unpack_from("<4sI", data, at)
        if name == b"data":
            return data[at + 8 : at + 8 + size]
        at += 8 + size + size % 2
    raise SongError(_TRUNCATED)


def parse(data: bytes) -> MidiFile:
    if data[:4] == b"RIFF" and data[8:12] == b"RMID":
        data = _unwrap_riff(data)
    if data[:4] != b"MThd":
        raise SongError("not a MIDI file: it does not start with MThd")
    tracks: list[Track] = []
    allowed_events = MAX_EVENTS
    try:
        header_size, file_type, track_count, division = struct.unpack_from(">IHHh", data, 4)
        if file_type > 2 or header_size < 6 or not (division if division >= 0 else division & 0xFF):
            raise SongError("the MIDI file is damaged: its header has an unknown type or no resolution")
        if track_count > MAX_TRACKS:
            raise SongError(f"the MIDI file has more than the limit of {MAX_TRACKS:,} tracks")
        at = 8 + header_size
        while len(tracks) < track_count:
            name, size = struct.unpack_from(">4sI", data, at)
            body = data[at + 8 : at + 8 + size]
            at += 8 + size
            # Some programs overstate the last track's length; one that has its end event is whole.
            if len(body) < size and not body.endswith(b"\xff\x2f\x00"):
                raise SongError(_TRUNCATED)
            if name == b"MTrk":
                tracks.append(_parse_track(body, len(tracks) + 1, allowed_events))
                allowed_events -= tracks[-1].event_count
    except (struct.error, IndexError):
        raise SongError(_TRUNCATED) from None
    return MidiFile(file_type, division, tracks)
