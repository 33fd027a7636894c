"""A musician's rules that can be kept a note at a time, as additions to the model's logits.

`rules.py` has one function per rule, and WEIGHTS gives each its weight. All weights are finite, so where a
rule cannot be kept, decoding goes on under the masks alone.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...lyrics import Lyrics
from ...moved import keep_old_names
from ...network.arrays import pick
from ...network.choices import CHOICES
from ...network.context import Cursor
from ...song import Note
from ..lines import Line
from ..request import Request
from . import rules
from .goal import Goal
from .state import NoteSoFar, SteeredLine

__all__ = ["WEIGHTS", "Goal", "PlanWeights", "Steering"]

Rule = Callable[[NoteSoFar], np.ndarray | None]

FORBIDDEN = -1e4  # never drawn while any other value is left
LAST_RESORT = FORBIDDEN / 2  # drawn only in place of a forbidden value
_BEYOND_EVERY_PLACE = 2 * FORBIDDEN  # for the bars that are too far ahead for the rules to look at
DISCOURAGED = -2.0  # about a seventh as likely
FROM_THE_STYLE = 1.0  # the rule's result is the style's own bias

WEIGHTS: dict[str, dict[Rule, float]] = {
    "step": {
        rules.holds_without_room: FORBIDDEN,
        rules.holds_a_leaning_word: DISCOURAGED,
    },
    "start": {
        rules.starts_out_of_place: FORBIDDEN,
        # A late line costs the song extra bars, so time is guarded well before it runs out.
        rules.starts_too_late: LAST_RESORT,
        rules.start_rushes_the_line: 3 * DISCOURAGED,
        rules.style_bias_on_start: FROM_THE_STYLE,
    },
    "duration": {
        rules.ends_off_the_grid: FORBIDDEN,
        rules.ends_too_late: LAST_RESORT,
        rules.end_rushes_the_line: 3 * DISCOURAGED,
        rules.is_hasty: DISCOURAGED,
        # The ranking judges stress exactly, so this only makes good candidates commoner.
        rules.goes_against_the_stress: DISCOURAGED / 2,
        rules.style_bias_on_end: FROM_THE_STYLE,
    },
    "pitch": {
        # What the writer asked for outweighs both steps of ends_the_song_unsettled.
        rules.repeats_the_old_tune: 2.5 * FORBIDDEN,
        rules.ends_the_song_off_the_writers_chord: 2.2 * FORBIDDEN,
        rules.ends_the_song_unsettled: FORBIDDEN,
        rules.leaps_past_an_octave: FORBIDDEN,
        rules.stutters: LAST_RESORT,
        rules.leaps_in_a_melisma: 2 * DISCOURAGED,
        rules.holds_a_clash: 1.5 * DISCOURAGED,
        rules.leaps_awkwardly: DISCOURAGED,
        rules.style_bias_on_pitch: FROM_THE_STYLE,
        # A rephrased line may stray from its draft on the way, but it is known by where it ends.
        rules.follows_the_draft: 1.3,
        rules.lands_with_the_draft: 6.0,
    },
}
"""For each choice, its rules and what each adds to a logit. "start" stands for the bar and the position."""


@dataclass(frozen=True)
class PlanWeights:
    """The weights of the rules that make a model follow a plan which it cannot read."""

    to_chord: float
    to_register: float

    @staticmethod
    def on(model_sees_plan: bool) -> "PlanWeights":
        return PlanWeights(0.0, 0.0) if model_sees_plan else PlanWeights(to_chord=1.5, to_register=0.06)


def _weighted_sum(weights: Mapping[Rule, float], note: NoteSoFar, shape: tuple[int, ...]) -> np.ndarray:
    """Of the rules' results, which broadcast to `shape`. One product is quicker than adding them in turn."""
    results = np.empty((len(weights), *shape))
    used_weights: list[float] = []
    for rule, weight in weights.items():
        if weight and (found := rule(note)) is not None:
            results[len(used_weights)] = found
            used_weights.append(weight)
    flat_results = results.reshape(len(weights), -1)[: len(used_weights)]
    return np.dot(used_weights, flat_results).reshape(shape)


class Steering:
    """Steers one line. The decoder calls it before each choice, and adds its result to the logits.

    Args:
        first_slot: the cursor's slot while it still stands before the line.
        goals: one per row of the batch.
        origins: for each row, the song's tick at which its window opens.
        unlike: the line's old tune, from which the new one must differ.
    """

    def __init__(
        self,
        request: Request,
        lyrics: Lyrics,
        line: Line,
        first_slot: int,
        goals: Sequence[Goal],
        origins: Sequence[int],
        pull: PlanWeights,
        unlike: Sequence[Note] = (),
    ) -> None:
        self.line = SteeredLine(request, lyrics, line, first_slot, goals, origins, unlike)
        for_plan: dict[Rule, float] = {
            rules.is_on_its_chord: pull.to_chord,
            rules.squared_distance_from_register: -pull.to_register,
        }
        self.weights = WEIGHTS | {"pitch": WEIGHTS["pitch"] | for_plan}
        self.note: NoteSoFar | None = None

    def __call__(self, name: str, cursor: Cursor, chosen: dict[str, np.ndarray]) -> np.ndarray | None:
        if self.note is None or self.note.chosen is not chosen:  # a note's choices share what is worked out
            self.note = NoteSoFar(self.line, cursor, chosen)
        note = self.note
        rows = len(self.line.goals)
        if name == "bar":  # a bar is as good as its best position
            self.by_start = _weighted_sum(self.weights["start"], note, note.possible_starts.shape)
            by_bar = np.full((rows, CHOICES["bar"]), _BEYOND_EVERY_PLACE)
            by_bar[:, : self.by_start.shape[1]] = np.maximum.reduce(self.by_start, 2)
            return by_bar
        if name == "position":
            return pick(self.by_start, np.minimum(chosen["bar"], self.by_start.shape[1] - 1))
        if name not in self.weights:
            return None
        return _weighted_sum(self.weights[name], note, (rows, CHOICES[name]))


keep_old_names(__name__)
