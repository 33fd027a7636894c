"""The bundled recipes work on any data and under every setting, and the paper's follow the paper."""

import json
from pathlib import Path

import pytest
import torch
from training_support import SONGS
from transformers import TrainingArguments

from songglm_hf import SongError
from songglm_hf.training.arguments import parse_arguments, read_recipe
from songglm_hf.training.data import open_splits
from songglm_hf.training.run import build_trainer, train

SHORT = ["--max_steps=1", "--warmup_steps=0", "--batch_tokens=300", "--eval_strategy=no"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def config_in(folder):
    return json.loads(Path(folder, "config.json").read_text())


def test_the_mini_recipe_fine_tunes_the_bundled_model_on_a_users_data(prepared, capsys):
    train("finetune", ["--recipe=mini", f"--dataset={prepared}", *SHORT], SONGS)
    assert "The starting weights are those of songglm-mini" in capsys.readouterr().out
    assert "base_model: songglm-mini" in Path("runs/mini/finetune/README.md").read_text()


def test_the_mini_recipe_goes_on_from_its_own_pre_training_where_there_is_one():
    Path("runs/mini/pretrain").mkdir(parents=True)
    assert parse_arguments("finetune", ["--recipe=mini"])[0].model_name_or_path == "runs/mini/pretrain"


def test_a_users_own_weight_for_a_missing_source_is_still_refused(prepared):
    given = ["--recipe=mini", f"--dataset={prepared}", '--source_weights={"evn": 2}', *SHORT]
    with pytest.raises(SongError, match="cannot give evn"):
        train("finetune", given, SONGS)


@pytest.mark.parametrize(
    ("flag", "stages", "switch"),
    [
        ("--ablation=scratch", ["finetune"], "use_alignment"),
        ("--ablation=clm-no-alignment", ["pretrain", "finetune"], "use_alignment"),
        ("--paper_form", ["pretrain", "finetune"], "use_relative_heads"),
    ],
)
def test_the_mini_recipe_gives_up_the_switches_that_a_setting_rules_out(prepared, flag, stages, switch):
    for stage in stages:
        train(stage, ["--recipe=mini", f"--dataset={prepared}", flag, *SHORT], SONGS)
    (result,) = Path("runs").glob("*/finetune")
    config = config_in(result)
    assert not config[switch] and not config["use_plan"] and config["num_hidden_layers"] == 4


@pytest.mark.parametrize("flag", ["--ablation=phrase", "--paper_form"])
def test_a_setting_without_its_pre_training_says_to_run_that_first(prepared, flag):
    with pytest.raises(SongError, match=r"does not exist: run pretrain\.py first"):
        train("finetune", ["--recipe=mini", f"--dataset={prepared}", flag, *SHORT], SONGS)


def test_a_pre_norm_checkpoint_of_an_earlier_release_still_counts_as_the_papers_form(prepared):
    given = ["--recipe=tiny", f"--dataset={prepared}", "--paper_form", "--max_steps=1"]
    overrides = read_recipe("tiny", "pretrain")["config_overrides"] | {"use_pre_norm": True}
    train("pretrain", [*given, f"--config_overrides={json.dumps(overrides)}"], SONGS)
    train("finetune", given, SONGS)
    assert config_in("runs/tiny/finetune")["use_pre_norm"]


@pytest.mark.parametrize("recipe", ["small", "base"])
def test_the_papers_recipes_feed_any_number_of_gpus(recipe, monkeypatch):
    monkeypatch.setattr(TrainingArguments, "world_size", 8)
    ours, args = parse_arguments("finetune", [f"--recipe={recipe}", "--use_cpu"])
    assert ours.batch_songs == 8 and args.dataloader_num_workers == 8
    assert parse_arguments("pretrain", [f"--recipe={recipe}", "--use_cpu"])[0].one_cycle


def test_the_one_cycle_rates_are_those_of_torch(prepared):
    given = ["--recipe=tiny", "--lr_scheduler_type=cosine", "--one_cycle", "--max_steps=50"]
    trainer = build_trainer(
        *parse_arguments("pretrain", [*given, "--warmup_steps=10"]), open_splits(prepared)
    )
    trainer.create_optimizer()
    ours = trainer.create_scheduler(50)
    optimizer = torch.optim.SGD([torch.zeros(1)])
    theirs = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.01, 50, pct_start=0.2, cycle_momentum=False)
    for _ in range(49):
        assert ours.get_last_lr()[0] == pytest.approx(theirs.get_last_lr()[0])
        for each in (trainer.optimizer, optimizer, ours, theirs):
            each.step()
