"""Each setting does what it says."""

import json
from collections import Counter
from itertools import islice

import datasets
import numpy as np
import pytest
import torch
from training_support import SONGS, flags, history, weights

from songglm_hf import SongError
from songglm_hf.corpus.rows import song_to_row
from songglm_hf.tokens import vocabulary as v
from songglm_hf.training import batches as batching
from songglm_hf.training import trainer
from songglm_hf.training.arguments import bundled_source_weights
from songglm_hf.training.batches import SongBatches
from songglm_hf.training.lexicon import load_lexicons
from songglm_hf.training.run import train
from songglm_hf.training.survey import Mix, Survey


@pytest.fixture(scope="module")
def clips_and_songs():
    """Only the columns that batching reads: clips of 20 to 59 tokens, and songs of 200 to 590."""
    rows = [
        {"id": f"{source}{n}", "style": "pop", "source": source, "word_phrase": [0], "note_word": [0] * n}
        for source, scale in (("clips", 1), ("songs", 10), ("unwanted", 1))
        for n in range(20 * scale, 60 * scale, scale)
    ]
    return datasets.Dataset.from_list(rows)


def test_batches_hold_like_numbers_of_tokens_and_follow_both_weights(clips_and_songs, tokenizer):
    by_source = {"clips": 6, "unwanted": 0}
    batches = SongBatches(clips_and_songs, tokenizer, 1, 0, {"pop": 0.5}, by_source, 2000, 256)
    drawn = [clips_and_songs[batch] for batch in islice(batches, 100)]
    for batch in drawn:
        assert 1500 < sum(min(len(notes) + 1, 256) for notes in batch["note_word"]) < 2500
    counts = Counter(source for batch in drawn for source in batch["source"])
    assert counts.keys() == {"clips", "songs"} and 5 < counts["clips"] / counts["songs"] < 7
    assert sum(counts.values()) / 140 == pytest.approx(100 / batches.steps_an_epoch, rel=0.1)


@pytest.mark.parametrize("tokens", [None, 2000])
def test_a_stream_resumes_from_its_bookmark_without_earlier_epochs(
    clips_and_songs, tokenizer, tokens, monkeypatch
):
    def stream():
        return SongBatches(clips_and_songs.to_iterable_dataset(), tokenizer, 7, 0, tokens_a_batch=tokens)

    unbroken, resumed, epochs = stream(), stream(), []
    expected = list(islice(unbroken.from_step(0), 100))[90:]
    resumed.bookmarks.append(unbroken.bookmark(90))
    shuffled = batching.shuffled
    monkeypatch.setattr(batching, "shuffled", lambda *given: epochs.append(1) or shuffled(*given))
    assert list(islice(resumed.from_step(90), 10)) == expected
    assert len(epochs) <= unbroken.bookmark(99).epoch - unbroken.bookmark(90).epoch + 2 < 6


def test_the_result_is_the_moving_average_of_the_weights(tmp_path):
    shared = {"max_steps": 3, "save_steps": 1, "save_total_limit": 3, "warmup_steps": 0}
    train("pretrain", flags(tmp_path / "last", **shared), SONGS)
    train("pretrain", flags(tmp_path / "mean", **shared, ema_decay=0.2), SONGS)
    expected = weights(tmp_path / "mean" / "checkpoint-1")
    for step, share in ((2, 9 / 11), (3, 0.8)):
        expected = expected.lerp(weights(tmp_path / "last" / f"checkpoint-{step}"), share)
    torch.testing.assert_close(weights(tmp_path / "mean"), expected, atol=1e-6, rtol=0)
    assert (expected - weights(tmp_path / "last")).abs().max() > 2e-5


def test_one_run_decays_on_other_objectives_and_may_change_length_before_that(tmp_path, monkeypatch):
    def run(name, steps):
        settings = {"lr_scheduler_type": "warmup_stable_decay", "warmup_steps": 1, "final_steps": 2}
        settings |= {"final_objectives": "causal", "logging_steps": 1, "save_steps": 2, "max_steps": steps}
        train("pretrain", flags(tmp_path / name, **settings), SONGS)

    run("short", 5)
    logs = history(tmp_path / "short", 5)
    assert [log["learning_rate"] for log in logs] == pytest.approx([0, 1e-3, 1e-3, 1e-3, 5e-4])
    assert [("loss_causal" in log, "loss_smr" in log) for log in logs] == [(0, 1)] * 3 + [(1, 0)] * 2

    check_step = trainer.SongTrainer.check_step
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(
            trainer.SongTrainer,
            "check_step",
            lambda self: check_step(self) or 1 / (2 - self.state.global_step),
        )
        run("cut", 500)
    with pytest.raises(SongError, match="another max_steps"):
        run("cut", 3)
    run("cut", 5)
    assert torch.equal(weights(tmp_path / "cut"), weights(tmp_path / "short"))


def test_a_decay_that_ends_above_zero_is_the_start_of_a_longer_run(tmp_path):
    shared = {"lr_scheduler_type": "warmup_stable_decay", "warmup_steps": 1, "final_objectives": "causal"}
    shared |= {"logging_steps": 1, "save_steps": 4, "save_total_limit": 2, "ema_decay": 0.9}
    train("pretrain", flags(tmp_path / "long", max_steps=6, decay_steps=4, final_steps=3, **shared), SONGS)
    short = {"max_steps": 4, "decay_steps": 0.5, "final_rate": 0.5, "final_steps": 1}
    train("pretrain", flags(tmp_path / "short", **short, **shared), SONGS)
    rates = [log["learning_rate"] for log in history(tmp_path / "short", 4)]
    assert rates == pytest.approx([0, 1e-3, 1e-3, 7.5e-4])
    assert torch.equal(weights(tmp_path / "short"), weights(tmp_path / "long" / "checkpoint-4"))


