"""Chat answers, tagged prompts and guitar sheets, as people bring them."""

from pathlib import Path

import pytest

from songglm_hf import Song
from songglm_hf.cli import main
from songglm_hf.lyrics import parse_lyrics, read_lyrics_file

PASTED = Path(__file__).with_name("cases") / "pasted"
KETTLE, STREET = "The kettle sings at half past five", "And wakes the sleeping street"
WATER, HOME = "Carry me over the water", "Carry me home tonight"
VERSE, CHORUS = [KETTLE, STREET], [WATER, HOME]
RAIN, FAR = ["Rain is on the window", "Salt is on the stair"], "Far away we go"


def read(name):
    return parse_lyrics(read_lyrics_file(PASTED / name))


def lines(lyrics):
    words = {}
    for word in lyrics.words:
        words.setdefault(word.phrase, []).append(word.text)
    return [" ".join(line) for line in words.values()]


def kinds(lyrics):
    return " ".join(section.kind for section in lyrics.sections)


def chords(lyrics):
    return " ".join(name for section in lyrics.sections for _, _, name in section.chords)


@pytest.mark.parametrize(
    ("name", "sung", "sections"),
    [
        ("chat-markdown.md", [*VERSE, *CHORUS, FAR], "verse chorus bridge"),
        ("tag-under-label.txt", [*CHORUS, *VERSE, *RAIN, *RAIN], "chorus verse chorus chorus"),
        (
            "empty-drop.txt",
            [*VERSE, *CHORUS, "Shake the night away", FAR],
            "verse chorus interlude bridge bridge",
        ),
        ("round-bracket-directions.txt", [f"{KETTLE} (ooh)", STREET], "intro verse outro"),
        ("chord-line-with-a-mark.txt", VERSE + CHORUS, "verse"),
        ("onsong-header.onsong", VERSE, "verse"),
        ("split-words.cho", ["The kettle sings at five", "And holds me in its arms"], "verse"),
        ("tab-and-guitar-notes.txt", VERSE, "intro verse"),
        ("cyrillic-e.txt", VERSE, "verse"),
        ("chord-spellings.txt", VERSE + CHORUS, "verse"),
        ("other-chord-systems.txt", VERSE + CHORUS, "verse"),
        ("labels-with-more-words.txt", [*VERSE, *CHORUS, HOME, *CHORUS * 2, WATER], "verse" + " chorus" * 5),
        ("singer-prefixes.lrc", ["The kettle sings", STREET, *CHORUS], "verse"),
        ("songselect-writers.txt", VERSE + CHORUS, "verse chorus"),
        ("opensong.txt", VERSE + CHORUS, "verse chorus"),
        ("chordpro-abc-block.cho", VERSE, "verse"),
        ("chordpro-grid.cho", [KETTLE], "intro verse"),
        ("prechorus-comment.cho", [KETTLE, WATER, STREET], "pre-chorus chorus pre-chorus"),
        ("stray-windows-quote.txt", ["The kettle’s on at half past five", STREET], "verse"),
        ("docx-text-box.docx", [KETTLE, WATER], "verse"),
    ],
)
def test_only_the_lyrics_are_sung(name, sung, sections):
    lyrics = read(name)
    assert (lines(lyrics), kinds(lyrics)) == (sung, sections)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("chord-line-with-a-mark.txt", "G C D G Em C D G"),
        ("chord-spellings.txt", "Cmaj7 Dm G7sus4 A7sus4 E7#9b13 Am D/F# G"),
        ("other-chord-systems.txt", "G Bm G Am D7"),
        ("opensong.txt", "G C Em D"),
        ("onsong-header.onsong", "G C"),
        ("chordpro-abc-block.cho", "G C"),
        ("prechorus-comment.cho", "G C G"),
        ("chordpro-grid.cho", "G C D G C G"),
        ("wrong-chord-notes.txt", "A7 Caug"),
    ],
)
def test_chords_are_read_in_each_spelling(name, expected):
    assert chords(read(name)) == expected


@pytest.mark.parametrize("brackets", ["[]", "()"])
def test_chords_that_open_lines_are_not_taken_for_singers(brackets):
    opening, closing = brackets
    names = ["Em", "Gsus4", "Bb", "Adim"]
    sheet = "\n".join(
        f"{opening}{name}{closing}{line}" for name, line in zip(names, VERSE + CHORUS, strict=True)
    )
    assert chords(parse_lyrics(sheet)).split() == names


def test_a_chord_stays_on_its_syllable():
    assert read("chords-x2-over-words.txt").sections[0].chords == ((0, 0, "G"), (2, 0, "D"))
    assert (1, 1, "C") in read("split-words.cho").sections[0].chords


