import gzip
import json
import random

import pytest

from songglm_hf.errors import SongError
from songglm_hf.formats import note_table
from songglm_hf.formats.note_table import parse_line, read_lines
from songglm_hf.song import Note

TABLE = {
    "id": "carols/one#1",
    "tune": "carols/one",
    "unit": "beats",
    "meter": "3/4",
    "bpm": 90,
    "onset": [2, 3, 4, 4.5, 5, 6],
    "duration": [1, 1, 0.5, 0.5, 1, 3],
    "pitch": [62, 67, 69, 71, 69, 67],
    "syllable": ["O’er", "sal", "va", None, "tion,", "Sing"],
    "word_end": [True, False, True, None, True, True],
    "line_end": [False, False, False, None, True, None],
}


def parse(**changes):
    return parse_line(json.dumps(TABLE | changes))


def test_a_table_in_beats():
    table = parse()
    song = table.song
    assert (song.lyrics, song.meter, song.tempo, song.key) == ("O’er salvation,\nSing", "3/4", 90, "G major")
    assert song.notes[2:4] == (Note(1920, 240, 69, 1, "va"), Note(2160, 240, 71, 1, ""))
    assert (table.id, table.tune, table.has_bars, table.has_tempo) == (
        "carols/one#1",
        "carols/one",
        True,
        True,
    )


def test_a_table_in_seconds_holds_clock_time():
    table = parse(unit="seconds", meter=None, bpm=None, word_end=None)
    assert (table.has_bars, table.song.notes[1].start / 480 * 60 / table.song.tempo) == (False, 3)
    assert table.song.lyrics == "O’er salvation,\nSing"


def test_notes_are_put_in_order_one_at_a_time():
    song = parse(onset=[2, 3, 4, 4, 6, 5], duration=[9] * 6).song
    assert [(note.start, note.pitch) for note in song.notes] == [
        (960, 62),
        (1440, 67),
        (1920, 69),
        (2400, 67),
        (2880, 69),
    ]


@pytest.mark.parametrize("encoding", ["latin-1", "cp1252"])
def test_twice_encoded_text_is_mended(encoding):
    assert parse(syllable=["O’er".encode().decode(encoding), *TABLE["syllable"][1:]]) == parse()


def test_word_ends_on_every_syllable_are_not_believed():
    syllables = ["lit", "tle", "sis", "ter", "ne", "ver", "go", "a", "way"]
    notes = {"onset": list(range(9)), "duration": [1] * 9, "pitch": [60] * 9, "line_end": None}
    assert (
        parse(syllable=syllables, word_end=[True] * 9, **notes).song.lyrics == "little sister never go away"
    )


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_encoding_and_line_end_reads_alike(tmp_path, encoding, pack):
    line = json.dumps(TABLE, ensure_ascii=False)
    (tmp_path / "t.jsonl").write_bytes(pack(f"{line}\r\n\r\n{line}".encode(encoding)))
    assert [(number, parse_line(text)) for number, text in read_lines(tmp_path / "t.jsonl")] == [
        (1, parse()),
        (3, parse()),
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"unit": "ticks"}, '"unit" must be'),
        ({"version": 3}, "version is 3"),
        ({"meter": None}, 'needs a "meter"'),
        ({"pitch": [60]}, '"pitch" must be a list'),
        ({"pitch": [600] * 6}, "from 0 to 127"),
        ({"onset": [0, 1, 2, 3, 4, 1e30]}, 'each "onset"'),
        ({"duration": [float("nan")] * 6}, 'each "duration"'),
    ],
)
def test_a_bad_line_names_its_fault(changes, message):
    with pytest.raises(SongError, match=message):
        parse(**changes)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(b"{}\n" * 50)[:-9], "cannot read the table"),
        (gzip.compress(b" " * 5000), "over the limit"),
        (gzip.compress((b" " * 999 + b"\n") * 9000), "unpacks to over"),
    ],
    ids=["truncated", "long line", "bomb"],
)
def test_a_bad_file_is_refused(tmp_path, monkeypatch, data, message):
    monkeypatch.setattr(note_table, "MAX_LINE_CHARACTERS", 2000)
    (tmp_path / "t.jsonl.gz").write_bytes(data)
    with pytest.raises(SongError, match=message):
        list(read_lines(tmp_path / "t.jsonl.gz"))


def test_a_mutated_line_gives_a_song_or_a_song_error():
    generator, outcomes = random.Random(0), set()
    junk = [None, True, -1, 0, 0.5, 10**400, float("inf"), "", "-", "\ud800", "a b", [], {}, [[]]]
    for _ in range(1500):
        record = json.loads(json.dumps(TABLE))
        name = generator.choice(list(record))
        if isinstance(record[name], list) and generator.random() < 0.8:
            record[name][generator.randrange(6)] = generator.choice(junk)
        else:
            record[name] = generator.choice(junk)
        try:
            outcomes.add(type(parse_line(json.dumps(record))))
        except SongError:
            outcomes.add(SongError)
    assert outcomes == {note_table.TableSong, SongError}
