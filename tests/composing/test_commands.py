import os
import shutil
import subprocess
import sys
import threading
from unittest.mock import Mock

import pytest
from support import EXAMPLES, run_python

from songglm_hf import Song
from songglm_hf.audio import voice
from songglm_hf.checkpoints import BUNDLED_MODEL
from songglm_hf.cli import main
from songglm_hf.commands import _takes

TEXT = "Don’t go to the café — stay\nwith me “tonight”\n"


def songglm(*arguments):
    return main([str(argument) for argument in arguments])


@pytest.fixture
def lyrics(tmp_path):
    (tmp_path / "lyrics.txt").write_text(TEXT, "utf-8")
    return tmp_path / "lyrics.txt"


def test_every_encoding_and_line_end_gives_the_same_file(tmp_path):
    results = set()
    for encoding, line_end in [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]:
        (tmp_path / "in.txt").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
        assert songglm("compose", tmp_path / "in.txt", "-o", tmp_path / "out.mid", "--seed", 1) == 0
        results.add((tmp_path / "out.mid").read_bytes())
    assert len(results) == 1
    assert Song.load(tmp_path / "out.mid").lyrics == "Don’t go to the café— stay\nwith me “tonight”"


def test_standard_input_offline_gives_the_pipelines_song(compose, tmp_path, monkeypatch):
    monkeypatch.delenv("HF_HUB_OFFLINE")
    script = """
import os, sys
sys.addaudithook(lambda event, _: event in ("socket.connect", "socket.getaddrinfo") and os._exit(9))
from songglm_hf.cli import main
sys.exit(main())"""
    result = run_python(
        "-c", script, "compose", "-", "-o", tmp_path / "out.mid", "--seed=2", input=TEXT.encode()
    )
    assert result.returncode == 0, result.stderr
    assert Song.load(tmp_path / "out.mid") == compose(TEXT, seed=2)[0]["song"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "a picture"),
        (b"\x01\x02\x03la la", "binary"),
        ("Привет".encode(), "Latin script"),
        (None, "cannot read"),
    ],
)
def test_bad_lyrics_give_one_line_and_no_file(tmp_path, capsys, data, cause):
    if data is not None:
        (tmp_path / "in.txt").write_bytes(data)
    assert songglm("compose", tmp_path / "in.txt", "-o", tmp_path / "out.mid") == 1
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line and not (tmp_path / "out.mid").exists()


def test_takes_flags_and_the_summary(lyrics, tmp_path, capsys):
    flags = [
        "-n",
        2,
        "--key",
        "D minor",
        "--tempo",
        90,
        "--meter",
        "3/4",
        "--vocal-range",
        50,
        65,
        "--top_k",
        5,
    ]
    assert songglm("compose", lyrics, "-o", tmp_path / "take.json", *flags) == 0
    first, second = (Song.load(tmp_path / f"take-{number}.json") for number in (1, 2))
    assert first != second and max(note.pitch for note in first.notes) <= 65
    rows = capsys.readouterr().out.splitlines()
    assert "D minor, 3/4, 90 bpm" in rows[0] and "[Verse]" in rows
    assert ["2", "with", "me", "“tonight”"] in [row.split() for row in rows]


def test_rewrite_and_continue_a_midi_file(songs, lyrics, tmp_path):
    songs[0].save(tmp_path / "in.mid")
    assert (
        songglm(
            "rewrite", tmp_path / "in.mid", "--lines", 2, "--words", "That found me", "-o", tmp_path / "a.mid"
        )
        == 0
    )
    new = Song.load(tmp_path / "a.mid")
    assert (
        new.lyrics.splitlines()[1] == "That found me"
        and new.notes_by_line()[0] == songs[0].notes_by_line()[0]
    )
    assert songglm("compose", lyrics, "--song", tmp_path / "a.mid", "-o", tmp_path / "b.mid") == 0
    assert Song.load(tmp_path / "b.mid").notes[: len(new.notes)] == new.notes


