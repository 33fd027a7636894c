import io
import subprocess
import sys

import pytest
from formats.builders import CASES, LEAD_SHEET, SONG, melody, midi, pitches

from songglm_hf import Note, Song, SongError
from songglm_hf.cli import main
from songglm_hf.formats import check_writable

WORDS = "one two three four\nfive six eight café"


def test_a_song_passes_through_every_format(tmp_path, capsys):
    SONG.save(tmp_path / "a.json")
    for source, target, *flags in [("a.json", "b.KAR"), ("b.KAR", "c.mid", "--dialect", "synth")]:
        assert main(["convert", str(tmp_path / source), str(tmp_path / target), *flags]) == 0
    assert Song.load(tmp_path / "c.mid") == SONG
    assert capsys.readouterr().out.endswith("c.mid: 4 words on 7 notes, G major, 3/4, 96.5 bpm\n")


@pytest.mark.parametrize("from_stdin", [False, True])
def test_a_melody_and_a_text_file(file, tmp_path, monkeypatch, from_stdin):
    source = file(midi(melody([72] * 9), melody([55] * 9)))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(WORDS.encode("cp1252"))))
    words = "-" if from_stdin else str(file(WORDS.encode("utf-16"), ".txt"))
    assert main(["convert", str(source), str(tmp_path / "out.json"), "--lyrics", words, "--track", "2"]) == 0
    song = Song.load(tmp_path / "out.json")
    assert (song.lyrics, pitches(song)) == (WORDS, [55] * 9)


def test_a_failure_is_one_line_and_leaves_the_output_alone(file, capsys):
    target = file(b"before", ".json")
    assert main(["convert", str(file(b"junk")), str(target)]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "song.mid: not a MIDI file" in line
    assert target.read_bytes() == b"before"


def test_midi_needs_no_heavy_library(tmp_path):
    code = "import sys; from songglm_hf.cli import main; assert not main(sys.argv[1:]); print(*sys.modules)"
    SONG.save(tmp_path / "a.mid")
    command = [sys.executable, "-c", code, "convert", tmp_path / "a.mid", tmp_path / "b.kar"]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"torch", "transformers", "music21"} & set(modules)


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("song.aac", {}, "must end in one of .mid"),
        ("missing/song.mid", {}, "does not exist"),
        ("folder.mid", {}, "is a folder"),
        ("song.mid", {"dialect": "xf"}, "not a dialect"),
        ("song.json", {"dialect": "kar"}, "only MIDI"),
        ("song.wav", {"band": True}, "sound has the band already"),
        ("song.mid", {"band": "yes"}, "True or False"),
        ("song.mid", {"parts": "voice"}, "only sound"),
        ("song.wav", {"parts": "kazoo"}, "kazoo"),
        ("song.mid", {"style": "pop"}, "needs sound or the band option"),
        ("song.mid", {"band": True, "style": "polka"}, "polka"),
    ],
)
def test_unwritable_paths(tmp_path, name, options, reason):
    (tmp_path / "folder.mid").mkdir()
    with pytest.raises(SongError, match=reason):
        check_writable(tmp_path / name, **options)


def test_flags_reach_the_reader_and_the_writers(tmp_path, capsys):
    def convert(source, target, *flags):
        assert main(["convert", str(source), str(tmp_path / target), *flags]) == 0
        return (tmp_path / target).read_bytes()

    LEAD_SHEET.save(source := tmp_path / "a.json")
    for name, options in {"b.mid": {"band": True, "style": "hymn"}, "b.flac": {"parts": "tone"}}.items():
        LEAD_SHEET.save(tmp_path / f"direct-{name}", **options)
        flags = (f"--{key}" if value is True else f"--{key}={value}" for key, value in options.items())
        assert convert(source, name, *flags) == (tmp_path / f"direct-{name}").read_bytes()
    assert b"[D/F#]" in convert(tmp_path / "b.mid", "c.cho")
    assert "7 notes, 4 chords, 3 sections, G major" in capsys.readouterr().out
    convert(CASES / "midi-verse-per-track.mid", "d.json", "--verse", "2", "--pickup", "0.5")
    assert Song.load(tmp_path / "d.json").notes[0] == Note(1680, 480, 60, 0, "Warm")


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("song.doc", {}, "must end in one of"),
        ("song.mid", {}, "No such file"),
        ("song.mid", {"track": 0}, "from 1 up"),
        ("song.mid", {"lyrics": b"la"}, "the text itself"),
        ("song.mid", {"pickup": -1}, "number of quarter notes"),
        ("song.mid", {"pickup": float("nan")}, "number of quarter notes"),
        ("song.mxl", {"channel": 1}, "does not apply"),
        ("song.mxl", {"pickup": 1}, "does not apply"),
        ("song.json", {"verse": 1}, "does not apply"),
        ("song.txt", {"lyrics": "la"}, "does not apply"),
    ],
)
def test_unreadable_paths_and_options(tmp_path, name, options, reason):
    with pytest.raises(SongError, match=reason):
        Song.load(tmp_path / name, **options)
