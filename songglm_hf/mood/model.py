"""The mood model: a weight for each word's valence and energy, and the file that holds them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from math import hypot, log, tanh
from pathlib import Path
from typing import NamedTuple

from ..errors import SongError
from ..files import PathLike, write_atomically
from ..theory.moods import Mood

FORMAT_VERSION = 1
FILE_NAME = "model.json"
BUNDLED_FOLDER = Path(__file__).parents[1] / "weights" / "songglm-mood"

UNKNOWN_WORD_RARITY = 7.0
"""A word that the model does not know counts as a rare word with no mood."""
NEUTRAL_LENGTH = 20.0
"""Every lyric is read as if a neutral line or two came with it, so that a few words move the mood little."""
STRETCH = 1.7
"""A regression's scores crowd the middle. This spreads them until plain lyrics reach the named moods."""

# "Not happy" is as sad as "happy" is glad, but "not sad" is only a little glad.
NEGATED_POSITIVE_VALENCE = -1.0
NEGATED_NEGATIVE_VALENCE = -0.5
NEGATED_ENERGY = -0.5


class WordWeights(NamedTuple):
    """`rarity` is the inverse document frequency. `states_mood` marks the words that a negation reverses."""

    rarity: float
    valence: float
    energy: float
    states_mood: bool

    def negated(self) -> "WordWeights":
        factor = NEGATED_POSITIVE_VALENCE if self.valence > 0 else NEGATED_NEGATIVE_VALENCE
        return self._replace(valence=factor * self.valence, energy=NEGATED_ENERGY * self.energy)


_UNKNOWN_WORD = WordWeights(UNKNOWN_WORD_RARITY, 0.0, 0.0, states_mood=False)


def tf_idf(count: int, rarity: float) -> float:
    """How much a word counts in a lyric. Each repeat adds less than the one before."""
    return (1 + log(count)) * rarity


@dataclass(frozen=True, eq=False)
class MoodModel:
    """A linear model over the tf-idf values of word stems."""

    words: Mapping[str, WordWeights]

    def weights_of(self, stem: str) -> WordWeights:
        return self.words.get(stem, _UNKNOWN_WORD)

    def mood_of(self, counts: Mapping[str, int], negated_counts: Mapping[str, int] | None = None) -> Mood:
        """The mood of a lyric, from how often it has each stem, and how often it has each one negated."""
        terms = [(self.weights_of(stem), count) for stem, count in counts.items()]
        terms += [(self.weights_of(stem).negated(), count) for stem, count in (negated_counts or {}).items()]
        values = [(word, tf_idf(count, word.rarity)) for word, count in terms]
        length = hypot(NEUTRAL_LENGTH, *(value for _, value in values))
        valence = sum(word.valence * value for word, value in values) / length
        energy = sum(word.energy * value for word, value in values) / length
        return Mood(_stretched(valence), _stretched(energy))

    def save(self, folder: PathLike) -> None:
        contents = {"format_version": FORMAT_VERSION, "columns": WordWeights._fields, "words": self.words}
        write_atomically(
            Path(folder) / FILE_NAME, f"{json.dumps(contents, separators=(',', ':'))}\n".encode()
        )

    @staticmethod
    def load(folder: PathLike) -> "MoodModel":
        path = Path(folder) / FILE_NAME
        try:
            contents = json.loads(path.read_bytes())
            if contents["format_version"] <= FORMAT_VERSION:
                return MoodModel({stem: WordWeights(*row) for stem, row in contents["words"].items()})
        except (OSError, AttributeError, KeyError, TypeError, ValueError) as error:
            raise SongError(f"{path} is missing, damaged or not a mood model") from error
        raise SongError(f"{path} was saved by a newer songglm-hf: upgrade the package")


def _stretched(score: float) -> float:
    """A score, whose neutral value is 0, on the scale from 0 to 1."""
    return (1 + tanh(STRETCH * score)) / 2


@cache
def bundled_model() -> MoodModel:
    return MoodModel.load(BUNDLED_FOLDER)
