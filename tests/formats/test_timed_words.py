"""LRC and ASS files, read by other people's parsers and compared with the sound."""

import re
import shutil
import subprocess
from dataclasses import replace

import lemony_lrc_parser
import numpy as np
import pysubs2
import pytest
import soundfile

from songglm_hf import Note, Song, Word
from songglm_hf.audio.timeline import word_times

# At 60 quarters a minute, and with a count-in of one bar, since the first note is at tick 0.
SONG = Song(
    [Word("Zoë", 0), Word("sings,", 0), Word("far", 1), Word("away", 2, 1)],
    [
        Note(0, 240, 64, 0, "Zo"),
        Note(240, 240, 66, 0, "ë"),
        Note(720, 240, 67, 1, "sings,"),
        Note(1200, 240, 69, 2, "far"),
        Note(29_760, 240, 71, 3, "a"),
        Note(30_000, 720, 72, 3, "way"),
    ],
    tempo=60,
    title="Zoë’s Café",
)
LINES = ["Zoë sings,", "far", "away"]
WORD_MILLISECONDS = [(4000, 5000), (5500, 6000), (6500, 7000), (66_000, 68_000)]
needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")


def saved(song, path):
    song.save(path)
    return path


def lrc_lines(path):
    return [line for line in lemony_lrc_parser.loads(path.read_text("utf-8")) if line.text]


def lrc_starts(path):
    return [word.start for line in lrc_lines(path) for word in line.content]


def ass_times(path):
    """The start and the end of each word, in milliseconds."""
    times = []
    for event in pysubs2.load(path):
        now = event.start
        for command, length in re.findall(r"\{\\(kf?)(\d+)\}", event.text):
            start, now = now, now + 10 * int(length)
            times += [(start, now)] if command == "kf" else []
        assert now <= event.end
    return times


def test_lrc_has_each_word_at_its_time(tmp_path):
    path = saved(SONG, tmp_path / "song.lrc")
    assert lemony_lrc_parser.loads(path.read_text("utf-8")).metadata["ti"] == SONG.title
    assert [(line.text, line.end) for line in lrc_lines(path)] == list(
        zip(LINES, (6000, 7000, 68_000), strict=True)
    )
    assert lrc_starts(path) == [start for start, _ in WORD_MILLISECONDS]


def test_ass_fills_each_word_while_it_is_sung(tmp_path):
    path = saved(SONG, tmp_path / "song.ass")
    assert [event.plaintext for event in pysubs2.load(path)] == LINES
    assert ass_times(path) == WORD_MILLISECONDS


def test_whole_songs_do_not_drift_and_no_row_shows_two_lines(songs, tmp_path):
    for song in (replace(song, swing=True, tempo=133.33) for song in songs):
        path = saved(song, tmp_path / "song.ass")
        assert np.array(ass_times(path)) == pytest.approx(1000 * np.array(word_times(song)), abs=5.001)
        events = pysubs2.load(path).events
        assert all(line.end <= after.start for line, after in zip(events, events[2:], strict=False))


@pytest.mark.parametrize("swing", [False, True])
def test_words_start_where_the_sound_file_has_their_notes(tmp_path, swing):
    notes = [Note(start, 120, 69, index, "la") for index, start in enumerate((0, 720, 1680))]
    song = Song([Word("la", 0)] * 3, notes, tempo=120, swing=swing)
    song.save(tmp_path / "song.wav", parts="tone")
    sound, rate = soundfile.read(tmp_path / "song.wav")

    def level_of_the_pitch(start):
        window = sound[round(start * rate) :][: rate // 25, 0]
        return abs(window @ np.exp(2j * np.pi * 440 * np.arange(len(window)) / rate))

    for start in lrc_starts(saved(song, tmp_path / "song.lrc")):
        assert level_of_the_pitch(start / 1000 + 0.01) > 5 * level_of_the_pitch(start / 1000 - 0.05)


def test_words_are_no_markup(tmp_path):
    texts = ["[00:09.00]", "<00:09.00>", "{\\b1}", "a\\N", "a,b"]
    notes = [Note(480 * index, 480, 60, index, text) for index, text in enumerate(texts)]
    song = Song([Word(text, 0) for text in texts], notes, title="a][offset:500")
    lrc = saved(song, tmp_path / "song.lrc")
    assert [line.text for line in lrc_lines(lrc)] == ["(00:09.00) ‹00:09.00› {\\b1} a\\N a,b"]
    assert "offset" not in lemony_lrc_parser.loads(lrc.read_text("utf-8")).metadata
    (event,) = pysubs2.load(saved(song, tmp_path / "song.ass"))
    assert event.plaintext == "[00:09.00] <00:09.00> (∖b1) a∖N a,b"


@needs_ffmpeg
def test_ffmpeg_colours_the_words_as_they_are_sung(tmp_path):
    saved(SONG, tmp_path / "song.ass")
    video = "color=black:size=320x180:rate=2:duration=8,format=rgb24,ass=song.ass"
    command = [
        "ffmpeg",
        "-v",
        "error",
        "-f",
        "lavfi",
        "-i",
        video,
        "-f",
        "rawvideo",
        "-pix_fmt",
        "rgb24",
        "-",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True, timeout=120)
    frames = np.frombuffer(done.stdout, np.uint8).reshape(16, -1, 3).astype(int)
    is_lit, is_gold = frames[..., 0] > 128, frames[..., 0] - frames[..., 2] > 128
    lit, gold = is_lit.sum(axis=1), is_gold.sum(axis=1)  # a count for every half second
    assert lit[1] == 0 < lit[2]
    assert gold[7] == 0 < gold[9] < gold[10] < gold[12]