@pytest.mark.parametrize(
    ("name", "left_out"),
    [
        ("chat-markdown.md", ["Sure!", "Genre:", "Tempo:", "(softly)", "Let me know"]),
        ("chord-line-with-a-mark.txt", ["(Riff 1)", "->", "(hold)"]),
        ("onsong-header.onsong", ["The Made Ups", "Book:", "Copyright:"]),
        ("tab-and-guitar-notes.txt", ["Standard tuning", "No capo", "Strum pattern", "let ring"]),
        ("other-chord-systems.txt", ["1 4 6m", "I IV vi"]),
        ("songselect-writers.txt", ["Ann Example", "CCLI"]),
    ],
)
def test_what_is_left_out_is_listed(name, left_out):
    listed = "\n".join(read(name).unsung)
    assert [text for text in left_out if text not in listed] == []


def test_bold_fields_and_a_bare_header_are_read():
    chat, onsong = read("chat-markdown.md"), read("onsong-header.onsong")
    assert (chat.title, chat.stated.genre, chat.stated.tempo) == ("Kettle Song", "Folk pop", 90)
    assert (onsong.title, onsong.stated.key, onsong.stated.meter) == ("Kettle Song", "G major", "3/4")


def test_a_duet_without_its_marks_is_not_interleaved():
    song = Song.load(PASTED / "ultrastar-duet-unmarked.txt")
    assert song.lyrics.split() == "The kettle sings And wakes the street".split()  # noqa: SIM905


def composed(lyrics_file, output, *flags):
    assert main(["compose", str(lyrics_file), "-o", str(output), "--seed", "0", *flags]) == 0
    return Song.load(output)


def settings(song):
    return song.title, str(song.key), str(song.meter), song.tempo


def test_what_a_file_states_is_used_unless_a_flag_is_given(tmp_path):
    sheet, output = PASTED / "time-tempo-key.cho", tmp_path / "song.json"
    assert settings(composed(sheet, output)) == ("Kettle Song", "E minor", "3/4", 70)
    assert settings(composed(sheet, output, "--tempo", "100")) == ("Kettle Song", "E minor", "3/4", 100)


def test_our_chordpro_comes_back_as_the_song_that_it_was(tmp_path):
    first = composed(PASTED / "chat-markdown.md", tmp_path / "first.json", "--meter", "3/4", "--mood", "sad")
    first.save(tmp_path / "sheet.cho")
    again = composed(tmp_path / "sheet.cho", tmp_path / "again.json")
    assert (settings(again), again.lyrics, again.style) == (settings(first), first.lyrics, first.style)
    assert [section.kind for section in again.sections] == [section.kind for section in first.sections]
    assert {chord.name for chord in again.chords} == {chord.name for chord in first.chords}


def test_a_capo_is_reported(tmp_path, capsys):
    (tmp_path / "sheet.cho").write_text(f"{{capo: 3}}\n[G]{KETTLE}\n[C]{STREET}")
    composed(tmp_path / "sheet.cho", tmp_path / "song.json")
    notices = [line for line in "".join(capsys.readouterr()).splitlines() if "Not sung" not in line]
    assert any("capo" in line.lower() and "3" in line for line in notices)


def test_a_flow_sets_the_order_of_sections():
    sheet = f"Title: Kettle\nFlow: C V1 C\n\nVerse 1:\n{KETTLE}\n\nChorus:\n{WATER}"
    assert lines(parse_lyrics(sheet)) == [WATER, KETTLE, WATER]


@pytest.mark.parametrize(
    ("field", "sung", "notice"),
    [
        ("Flow: C", [WATER], "leaves out Verse 1"),
        ("Order: Chorus", [KETTLE, WATER], "leaves out sections that have words"),
        ("Flow: V1 B C", [KETTLE, WATER], 'no section is called "b"'),
        ("Time: 7/8", [KETTLE, WATER], "7/8, is not used"),
    ],
)
def test_a_field_that_drops_words_or_cannot_be_followed_gets_a_notice(field, sung, notice):
    lyrics = parse_lyrics(f"Title: Kettle\n{field}\n\nVerse 1:\n{KETTLE}\n\nChorus:\n{WATER}")
    assert lines(lyrics) == sung and lyrics.stated.meter is None
    assert [notice in each for each in lyrics.notices] == [True]


@pytest.mark.parametrize(
    ("field", "fret"), [("Capo 2", 2), ("Capo: IV", 4), ("Capo on the third fret", 3), ("Capo: none", None)]
)
def test_a_capo_is_read_in_each_spelling(field, fret):
    lyrics = parse_lyrics(f"{field}\n\n{KETTLE}")
    assert (lines(lyrics), lyrics.stated.capo, len(lyrics.notices)) == ([KETTLE], fret, bool(fret))


def test_a_line_in_doubt_is_sung_with_a_notice():
    lyrics = parse_lyrics(f"{KETTLE}\nTime: it waits for no one\n{STREET}")
    assert lines(lyrics) == [KETTLE, "Time: it waits for no one", STREET]
    assert ["may be a fact about the song" in notice for notice in lyrics.notices] == [True]
