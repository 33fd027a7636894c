"""Random numbers that belong to one call."""

import numbers

import numpy as np

from ..errors import SongError

_MAX_SEED = 2**63 - 1


def private_generator(seed: int | None) -> np.random.Generator:
    """Without a seed it differs on every call. Global random state is neither read nor moved."""
    is_whole = isinstance(seed, numbers.Integral) and not isinstance(seed, bool)
    if seed is not None and not (is_whole and 0 <= seed <= _MAX_SEED):
        raise SongError(f"seed must be a whole number from 0 to {_MAX_SEED:,}, not {seed!r:.60}")
    return np.random.default_rng(seed)
