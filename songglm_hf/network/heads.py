"""From a hidden state to the next note, and its loss: the paper's independent heads, and the chained ones.

In shapes, N is the number of notes being predicted, and H is the hidden size.
"""

from collections.abc import Callable
from itertools import accumulate

import torch
from torch import Tensor, nn
from torch.nn.functional import cross_entropy, gelu

from ..tokens import vocabulary as v
from .arrays import Array, arange, as_tensor, clip, empty, for_bookkeeping, table, where
from .chained_note import TICK_CLASSES, WORD_ECHO_CHOICES, ChainedNote
from .choices import (
    CHOICES,
    END,
    HOLD,
    NEXT_SYLLABLE,
    NEXT_WORD,
    PITCHES,
    NextNote,
    choices_of,
    heard_pitches,
    logits_at,
    onset,
)
from .context import ABSENT, Cursor
from .features import (
    EIGHTHS_CLASSES,
    INTERVAL_CLASSES,
    LINE_SYLLABLES,
    PACE_CLASSES,
    TIME_CLASSES,
    FeatureSum,
)
from .guide import CHORD_CLASSES, ECHO_CLASSES, ROLE_CLASSES, Guide
from .linear import Linear
from .settings import NetworkSettings
from .word_echoes import MATCH_CLASSES, SOURCE_NAMES

__all__ = [
    "CHOICES",
    "END",
    "HOLD",
    "NEXT_SYLLABLE",
    "NEXT_WORD",
    "ChainedHeads",
    "IndependentHeads",
    "choices_of",
    "onset",
]

Choose = Callable[[str, Tensor], Array]
"""Given a choice's name and its (N, values) logits, returns the (N,) values chosen."""

_RULED_OUT = 1e4  # taken from a logit
_BAR_DISTANCE_CLASSES = 12


class Heads(nn.Module):
    """What the decoder needs of either kind."""

    def next_note(self, hidden: Tensor, cursor: Cursor, guide: Guide | None = None) -> NextNote:
        """`hidden` is (N, H), and the cursor's fields are (N,)."""
        raise NotImplementedError

    def decide(self, hidden: Tensor, cursor: Cursor, choose: Choose, guide: Guide | None = None) -> None:
        """Let a caller's function make a note's choices."""
        note = self.next_note(hidden, cursor, guide)
        for name in CHOICES:
            note.record(name, choose(name, note.logits(name)))


class _IndependentNote:
    """A `NextNote` whose logits are all known at once."""

    def __init__(self, logits: dict[str, Tensor]) -> None:
        self.logits_by_name = logits

    def logits(self, name: str, values: Array | None = None) -> Tensor:
        logits = self.logits_by_name[name]
        return logits if values is None else logits[:, as_tensor(values, logits)]

    def record(self, name: str, values: Array) -> None:
        """No choice depends on another."""


