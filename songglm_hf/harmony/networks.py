"""The two networks, as functions of their weights. They take numpy arrays, or tensors in training.

The listener hears a melody and gives the odds of each chord in each slot. The writer sees the last eight bars
of chords and gives the odds of the next.
"""

from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any

import numpy as np

Array = Any
"""A numpy array or a tensor."""
Weights = Mapping[str, Array]
Dropout = Callable[[Array], Array]

DILATIONS = (1, 2, 4, 8, 1)
WRITER_BLOCKS = 2
HISTORY = 16
COPIED_LAGS = (1, 2, 4, 8, 16)

_ONE_THREAD_PRODUCTS = 2**18


def _keep(values: Array) -> Array:
    return values


def product(values: Array, matrix: Array) -> Array:
    """`values @ matrix`. Arrays go a few rows at a time, since BLAS wakes threads for more.

    On a busy machine, those threads spin for twenty times as long as the work takes.
    """
    rows = 2 ** max(1, (_ONE_THREAD_PRODUCTS // (matrix.shape[0] * matrix.shape[1])).bit_length() - 1)
    if not isinstance(values, np.ndarray) or len(values) <= rows:
        return values @ matrix
    whole = len(values) // rows * rows
    most = (values[:whole].reshape(-1, rows, len(matrix)) @ matrix).reshape(whole, -1)
    return most if whole == len(values) else np.concatenate([most, values[whole:] @ matrix])


def _normalized(hidden: Array) -> Array:
    return hidden * ((hidden * hidden).mean(-1)[:, None] + 1e-5) ** -0.5


def _linear(weights: Weights, name: str, values: Array) -> Array:
    return product(values, weights[f"{name}.weight"]) + weights[f"{name}.bias"]


def _block(weights: Weights, name: str, values: Array, dropout: Dropout) -> Array:
    return _linear(weights, f"{name}.out", dropout(_linear(weights, f"{name}.in", values).clip(0)))


def listen(
    weights: Weights,
    melody: Array,  # (slots, MELODY_WIDTH)
    cues: Array,  # (slots, cue rows): how much each row of the table counts
    places: Array,  # (slots,): counts up from 0 in each song, so that several can lie end to end
    library: ModuleType = np,
    dropout: Dropout = _keep,
) -> Array:
    """Logits, (slots, chords), from residual convolutions that hear eight bars each way."""
    hidden = _linear(weights, "listener.melody", melody) + product(cues, weights["listener.cues"])
    for number, dilation in enumerate(DILATIONS):
        here = _normalized(hidden)
        around = [
            library.roll(here, shift, 0) * (library.roll(places, shift, 0) == places - shift)[:, None]
            for shift in (dilation, -dilation)
        ]
        heard = library.concatenate([here, *around], 1)
        hidden = hidden + _block(weights, f"listener.{number}", heard, dropout)
    return _linear(weights, "listener.head", dropout(_normalized(hidden)))


def predict(
    weights: Weights,
    history: Array,  # (rows, HISTORY): chord numbers, the latest last
    cues: Array,  # (rows or 1, cue rows)
    library: ModuleType = np,
    dropout: Dropout = _keep,
) -> Array:
    """Logits, (rows, chords). Gates favour the chords of 1, 2, 4, 8 and 16 slots ago, whatever they were."""
    seen = weights["writer.chords"][history].reshape(len(history), -1)
    hidden = _linear(weights, "writer.history", seen) + cues @ weights["writer.cues"]
    for number in range(WRITER_BLOCKS):
        hidden = hidden + _block(weights, f"writer.{number}", _normalized(hidden), dropout)
    hidden = dropout(_normalized(hidden))
    logits, gates = _linear(weights, "writer.head", hidden), _linear(weights, "writer.gates", hidden)
    rows = library.arange(len(history))
    for gate, lag in enumerate(COPIED_LAGS):
        logits[rows, history[:, -lag]] += gates[:, gate]
    return logits[:, :-1]  # the last column took the gates of unknown chords


def softmax(logits: np.ndarray) -> np.ndarray:
    odds = np.exp(logits - logits.max(-1, keepdims=True))
    return odds / odds.sum(-1, keepdims=True)
