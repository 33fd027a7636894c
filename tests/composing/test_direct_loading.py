"""Composing without Transformers gives what the pipeline gives."""

import shutil

import pytest
from support import ROOT, run_python

from songglm_hf import LyricToMelodyPipeline, Song, SongError
from songglm_hf.checkpoints import BUNDLED_MODEL, load_composer, load_pipeline
from songglm_hf.composing.song_composer import SongComposer

TEXT = "Hold on, the tide is turning\nHold on, the night is through"
COMMAND = """
import sys
from songglm_hf.cli import main

assert main(["compose", "in.txt", "-o", "song.json", "--seed", "3"]) == 0
assert not {"transformers", "datasets"} & sys.modules.keys()
"""


def test_the_command_imports_no_transformers_and_gives_the_pipelines_song(compose, tmp_path):
    (tmp_path / "in.txt").write_text(TEXT)
    result = run_python("-c", COMMAND, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert Song.load(tmp_path / "song.json") == compose(TEXT, seed=3)[0]["song"]


@pytest.mark.parametrize("version", ["formats_v1", "formats_v2"])
def test_released_checkpoints_open_directly(version):
    folder = ROOT / "tests" / version / "checkpoint"
    direct = load_composer(folder)
    assert isinstance(direct, SongComposer) and direct(TEXT, seed=0) == load_pipeline(folder)(TEXT, seed=0)


def test_any_other_folder_is_left_to_transformers(compose, tmp_path):
    compose.model.save_pretrained(tmp_path / "shards", max_shard_size="5MB")
    compose.tokenizer.save_pretrained(tmp_path / "shards")
    assert isinstance(load_composer(tmp_path / "shards"), LyricToMelodyPipeline)

    shutil.copytree(BUNDLED_MODEL, tmp_path / "damaged")
    (tmp_path / "damaged" / "model.safetensors").write_bytes(b"not weights")
    with pytest.raises(SongError, match="cannot load the checkpoint"):
        load_composer(tmp_path / "damaged")
