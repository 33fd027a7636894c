"""Chords and sections in what a player is handed: scores, pictures, PDF, ChordPro and the summary."""

import random
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path
from xml.etree import ElementTree

import music21
import pytest
from fontTools.pens.boundsPen import BoundsPen
from fontTools.svgLib.path import parse_path

from songglm_hf import Note, Song, Word
from songglm_hf.chords import Chord, chords_from_changes, parse_chord
from songglm_hf.formats import chordpro, pdf, sheet
from songglm_hf.formats.engraving import layout
from songglm_hf.formats.engraving.systems import system_starts
from songglm_hf.formats.musicxml import writer
from songglm_hf.formats.summary import summarize
from songglm_hf.lyrics import parse_lyrics
from songglm_hf.theory.sections import KINDS, Section

BAR = 1920
NAMES = (
    "Eb Bb/D Cm7 Abmaj7 Fm7b5 Bb7sus4 G7b9 Ebadd9 F#dim7 Eb6/9 Cm(maj7) Baug Db9 Eb5 G7#9 C13b9 A7b5 Dm11 "
    "Gmaj7#11 Cadd2 Csus2 E9sus4 C7(no3) Cm6/9 Gbmaj13/Db Bdim(addb6) C(add#4) Faug7#9"
)
SONG = Song(
    [Word("The", 0), Word("river", 0), Word("runs,", 0), Word("la-la-la", 1, 1)],
    [
        Note(2 * BAR - 480, 480, 63, 0, "The"),
        Note(2 * BAR, 960, 67, 1, "riv"),
        Note(2 * BAR + 960, 960, 68, 1, "er"),
        Note(3 * BAR, BAR, 70, 2, "runs,"),
        Note(4 * BAR, 960, 67, 3, "la-"),
        Note(4 * BAR + 960, 960, 65, 3, "la-"),
        Note(5 * BAR, BAR, 63, 3, "la"),
    ],
    tempo=96,
    key="Eb major",
    title="River",
    chords=chords_from_changes(
        zip(
            (BAR * bar // 2 for bar in (0, 2, 3, 4, 5, 7, 8, 10, 12)),
            ["Eb", "Ab", "Bb7sus4", "Cm7", "Bb/D", "G7b9", "N.C.", "Eb", "Ebmaj7"],
            strict=True,
        ),
        7 * BAR,
    ),
    sections=[
        Section(0, 2 * BAR, "intro"),
        Section(2 * BAR, 2 * BAR, "verse", "Verse 1"),
        Section(4 * BAR, 2 * BAR, "chorus"),
        Section(6 * BAR, BAR, "outro", "Last call"),
    ],
)
SECTION_NAMES = ["Intro", "Verse 1", "Chorus", "Last call"]
SYLLABLES = ["The", "riv", "er", "runs,", "la", "la", "la"]


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def test_chords_and_sections_come_back_equal(load):
    for seed in range(30):
        rng = random.Random(seed)
        ticks = rng.sample(range(0, 9 * BAR, rng.choice([7, 240, 960])), 12)
        changes = [(tick, rng.choice([*NAMES.split(), *["N.C."] * 5])) for tick in ticks]
        edges = sorted(rng.sample(range(10), 5))
        labels = ["", "", "Chorus", "Fine", "A", "<Solo> & more"]
        sections = [
            Section(first * BAR, (stop - first) * BAR, rng.choice(KINDS), rng.choice(labels))
            for first, stop in pairwise(edges)
            if rng.random() < 0.8
        ]
        notes = [replace(note, start=note.start - seed % 2 * BAR) for note in SONG.notes]
        chords = chords_from_changes(changes, rng.randrange(9 * BAR))
        song = replace(SONG, notes=notes, chords=chords, sections=sections)
        back = load(writer.write(song).decode())
        assert (back.chords, back.sections) == (song.chords, song.sections)
        assert [note.start for note in back.notes] == [note.start for note in notes]


def test_a_stored_score_keeps_its_chords_and_sections():
    song = Song.load(Path(__file__).parents[1] / "formats_v2" / "lead-sheet.musicxml")
    assert (song.chords, song.sections) == (SONG.chords, SONG.sections)


def test_kinds_and_degrees_alone_spell_each_chord(load):
    chords = [Chord(480 * index, 480, name) for index, name in enumerate(NAMES.split())]
    bare = re.sub('<kind text="[^"]*"', "<kind", writer.write(replace(SONG, chords=chords)).decode())
    assert list(load(bare).chords) == chords


def test_music21_reads_the_chords_in_place():
    score = music21.converter.parseData(writer.write(SONG).decode(), format="musicxml").flatten()
    symbols = [each for each in score.getElementsByClass("ChordSymbol") if each.pitches]
    assert [(each.offset * 480, {pitch.pitchClass for pitch in each.pitches}) for each in symbols] == [
        (chord.start, parse_chord(chord.name).pitch_classes) for chord in SONG.chords
    ]


def test_a_hyphenated_word_gets_single_hyphens():
    assert [text.text for text in ElementTree.fromstring(writer.write(SONG)).iter("text")] == SYLLABLES


@needs("musescore3")
def test_musescore_opens_the_key_chords_sections_and_words(tmp_path, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setenv("HOME", str(tmp_path))
    SONG.save(tmp_path / "song.musicxml")
    command = ["musescore3", "song.musicxml", "-o", "song.mscx"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True, timeout=120)
    score = ElementTree.parse(tmp_path / "song.mscx").getroot()

    def texts(path):
        return ["".join(each.itertext()) for each in score.iterfind(f".//{path}")]

    def spelled(place):
        """MuseScore counts fifths, with F as 13."""
        return "FCGDAEB"[(int(place) + 1) % 7] + "b" * (int(place) < 13) if place else ""

    chords = [
        f"{spelled(each.findtext('root'))}{each.findtext('name', '')}/{spelled(each.findtext('base'))}"
        for each in score.iter("Harmony")
    ]
    assert "error" not in done.stderr.lower() and texts("KeySig/accidental") == ["-3"]
    assert " ".join(name.strip("/") for name in chords) == "Eb Ab Bb7sus4 Cm7 Bb/D G7b9 N.C. Eb Ebmaj7"
    assert (texts("RehearsalMark/text"), texts("Lyrics/text")) == (SECTION_NAMES, SYLLABLES)


def inked(picture, role):
    """(text, baseline, left, right) of each text, measured on its outlines."""
    paths = {f"#{path.get('id')}": path.get("d") for path in picture.iterfind("{*}defs/*")}
    for group in picture.iterfind(f".//*[@class='{role}']"):
        x, y, scale = map(float, re.findall(r"-?[\d.]+", group.get("transform")))
        edges = []
        for use in group.iterfind("{*}use"):
            parse_path(paths[use.get("{http://www.w3.org/1999/xlink}href")], pen := BoundsPen(None))
            edges += [x + scale * (float(use.get("x")) + edge) for edge in pen.bounds[::2]]
        yield group.findtext("{*}title"), y, min(edges), max(edges)


def test_the_picture_names_everything_and_needs_no_font():
    picture = ElementTree.fromstring(sheet.write(SONG))
    found = {
        role: [text for text, *_ in inked(picture, role)]
        for role in ("title", "tempo", "section", "chord", "syllable")
    }
    assert found == {
        "title": ["River"],
        "tempo": ["♩ = 96"],
        "section": SECTION_NAMES,
        "chord": ["E♭", "A♭", "B♭7sus4", "Cm7", "B♭/D", "G7♭9", "N.C.", "E♭", "E♭maj7"],
        "syllable": SYLLABLES,
    }
    assert not picture.findall(".//{*}text") and not picture.findall(".//{*}style")
    assert (
        len(picture.findall(".//*[@class='system']"))
        == len({y for _, y, *_ in inked(picture, "section")})
        == 4
    )


def dense(count, ticks):
    texts = ["strengths", "WWWW", "you'd", "i", "through,", "Жёлтый", "mmmmm", "of‿the", "Việt", "scratched"]
    texts = random.Random(0).choices(texts, k=count)
    notes = [Note(ticks * index, ticks, 60 + index % 12, index, text) for index, text in enumerate(texts)]
    chords = [Chord(tick, 480, "F#m7b5/C") for tick in range(0, ticks * count, 480)]
    return Song([Word(text, 0) for text in texts], notes, chords=chords)


def assert_apart(boxes, width):
    for _, row in groupby(boxes, lambda box: box[1]):
        edges = [edge for _, _, left, right in row for edge in (left, right)]
        assert all(a < b for a, b in pairwise([0, *edges, width]))


@pytest.mark.parametrize(("ticks", "widest"), [(240, None), (60, None), (60, layout.WIDTH)])
def test_no_syllables_overlap_in_the_picture(ticks, widest, monkeypatch):
    if widest:
        monkeypatch.setattr(layout, "_WIDEST", widest)
    song = dense(64, ticks)
    picture = ElementTree.fromstring(sheet.write(song))
    boxes, width = list(inked(picture, "syllable")), int(picture.get("viewBox").split()[2])
    assert [text for text, *_ in boxes] == [note.syllable for note in song.notes]
    assert_apart(boxes, width)
    assert_apart(inked(picture, "chord"), width)


@needs("pdftotext")
def test_a_pdf_has_pages_of_words_that_do_not_overlap(tmp_path):
    song = replace(dense(240, 240), chords=(), title="Dense")
    song.save(tmp_path / "song.pdf")
    found = subprocess.run(
        ["pdftotext", "-bbox", tmp_path / "song.pdf", "-"], capture_output=True, check=True
    )
    pages, count = ElementTree.fromstring(found.stdout).findall(".//{*}page"), 0
    for page in pages:
        boxes = [(w.text, *(float(w.get(edge)) for edge in ("yMax", "xMin", "xMax"))) for w in page]
        assert_apart(sorted(boxes, key=lambda box: box[1:]), float(page.get("width")))
        assert max(bottom for _, bottom, *_ in boxes) < float(page.get("height"))
        count += sum(text == "strengths" for text, *_ in boxes)
    assert len(pages) > 1 and count == song.lyrics.count("strengths")


def test_a_letter_that_the_font_lacks_stays_text():
    picture = ElementTree.fromstring(sheet.write(replace(SONG, title="川 river")))
    assert [text.text for text in picture.iterfind(".//{*}text")] == ["川"]


def test_a_score_of_several_pages_is_one_picture(monkeypatch):
    def words_and_height():
        picture = ElementTree.fromstring(sheet.write(SONG))
        return [text for text, *_ in inked(picture, "syllable")], int(picture.get("height"))

    _, height = words_and_height()
    monkeypatch.setattr(layout, "TALLEST", 600)
    words, taller = words_and_height()
    assert words == SYLLABLES and taller > height


@pytest.mark.parametrize("write", [sheet.write, pdf.write])
def test_engraving_gives_the_same_bytes_from_any_thread(write):
    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(write, [SONG] * 3)) == {write(SONG)}


def test_systems_break_at_sections_and_in_fours():
    assert system_starts([10] * 19, 55, {9, 11}, has_pickup=True) == [0, 5, 9, 11, 15]


def test_chordpro():
    assert chordpro.write(SONG).decode().split("\n\n") == [
        "{title: River}\n{key: Eb}\n{time: 4/4}\n{tempo: 96}",
        "{comment: Intro}\n| [Eb] | [Ab] [Bb7sus4] |",
        "{start_of_verse: Verse 1}\nThe [Cm7]riv[Bb/D]er runs, [G7b9]\n{end_of_verse}",
        "{start_of_chorus: Chorus}\n[N.C.]la-la-[Eb]la\n{end_of_chorus}",
        "{start_of_outro: Last call}\n| [Ebmaj7] |\n{end_of_outro}\n",
    ]


def test_chordpro_is_read_back_as_lyrics():
    lyrics = parse_lyrics(chordpro.write(SONG).decode())
    assert [word.text for word in lyrics.words] == [word.text for word in SONG.words]
    assert [each.kind for each in lyrics.sections] == [each.kind for each in SONG.sections]
    assert lyrics.sections[1].chords[:2] == ((1, 0, "Cm7"), (1, 1, "Bb/D"))


def test_words_are_no_chordpro_markup():
    texts = ["#1", "[Am]", "{soc}"]
    notes = [Note(480 * index, 480, 60, index, text) for index, text in enumerate(texts)]
    song = Song([Word(text, index) for index, text in enumerate(texts)], notes, title="a}b")
    rows = chordpro.write(song).decode().splitlines()
    assert (rows[0], rows[-3:]) == ("{title: a)b}", [" #1", "(Am)", "(soc)"])


def test_the_summary_has_sections_and_chords_over_numbered_lines():
    assert summarize(SONG).splitlines()[1:] == [
        "",
        "[Intro]",
        "     | Eb | Ab Bb7sus4 |",
        "",
        "[Verse 1]",
        "         Cm7 Bb/D     G7b9",
        "  1  The river  runs,",
        "     Eb4 G4-Ab4 Bb4",
        "",
        "[Chorus]",
        "     N.C.  Eb",
        "  2  la-la-la",
        "     G4-F4-Eb4",
        "",
        "[Last call]",
        "     | Ebmaj7 |",
    ]
