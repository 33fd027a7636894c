"""Drawing one value from logits."""

import math
import numbers
from dataclasses import dataclass

import numpy as np
import torch

from ..errors import SongError
from .arrays import pick

MAX_SEED = 2**63 - 1


def check_whole_number(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise SongError(f"{name} must be a whole number from {low} to {high:,}, not {value!r}")
    return int(value)


def check_switch(name: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_):
        raise SongError(f"{name} must be True or False, not {value!r}")


@dataclass(frozen=True)
class Sampling:
    """The paper's sampling settings, applied to each attribute. `top_k=0` keeps every value."""

    do_sample: bool = True
    temperature: float = 0.9
    top_k: int = 10
    top_p: float = 1.0

    def __post_init__(self) -> None:
        check_switch("do_sample", self.do_sample)
        check_whole_number("top_k", self.top_k, 0, 1_000_000)
        if not isinstance(self.temperature, numbers.Real) or not 0 < self.temperature < math.inf:
            raise SongError(f"temperature must be above 0, not {self.temperature!r}; top_k=1 is greedy")
        if not isinstance(self.top_p, numbers.Real) or not 0 < self.top_p <= 1:
            raise SongError(f"top_p must be above 0 and at most 1, not {self.top_p!r}")

    def check_takes(self, count: object, most: int) -> int:
        takes = check_whole_number("num_return_sequences", count, 1, most)
        if takes > 1 and not self.do_sample:
            raise SongError("greedy decoding has one result: num_return_sequences needs do_sample=True")
        return takes

    def draw(self, logits: np.ndarray, luck: np.ndarray) -> np.ndarray:
        """One class a row of (N, classes) logits, given a uniform number a row. -inf is never drawn."""
        if not self.do_sample:
            return logits.argmax(-1)
        classes = (-logits).argsort(-1)[:, : self.top_k or None]
        best = pick(logits, classes).astype(float, copy=False)
        odds = np.exp((best - best[:, :1]) / min(max(self.temperature, 1e-6), 1e6))
        totals = np.add.accumulate(odds, 1)
        if self.top_p < 1:
            odds[:, 1:] *= totals[:, :-1] < self.top_p * totals[:, -1:]
            totals = np.add.accumulate(odds, 1)
        return pick(classes, (totals >= (luck * totals[:, -1])[:, None]).argmax(1))


def seeded_generator(seed: int | None) -> torch.Generator | None:
    """A private generator, so the caller's random state is left alone. Without a seed, torch's own."""
    if seed is None:
        return None
    seed = check_whole_number("seed", seed, 0, MAX_SEED)
    return torch.Generator().manual_seed(seed % (2**32 - 5))  # the CPU generator reads only 32 bits
