import dataclasses
import os

import pytest

from songglm_hf import Note, Song, SongError, Word
from songglm_hf.files import decode_text, new_folder, write_atomically
from songglm_hf.theory import KEYS, Key, Meter, estimate_key
from songglm_hf.theory.phrases import melody_phrase_ends, phrase_ends
from songglm_hf.theory.vocal_ranges import parse_vocal_range
from songglm_hf.tokens.grid import DURATIONS, POSITIONS, snap_notes

WORDS = (Word("Hello", 0), Word("you", 1))
NOTES = (Note(0, 480, 60, 0, "Hel"), Note(480, 480, 62, 0, "lo"), Note(960, 960, 64, 1, "you"))


def line_of(*durations, rest_after=()):
    notes, start = [], 0
    for word, duration in enumerate(durations):
        notes.append(Note(start, duration, 60, word, "la"))
        start += duration + 480 * (word in rest_after)
    return notes


def test_a_song_is_an_immutable_value():
    song = Song(list(WORDS), list(NOTES), key="g")
    assert (song.key, song.lyrics) == ("G major", "Hello\nyou")
    assert {song} == {Song(WORDS, NOTES, key="G major")}
    with pytest.raises(dataclasses.FrozenInstanceError):
        song.tempo = 90


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"notes": NOTES[:2]}, "sing 1 words"),
        ({"notes": (NOTES[0], Note(100, 480, 62, 1, "you"))}, "before the note ahead"),
        ({"notes": (NOTES[2],)}, "out of order"),
        ({"notes": (NOTES[0], Note(480, 480, 62, 1, ""))}, "needs a syllable"),
        ({"notes": (Note(0, 480, 60, 0, ""),)}, "needs a syllable"),
        ({"words": (Word("Hello", 0), Word("you", 2))}, "count up by one"),
        ({"tempo": float("nan")}, "tempo"),
        ({"meter": "4/5"}, "metre"),
        ({"key": "H major"}, "key"),
    ],
)
def test_a_broken_song_is_refused(change, cause):
    with pytest.raises(SongError, match=cause):
        Song(**{"words": WORDS, "notes": NOTES} | change)


def test_keys_are_read_as_musicians_write_them():
    assert all(Key.parse(str(key)) == key for key in KEYS)
    names = {
        "Bb": "Bb major",
        "bm": "B minor",
        "f♯ Minor": "F# minor",
        "D# major": "Eb major",
        "E flat": "Eb major",
    }
    assert {name: str(Key.parse(name)) for name in names} == names


def test_the_key_of_a_tune_that_ends_at_home_is_estimated(songs):
    whole = [song for song in songs if song.notes[-1].pitch % 12 == Key.parse(song.key).tonic]
    assert len(whole) > 10 and [estimate_key(song.notes) for song in whole] == [song.key for song in whole]


def test_beats_weaken_down_the_grid():
    assert [Meter(4, 4).weakness(tick) for tick in (0, 960, 480, 240, 120)] == [0, 1, 2, 3, 4]
    assert [Meter(6, 8).weakness(tick) for tick in (0, 720, 240, 480)] == [0, 1, 2, 2]


def test_vocal_ranges():
    assert parse_vocal_range("Alto") == parse_vocal_range("F3-D5") == parse_vocal_range([53, 74]) == (53, 74)
    for bad in ("kazoo", (70, 60), (60, 61), (60, 200), 60, (60.5, 70)):
        with pytest.raises(SongError, match="vocal range"):
            parse_vocal_range(bad)


def test_snapping_keeps_grid_notes_and_parts_crowded_ones():
    triplets = line_of(160, 160, 160, 480)
    assert list(snap_notes(triplets)) == triplets
    snapped = snap_notes(line_of(7, 5, 473, 5000))
    assert [(note.start, note.duration) for note in snapped] == [(0, 30), (30, 30), (60, 420), (480, 1920)]
    assert (len(POSITIONS), len(DURATIONS)) == (96, 69)


def test_phrases_follow_punctuation_only_when_a_tenth_of_words_have_it():
    notes = line_of(*[240] * 5, 960, *[240] * 5)
    assert phrase_ends(["la"] * 2 + ["la,"] + ["la"] * 7 + ["la."], notes) == {2, 10}
    assert phrase_ends(["la"] * 2 + ["la,"] + ["lovin'"] * 8, notes) == {5, 10}


def test_of_two_adjacent_phrase_ends_the_later_stays_unless_lengths_differ_much():
    assert melody_phrase_ends(line_of(240, 240, 960, 960, 240, 240, 240)) == {3, 6}
    assert melody_phrase_ends(line_of(240, 240, 960, 240, 240, 240, 240, rest_after=[3])) == {2, 6}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_is_the_same_in_every_encoding(encoding, line_end):
    assert decode_text(f"don’t{line_end}café".encode(encoding)) == "don’t\ncafé"


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    (tmp_path / "song").write_bytes(b"old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(SongError, match="No space left"):
        write_atomically(tmp_path / "song", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_an_interrupted_folder_never_appears(tmp_path):
    with pytest.raises(KeyboardInterrupt), new_folder(tmp_path / "out") as folder:
        (folder / "half").touch()
        raise KeyboardInterrupt
    assert not list(tmp_path.iterdir())


def test_damaged_utf8_is_not_misread_as_windows_1252():
    with pytest.raises(SongError, match="damaged character on line 2"):
        decode_text("déjà vu\n".encode() + b"caf\xe9")
