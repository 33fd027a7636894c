import numpy as np
import pytest
import torch
from support import FORMS, run_python, tiny_model
from transformers import AutoModel

from songglm_hf import SongError, SongGLMConfig, SongGLMForBlankInfilling
from songglm_hf.modeling_songglm import prefix_mask
from songglm_hf.network.linear import Linear
from songglm_hf.tokens import vocabulary as v
from songglm_hf.tokens.encoding import lay_out, pad_rows


@pytest.fixture(params=FORMS)
def model(request, tokenizer):
    with torch.no_grad():
        yield tiny_model(tokenizer, **FORMS[request.param])


def infilling(tokenizer, song, blank_words=(0, 3, 4, 5, 9)):
    """A whole sequence, and where its Part C starts."""
    words, notes = tokenizer.encode_song(song)
    prompt, answer = lay_out(words, notes, np.isin(np.arange(len(words)), blank_words))
    return torch.from_numpy(np.concatenate([prompt, answer]))[None], len(prompt)


@pytest.mark.parametrize(("name", "millions"), [("small", 57), ("base", 200)])
@pytest.mark.parametrize("paper_form", [False, True])
def test_presets_have_the_papers_size(name, millions, paper_form):
    with torch.device("meta"):
        model = SongGLMForBlankInfilling(SongGLMConfig.from_preset(name, paper_form))
    assert model.num_parameters() == pytest.approx(millions * 1e6, rel=0.1)


def test_the_prefix_mask_is_the_papers():
    ids = torch.zeros(1, 5, v.TOKEN_WIDTH, dtype=torch.long)
    ids[0, :, v.TYPE] = torch.tensor([v.WORD_TYPE, v.MASK, v.NOTE_TYPE, v.BOS, v.NOTE_TYPE])
    rows = prefix_mask(ids, torch.ones(1, 5, dtype=torch.bool))[0, 0].long().tolist()
    assert rows == [[1, 1, 1, 0, 0]] * 3 + [[1, 1, 1, 1, 0], [1, 1, 1, 1, 1]]


def test_cached_and_uncached_logits_agree(model, tokenizer, songs):
    ids, start = infilling(tokenizer, songs[0])
    output = model(ids[:, :start], use_cache=True)
    steps = [
        model(token, past_key_values=output.past_key_values).logits for token in ids[:, start:].split(1, 1)
    ]
    torch.testing.assert_close(torch.cat([output.logits, *steps], 1), model(ids).logits, atol=1e-4, rtol=1e-4)


@pytest.mark.parametrize("side", ["left", "right"])
def test_padding_changes_nothing(model, tokenizer, songs, side):
    short, long = infilling(tokenizer, songs[0])[0], tokenizer(songs[3], return_tensors="pt")["input_ids"]
    batch = torch.from_numpy(pad_rows([short[0].numpy(), long[0].numpy()], 150, side))
    mask = batch[..., v.TYPE] != v.PAD
    batch[~mask] = short[0, 2]  # whatever lies under the mask
    torch.testing.assert_close(
        model(batch, mask).logits[0, mask[0]], model(short).logits[0], atol=1e-4, rtol=1e-4
    )
    losses = model(batch, mask, labels=batch).attribute_losses
    torch.testing.assert_close(
        losses[0], model(short, labels=short).attribute_losses[0], atol=1e-3, rtol=1e-4
    )


def test_no_position_sees_a_later_target(model, tokenizer, songs):
    ids, start = infilling(tokenizer, songs[0])
    whole = model(ids).logits
    for stop in range(start, ids.shape[1]):
        torch.testing.assert_close(model(ids[:, :stop]).logits, whole[:, :stop], atol=1e-4, rtol=1e-4)
    changed = ids.clone()
    changed[0, start, v.PITCH] += 5
    moved = (model(changed).logits - whole).abs().amax(-1)[0] > 1e-3
    assert not moved[:start].any() and moved[start:].all()


def test_a_chained_head_never_sees_its_own_target_or_a_later_one(tokenizer, songs):
    model, (ids, start) = tiny_model(tokenizer), infilling(tokenizer, songs[0])
    body = model.model(ids)
    hidden, cursor = body.last_hidden_state[:, start], body.cursor.at((slice(None), start))
    names = list(model.heads.sizes)

    def logits_given(changed):
        seen = {}
        model.heads.decide(
            hidden, cursor, lambda n, x: np.full(len(seen.setdefault(n, x)), 1 + (n == changed))
        )
        return seen

    plain = logits_given(None)
    for index, name in enumerate(names):
        moved = [not torch.equal(plain[other], logits) for other, logits in logits_given(name).items()]
        assert moved == [later > index for later in range(len(names))]


