"""songglm-base is mini in a larger shape."""

import shutil

import pytest
import torch
from support import tiny_model
from training_support import SONGS, history
from transformers import AutoModel, AutoTokenizer, pipeline

from songglm_hf import (
    DataCollatorForHierarchicalInfilling,
    SongError,
    SongGLMConfig,
    SongGLMForBlankInfilling,
    SongTokenizer,
)
from songglm_hf.checkpoints.saving import save_checkpoint
from songglm_hf.cli import main
from songglm_hf.names import COPY_GUARD_FILE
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


def test_songglm_base_loads_by_name_and_composes_as_mini_does(songs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SongError, match="songglm export songglm-base"):
        SongGLMForBlankInfilling.from_pretrained("songglm-base")
    assert main(["export", "songglm-base"]) == 0
    base, tokenizer = AutoModel.from_pretrained("songglm-base"), AutoTokenizer.from_pretrained("songglm-base")
    card = (tmp_path / "songglm-base" / "README.md").read_text().split("# songglm-base\n\n")[1]
    shutil.rmtree("songglm-base")
    assert card.startswith("**This is songglm-mini in base's shape. It has had no training at that size.**")
    assert (base.config.hidden_size, base.config.num_hidden_layers) == (1536, 8)
    assert base.num_parameters() == pytest.approx(200e6, rel=0.1)

    mini = SongGLMForBlankInfilling.from_pretrained("songglm-mini")
    assert SongGLMConfig.from_pretrained("songglm-mini").hidden_size == mini.config.hidden_size
    ids = SongTokenizer.from_pretrained("songglm-mini")(songs[0], return_tensors="pt")["input_ids"]
    with torch.no_grad():
        assert base(ids, labels=ids).loss.item() == pytest.approx(mini(ids, labels=ids).loss.item(), rel=1e-4)
    from_base, from_mini = (
        pipeline("lyric-to-melody", model=model, tokenizer=tokenizer)("Morning star", seed=0, raw=True)
        for model in (base, mini)
    )
    assert from_base[0]["song"].notes == from_mini[0]["song"].notes
