import random
import re
from dataclasses import replace

import pytest

from songglm_hf import Chord, Note, Section, Song, SongError, Word
from songglm_hf.chords import Harmony, chord_at, chords_between, chords_from_changes, parse_chord, plain_name
from songglm_hf.theory import KEYS
from songglm_hf.theory.sections import kind_of, line_sections, sections_from_marks

TUNE = Song([Word("Oh", 0), Word("my", 1)], [Note(0, 480, 60, 0, "Oh"), Note(1920, 480, 62, 1, "my")])


@pytest.mark.parametrize(
    ("name", "notes", "bass"),
    [
        ("Am", {9, 0, 4}, 9),
        ("F#m7", {6, 9, 1, 4}, 6),
        ("Bbmaj7", {10, 2, 5, 9}, 10),
        ("D/F#", {2, 6, 9}, 6),
        ("Gsus4", {7, 0, 2}, 7),
        ("Cadd9", {0, 4, 7, 2}, 0),
        ("E7b9", {4, 8, 11, 2, 5}, 4),
        ("Bm7b5", {11, 2, 5, 9}, 11),
        ("Cdim7", {0, 3, 6, 9}, 0),
        ("Cmadd9", {0, 3, 7, 2}, 0),
        ("C6/9", {0, 4, 7, 9, 2}, 0),
        ("Ab5", {8, 3}, 8),
        ("Cm(maj7)/B", {0, 3, 7, 11}, 11),
    ],
)
def test_a_usual_name_gives_its_notes_and_stays_as_typed(name, notes, bass):
    chord = Chord(0, 1, name)
    assert (chord.name, chord.harmony.pitch_classes, chord.harmony.bass) == (name, notes, bass)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        pair.split("=")
        for pair in (
            *("B♭=Bb", "F♯m=F#m", "Amin7=Am7", "A-7=Am7", "CM7=Cmaj7", "CΔ=Cmaj7", "Cmaj=C", "Bø=Bm7b5"),
            *("C°=Cdim", "C+=Caug", "G7+5=Gaug7", "G7(b9)=G7b9", "Gsus=Gsus4", "C(add9)=Cadd9", "Aminor=Am"),
            *("A:min7=Am7", "Bb:maj/3=Bb/D", "C/5=C/G", "G:sus4(b7)=G7sus4", "B:hdim7=Bm7b5", "N=N.C."),
            *("C:(1,3,5,b7,9,11)=C11", "C:maj(9)=Cadd9", "C:minmaj7=Cm(maj7)", "C:7(*5)=C7(no5)", "nc=N.C."),
        )
    ],
)
def test_other_spellings_and_hartes_syntax(typed, plain):
    assert plain_name(typed) == plain


@pytest.mark.parametrize("name", ["H7", "Cx", "", "Am/", "C:", "C:maj(14)", "Bad", "Amen", "C" + "b9" * 40])
def test_a_bad_name_is_quoted(name):
    with pytest.raises(SongError, match=f"^'{re.escape(name[:20])}.* is not a chord"):
        parse_chord(name)


def test_any_chord_comes_back_from_its_name_in_any_key():
    rng = random.Random(0)
    steps = [*range(1, 12), 13, 14, 15, 17, 18, 20, 21]
    for _ in range(600):
        intervals = frozenset({0, *rng.sample(steps, rng.randint(0, 6))})
        harmony = Harmony(rng.randrange(12), intervals, rng.randrange(12))
        assert parse_chord(harmony.name(rng.choice(KEYS))) == harmony


@pytest.mark.parametrize(
    ("name", "key", "spelled"),
    [
        ("A#", "F major", "Bb"),
        ("Gbm", "D major", "F#m"),
        ("G#", "C major", "Ab"),
        ("Dbdim", "C major", "C#dim"),
        ("E/Ab", "A minor", "E/G#"),
        ("Gbm7b5", "C major", "F#m7b5"),
    ],
)
def test_a_chord_is_spelled_for_the_key(name, key, spelled):
    assert parse_chord(name).name(key) == spelled


def test_changes_last_until_the_next_and_no_chord_is_a_gap():
    chords = chords_from_changes(
        [(0, "G"), (0, "C"), (960, "N.C."), (1920, "A#:maj"), (9000, "G")], 3840, "F"
    )
    assert chords == (Chord(0, 960, "C"), Chord(1920, 1920, "Bb"))
    assert [chord_at(chords, tick) for tick in (959, 960, 1920, 3840)] == [chords[0], None, chords[1], None]
    assert chords_between(chords, 480, 2400, -480) == (Chord(0, 480, "C"), Chord(1440, 480, "Bb"))


def test_labels_name_their_kinds():
    labels = [
        "Verse 2",
        "PRE-CHORUS",
        "Final Chorus",
        "Guitar solo",
        "Tag",
        "Chorus: Solo Sam",
        "A",
        "Universe",
    ]
    kinds = ["verse", "pre-chorus", "chorus", "interlude", "outro", "chorus", None, None]
    assert list(map(kind_of, labels)) == kinds


def test_marks_move_to_bar_lines_and_lines_find_their_sections():
    sections = sections_from_marks([(0, "Verse 1"), (900, "B"), (1680, "Chorus")], 2400, 1920)
    assert sections == (Section(0, 1920, "verse", "Verse 1"), Section(1920, 1920, "chorus", "Chorus"))
    assert line_sections(replace(TUNE, sections=sections)) == [0, 1]
    assert line_sections(replace(TUNE, sections=sections[:1])) == [0, None]
    assert replace(TUNE, sections=sections).end == 3840


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"chords": [Chord(0, 960, "C"), Chord(480, 960, "G")]}, "chord 1 starts before"),
        ({"chords": "Am F"}, "must be a Chord"),
        ({"sections": [Section(0, 960, "verse")]}, "bar lines"),
    ],
)
def test_a_song_refuses_chords_and_sections_that_do_not_fit(fields, cause):
    with pytest.raises(SongError, match=cause):
        replace(TUNE, **fields)
