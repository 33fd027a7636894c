"""Pickups, and other people's chord and section marks."""

import re
from dataclasses import replace

import pytest
from formats.builders import (
    CASES,
    LYRIC,
    MARKER,
    SCALE,
    TEXT,
    lyrics,
    melody,
    meta,
    midi,
    starts,
    time_signature,
    tone,
)
from support import ROOT, run_python

from songglm_hf import Chord, Section, Song, SongError

RIVER = CASES / "midi-pickup-at-tick-0.mid"
WORDS = lyrics(["one ", "two ", "three ", "four ", "five ", "six ", "eight ", "nine"], 960)


def foreign(song, start=0, marks=()):
    """The song as a notation program might export it, with its first note on tick `start`."""
    move = start - song.notes[0].start
    beats, unit = map(int, song.meter.split("/"))
    events = [time_signature(0, beats, unit.bit_length() - 1), *marks]
    for note in song.notes:
        events += tone(note.start + move, note.duration, note.pitch)
        events += [meta(note.start + move, LYRIC, note.syllable)] * bool(note.syllable)
    return midi(events)


@pytest.mark.parametrize(("pickup", "start"), [(None, 960), (1, 960), (0, 0), (2, 480), (0.5, 1200)])
def test_a_pickup_is_inferred_or_set(pickup, start):
    assert starts(Song.load(RIVER, pickup=pickup))[:2] == [start, start + 480]


def test_a_pickup_of_a_whole_bar_is_refused():
    with pytest.raises(SongError, match="under a bar of 3/4, 3 quarter notes, not 3"):
        Song.load(RIVER, pickup=3)


def test_the_example_songs_get_their_bar_lines_back(load, songs):
    assert {bool(song.notes[0].start % song.bar_ticks) for song in songs} == {False, True}
    for song in songs:
        assert load(foreign(song)).notes[0].start == song.notes[0].start % song.bar_ticks, song.title


def test_a_pickup_is_found_behind_an_empty_bar_and_under_typed_lyrics(load):
    river = Song.load(RIVER)
    assert starts(load(foreign(river, 1440)))[0] == 1440 + 960
    assert starts(Song.load(RIVER, lyrics="The morning comes again"))[0] == 960


@pytest.mark.parametrize(
    ("start", "marks", "expected"),
    [
        (480, [], 480),
        (0, [time_signature(0, 2, 2), time_signature(960, 3, 2)], 480),
        (0, [meta(1440, MARKER, "Chorus")], 0),
        (0, tone(0, 60, 36, channel=10), 0),
    ],
    ids=["opening rest", "short first bar", "marker", "drums"],
)
def test_bar_lines_that_the_file_vouches_for_stay(load, start, marks, expected):
    assert starts(load(foreign(Song.load(RIVER), start, marks)))[0] == expected


def test_the_option_overrules_a_marked_pickup(load):
    data = foreign(Song.load(RIVER), 0, [time_signature(0, 2, 2), time_signature(960, 3, 2)])
    assert starts(load(data, pickup=1)) == starts(Song.load(RIVER))


def test_our_own_files_move_only_on_request(tmp_path):
    song = replace(Song.load(RIVER, pickup=0), chords=[Chord(480, 4320, "G")])
    song.save(tmp_path / "song.mid")
    assert Song.load(tmp_path / "song.mid") == song
    moved = Song.load(tmp_path / "song.mid", pickup=1)
    assert (moved.notes[0].start, moved.chords) == (960, (Chord(1440, 4320, "G"),))


def test_marks_move_with_an_inferred_pickup(load):
    song = load(foreign(Song.load(RIVER), 0, [meta(0, MARKER, "Verse"), meta(480, MARKER, "G")]))
    assert (song.chords, song.sections) == (
        (Chord(1440, 4320, "G"),),
        (Section(1440, 4320, "verse", "Verse"),),
    )


def test_a_score_s_pickup_stays_apart_from_a_split_bar():
    assert starts(Song.load(CASES / "score-pickup-then-split-bar.musicxml")) == list(range(1440, 5760, 480))


def test_the_hidden_pickups_of_held_out_hymns_come_back(corpus):
    report = run_python(
        ROOT / "benchmarks" / "pickups.py", corpus / "hymns" / "hymns.jsonl.gz", text=True
    ).stdout
    back, gained = map(float, re.findall(r"([\d.]+)%", report))
    assert back >= 90
    assert gained <= 2


def marked(load, texts, kind=MARKER):
    return load(midi(lyrics(texts, 1920, kind=kind), melody(SCALE, 960) + WORDS))


@pytest.mark.parametrize(
    ("texts", "kind"),
    [
        (["C", "Em", "G7", "N.C."], MARKER),
        (["[C]", "Emin", "Chord: G7", "NC"], 7),
        (["C", "Em", "G7", "N.C."], TEXT),
        (["%C", "%Em", "%G7", "%N.C."], LYRIC),
        (
            [b"\x43\x7b\x01" + bytes([*chord, 127, 127]) for chord in ((49, 0), (51, 8), (53, 19), (49, 34))],
            0x7F,
        ),
    ],
)
def test_other_people_s_chords(load, texts, kind):
    song = load(
        midi([meta(1920 * at, kind, text) for at, text in enumerate(texts)], melody(SCALE, 960) + WORDS)
    )
    assert song.chords == (Chord(0, 1920, "C"), Chord(1920, 1920, "Em"), Chord(3840, 1920, "G7"))


@pytest.mark.parametrize("kind", [MARKER, TEXT])
def test_other_people_s_sections(load, kind):
    song = marked(load, ["Verse 1", "turn the solo violin down", "[Chorus]"], kind)
    assert song.sections == (Section(0, 3840, "verse", "Verse 1"), Section(3840, 3840, "chorus", "Chorus"))


@pytest.mark.parametrize("texts", [["A", "B", "A", "C"], ["A1", "A2", "B"], ["Marker 1", "loopStart", "X"]])
def test_rehearsal_letters_and_remarks_are_neither(load, texts):
    song = marked(load, texts)
    assert (song.chords, song.sections) == ((), ())


def test_typed_lyrics_bring_their_labels_and_chords(load):
    song = load(
        midi(melody()), lyrics="[Verse 1]\n[C]Sing to [F]me now\n\n[Chorus]\n[G7]All night [C]long, dear"
    )
    assert [(chord.start, chord.name) for chord in song.chords] == [
        (0, "C"),
        (960, "F"),
        (1920, "G7"),
        (2880, "C"),
    ]
    assert song.sections == (Section(0, 1920, "verse", "Verse 1"), Section(1920, 1920, "chorus", "Chorus"))
