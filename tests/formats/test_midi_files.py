import struct

import pytest
from formats.builders import (
    SCALE,
    chunk,
    lyrics,
    melody,
    meta,
    midi,
    pitches,
    starts,
    tempo,
    time_signature,
    tone,
)

from songglm_hf import SongError
from songglm_hf.formats import load_sources
from songglm_hf.formats.midi import events

WORDS = ["one ", "two ", "three ", "four ", "five ", "six ", "eight ", "nine"]
EVENTS = melody() + lyrics(WORDS)
CLEAN = midi(EVENTS)


def riff(data):
    body = b"RMID" + b"DISP\x01\0\0\0x\0" + b"data" + struct.pack("<I", len(data)) + data
    return b"RIFF" + struct.pack("<I", len(body)) + body


def running_status():
    between = [(tick, b"\xf0\x02\x7e\xf7") for tick in range(0, 3840, 480)]
    notes = [(tick, bytes([data[1], data[2]])) for tick, data in melody()]
    return midi([(0, b"\x90\x01\x00"), *between, *notes, *lyrics(WORDS)])


VARIANTS = {
    "type 0": midi(EVENTS, type=0),
    "type 2": midi([tempo(0, 50), *melody([40] * 8)], EVENTS, type=2),
    "96 ticks": midi(melody(step=96) + lyrics(WORDS, 96), division=96),
    "1 tick": midi(melody(step=1) + lyrics(WORDS, 1), division=1),
    "SMPTE": midi(melody(step=500) + lyrics(WORDS, 500), division=-25 * 256 + 40),
    "RIFF": riff(CLEAN),
    "unknown chunk": CLEAN[:14] + chunk(b"XFIH", b"abc") + CLEAN[14:],
    "trailing bytes": CLEAN + b"\x1a\x1a\0",
    "overstated length": CLEAN[:18] + struct.pack(">I", len(CLEAN)) + CLEAN[22:],
    "unknown meta event": midi([meta(100, 0x60, b"x"), *EVENTS]),
    "data byte over 127": midi([(100, b"\xb0\x07\xc8"), *EVENTS]),
    "invalid key": midi([meta(0, 0x59, b"\x10\xff"), *EVENTS]),
    "short tempo": midi([meta(0, 0x51, b"\x07"), meta(0, 0x51, b"\0\0\0"), *EVENTS]),
    "invalid metre": midi([time_signature(0, 0, 2), time_signature(0, 4, 200), *EVENTS]),
    "late metre": midi([time_signature(5, 4, 2), *EVENTS]),
    "running status after SysEx": running_status(),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_an_odd_file_gives_the_same_song_as_a_clean_one(load, name):
    song = load(VARIANTS[name])
    assert song == load(CLEAN)
    assert (pitches(song), starts(song)) == (SCALE, list(range(0, 3840, 480)))


def test_smpte_time_follows_the_tempo(load):
    tones = melody(SCALE[:2], 1000) + melody(SCALE[:2], 250, 2000)
    texts = lyrics(WORDS[:2], 1000) + lyrics(WORDS[:2], 250, 2000)
    song = load(midi([tempo(0, 60), tempo(2000, 240), *tones, *texts], division=-25 * 256 + 40))
    assert starts(song) == [0, 480, 960, 1440]


def test_the_prevailing_tempo_is_kept_and_a_change_reported(file):
    (steady,) = load_sources(file(midi([tempo(0, 80), tempo(9000, 40), *EVENTS])))
    assert (steady.song.tempo, steady.changes_tempo) == (80, False)
    (changing,) = load_sources(file(midi([tempo(0, 80), tempo(960, 100), *EVENTS])))
    assert (changing.song.tempo, changing.changes_tempo) == (100, True)


def test_a_pickup_bar_ends_on_a_bar_line(file):
    (source,) = load_sources(file(midi([time_signature(0, 1, 2), time_signature(480, 3, 2), *EVENTS])))
    assert (source.song.meter, starts(source.song)[:2], source.changes_meter) == ("3/4", [960, 1440], False)


def test_downbeats_stay_downbeats_across_a_change_of_metre(file):
    signatures = [time_signature(0, 3, 2), time_signature(1440, 2, 2), time_signature(2400, 3, 2)]
    (source,) = load_sources(file(midi(signatures + EVENTS)))
    assert [start // 480 for start in starts(source.song)] == [0, 1, 2, 3, 4, 6, 7, 8]
    assert (source.song.meter, source.changes_meter) == ("3/4", True)


@pytest.mark.parametrize(
    ("signature", "tune", "key"),
    [
        (None, [62, 66, 69, 73, 74, 69, 64, 62], "D major"),
        (b"\0\0", [62, 66, 69, 73, 74, 69, 64, 62], "D major"),
        (b"\0\0", [69, 72, 76, 71, 72, 71, 68, 69], "A minor"),
        (b"\xff\0", [60, 62, 64, 67, 64, 62, 67, 60], "F major"),
    ],
)
def test_a_key_signature_holds_unless_the_notes_contradict_it(load, signature, tune, key):
    marks = [meta(0, 0x59, signature)] if signature else []
    assert load(midi(marks + melody(tune) + lyrics(WORDS))).key == key


def test_every_truncation_is_refused(load):
    for size in range(4, len(CLEAN)):
        with pytest.raises(SongError, match="truncated"):
            load(CLEAN[:size])


REFUSED = {
    "empty": b"",
    "not a MIDI file": b"<html></html>",
    "no resolution": midi(EVENTS, division=0),
    "no notes": midi(lyrics(WORDS)),
    "139,810 quarter notes": midi(EVENTS + tone(0x0FFFFFFF, 1, 60), division=1),
    "over four bytes": CLEAN[:14] + chunk(b"MTrk", b"\xff" * 100),
    "before any status": CLEAN[:14] + chunk(b"MTrk", b"\0\x3c\x40"),
    "1,000 tracks": midi(*[[]] * 1001),
    "50,000 bars": midi([time_signature(60, 1, 5), *tone(2**25, 9, 60), meta(2**25, 5, "la")]),
    "10,000 syllables": midi(melody() + lyrics(["la " * 300] * 34)),
    "500,000 bytes": midi([*EVENTS, meta(0, 1, b"x" * 500_001)]),
    "8,000,000 bytes": CLEAN + bytes(events.MAX_BYTES),
    "500,000 events": CLEAN[:14] + chunk(b"MTrk", b"\0\xc0\0" + b"\0\0" * events.MAX_EVENTS),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_refusals_name_the_cause(load, reason):
    with pytest.raises(SongError, match=reason):
        load(REFUSED[reason])
