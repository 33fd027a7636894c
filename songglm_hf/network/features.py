"""Small categorical features: the classes that inputs and heads sort values into, and their embedding."""

from itertools import accumulate

import torch
from torch import Tensor, nn

from .arrays import Array, arange, as_tensor, bucket, clip, is_all_false, stack, table, tabulated
from .context import ABSENT, Cursor
from .guide import LineGoal

MAX_INTERVAL = 14
LINE_SYLLABLES = 16
TIME_STEPS = (1, 61, 121, 161, 241, 361, 481, 721, 961, 1201, 1441, 1921, 2401, 2881, 3841, 5761, 7681, 15361)
_PACES = (0, 90, 120, 150, 180, 210, 240, 280, 320, 380, 440, 520, 620, 760, 960, 1400)
PACE_CLASSES = len(_PACES) + 2
INTERVAL_CLASSES = 2 * MAX_INTERVAL + 2
TIME_CLASSES = len(TIME_STEPS) + 2
EIGHTHS_CLASSES = 50
PITCHES_OR_ABSENT = range(ABSENT, 128)


@tabulated(PITCHES_OR_ABSENT, PITCHES_OR_ABSENT)
def interval_class(pitch: Array, reference: Array) -> Array:
    """0 without a reference; else from 1, for the widest fall, to 2 * MAX_INTERVAL + 1."""
    return (clip(pitch - reference, -MAX_INTERVAL, MAX_INTERVAL) + (MAX_INTERVAL + 1)) * (reference != ABSENT)


def time_class(ticks: Array) -> Array:
    """From 0, for no time, to len(TIME_STEPS)."""
    return bucket(ticks, TIME_STEPS)


def room_class(cursor: Cursor, now: Array, syllables: Array | int = 1) -> Array:
    """How much time each of `syllables` has before the blank closes; 0 where it never does."""
    has_deadline = cursor.deadline != ABSENT
    if is_all_false(has_deadline):  # as in every new song
        return 0 * now
    return (1 + time_class((cursor.deadline - now) // syllables)) * has_deadline


def eighths_class(ticks: Array, is_known: Array) -> Array:
    """A time ahead in eighths, from a bar late to five bars early; 0 where it is not known."""
    return (clip(ticks // 240, -8, EIGHTHS_CLASSES - 10) + 9) * is_known


def pace_class(goal: LineGoal, now: Array, syllables: Array) -> Array:
    """How much time each of `syllables`, and a breath, has before the next line is due."""
    return (1 + bucket((goal.due - now) // (syllables + 1), _PACES)) * goal.is_placed


class FeatureSum(nn.Embedding):
    """The sum of one vector for each of several small categorical features. Values are clamped to fit."""

    def __init__(self, sizes: dict[str, int], width: int) -> None:
        super().__init__(sum(sizes.values()), width)
        self.names, self.sizes = tuple(sizes), tuple(sizes.values())
        self.tops = tuple(size - 1 for size in sizes.values())
        self.offsets = (0, *accumulate(sizes.values()))[:-1]

    def forward(self, **features: Array) -> Tensor:  # type: ignore[override]
        values, weight = clip(stack([features[name] for name in self.names]), 0), self.weight
        index = clip(values, high=table(self.tops, values)) + table(self.offsets, values)
        if not torch.is_grad_enabled():
            weight = weight.detach()  # or embedding_bag would prepare for a backward pass all the same
        rows = index.reshape(-1)
        firsts = arange(len(rows) // len(self.names), rows) * len(self.names)
        summed = torch.embedding_bag(weight, as_tensor(rows, weight), as_tensor(firsts, weight))[0]
        return summed.view(*index.shape[:-1], self.embedding_dim)
