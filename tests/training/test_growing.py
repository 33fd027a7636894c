"""songglm-base is mini in a larger shape."""

import pytest
import torch
from huggingface_hub import ModelCard
from support import tiny_model
from training_support import SONGS, history
from transformers import AutoModel

from songglm_hf import (
    DataCollatorForHierarchicalInfilling,
    SongError,
    SongTokenizer,
)
from songglm_hf.checkpoints.saving import save_checkpoint
from songglm_hf.cli import main
from songglm_hf.names import COPY_GUARD_FILE
from songglm_hf.network.settings import PRESETS
from songglm_hf.training.growing import grow, grown_config
from songglm_hf.training.run import train

LARGER = {
    "num_hidden_layers": 3,
    "hidden_size": 192,
    "num_attention_heads": 8,
    "intermediate_size": 96,
    "head_size": 48,
    "embedding_sizes": {"text": 72}
    | dict.fromkeys(("position", "pitch", "duration"), 56)
    | dict.fromkeys(("bar", "tempo", "word", "phrase", "type"), 12),
    "vocab_size": 500,
    "dropout": 0.0,
}


def larger(model):
    return grow(model, grown_config(model.config, "mini", **LARGER))


def batch_for(model, tokenizer, songs):
    collator = DataCollatorForHierarchicalInfilling(
        tokenizer, None, ["causal", "phrase"], 96, model.config.use_plan
    )
    return collator.collate(songs[:4], range(4), seed=0)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"use_plan": True, "use_fine_traits": True, "use_echoes": True},
        {"use_alignment": False, "num_attention_heads": 4},
    ],
)
def test_a_grown_model_has_the_same_losses(tokenizer, songs, settings):
    model = tiny_model(tokenizer, **settings)
    with torch.no_grad():
        for weight in model.parameters():  # biases, norms and counters start out too plain to tell
            weight += 0.1 * torch.randn_like(weight)
    batch = batch_for(model, tokenizer, songs)
    torch.testing.assert_close(
        larger(model)(**batch).attribute_losses, model(**batch).attribute_losses, rtol=1e-4, atol=1e-3
    )


def test_training_parts_the_copies_and_reaches_every_new_unit(tokenizer, songs):
    grown = larger(tiny_model(tokenizer))  # left in eval mode, since dropout would part the copies anyway
    batch, optimizer = batch_for(grown, tokenizer, songs), torch.optim.Adam(grown.parameters(), 1e-3)

    def spread():
        copies = grown.model(batch["input_ids"]).last_hidden_state.unflatten(-1, (4, 48))
        return copies.std(-2).mean().item()

    assert spread() < 1e-5
    for _ in range(3):
        optimizer.zero_grad()
        grown(**batch).loss.backward()
        optimizer.step()
    assert spread() > 0.01
    for name, weight in grown.named_parameters():
        if weight.ndim == 2:
            assert weight.grad.any(0).all(), name
        if weight.ndim == 2 and ".layers." in name:
            assert weight.grad.any(1).all(), name


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"hidden_size": 60}, "60, does not divide 1536"),
        ({"num_hidden_layers": 9}, "9, is over 8"),
        ({"paper_form": True}, "use_relative_heads"),
    ],
)
def test_a_shape_that_cannot_grow_is_named(tokenizer, settings, cause):
    with pytest.raises(SongError, match=cause):
        grow(tiny_model(tokenizer, **settings))


def test_the_base_recipe_starts_from_a_grown_model_and_adds_the_new_words(songs, prepared, tmp_path):
    few_words = SongTokenizer.from_lyrics([songs[0].lyrics])
    save_checkpoint(larger(tiny_model(few_words)), few_words, tmp_path / "grown")
    (tmp_path / "grown" / COPY_GUARD_FILE).write_bytes(b"its tunes")
    settings = "--recipe=base --max_steps=1 --logging_steps=1 --batch_songs=2 --bf16=false --eval_strategy=no"
    places = [f"--model_name_or_path={tmp_path / 'grown'}", f"--output_dir={tmp_path / 'run'}"]
    train("finetune", [*settings.split(), *places, f"--dataset={prepared}"], SONGS)
    assert history(tmp_path / "run", 1)[0]["loss_causal"] > 0
    vocabulary = SongTokenizer.from_pretrained(tmp_path / "run").get_vocab()
    assert few_words.get_vocab().items() < vocabulary.items() and "jingle" in vocabulary
    assert main(["export", str(tmp_path / "run"), str(tmp_path / "export")]) == 0
    assert (tmp_path / "export" / COPY_GUARD_FILE).read_bytes() == b"its tunes"


def test_songglm_base_has_the_papers_size_and_computes_what_mini_does(songs, compose):
    base = AutoModel.from_pretrained("songglm-base")
    assert (base.config.hidden_size, base.config.num_hidden_layers) == (1536, 8)
    assert base.num_parameters() == pytest.approx(200e6, rel=0.1)
    ids = compose.tokenizer(songs[0], return_tensors="pt")["input_ids"]
    with torch.no_grad():
        from_base, from_mini = (model(ids, labels=ids).loss.item() for model in (base, compose.model))
    assert from_base == pytest.approx(from_mini, rel=1e-4)


def test_the_export_of_base_holds_the_weights_that_its_name_gives(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(PRESETS, "base", PRESETS["mini"] | {"hidden_size": 384})
    by_name = AutoModel.from_pretrained("songglm-base")
    assert main(["export", "songglm-base"]) == 0
    exported = AutoModel.from_pretrained(tmp_path / "songglm-base")
    torch.testing.assert_close(exported.state_dict(), by_name.state_dict(), atol=0, rtol=0)
    card = ModelCard.load(tmp_path / "songglm-base" / "README.md")
    assert (card.data.base_model, card.data.license) == ("songglm-mini", "other")
    assert "# songglm-base\n\n**This is songglm-mini in base's shape. It has had no training" in card.text
    assert "Yu, Srivastava and Canales" in card.text
