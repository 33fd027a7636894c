"""A tune that was played on a keyboard gets the rhythm that its player meant."""

import random
from xml.etree import ElementTree

import pytest
from formats.builders import midi, time_signature
from formats.tunes import CHORDS, TUNE, TUNES, WORDS, chords_of, lyric_events, moved, notes_of, played

from songglm_hf import Song, harmonize
from songglm_hf.cli import main
from songglm_hf.formats import load_source


def in_rhythm(*lengths):
    """Eight times through these lengths, on a rising figure."""
    notes, start = [], 0
    for index, length in enumerate(lengths * 8):
        notes.append((start, length, 60 + 2 * (index % 3)))
        start += length
    return notes


def loosely(notes, seed, lag=0, error=30):
    rng = random.Random(seed)
    return [
        (start + lag + rng.randint(-error, error), round(length * rng.uniform(0.75, 0.95)), pitch)
        for start, length, pitch in notes
    ]


def harmonized(name, output):
    words = str(TUNES / "words.txt")
    assert main(["harmonize", str(TUNES / name), "--lyrics", words, "-o", str(output)]) == 0
    return Song.load(output)


def test_a_played_tune_is_engraved_and_harmonized_as_it_was_meant(tmp_path, capsys):
    song = harmonized("played-in.mid", path := tmp_path / "x.musicxml")
    assert (notes_of(song), chords_of(song)) == (TUNE, CHORDS)
    notes = list(ElementTree.parse(path).iter("note"))
    assert [note.findtext("type") for note in notes if note.find("rest") is not None] == ["half", "half"]
    assert len(notes) == 16 and {note.findtext("type") for note in notes} == {"half", "quarter", "eighth"}
    assert "quantized" in capsys.readouterr().out


def test_a_note_just_ahead_of_its_bar_opens_no_bar_of_chords(tmp_path, capsys):
    song = harmonized("early-first-note.mid", tmp_path / "x.mid")
    assert chords_of(song) == [(start + 1920, name) for start, name in CHORDS]
    assert capsys.readouterr().out.endswith("\n| G D | D   | C   | G   |\n")


def test_harmonizing_follows_the_meant_rhythm_and_leaves_the_notes():
    song = Song.load(TUNES / "played-in.mid", quantize=False)
    assert notes_of(song) != TUNE
    assert (harmonize(song).notes, chords_of(harmonize(song))) == (song.notes, CHORDS)


@pytest.mark.parametrize("lag", [-25, 0, 25])
@pytest.mark.parametrize("seed", range(4))
def test_any_loose_playing_gives_the_tune(load, seed, lag):
    notes = loosely(moved(ticks=1920), seed, lag)
    assert notes_of(load(midi(played(notes)), lyrics=WORDS)) == moved(ticks=1920)
    assert notes_of(load(midi(played(notes) + lyric_events(notes=notes)))) == moved(ticks=1920)


@pytest.mark.parametrize(
    ("meter", "lengths"),
    [
        ((4, 2), (160, 160, 160, 480, 960)),
        ((4, 2), (360, 120, 480, 120, 120, 240, 480)),
        ((4, 2), (360, 360, 360, 360, 240, 240)),
        ((4, 2), (120, 240, 240, 240, 240, 240, 240, 360)),
        ((3, 2), (720, 240, 480)),
        ((6, 3), (480, 240, 360, 120, 240)),
    ],
)
@pytest.mark.parametrize("lag", [-20, 20])
def test_triplets_sixteenths_and_syncopations_are_kept(load, meter, lengths, lag):
    meant = moved(in_rhythm(*lengths), 5760)
    song = load(midi([time_signature(0, *meter), *played(loosely(meant, 0, lag, error=15))]), pickup=0)
    assert notes_of(song)[:-1] == meant[:-1]


def test_a_written_rhythm_is_left_alone(file):
    written = in_rhythm(60, 60, 120, 80, 80, 80, 30, 450)
    source = load_source(file(midi(played(written))), pickup=0)
    assert (notes_of(source.song), source.notices) == (written, ())


def test_a_sequenced_staccato_keeps_its_short_notes(load):
    staccato = [(480 * beat, 360 if beat % 4 else 120, 60 + beat % 5) for beat in range(16)]
    assert notes_of(load(midi(played(staccato)), pickup=0)) == staccato


def test_a_tune_without_a_beat_is_left_as_played_with_a_notice(file):
    free = in_rhythm(433, 433, 433, 217, 216)
    source = load_source(file(midi(played(free))), pickup=0)
    assert notes_of(source.song) == free and "metronome" in source.notices[0]


def test_our_own_file_keeps_any_timing(tmp_path):
    song = Song.load(TUNES / "played-in.mid", lyrics=WORDS, quantize=False)
    song.save(tmp_path / "ours.mid")
    assert Song.load(tmp_path / "ours.mid") == song
    assert main(["convert", str(TUNES / "played-in.mid"), str(tmp_path / "x.json"), "--no-quantize"]) == 0
    assert notes_of(Song.load(tmp_path / "x.json")) == notes_of(song)
