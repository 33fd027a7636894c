"""Pushing to a stand-in for the Hub, and loading from it.

The Hub's libraries read their endpoint at import, so the user's programs run in another process. They share
one, since importing Transformers takes seconds.
"""

import json
import os
import threading

import pytest
from hub_stand_in import HubStandIn
from huggingface_hub import ModelCard
from support import EXAMPLES, LOOPBACK_ONLY, TINY, run_python

from songglm_hf import Song
from songglm_hf.cli import main

# This one runs first, since it must not find the package imported.
LOAD_AN_EXPORT = """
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
compose("sing to me", seed=1)[0]["song"].save("exported.json")
model.save_pretrained("saved", push_to_hub=True, repo_id="me/saved")
"""
PUSH_A_CHECKPOINT = """
from songglm_hf.cli import main

bundled = pipeline("lyric-to-melody")
bundled.model.push_to_hub("me/tunes")
bundled.tokenizer.push_to_hub("me/tunes")
fetched = pipeline("lyric-to-melody", model="me/tunes")
assert fetched.copy_guard is not None
fetched("sing to me", seed=1)[0]["song"].save("pipeline.json")
open("words.txt", "w").write("sing to me")
assert main("compose words.txt -o command.json --seed 1 --model me/tunes".split()) == 0
assert main("compose words.txt -o none.json --model me/nothing".split()) == 1
assert fetched.standalone is None
standalone = pipeline(model="songglm-open")
standalone.model.push_to_hub("me/open")
standalone.tokenizer.push_to_hub("me/open")
assert pipeline("lyric-to-melody", model="me/open")("sing", seed=1) == standalone("sing", seed=1)
"""
TRAIN_AND_PUSH = f"""
from datasets import config, load_dataset
from songglm_hf.training.run import train

config.USE_PARQUET_EXPORT = False  # that is another server
load_dataset("data").push_to_hub("me/songs")
flags = ["--dataset=me/songs", "--max_steps=1", "--batch_songs=2"]
tiny = '--config_overrides={json.dumps(TINY)}'
train("pretrain", [*flags, tiny, "--output_dir=streamed", "--streaming"], None)
train("finetune", [*flags, "--output_dir=whole", "--push_to_hub", "--hub_model_id=me/trained"], None)
"""
COMPLETE_FOLDER = {
    *("config.json", "model.safetensors", "copy_guard.safetensors"),
    *("load_songglm.py", "README.md", "BASE_MODEL_CARD.md"),
}


@pytest.fixture(scope="module")
def hub():
    with HubStandIn() as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def folder(hub, tmp_path_factory):
    """Where the programs have run. What they printed is in output.txt."""
    folder = tmp_path_factory.mktemp("hub")
    assert main(["export", "songglm-mini", str(folder / "export")]) == 0
    assert main(["prepare", str(EXAMPLES / "songs"), "-o", str(folder / "data"), "--workers=1"]) == 0
    settings = {"HF_ENDPOINT": hub.address, "HF_HOME": str(folder / "home"), "HF_HUB_OFFLINE": "0"}
    settings |= {"HF_TOKEN": "stand-in", "HF_HUB_DISABLE_XET": "1", "HF_UPDATE_DOWNLOAD_COUNTS": "0"}
    program = LOOPBACK_ONLY + LOAD_AN_EXPORT + PUSH_A_CHECKPOINT + TRAIN_AND_PUSH
    result = run_python("-c", program, cwd=folder, env=os.environ | settings, text=True)
    assert result.returncode == 0, result.stderr
    (folder / "output.txt").write_text(result.stdout)
    return folder


def test_a_pushed_checkpoint_loads_by_its_id(folder, compose):
    expected = compose("sing to me", seed=1)[0]["song"]
    assert Song.load(folder / "pipeline.json") == Song.load(folder / "command.json") == expected


def test_an_export_loads_with_trust_remote_code_and_no_import(folder, compose):
    assert Song.load(folder / "ids.json").lyrics == "the night"
    assert Song.load(folder / "exported.json") == compose("sing to me", seed=1)[0]["song"]


def test_a_pushed_data_set_trains_streamed_or_not_and_the_trainer_pushes(folder, hub):
    assert (folder / "output.txt").read_text().count("Trained.") == 2
    pushed = hub.repositories["models", "me/trained"]
    assert pushed["model.safetensors"] == (folder / "whole" / "model.safetensors").read_bytes()


@pytest.mark.parametrize(
    ("name", "base_model"),
    [("me/tunes", "songglm-mini"), ("me/trained", "songglm-mini"), ("me/saved", "me/exported")],
)
def test_what_is_pushed_is_complete_and_keeps_its_licence(folder, hub, name, base_model):
    pushed = hub.repositories["models", name]
    assert pushed.keys() >= COMPLETE_FOLDER and "auto_map" in json.loads(pushed["config.json"])
    card = ModelCard(pushed["README.md"].decode()).data
    assert (card.pipeline_tag, card.base_model, card.license) == ("lyric-to-melody", base_model, "other")
    assert "Yu, Srivastava and Canales" in pushed["BASE_MODEL_CARD.md"].decode()


@pytest.mark.parametrize("name", [["songglm-small"], ["--config-only", "songglm-base"]])
def test_a_recipe_is_exported_without_weights(name, tmp_path):
    assert main(["export", *name, str(tmp_path / "export")]) == 0
    assert {path.name for path in (tmp_path / "export").iterdir()} == {
        "README.md",
        "config.json",
        "load_songglm.py",
    }
    assert "no weights" in (tmp_path / "export" / "README.md").read_text()
