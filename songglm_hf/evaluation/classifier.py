"""Can a simple classifier tell generated songs from real ones, by their whole-song measures?

It is a logistic regression with an L2 penalty, on standardized measures, where a measure that a song lacks
stands at the mean. The AUC is that of held-out folds: 0.5 is chance, and 1 tells every song.
"""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from ..song import Song
from .whole_song import MEASURES

_FOLDS, _SHUFFLES = 5, 20
_PENALTY = 1.0
_NEWTON_STEPS = 12


def features(songs: Sequence[Song]) -> np.ndarray:
    """(songs, measures)"""
    return np.array([[measure([song]) for measure in MEASURES] for song in songs])


def _standardized(values: np.ndarray, like: np.ndarray) -> np.ndarray:
    """With a last column of ones."""
    known = np.ma.masked_invalid(like)
    scaled = (values - known.mean(0).filled(0)) / np.maximum(known.std(0).filled(1), 1e-6)
    return np.column_stack([np.nan_to_num(scaled), np.ones(len(values))])


def _fit(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Weights that score the songs of `first` high."""
    both = np.concatenate([first, second])
    inputs, is_first = _standardized(both, both), np.arange(len(both)) < len(first)
    weights = np.zeros(inputs.shape[1])
    for _ in range(_NEWTON_STEPS):
        chances = (1 + np.tanh(inputs @ weights / 2)) / 2
        curvature = inputs.T * (chances * (1 - chances)) @ inputs + _PENALTY * np.eye(len(weights))
        weights -= np.linalg.solve(curvature, inputs.T @ (chances - is_first) + _PENALTY * weights)
    return weights


def _auc(first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> float:
    """Row i of both is in one fold, so that a lyric is never on both sides of a test."""
    folds = rng.permutation(len(first)) % _FOLDS
    scores = np.zeros((2, len(first)))
    for fold in np.unique(folds):
        is_held_out = folds == fold
        seen = first[~is_held_out], second[~is_held_out]
        weights = _fit(*seen)
        for side, values in enumerate((first, second)):
            scores[side, is_held_out] = _standardized(values[is_held_out], np.concatenate(seen)) @ weights
    return float(np.mean(1 + np.sign(np.round(scores[0][:, None] - scores[1], 9))) / 2)


def classifier_auc(generated: np.ndarray, real: np.ndarray, seed: int = 0) -> float:
    """For the `features` of songs that are paired by their lyrics; the mean over shuffles of the folds."""
    rng = np.random.default_rng(seed)
    return fmean(_auc(generated, real, rng) for _ in range(_SHUFFLES))


def chance_aucs(real: np.ndarray, seed: int = 0) -> list[float]:
    """Real against real: one AUC for each of several random halvings."""
    rng, half = np.random.default_rng(seed), len(real) // 2
    orders = [rng.permutation(len(real)) for _ in range(_SHUFFLES)]
    return [_auc(real[order[:half]], real[order[half : 2 * half]], rng) for order in orders]


def classifier_weights(generated: np.ndarray, real: np.ndarray) -> dict[str, float]:
    """What gives the songs away, in log odds a standard deviation: above 0, more of it looks generated."""
    weights = _fit(generated, real)[:-1].tolist()
    return {measure.__name__: weight for measure, weight in zip(MEASURES, weights, strict=True)}
