"""The network's layers on numpy arrays, for reading one note a row on the CPU.

With so few rows, calling a torch module takes longer than its arithmetic, and on a busy machine far longer,
since it waits for torch's other threads. These classes compute the same values as their modules, up to
rounding. N is the number of rows, and H is the hidden size.
"""

import platform
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
import torch
from torch import nn

from .cache import SongCache
from .features import FeatureSum
from .linear import Linear
from .transformer import TransformerLayer

ArrayFunction = Callable[[np.ndarray], np.ndarray]

_MOST_SINGLE_ROWS = 7  # for more, one matrix product beats a product for each row
_ONEDNN_ROW_STEP = 16  # oneDNN compiles a kernel for each number of rows, so they are rounded up
_HAS_ONEDNN = platform.machine() in ("x86_64", "AMD64") and all(
    hasattr(torch.ops.mkldnn, name) for name in ("_reorder_linear_weight", "_linear_pointwise")
)
_MOST_COPIED_ROWS = 500  # for more, torch is quicker, since it sums them where they lie
_MOST_CACHED_WEIGHTS = 250_000  # a larger matrix leaves the processor's cache between two rows


def array_of(weight: torch.Tensor) -> np.ndarray:
    return weight.detach().numpy()


def gelu_in_place(values: np.ndarray) -> np.ndarray:
    # torch hands contiguous values to oneDNN, which takes longer to start than so few take to compute.
    transposed = torch.from_numpy(values.T)
    nn.functional.gelu(transposed, out=transposed)  # type: ignore[call-arg]
    return values


def _aligned_copy(values: torch.Tensor) -> np.ndarray:
    """torch starts a new tensor on a cache line, which numpy does not, and nor does a loaded file."""
    return array_of(values.clone(memory_format=torch.contiguous_format))


class ArrayLinear:
    """BLAS copies the weights into its own layout before every matrix product, which this avoids."""

    def __init__(self, weight: torch.Tensor, bias: torch.Tensor) -> None:
        self.weight, self.bias = weight.detach(), array_of(bias)

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        if len(inputs) <= _MOST_SINGLE_ROWS:
            return (inputs[:, None] @ self._by_input)[:, 0] + self.bias  # a product for each row
        if _HAS_ONEDNN:
            return self._with_onednn(inputs)
        return array_of(torch.from_numpy(inputs) @ torch.from_numpy(self._by_input)) + self.bias

    @cached_property
    def _by_input(self) -> np.ndarray:
        """(inputs, outputs). In this order and on a cache line, a product is a fifth quicker."""
        return _aligned_copy(self.weight.T)

    @cached_property
    def _onednn_weight(self) -> torch.Tensor:
        return torch.ops.mkldnn._reorder_linear_weight(self.weight, _ONEDNN_ROW_STEP)

    def _with_onednn(self, inputs: np.ndarray) -> np.ndarray:
        count = len(inputs)
        padded = np.zeros((count + -count % _ONEDNN_ROW_STEP, inputs.shape[1]), inputs.dtype)
        padded[:count] = inputs
        tensors = torch.from_numpy(padded), self._onednn_weight, torch.from_numpy(self.bias)
        return torch.ops.mkldnn._linear_pointwise(*tensors, "none", [], "").numpy()[:count]


def _is_small_and_plain(module: Any) -> bool:
    """Otherwise it is an int8 layer or has a large matrix, and is called as it is."""
    return type(module) is Linear and module.weight.numel() <= _MOST_CACHED_WEIGHTS


def array_linear(*modules: Any) -> ArrayFunction:
    """The outputs of modules that take the same inputs, side by side."""
    if all(map(_is_small_and_plain, modules)):
        weights, biases = [module.weight for module in modules], [module.bias for module in modules]
        return ArrayLinear(torch.cat(weights) if len(weights) > 1 else weights[0], torch.cat(biases))

    def call_modules(inputs: np.ndarray) -> np.ndarray:
        outputs = [module(torch.from_numpy(inputs)) for module in modules]
        return torch.cat(outputs, 1).contiguous().numpy()

    return call_modules


def _normalized_linear(norm: nn.LayerNorm, module: Any) -> ArrayFunction:
    """A norm and then a linear layer, whose weights take in the norm's scale and shift."""
    array_norm = ArrayNorm(norm)
    if _is_small_and_plain(module):
        scaled = ArrayLinear(module.weight * norm.weight, module(norm.bias))
        return lambda inputs: scaled(array_norm.standardize(inputs))
    linear = array_linear(module)
    return lambda inputs: linear(array_norm(inputs))


