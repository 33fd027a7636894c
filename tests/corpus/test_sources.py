"""Sung songs, bare melodies and progressions in one data set."""

import json
import random
import runpy
from dataclasses import replace

import pytest
from support import ROOT

from songglm_hf.chords import Chord
from songglm_hf.cli import main
from songglm_hf.corpus.inputs import style_of
from songglm_hf.corpus.preparing import prepare
from songglm_hf.corpus.progressions import read_progressions
from songglm_hf.corpus.rows import SPLITS, row_to_song, whole_songs
from songglm_hf.corpus.writing import stored_rows
from songglm_hf.formats.note_table import parse_line, read_lines
from songglm_hf.theory.sections import Section

VERSION_2 = ROOT / "tests" / "formats_v2"
CHORDS = [[0, "C:maj"], [8, "F:maj"], [16, "G:7"], [24, "C:maj"]]
PROGRESSION = {"unit": "beats", "meter": "4/4", "tonic": "C", "end": 32, "chords": CHORDS}


@pytest.fixture(autouse=True)
def no_plots(monkeypatch):
    monkeypatch.setattr("songglm_hf.corpus.preparing.draw_plots", lambda *_: None)


def line(song, id, words=True, **more):
    record = {
        "id": id,
        "unit": "beats",
        "meter": "4/4",
        "onset": [note.start / 480 for note in song.notes],
        "duration": [note.duration / 480 for note in song.notes],
        "pitch": [note.pitch for note in song.notes],
    }
    return record | ({"syllable": [note.syllable for note in song.notes]} if words else {}) | more


def table(folder, *records):
    folder.mkdir()
    (folder / "table.jsonl").write_text("\n".join(map(json.dumps, records)))
    return folder


def rows(folder):
    return {row["id"]: row | {"split": split} for split, row in stored_rows(folder)}


def test_folders_name_their_styles():
    folders = [["hits"], ["wordless"], ["progressions"], ["Lead Sheets"], ["hymns", "wordless"], ["mine"]]
    assert [style_of(each) for each in folders] == ["pop", "pop", "pop", "standard", "hymn", ""]


def test_one_song_in_every_source_is_one_group_and_its_fullest_version_wins(invent, tmp_path):
    hit = "hits/Band_StoneRoad_1979"
    paths = [
        table(tmp_path / "pop", line(invent(1, lines=12), "karaoke"), line(invent(2), "other")),
        table(tmp_path / "lead-sheets", line(invent(1, lines=10), "sheet", chords=CHORDS)),
        table(tmp_path / "hits", line(invent(1), hit, chords=CHORDS, key="C", sections=[[0, "verse"]])),
        table(
            tmp_path / "wordless",
            line(invent(1, transpose=2), "copy", words=False, chords=CHORDS),
            line(invent(2), "clip", words=False, chords=CHORDS),
        ),
        table(
            tmp_path / "progressions",
            PROGRESSION | {"id": "same", "title": "Stone Road (Part 1)"},
            PROGRESSION | {"id": "new", "title": "Another"},
        ),
    ]
    summary = prepare(paths, tmp_path / "data").summary
    assert {id: row["group"] for id, row in rows(tmp_path / "data").items()} == {
        hit: "karaoke",
        "other": "other",
        "clip": "other",
    }
    assert {each.id: each.group for each in read_progressions(tmp_path / "data")} == {
        "same": "karaoke",
        "new": "new",
    }
    assert (summary["total"]["notes"], summary["total"]["notes_under_words"]) == (144, 96)
    assert (summary["rejected"], summary["progressions"]) == ({"duplicate": 3}, {"train": 2})

    prepare([paths[-1]], tmp_path / "rest", exclude=[paths[2]])
    assert [each.id for each in read_progressions(tmp_path / "rest")] == ["new"]


def test_progressions_alone_make_a_data_set(tmp_path, capsys):
    minor = {"meter": "12/8", "tonic": "A", "end": 12, "chords": [[0, "A:min"], [9, "A#:maj"]]}
    folder = table(tmp_path / "progressions", PROGRESSION | minor | {"sections": [[0, "chorus"]]})
    assert main(["prepare", str(folder), "-o", str(tmp_path / "data")]) == 0
    assert "Progressions kept" in capsys.readouterr().out
    (found,) = read_progressions(tmp_path / "data")
    assert (found.key, found.meter, found.style) == ("A minor", "6/8", "pop")
    assert found.chords == (Chord(0, 4320, "Am"), Chord(4320, 1440, "Bb"))
    assert found.sections == (Section(0, 5760, "chorus", "chorus"),)


