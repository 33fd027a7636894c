"""Nothing is lost to a full disk, a signal, a closed stream, or an output that is also the input."""

import os
import signal
import subprocess
import sys
from dataclasses import replace

import mido
import pytest
import soundfile
from formats.builders import CASES, LEAD_SHEET, SONG, lyrics, melody, meta, midi, note, score, tempo, tone
from support import ROOT, run_python

from songglm_hf import Song, SongError
from songglm_hf.cli import main
from songglm_hf.errors import import_extra
from songglm_hf.files import new_folder, write_atomically
from songglm_hf.formats import DIALECTS, WRITABLE_SUFFIXES, check_writable, sound
from songglm_hf.formats.saving import check_not_lossy_overwrite, is_sound_file
from songglm_hf.progress import progress_bar

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, limits and terminals")
QUICK = replace(LEAD_SHEET, tempo=480, title="Zoë’s Café 川")
WORDS = lyrics([f"{word} " for word in ("one", "two", "three", "four", "five", "six", "eight", "nine")])
VOICE = [(0, bytes([0xC0, 53])), *melody(), *WORDS]


@posix_only
@pytest.mark.parametrize("suffix", WRITABLE_SUFFIXES)
def test_a_full_disk_leaves_the_old_file(tmp_path, suffix):
    import resource

    path = tmp_path / f"song{suffix}"
    options = {"parts": "tone"} if is_sound_file(path) else {}
    QUICK.save(path, **options)
    size, limits = path.stat().st_size, resource.getrlimit(resource.RLIMIT_FSIZE)
    path.write_bytes(b"old")
    for room in (size - 1, size // 2, 10) if options else (size - 1,):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
        try:
            with pytest.raises(SongError, match=r"cannot write .*File too large"):
                QUICK.save(path, **options)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_an_error_in_a_new_folder_names_it_as_the_user_did(tmp_path):
    with pytest.raises(SongError, match=r"write \S*out.lost.a: "), new_folder(tmp_path / "out") as folder:
        write_atomically(folder / "lost" / "a", b"")


@pytest.mark.parametrize("suffix", [".mp3", ".ogg", ".flac"])
def test_a_title_is_tagged_in_unicode(tmp_path, suffix):
    QUICK.save(path := tmp_path / f"song{suffix}", parts="tone")
    replace(QUICK, title="").save(untitled := tmp_path / f"untitled{suffix}", parts="tone")
    with soundfile.SoundFile(path) as file:
        assert (file.title, file.frames) == (QUICK.title, soundfile.info(untitled).frames)
    if suffix == ".mp3":  # an ID3 tag can hold Latin-1 or UTF-16, but not these bytes
        assert QUICK.title.encode() not in path.read_bytes()


def test_the_options_for_sound_reach_the_mix(tmp_path, monkeypatch):
    given = {}
    monkeypatch.setattr(sound, "check_sound_options", lambda **options: None)
    monkeypatch.setattr(sound, "render", lambda *_, **options: given.update(options) or ())
    QUICK.save(source := tmp_path / "song.json")
    flags = ["--voice", "male", "--soundfont", "gm.sf2", "--no-backing"]
    assert main(["convert", str(source), str(tmp_path / "song.wav"), *flags]) == 0
    assert given == {"voice": "male", "soundfont": "gm.sf2", "backing": False}
    for name, value in given.items():
        with pytest.raises(SongError, match=f"only sound files take the {name} option"):
            check_writable(tmp_path / "song.mid", **{name: value})


@pytest.mark.parametrize(
    ("data", "loss"),
    [
        (midi(VOICE, melody([48] * 8, channel=2)), "notes outside the melody"),
        (midi([*VOICE, tempo(0, 100), tempo(1920, 60)]), "changes of tempo"),
        (midi([*VOICE, (480, bytes([0xE0, 0, 80]))]), "pitch bends"),
        (midi([*VOICE, (480, bytes([0xB0, 64, 127]))]), "controller events"),
        (midi([*VOICE, meta(0, 2, b"(c) Zoe")]), "a copyright notice"),
        (
            midi([event for at in range(8) for event in tone(480 * at + 7 * at % 31, 433, 60 + at)]),
            "played timing",
        ),
        ((CASES / "midi-verse-per-track.mid").read_bytes(), "text"),
        (score([note("C5", 4, "la")], [note("C3", 4)]), "other parts"),
        (score([note("C5", 4, "la")], head="<credit/>"), "<credit>"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_file_that_holds_more_than_its_song_is_not_overwritten(file, capsys, data, loss):
    path = file(data)
    before = path.read_bytes()
    assert main(["convert", str(path), os.path.relpath(path)]) == 1
    assert loss in capsys.readouterr().err and path.read_bytes() == before


def test_our_own_files_and_a_bare_tune_can_be_rewritten_in_place(songs, file, tmp_path):
    paths = [file(midi(VOICE))]
    for folder in ("formats_v1", "formats_v2", "formats_v3"):
        stored = (ROOT / "tests" / folder).iterdir()
        paths += [path for path in stored if path.suffix in WRITABLE_SUFFIXES and path.stem != "band"]
    for index, song in enumerate([LEAD_SHEET, *songs[:4]]):
        targets = [(f"{dialect}.mid", {"dialect": dialect}) for dialect in DIALECTS]
        for name, options in [*targets, ("a.mxl", {}), ("a.json", {})]:
            paths.append(tmp_path / f"{index}{name}")
            song.save(paths[-1], **options)
    for path in paths:
        check_not_lossy_overwrite(path, path)
    assert main(["convert", str(paths[-3]), str(paths[-3])]) == 0 and Song.load(paths[-3]) == songs[3]


def test_a_note_that_ends_with_a_silent_note_on_is_no_extra_note(file):
    path = file(midi(VOICE))
    tune = mido.MidiFile(path)
    for track in tune.tracks:
        for index, message in enumerate(track):
            if message.type == "note_off":
                track[index] = mido.Message("note_on", note=message.note, velocity=0, time=message.time)
    tune.save(path)
    assert main(["convert", str(path), str(path)]) == 0


def test_our_band_is_replaced_only_by_a_band_and_only_if_it_was_not_edited(tmp_path):
    LEAD_SHEET.save(path := tmp_path / "band.mid", band=True)
    for each in (path, ROOT / "tests" / "formats_v2" / "band.mid"):
        check_not_lossy_overwrite(each, each, band=True)
        with pytest.raises(SongError, match="drop its band"):
            check_not_lossy_overwrite(each, each)
    edited = mido.MidiFile(path)
    next(message for message in edited.tracks[-1] if message.type == "note_on").note += 1
    edited.save(path)
    with pytest.raises(SongError, match="notes outside the melody"):
        check_not_lossy_overwrite(path, path, band=True)


@posix_only
def test_a_link_to_the_input_and_a_lyrics_file_are_not_overwritten(file, tmp_path):
    (tmp_path / "link.json").symlink_to(source := file(midi(VOICE)))
    with pytest.raises(SongError, match="drop the MIDI file"):
        check_not_lossy_overwrite(source, tmp_path / "link.json")
    sheet = file("{comment: Slowly}\n[C]La la", ".cho")
    with pytest.raises(SongError, match="besides the lyrics"):
        check_not_lossy_overwrite(sheet, sheet)


@posix_only
@pytest.mark.parametrize("writer", ["replacing", "new_folder"])
def test_sigterm_leaves_no_temporary_file(tmp_path, writer):
    code = f"import os, sys, time\nfrom songglm_hf.files import {writer}\nwith {writer}(sys.argv[1]):\n"
    code += f"    os.kill(os.getpid(), {int(signal.SIGTERM)})\n    time.sleep(60)"
    done = run_python("-c", code, tmp_path / "out")
    assert (done.returncode, done.stderr, list(tmp_path.iterdir())) == (143, b"", [])


def test_a_program_s_own_signal_handling_is_left_as_it_was(tmp_path):
    for handler in (signal.SIG_IGN, signal.SIG_DFL):
        before = signal.signal(signal.SIGTERM, handler)
        SONG.save(tmp_path / "song.json")
        assert signal.signal(signal.SIGTERM, before) == handler


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a shell and /dev/full")
@pytest.mark.parametrize(("redirection", "error_lines"), [(">&-", 0), (">&- 2>&-", 0), (">/dev/full", 1)])
def test_a_closed_or_full_standard_output_gives_no_traceback(tmp_path, redirection, error_lines):
    SONG.save(tmp_path / "a.json")
    command = f'"$0" -m songglm_hf convert "$1/a.json" "$1/b.json" {redirection}'
    done = subprocess.run(["sh", "-c", command, sys.executable, tmp_path], capture_output=True, timeout=240)
    assert (done.returncode, len(done.stderr.splitlines())) == (error_lines, error_lines)
    assert Song.load(tmp_path / "b.json") == SONG


@pytest.mark.parametrize("is_terminal", [False, True])
def test_progress_is_drawn_on_a_terminal_only(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    assert list(progress_bar(range(3), "Counting", delay=0)) == [0, 1, 2]
    assert ("Counting" in capsys.readouterr().err) == is_terminal


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, 'needs the "plots" extra'),
        ("import its_own_dependency", "does not load: No module named 'its_own_dependency'"),
        ("raise ImportError('undefined symbol')", "does not load: undefined symbol"),
        ("raise OSError('libx.so is missing')", "does not load: libx.so is missing"),
    ],
)
def test_a_broken_library_is_not_called_a_missing_extra(tmp_path, monkeypatch, source, message):
    if source:
        (tmp_path / "some_library.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(SongError, match=message):
        import_extra("some_library", "plots", "Drawing")
