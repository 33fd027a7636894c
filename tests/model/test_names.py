"""Transformers' own calls open the bundled models by name, in any folder, without asking the Hub."""

import pytest
import torch
import transformers.utils.hub
from support import tiny_model
from transformers import AutoConfig, AutoModel, AutoTokenizer, pipeline

from songglm_hf import SongError, SongGLMConfig, SongTokenizer, modeling_songglm
from songglm_hf.checkpoints import BUNDLED_MODEL, OPEN_MODEL, load_composer, save_checkpoint
from songglm_hf.network.settings import PRESETS


@pytest.fixture(autouse=True)
def hub_requests(tmp_path, monkeypatch):
    """An empty folder, and the names that Transformers would have asked the Hub for."""
    monkeypatch.chdir(tmp_path)
    asked = []

    def record(name, *_, **__):
        asked.append(name)
        raise OSError("there is no Hub in this test")

    for function in ("hf_hub_download", "snapshot_download"):
        monkeypatch.setattr(transformers.utils.hub, function, record)
    for method in ("resolve_revision", "model_info"):
        monkeypatch.setattr(f"huggingface_hub.HfApi.{method}", staticmethod(record), raising=False)
    return asked


@pytest.fixture
def narrow_base(monkeypatch):
    """Base at twice mini's width, which grows in a moment. The tests of growing load the real size."""
    mini = SongGLMConfig.from_pretrained("songglm-mini")
    shape = {"hidden_size": 2 * mini.hidden_size, "num_hidden_layers": mini.num_hidden_layers + 1}
    monkeypatch.setitem(PRESETS, "base", PRESETS["mini"] | shape)


@pytest.mark.parametrize("name", ["songglm-mini", "songglm-base"])
def test_each_call_takes_a_name(name, narrow_base, compose, hub_requests, tmp_path):
    mini = compose.model.config
    config, model = AutoConfig.from_pretrained(name), AutoModel.from_pretrained(name)
    assert config.hidden_size == model.config.hidden_size == mini.hidden_size * (1 + name.endswith("base"))
    assert (model.name_or_path, model.training) == (name, False)
    assert model.copy_guard_file == compose.model.copy_guard_file
    assert AutoTokenizer.from_pretrained(name)("a star") == compose.tokenizer("a star")

    (expected,) = compose("Morning star", seed=0, raw=True)
    for by_name in (pipeline(model=name), load_composer(name)):
        assert by_name("Morning star", seed=0, raw=True)[0]["song"] == expected["song"]
    assert hub_requests == [] and not any(tmp_path.iterdir())


def test_each_call_takes_the_open_models_name(hub_requests, tmp_path):
    model, tokenizer = (
        AutoModel.from_pretrained("songglm-open"),
        AutoTokenizer.from_pretrained("songglm-open"),
    )
    assert (model.name_or_path, model.standalone_folder) == ("songglm-open", OPEN_MODEL)
    assert AutoConfig.from_pretrained("songglm-open").vocab_size == len(tokenizer)
    assert len(tokenizer) != len(AutoTokenizer.from_pretrained("songglm-mini"))
    by_pipeline, directly = pipeline(model="songglm-open"), load_composer("songglm-open")
    assert by_pipeline("Morning star", seed=0) == directly("Morning star", seed=0)
    assert hub_requests == [] and not any(tmp_path.iterdir())


def test_the_config_of_base_is_that_of_mini_grown():
    expected = SongGLMConfig.from_pretrained(BUNDLED_MODEL).grown().to_dict()
    assert SongGLMConfig.from_pretrained("songglm-base").to_dict() == expected
    assert AutoConfig.from_pretrained("songglm-base", dropout=0.3).dropout == 0.3


def test_base_takes_loading_options_and_says_once_that_it_is_grown(narrow_base, caplog):
    modeling_songglm._say_that_base_is_grown.cache_clear()
    halved = AutoModel.from_pretrained("songglm-base", dtype=torch.bfloat16, device_map="auto")
    plain = modeling_songglm.SongGLMForBlankInfilling.from_pretrained("songglm-base", dropout=0.3)
    assert (halved.dtype, plain.dtype, plain.config.dropout) == (torch.bfloat16, torch.float32, 0.3)
    assert caplog.text.count("songglm-base is songglm-mini grown") == 1


@pytest.mark.parametrize("name", ["songglm-mini", "songglm-base"])
def test_an_adapter_finds_its_model_by_name(name, narrow_base, compose, songs, hub_requests):
    peft = pytest.importorskip("peft")
    settings = peft.LoraConfig(target_modules=["qkv"], r=2, init_lora_weights=False)
    adapted = peft.get_peft_model(AutoModel.from_pretrained(name), settings).eval()
    adapted.save_pretrained("adapter", save_embedding_layers=False)
    assert peft.PeftConfig.from_pretrained("adapter").base_model_name_or_path == name
    ids = compose.tokenizer(songs[0], return_tensors="pt")["input_ids"]
    loaded, expected, without = (
        model(input_ids=ids, labels=ids).loss.item()
        for model in (AutoModel.from_pretrained("adapter"), adapted, compose.model)
    )
    assert loaded == pytest.approx(expected, rel=1e-4) and loaded != pytest.approx(without, rel=1e-3)
    assert hub_requests == []


@pytest.mark.parametrize("name", ["songglm-mini", "songglm-open", "songglm-base"])
def test_a_folder_of_that_name_wins(name, tokenizer, tmp_path):
    save_checkpoint(tiny_model(tokenizer), tokenizer, tmp_path / name)
    compose = pipeline(model=name)
    assert compose.model.config.hidden_size == AutoConfig.from_pretrained(name).hidden_size == 48
    assert compose.tokenizer.get_vocab() == SongTokenizer.from_pretrained(name).get_vocab()
    assert compose.tokenizer.get_vocab() == tokenizer.get_vocab()


def test_any_other_name_goes_to_the_hub(hub_requests):
    for name in ("songglm-huge", "someone/songglm-base"):
        with pytest.raises(OSError):
            AutoConfig.from_pretrained(name)
        assert name in hub_requests
    with pytest.raises(SongError, match="songglm-small is a recipe"):
        AutoModel.from_pretrained("songglm-small")
