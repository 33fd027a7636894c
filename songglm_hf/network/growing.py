"""Growing a trained model into a larger shape that computes the same function.

The residual stream is repeated, which leaves every LayerNorm's mean and variance as they were. A matrix that
writes to the stream is repeated too, and one that reads it is shared out among the copies. Every other new
unit starts with random weights on one side and zeros on the other: it adds nothing yet, but it can learn.
"""

from typing import Any

import torch
from torch import Tensor

from ..errors import SongError
from ..tokens import vocabulary as v
from .features import FeatureSum
from .settings import NetworkSettings

_UNEVENNESS = 0.5  # of a copy's share in a reading weight, against the mean share


def _head_width(config: NetworkSettings) -> int:
    return config.hidden_size // config.num_attention_heads


def check_growth(small: NetworkSettings, large: NetworkSettings) -> None:
    if not small.use_relative_heads:
        raise SongError("only a model with use_relative_heads can grow: sinusoids change with the width")
    if not small.use_pre_norm:
        raise SongError(
            "only a model with use_pre_norm can grow: a new layer's norms would change its output"
        )
    for name, old, new in (
        ("hidden_size", small.hidden_size, large.hidden_size),
        ("attention head's width", _head_width(small), _head_width(large)),
    ):
        if new % old:
            raise SongError(f"this model cannot grow: its {name}, {old}, does not divide {new}")
    names = ("num_hidden_layers", "num_attention_heads", "intermediate_size", "head_size", "vocab_size")
    sizes = {name: (getattr(small, name), getattr(large, name)) for name in names}
    for name in v.ATTRIBUTE_SIZES:
        sizes[f"{name} embedding"] = small.embedding_size(name), large.embedding_size(name)
    for name, (old, new) in sizes.items():
        if old > new:
            raise SongError(f"this model cannot grow: its {name}, {old}, is over {new}")


def _places(old_widths: list[int], new_widths: list[int]) -> Tensor:
    """Where the old channels of parts laid side by side go: to the start of each wider part."""
    starts = torch.tensor([0, *new_widths]).cumsum(0)
    return torch.cat([starts[part] + torch.arange(width) for part, width in enumerate(old_widths)])


class _Grower:
    """Each method fills a part of the new model, which starts with its random weights, from the old one's."""

    def __init__(self, small: NetworkSettings, large: NetworkSettings) -> None:
        self.small, self.large, self.copies = small, large, large.hidden_size // small.hidden_size

    def norm(self, old: Any, new: Any) -> None:
        new.weight.copy_(old.weight.repeat(self.copies))
        new.bias.copy_(old.bias.repeat(self.copies))

    def reader(self, old: Any, new: Any, rows: Tensor, scale: Any = 1.0) -> None:
        """Equal shares would give the copies equal gradients, and they would never part."""
        weight = old.weight * torch.as_tensor(scale).reshape(-1, 1)
        noise = torch.randn(len(weight), self.copies, weight.shape[1]) * weight.std() * _UNEVENNESS
        shares = (weight[:, None] + noise - noise.mean(1, keepdim=True)) / self.copies
        new.weight[rows], new.bias[rows] = shares.flatten(1), old.bias * scale

    def writer(self, old: Any, new: Any, columns: Tensor) -> None:
        new.weight[:, columns] = old.weight.repeat(self.copies, 1)
        if old.bias is not None:
            new.bias.copy_(old.bias.repeat(self.copies))

    def embeddings(self, old: Any, new: Any) -> None:
        """New embedding channels are the zero side, so a word that training seldom meets stays as it was."""
        for name, table in old.attributes.items():
            weight, (count, width) = new.attributes[name].weight.zero_(), table.weight.shape
            weight[:count, :width] = table.weight
            if name == "text_ids":
                weight[count:, :width] = table.weight[v.UNKNOWN_TEXT]
        widths = [[table.embedding_dim for table in each.attributes.values()] for each in (old, new)]
        self.writer(old.projection, new.projection, _places(*widths))
        for name, module in old.named_modules():
            if isinstance(module, FeatureSum):
                new.get_submodule(name).weight.copy_(module.weight.repeat(1, self.copies))
        if "lookahead" in old.inputs:
            widths = [[config.embedding_size("text")] * 2 for config in (self.small, self.large)]
            self.writer(old.lookahead.texts, new.lookahead.texts, _places(*widths))
        self.norm(old.norm, new.norm)

    def attention(self, old: Any, new: Any) -> None:
        """A head keeps its number, and so its rotary axis. A pair of channels goes where its rate now is."""
        narrow, wide, heads = _head_width(self.small), _head_width(self.large), self.small.num_attention_heads
        channels, width = torch.arange(narrow), self.large.hidden_size
        channels = channels // 2 * 2 * (wide // narrow) + channels % 2
        places = (torch.arange(heads)[:, None] * wide + channels).flatten()
        new.qkv.weight[: heads * wide] = 0  # the old heads' new query channels, which would move their scores
        scale = torch.ones(3, len(places))
        scale[0] = (wide / narrow) ** 0.5  # scores are divided by the root of the head's width
        self.reader(old.qkv, new.qkv, (torch.arange(3)[:, None] * width + places).flatten(), scale.flatten())
        self.writer(old.output, new.output, places)

    def layers(self, old_layers: Any, new_layers: Any) -> None:
        for new in new_layers:
            new.attention.output.weight.zero_()
            new.down.weight.zero_()
        units = torch.arange(self.small.intermediate_size)
        for old, new in zip(old_layers, new_layers, strict=False):
            self.norm(old.attention_norm, new.attention_norm)
            self.attention(old.attention, new.attention)
            self.norm(old.mlp_norm, new.mlp_norm)
            self.reader(old.up, new.up, units)
            self.writer(old.down, new.down, units)

    def heads(self, old: Any, new: Any) -> None:
        width, count = self.small.head_size, len(old.outputs)
        self.reader(old.inputs, new.inputs, _places([width] * count, [self.large.head_size] * count))
        for outputs in ("outputs", "word_echo_outputs"):
            for name, output in getattr(old, outputs).items():
                getattr(new, outputs)[name].weight.zero_()[:, :width] = output.weight
                getattr(new, outputs)[name].bias.copy_(output.bias)
        for name, features in old.chosen.items():
            new.chosen[name].weight[:, :width] = features.weight


@torch.no_grad()
def copy_into_larger(small: Any, large: Any) -> None:
    """Change the random weights of the model `large` so that it computes what `small` does."""
    grower = _Grower(small.config, large.config)
    grower.embeddings(small.model.embeddings, large.model.embeddings)
    grower.layers(small.model.layers, large.model.layers)
    grower.norm(small.model.norm, large.model.norm)
    grower.heads(small.heads, large.heads)
