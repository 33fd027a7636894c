"""A writer's own tune gets chords, words, another key or another tempo."""

import shutil
from dataclasses import replace

import mido
import pytest
from formats.builders import LEAD_SHEET, pitches, sung
from formats.tunes import CHORDS, SYLLABLES, TUNE, TUNES, WORDS, chords_of, moved, notes_of

from songglm_hf import Song, SongError, harmonize, transpose
from songglm_hf.cli import main

WORDLESS = pytest.mark.parametrize(
    "tune", [TUNES / "wordless.mid", TUNES / "wordless.musicxml"], ids=["MIDI", "score"]
)
LYRICS = ("--lyrics", TUNES / "words.txt")
BARE_SYLLABLES = [syllable.strip() for syllable in SYLLABLES]


def run(*arguments):
    return main(list(map(str, arguments)))


@pytest.fixture
def set_words(compose):
    """The take with these words on the tune, which has its chords."""
    song = harmonize(Song.load(TUNES / "wordless.mid"))
    return lambda words: compose(words, song=song, keep_tune=True, seed=0)[0]


@WORDLESS
def test_a_tune_without_words_gets_chords(tmp_path, tune):
    path = tmp_path / "x.mid"
    assert run("harmonize", tune, "-o", path) == 0
    song, messages = Song.load(path), mido.MidiFile(path).merged_track
    assert (notes_of(song), chords_of(song)) == (TUNE, CHORDS)
    assert [each.text for each in messages if each.type == "marker"][:4] == ["G", "D", "C", "G"]
    assert not any(each.type == "lyrics" for each in messages)


@WORDLESS
def test_a_tune_without_words_gets_a_band(tmp_path, tune):
    assert run("harmonize", tune, "-o", path := tmp_path / "x.mid", "--band", "--style", "rock") == 0
    assert len({each.channel for each in mido.MidiFile(path) if each.type == "note_on"}) >= 4
    assert (notes_of(Song.load(path)), Song.load(path).style) == (TUNE, "rock")


@WORDLESS
@pytest.mark.parametrize("command", [["convert"], ["rewrite", "--keep-tune", "-o"]], ids=lambda each: each[0])
def test_words_are_set_to_a_tune_a_syllable_a_note(tmp_path, capsys, tune, command):
    assert run(command[0], tune, *command[1:], tmp_path / "x.json", *LYRICS) == 0
    song = Song.load(tmp_path / "x.json")
    assert (notes_of(song), sung(song), song.lyrics) == (TUNE, BARE_SYLLABLES, WORDS.strip())
    assert "does not fit" not in capsys.readouterr().out


def test_a_line_that_does_not_fit_is_named(set_words):
    take = set_words("Morning ferry, take me home\nAll of the gulls are wheeling over the bay")
    assert notes_of(take["song"])[:7] == TUNE[:7]
    (notice,) = take["notices"]
    assert notice.startswith('Line 2 ("All of the gulls') and "11 syllables for 7 notes" in notice


def test_spare_notes_are_slurred(set_words):
    song = set_words("Ferry, take me home\nGulls are on the bay")["song"]
    assert notes_of(song) == TUNE and sung(song).count("") == 4


def test_more_verses_repeat_the_tune_with_its_chords(set_words):
    take = set_words(f"{WORDS}\nEvening ferry, bring me back\nLamps are shining all the way")
    assert notes_of(take["song"]) == TUNE + moved(ticks=7680)
    assert chords_of(take["song"]) == CHORDS + [(start + 7680, name) for start, name in CHORDS]
    assert "sung 2 times" in take["notices"][0]


@pytest.mark.parametrize("command", [["convert"], ["harmonize", "-o"]], ids=lambda each: each[0])
def test_the_key_and_the_tempo_move_the_tune_and_its_chords(tmp_path, command):
    harmonize(Song.load(TUNES / "wordless.mid", lyrics=WORDS)).save(source := tmp_path / "a.mid")
    assert run(command[0], source, *command[1:], tmp_path / "b.mid", "--key", "Eb major", "--tempo", 90) == 0
    song = Song.load(tmp_path / "b.mid")
    assert (song.key, song.tempo, notes_of(song)) == ("Eb major", 90, moved(semitones=-4))
    assert [chord.name for chord in song.chords] == ["Eb", "Bb", "Ab", "Eb"]


@pytest.mark.parametrize(
    ("key", "semitones", "name", "slash_chord"),
    [
        ("D major", -5, "D major", "A/C#"),
        ("bb", 3, "Bb major", "F/A"),
        ("Db", -6, "Db major", "Ab/C"),
        (7, 7, "D major", "A/C#"),
        ("-12", -12, "G major", "D/F#"),
    ],
)
def test_transposing(key, semitones, name, slash_chord):
    song = transpose(LEAD_SHEET, key)
    assert pitches(song) == [pitch + semitones for pitch in pitches(LEAD_SHEET)]
    assert (song.key, song.chords[2].name) == (name, slash_chord)
    assert transpose(song, -semitones) == LEAD_SHEET


@pytest.mark.parametrize(
    ("key", "reason"),
    [("E minor", "ask for G major"), ("H", "not a key"), (100, "0 to 127"), (1.5, "whole number")],
)
def test_a_key_that_cannot_be_reached(key, reason):
    with pytest.raises(SongError, match=reason):
        transpose(LEAD_SHEET, key)


@pytest.mark.parametrize(
    "command", [["harmonize"], ["rewrite", "--keep-tune", *LYRICS]], ids=lambda each: each[0]
)
def test_only_a_file_that_loses_nothing_is_changed_in_place(tmp_path, capsys, command):
    shutil.copy(TUNES / "piano-two-hands.mid", path := tmp_path / "a.mid")
    assert run(command[0], path, *command[1:], "-o", path) == 1
    assert "notes outside the melody" in capsys.readouterr().err
    assert path.read_bytes() == (TUNES / "piano-two-hands.mid").read_bytes()
    replace(Song.load(path), title="Ours").save(path)
    before = Song.load(path)
    assert run(command[0], path, *command[1:], "-o", path) == 0
    assert Song.load(path) != before and notes_of(Song.load(path)) == TUNE


def test_transposing_needs_a_song():
    with pytest.raises(SongError, match="Song"):
        transpose("song.mid", 2)
