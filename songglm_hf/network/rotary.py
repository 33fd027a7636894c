"""Rotary positions on three axes. Attention heads take turns: token order, word order, musical time."""

import math
from functools import cache

import numpy as np
import torch
from torch import Tensor

from .arrays import Array, as_tensor, stack
from .context import Cursor

_SHORTEST_PERIOD_IN_BARS = 0.5
_PERIOD_DOUBLINGS = 8


@cache
def _rates(heads: int, head_width: int, device: torch.device) -> tuple[Tensor, Tensor]:
    """Which of `rotary_places` each head's queries, keys and values use, and their angles a unit.

    Values turn by 0, so that one product serves all three.
    """
    with torch.inference_mode(False):  # the cached tensors may later serve a training step
        steps = torch.arange(head_width // 2, device=device) / (head_width // 2)
        bar_rates = 2 * math.pi / (_SHORTEST_PERIOD_IN_BARS * 2 ** (steps * _PERIOD_DOUBLINGS).round())
        axes = torch.arange(heads, device=device) % 3
        rates = torch.stack([1000.0**-steps] * 2 + [bar_rates])[axes]
        return torch.stack([axes, axes + (axes == 2), axes]), torch.stack([rates, rates, 0 * rates])


def rotary_places(positions: Array, words: Array, cursor: Cursor) -> Array:
    """(B, T, 4). In time, a query stands where its note ends and a key where its note starts.

    Periods are whole numbers of bars, so "what came next, four bars ago" is a fixed offset.
    """
    return stack([positions, words, cursor.end / cursor.bar_ticks, cursor.start / cursor.bar_ticks])


def rotary_turns(places: Array, hidden: Tensor, heads: int) -> Tensor:
    """Unit complex numbers for queries, keys and values: (B, T, 3, heads, head width / 2)."""
    axes, rates = _rates(heads, hidden.shape[-1] // heads, hidden.device)
    angles = as_tensor(places, hidden).float().reshape(*hidden.shape[:2], -1)[..., axes, None] * rates
    return torch.complex(angles.cos(), angles.sin())


@cache
def _distinct_rates(width: int, heads: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distinct pairs of a place and a rate in `_rates`, and which of them each pair of channels has."""
    axes, rates = (each.numpy() for each in _rates(heads, width // heads, torch.device("cpu")))
    pairs = np.stack(np.broadcast_arrays(axes[..., None].astype(rates.dtype), rates), -1).reshape(-1, 2)
    distinct, chosen = np.unique(pairs, axis=0, return_inverse=True)
    return distinct[:, 0].astype(int), distinct[:, 1].copy(), chosen.reshape(-1)


def rotary_array(places: np.ndarray, width: int, heads: int) -> np.ndarray:
    """`rotary_turns` in numpy, from (N, 4) places to (N, 3 * width / 2)."""
    axes, rates, chosen = _distinct_rates(width, heads)
    angles = places.astype(np.float32).take(axes, 1) * rates
    turns = np.empty(angles.shape, np.complex64)
    turns.real, turns.imag = np.cos(angles), np.sin(angles)
    return turns.take(chosen, 1)


def rotate(states: Tensor, turns: Tensor) -> Tensor:
    """Turn each pair of channels of (..., head width) states, which is a product of complex numbers.

    `turns` may be viewed as pairs of floats, and under torch.compile it must be.
    """
    if torch.compiler.is_compiling():  # the compiler has no complex numbers, but it fuses the real products
        (x, y), (cos, sin) = (each.unflatten(-1, (-1, 2)).unbind(-1) for each in (states, turns))
        return torch.stack([x * cos - y * sin, x * sin + y * cos], -1).flatten(-2).to(states.dtype)
    turns = turns.view(torch.complex64)
    if states.dtype == torch.float32 and not states.requires_grad:  # half the calls, but it has no gradient
        return (states.view(turns.dtype) * turns).view(states.dtype)
    pairs = torch.view_as_complex(states.float().view(*turns.shape, 2))
    return torch.view_as_real(pairs * turns).view(states.shape).to(states.dtype)