class IndependentHeads(Heads):
    """The paper's heads: one linear layer per attribute, in absolute values."""

    def __init__(self, config: NetworkSettings) -> None:
        super().__init__()
        left_out = ("text",) if config.use_alignment else ("text", "word", "phrase")
        self.sizes = {name: config.attribute_ids(name) for name in v.ATTRIBUTE_SIZES if name not in left_out}
        self.output = Linear(config.hidden_size, sum(self.sizes.values()))

    def logits(self, hidden: Tensor, cursor: Cursor, guide: Guide | None = None) -> dict[str, Tensor]:
        """(N, ids) for each attribute."""
        parts = self.output(hidden).float().split([*self.sizes.values()], -1)
        return dict(zip(self.sizes, parts, strict=True))

    def losses(
        self, hidden: Tensor, cursor: Cursor, tokens: Array, guide: Guide | None = None
    ) -> dict[str, Tensor]:
        """The (N,) nats of each attribute of the (N, C) target tokens."""
        targets = {name: tokens[:, column] for column, name in enumerate(v.ATTRIBUTE_SIZES)}
        heard = clip(targets["pitch"] - cursor.shift, v.FIRST_VALUE, v.FIRST_VALUE + PITCHES - 1)
        targets["pitch"] = where(targets["type"] == v.NOTE_TYPE, heard, targets["pitch"])
        return {
            name: cross_entropy(logits, as_tensor(targets[name], logits), reduction="none")
            for name, logits in self.logits(hidden, cursor).items()
        }

    def next_note(self, hidden: Tensor, cursor: Cursor, guide: Guide | None = None) -> NextNote:
        logits = self.logits(hidden, cursor)
        bars = (cursor.start // cursor.bar_ticks)[:, None] + arange(CHOICES["bar"], cursor.start)
        return _IndependentNote(
            {
                "step": self._step_logits(logits, cursor),
                "tempo": logits["tempo"][:, v.FIRST_VALUE :],
                "bar": logits_at(logits["bar"], clip(v.FIRST_VALUE + bars, high=self.sizes["bar"] - 1)),
                "position": logits["position"][:, v.FIRST_VALUE :],
                "duration": logits["duration"][:, v.FIRST_VALUE :],
                "pitch": logits_at(logits["pitch"], v.FIRST_VALUE + heard_pitches(cursor.shift)),
            }
        )

    def _step_logits(self, logits: dict[str, Tensor], cursor: Cursor) -> Tensor:
        """The Word ID head says which step is taken. Without that head, all are equally likely."""
        if "word" not in logits:
            return torch.zeros_like(logits["type"][:, : CHOICES["step"]])
        word_of_each_step = cursor.slot[:, None] + table((-1, -1, 0, 0), cursor.slot)
        word_ids = clip(v.FIRST_VALUE + word_of_each_step, high=self.sizes["word"] - 1)
        steps = logits_at(logits["word"], word_ids)
        steps[:, END] = logits["word"][:, [v.EOS, v.SEP]].logsumexp(-1)
        # These heads say only "the same word", which means its next syllable while it has one.
        steps[:, HOLD] -= _RULED_OUT * as_tensor(cursor.left_in_word > 0, steps)
        return steps


class ChainedHeads(Heads):
    """Heads for choices relative to the last note. `ChainedNote` shows how their weights are used."""

    only_odds_count = False
    """Whether a score that all of a choice's values share may be left out of their logits."""

    def __init__(self, config: NetworkSettings) -> None:
        super().__init__()
        self.config, self.sizes, width = config, CHOICES, config.head_size
        # The number of classes in each further view of a choice.
        self.views = {"position": [TICK_CLASSES], "duration": [TICK_CLASSES], "pitch": [INTERVAL_CLASSES]}
        # The number of classes in each feature that later choices see of a choice.
        features = {
            "step": {"step": CHOICES["step"], "stress": 5, "in_line": LINE_SYLLABLES + 2},
            "tempo": {"tempo": CHOICES["tempo"]},
            "bar": {"bar": CHOICES["bar"]},
            "position": {"position": CHOICES["position"], "rest": TIME_CLASSES, "room": TIME_CLASSES},
            "duration": {"duration": CHOICES["duration"]},
        }
        if config.use_plan:
            self.views["pitch"] += [ROLE_CLASSES, ROLE_CLASSES, INTERVAL_CLASSES]
            features["step"] |= {"bars_to_place": _BAR_DISTANCE_CLASSES}
            features["bar"] |= {"bars_from_place": _BAR_DISTANCE_CLASSES}
            features["position"] |= {"to_due": EIGHTHS_CLASSES, "pace": PACE_CLASSES, "chord": CHORD_CLASSES}
        if config.use_echoes:
            for views in self.views.values():
                views.append(ECHO_CLASSES)

        matched = WORD_ECHO_CHOICES if config.use_word_echoes else ()
        self.view_offsets = {}  # where each view's classes begin among a choice's scores
        for name, size in CHOICES.items():
            *offsets, end = accumulate([0, size, *self.views.get(name, ())])
            self.view_offsets[name] = (*offsets, *[end] * len(SOURCE_NAMES) * (name in matched))

        self.inputs = Linear(config.hidden_size, width * len(CHOICES))
        self.outputs = nn.ModuleDict(
            {name: Linear(width, size + sum(self.views.get(name, ()))) for name, size in CHOICES.items()}
        )
        self.chosen = nn.ModuleDict({name: FeatureSum(sizes, width) for name, sizes in features.items()})
        self.word_echo_outputs = nn.ModuleDict({name: Linear(width, MATCH_CLASSES) for name in matched})

    def states(self, hidden: Tensor) -> dict[str, Tensor]:
        """(N, head size) for each choice, before it sees the others."""
        return dict(zip(CHOICES, self.inputs(hidden).chunk(len(CHOICES), -1), strict=True))

    def scores(self, name: str, state: Tensor) -> Tensor:
        """(N, classes): those of all the choice's views, side by side."""
        state = gelu(state)
        scores = self.outputs[name](state).float()
        if name in self.word_echo_outputs:
            return torch.cat([scores, self.word_echo_outputs[name](state).float()], 1)
        return scores

    def sum_scores(self, name: str, scores: Tensor, views: list[Array]) -> Tensor:
        """(N, values), from each value's class in each view."""
        classes = empty((len(scores), len(views), views[0].shape[-1]), views[0])
        for index, view in enumerate(views):
            classes[:, index] = view
        classes += table(self.view_offsets[name], classes)[:, None]
        return logits_at(scores, classes.reshape(len(classes), -1)).view(classes.shape).sum(1)

    def embed(self, name: str, features: dict[str, Array]) -> Tensor:
        """(N, head size): what later choices see of this one."""
        return self.chosen[name](**features)

    def next_note(self, hidden: Tensor, cursor: Cursor, guide: Guide | None = None) -> NextNote:
        return ChainedNote(self, hidden, cursor, guide)

    def logits(self, hidden: Tensor, cursor: Cursor, guide: Guide | None = None) -> dict[str, Tensor]:
        """(N, values) for each choice, given the likeliest values of those before it."""
        note, logits = self.next_note(hidden, cursor, guide), {}
        for name in CHOICES:
            logits[name] = note.logits(name)
            note.record(name, for_bookkeeping(logits[name].argmax(-1)))
        return logits

    def losses(
        self, hidden: Tensor, cursor: Cursor, tokens: Array, guide: Guide | None = None
    ) -> dict[str, Tensor]:
        """The (N,) nats of each choice of the (N, C) target tokens, given the true choices before it."""
        targets = choices_of(tokens, cursor)
        is_note = targets["step"] != END
        if not self.config.use_alignment:
            targets["step"] = where(is_note, NEXT_WORD, END)
        is_first_note = is_note & (cursor.tempo == ABSENT)  # a song has one tempo

        note, losses = self.next_note(hidden, cursor, guide), {}
        for name in CHOICES:
            logits = note.logits(name)
            nats = cross_entropy(logits, as_tensor(targets[name], logits), reduction="none")
            if name != "step":
                nats = nats * as_tensor(is_first_note if name == "tempo" else is_note, nats)
            losses[name] = nats
            note.record(name, targets[name])
        return losses
