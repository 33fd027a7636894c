"""The bundled counts behind bar-line recovery and realignment. `benchmarks/fit_counts.py` makes them."""

import gzip
import json
from functools import cache
from importlib.resources import files

import numpy as np

from ..errors import SongError
from .quantizing import Floats

FORMAT_VERSION = 1
COUNTS_FILE = "counts.json.gz"

Counts = dict[str, dict[str, Floats]]
"""Each model's arrays, by the model's name and then the array's."""


def shares(counts: Floats) -> Floats:
    """The counts as shares of their sum along the last axis."""
    return counts / counts.sum(-1, keepdims=True)


def pack_counts(counts: Counts) -> bytes:
    models = {
        model: {name: np.rint(array).astype(int).tolist() for name, array in arrays.items()}
        for model, arrays in counts.items()
    }
    return gzip.compress(json.dumps({"version": FORMAT_VERSION, "models": models}).encode(), mtime=0)


@cache
def bundled_counts() -> Counts:
    stored = json.loads(gzip.decompress((files(__package__) / COUNTS_FILE).read_bytes()))
    if stored["version"] != FORMAT_VERSION:
        raise SongError(f"{COUNTS_FILE} is of version {stored['version']}, not {FORMAT_VERSION}")
    return {
        model: {name: np.array(values, float) for name, values in arrays.items()}
        for model, arrays in stored["models"].items()
    }