@pytest.mark.parametrize(
    ("flag", "cause"), [("--track", "on track 2"), ("--channel", "channel 1"), ("--verse", "no verse 9")]
)
def test_the_voice_can_be_named_wherever_a_song_is_opened(songs, lyrics, tmp_path, capsys, flag, cause):
    source, output = tmp_path / "in.mid", tmp_path / "out.mid"
    songs[0].save(source)
    for command in (["rewrite", source, "--lines", 1], ["compose", lyrics, "--song", source]):
        assert songglm(*command, flag, 9, "-o", output) != 0
        assert cause in capsys.readouterr().err
    assert songglm("compose", lyrics, flag, 1, "-o", output) != 0
    assert "needs --song" in capsys.readouterr().err and not output.exists()
    assert songglm("rewrite", source, "--lines", 1, "--channel", 1, "-o", output) == 0


@pytest.mark.parametrize(
    "damage", ["no folder", "no weights", "half weights", "no tokenizer", "other shape", "bad config"]
)
def test_a_damaged_checkpoint_gives_one_line(lyrics, tmp_path, capsys, damage):
    folder = shutil.copytree(BUNDLED_MODEL, tmp_path / "model")
    weights, config = folder / "model.safetensors", folder / "config.json"
    {
        "no folder": lambda: shutil.rmtree(folder),
        "no weights": weights.unlink,
        "half weights": lambda: weights.write_bytes(weights.read_bytes()[:100_000]),
        "no tokenizer": (folder / "tokenizer.json").unlink,
        "other shape": lambda: config.write_text(config.read_text().replace('layers": ', 'layers": 1')),
        "bad config": lambda: config.write_text("{"),
    }[damage]()
    assert songglm("compose", lyrics, "-o", tmp_path / "out.mid", "--model", folder) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "checkpoint" in line


def test_help_starts_without_torch():
    script = """
import contextlib, sys
from songglm_hf.cli import COMMANDS, main
for command in COMMANDS:
    with contextlib.suppress(SystemExit):
        main([command, "--help"])
sys.exit("torch" in sys.modules)"""
    result = run_python("-c", script, text=True)
    assert result.returncode == 0 and "usage: songglm compose" in result.stdout


def test_a_closed_pipe_and_an_ascii_console_give_no_traceback(tmp_path):
    command = [sys.executable, "-m", "songglm_hf", "convert", EXAMPLES / "songs" / "my-bonnie.json", "é.mid"]
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert subprocess.run(command, cwd=tmp_path, env=ascii_only, capture_output=True).stdout.startswith(
        b"?.mid"
    )
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


@pytest.mark.parametrize(
    ("trouble", "status", "message"),
    [(KeyboardInterrupt(), 130, "interrupted"), (OSError(28, "No space left"), 1, "No space left")],
)
def test_trouble_while_writing_leaves_the_earlier_file(
    lyrics, tmp_path, monkeypatch, capsys, trouble, status, message
):
    (folder := tmp_path / "out").mkdir()
    (folder / "song.mid").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", Mock(side_effect=trouble))
    assert songglm("compose", lyrics, "-o", folder / "song.mid") == status
    [line] = capsys.readouterr().err.splitlines()
    assert message in line and [path.read_bytes() for path in folder.iterdir()] == [b"earlier"]


@pytest.mark.parametrize(
    ("output", "flags", "is_loaded"),
    [("a.wav", [], True), ("a.wav", ["--parts=band"], False), ("a.mid", [], False)],
)
def test_the_voice_is_loaded_on_another_thread_if_it_will_sing(lyrics, monkeypatch, output, flags, is_loaded):
    threads = []
    monkeypatch.setattr(voice, "warm_up", lambda: threads.append(threading.current_thread()))
    monkeypatch.setattr(_takes, "save_showing_progress", Mock())
    assert songglm("compose", lyrics, "-o", lyrics.with_name(output), *flags) == 0
    assert len(threads) == is_loaded and threading.current_thread() not in threads
