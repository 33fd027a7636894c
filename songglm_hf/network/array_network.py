"""A model's weights as the note reader uses them, and which models it can use."""

from dataclasses import fields
from typing import Any

import numpy as np
import torch
from torch import nn

from ..tokens import vocabulary as v
from .array_heads import ArrayHeads
from .array_layers import ArrayLayer, ArrayNorm, array_of
from .embeddings import SongGLMEmbeddings
from .inputs import FeatureInput
from .settings import NetworkSettings

_TORCH_MODULES = (nn.LayerNorm, nn.Dropout, nn.ModuleDict, nn.ModuleList)


def _is_as_built(module: nn.Module) -> bool:
    """Whether it is one of ours, or torch's plain norm, dropout or container, and has no hooks."""
    has_hooks = module._forward_hooks or module._forward_pre_hooks or "forward" in vars(module)
    is_ours = type(module).__module__.partition(".")[0] == __name__.partition(".")[0]
    return (is_ours or type(module) in _TORCH_MODULES) and not has_hooks


def _inputs(model: Any) -> list[Any]:
    embeddings = model.model.embeddings
    return [getattr(embeddings, name) for name in embeddings.inputs]


def depends_only_on_the_syllable(module: nn.Module) -> bool:
    return getattr(module, "depends_only_on_the_syllable", False)


def can_read_notes(model: Any) -> bool:
    """Whether a `NoteReader` would compute what the model does. An adapter or a hook rules that out."""
    config = model.config
    return (
        config.use_relative_heads
        and config.use_pre_norm
        and not torch.is_autocast_enabled("cpu")
        and all(map(_is_as_built, model.modules()))
        and all(
            isinstance(each, FeatureInput) or depends_only_on_the_syllable(each) for each in _inputs(model)
        )
        and all(weight.is_cpu and weight.dtype == torch.float32 for weight in model.parameters())
    )


def _projected_attributes(embeddings: SongGLMEmbeddings) -> list[np.ndarray]:
    """For each attribute, what each of its ids adds to a note. A note's text is never a word."""
    tables: list[Any] = [table.weight for table in embeddings.attributes.values()]
    projections = embeddings.projection.weight.split([table.shape[1] for table in tables], 1)
    sizes = [len(v.RESERVED_TEXTS) if name == "text_ids" else None for name in embeddings.attributes]
    return [
        array_of(table[:size] @ part.T) for table, part, size in zip(tables, projections, sizes, strict=True)
    ]


def _plain_settings(config: NetworkSettings) -> NetworkSettings:
    """A Transformers config is slow to read, and a note reads its switches dozens of times."""
    return NetworkSettings(**{field.name: getattr(config, field.name) for field in fields(NetworkSettings)})


class ArrayNetwork:
    """It holds copies of the weights, so it serves only while the model does not change."""

    def __init__(self, model: Any) -> None:
        body = model.model
        self.config, self.embeddings = _plain_settings(model.config), body.embeddings
        self.inputs, self.attribute_tables = _inputs(model), _projected_attributes(body.embeddings)
        self.first_norm, self.last_norm = ArrayNorm(body.embeddings.norm), ArrayNorm(body.norm)
        self.layers = [ArrayLayer(layer) for layer in body.layers]
        self.heads = ArrayHeads(model.heads, self.config)
