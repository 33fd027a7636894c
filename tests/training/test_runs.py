import json
import os
import signal
import socket
import sys

import pytest
import torch
from support import EXAMPLES, assert_sings, run_python
from training_support import SONGS, flags, history, weights
from transformers import pipeline

from songglm_hf import SongError
from songglm_hf.cli import main
from songglm_hf.training.arguments import ABLATIONS, parse_arguments
from songglm_hf.training.muon import orthogonalize
from songglm_hf.training.run import train


def on_two_processes(*arguments):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    result = run_python(
        "-m",
        "torch.distributed.run",
        "--master-addr=127.0.0.1",
        f"--master-port={port}",
        "--nproc-per-node=2",
        *arguments,
        text=True,
        env=os.environ | {"GLOO_SOCKET_IFNAME": socket.if_indextoname(1)},  # loopback
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize("paper_form", [False, True])
def test_every_objectives_loss_falls_and_the_pipeline_loads_the_result(tmp_path, paper_form):
    train("pretrain", flags(tmp_path, max_steps=40, learning_rate=0.01, paper_form=paper_form), SONGS)
    first, *_, last = history(tmp_path, 40)
    for name in ("loss_smr", "loss_srr", "loss_phrase", "loss_song"):
        assert last[name] < 0.75 * first[name], name
    assert last["loss"] == pytest.approx(
        sum(value for name, value in last.items() if name.startswith("loss_")), rel=0.05
    )
    assert_sings(pipeline("lyric-to-melody", model=tmp_path)("a new song", seed=0)[0]["song"], "a new song")


def test_two_processes_and_accumulation_give_the_gradients_of_one(tmp_path):
    # After one step of plain gradient descent at rate 1, the weights have moved by just the gradient.
    step = {
        "optim": "sgd",
        "learning_rate": 1,
        "warmup_steps": 0,
        "max_steps": 1,
        "max_grad_norm": 0,
        "batch_songs": 7,
    }
    no_dropout = {"dropout": 0, "word_dropout": 0, "condition_dropout": 0}
    train("pretrain", flags(tmp_path / "none", no_dropout, **step | {"learning_rate": 0}), SONGS)
    train("pretrain", flags(tmp_path / "one", no_dropout, **step), SONGS)
    train("pretrain", flags(tmp_path / "parts", no_dropout, **step, gradient_accumulation_steps=3), SONGS)
    printed = on_two_processes(EXAMPLES / "pretrain.py", *flags(tmp_path / "two", no_dropout, **step))
    assert "on 2 processes" in printed
    one, two, parts = (
        weights(tmp_path / "none") - weights(tmp_path / name) for name in ("one", "two", "parts")
    )
    assert one.norm() > 1
    assert (two - one).norm() < 1e-4 * one.norm() and (parts - one).norm() < 1e-4 * one.norm()


COUNT_GLOO_WORKERS = """
import gc, sys
from pathlib import Path
import torch
from songglm_hf.training.run import train

def workers():
    names = []
    for thread in Path("/proc/self/task").iterdir():
        try:
            names.append((thread / "comm").read_text())
        except OSError:  # it has just ended
            pass
    return sum("gloo_runloop" in name for name in names)

destroy = torch.distributed.destroy_process_group
def count_and_destroy():
    global before
    before = workers()
    destroy()
torch.distributed.destroy_process_group = count_and_destroy
gc.disable()  # a chance collection would hide the fault
train("pretrain", sys.argv[2:], Path(sys.argv[1]))
assert before > 0 and workers() == 0, (before, workers())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads thread names from /proc")
def test_no_worker_thread_outlives_a_two_process_run(tmp_path):
    # One that does aborts a finished run now and then, so the exit status alone would seldom show it.
    script = tmp_path / "count_workers.py"
    script.write_text(COUNT_GLOO_WORKERS)
    assert "Trained." in on_two_processes(script, SONGS, *flags(tmp_path / "run", max_steps=1, use_cpu=True))


KILLED_WHILE_SAVING = """
import os, signal, sys
from pathlib import Path
from songglm_hf.training import run, trainer

save = trainer.save_optimizer
def save_half_and_die(folder, *state):
    save(folder, *state)
    if folder.name == "checkpoint-6":
        os.truncate(folder / "optimizer.safetensors", 5000)
        os.kill(os.getpid(), signal.SIGKILL)
trainer.save_optimizer = save_half_and_die
run.train("pretrain", sys.argv[1:], Path())
"""


@pytest.mark.parametrize(
    "settings",
    [{"use_muon": True, "ema_decay": 0.9, "batch_tokens": 400}, {"streaming": True, "optim": "adafactor"}],
    ids=["muon, averaged, by tokens", "adafactor, streamed"],
)
def test_a_run_killed_while_saving_resumes_to_the_same_weights(
    prepared, tmp_path, settings, capsys, monkeypatch
):
    def run_flags(name):
        return flags(
            tmp_path / name,
            {"dropout": 0.1},
            dataset=prepared,
            max_steps=9,
            save_steps=3,
            logging_steps=3,
            **settings,
        )

    assert run_python("-c", KILLED_WHILE_SAVING, *run_flags("broken")).returncode == -signal.SIGKILL
    monkeypatch.setattr(torch, "load", lambda *_, **__: pytest.fail("a pickle was loaded"))
    train("pretrain", run_flags("broken"), SONGS)
    assert "checkpoint-3" in capsys.readouterr().out
    train("pretrain", run_flags("whole"), SONGS)
    assert history(tmp_path / "broken", 9)[-1]["loss"] == pytest.approx(
        history(tmp_path / "whole", 9)[-1]["loss"], rel=1e-6
    )
    torch.testing.assert_close(weights(tmp_path / "broken"), weights(tmp_path / "whole"))


def test_the_bundled_model_is_fine_tuned_on_a_folder_of_songs(tmp_path, songs):
    assert main(["prepare", str(SONGS), "-o", str(tmp_path / "data")]) == 0
    train(
        "finetune",
        [
            f"--dataset={tmp_path / 'data'}",
            f"--output_dir={tmp_path / 'run'}",
            "--max_steps=10",
            "--logging_steps=5",
        ],
        SONGS,
    )
    first, last = history(tmp_path / "run", 10)
    assert last["loss_causal"] < first["loss_causal"] < 4
    assert_sings(
        pipeline("lyric-to-melody", model=tmp_path / "run")("a new song", seed=0)[0]["song"], "a new song"
    )


def test_ngrams_come_from_the_training_split_alone(prepared, tmp_path, capsys):
    assert main(["ngrams", str(prepared), "-o", str(tmp_path / "lexicons"), "--top=2"]) == 0
    output = capsys.readouterr().out
    assert "From 10 training songs" in output and output.count("  ->  ") == 4
    settings = {
        "dataset": prepared,
        "lexicons": tmp_path / "lexicons",
        "max_steps": 1,
        "eval_strategy": "steps",
        "eval_steps": 1,
    }
    train("pretrain", flags(tmp_path / "run", **settings), SONGS)
    assert history(tmp_path / "run", 1)[-1]["eval_bits_total"] > 10


@pytest.mark.parametrize("recipe", ["small", "base"])
@pytest.mark.parametrize(
    ("stage", "expected"),
    [("pretrain", (92, 250_000, 50_000, 3.5e-4)), ("finetune", (4, 100_000, 20_000, 5e-5))],
)
def test_the_papers_recipes(recipe, stage, expected):
    ours, args = parse_arguments(stage, ["--recipe", recipe, "--use_cpu"])
    assert (ours.batch_songs, args.max_steps, args.warmup_steps, args.learning_rate) == expected
    assert (args.adam_beta1, args.adam_beta2, args.adam_epsilon, args.weight_decay) == (0.9, 0.98, 1e-6, 0.01)
    assert (ours.max_length, ours.preset, args.lr_scheduler_type) == (768, recipe, "cosine")
    assert args.bf16 and getattr(args, "activation_checkpointing", args.gradient_checkpointing)
    assert ours.max_songs == (40_000 if (recipe, stage) == ("small", "pretrain") else None)


@pytest.mark.parametrize("recipe", ["demo", "mini"])
def test_an_ablation_is_fine_tuned_from_its_own_pre_training(recipe):
    def start(*given):
        return parse_arguments("finetune", [f"--recipe={recipe}", *given])[0].model_name_or_path

    assert start("--ablation=phrase") == f"runs/{recipe}-phrase/pretrain"
    assert start("--ablation=scratch") is None
    assert start("--ablation=phrase", "--model_name_or_path=mine") == "mine"


def test_an_ablation_starts_from_the_checkpoint_that_a_users_recipe_names(tmp_path):
    (recipe := tmp_path / "own.yaml").write_text("ablation: phrase\nfinetune: {model_name_or_path: mine}")
    assert parse_arguments("finetune", [f"--recipe={recipe}"])[0].model_name_or_path == "mine"


@pytest.mark.parametrize("ablation", ABLATIONS)
def test_each_ablation_trains(ablation, tmp_path):
    train(
        "finetune" if ablation == "scratch" else "pretrain",
        flags(tmp_path, ablation=ablation, max_steps=1, logging_steps=1),
        SONGS,
    )
    logged = {name.removeprefix("loss_") for name in history(tmp_path, 1)[0] if name.startswith("loss_")}
    assert logged == set(ABLATIONS[ablation]["objectives"] or ["causal"])
    aligned = json.loads((tmp_path / "config.json").read_text())["use_alignment"]
    assert aligned == (ablation not in ("scratch", "clm-no-alignment"))


def test_a_recipe_file_in_any_encoding_with_flags_on_top(tmp_path):
    (tmp_path / "my.yaml").write_text(
        "max_steps: 5\r\nlearning_rate: 1e-3\r\npretrain:\r\n  max_steps: 7\r\n", "utf-16"
    )
    args = parse_arguments("pretrain", [f"--recipe={tmp_path / 'my.yaml'}", "--learning_rate=0.5"])[1]
    assert (args.max_steps, args.learning_rate) == (7, 0.5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--recipe=nowhere"], "cannot read nowhere"),
        (["--recipe=mini"], "needs --dataset"),
        (["--dataset=nowhere"], "not a data set"),
        (["--lerning_rate=1"], "lerning_rate"),
        (["--objectives", "jazz"], "objectives"),
        (['--style_weights={"jazz": 1}'], "style_weights"),
        (['--config_overrides={"width": 1}'], "no setting width"),
        (['--source_weights={"jazz": 2}'], "source_weights cannot give jazz"),
        (['--source_weights={"": 0}'], "no songs to train on"),
        (["--label_smoothing_factor=0.1"], "label_smoothing_factor is not supported"),
        (["--fp16"], "float32 or bf16"),
        (["--optim=adamw_bnb_8bit"], "bitsandbytes"),
        (["--optim=sgd", "--use_muon"], "Muon with AdamW"),
        (['--lr_scheduler_kwargs={"bends": 1}', "--lr_scheduler_type=polynomial"], "bends"),
        (["--max_steps=2", "--num_train_epochs=1"], "not both"),
        (["--batch_tokens=100"], "at least 256"),
        (["--final_objectives", "causal"], "needs final_steps"),
        (["--learning_rate=nan"], "learning_rate must be at least 0"),
        (["--seed=-1"], "seed must be"),
        (["--report_to=nowhere"], "nowhere is not supported"),
        (["--ema_decay=1"], "ema_decay"),
        (["--final_rate=1"], "final_rate must be from 0"),
        (["--decay_steps=-1"], "decay_steps must be at least 0"),
        (["--decay_steps=9999", "--lr_scheduler_type=warmup_stable_decay"], "decay_steps must be at most"),
        (["--load_best_model_at_end"], "needs validation songs"),
        (["--ablation=scratch"], "no pre-training"),
        (["--model_name_or_path=songglm-mini", "--ablation=clm-no-alignment"], "new weights"),
    ],
)
def test_bad_settings_are_named(arguments, cause, tmp_path):
    with pytest.raises(SongError, match=cause):
        train("pretrain", [f"--output_dir={tmp_path}", *arguments], SONGS)


def test_muon_brings_singular_values_near_one():
    values = torch.linalg.svdvals(orthogonalize(torch.randn(2, 40, 16, generator=torch.manual_seed(0)) * 50))
    assert values.min() > 0.6 and values.max() < 1.25
