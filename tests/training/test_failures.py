"""A run that goes wrong says so, and loses nothing."""

import shutil

import datasets
import pytest
import torch
from safetensors import SafetensorError
from training_support import SONGS, flags, history, weights

from songglm_hf import SongError
from songglm_hf.training import trainer
from songglm_hf.training.resuming import last_whole_checkpoint
from songglm_hf.training.run import train


def spoil(monkeypatch, steps):
    compute_loss = trainer.SongTrainer.compute_loss

    def spoilt(self, *arguments, **options):
        loss = compute_loss(self, *arguments, **options)
        return loss * torch.nan if self.state.global_step + 1 in steps else loss

    monkeypatch.setattr(trainer.SongTrainer, "compute_loss", spoilt)


@pytest.mark.parametrize("use_muon", [False, True])
def test_a_step_that_is_not_finite_moves_nothing(tmp_path, monkeypatch, use_muon):
    spoil(monkeypatch, {3})
    settings = {"save_steps": 1, "save_total_limit": 3, "logging_steps": 4, "weight_decay": 0.1}
    train("pretrain", flags(tmp_path, max_steps=4, use_muon=use_muon, **settings), SONGS)
    second, third, fourth = (weights(tmp_path / f"checkpoint-{step}") for step in (2, 3, 4))
    assert torch.equal(second, third) and not torch.equal(third, fourth) and fourth.isfinite().all()
    (logged,) = history(tmp_path, 4)
    assert logged["skipped_steps"] == 1 and 10 < logged["loss"] < 200


def test_steps_that_stay_so_stop_the_run(tmp_path, monkeypatch):
    spoil(monkeypatch, range(3, 99))
    with pytest.raises(SongError, match=r"stopped at step 7: .* not finite"):
        train("pretrain", flags(tmp_path, max_steps=12, save_steps=2, save_total_limit=1), SONGS)
    assert weights(last_whole_checkpoint(tmp_path)).isfinite().all()
    assert not (tmp_path / "config.json").exists()


@pytest.mark.parametrize("settings", [{"save_steps": 2}, {"save_strategy": "no", "max_steps": 2}])
def test_ruined_weights_are_never_saved(tmp_path, settings):
    with pytest.raises(SongError, match="diverged"):
        train("pretrain", flags(tmp_path, **{"learning_rate": 1e5, "max_steps": 12} | settings), SONGS)
    assert not [*tmp_path.glob("**/model.safetensors")]


def test_a_failed_write_is_one_line_and_keeps_the_last_checkpoint(tmp_path, monkeypatch):
    save = trainer.save_optimizer

    def fill_the_disk(folder, *state):
        if folder.name == "checkpoint-2":
            raise SafetensorError("Error while serializing: I/O error: No space left on device")
        save(folder, *state)

    monkeypatch.setattr(trainer, "save_optimizer", fill_the_disk)
    with pytest.raises(SongError, match=r"cannot write .*checkpoint-2: .*No space left"):
        train("pretrain", flags(tmp_path, max_steps=3, save_steps=1, save_total_limit=1), SONGS)
    assert last_whole_checkpoint(tmp_path).name == "checkpoint-1"

    (tmp_path / "checkpoint-1" / "rng_state.pth").touch()
    with pytest.raises(SongError, match="is a pickle"):
        train("pretrain", flags(tmp_path, max_steps=3, save_steps=1), SONGS)


def test_data_is_known_by_its_content(prepared, songs, tmp_path, capsys):
    def run(dataset, **settings):
        train("pretrain", flags(tmp_path / "run", dataset=dataset, max_steps=2, **settings), SONGS)
        return capsys.readouterr().out

    assert "Trained." in run(prepared)
    finished, moved = weights(tmp_path / "run"), shutil.copytree(prepared, tmp_path / "moved")
    assert "already finished" in run(f"{moved}/")
    with pytest.raises(SongError, match="another learning_rate"):
        run(moved, learning_rate=0.5)

    rows = datasets.Dataset.from_parquet(str(moved / "data" / "train.parquet")).to_list()
    rows[4]["note_pitch"][0] += 1
    datasets.Dataset.from_list(rows).to_parquet(moved / "data" / "train.parquet")
    with pytest.raises(SongError, match="another set of songs"):
        run(moved)
    assert torch.equal(weights(tmp_path / "run"), finished)
