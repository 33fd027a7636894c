import io
import os
import struct
import subprocess
import sys
import zipfile

import pytest
from formats.builders import meter, note, pitches, score, starts, sung

from songglm_hf import SongError
from songglm_hf.formats import load_songs, load_sources
from songglm_hf.formats.musicxml.document import MAX_BYTES

pytest.importorskip("music21")

OPEN, CLOSE = (f'<barline><repeat direction="{way}"/></barline>' for way in ("forward", "backward"))
TIE = '<tie type="start"/>'
BARS = [note("C4", 2, "déjà") + note("E4", 1, "hap-") + note("G4", 1, "-py"), note("C5", 4, "day")]
PLAIN = score(BARS)


def ending(numbers, bar):
    return "".join(
        (
            f'<barline><ending number="{numbers}" type="start"/></barline>',
            bar,
            '<barline><ending type="stop"/></barline>',
        )
    )


def words(text):
    return f"<direction><direction-type><words>{text}</words></direction-type></direction>"


def whole(*texts):
    return note("C4", 4, *texts)


def archive(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as packed:
        for name, data in members.items():
            packed.writestr(name, data)
    return buffer.getvalue()


def test_pickups_ties_tuplets_and_melismas(load):
    triplet = note("A4", 1 / 3, "-py") + note("B4", 1 / 3) + note("C5", 1 / 3)
    bars = [
        meter(3) + note("D4", 1, "Oh"),
        note("G4", 1, "hap-") + triplet + note("B4", 1, "day", extra=TIE),
        note("B4", 1) + note(None) + note("D4", 1),
    ]
    song = load(score(bars))
    assert [(n.start, n.duration, n.pitch, n.syllable) for n in song.notes] == [
        (960, 480, 62, "Oh"),
        (1440, 480, 67, "hap"),
        (1920, 160, 69, "py"),
        (2080, 160, 71, ""),
        (2240, 160, 72, ""),
        (2400, 960, 71, "day"),
    ]
    assert (song.lyrics, song.meter) == ("Oh happy day", "3/4")


def test_title_key_and_a_tempo_from_another_part(load):
    mark = "<metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>60</per-minute></metronome>"
    key = "<attributes><key><fifths>-1</fifths></key></attributes>"
    piano = [f"<direction>{mark}</direction>" + note("C3", 4)] * 2
    song = load(
        score(piano, [key + BARS[0], BARS[1]], head="<work><work-title>A &amp; B</work-title></work>")
    )
    assert (song.title, song.key, song.tempo, pitches(song)) == ("A & B", "F major", 90, [60, 64, 67, 72])


def test_a_part_can_be_chosen(load):
    data = score(BARS, [note("C3", 4, "low")], [note("C2", 4)])
    assert load(data, track=2).lyrics == "low"
    with pytest.raises(SongError, match="that part has no lyrics"):
        load(data, track=3)
    with pytest.raises(SongError, match="no part 4"):
        load(data, track=4)


def test_chords_second_voices_grace_and_cue_notes(load):
    chord = note("E4", 1, "one") + note("G4", 1, extra="<chord/>")
    grace = note("B4", 0, "two", extra="<grace/>") + note("A4", 1)
    below = "<backup><duration>48</duration></backup>" + note("C4", 0.5, voice=2) * 8
    song = load(score([chord + grace + note("G4", 1) + note("D5", 1, extra="<cue/>") + below]))
    assert (pitches(song), sung(song)) == ([67, 69, 67], ["one", "two", ""])


def test_a_transposing_part_sounds_at_pitch(load):
    key, shift = "<key><fifths>0</fifths></key>", "<transpose><chromatic>-2</chromatic></transpose>"
    down = f"<attributes>{key}{shift}</attributes>"
    song = load(score([down + BARS[0], BARS[1]]))
    assert (pitches(song), song.key) == ([58, 62, 65, 70], "Bb major")


def test_each_verse_shares_the_refrain(file, load):
    verse = note("C4", 2, "1. sun", "2. moon") + note("D4", 1, "is") + note("E4", 1, "up", "down")
    data = score([verse, "".join(note("G4", 1, word) for word in ("sing", "it", "with", "me"))])
    assert [sung(song) for song in load_songs(file(data))] == [
        ["sun", "is", "up", "sing", "it", "with", "me"],
        ["moon", "", "down", "sing", "it", "with", "me"],
    ]
    assert load(data, verse=2).words[0].text == "moon"
    with pytest.raises(SongError, match="no verse 3"):
        load(data, verse=3)


@pytest.mark.parametrize(
    ("bars", "expected"),
    [
        ([whole("one"), OPEN + whole("two") + CLOSE], "one two two"),
        ([whole("one", "two", "three") + CLOSE], "one two three"),
        (
            [whole("one", "three"), ending(1, whole("two") + CLOSE), ending(2, whole("four"))],
            "one two three four",
        ),
        (
            [whole("one", "two", "three"), ending("1, 2", whole("and") + CLOSE), ending(3, whole("stop"))],
            "one and two and three stop",
        ),
        (
            [whole("one"), ending(1, whole("two")), whole("three") + CLOSE, ending(2, whole("four"))],
            "one two three one four",
        ),
        ([whole("one", "three") + words("Fine"), whole("two") + words("D.C. al Fine")], "one two three"),
        (
            [
                whole("one"),
                "<direction><segno/></direction>" + whole("two") + words("To Coda"),
                whole("three") + words("D.S. al Coda"),
                whole("four"),
            ],
            "one two three two four",
        ),
        (
            [
                whole("one"),
                ending(1, whole("two") + CLOSE),
                ending(2, whole("three") + words("Fine")),
                whole("four") + '<sound dacapo="yes"/>',
            ],
            "one two one three four one three",
        ),
    ],
)
def test_repeats_are_sung_out(file, bars, expected):
    (song,) = load_songs(file(score(bars)))
    assert sung(song) == expected.split()
    assert starts(song) == list(range(0, 1920 * len(song.notes), 1920))


def test_a_bar_split_by_a_repeat_sign_stays_one_bar(file):
    (source,) = load_sources(
        file(score([note("G4", 1, "the"), whole("sun"), note("C4", 3, "shines") + CLOSE]))
    )
    assert [start // 480 for start in starts(source.song)] == [3, 4, 8, 11, 12, 16]
    assert not source.changes_meter


def test_downbeats_survive_other_metres(file):
    bars = [
        whole("one"),
        meter(3) + note("C4", 3, "two"),
        meter(5) + note("C4", 5, "three"),
        meter(4) + whole("four"),
    ]
    (source,) = load_sources(file(score([*bars, whole("five")])))
    assert [start / 1920 for start in starts(source.song)] == [0, 1, 2, 4, 5]
    assert (source.song.meter, source.changes_meter) == ("4/4", True)


def test_lyrics_as_engravers_type_them(load):
    texts = ["(Boy:) Mak", "ing", "ev-", "– er__", "of\xa0the", "<b>"]
    song = load(score([whole(text) for text in texts]))
    assert [word.text for word in song.words] == ["Making", "ever", "of‿the", "<b>"]


def test_marked_line_ends_are_phrases(load):
    assert load(PLAIN.replace("py</text>", "py</text><end-line/>")).lyrics == "déjà happy\nday"


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>{PLAIN}'


TIMEWISE = "".join(
    f'<measure><part id="P"><attributes><divisions>12</divisions></attributes>{bar}</part></measure>'
    for bar in BARS
)
CONTAINER = '<container><rootfiles><rootfile full-path="b.xml"/></rootfiles></container>'
VARIANTS = {
    "UTF-16": declared("UTF-16").encode("utf-16"),
    "mark": declared("UTF-8").encode("utf-8-sig"),
    "Latin-1": declared("ISO-8859-1").encode("latin-1"),
    "Mac Roman": declared("macintosh").encode("mac-roman"),
    "wrong declaration": declared("UTF-8").encode("cp1252"),
    "external DTD": f'<!DOCTYPE score-partwise SYSTEM "partwise.dtd">{PLAIN}'.encode(),
    "timewise": f"<score-timewise>{TIMEWISE}</score-timewise>".encode(),
    "archive": archive({"a.xml": "<other/>", "META-INF/container.xml": CONTAINER, "b.xml": PLAIN}),
    "broken container": archive({"META-INF/container.xml": "<a b='it's'/>", "it's.xml": PLAIN}),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_another_packing_gives_the_same_song(load, name):
    assert load(VARIANTS[name], ".mxl") == load(PLAIN)


REFUSED = {
    "declares XML entities": f'<!DOCTYPE s [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>{PLAIN}'.encode("utf-16"),
    "not MusicXML, or truncated": PLAIN[:-30],
    "root element is <html>": "<html/>",
    "no lyrics": score([note("C4", 4)]),
    "archive is truncated": archive({"a.xml": PLAIN})[:-30],
    "holds no MusicXML": archive({"a.txt": "x"}),
    "other than deflate": archive({"a.xml": PLAIN}, zipfile.ZIP_BZIP2),
    "128 quarter notes": score([note("C4", 1e12, "la")]),
    "step from A to G": score([note("H4", 4, "la")]),
    "2,000 bars": score([whole("la")] * 2001),
    "32 verses": score([whole(*["la"] * 33)]),
    "1,500,000 XML tags": score(BARS, head="<a/>" * 1_500_000),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_refusals_name_the_cause(load, reason):
    with pytest.raises(SongError, match=reason):
        load(REFUSED[reason], ".mxl")


def test_a_zip_bomb_is_refused_whatever_size_it_claims(load):
    bomb = archive({"a.xml": PLAIN + " " * MAX_BYTES})
    with pytest.raises(SongError, match="unpacks to more than"):
        load(bomb, ".mxl")
    size = struct.pack("<I", len(PLAIN.encode()) + MAX_BYTES)
    with pytest.raises(SongError, match="damaged"):
        load(bomb.replace(size, struct.pack("<I", 2000)), ".mxl")


def test_music21_caches_nothing(file, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    code = "import sys, songglm_hf; songglm_hf.Song.load(sys.argv[1])"
    subprocess.run(
        [sys.executable, "-c", code, file(PLAIN)], env=os.environ | {"TMPDIR": str(scratch)}, check=True
    )
    assert not [path for path in scratch.rglob("*") if path.is_file()]


def test_a_missing_music21_names_the_extra(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "music21.musicxml.xmlToM21", None)
    with pytest.raises(SongError, match='"musicxml" extra'):
        load(PLAIN)
