"""A saved folder is ready to share, and keeps the licence of the weights that it started from."""

import json

import pytest
from huggingface_hub import ModelCard
from support import ROOT, tiny_model
from transformers import AutoModel

from songglm_hf.checkpoints import BUNDLED_MODEL, save_checkpoint
from songglm_hf.checkpoints.cards import BASE_CARD_FILE
from songglm_hf.cli import main

MINI_CARD = (BUNDLED_MODEL / "README.md").read_text("utf-8")


def fields(folder):
    return ModelCard.load(folder / "README.md").data.to_dict()


def assert_inherits_from_mini(folder):
    expected = {name: value for name, value in fields(BUNDLED_MODEL).items() if name.startswith("license")}
    assert len(expected) == 3
    assert fields(folder).items() >= (expected | {"base_model": "songglm-mini"}).items()
    assert (folder / BASE_CARD_FILE).read_text("utf-8") == MINI_CARD


def test_the_licence_passes_down_a_line_of_saved_models(tmp_path):
    AutoModel.from_pretrained("songglm-mini").save_pretrained(tmp_path / "first")
    AutoModel.from_pretrained(tmp_path / "first").save_pretrained(tmp_path / "second")
    for folder in (tmp_path / "first", tmp_path / "second"):
        assert_inherits_from_mini(folder)
        assert fields(folder)["pipeline_tag"] == "lyric-to-melody"
        assert str(tmp_path) not in (folder / "README.md").read_text()
        module = json.loads((folder / "config.json").read_text())["auto_map"]["AutoConfig"].split(".")[0]
        assert (folder / f"{module}.py").is_file()


def test_new_weights_get_a_card_without_a_licence(tokenizer, tmp_path):
    tiny_model(tokenizer).save_pretrained(tmp_path)
    assert fields(tmp_path).keys() == {"language", "library_name", "pipeline_tag", "tags"}
    assert not (tmp_path / BASE_CARD_FILE).exists()


@pytest.mark.parametrize(
    "card", ["My words.", "---\r\ntags: [mine]\r\n---\r\nMy words.", "---\n[\n---\nMy words."]
)
def test_a_card_that_is_there_keeps_its_text(card, compose, tmp_path):
    (tmp_path / "README.md").write_bytes(card.encode())
    save_checkpoint(compose.model, compose.tokenizer, tmp_path)
    assert_inherits_from_mini(tmp_path)
    assert (tmp_path / "README.md").read_text().endswith("My words.")
    assert ("mine" in fields(tmp_path)["tags"]) == ("mine" in card)


def test_an_export_has_the_card_of_the_model_itself(tmp_path):
    assert main(["export", "songglm-mini", str(tmp_path / "export")]) == 0
    assert (tmp_path / "export" / "README.md").read_text("utf-8") == MINI_CARD
    assert not (tmp_path / "export" / BASE_CARD_FILE).exists()


@pytest.mark.parametrize("path", sorted((ROOT / "model_cards").iterdir()), ids=lambda path: path.stem)
def test_a_licence_that_the_hub_does_not_know_has_a_link(path):
    card = ModelCard.load(path).data.to_dict()
    if card["license"] == "other":
        link = card["license_link"]
        assert link.startswith("https://") or path.resolve().with_name(link).is_file()
    else:
        assert card["license"] == "apache-2.0"
