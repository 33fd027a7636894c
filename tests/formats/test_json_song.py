import json
from dataclasses import replace

import pytest

from songglm_hf import Chord, Note, Song, SongError, Word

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


def test_version_3_is_written(tmp_path):
    replace(SONG, chords=[Chord(0, 1440, "Em")]).save(tmp_path / "song.json")
    form = (
        '  "style": "",\n  "mood": null,\n  "swing": false,\n'
        '  "sections": [],\n  "chords": [\n    {"start": 0, "duration": 1440, "name": "Em"}\n  ],\n  "words"'
    )
    expected = VERSION_1.replace('"version": 1', '"version": 3').replace('  "words"', form)
    assert (tmp_path / "song.json").read_text("utf-8") == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_version_1_is_read(load, encoding):
    assert load(VERSION_1.replace("\n", "\r\n").encode(encoding), ".json") == SONG


def test_a_whole_number_may_have_a_point(load):
    assert load(VERSION_1.replace("240", "240.0"), ".json") == SONG


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"version": 4}, "version is 4"),
        ({"mood": {"valence": 2, "energy": 0}}, "in the mood, a mood's valence"),
        ({"mood": {"valence": 1}}, "the mood lacks 'energy'"),
        ({"mood": "peckish"}, "not a mood"),
        ({"swing": "yes"}, "True or False"),
        ({"style": 5}, "style"),
        ({"chords": "Am F"}, '"chords" must be a list'),
        ({"chords": [{"start": 0, "duration": 9, "name": "H7"}]}, "in chord 0, 'H7' is not a chord"),
        ({"sections": [{"start": 0, "duration": 9, "kind": "verse"}]}, "on bar lines"),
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
