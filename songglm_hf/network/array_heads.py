"""The arithmetic that a `ChainedNote` asks of `ChainedHeads`, on numpy arrays."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from .array_layers import array_linear, feature_tables, gelu_in_place
from .choices import CHOICES
from .heads import ChainedHeads


@lru_cache(maxsize=256)
def _first_scores(offsets: tuple[int, ...], rows: int, width: int) -> np.ndarray:
    """(views, rows, 1): where each view of each row begins among the flattened scores."""
    return np.array(offsets)[:, None, None] + width * np.arange(rows)[:, None]


class ArrayHeads:
    only_odds_count = True

    def __init__(self, heads: ChainedHeads, config: Any) -> None:
        self.config, self.view_offsets = config, heads.view_offsets
        self.inputs = array_linear(heads.inputs)
        outputs = heads.outputs, heads.word_echo_outputs
        self.outputs = {
            name: array_linear(*(each[name] for each in outputs if name in each)) for name in CHOICES
        }
        chosen: Mapping[str, Any] = dict(heads.chosen.items())
        self.chosen = {name: feature_tables(each) for name, each in chosen.items()}

    def states(self, hidden: np.ndarray) -> dict[str, np.ndarray]:
        parts = self.inputs(hidden).reshape(len(hidden), len(CHOICES), -1).swapaxes(0, 1).copy()
        return {name: parts[index] for index, name in enumerate(CHOICES)}

    def scores(self, name: str, state: np.ndarray) -> np.ndarray:
        """It overwrites `state`, so each choice can be scored only once."""
        return self.outputs[name](gelu_in_place(state))

    def sum_scores(self, name: str, scores: np.ndarray, views: list[np.ndarray]) -> np.ndarray:
        if len(views) == 1:
            return scores.take(views[0], 1)
        classes = np.empty((len(views), len(scores), views[0].shape[-1]), np.int64)
        for index, view in enumerate(views):
            classes[index] = view
        classes += _first_scores(self.view_offsets[name][: len(views)], *scores.shape)
        return np.add.reduce(scores.take(classes))

    def embed(self, name: str, features: Mapping[str, np.ndarray]) -> np.ndarray:
        tables = self.chosen[name]
        first, *others = [table.take(features[each], 0, mode="clip") for each, table in tables.items()]
        return sum(others, first)
