"""A ridge regression from tf-idf word counts to valence and energy, and its scores."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import log
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml

from ...errors import SongError, import_extra
from ...mood.model import UNKNOWN_WORD_RARITY, MoodModel, WordWeights, tf_idf
from ...mood.words import stem
from .data import Label, LabelledLyric

AXES = Label._fields
RIDGE_PENALTY = 6.0
GROUP_WEIGHT = 0.35
"""The weight at which a word of word_groups.yaml starts, as a share of its group's valence and energy."""
FEWEST_LYRICS_OF_A_WORD = 5
DECIMALS = 3


class Score(NamedTuple):
    """The area under the ROC curve for one axis of one kind of label."""

    kind: str
    axis: str
    songs: int
    auc: float


def _scikit_learn(module: str) -> Any:
    return import_extra(f"sklearn.{module}", "evaluate", "training the mood model")


def _starting_weights() -> dict[str, Label]:
    groups = yaml.safe_load(Path(__file__).with_name("word_groups.yaml").read_bytes())
    return {
        stem(word): Label(GROUP_WEIGHT * group["valence"], GROUP_WEIGHT * group["energy"])
        for group in groups.values()
        for word in group["words"].split()
    }


def _rarities(lyrics: Sequence[LabelledLyric], always_kept: Sequence[str]) -> dict[str, float]:
    """The vocabulary in alphabetical order, with each word's inverse document frequency."""
    lyrics_with = Counter(word for lyric in lyrics for word in lyric.counts)
    common = (word for word, count in lyrics_with.items() if count >= FEWEST_LYRICS_OF_A_WORD)
    return {
        word: min(UNKNOWN_WORD_RARITY, 1 + log((1 + len(lyrics)) / (1 + lyrics_with[word])))
        for word in sorted({*common, *always_kept})
    }


def _features(lyrics: Sequence[LabelledLyric], rarities: dict[str, float]) -> Any:
    """A sparse matrix with a row of unit length for each lyric, and a column for each word."""
    vectorizer = _scikit_learn("feature_extraction").DictVectorizer().fit([rarities])
    rows = (
        {word: tf_idf(count, rarities[word]) for word, count in lyric.counts.items() if word in rarities}
        for lyric in lyrics
    )
    return _scikit_learn("preprocessing").normalize(vectorizer.transform(rows))


def train_mood_model(lyrics: Sequence[LabelledLyric]) -> MoodModel:
    starting_weights = _starting_weights()
    rarities = _rarities(lyrics, always_kept=list(starting_weights))
    columns = [list(rarities.values())]
    for axis in AXES:
        labelled = [lyric for lyric in lyrics if lyric.target(axis) is not None]
        if not labelled:
            raise SongError(f"no lyric to train on has a label of {axis}")
        features = _features(labelled, rarities)
        targets = np.array([lyric.target(axis) for lyric in labelled])
        start = np.array([getattr(starting_weights.get(word, Label(0, 0)), axis) for word in rarities])
        # Fitting what the starting weights leave unexplained makes the penalty pull towards them.
        # There is no intercept, so that lyrics with no known word are neutral.
        ridge = _scikit_learn("linear_model").Ridge(RIDGE_PENALTY, fit_intercept=False)
        columns.append(start + ridge.fit(features, targets - features @ start).coef_)
    rows = np.round(np.transpose(columns), DECIMALS).tolist()
    return MoodModel(
        {
            word: WordWeights(rarity, valence, energy, states_mood=word in starting_weights)
            for word, (rarity, valence, energy) in zip(rarities, rows, strict=True)
        }
    )


def scores_of(model: MoodModel, lyrics: Sequence[LabelledLyric]) -> Iterator[Score]:
    """How well the model's moods tell the lyrics labelled above neutral from those labelled below."""
    moods = [model.mood_of(lyric.counts) for lyric in lyrics]
    for kind in sorted({kind for lyric in lyrics for kind in lyric.labels}):
        for axis in AXES:
            is_high, readings = [], []
            for lyric, mood in zip(lyrics, moods, strict=True):
                if kind in lyric.labels and (label := getattr(lyric.labels[kind], axis)):
                    is_high.append(label > 0)
                    readings.append(getattr(mood, axis))
            if len(set(is_high)) == 2:
                auc = _scikit_learn("metrics").roc_auc_score(is_high, readings)
                yield Score(kind, axis, len(is_high), float(auc))
