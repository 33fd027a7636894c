"""The Transformer in plain torch, from top to bottom: attention, a layer, the body, and the body with heads.

The classes in `modeling_songglm` wrap these, and give their weights the same names. In shapes, B is the
number of songs, T of tokens, C of a token's columns, and H is the hidden size.
"""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from ..errors import SongError
from ..tokens import vocabulary as v
from .arrays import Array, arange, as_tensor, for_bookkeeping, where
from .cache import History, SongCache
from .context import Cursor
from .embeddings import SongGLMEmbeddings
from .guide import Guide, on_the_timeline
from .heads import ChainedHeads, IndependentHeads
from .linear import Linear
from .rotary import rotary_places, rotary_turns, rotate
from .settings import NetworkSettings


def prefix_mask(ids: Array, is_real: Array) -> Array:
    """(B, 1, T, keys). Parts A and B see each other; Part C sees them and its own past.

    `is_real` covers the cached keys too.
    """
    keys = arange(is_real.shape[1], ids)
    queries = keys[-ids.shape[1] :, None]
    visible = (keys <= queries)[None]
    if len(keys) == len(queries):
        visible = visible | ((ids[..., v.TYPE] == v.BOS).cumsum(1) == 0)[:, None]
    # Padding sees itself, since a row with nothing to see gives NaN on some backends.
    return ((visible & is_real[:, None]) | (keys == queries))[:, None]


def without_repeat_marks(ids: Array) -> Array:
    """The marks on words are read once, into the history. To everything else their column is a position."""
    tokens = ids + 0
    tokens[..., v.REPEATS] = where(ids[..., v.TYPE] == v.WORD_TYPE, v.NONE, ids[..., v.REPEATS])
    return tokens


class SongGLMAttention(nn.Module):
    def __init__(self, config: NetworkSettings, layer: int) -> None:
        super().__init__()
        self.layer, self.heads, self.dropout = layer, config.num_attention_heads, config.attention_dropout
        self.qkv = Linear(config.hidden_size, 3 * config.hidden_size)
        self.output = Linear(config.hidden_size, config.hidden_size)

    def forward(
        self,
        hidden: Tensor,
        mask: Tensor,
        turns: Tensor | None,
        cache: SongCache | None,
        output_attentions: bool,
    ) -> tuple[Tensor, Tensor | None]:
        states = self.qkv(hidden).contiguous().view(*hidden.shape[:2], 3, self.heads, -1)
        # (3, B, heads, T, head width): queries, keys and values
        states = (states if turns is None else rotate(states, turns)).permute(2, 0, 3, 1, 4)
        queries, keys, values = states.unbind()
        if cache is not None:
            keys, values = cache.update(self.layer, states[1:])
        dropout, weights = self.dropout * self.training, None
        if output_attentions:  # the fused kernel never holds them
            weights = (queries @ keys.mT / keys.shape[-1] ** 0.5 + mask).softmax(-1).to(values.dtype)
            mixed = nn.functional.dropout(weights, dropout) @ values
        else:
            mixed = nn.functional.scaled_dot_product_attention(queries, keys, values, mask, dropout)
        return self.output(mixed.transpose(1, 2).flatten(2)), weights


class TransformerLayer(nn.Module):
    def __init__(self, config: NetworkSettings, layer: int) -> None:
        super().__init__()
        self.attention_norm = nn.LayerNorm(config.hidden_size)
        self.attention = SongGLMAttention(config, layer)
        self.mlp_norm = nn.LayerNorm(config.hidden_size)
        self.up = Linear(config.hidden_size, config.intermediate_size)
        self.down = Linear(config.intermediate_size, config.hidden_size)
        self.dropout = nn.Dropout(config.dropout)
        self.uses_pre_norm = config.use_pre_norm

    def _mlp(self, hidden: Tensor) -> Tensor:
        return self.down(nn.functional.gelu(self.up(hidden)))

    def _add(self, hidden: Tensor, change: Tensor) -> Tensor:
        return hidden + (self.dropout(change) if self.training else change)

    def forward(
        self,
        hidden: Tensor,
        mask: Tensor,
        turns: Tensor | None,
        cache: SongCache | None = None,
        output_attentions: bool = False,
    ) -> tuple[Tensor, Tensor | None]:
        inputs = self.attention_norm(hidden) if self.uses_pre_norm else hidden
        mixed, weights = self.attention(inputs, mask, turns, cache, output_attentions)
        hidden = self._add(hidden, mixed)
        if self.uses_pre_norm:
            return self._add(hidden, self._mlp(self.mlp_norm(hidden))), weights
        hidden = self.attention_norm(hidden)
        return self.mlp_norm(self._add(hidden, self._mlp(hidden))), weights


