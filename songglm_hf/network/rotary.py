"""Rotary positions on three axes. Attention heads take turns: token order, word order, musical time."""

import math

import torch
from torch import Tensor

from .context import Cursor

_SHORTEST_PERIOD_IN_BARS = 0.5
_PERIOD_DOUBLINGS = 8


def rotary_turns(positions: Tensor, words: Tensor, cursor: Cursor, heads: int, head_width: int) -> Tensor:
    """Unit complex numbers for queries and for keys: (2, B, heads, T, head_width / 2).

    In time, a query stands where its note ends and a key where its note starts, and periods are whole
    numbers of bars. So "what came next, four bars ago" is a fixed offset.
    """
    steps = torch.arange(head_width // 2, device=positions.device) / (head_width // 2)
    rates = 1000.0**-steps
    bar_rates = 2 * math.pi / (_SHORTEST_PERIOD_IN_BARS * 2 ** (steps * _PERIOD_DOUBLINGS).round())
    places = torch.stack([positions, words, cursor.end / cursor.bar_ticks], 1)  # (B, 3, T)
    key_places = torch.stack([positions, words, cursor.start / cursor.bar_ticks], 1)
    angles = torch.stack([places, key_places])[..., None] * torch.stack([rates, rates, bar_rates])[:, None]
    turns = torch.complex(angles.cos(), angles.sin())
    return turns[:, :, torch.arange(heads, device=positions.device) % 3]


def rotate(states: Tensor, turns: Tensor) -> Tensor:
    """Turn each pair of channels of (..., head_width) states."""
    pairs = torch.view_as_complex(states.float().unflatten(-1, (-1, 2)))
    return torch.view_as_real(pairs * turns).flatten(-2).to(states.dtype)
