"""Whole-number bookkeeping that runs on numpy arrays and on tensors alike.

Decoding a note takes about a thousand operations on a handful of integers each, and numpy does those several
times faster than torch. So ids on the CPU are worked on in numpy, and ids on any other device stay tensors.
The decoder keeps its ids on the CPU, wherever the weights are.
"""

from collections.abc import Sequence
from functools import cache
from types import ModuleType
from typing import TypeAlias, TypeVar, cast

import numpy as np
import torch
from torch import Tensor

Array: TypeAlias = np.ndarray
"""Whole numbers or flags. Off the CPU a tensor stands in, so use only the operations that both kinds have."""
ArrayOrTensor = TypeVar("ArrayOrTensor", Array, Tensor)


def for_bookkeeping(tensor: Tensor) -> Array:
    return tensor.numpy() if tensor.is_cpu and not torch.compiler.is_compiling() else cast(Array, tensor)


def as_numpy(array: Array | Tensor) -> np.ndarray:
    return array.cpu().numpy() if isinstance(array, Tensor) else array


def as_tensor(array: Array, beside: Tensor) -> Tensor:
    if beside.is_meta:  # an offloaded weight, whose module moves its own inputs
        return torch.as_tensor(array)
    if beside.is_cpu and isinstance(array, np.ndarray):
        return torch.from_numpy(array)
    if beside.is_cuda:  # a blocking copy would wait for all the work before it
        return torch.as_tensor(array).to(beside.device, non_blocking=True)
    return torch.as_tensor(array, device=beside.device)


def library(array: Array) -> ModuleType:
    return torch if isinstance(array, Tensor) else np


@cache
def _table(values: Sequence[int], library: ModuleType, device: object) -> Array:
    with torch.inference_mode(False):  # the cached tensor may later serve a training step
        return library.asarray(values, dtype=library.int64, device=device)


def table(values: Sequence[int], like: Array) -> Array:
    """A constant, as the same kind of array as `like`. `values` must be hashable."""
    return _table(values, library(like), like.device)


def arange(stop: int, like: Array | Tensor) -> Array:
    if isinstance(like, Tensor):
        return cast(Array, torch.arange(stop, device=like.device))
    return np.arange(stop)


def where(condition: Array, chosen: Array | float, otherwise: Array | float) -> Array:
    return library(condition).where(condition, chosen, otherwise)


def clip(values: Array, low: Array | int | None = None, high: Array | int | None = None) -> Array:
    if isinstance(values, Tensor):
        return values.clamp(low, high)
    values = values if low is None else np.maximum(values, low)  # np.clip is far slower
    return values if high is None else np.minimum(values, high)


def stack(arrays: Sequence[Array]) -> Array:
    """Along a new last axis."""
    if isinstance(arrays[0], Tensor):
        return torch.stack(tuple(arrays), -1)
    return np.array(arrays).transpose(*range(1, arrays[0].ndim + 1), 0)


def bucket(values: Array, bounds: Sequence[int]) -> Array:
    """How many of the sorted bounds each value has reached."""
    if isinstance(values, Tensor):
        return torch.bucketize(values.contiguous(), table(bounds, values), right=True)
    return table(bounds, values).searchsorted(values, "right")


def running_max(values: Array) -> Array:
    """Along axis 1."""
    return values.cummax(1).values if isinstance(values, Tensor) else np.maximum.accumulate(values, 1)


def pick(rows: ArrayOrTensor, index: ArrayOrTensor) -> ArrayOrTensor:
    """rows[b, index[b, t]], for rows of shape (B, S) or (B, S, C)."""
    return rows[arange(len(rows), rows)[:, None], index]