def test_a_source_or_a_style_can_be_held_out(invent, tmp_path, capsys):
    hits = table(tmp_path / "hits", *(line(invent(seed), f"hit {seed}") for seed in range(9)))
    hymns = table(tmp_path / "hymns", *(line(invent(seed), f"hymn {seed}") for seed in range(20, 23)))
    flags = ["--hold-out", "hits=4,2", "--hold-out", "hymn=5", "--hold-out", "polka=1"]
    assert main(["prepare", str(hits), str(hymns), "-o", str(tmp_path / "data"), *flags]) == 0
    found = [(row["style"], row["split"]) for row in rows(tmp_path / "data").values()]
    assert [found.count((style, split)) for style in ("pop", "hymn") for split in SPLITS] == [
        3,
        2,
        4,
        1,
        0,
        2,
    ]
    notes = capsys.readouterr().err
    assert (
        "hymn has only 2 distinct songs to spare for test" in notes
        and "nothing was held out for 'polka'" in notes
    )


def test_the_model_labels_only_the_songs_without_chords(invent, tmp_path):
    folder = table(
        tmp_path / "pop", line(invent(1), "own", chords=CHORDS), line(invent(2), "none"), PROGRESSION
    )
    plain, later, at_once = (tmp_path / name for name in ("plain", "later", "at-once"))
    prepare([folder], plain)
    for source, output in ((plain, later), (folder, at_once)):
        assert main(["prepare", str(source), "--label-chords", "-o", str(output)]) == 0
    before, after = rows(plain), rows(later)
    assert after == rows(at_once) and after["own"] == before["own"]
    assert (after["own"]["chord_origin"], after["none"]["chord_origin"]) == ("source", "model-labelled")
    song = row_to_song(after["none"])
    assert song.chords and replace(song, chords=()) == row_to_song(before["none"])
    assert list(read_progressions(later)) == list(read_progressions(plain)) != []
    assert "| model-labelled | 1 |" in (later / "README.md").read_text()


def test_a_data_set_of_version_1_can_be_labelled(tmp_path):
    old = ROOT / "tests" / "formats_v1" / "data"
    assert main(["prepare", str(old), "--label-chords", "-o", str(tmp_path / "new")]) == 0
    before, after = (
        [song for _, song in whole_songs(rows(each).values())] for each in (old, tmp_path / "new")
    )
    assert [replace(song, chords=()) for song in after] == before and all(song.chords for song in after)


def test_a_table_and_a_data_set_of_version_2_keep_their_meaning():
    sung = parse_line(next(read_lines(VERSION_2 / "table.jsonl"))[1]).song
    found = rows(VERSION_2 / "data")
    for song in (sung, row_to_song(found["sung"])):
        assert (song.lyrics.split()[:3], len(song.notes), song.key) == (["The", "rain", "and"], 32, "C major")
        assert song.chords[1:3] == (Chord(3840, 3840, "F"), Chord(7680, 3840, "G7"))
        assert song.sections == (Section(0, 1920, "intro", "Intro"), Section(1920, 15360, "verse", "Verse 1"))
    facts = [(row["has_words"], row["chord_origin"], row["section_origin"]) for row in found.values()]
    assert facts == [(True, "source", "source"), (False, "source", "")]
    (progression,) = read_progressions(VERSION_2 / "data")
    assert (progression.key, progression.end, progression.chords[2]) == (
        "C major",
        15360,
        Chord(7680, 3840, "G7"),
    )


def test_the_sections_benchmark_tells_repetition_from_its_controls(invent, tmp_path, capsys):
    parts = [invent(1, 1), invent(9), invent(2, 1), invent(9)]
    notes = [
        replace(note, start=note.start + 15360 * at) for at, part in enumerate(parts) for note in part.notes
    ]
    record = line(
        parts[0], "song", sections=[[32 * at, kind] for at, kind in enumerate(["verse", "chorus"] * 2)]
    )
    record |= {
        "onset": [note.start / 480 for note in notes],
        "duration": [note.duration / 480 for note in notes],
        **{name: [getattr(note, name) for note in notes] for name in ("pitch", "syllable")},
    }
    prepare([table(tmp_path / "hits", record)], tmp_path / "data")
    runpy.run_path(str(ROOT / "benchmarks" / "sections.py"))["main"](
        [str(tmp_path / "data"), "--split", "train"]
    )
    assert "| Notes of the right kind | 100% | 50% | 25% |" in capsys.readouterr().out


def test_a_progression_under_another_title_is_known_by_its_chords(invent, tmp_path):
    def chords(seed, names):
        luck = random.Random(seed)
        return [[beat, names[luck.randrange(3)]] for beat in range(32)]

    song = line(invent(1), "song", title="Its Way", chords=chords(1, "CFG"))
    others = [
        PROGRESSION | {"id": f"chart {n}", "title": f"Way {n}", "chords": chords(n, "DGA")} for n in (1, 2)
    ]
    prepare([table(tmp_path / "pop", song, *others)], tmp_path / "data")
    assert [each.group for each in read_progressions(tmp_path / "data")] == ["song", "chart 2"]
