"""From compound tokens to vectors: the paper's attribute sums, and the inputs that each switch adds."""

import math
from collections.abc import Callable

import torch
from torch import Tensor, nn

from ..tokens import vocabulary as v
from .arrays import Array, as_tensor, clip, is_all_false, pick, stack, where
from .context import Cursor
from .guide import Guide
from .inputs import Conditions, Genre, Lookahead, Motion, Reading, WordProsody, hidden_by_chance
from .linear import Linear
from .plan_inputs import Bearings, EchoMatch, WordEchoMatch
from .settings import NetworkSettings

INPUTS: dict[str, tuple[Callable[[NetworkSettings], nn.Module], tuple[str, ...]]] = {
    "prosody": (WordProsody, ("use_prosody",)),
    "lookahead": (Lookahead, ("use_prosody", "use_alignment")),
    "motion": (Motion, ("use_relative_heads",)),
    "conditions": (Conditions, ("use_conditions",)),
    "bearings": (Bearings, ("use_plan",)),
    "echoes": (EchoMatch, ("use_echoes",)),
    "word_echoes": (WordEchoMatch, ("use_word_echoes",)),
    "genre": (Genre, ("use_genres",)),
}
"""Each input's name in a checkpoint, its module, and the config switches that it needs."""


class AttributeEmbedding(nn.Embedding):
    """One of the paper's nine attributes."""

    def __init__(self, config: NetworkSettings, name: str) -> None:
        super().__init__(config.attribute_ids(name), config.embedding_size(name))
        # Rotary positions carry order, so a counter value that training never reached should add nothing.
        is_counter = config.use_relative_heads and name in ("bar", "word", "phrase")
        self.initial_std = 0.0 if is_counter else self.embedding_dim**-0.5


def sinusoids(positions: Tensor, width: int) -> Tensor:
    rates = torch.exp(torch.arange(0, width, 2, device=positions.device) * (-math.log(10_000) / width))
    angles = positions[..., None] * rates
    return torch.cat([angles.sin(), angles.cos()], -1)


class SongGLMEmbeddings(nn.Module):
    def __init__(self, config: NetworkSettings) -> None:
        super().__init__()
        self.config, hidden = config, config.hidden_size
        names = [name for name in v.ATTRIBUTE_SIZES if config.use_alignment or name not in ("word", "phrase")]
        self.attribute_names = names
        self.attributes = nn.ModuleDict({f"{name}_ids": AttributeEmbedding(config, name) for name in names})
        # One matrix over the joined embeddings is the sum of a projection of each.
        self.projection = Linear(sum(map(config.embedding_size, names)), hidden, bias=False)
        self.inputs = []
        for name, (make, switches) in INPUTS.items():
            if all(getattr(config, switch) for switch in switches):
                self.add_module(name, make(config))
                self.inputs.append(name)
        self.norm = nn.LayerNorm(hidden)
        self.dropout = nn.Dropout(config.dropout)

    def attribute_ids(self, reading: Reading) -> list[Array]:
        """(B, T) for each of `attributes`."""
        cursor, is_word = reading.cursor, reading.is_a(v.WORD_TYPE)
        columns = {name: reading.tokens[..., column] for column, name in enumerate(v.ATTRIBUTE_SIZES)}
        if not is_all_false(is_word):
            columns["text"] = where(is_word, pick(reading.text_ids, cursor.slot), columns["text"])
            # A word's plan reaches the model as bearings.
            for name in ("pitch", "duration", "tempo") if self.config.use_plan else ():
                columns[name] = where(is_word, v.NONE, columns[name])
        heard_pitch = clip(cursor.pitch - cursor.shift, 0, 127) + v.FIRST_VALUE
        columns["pitch"] = where(reading.is_a(v.NOTE_TYPE), heard_pitch, columns["pitch"])
        return [columns[name] for name in self.attribute_names]

    def _attributes(self, reading: Reading) -> Tensor:
        ids = stack(self.attribute_ids(reading))
        embedded = zip(self.attributes.values(), as_tensor(ids, self.norm.weight).unbind(-1), strict=True)
        return self.projection(torch.cat([embed(column) for embed, column in embedded], -1))

    def forward(
        self, tokens: Array, before: Array, cursor: Cursor, guide: Guide, positions: Array, in_part_c: Array
    ) -> Tensor:
        config, texts = self.config, guide.outline.words[..., v.TEXT]
        text_ids = hidden_by_chance(texts, config.word_dropout * self.training, v.UNKNOWN_TEXT)
        embed_text = self.attributes["text_ids"].__call__  # accelerate would move a module that is passed
        reading = Reading(tokens, before, cursor, guide, positions, in_part_c, text_ids, embed_text)
        hidden = self._attributes(reading)  # (B, T, H)
        for name in self.inputs:
            hidden = hidden + getattr(self, name)(reading)
        if not config.use_relative_heads:
            order = sinusoids(as_tensor(positions, hidden), config.hidden_size)
            hidden = hidden + config.initializer_range * order.to(hidden)
        hidden = self.norm(hidden)
        return self.dropout(hidden) if self.training else hidden
