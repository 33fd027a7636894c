"""Fine-tunes that earlier releases began, and that were stopped after two steps of four.

The files are never made anew. In each release's "demo" run, a tiny model stood in for songglm-mini, so
these runs also meet a bundled model that has since been replaced.
"""

import json
import shutil

import pytest
import torch
from support import ROOT
from training_support import SONGS, history, weights

from songglm_hf import SongError
from songglm_hf.training.run import train

COMMON_FLAGS = "--output_dir=run --max_steps=4 --save_steps=2 --warmup_steps=1 --logging_steps=1"
MINI_FLAGS = "--recipe=mini --dataset=data --model_name_or_path=checkpoint --config_overrides={}"
FLAGS = {
    (1, "demo"): "",
    (1, "mini"): MINI_FLAGS,
    (2, "demo"): "",
    (2, "mini"): MINI_FLAGS + " --source_weights={}",
}


@pytest.fixture
def stopped_run(tmp_path, monkeypatch):
    """Put a stored run and its inputs in the current folder, and give the flags that began it."""

    def restore(release, recipe):
        monkeypatch.chdir(tmp_path)
        shutil.copytree(ROOT / "tests/formats_v3/runs" / f"release-{release}" / recipe, "run")
        for name in ("data", "checkpoint"):
            shutil.copytree(ROOT / "tests" / f"formats_v{release}" / name, name)
        return f"{COMMON_FLAGS} {FLAGS[release, recipe]}".split()

    return restore


@pytest.mark.parametrize(("release", "recipe"), FLAGS)
def test_the_same_command_resumes_and_finishes(stopped_run, release, recipe, tmp_path, capsys):
    flags, run = stopped_run(release, recipe), tmp_path / "run"
    before, begun_with = weights(run / "checkpoint-2"), json.loads((run / "run_settings.json").read_text())
    train("finetune", flags, SONGS)
    printed = capsys.readouterr()
    assert "checkpoint-2" in printed.out and "Trained." in printed.out and "it/s" not in printed.err
    assert history(run, 4)[:2] == history(run, 2) and len(history(run, 4)) == 4
    assert weights(run).shape == before.shape and not torch.equal(weights(run), before)
    assert json.loads((run / "run_settings.json").read_text())["learning_rate"] == begun_with["learning_rate"]

    train("finetune", flags, SONGS)
    assert "already finished" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flag", "name"), [("--learning_rate=0.5", "learning_rate"), ("--ema_decay=0.9", "ema_decay")]
)
def test_a_changed_setting_is_refused_even_if_the_release_lacked_it(stopped_run, flag, name):
    with pytest.raises(SongError, match=f"another {name}"):
        train("finetune", [*stopped_run(1, "demo"), flag], SONGS)
