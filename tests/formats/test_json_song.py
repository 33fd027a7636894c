import json

import pytest

from songglm_hf import Note, Song, SongError, Word

VERSION_1 = """{
  "format": "songglm-song",
  "version": 1,
  "title": "",
  "tempo": 90.0,
  "meter": "6/8",
  "key": "E minor",
  "words": [
    {"text": "Café!", "phrase": 0, "verse": 0}
  ],
  "notes": [
    {"start": 0, "duration": 240, "pitch": 64, "word": 0, "syllable": "Ca"},
    {"start": 240, "duration": 480, "pitch": 67, "word": 0, "syllable": "fé!"}
  ]
}
"""
SONG = Song([Word("Café!", 0)], [Note(0, 240, 64, 0, "Ca"), Note(240, 480, 67, 0, "fé!")], 90, "6/8", "Em")


def test_version_1_is_written(tmp_path):
    SONG.save(tmp_path / "song.json")
    assert (tmp_path / "song.json").read_text("utf-8") == VERSION_1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_version_1_is_read(load, encoding):
    assert load(VERSION_1.replace("\n", "\r\n").encode(encoding), ".json") == SONG


def test_a_whole_number_may_have_a_point(load):
    assert load(VERSION_1.replace("240", "240.0"), ".json") == SONG


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"version": 2}, "version is 2"),
        ({"format": "other"}, "not a song"),
        ({"words": None}, '"words" must be a list'),
        ({"words": ["la"]}, "word 0 must be an object"),
        ({"words": [{"text": "la"}]}, "word 0 lacks 'phrase'"),
        ({"bpm": 90}, "unknown field 'bpm'"),
        ({"tempo": "fast"}, "tempo must be"),
        ({"tempo": 10**400}, "in the song"),
    ],
)
def test_refusals_name_the_cause(load, change, reason):
    with pytest.raises(SongError, match=reason):
        load(json.dumps(json.loads(VERSION_1) | change), ".json")


@pytest.mark.parametrize("text", [VERSION_1[:-9], "[" * 100_000], ids=["truncated", "deep"])
def test_broken_json(load, text):
    with pytest.raises(SongError, match="not valid JSON"):
        load(text, ".json")
