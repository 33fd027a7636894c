import json
import runpy
from dataclasses import replace

import datasets
import numpy as np
import pytest
import safetensors.numpy
import torch
from support import EXAMPLES, ROOT

from songglm_hf import Song, SongError
from songglm_hf.chords import Chord, parse_chord
from songglm_hf.corpus.rows import row_features, song_to_row
from songglm_hf.harmony import ChordModel, harmonize, networks, slots
from songglm_hf.harmony.model import BUNDLED_FOLDER, FILE_NAME, bundled_model
from songglm_hf.theory import Key, Meter
from songglm_hf.training.chords.__main__ import main as train

TINY = "--listener-width 16 --writer-width 8 --chord-width 2 --batch-slots 64 --learning-rate 0.03"
BRIEF = "--listener-steps 60 --writer-steps 5"


def with_one_chord(song, semitones):
    """On a degree of its key."""
    name = parse_chord("C").transposed(Key.parse(song.key).tonic + semitones).name(song.key)
    return replace(song, chords=[Chord(0, song.end, name)])


@pytest.fixture(scope="module")
def dataset(songs, tmp_path_factory):
    """Songs whose own chord is the subdominant, and more that a model labelled with the dominant."""
    rows = [song_to_row(with_one_chord(song, 5), group=song.title, style="pop") for song in songs]
    labelled = [
        song_to_row(
            with_one_chord(song, 7), group=f"{n} {song.title}", style="pop", chord_origin="model-labelled"
        )
        for song in songs
        for n in range(3)
    ]
    folder = tmp_path_factory.mktemp("chords")
    for split in ("train", "validation", "test"):
        datasets.Dataset.from_list(rows + labelled, row_features()).to_parquet(folder / f"{split}.parquet")
    return folder


def test_the_recipe_learns_from_a_source_s_chords_alone_and_repeats_exactly(dataset, songs, tmp_path, capsys):
    for name in ("one", "two"):
        assert train([str(dataset), "-o", str(tmp_path / name), *f"{TINY} {BRIEF}".split()]) == 0
    assert (tmp_path / "one" / FILE_NAME).read_bytes() == (tmp_path / "two" / FILE_NAME).read_bytes()
    assert f"{len(songs)} pieces to train on" in capsys.readouterr().out
    chords = harmonize(songs[0], model=ChordModel.load(tmp_path / "one")).chords
    longest = max(chords, key=lambda chord: chord.duration)
    assert longest.harmony == with_one_chord(songs[0], 5).chords[0].harmony


def test_the_recipe_names_a_bad_setting_or_a_set_without_chords(dataset, songs, tmp_path, capsys):
    assert train([str(dataset), "-o", str(tmp_path / "out"), "--batch-slots", "100"]) == 1
    assert "multiple of 64" in capsys.readouterr().err
    rows = [song_to_row(replace(songs[0], chords=()))]
    datasets.Dataset.from_list(rows, row_features()).to_parquet(tmp_path / "train.parquet")
    assert train([str(tmp_path), "-o", str(tmp_path / "out")]) == 1
    assert "no training song has a melody with chords" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_benchmark_scores_a_source_s_chords_alone(dataset, songs, capsys):
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "chords.py"))
    song = with_one_chord(songs[0], 5)
    sung = sum(note.duration for note in song.notes)
    assert benchmark["matched_time"](song, song.chords) == (sung, sung)
    assert benchmark["matched_time"](song, [replace(song.chords[0], name=song.chords[0].name + "m")])[0] == 0
    benchmark["main"]([str(dataset), "--songs", "1"])
    count, _, tonic_held = capsys.readouterr().out.splitlines()[1].split(" | ")[1:4]
    assert (int(count), tonic_held) == (len(songs), "0.0%")


def test_tensors_in_training_give_what_arrays_give_in_use():
    weights, random = bundled_model().weights, np.random.default_rng(0)
    tensors = {name: torch.from_numpy(array) for name, array in weights.items()}
    melody = random.random((20, slots.MELODY_WIDTH), np.float32)
    heard, told = (random.random((20, len(weights[f"{n}.cues"])), np.float32) for n in ("listener", "writer"))
    for network, inputs in [
        (networks.listen, (melody, heard, np.arange(20))),
        (networks.predict, (random.integers(4, size=(20, networks.HISTORY)), told)),
    ]:
        expected = network(tensors, *map(torch.from_numpy, inputs), torch).numpy()
        np.testing.assert_allclose(network(weights, *inputs), expected, atol=1e-3)

    alone = networks.listen(weights, melody[:7], heard[:7], np.arange(7))
    end_to_end = networks.listen(weights, melody, heard, np.r_[0:7, 0:13])
    np.testing.assert_allclose(end_to_end[:7], alone, atol=1e-3)


def test_a_slot_takes_the_nearest_chord_that_fills_most_of_it():
    palette, key = bundled_model().palette, Key.parse("D major")
    chords = [Chord(0, 1680, "Dadd9"), Chord(1680, 1200, "A13"), Chord(3840, 1920, "Bm9")]
    numbers = slots.chord_numbers(chords, slots.slot_edges(3, Meter(4, 4)), key, palette)
    assert [(*palette.names, None)[number] for number in numbers] == ["C", "C", "G7", None, "Am7", "Am7"]


def test_a_model_of_version_1_still_gives_its_chords():
    folder = ROOT / "tests" / "formats_v2" / "chord-model"
    song = harmonize(Song.load(EXAMPLES / "songs" / "amazing-grace.json"), model=ChordModel.load(folder))
    assert [chord.name for chord in song.chords] == (folder / "amazing-grace.txt").read_text().split()


def test_a_missing_damaged_or_newer_model_is_refused(tmp_path):
    whole = (BUNDLED_FOLDER / FILE_NAME).read_bytes()
    header = {"chord_model": json.dumps({"format_version": 2})}
    with pytest.raises(SongError, match="missing"):
        ChordModel.load(tmp_path)
    for data, message in [
        (whole[:-100], "damaged"),
        (safetensors.numpy.save({"a": np.zeros(1)}), "not a chord model"),
        (safetensors.numpy.save({"a": np.zeros(1)}, header), "newer"),
    ]:
        (tmp_path / FILE_NAME).write_bytes(data)
        with pytest.raises(SongError, match=message):
            ChordModel.load(tmp_path)


def test_the_bundled_card_is_the_project_s():
    assert (BUNDLED_FOLDER / "README.md").read_text() == (
        ROOT / "model_cards" / "songglm-chords.md"
    ).read_text()
