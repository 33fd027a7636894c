"""Can a simple classifier tell generated songs from real ones, by a table of their measures?

It is scikit-learn's logistic regression with an L2 penalty, on standardized measures, where a measure that a
song lacks stands at the mean. The AUC is that of held-out folds: 0.5 is chance, and 1 tells every song.
"""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np

from ..errors import import_extra
from ..song import Song
from .whole_song import MEASURES

_FOLDS, _SHUFFLES = 5, 10
DEFAULT_PENALTY = 1.0
_WHOLE_SONG_NAMES = tuple(measure.__name__ for measure in MEASURES)


def _scikit_learn(module: str) -> Any:
    return import_extra(f"sklearn.{module}", "evaluate", "The classifier")


def features(songs: Sequence[Song]) -> np.ndarray:
    """A row for each song, and a column for each whole-song measure."""
    return np.array([[measure([song]) for measure in MEASURES] for song in songs])


def _new_classifier(penalty: float) -> Any:
    return _scikit_learn("pipeline").make_pipeline(
        _scikit_learn("impute").SimpleImputer(keep_empty_features=True),
        _scikit_learn("preprocessing").StandardScaler(),
        _scikit_learn("linear_model").LogisticRegression(C=1 / penalty),
    )


def _stacked(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of both, and which of them are the first's."""
    both = np.concatenate([first, second])
    return both, np.arange(len(both)) < len(first)


def _auc(first: np.ndarray, second: np.ndarray, rng: np.random.Generator, penalty: float) -> float:
    """Row i of both is in one fold, so that a lyric is never on both sides of a test."""
    selection = _scikit_learn("model_selection")
    both, is_first = _stacked(first, second)
    folds = selection.PredefinedSplit(np.tile(rng.permutation(len(first)) % _FOLDS, 2))
    scores = selection.cross_val_predict(
        _new_classifier(penalty), both, is_first, cv=folds, method="decision_function"
    )
    rounded = np.round(scores, 9)  # equal songs must tie
    return float(_scikit_learn("metrics").roc_auc_score(is_first, rounded))


def classifier_auc(
    generated: np.ndarray, real: np.ndarray, seed: int = 0, penalty: float = DEFAULT_PENALTY
) -> float:
    """For the features of songs that are paired by their lyrics; the mean over shuffles of the folds."""
    rng = np.random.default_rng(seed)
    return fmean(_auc(generated, real, rng, penalty) for _ in range(_SHUFFLES))


def chance_aucs(real: np.ndarray, seed: int = 0, penalty: float = DEFAULT_PENALTY) -> list[float]:
    """Real against real: one AUC for each of several random halvings."""
    rng, half = np.random.default_rng(seed), len(real) // 2
    orders = [rng.permutation(len(real)) for _ in range(_SHUFFLES)]
    return [_auc(real[order[:half]], real[order[half : 2 * half]], rng, penalty) for order in orders]


def classifier_weights(
    generated: np.ndarray, real: np.ndarray, names: Sequence[str] = _WHOLE_SONG_NAMES
) -> dict[str, float]:
    """What gives the songs away, in log odds per standard deviation: above 0, more of it looks generated."""
    regression = _new_classifier(DEFAULT_PENALTY).fit(*_stacked(generated, real))[-1]
    return dict(zip(names, regression.coef_[0].tolist(), strict=True))


def standard_differences(generated: np.ndarray, real: np.ndarray, names: Sequence[str]) -> dict[str, float]:
    """For each measure, the generated songs' mean less the real ones', in standard deviations of all songs.

    It is NaN where one side lacks the measure.
    """
    differences = {}
    for name, *columns in zip(names, generated.T, real.T, strict=True):
        ours, theirs = (column[~np.isnan(column)] for column in columns)
        if not len(ours) or not len(theirs):
            differences[name] = float("nan")
        else:
            deviation = np.concatenate([ours, theirs]).std()
            differences[name] = float((ours.mean() - theirs.mean()) / deviation) if deviation > 1e-9 else 0.0
    return differences
