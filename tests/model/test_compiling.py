"""torch.compile, and the order of a layer's norms."""

import pytest
import torch
from support import FORMS, tiny_model

from songglm_hf import DataCollatorForHierarchicalInfilling, SongError


@pytest.mark.parametrize("form", ["plan and echoes", "paper"])
def test_a_compiled_training_step_gives_the_same_loss_and_gradients(tokenizer, songs, form):
    model, graphs = tiny_model(tokenizer, **FORMS[form]), []
    collator = DataCollatorForHierarchicalInfilling(tokenizer, None, ["phrase"], 64, model.config.use_plan)
    batch = collator.collate(songs[:3], range(3), seed=0)

    def step(module):
        model.zero_grad()
        loss = module(**batch).loss
        loss.backward()
        return loss.item(), model.model.layers[0].attention.qkv.weight.grad.clone()

    def backend(graph, inputs):
        graphs.append(graph.code)
        return torch._dynamo.lookup_backend("aot_eager")(graph, inputs)

    torch.compiler.reset()
    (loss, gradient), (compiled_loss, compiled_gradient) = map(
        step, [model, torch.compile(model, backend=backend)]
    )
    assert compiled_loss == pytest.approx(loss, rel=1e-5)
    assert torch.allclose(compiled_gradient, gradient, atol=1e-4)
    (layers,) = (code for code in graphs if "scaled_dot_product_attention" in code)
    assert layers.count("scaled_dot_product_attention(") == len(model.model.layers)
    assert "complex" not in layers


@pytest.mark.parametrize("use_pre_norm", [True, False])
def test_a_layer_is_torchs_own_in_either_order(tokenizer, use_pre_norm):
    model = tiny_model(tokenizer, paper_form=True, use_pre_norm=use_pre_norm)
    config, ours = model.config, model.model.layers[0]
    shape = config.hidden_size, config.num_attention_heads, config.intermediate_size
    theirs = torch.nn.TransformerEncoderLayer(*shape, 0, "gelu", batch_first=True, norm_first=use_pre_norm)
    theirs.self_attn.in_proj_weight, theirs.self_attn.in_proj_bias = ours.attention.qkv.parameters()
    theirs.self_attn.out_proj, theirs.linear1, theirs.linear2 = ours.attention.output, ours.up, ours.down
    hidden = torch.randn(2, 5, config.hidden_size)
    assert torch.allclose(ours(hidden, torch.zeros(5, 5), None)[0], theirs(hidden), atol=1e-5)


def test_the_papers_form_is_post_norm_and_such_a_model_cannot_grow(tokenizer):
    assert not tiny_model(tokenizer, paper_form=True).config.use_pre_norm
    with pytest.raises(SongError, match="use_pre_norm"):
        tiny_model(tokenizer, use_pre_norm=False).grown()