def feature_tables(module: FeatureSum) -> dict[str, np.ndarray]:
    """For each of its features, the vector of each class."""
    weight, places = array_of(module.weight), zip(module.names, module.offsets, module.sizes, strict=True)
    return {name: weight[first : first + size] for name, first, size in places}


class ArrayNorm:
    def __init__(self, module: nn.LayerNorm) -> None:
        self.weight, self.bias, self.epsilon = array_of(module.weight), array_of(module.bias), module.eps
        self.averaging = np.full((len(self.weight), 1), 1 / len(self.weight), np.float32)

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        return self.standardize(inputs) * self.weight + self.bias

    def standardize(self, inputs: np.ndarray) -> np.ndarray:
        """Give each row a mean of 0 and a variance of 1."""
        if len(inputs) > _MOST_SINGLE_ROWS:
            return torch.layer_norm(torch.from_numpy(inputs), inputs.shape[1:], eps=self.epsilon).numpy()
        centred = inputs - inputs.dot(self.averaging)
        return centred / np.sqrt((centred * centred).dot(self.averaging) + self.epsilon)


def attend(queries: np.ndarray, keys: np.ndarray, values: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """As `scaled_dot_product_attention`, on (songs, heads, tokens, head width) arrays."""
    songs, _, forks, head_width = queries.shape
    if songs * forks > _MOST_SINGLE_ROWS:
        query, key, value, added = map(torch.from_numpy, (queries, keys, values, mask))
        return nn.functional.scaled_dot_product_attention(query, key, value, added).numpy()
    weights = (queries * head_width**-0.5) @ keys.swapaxes(2, 3)
    weights += mask
    weights -= np.maximum.reduce(weights, 3, keepdims=True)
    np.exp(weights, out=weights)
    return weights @ values / np.add.reduce(weights, 3, keepdims=True)


class ArrayFeatureSum:
    """As `FeatureSum`, given each feature's table of vectors."""

    def __init__(self, tables: Sequence[np.ndarray]) -> None:
        sizes = [len(table) for table in tables]
        self.weight = np.concatenate(tables)
        self.tops = np.array(sizes)[:, None] - 1
        self.offsets = np.array([0, *accumulate(sizes)][:-1])[:, None]

    def __call__(self, features: Sequence[np.ndarray]) -> np.ndarray:
        values = np.array(features)  # (features, N)
        rows = np.minimum(np.maximum(values, 0), self.tops) + self.offsets
        if rows.size <= _MOST_COPIED_ROWS:
            return np.add.reduce(self.weight.take(rows, 0))
        bags, weight = torch.from_numpy(rows.T), torch.from_numpy(self.weight)
        return nn.functional.embedding_bag(bags, weight, mode="sum").numpy()


class ArrayLayer:
    """As a pre-norm `TransformerLayer` with rotary positions. Rows of padding are left out."""

    def __init__(self, layer: TransformerLayer) -> None:
        attention = layer.attention
        self.number, self.heads = attention.layer, attention.heads
        self.qkv = _normalized_linear(layer.attention_norm, attention.qkv)
        self.up = _normalized_linear(layer.mlp_norm, layer.up)
        self.output, self.down = array_linear(attention.output), array_linear(layer.down)

    def __call__(
        self, hidden: np.ndarray, rows: np.ndarray, mask: np.ndarray, turns: np.ndarray, cache: SongCache
    ) -> np.ndarray:
        """`hidden` and `turns` hold only the batch's `rows`. `mask` is (songs, 1, forks, keys)."""
        songs, _, forks, _ = mask.shape
        states = (self.qkv(hidden).view(turns.dtype) * turns).view(hidden.dtype)
        if len(rows) < songs * forks:
            padded = np.zeros((songs * forks, states.shape[1]), states.dtype)
            padded[rows] = states
            states = padded
        # (3, songs, heads, forks, head width): queries, keys and values
        states = states.reshape(songs, forks, 3, self.heads, -1).transpose(2, 0, 3, 1, 4)
        stored = cache.update_arrays(self.number, states[1:])
        mixed = attend(states[0], stored[0], stored[1], mask)
        hidden = hidden + self.output(mixed.swapaxes(1, 2).reshape(songs * forks, -1).take(rows, 0))
        return hidden + self.down(gelu_in_place(self.up(hidden)))
