import numpy as np
import pytest
import torch
from support import FORMS, random_lyrics, tiny_model

from songglm_hf.checkpoints import load_composer
from songglm_hf.network import array_layers, embeddings
from songglm_hf.network import decoder as decoder_module
from songglm_hf.network.array_network import can_read_notes
from songglm_hf.network.decoder import Decoder
from songglm_hf.network.features import FeatureSum
from songglm_hf.network.sampling import Sampling
from songglm_hf.tokens import vocabulary as v

QUICK_FORMS = [name for name in FORMS if "paper" not in name and name != "no relative heads"]


def scores_while_singing(model, prompts, forks):
    """Every choice's log odds. The choices are the same for any network, so two runs can be compared."""
    seen, luck = [], np.random.default_rng(0)

    def process(tokens, scores):
        seen.append(scores[(tokens[:, -1, v.TYPE] != v.PAD)])
        return luck.random(scores.shape)

    with torch.inference_mode():
        decoder = Decoder(model, prompts, Sampling(do_sample=False), None, (55, 70), process=process)
        decoder.fork(forks)
        decoder.sing(2)
        decoder.join(np.arange(len(prompts)) * forks + forks - 1)
        decoder.sing()
    return decoder, seen


def assert_the_modules_agree(model, prompts, monkeypatch, forks=3):
    decoder, quick = scores_while_singing(model, prompts, forks)
    monkeypatch.setattr(decoder_module, "can_read_notes", lambda model: False)
    other_decoder, usual = scores_while_singing(model, prompts, forks)
    assert decoder.reader and not other_decoder.reader and len(quick) > 20
    for first, second in zip(quick, usual, strict=True):
        np.testing.assert_allclose(first, second, atol=2e-3)


@pytest.mark.parametrize("form", QUICK_FORMS)
def test_the_reader_scores_new_tunes_as_the_modules_do(tokenizer, form, monkeypatch):
    texts = ["over the river\nover the stone", random_lyrics(1, 1), "remember"]
    prompts = tokenizer(texts, style="rock", padding=True, return_tensors="np")["input_ids"]
    assert_the_modules_agree(tiny_model(tokenizer, **FORMS[form]), prompts, monkeypatch)


@pytest.mark.parametrize("has_onednn", {False, array_layers._HAS_ONEDNN})
def test_so_it_does_for_many_rows(tokenizer, has_onednn, monkeypatch):
    monkeypatch.setattr(array_layers, "_HAS_ONEDNN", has_onednn)
    prompts = tokenizer(["over the river", "far away"], padding=True, return_tensors="np")["input_ids"]
    assert_the_modules_agree(tiny_model(tokenizer, **FORMS["plan and echoes"]), prompts, monkeypatch, forks=9)


def test_the_bundled_model_composes_and_rewrites_the_same_without_the_reader(monkeypatch):
    compose = load_composer()

    def songs():
        new = compose(
            "Hold on to the light\nHold on to the night", style="rock", seed=0, num_return_sequences=2
        )
        return new, compose(song=new[0]["song"], rewrite=[0], seed=1)

    quick = songs()
    monkeypatch.setattr(decoder_module, "can_read_notes", lambda model: False)
    assert songs() == quick


def test_an_input_that_names_no_classes_goes_through_its_module(tokenizer, monkeypatch):
    monkeypatch.setitem(embeddings.INPUTS, "height", (lambda config: FeatureSum({"pitch": 128}, 4), ()))
    assert not can_read_notes(tiny_model(tokenizer))


def test_int8_layers_are_called_as_they_are(tokenizer, monkeypatch):
    model = tiny_model(tokenizer).to_int8()
    prompts = tokenizer(["over the river and far away"], return_tensors="np")["input_ids"]
    calls = []
    forward = type(model.model.layers[0].up).forward
    monkeypatch.setattr(type(model.model.layers[0].up), "forward", lambda *a: calls.append(1) or forward(*a))
    decoder, seen = scores_while_singing(model, prompts, 1)
    assert decoder.reader and len(calls) > len(seen) / 6


@pytest.mark.parametrize(
    "change",
    [
        lambda model: model.bfloat16(),
        lambda model: model.model.layers[0].register_forward_hook(lambda *_: None),
        lambda model: model.model.set_input_embeddings(torch.nn.Embedding(9, 4)),
    ],
)
def test_a_changed_model_goes_through_its_modules(tokenizer, change):
    model = tiny_model(tokenizer)
    assert can_read_notes(model)
    change(model)
    assert not can_read_notes(model)
