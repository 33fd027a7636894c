import io
import subprocess
import sys

import pytest
from formats.builders import SONG, melody, midi, pitches

from songglm_hf import Song, SongError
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
    ("name", "dialect", "reason"),
    [
        ("song.aac", None, "must end in one of .mid"),
        ("missing/song.mid", None, "does not exist"),
        ("folder.mid", None, "is a folder"),
        ("song.mid", "xf", "not a dialect"),
        ("song.json", "kar", "only MIDI"),
    ],
)
def test_unwritable_paths(tmp_path, name, dialect, reason):
    (tmp_path / "folder.mid").mkdir()
    with pytest.raises(SongError, match=reason):
        check_writable(tmp_path / name, dialect=dialect)


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("song.txt", {}, "must end in one of"),
        ("song.mid", {}, "No such file"),
        ("song.mid", {"track": 0}, "from 1 up"),
        ("song.mid", {"lyrics": b"la"}, "the text itself"),
        ("song.mxl", {"channel": 1}, "does not apply"),
    ],
)
def test_unreadable_paths_and_options(tmp_path, name, options, reason):
    with pytest.raises(SongError, match=reason):
        Song.load(tmp_path / name, **options)
