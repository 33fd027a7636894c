"""Chords, sections and keys through cleaning, and back into whole songs."""

import random
from dataclasses import replace

import pytest

from songglm_hf.chords import Chord, chord_at
from songglm_hf.corpus.cleaning import RawSong, clean_song
from songglm_hf.corpus.draft import Rejection
from songglm_hf.corpus.inputs import Job, NamedSong
from songglm_hf.corpus.keys import KeyHint
from songglm_hf.corpus.outcomes import cleaned
from songglm_hf.corpus.rows import row_to_song, whole_songs
from songglm_hf.song import Note, Song, Word
from songglm_hf.theory.sections import Section
from songglm_hf.tokens import grid

BAR = 1920
LOOP = ("C", "Am", "F", "G7")


def loop(end, names=LOOP, length=BAR):
    return tuple(Chord(at, length, names[at // length % len(names)]) for at in range(0, end, length))


def sections(*parts):
    found = []
    for kind, bars in parts:
        found.append(Section(found[-1].end if found else 0, bars * BAR, kind, kind.title()))
    return tuple(found)


def form(song):
    return [(section.kind, section.start // BAR, section.duration // BAR) for section in song.sections]


def in_a_row(*songs, rests=()):
    """Songs of whole bars, one after another, with so many bars of rest before each."""
    words, notes, start = [], [], 0
    for song, rest in zip(songs, [*rests, *[0] * len(songs)], strict=False):
        start += rest * BAR
        notes += [replace(note, start=note.start + start, word=note.word + len(words)) for note in song.notes]
        words += [Word(word.text, 0) for word in song.words]
        start = notes[-1].end
    return Song(tuple(words), tuple(notes))


def bare(song):
    notes = tuple(replace(note, word=0, syllable="♪") for note in song.notes)
    return replace(song, words=(Word("♪", 0),), notes=notes)


def rows_of(song, name="song", strict=False, **facts):
    named = NamedSong(name, name, "", RawSong(song, **facts))
    return cleaned(Job(b"", name, "", ""), named, strict=strict)["rows"]


def only_piece(song, **options):
    (row,) = rows_of(song, **options)
    return row_to_song(row)


def timed_pitches(song):
    return [(note.start, note.duration, note.pitch) for note in song.notes]


@pytest.mark.parametrize("seed", range(6))
def test_a_long_song_comes_back_whole(invent, seed):
    luck = random.Random(seed)
    lengths = [luck.choice((8, 12, 30, 50)) for _ in range(6)]
    rests = [luck.choice((0, 4, 17)) for _ in lengths]
    song = in_a_row(*(invent(n, lines=bars) for n, bars in enumerate(lengths)), rests=rests)
    parts = [
        part
        for pair in zip(rests, lengths, strict=True)
        for part in zip(("interlude", "verse"), pair, strict=True)
    ]
    named = sections(*(part for part in parts if part[1]), ("outro", 5))
    song = replace(song, sections=named, chords=loop(named[-1].end, length=luck.choice((720, BAR, 3 * BAR))))

    rows = rows_of(song)
    assert len(rows) > 1
    for piece in map(row_to_song, rows):
        assert piece.notes[-1].end <= grid.MAX_BARS * BAR
        assert all(chord_at(piece.chords, note.start) for note in piece.notes)
    (first, whole), (second, _) = whole_songs(rows + rows_of(song, "again"))
    assert (first["id"], second["id"], first["section_origin"]) == ("song/1", "again/1", "source")
    assert (timed_pitches(whole), whole.chords, whole.sections) == (timed_pitches(song), song.chords, named)
    assert whole.lyrics.split() == song.lyrics.split()


def test_chords_and_sections_follow_a_rewritten_metre(invent):
    song = replace(invent(1, lines=32), meter="4/2", chords=loop(32 * BAR, length=2 * BAR))
    piece = only_piece(replace(song, sections=sections(("verse", 16), ("chorus", 16))))
    assert (piece.chords, form(piece)) == (loop(16 * BAR), [("verse", 0, 8), ("chorus", 8, 8)])


def test_chords_and_sections_follow_the_notes_when_empty_bars_go(invent):
    song = in_a_row(invent(1), invent(2), rests=(3, 6))
    named = sections(("intro", 3), ("verse", 8), ("interlude", 6), ("chorus", 8))
    song = replace(song, chords=loop(25 * BAR), sections=named)
    piece = only_piece(song, strict=True)
    assert form(piece) == [("verse", 0, 8), ("chorus", 8, 8)]
    under = [[chord_at(each.chords, note.start).name for note in each.notes] for each in (song, piece)]
    assert under[0] == under[1]


def test_chords_in_clock_time_land_on_the_recovered_bars(ballad):
    song = replace(ballad.to_song(), chords=loop(24 * BAR)[1:])

    def slower(span):
        return replace(span, start=span.start * 6 // 5, duration=span.duration * 6 // 5)

    clock = replace(
        song, notes=tuple(map(slower, song.notes)), chords=tuple(map(slower, song.chords)), tempo=120
    )
    piece = only_piece(clock, is_written=False, has_bars=False, has_tempo=False)
    assert (piece.notes[0].start, piece.chords) == (1680, song.chords)


def test_the_same_words_are_a_chorus_and_the_same_tune_a_verse(invent):
    chorus = invent(9, 9, transpose=7)
    song = in_a_row(
        invent(1, 1), invent(2, 1), chorus, invent(3, 1), chorus, invent(4, 4, transpose=-1), chorus
    )
    (row,) = rows_of(replace(song, words=song.words[:240], notes=song.notes[:240]))
    kinds = ["verse", "verse", "chorus", "verse", "chorus"]
    assert form(row_to_song(row)) == [(kind, 8 * index, 8) for index, kind in enumerate(kinds)]
    assert (row["section_origin"], row["chord_origin"], row["word_verse"][-1]) == ("repetition", "", 4)
    ((_, whole),) = whole_songs(rows_of(song))
    assert [section.kind for section in whole.sections] == [*kinds, "bridge", "chorus"]


def test_a_song_that_is_sung_twice_is_not_all_chorus(invent):
    once = [invent(1, 1), invent(2, 1), invent(3, 1)]
    ((_, whole),) = whole_songs(rows_of(in_a_row(*once, *once)))
    assert {section.kind for section in whole.sections} == {"verse"}


def test_a_song_in_which_nothing_recurs_gets_no_sections(invent):
    (row,) = rows_of(invent(1, lines=32))
    assert (row["section_start"], row["section_origin"]) == ([], "")


def test_a_score_that_marks_only_its_intro_gets_sections_from_repetition(invent):
    song = in_a_row(invent(1, 1), invent(9), invent(2, 1), invent(9))
    piece = only_piece(replace(song, sections=sections(("intro", 32))))
    assert [section.kind for section in piece.sections] == ["verse", "chorus"] * 2


def test_letters_become_kinds(invent):
    parts = {"A": invent(1, lines=4), "B": invent(2, lines=4), "C": invent(3, lines=4, transpose=5)}
    letters = "AABCAABCXC"
    song = bare(in_a_row(*(parts.get(letter, invent(4, lines=4)) for letter in letters)))
    (row,) = rows_of(song, marks=tuple((4 * BAR * index, letter) for index, letter in enumerate(letters)))
    half = [("verse", 8), ("pre-chorus", 4), ("chorus", 4)]
    assert [(kind, bars) for kind, _, bars in form(row_to_song(row))] == [
        *half,
        *half,
        ("bridge", 4),
        ("chorus", 4),
    ]
    assert row["section_origin"] == "repetition"


@pytest.mark.parametrize(
    ("names", "hint", "key"),
    [
        (("C", "F", "G", "C"), KeyHint(), "C major"),
        (("Am", "Dm", "E7", "Am"), KeyHint(), "A minor"),
        (("Am", "Dm", "E7", "Am"), KeyHint(signature="C major"), "A minor"),
        (("Dm", "G", "C", "Dm"), KeyHint(tonic=2), "D minor"),
        (("C", "F", "G", "C"), KeyHint("F major"), "F major"),
    ],
)
def test_the_key_comes_from_the_source_or_else_from_notes_and_chords(invent, names, hint, key):
    assert only_piece(replace(invent(1), chords=loop(8 * BAR, names)), key=hint).key == key


def test_a_song_is_cut_where_it_changes_key(invent):
    song = in_a_row(invent(1, lines=16), invent(2, transpose=1))
    song = replace(song, chords=loop(16 * BAR) + loop(24 * BAR, ("Db", "Bbm", "Gb", "Ab7"))[16:])
    rows = rows_of(song, key=KeyHint("C major"))
    assert [(row["key"], row["offset"]) for row in rows] == [("C major", 0), ("Db major", 16 * BAR)]
    ((_, whole),) = whole_songs(rows)
    assert (whole.key, timed_pitches(whole)) == ("C major", timed_pitches(song))


def test_a_bare_melody_is_cut_into_lines_at_its_rests(sing):
    (row,) = rows_of(bare(sing(times=2, start=1680).to_song()))
    song = row_to_song(row)
    assert (row["has_words"], song.lyrics.split("\n")) == (False, ["♪"] * 4)
    assert [len(line) for line in song.notes_by_line()] == [12] * 4
    assert {note.syllable for note in song.notes} == {"♪"}


def test_a_clip_of_four_bars_is_kept_unless_the_rules_are_strict(invent):
    clip = bare(invent(1, lines=4))
    assert len(only_piece(clip).notes) == 24
    with pytest.raises(Rejection, match="no lyrics"):
        clean_song(RawSong(clip), strict=True)


@pytest.mark.parametrize(
    ("pitches", "step", "reason"),
    [
        ((60, 62, 64, 65), 60, "notes a second"),
        ((36, 38, 40, 41), 240, "range of voices"),
        ((55, 67, 59, 71), 240, "over a fifth"),
    ],
)
def test_a_bare_melody_that_no_voice_would_sing_is_rejected(pitches, step, reason):
    notes = tuple(Note(index * step, step, pitches[index % 4], 0, "♪") for index in range(160))
    with pytest.raises(Rejection, match=reason):
        clean_song(RawSong(Song((Word("♪", 0),), notes)))


def test_slow_sixteenths_are_doubled_and_a_waltz_gets_its_metre(invent):
    song = replace(bare(invent(1)), chords=loop(8 * BAR))

    def halved(spans):
        return tuple(replace(span, start=span.start // 2, duration=span.duration // 2) for span in spans)

    piece = only_piece(replace(song, notes=halved(song.notes), chords=halved(song.chords), tempo=60))
    assert (piece.tempo, timed_pitches(piece), piece.chords) == (120, timed_pitches(song), song.chords)
    assert only_piece(replace(song, chords=loop(8 * BAR, length=1440))).meter == "3/4"


def test_a_lead_sheet_in_another_language_gives_its_melody(sing):
    song = sing("die Blu- men blühen schön im Gar- ten:1440", times=4).to_song()
    (row,) = rows_of(replace(song, chords=loop(10 * BAR)))
    assert (row["has_words"], row["chord_origin"], len(row["note_pitch"])) == (False, "source", 32)
    with pytest.raises(Rejection, match="not English"):
        rows_of(song)


def test_a_karaoke_table_with_broken_words_gives_its_melody(ballad):
    written = ballad.to_song()
    for word in ballad.words:
        if word.text in ("heard", "walked"):
            word.text = word.notes[0].syllable = "iff"
    (row,) = rows_of(ballad.to_song(), is_written=False, has_bars=False, has_tempo=False)
    assert not row["has_words"]
    assert [note.start for note in row_to_song(row).notes] == [note.start for note in written.notes]
