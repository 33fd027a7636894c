"""Reading the mood of lyrics, negations included."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ..lyrics import Lyrics
from ..theory.moods import Mood
from .model import MoodModel, bundled_model
from .words import clauses_of, stem

NEGATION_REACH = 4
"""How many words after "not" it can still reverse, as in "not going to be happy"."""

_NEGATIONS = frozenset(
    {"not", "no", "never", "nor", "neither", "nothing", "nobody", "without", "hardly", "cannot"}
    | {"aint", "cant", "didnt", "doesnt", "dont", "isnt", "wont"}
)
_ENDS_NEGATION = frozenset(
    # A new clause starts: "I don't know why I'm happy".
    {"and", "but", "because", "'cause", "cause", "how", "if", "till", "until", "when", "while", "why"}
    # The negation stresses the mood: "can't stop smiling", "never been so happy", "not only sad".
    | {"stop", "help", "wait", "so", "such", "this", "only", "just", "like"}
)


def _is_negation(clause: Sequence[str], index: int) -> bool:
    word = clause[index]
    if word not in _NEGATIONS and not word.endswith("n't"):
        return False
    # "Why not dance?" and "Won't you dance?" are invitations.
    follows_why = index > 0 and clause[index - 1] == "why"
    opens_question = word == "won't" and clause[index + 1 : index + 2] in (["you"], ["we"])
    return not follows_why and not opens_question


def _negated_places(clause: Sequence[str], negation: int, model: MoodModel) -> Iterator[int]:
    """Where the words stand that state a mood and are reversed by the negation at this index."""
    for index in range(negation + 1, min(negation + 1 + NEGATION_REACH, len(clause))):
        if clause[index] in _ENDS_NEGATION:
            return
        if model.weights_of(stem(clause[index])).states_mood:
            yield index


def read_mood(lyrics: str | Lyrics) -> Mood:
    """How positive and how energetic the words are. Lyrics that say little get a mood near the neutral one.

    Args:
        lyrics: text, or parsed `Lyrics`. Section labels, chords and whatever else is not sung are left out.

    >>> read_mood("I cry alone beside your grave, and my broken heart is full of sorrow").name
    'sad'
    """
    model = bundled_model()
    counts, negated_counts = Counter[str](), Counter[str]()
    for clause in clauses_of(lyrics):
        negated, spent_negations = set[int](), set[int]()
        for index in range(len(clause)):
            if _is_negation(clause, index) and (places := set(_negated_places(clause, index, model))):
                negated |= places
                spent_negations.add(index)  # its own weight would count the negation twice
        for index, word in enumerate(clause):
            if index in negated:
                negated_counts[stem(word)] += 1
            elif index not in spent_negations:
                counts[stem(word)] += 1
    return model.mood_of(counts, negated_counts)
