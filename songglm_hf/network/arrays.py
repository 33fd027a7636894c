"""Whole-number bookkeeping that runs on numpy arrays and on tensors alike.

Decoding a note takes about a thousand operations on a handful of integers each, and numpy does those several
times faster than torch. So ids on the CPU are worked on in numpy, and ids on any other device stay tensors.
The decoder keeps its ids on the CPU, wherever the weights are. The functions here test for an array and not
for a tensor, because that test is several times quicker.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, wraps
from types import ModuleType
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
import torch
from torch import Tensor

Array: TypeAlias = np.ndarray
"""Whole numbers or flags. Off the CPU a tensor stands in, so use only the operations that both kinds have."""
ArrayOrTensor = TypeVar("ArrayOrTensor", Array, Tensor)
Constant: TypeAlias = Sequence[int] | Callable[[], np.ndarray | Sequence[int]]
"""A tuple of numbers, or a function that computes a larger table."""
Function = TypeVar("Function", bound=Callable[..., Array])


def for_bookkeeping(tensor: Tensor) -> Array:
    return tensor.numpy() if tensor.is_cpu and not torch.compiler.is_compiling() else cast(Array, tensor)


def as_numpy(array: Array | Tensor) -> np.ndarray:
    return array.cpu().numpy() if isinstance(array, Tensor) else array


def as_tensor(array: Array, beside: Tensor) -> Tensor:
    if beside.is_cpu and isinstance(array, np.ndarray):
        return torch.from_numpy(array)
    if beside.is_meta:  # an offloaded weight, whose module moves its own inputs
        return torch.as_tensor(array)
    if beside.is_cuda:  # a blocking copy would wait for all the work before it
        return torch.as_tensor(array).to(beside.device, non_blocking=True)
    return torch.as_tensor(array, device=beside.device)


def library(array: Array) -> ModuleType:
    return np if isinstance(array, np.ndarray) else torch


@cache
def _numpy_table(values: Constant) -> np.ndarray:
    return np.asarray(values() if callable(values) else values, np.int64)


@cache
def _torch_table(values: Constant, device: torch.device) -> Tensor:
    with torch.inference_mode(False):  # the cached tensor may later serve a training step
        return torch.tensor(_numpy_table(values), device=device)


def table(values: Constant, like: Array) -> Array:
    """A constant, as the same kind of array as `like`. It is made once, so do not change it."""
    return _numpy_table(values) if isinstance(like, np.ndarray) else _torch_table(values, like.device)


def tabulated(*domains: range) -> Callable[[Function], Function]:
    """In numpy, look a function's values up, which is one operation however many the function takes.

    Each argument must lie in its domain, which must hold 0.
    """

    def decorate(function: Function) -> Function:
        @cache
        def values() -> np.ndarray:
            # Negative numbers go to the end, where a negative index finds them.
            return function(*np.ix_(*(np.roll(domain, domain.start) for domain in domains)))

        @wraps(function)
        def look_up(*arguments: Any) -> Array:
            return values()[arguments] if isinstance(arguments[0], np.ndarray) else function(*arguments)

        return cast(Function, look_up)

    return decorate


def arange(stop: int, like: Array | Tensor) -> Array:
    """In numpy it is made once, so do not change it."""
    if isinstance(like, np.ndarray):
        return _row_numbers(stop, 1)
    return cast(Array, torch.arange(stop, device=like.device))


def empty(shape: tuple[int, ...], like: Array) -> Array:
    """Room for whole numbers."""
    if isinstance(like, np.ndarray):
        return np.empty(shape, np.int64)
    return torch.empty(shape, dtype=torch.int64, device=like.device)


def where(condition: Array, chosen: Array | float, otherwise: Array | float) -> Array:
    if isinstance(condition, np.ndarray):
        return np.where(condition, chosen, otherwise)
    return torch.where(condition, chosen, otherwise)


def clip(values: Array, low: Array | int | None = None, high: Array | int | None = None) -> Array:
    if not isinstance(values, np.ndarray):
        return values.clamp(low, high)
    values = values if low is None else np.maximum(values, low)  # np.clip is far slower
    return values if high is None else np.minimum(values, high)


def is_all_false(flags: Array) -> bool:
    """For skipping work. A tensor is never looked into, since that would wait for its device."""
    return isinstance(flags, np.ndarray) and not np.count_nonzero(flags)


def stack(arrays: Sequence[Array]) -> Array:
    """Along a new last axis."""
    if not isinstance(arrays[0], np.ndarray):
        return torch.stack(tuple(arrays), -1)
    return np.array(arrays).transpose(*range(1, arrays[0].ndim + 1), 0)


def unstack(array: Array) -> Array:
    """With the last axis first, to be unpacked. The parts are contiguous, which numpy is quicker on."""
    if isinstance(array, np.ndarray):
        return array.transpose(-1, *range(array.ndim - 1)).copy()
    return array.movedim(-1, 0)


def together(arrays: Sequence[Array]) -> Array:
    """Along a new first axis, so that one operation serves them all."""
    return np.array(arrays) if isinstance(arrays[0], np.ndarray) else torch.stack(tuple(arrays))


def bucket(values: Array, bounds: Sequence[int]) -> Array:
    """How many of the sorted bounds each value has reached."""
    if isinstance(values, np.ndarray):
        return _numpy_table(bounds).searchsorted(values, "right")
    return torch.bucketize(values.contiguous(), table(bounds, values), right=True)


def running_max(values: Array) -> Array:
    """Along axis 1."""
    return values.cummax(1).values if isinstance(values, Tensor) else np.maximum.accumulate(values, 1)


@lru_cache(maxsize=128)
def _row_numbers(count: int, axes: int) -> np.ndarray:
    return np.arange(count).reshape(-1, *[1] * (axes - 1))


def row_numbers(rows: ArrayOrTensor, axes: int | None = None) -> ArrayOrTensor:
    """The number of each row, shaped to broadcast against `rows`, or against an array of so many axes."""
    axes = axes or rows.ndim
    if isinstance(rows, np.ndarray):
        return _row_numbers(len(rows), axes)
    return torch.arange(len(rows), device=rows.device).view(-1, *[1] * (axes - 1))


def pick(rows: ArrayOrTensor, index: ArrayOrTensor) -> ArrayOrTensor:
    """rows[b, index[b, t]], for rows of shape (B, S) or (B, S, C). The index may also be (B,)."""
    return rows[row_numbers(rows, index.ndim), index]