def test_bookkeeping_in_torch_as_on_a_gpu_gives_the_same(model, tokenizer, songs, monkeypatch):
    ids, prompt = infilling(tokenizer, songs[0])[0], tokenizer("over the river", return_tensors="pt")

    def results():
        return model(ids).logits, model(ids, labels=ids).loss, model.generate(**prompt, seed=0)

    expected = results()
    monkeypatch.setattr(torch.Tensor, "is_cpu", False)
    assert isinstance(model.model(ids).cursor.slot, torch.Tensor)
    torch.testing.assert_close(results(), expected, atol=1e-4, rtol=1e-4)


def test_int8_stays_close_and_cannot_be_saved(tokenizer, songs, tmp_path):
    model, (ids, start) = tiny_model(tokenizer), infilling(tokenizer, songs[0])
    exact = model.model(ids).last_hidden_state
    prompt = model.to_int8().model(ids[:, :start], use_cache=True)
    step = model.model(ids[:, start : start + 1], past_key_values=prompt.past_key_values)
    rounded = torch.cat([prompt.last_hidden_state, step.last_hidden_state], 1)
    assert 0 < (rounded - exact[:, : start + 1]).abs().max() < 0.1
    with pytest.raises(SongError, match="int8"):
        model.save_pretrained(tmp_path)


def test_a_transposed_song_is_the_same_to_the_model(tokenizer, songs):
    from dataclasses import replace

    song = next(song for song in songs if song.key == "C major")
    higher = replace(song, key="E major", notes=[replace(note, pitch=note.pitch + 16) for note in song.notes])
    ids = tokenizer([song, higher], return_tensors="pt")["input_ids"]
    losses = tiny_model(tokenizer)(ids, labels=ids).attribute_losses
    assert losses[0, -1].item() == pytest.approx(losses[1, -1].item(), rel=0.02)


def test_the_papers_form_ignores_every_extra_column(tokenizer, songs):
    model, ids = tiny_model(tokenizer, paper_form=True), infilling(tokenizer, songs[0])[0]
    other = ids.clone()
    other[..., [v.SYLLABLE, v.STRESS, v.ENDING, v.STYLE, v.METER, v.KEY, v.CENTIBPM, v.SHIFT]] = 1
    assert torch.equal(model(ids).logits, model(other).logits)
    assert not torch.equal(tiny_model(tokenizer)(ids).logits, tiny_model(tokenizer)(other).logits)


@pytest.mark.parametrize("form", FORMS)
def test_every_weight_gets_the_same_gradient_with_checkpointing(tokenizer, songs, form):
    ids, gradients = infilling(tokenizer, songs[0])[0], []
    for checkpointing in (False, True):
        model = tiny_model(tokenizer, **FORMS[form]).train()
        if checkpointing:
            getattr(model, "activation_checkpointing_enable", model.gradient_checkpointing_enable)()
        model(ids, labels=ids).loss.backward()
        gradients.append(torch.cat([weight.grad.flatten() for weight in model.parameters()]))
    torch.testing.assert_close(*gradients)


def test_pickled_weights_are_never_loaded(tokenizer, tmp_path):
    model = tiny_model(tokenizer)
    model.config.save_pretrained(tmp_path)
    torch.save(model.state_dict(), tmp_path / "pytorch_model.bin")
    with pytest.raises(OSError, match="safetensors"):
        AutoModel.from_pretrained(tmp_path)


@pytest.mark.parametrize(
    "imports",
    [
        "import transformers, songglm_hf",
        "import sys, songglm_hf.formats; assert 'torch' not in sys.modules",
        "import songglm_hf.configuration_songglm",
    ],
)
def test_registration_works_in_any_import_order(imports):
    script = f"""{imports}
from transformers import AutoConfig, pipelines
print(type(AutoConfig.for_model("songglm")).__name__, "lyric-to-melody" in pipelines.get_supported_tasks())"""
    result = run_python("-c", script, text=True)
    assert result.stdout == "SongGLMConfig True\n", result.stderr


@pytest.mark.parametrize("rows", [1, 6, 40])
@pytest.mark.parametrize("outputs", [10, 1024, 1025])
@pytest.mark.parametrize("bias", [True, False])
def test_the_few_rows_product_is_the_ordinary_one(rows, outputs, bias, monkeypatch):
    monkeypatch.setattr(torch, "get_num_threads", lambda: 4)
    layer = Linear(512, outputs, bias)
    inputs = torch.randn(rows, 1, 512, generator=torch.Generator().manual_seed(0))
    torch.testing.assert_close(layer.eval()(inputs), layer.train()(inputs))
