"""What a reader drops that changes the music is reported."""

import pytest
from formats.builders import meta, meter, midi, note, score, tempo, time_signature
from formats.tunes import TUNES, WORDS, lyric_events, played

from songglm_hf import Song
from songglm_hf.cli import main
from songglm_hf.formats import load_source

BAR = note("C4", 1, "la") * 4


def direction(content, sound=""):
    return f"<direction><direction-type>{content}</direction-type>{sound}</direction>"


def at_tempo(value):
    return direction("<words/>", f'<sound tempo="{value}"/>')


def key(fifths):
    return f"<attributes><key><fifths>{fifths}</fifths></key></attributes>"


@pytest.mark.parametrize("command", [["convert"], ["harmonize", "-o"]], ids=lambda command: command[0])
def test_a_command_says_that_a_change_of_tempo_is_dropped(tmp_path, capsys, command):
    for name, is_told in (("tempo-change.mid", True), ("wordless.mid", False)):
        assert main([command[0], str(TUNES / name), *command[1:], str(tmp_path / "x.mid")]) == 0
        printed = capsys.readouterr().out
        assert ("one tempo, so 100 is kept throughout. The change to 60 is dropped." in printed) == is_told
        assert ("tempo," in printed) == is_told


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([tempo(5760, 104)], "change to 104"),
        ([tempo(5760 + 120 * step, 96 - 4 * step) for step in range(5)], "change to 96"),
        ([time_signature(5760, 3, 2)], "change to 3/4"),
        ([meta(0, 0x59, b"\1\0"), meta(5760, 0x59, b"\2\0")], "G major and D major"),
        ([(500, bytes([0xE0, 0, 127]))], "pitch bends"),
    ],
)
def test_what_a_midi_file_loses(file, events, words):
    (notice,) = load_source(file(midi(played() + lyric_events() + events))).notices
    assert words in notice


@pytest.mark.parametrize(
    "events",
    [[], [tempo(1920, 100)], [tempo(9000, 40)], [time_signature(1920, 4, 2)], [(500, b"\xe0\0\x42")]],
)
def test_nothing_is_said_if_the_tune_loses_nothing(file, events):
    assert load_source(file(midi(played() + lyric_events() + events))).notices == ()


@pytest.mark.parametrize(
    ("last_bar", "words"),
    [
        (at_tempo(60) + BAR, "change to 60"),
        (note("C4", 1, "la") * 2 + at_tempo(60) + note("C4", 1, "la") * 2, "change to 60"),
        (direction("<words>molto rit.</words>") + BAR, '"rit"'),
        (meter(3) + note("C4", 3, "la"), "change to 3/4"),
        (key(2) + BAR, "C major and D major"),
        (note("C4", 4, "la", extra="<notations><fermata/></notations>"), "1 fermata"),
        ("<note><grace/><pitch><step>D</step><octave>4</octave></pitch></note>" + BAR, "1 grace note"),
    ],
    ids=lambda value: value if len(value) < 25 else "",
)
def test_what_a_score_loses(file, last_bar, words):
    (notice,) = load_source(file(score([meter(4) + key(0) + at_tempo(100) + BAR, BAR, last_bar]))).notices
    assert words in notice


def test_a_translation_is_no_verse():
    path = TUNES / "translation.musicxml"
    assert Song.load(path).lyrics == WORDS.strip()
    assert Song.load(path, verse=2).lyrics == "Evening ferry, bring me back\nLamps are shining all the way"
    assert [
        notice for notice in load_source(path).notices if "2 verses" in notice or "translation" in notice
    ] == list(load_source(path).notices)


@pytest.mark.parametrize(
    "numbers", [("1", "1translation", "2"), ("1translation", "1", "2"), ("1", "1chorus", "2")]
)
def test_a_line_that_shares_a_verse_s_number_does_not_replace_the_next(load, numbers):
    texts = {"1": "one", "2": "two"}
    lines = "".join(
        f'<lyric number="{each}"><text>{texts.get(each, "un")}</text></lyric>' for each in numbers
    )
    text = score([note("C4", 4, extra=lines)])
    assert [load(text, verse=verse).lyrics for verse in (1, 2)] == ["one", "two"]
