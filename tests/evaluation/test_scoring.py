"""`songglm score`, and the paper's tables."""

import json

import datasets
import numpy as np
import pytest
from scipy.stats import gaussian_kde
from support import EXAMPLES, run_python

from songglm_hf import SongError
from songglm_hf.cli import main
from songglm_hf.corpus.rows import song_to_row
from songglm_hf.evaluation import published, reproducing, similarity
from songglm_hf.evaluation.controls import shuffled_pitches
from songglm_hf.evaluation.held_out import first_lines
from songglm_hf.evaluation.pairing import best_matches, matching_excerpt
from songglm_hf.training.arguments import ABLATIONS


@pytest.fixture(scope="module")
def data(songs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    for split, part in (("train", songs[3:9]), ("test", songs[:3])):
        rows = [song_to_row(song, group=song.title) for song in part]
        datasets.Dataset.from_list(rows).to_parquet(folder / f"{split}.parquet")
    return folder


def scored(songs, data, folder, *flags):
    for number, song in enumerate(songs):
        song.save(folder / f"{number}{('.mid', '.musicxml')[number % 2]}")
    report = folder.with_suffix(".json")
    assert main(["score", str(folder), "--against", str(data), "-o", str(report), *flags]) == 0
    return json.loads(report.read_text())


def test_a_song_is_paired_with_the_part_of_the_real_one_that_it_sings(songs):
    lyrics = [[word.text.upper() for word in song.words] for song in songs[:6]]
    opening = first_lines(songs[4], 2)
    assert best_matches([songs[7], opening], lyrics) == {1: 4}
    assert matching_excerpt(songs[4], opening).notes == opening.notes


def test_real_songs_score_as_themselves_and_shuffled_ones_do_not(songs, data, tmp_path_factory):
    same = scored(songs[1:5], data, folder := tmp_path_factory.mktemp("same"))
    assert same["pairs_by_split"] == {"test": 2, "train": 2}
    assert same["figures"][f"{folder.name}/"]["MD"]["mean"] == pytest.approx(0, abs=0.05)
    shuffled = [shuffled_pitches(song, np.random.default_rng(0)) for song in songs[1:5]]
    figures = scored(shuffled, data, folder := tmp_path_factory.mktemp("other"))["figures"]
    assert figures[f"{folder.name}/"]["MD"]["mean"] > 0.5
    assert figures[f"{folder.name}/"]["leaps"]["mean"] > figures["real songs"]["leaps"]["mean"]


def test_songs_without_pairs_are_compared_with_the_test_songs_and_a_model(songs, data, tmp_path, capsys):
    (tmp_path / "broken.mid").write_bytes(b"not a song")
    others = [first_lines(song, 2) for song in songs[9:]]
    report = scored(others, data, tmp_path, "--model=songglm-mini", "--runs=1")
    assert (report["songs"], report["paired_songs"], report["real_songs"]) == (4, 0, 3)
    assert "MD" not in report["figures"]["songglm-mini, raw"]
    assert report["figures"]["songglm-mini, ranked"]["stress_agreement"]["mean"] > 0.7
    assert "broken.mid" in capsys.readouterr().err


def test_a_folder_without_songs_is_refused(data, tmp_path, capsys):
    assert main(["score", str(tmp_path), "--against", str(data)]) == 1
    assert "not a folder of song files" in capsys.readouterr().err


def test_the_set_form_keeps_each_songs_distance_to_itself(songs):
    """Then a set has the same distances within itself as to itself, so their one density is the overlap."""
    vectors = [similarity.pitch_class_shares(song) for song in songs]
    distances = [np.linalg.norm(one - other) for one in vectors for other in vectors]
    expected = 100 * gaussian_kde(distances).integrate_box_1d(0, max(distances))
    assert similarity.set_overlap(songs, songs, similarity.pitch_class_shares) == pytest.approx(
        expected, 1e-4
    )


def test_every_setting_of_the_paper_has_its_published_row():
    assert set(published.SETTINGS) == {"multi-task", *ABLATIONS}


def test_the_tables_are_trained_scored_and_resumed(data, tmp_path, capsys, monkeypatch):
    given = [f"--dataset={data}", f"--output_dir={tmp_path}", "--max_steps=2", "--seeds=2"]
    given += ["--settings", "multi-task", "scratch"]
    reproducing.reproduce(given, EXAMPLES / "songs")
    tables = capsys.readouterr().out
    assert "| scratch, published | 84.2 ± 0.7 |" in tables and (tmp_path / "tables.md").read_text() in tables
    figures = json.loads((tmp_path / "tables.json").read_text())["figures"]
    assert figures["multi-task"]["bits_per_note"]["sd"] > 0
    config = json.loads((tmp_path / "scratch/seed-1/finetune/config.json").read_text())
    assert not config["use_alignment"] and not config["use_relative_heads"]

    monkeypatch.setattr(reproducing, "_score", None)
    reproducing.reproduce(given, EXAMPLES / "songs")
    again = capsys.readouterr()
    assert again.out == tables and again.err.count("already finished") == 6


@pytest.mark.parametrize("flag", ["--ablation=clm", "--seeds=0", "--split=validation"])
def test_bad_flags_are_refused_before_any_training(flag, tmp_path):
    with pytest.raises(SongError, match=flag.partition("=")[0]):
        reproducing.reproduce([flag, f"--output_dir={tmp_path}"], EXAMPLES / "songs")
    assert not list(tmp_path.iterdir())


def test_the_script_needs_no_arguments(tmp_path):
    quick = ["--settings", "clm", "--seeds=1", "--max_steps=1"]
    result = run_python(EXAMPLES / "reproduce.py", *quick, cwd=tmp_path)
    assert b"| clm, here |" in result.stdout, result.stderr
