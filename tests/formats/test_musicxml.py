import io
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from formats.builders import meter, note, pitches, score, starts, sung

from songglm_hf import SongError
from songglm_hf.formats import load_songs, load_sources
from songglm_hf.formats.musicxml.document import MAX_BYTES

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
    assert load(data, track=3).lyrics == "♪"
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
        (
            [
                whole("one", "three"),
                ending(1, whole("two") + CLOSE),
                ending(2, whole(None, "four")),
                note("C4", 4, None, "five"),
                whole("six"),
            ],
            "one two three four five six",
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


def test_a_score_that_marks_no_lines_gets_singable_ones(load):
    lines = ["Oh, well, the sun is on the hill", "And all the birds are up and out"]
    bars = ["".join(note("C4", 0.5, word) for word in line.split()) for line in lines]
    assert load(score(bars)).lyrics.splitlines() == lines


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
    "no notes": score([note(None, 4)]),
    "archive is truncated": archive({"a.xml": PLAIN})[:-30],
    "holds no MusicXML": archive({"a.txt": "x"}),
    "other than deflate": archive({"a.xml": PLAIN}, zipfile.ZIP_BZIP2),
    "128 quarter notes": score([note("C4", 1e12, "la")]),
    "step from A to G": score([note("H4", 4, "la")]),
    "2,000 bars": score([whole("la")] * 2001),
    "256 chord symbols": score(["<harmony><kind>none</kind></harmony>" * 257 + whole("la")]),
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


@pytest.mark.parametrize("rest", ["", OPEN + whole("sun", "moon") + CLOSE])
def test_a_word_that_slipped_onto_another_line_is_sung(load, rest):
    opening = "".join(note("C4", 1, *words) for words in ([None, "Oh"], ["the"], [None, "night"], ["is"]))
    song = load(
        score([opening, "".join(note("C4", 1, word) for word in ("long", "and", "cold", "now")), rest])
    )
    assert sung(song)[:5] == ["Oh", "the", "night", "is", "long"]


@pytest.mark.parametrize("shapes", [True, False])
def test_divisions_may_come_late(load, shapes):
    early = score([note("C4", 4, "one", extra="<type>whole</type>" * shapes), whole("two")])
    late = early.replace("<attributes><divisions>12</divisions></attributes>", "", 1)
    assert load(late) == load(early)


def test_a_score_without_words_is_a_melody(file):
    tune = note("C4", 1) + note("D4", 1) + note("E4", 1) + note("F4", 1, extra=TIE)
    path = file(score([note(None, 4)] * 2, [tune, note("F4", 2) + note(None, 2) + CLOSE]))
    (song,) = load_songs(path, wordless=True)
    assert (song.lyrics, sung(song), pitches(song)) == ("♪\n♪", ["♪"] * 8, [60, 62, 64, 65] * 2)
    assert song.notes[3].duration == 1440
    assert load_songs(file(PLAIN), wordless=True) == load_songs(file(PLAIN))
    with pytest.raises(SongError, match="has no lyrics"):
        load_songs(file(score([tune])), wordless=False)


def chord(root, kind="major", inside="", text=None):
    printed = "" if text is None else f' text="{text}"'
    return (
        f"<harmony><root><root-step>{root}</root-step></root><kind{printed}>{kind}</kind>{inside}</harmony>"
    )


def degree(value, alter, action):
    parts = {"value": value, "alter": alter, "type": action}
    return f"<degree>{''.join(f'<degree-{k}>{v}</degree-{k}>' for k, v in parts.items())}</degree>"


def chords(song):
    return [(each.start / 480, each.duration / 480, each.name) for each in song.chords]


@pytest.mark.parametrize(
    ("symbol", "expected"),
    [
        (chord("D", inside="<bass><bass-step>F</bass-step><bass-alter>1</bass-alter></bass>"), "D/F#"),
        (chord("E", "dominant", degree(9, -1, "add")), "E7b9"),
        (chord("G", "suspended-fourth", degree(7, 0, "add")), "G7sus4"),
        (chord("G", "suspended-fourth", degree(7, -1, "add")), "G7sus4"),
        (chord("B", "minor-seventh", degree(5, -1, "alter")), "Bm7b5"),
        (chord("C", "dominant", degree(5, 1, "add")), "Caug7"),
        (chord("C", "major", degree(3, 0, "subtract")), "C5"),
        (chord("C", "dominant", text="7#9"), "C7#9"),
        (chord("E", " ", text=" "), "E"),
        (chord("A", "min7"), "Am7"),
        (chord("A", "sus47"), "A7sus4"),
        (chord("A", "other", text="m9"), "Am9"),
        (chord("A", "minor", degree("x", "y", "z")), "Am"),
        (words("Dm7(b5)"), "Dm7b5"),
        (chord("C", "none"), None),
        (words("N.C."), None),
        (chord("H"), "F"),
        (chord("C", "nonsense"), "F"),
        (words("A"), "F"),
        (words("Amen"), "F"),
    ],
)
def test_chord_symbols_as_programs_write_them(load, symbol, expected):
    song = load(score([chord("F") + whole("one"), symbol + whole("two")]))
    assert next((each.name for each in song.chords if each.end == 3840), None) == expected


def test_chords_keep_their_places(load):
    late = chord("G", inside="<offset>36</offset>")
    bars = [note("G4", 1, "the"), chord("C") + late + whole("sun"), chord("F") * 2 + chord("D") + whole("is")]
    song = load(score([*bars, chord("C") + note(None, 4)]))
    assert chords(song) == [(4, 3, "C"), (7, 1, "G"), (8, 2, "F"), (10, 2, "D"), (12, 4, "C")]


def test_a_chord_may_come_back_over_one_note(load):
    song = load(score([meter(3) + chord("C") + chord("G") + chord("C") + note("C4", 3, "end")]))
    assert chords(song) == [(0, 1, "C"), (1, 1, "G"), (2, 1, "C")]


def test_chords_follow_repeats_from_any_part(load):
    voice = [whole("oh"), OPEN + whole("one"), ending(1, whole("two") + CLOSE), ending(2, whole("three"))]
    piano = [chord("C") + whole(), whole(), chord("G") + whole(), chord("F") + whole()]
    assert chords(load(score(voice, piano))) == [(0, 8, "C"), (8, 4, "G"), (12, 4, "C"), (16, 4, "F")]


def test_a_fault_in_the_accompaniment_refuses_no_song(load):
    piano = [chord("C") + words("Verse") + whole(), note("C3", 1e12)]
    assert chords(load(score([whole("one"), whole("two")], piano))) == [(0, 8, "C")]


def sections(song):
    return [(each.start // 1920, each.end // 1920, each.kind, each.label) for each in song.sections]


def test_sections_follow_repeats_and_pickups(load):
    rehearsal = "<direction><direction-type><rehearsal>{}</rehearsal></direction-type></direction>".format
    bars = [
        words("INTRO") + note(None, 4),
        OPEN + rehearsal("Verse") + whole("one"),
        rehearsal("To Coda") + note("C4", 3, "two") + words("Chorus:") + note("C4", 1, "and"),
        words("Repeat chorus and fade") + whole("three") + CLOSE,
    ]
    sung_twice = [(1, 3, "verse", "Verse"), (3, 4, "chorus", "Chorus"), (4, 6, "verse", "Verse")]
    assert sections(load(score(bars))) == [(0, 1, "intro", "INTRO"), *sung_twice, (6, 7, "chorus", "Chorus")]


def test_an_intro_ends_where_the_singing_starts(load):
    bars = [words("Intro") + whole(), note(None, 3) + note("C4", 1, "the"), words("Solo") + whole("sun")]
    assert sections(load(score(bars))) == [(0, 2, "intro", "Intro")]


def test_the_benchmark_counts_scores_that_keep_their_chords(tmp_path):
    for name, bar in (("a", chord("C") + whole("la")), ("b", chord("H") + whole("la")), ("c", whole())):
        (tmp_path / f"{name}.musicxml").write_text(score([bar]))
    script = Path(__file__).parents[2] / "benchmarks" / "scores.py"
    done = subprocess.run([sys.executable, script, tmp_path], capture_output=True, text=True, check=True)
    assert "2 with words and chords, 2 loaded, 1 loaded with chords" in done.stdout
