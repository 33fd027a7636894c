"""How likely a sung rhythm is, given where the bar lines fall.

For each metre and feel, counts say how far the next note lies from each place in the bar, and what kind of
syllable is sung there.
"""

from functools import cache, cached_property, lru_cache

import numpy as np

from ..lyrics import normalize_word, stress_pattern
from ..lyrics.joining import FUNCTION_WORDS
from .counts import bundled_counts, shares
from .draft import Draft
from .quantizing import STEPS_A_BEAT, Floats, Ints

BEATS_A_BAR = (4, 3)
SYLLABLE_KINDS = 6
FEELS = ("quarters", "eighths", "sixteenths", "triplets")

_ARTICLES_AND_PREPOSITIONS = frozenset({"a", "an", "and", "at", "for", "in", "of", "the", "to", "with"})
HELD, _WEAK_WORD, _FUNCTION_WORD, _CONTENT_WORD, _STRESSED, _UNSTRESSED = range(SYLLABLE_KINDS)
_LENGTH_EDGES = np.array([5, 9, 13, 25])
_LONG = 4 * STEPS_A_BEAT + 1
_BACK_OFF, _PSEUDO_COUNT = 20.0, 0.3


@lru_cache(maxsize=65536)
def _word_kinds(text: str, syllables: int) -> tuple[int, ...]:
    if syllables > 1:
        return tuple(_STRESSED if stress == 1 else _UNSTRESSED for stress in stress_pattern(text, syllables))
    stem = text.partition("'")[0]
    is_weak = text in _ARTICLES_AND_PREPOSITIONS
    return (_WEAK_WORD if is_weak else _FUNCTION_WORD if stem in FUNCTION_WORDS else _CONTENT_WORD,)


def syllable_kinds(draft: Draft) -> Ints:
    """For each note, the kind of syllable that it sings."""
    kinds = []
    for word in draft.words:
        sung = iter(_word_kinds(normalize_word(word.text), len(word.syllables)))
        kinds += [next(sung) if note.syllable else HELD for note in word.notes]
    return np.array(kinds, dtype=np.int64)


def feel_of(steps: Ints) -> str:
    """The finest division of the beat that the song uses often."""
    used = np.bincount(steps % STEPS_A_BEAT, minlength=STEPS_A_BEAT) / len(steps)
    triplets, sixteenths = used[4] + used[8], used[[2, 3, 9, 10]].sum()
    if triplets > max(0.12, used[6]):
        return "triplets"
    return "sixteenths" if sixteenths > 0.15 else "eighths" if used[0] < 0.75 else "quarters"


def _events(steps: Ints, beats: int) -> tuple[Ints, Ints, Ints]:
    """Each note's place in the bar, the steps to the next note, and those as a coarse length."""
    gaps = np.minimum(np.diff(steps, append=steps[..., -1:] + _LONG), _LONG).clip(0)
    return steps % (beats * STEPS_A_BEAT), gaps, np.searchsorted(_LENGTH_EDGES, gaps, "right")


def _in_any_beat(counts: Floats, beats: int) -> Floats:
    """The counts summed over a bar's beats, and repeated to fill a bar of `beats`."""
    return np.concatenate([counts.reshape(-1, STEPS_A_BEAT, *counts.shape[1:]).sum(0)] * beats)


class RhythmTable:
    """The counts of one metre and feel. `common` is the table of the same feel in 4/4."""

    def __init__(self, beats: int, common: "RhythmTable | None" = None) -> None:
        places = beats * STEPS_A_BEAT
        self.beats, self.common = beats, common
        self.counts: dict[str, Floats] = {
            "entries": np.zeros(places),
            "gaps": np.zeros((places, _LONG + 1)),
            "kinds": np.zeros((places, len(_LENGTH_EDGES) + 1, SYLLABLE_KINDS)),
        }

    def count(self, steps: Ints, kinds: Ints, weight: float = 1.0) -> None:
        """Learn from a song whose step 0 is a bar line."""
        places, gaps, lengths = _events(steps, self.beats)
        np.add.at(self.counts["entries"], places[np.roll(gaps, 1) == _LONG], weight)
        np.add.at(self.counts["gaps"], (places, gaps), weight)
        np.add.at(self.counts["kinds"], (places, lengths, kinds), weight)

    @cached_property
    def _logs(self) -> list[Floats]:
        logs = []
        for name, counts in self.counts.items():
            # A place that was seldom seen borrows from the same place in the other beats.
            own = shares(_in_any_beat(counts, self.beats) + _PSEUDO_COUNT)
            by_place = shares(counts + _BACK_OFF * own)
            # Only where things fall in the bar may tell metres apart, not which has seen more pop.
            common = _in_any_beat((self.common or self).counts[name], self.beats) + _PSEUDO_COUNT
            logs.append(np.log(shares(by_place / own * common)))
        return logs

    def log_likelihoods(self, steps: Ints, kinds: Ints) -> Floats:
        """(beats, notes): each note's, if step 0 is beat 1, beat 2 and so on. Call it after all counting."""
        places, gaps, lengths = _events(steps + STEPS_A_BEAT * np.arange(self.beats)[:, None], self.beats)
        log_entries, log_gaps, log_kinds = self._logs
        enters = np.roll(gaps, 1, axis=1) == _LONG
        return enters * log_entries[places] + log_gaps[places, gaps] + log_kinds[places, lengths, kinds]


RhythmModel = dict[tuple[int, str], RhythmTable]


def empty_model() -> RhythmModel:
    model = {(4, feel): RhythmTable(4) for feel in FEELS}
    return model | {(3, feel): RhythmTable(3, model[4, feel]) for feel in FEELS}


@cache
def bundled_model() -> RhythmModel:
    model = empty_model()
    for (beats, feel), table in model.items():
        table.counts = bundled_counts()[f"{beats} {feel}"]
    return model
