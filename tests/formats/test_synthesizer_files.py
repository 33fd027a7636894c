"""Lyrics as singing synthesizers write and expect them."""

import mido
import pytest
from formats.builders import lyrics, melody, midi, note, score, starts, sung
from formats.tunes import TUNE, TUNES, WORDS, moved, notes_of

from songglm_hf import Song
from songglm_hf.cli import main

PLAIN_WORDS = WORDS.lower().replace(",", "").split()


@pytest.fixture(params=["MIDI", "MusicXML"])
def read(request, load):
    """The song of a file with these lyrics, one on each quarter note."""

    def read(text):
        texts = text.split()
        if request.param == "MIDI":
            return load(midi(melody([60 + at for at in range(len(texts))]) + lyrics(texts)), pickup=0)
        notes = [note("C4", 1, "@").replace("@", each) for each in texts]
        return load(score(["".join(notes[at : at + 4]) for at in range(0, len(notes), 4)]))

    return read


def written_for_a_synthesizer(name, path):
    """The lyric events and the ends of the notes."""
    assert main(["convert", str(TUNES / name), str(path), "--dialect", "synth"]) == 0
    assert Song.load(path) == Song.load(TUNES / name)
    tick, texts, ends = 0, [], []
    for message in mido.MidiFile(path).merged_track:
        tick += message.time
        if message.type == "lyrics":
            texts.append(message.text)
        elif message.type == "note_off":
            ends.append(tick)
    return texts, ends


def test_a_number_is_written_as_dictionary_words(tmp_path):
    texts, _ = written_for_a_synthesizer("number.json", tmp_path / "x.mid")
    assert texts == ["Back", "in", "nineteen", "+", "eighty", "+", "seven", "+"]


def test_the_notes_of_a_word_are_written_to_touch(tmp_path):
    _, ends = written_for_a_synthesizer("gaps.json", tmp_path / "x.mid")
    assert ends == [480, 900, 1440, 1680, 1860, 2400, 3300]


def test_a_melisma_inside_a_word_has_a_slur_and_no_extender(tmp_path):
    Song.load(TUNES / "gaps.json").save(tmp_path / "x.musicxml")
    (fer,) = (each for each in (tmp_path / "x.musicxml").read_text().split("<note") if ">fer<" in each)
    assert "<slur" in fer and "<extend" not in fer


def test_a_spare_plus_holds_the_last_syllable():
    song = Song.load(TUNES / "spare-plus.mid")
    at = dict(zip(starts(song), sung(song), strict=True))
    assert [at[tick] for tick in (960, 1440, 1680, 6240, 6720)] == ["fer", "ry", "", "bay", ""]
    assert (song.lyrics.split(), len(song.notes)) == (PLAIN_WORDS, 16)


def test_a_breath_is_a_rest():
    song = Song.load(TUNES / "breaths.mid")
    assert (song.lyrics.split(), notes_of(song)) == (PLAIN_WORDS, moved(ticks=1920))


def test_a_score_with_pluses_and_a_lyric_on_a_tie():
    song = Song.load(TUNES / "synth-plus-and-tie.musicxml")
    assert sung(song) == [
        "morn",
        "ing",
        "fer",
        "ry",
        "take",
        "me",
        "home",
        "gulls",
        "are",
        "wheel",
        "ing",
        "on",
        "the",
        "bay",
    ]
    assert (song.lyrics.split(), notes_of(song)) == (PLAIN_WORDS, [*TUNE[:-1], (6240, 2400, 67)])


@pytest.mark.parametrize(
    ("text", "syllables"),
    [
        ("love + + you", ["love", "", "", "you"]),
        ("forever + + + + home", ["for", "ev", "er", "", "", "home"]),
        ("river - + runs", ["riv", "", "er", "runs"]),
        ("river +~ + runs", ["riv", "", "er", "runs"]),
        ("AP river + br runs SP home R", ["riv", "er", "runs", "home"]),
        ("br2 come home AP to me", ["come", "home", "to", "me"]),
    ],
)
def test_signs_are_not_sung(read, text, syllables):
    assert sung(read(text)) == syllables


def test_letters_that_look_like_a_breath_stay_in_their_word(load):
    texts = ["Shine ", "br", "ight ", "sil", "ver ", "R ", "and ", "B "]
    assert load(midi(melody() + lyrics(texts))).lyrics == "Shine bright silver R and B"
