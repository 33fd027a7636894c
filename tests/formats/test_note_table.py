import gzip
import json
import random

import pytest

from songglm_hf.chords import Chord
from songglm_hf.errors import SongError
from songglm_hf.formats import note_table
from songglm_hf.formats.note_table import parse_line, read_lines
from songglm_hf.song import Note
from songglm_hf.theory.sections import Section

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


MARKS = {
    "chords": [[0, "N"], [3, "G:maj"], [5, "D:7/3"], [6, "D#:min"]],
    "sections": [[0, "intro"], [3, "Verse 1"]],
}


def test_chords_and_sections_last_until_the_next_and_then_to_the_bar_line():
    table = parse(**MARKS, key="Eb major", title="One\ttwo")
    assert table.song.chords == (Chord(1440, 960, "G"), Chord(2400, 480, "D7/F#"), Chord(2880, 1440, "Ebm"))
    assert table.song.sections == (
        Section(0, 1440, "intro", "intro"),
        Section(1440, 2880, "verse", "Verse 1"),
    )
    assert (table.song.key, table.has_key, table.song.title) == ("Eb major", True, "One two")
    assert parse(**MARKS, end=15).song.end == 15 * 480


def test_a_letter_ends_a_section_and_is_kept_as_a_mark():
    table = parse(sections=[[0, "intro"], [3, "A"], [6, "outro"]], tonic="F#")
    assert [(section.start, section.end) for section in table.song.sections] == [(0, 1440), (2880, 4320)]
    assert (table.marks[1], table.tonic, table.has_key) == ((1440, "A"), 6, False)


@pytest.mark.parametrize(
    ("damaged", "names"),
    [
        ("D:sus4(b7", ["G", "D7sus4"]),
        ("D:sus4(b7,\x01", ["G", "D7sus4"]),
        ("D:sus4(b7)\x01", ["G", "D7sus4"]),
        ("D:what", ["G"]),
    ],
)
def test_a_damaged_chord_is_mended_or_leaves_a_gap(damaged, names):
    chords = parse(chords=[[0, "G:maj"], [3, damaged]]).song.chords
    assert ([chord.name for chord in chords], chords[0].end) == (names, 1440)


def test_a_table_without_syllables_is_a_wordless_melody():
    song = parse(syllable=None, word_end=None).song
    assert [word.text for word in song.words] == ["♪", "♪"]
    assert [(note.word, note.syllable) for note in song.notes] == [(0, "♪")] * 5 + [(1, "♪")]


def test_chords_without_notes_are_a_progression():
    line = json.dumps({"unit": "beats", "meter": "3/4", "end": 12, **MARKS})
    progression = note_table.parse_song_or_progression(line)
    assert (len(progression.chords), progression.chords[-1].end, progression.sections[-1].end) == (
        3,
        5760,
        5760,
    )
    with pytest.raises(SongError, match="notes"):
        parse_line(line)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"chords": "Am F"}, '"chords" must be a list of'),
        ({"sections": [[0, None]]}, '"sections" must be a list of'),
        ({"chords": [[-1, "C"]]}, 'a time in "chords"'),
        ({"chords": [[0, "H7"]]}, "H7"),
        ({"end": "soon"}, 'a time in "end"'),
        ({"tonic": "H"}, "not a key"),
    ],
)
def test_bad_marks_name_their_fault(changes, message):
    with pytest.raises(SongError, match=message):
        parse(**changes)