def test_the_best_model_has_the_fewest_bits_and_each_source_is_scored(prepared, tmp_path, monkeypatch):
    score, made_worse = trainer.bits_by_source, iter([50, 0, 50])

    def with_a_best_second(*arguments):
        bits = score(*arguments)
        assert min(bits["source_even"], bits["source_odd"]) < bits["total"]
        assert bits["total"] < max(bits["source_even"], bits["source_odd"])
        return bits | {"total": bits["total"] + next(made_worse)}

    monkeypatch.setattr(trainer, "bits_by_source", with_a_best_second)
    settings = {"dataset": prepared, "max_steps": 3, "save_steps": 1, "ema_decay": 0.5}
    train("pretrain", flags(tmp_path, load_best_model_at_end=True, **settings), SONGS)
    assert torch.equal(weights(tmp_path), weights(tmp_path / "checkpoint-2"))
    assert not torch.equal(weights(tmp_path), weights(tmp_path / "checkpoint-3"))
    with pytest.raises(SongError, match="must be one of bits_total"):
        train("pretrain", flags(tmp_path / "other", metric_for_best_model="accuracy", **settings), SONGS)


def test_epochs_are_counted_and_workers_change_nothing(tmp_path):
    settings = {"num_train_epochs": 2, "batch_songs": 7, "save_strategy": "epoch"}
    train("pretrain", flags(tmp_path / "alone", **settings), SONGS)
    assert sorted(path.name for path in tmp_path.glob("alone/check*")) == ["checkpoint-2", "checkpoint-4"]

    example = SongBatches.example

    def only_in_a_worker(self, song):
        assert torch.utils.data.get_worker_info()
        return example(self, song)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(SongBatches, "example", only_in_a_worker)
        train("pretrain", flags(tmp_path / "helped", **settings, dataloader_num_workers=2), SONGS)
    assert torch.equal(weights(tmp_path / "helped"), weights(tmp_path / "alone"))


def test_words_and_ngrams_come_from_wanted_songs_with_words(songs, tmp_path):
    def learnt(name, rows, **settings):
        datasets.Dataset.from_list(rows).to_parquet(tmp_path / name / "train.parquet")
        run = tmp_path / f"{name}-run"
        train("pretrain", flags(run, dataset=tmp_path / name, max_steps=1, **settings), SONGS)
        vocabulary = json.loads((run / "tokenizer.json").read_bytes())["model"]["vocab"]
        return vocabulary, load_lexicons(run)["smr"].keys.tolist()

    rows = [song_to_row(song) | {"has_words": True} for song in songs[:5]]
    others = [rows[3] | {"has_words": False}, rows[4] | {"source": "unwanted"}]
    vocabulary, keys = learnt("few", rows[:3])
    assert learnt("more", rows[:3] + others, source_weights='{"unwanted": 0}') == (vocabulary, keys)
    assert len(learnt("sample", rows[:3], lexicon_songs=1)[1]) < len(keys) / 2


def test_the_style_that_comes_up_most_often_is_the_default():
    styles = ["hymn", "hymn", "hymn", "folk", "folk", "rock"]
    survey = Survey(styles, [""] * 6, np.ones(6), np.ones(6, bool), "")
    assert survey.commonest_styles(Mix()) == ["hymn", "folk", "rock"]
    assert survey.commonest_styles(Mix({"hymn": 0.3, "rock": 0})) == ["folk", "hymn"]


def test_a_users_recipe_is_not_taken_for_a_bundled_one_by_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine").write_text("source_weights: {mistyped: 2}")
    assert bundled_source_weights("mine") == {} and bundled_source_weights("open") == {"lieder": 0.5}


def test_a_model_with_a_plan_is_trained_on_plans(tmp_path, monkeypatch):
    compute_loss, planned = trainer.SongTrainer.compute_loss, []

    def watched(self, model, inputs, **options):
        planned.extend((inputs["input_ids"][:, 0, v.LINE_BAR] != v.NONE).tolist())
        return compute_loss(self, model, inputs, **options)

    monkeypatch.setattr(trainer.SongTrainer, "compute_loss", watched)
    train("pretrain", flags(tmp_path, {"use_plan": True, "use_echoes": True}, max_steps=3), SONGS)
    assert 0.3 < sum(planned) / len(planned) < 1


def test_accumulation_gives_the_step_of_one_batch(tmp_path):
    no_dropout = {"dropout": 0, "word_dropout": 0, "condition_dropout": 0}
    step = {"optim": "sgd", "learning_rate": 1, "warmup_steps": 0, "max_steps": 1, "max_grad_norm": 0}
    for parts in (1, 3):
        folder = tmp_path / str(parts)
        train("pretrain", flags(folder, no_dropout, **step, gradient_accumulation_steps=parts), SONGS)
    torch.testing.assert_close(weights(tmp_path / "3"), weights(tmp_path / "1"), atol=1e-4, rtol=0)
