import pytest
from formats.builders import CASES, pitches, starts, sung

from songglm_hf import Note, Song, SongError
from songglm_hf.formats import is_song_file

HEAD = "#TITLE:Café\n#BPM:240\n#GAP:1200,5\n"
BODY = ": 0 4 0 Pa\n* 4 4 2 per \n: 8 4 4 boa\n: 12 4 5 ~ts \n- 18\n: 32 8 7 sail \n: 40 8 0 on\nE\n"


def test_the_notes_words_title_and_tempo():
    song = Song.load(CASES / "ultrastar.txt")
    assert song.notes == (
        Note(0, 240, 60, 0, "Pa"),
        Note(240, 240, 62, 0, "per"),
        Note(480, 480, 64, 1, "boats"),
    )
    assert (song.lyrics, song.title, song.tempo) == ("Paper boats", "Paper Boats", 120)


VARIANTS = {
    "Windows": (HEAD + BODY).replace("\n", "\r\n").encode("cp1252"),
    "UTF-16": (HEAD + BODY).encode("utf-16"),
    "named code page": (HEAD + "#ENCODING:CP1250\n" + BODY).encode("cp1250"),
    "leading spaces": HEAD + BODY.replace(" \n", "\n").replace("boa", " boa").replace(" on", "  on"),
    "trimmed": HEAD + BODY.replace(" \n", "\n"),
    "relative": HEAD
    + "#RELATIVE:yes\n"
    + BODY.replace("- 18", "- 18 30").replace("32", "2").replace("40", "10"),
    "decimal comma": HEAD.replace("240", "240,00") + BODY + "anything",
    "no end": HEAD + BODY.removesuffix("E\n"),
    "overlap": HEAD + BODY.replace("0 4 0", "0 6 0"),
    "duet": HEAD + "P1\n" + BODY.replace("E\n", "P2\n: 0 8 0 Oh\nE\n"),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_other_spellings_give_the_same_song(load, name):
    song = load(VARIANTS[name], ".txt")
    assert song == load(HEAD + BODY, ".txt")
    assert (song.lyrics, sung(song)[2:4]) == ("Paper boats\nsail on", ["boats", ""])


def test_options(load):
    assert load(VARIANTS["duet"], ".txt", track=2).lyrics == "Oh"
    assert starts(load(HEAD + BODY, ".txt", pickup=1))[:3] == [1440, 1680, 1920]
    with pytest.raises(SongError, match="no singer 2"):
        load(HEAD + BODY, ".txt", track=2)


def test_another_octave_rap_and_two_words_on_a_note(load):
    song = load(HEAD + ": -4 4 62 one \nR 0 4 0 of the \n: 4 4 67 few\n", ".txt")
    assert (song.lyrics, pitches(song)) == ("one of‿the few", [62, 62, 67])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Paper boats\nsail on\n", "not an UltraStar song"),
        (BODY, "#BPM header"),
        (HEAD + "#VERSION:2.0.0\n" + BODY, "version is '2.0.0'"),
        (HEAD + BODY.replace("8 4 4", "8 x 4"), "line 6 is no UltraStar"),
        (HEAD + BODY.replace("40", "999999999"), "over the limit"),
        (HEAD + ": 0 4 0 ~\n", "no words"),
    ],
)
def test_refusals_name_the_cause(load, text, reason):
    with pytest.raises(SongError, match=reason):
        load(text, ".txt")


def test_only_ultrastar_text_counts_as_a_song_file(file):
    assert is_song_file(CASES / "ultrastar.txt")
    assert is_song_file("missing.MID")
    assert not is_song_file(file("Read me", ".txt"))
    assert not is_song_file(file(b"\0\1\2", ".txt"))