class LayerInputs(NamedTuple):
    hidden: Tensor  # (B, T, H)
    mask: Tensor  # (B, 1, T, keys), to add to the attention scores
    turns: Tensor | None  # the rotary positions
    cursor: Cursor
    guide: Guide


class BodyOutput(NamedTuple):
    last_hidden_state: Tensor  # (B, T, H)
    cursor: Cursor
    guide: Guide
    hidden_states: tuple[Tensor, ...] | None
    attentions: tuple[Tensor, ...] | None


class TransformerBody(nn.Module):
    """Embeddings, layers and a last norm. A subclass calls `add_modules`."""

    config: NetworkSettings

    def add_modules(self, layer_class: type[TransformerLayer] = TransformerLayer) -> None:
        config = self.config
        self.embeddings = SongGLMEmbeddings(config)
        self.layers = nn.ModuleList(layer_class(config, layer) for layer in range(config.num_hidden_layers))
        self.norm = nn.LayerNorm(config.hidden_size)

    def prepare(self, ids: Tensor, cache: SongCache | None, inputs_embeds: Tensor | None) -> LayerInputs:
        """All that comes before the layers."""
        config, length = self.config, ids.shape[1]

        # Work out where each token stands in the song.
        history = (cache and cache.history) or History.before(ids, config.use_echoes, config.use_word_echoes)
        tokens = for_bookkeeping(ids)
        if history.is_empty:  # only the first call holds words
            tokens = without_repeat_marks(tokens)
        in_part_c = history.in_part_c(tokens)
        before, history = history.extended(tokens)
        cursor = Cursor.of(tokens, before, history.outline)
        if not config.use_conditions:
            cursor = cursor._replace(shift=0 * cursor.shift)
        positions = history.is_real.cumsum(1)[:, -length:]
        guide = Guide.of(history.outline, history.grid, in_part_c, history.memory)
        timed = on_the_timeline(tokens, cursor) if config.use_plan and length > 1 else cursor

        # Embed the tokens.
        hidden = inputs_embeds  # (B, T, H)
        if hidden is None:
            hidden = self.embeddings(tokens, before, timed, guide, positions, in_part_c)
        elif hidden.shape != (expected := (*ids.shape[:2], config.hidden_size)):
            raise SongError(f"inputs_embeds must be {expected}, not {tuple(hidden.shape)}")

        # Make the attention mask and the rotary positions.
        visible = prefix_mask(tokens, history.is_real)
        if cache is not None:
            cache.history = history
            hidden, visible = cache.side_by_side(hidden, visible)
        mask = as_tensor(where(visible, 0.0, -torch.inf), hidden).to(hidden.dtype)
        turns = None
        if config.use_relative_heads:
            places = rotary_places(positions, cursor.slot if config.use_alignment else positions, timed)
            turns = rotary_turns(places, hidden, config.num_attention_heads).view(torch.float32)
        return LayerInputs(hidden, mask, turns, cursor, guide)

    def read(
        self,
        ids: Tensor,
        cache: SongCache | None = None,
        inputs_embeds: Tensor | None = None,
        output_hidden_states: bool = False,
        output_attentions: bool = False,
    ) -> BodyOutput:
        """`ids` is (B, T, C). With a filled cache, it holds only the new tokens."""
        hidden, mask, turns, cursor, guide = self.prepare(ids, cache, inputs_embeds)
        shape = (*ids.shape[:2], self.config.hidden_size)
        states, attentions = [hidden], []
        for layer in self.layers:
            hidden, weights = layer(hidden, mask, turns, cache=cache, output_attentions=output_attentions)
            if output_hidden_states:
                states.append(hidden)
            attentions.append(weights)
        return BodyOutput(
            self.norm(hidden).view(shape),
            cursor,
            guide,
            hidden_states=tuple(state.view(shape) for state in states) if output_hidden_states else None,
            attentions=tuple(attentions) if output_attentions else None,
        )


def make_heads(config: NetworkSettings) -> ChainedHeads | IndependentHeads:
    return ChainedHeads(config) if config.use_relative_heads else IndependentHeads(config)


class _PlainBody(TransformerBody):
    def __init__(self, config: NetworkSettings) -> None:
        super().__init__()
        self.config = config
        self.add_modules()

    def forward(
        self, input_ids: Tensor, past_key_values: SongCache | None, **output_switches: bool
    ) -> BodyOutput:
        """The call that the decoder makes of `SongGLMModel` too. It asks for no extra output."""
        return self.read(input_ids, past_key_values)


class SongNetwork(nn.Module):
    """The whole model for composing, without Transformers, which takes seconds to import."""

    def __init__(self, config: NetworkSettings) -> None:
        super().__init__()
        self.config = config
        self.model = _PlainBody(config)
        self.heads = make_heads(config)
