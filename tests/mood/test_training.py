import gzip
import json

import pytest

from songglm_hf.mood.model import MoodModel, bundled_model
from songglm_hf.training.mood.__main__ import main
from songglm_hf.training.mood.data import FILE_NAME, read_lyrics, split_by_artist
from songglm_hf.training.mood.fitting import scores_of, train_mood_model

WORD_OF_QUADRANT = {"happy": "apple", "angry": "anvil", "sad": "attic", "relaxed": "aspen"}


def write_rows(folder, rows):
    with gzip.open(folder / FILE_NAME, "wt") as file:
        file.writelines(f"{json.dumps(row)}\n" for row in rows)


def test_the_command_learns_from_the_training_artists_alone(tmp_path, capsys):
    rows = [
        {"artist": f"artist {number}", "words": {word: 2, f"name{number}": 1}, "quadrant": quadrant}
        for number in range(12)
        for quadrant, word in [*WORD_OF_QUADRANT.items()] * 2
    ]
    write_rows(tmp_path, rows)
    assert main([str(tmp_path), "-o", str(tmp_path / "model")]) == 0
    assert capsys.readouterr().out.count("quadrant labels: 1.000") == 2
    words = MoodModel.load(tmp_path / "model").words
    assert words["anvil"].valence < 0 < words["anvil"].energy
    training, held_out = split_by_artist(read_lyrics(tmp_path))
    assert all(lyric.counts.keys() <= words.keys() for lyric in training)
    assert held_out and not any(lyric.counts.keys() <= words.keys() for lyric in held_out)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [(None, "is missing"), ([], "no lyric"), ([{"artist": "a", "words": {}, "quadrant": "odd"}], "line 1")],
)
def test_bad_data_is_refused_and_nothing_is_written(tmp_path, capsys, rows, cause):
    if rows is not None:
        write_rows(tmp_path, rows)
    assert main([str(tmp_path), "-o", str(tmp_path / "model")]) == 1
    assert cause in capsys.readouterr().err and not (tmp_path / "model").exists()


def test_the_recipe_gives_the_bundled_model_which_reads_held_out_artists(corpus):
    training, held_out = split_by_artist(read_lyrics(corpus / "moods"))
    trained, bundled = train_mood_model(training).words, bundled_model().words
    assert trained.keys() == bundled.keys()
    assert (
        max(abs(a - b) for word in trained for a, b in zip(trained[word], bundled[word], strict=True)) < 0.01
    )
    aucs = {
        score.axis: score.auc for score in scores_of(bundled_model(), held_out) if score.kind == "quadrant"
    }
    assert aucs["valence"] >= 0.75 and aucs["energy"] >= 0.78
