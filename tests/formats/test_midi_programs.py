"""What other programs make of our MIDI files."""

import json
import os
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import mido
import pytest
from formats.builders import CASES

from songglm_hf import Chord, Song
from songglm_hf.theory import Key

CHORDS = {"G": "major", "Em7": "minor-seventh", "D7": "dominant", "Asus4": "suspended-fourth"}
SONG = replace(
    Song.load(CASES / "key-G-major-in-musescore.mid"),
    chords=[Chord(1920 * bar, 1920, name) for bar, name in enumerate([*CHORDS, *CHORDS, "G"])],
)
SYLLABLES = (
    "I'm wait ing in the ca fe light You're na ive, and so am I "
    "We're sing ing la- la- la to night Ma ybe the fi re won't die"
)
KEYS = [Key.from_tonic(tonic, "major") for tonic in range(12)]


def spoken(texts):
    return " ".join(" ".join(texts).split())


@pytest.fixture
def path(tmp_path):
    SONG.save(tmp_path / "song.mid")
    return tmp_path / "song.mid"


def test_mido(path):
    messages = mido.MidiFile(path).merged_track
    assert spoken(message.text for message in messages if message.type == "lyrics") == SYLLABLES
    assert [message.text for message in messages if message.type == "marker"] == [
        *CHORDS,
        *CHORDS,
        "G",
        "N.C.",
    ]


@pytest.mark.filterwarnings("ignore:Tempo, Key or Time")  # the key on the notes' track, for MuseScore
def test_pretty_midi(path):
    midi = pytest.importorskip("pretty_midi").PrettyMIDI(str(path))
    (voice,) = midi.instruments
    notes = [(midi.time_to_tick(note.start), midi.time_to_tick(note.end), note.pitch) for note in voice.notes]
    assert notes == [(note.start, note.end, note.pitch) for note in SONG.notes]
    assert spoken(lyric.text for lyric in midi.lyrics) == SYLLABLES
    assert (midi.time_signature_changes[0].numerator, midi.key_signature_changes[0].key_number) == (4, 7)


def test_music21(path):
    score = pytest.importorskip("music21").converter.parse(path, forceSource=True, storePickle=False)
    texts = (lyric.text for note in score.flatten().notes for lyric in note.lyrics)
    assert spoken(texts).replace("-", "") == SYLLABLES.replace("-", "")


def test_typographic_marks_are_written_as_ascii_and_come_back(tmp_path):
    typed = ["“Él’s", "wait…”", "now—", "a‑lone", "さ"]
    notes = [replace(note, word=index, syllable=typed[index]) for index, note in enumerate(SONG.notes[:5])]
    song = Song([replace(SONG.words[0], text=text) for text in typed], notes, title="It’s")
    song.save(tmp_path / "song.mid")
    messages = mido.MidiFile(tmp_path / "song.mid", charset="utf-8").merged_track
    assert spoken(m.text for m in messages if m.type == "lyrics") == '"El\'s wait..." now a-lone さ'
    assert (messages.name, Song.load(tmp_path / "song.mid")) == ("It's", song)


@pytest.fixture(scope="module")
def musescore(tmp_path_factory):
    """MuseScore's reading of each file, from one run."""
    if not (program := shutil.which("musescore3")):
        pytest.skip("needs MuseScore 3")
    folder = tmp_path_factory.mktemp("musescore")
    SONG.save(folder / "default.mid")
    SONG.save(folder / "notation.mid", dialect="notation")
    SONG.save(folder / "band.mid", band=True, style="pop")
    for key in KEYS:
        notes = [replace(note, pitch=note.pitch + key.tonic - 7) for note in SONG.notes[:3]]
        Song(SONG.words[:2], notes, key=str(key)).save(folder / f"{key}.mid")
    jobs = [{"in": str(path), "out": str(path.with_suffix(".musicxml"))} for path in folder.iterdir()]
    (folder / "jobs.json").write_text(json.dumps(jobs))
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    subprocess.run([program, "-j", folder / "jobs.json"], env=environment, capture_output=True, check=True)
    return {path.stem: ElementTree.parse(path) for path in folder.glob("*.musicxml")}


def found(score, tag):
    return [element.text for element in score.iter(tag)]


def test_musescore_shows_every_key(musescore):
    assert [found(musescore[str(key)], "fifths") for key in KEYS] == [[str(key.sharps)] for key in KEYS]


@pytest.mark.parametrize("name", ["default", "band"])
def test_musescore_shows_every_syllable_once(musescore, name):
    assert spoken(found(musescore[name].find("part"), "text")) == SYLLABLES


def test_musescore_shows_hyphens_and_accents_in_the_notation_dialect(musescore):
    text = spoken(found(musescore["notation"], "text"))
    assert text.startswith("I'm wait- ing in the ca- fé light")
    assert " la- la- la to- night " in text


def test_musescore_shows_the_band_s_key_and_chords(musescore):
    *pitched, _drums = musescore["band"].iter("part")
    assert {fifths for part in pitched for fifths in found(part, "fifths")} == {"1"}
    shown = sorted(
        (int(bar.get("number")), chord.findtext("root/root-step"), chord.findtext("kind"))
        for part in pitched
        for bar in part.iter("measure")
        for chord in bar.iter("harmony")
    )
    assert shown == [(bar, chord.name[0], CHORDS[chord.name]) for bar, chord in enumerate(SONG.chords, 1)]
