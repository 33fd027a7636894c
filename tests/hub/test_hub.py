"""The Hub libraries read their endpoint at import, so each user's program runs in a process of its own."""

import json
import os
import threading

import pytest
from hub_stand_in import HubStandIn
from support import EXAMPLES, LOOPBACK_ONLY, TINY, run_python

from songglm_hf import Song
from songglm_hf.cli import main


@pytest.fixture(scope="module")
def hub():
    with HubStandIn() as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def run(hub, tmp_path):
    settings = {"HF_ENDPOINT": hub.address, "HF_HOME": str(tmp_path / "home"), "HF_HUB_OFFLINE": "0"}
    settings |= {"HF_TOKEN": "stand-in", "HF_HUB_DISABLE_XET": "1", "HF_UPDATE_DOWNLOAD_COUNTS": "0"}

    def run_program(program):
        result = run_python("-c", LOOPBACK_ONLY + program, cwd=tmp_path, env=os.environ | settings, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run_program


def test_a_pushed_checkpoint_loads_by_its_id(run, hub, compose, tmp_path):
    run("""
from pathlib import Path
import numpy
from songglm_hf.cli import main
from songglm_hf.composing.copy_guard import CopyGuard
from transformers import pipeline

bundled = pipeline("lyric-to-melody")
if bundled.copy_guard is None:
    CopyGuard(numpy.ones(64, "uint8")).save(".")
    bundled.model.copy_guard_file = Path("copy_guard.safetensors")
bundled.model.push_to_hub("me/tunes")
bundled.tokenizer.push_to_hub("me/tunes")
fetched = pipeline("lyric-to-melody", model="me/tunes")
assert fetched.copy_guard is not None
fetched("sing to me", seed=1)[0]["song"].save("pipeline.json")
open("words.txt", "w").write("sing to me")
assert main("compose words.txt -o command.json --seed 1 --model me/tunes".split()) == 0
assert main("compose words.txt -o none.json --model me/nothing".split()) == 1
""")
    assert {"config.json", "model.safetensors", "tokenizer.json"} <= hub.repositories[
        "models", "me/tunes"
    ].keys()
    expected = compose("sing to me", seed=1)[0]["song"]
    assert Song.load(tmp_path / "pipeline.json") == Song.load(tmp_path / "command.json") == expected


def test_an_export_loads_with_trust_remote_code_and_no_import(run, compose, tmp_path):
    assert main(["export", "songglm-mini", str(tmp_path / "export")]) == 0
    assert "Yu, Srivastava and Canales" in (tmp_path / "export" / "README.md").read_text()
    run("""
from huggingface_hub import create_repo, upload_folder
from transformers import AutoModel, AutoTokenizer, pipeline

create_repo("me/exported")
upload_folder(repo_id="me/exported", folder_path="export")
assert "songglm_hf" not in sys.modules
model = AutoModel.from_pretrained("me/exported", trust_remote_code=True)
tokenizer = AutoTokenizer.from_pretrained("me/exported", trust_remote_code=True)
ids = model.generate(**tokenizer("the night", return_tensors="pt"), seed=1)
tokenizer.decode_song(ids[0]).save("ids.json")
compose = pipeline("lyric-to-melody", model="me/exported", trust_remote_code=True)
compose("sing to me", seed=1)[0]["song"].save("song.json")
""")
    assert Song.load(tmp_path / "ids.json").lyrics == "the night"
    assert Song.load(tmp_path / "song.json") == compose("sing to me", seed=1)[0]["song"]


@pytest.mark.parametrize("name", [["songglm-small"], ["--config-only", "songglm-base"]])
def test_a_recipe_is_exported_without_weights(name, tmp_path):
    assert main(["export", *name, str(tmp_path / "export")]) == 0
    assert {path.name for path in (tmp_path / "export").iterdir()} == {
        "README.md",
        "config.json",
        "load_songglm.py",
    }
    assert "no weights" in (tmp_path / "export" / "README.md").read_text()


def test_a_pushed_data_set_trains_streamed_or_not_and_the_trainer_pushes(run, hub, tmp_path):
    assert main(["prepare", str(EXAMPLES / "songs"), "-o", str(tmp_path / "data"), "--workers=1"]) == 0
    flags = ["--dataset=me/songs", "--max_steps=2", f"--config_overrides={json.dumps(TINY)}"]
    output = run(f"""
from datasets import config, load_dataset
from songglm_hf.training.run import train

config.USE_PARQUET_EXPORT = False  # that is another server
load_dataset("data").push_to_hub("me/songs")
train("pretrain", [*{flags}, "--output_dir=streamed", "--streaming"], None)
train("pretrain", [*{flags}, "--output_dir=whole", "--push_to_hub", "--hub_model_id=me/trained"], None)
""")
    assert output.count("Trained.") == 2
    pushed = hub.repositories["models", "me/trained"]
    assert pushed["model.safetensors"] == (tmp_path / "whole" / "model.safetensors").read_bytes()
