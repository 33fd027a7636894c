"""Which words each objective blanks out. A span is (first word, stop): words are always masked whole."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..tokens import vocabulary as v
from ..tokens.encoding import note_offsets
from .examples import Example

Span = tuple[int, int]

WORD_LEVEL_RATE = 0.15
PHRASE_RATE = 0.5
LONG_SPAN_RATE = 0.5
MASKED_SHARE, REPLACED_SHARE = 0.8, 0.1  # the rest are shown as they are
_GEOMETRIC_P, _LONGEST_RANDOM_SPAN = 0.2, 10  # SpanBERT's


def sample_spans(
    example: Example, candidates: Sequence[Span], rate: float, rng: np.random.Generator, apart: bool
) -> list[Span]:
    """At least one of the candidates, which do not overlap, covering `rate` of the notes on average.

    With `apart`, no two touch, so that each keeps a stand-in of its own.
    """
    offsets = note_offsets(example.words, example.notes).tolist()
    budget, chosen, too_long = rate * len(example.notes), [], []
    edges: set[int] = set()
    for index in rng.permutation(len(candidates)):
        first, stop = span = candidates[index]
        if apart and not edges.isdisjoint(span):
            continue
        if (size := offsets[stop] - offsets[first]) > budget:
            too_long.append((size, span))
        else:
            chosen.append(span)
            edges.update(span)
            budget -= size
    if spare := [(size, span) for size, span in too_long if not apart or edges.isdisjoint(span)]:
        size, span = min(spare, key=lambda pair: pair[0])
        if not chosen or rng.random() < budget / size:  # rounding by chance keeps the mean rate exact
            chosen.append(span)
    return sorted(chosen)


def phrase_candidates(example: Example) -> list[Span]:
    starts = np.flatnonzero(np.diff(example.words[:, v.PHRASE], prepend=-1, append=-1))
    return list(pairwise(starts.tolist()))


def random_candidates(example: Example, rng: np.random.Generator) -> list[Span]:
    """The song cut into spans whose lengths in words are geometric."""
    count = len(example.words)
    lengths = rng.geometric(_GEOMETRIC_P, count)
    stops = np.cumsum(lengths[lengths <= _LONGEST_RANDOM_SPAN])
    return list(pairwise([0, *stops[stops < count].tolist(), count]))


def long_span(example: Example, rng: np.random.Generator) -> Span:
    offsets, size = note_offsets(example.words, example.notes), LONG_SPAN_RATE * len(example.notes)
    first = int(rng.integers(np.searchsorted(offsets, len(example.notes) - size, side="right")))
    return first, first + 1 + int(np.abs(offsets[first + 1 :] - offsets[first] - size).argmin())


def stand_ins(
    example: Example, spans: Sequence[Span], donors: Sequence[Span], rng: np.random.Generator
) -> dict[int, np.ndarray]:
    """The 80/10/10 rule: rows to show instead of <MASK>, by each span's first word.

    A random n-gram is one of the song's unmasked `donors`, moved to the span's words and to the bar before.
    """
    offsets, shown = note_offsets(example.words, example.notes), {}
    for first, stop in spans:
        luck = rng.random()
        if luck >= MASKED_SHARE + REPLACED_SHARE:
            shown[first] = example.notes[offsets[first] : offsets[stop]]
        elif luck >= MASKED_SHARE and donors:
            donor_first, donor_stop = donors[int(rng.integers(len(donors)))]
            rows = example.notes[offsets[donor_first] : offsets[donor_stop]].copy()
            words = np.minimum(rows[:, v.WORD] - rows[0, v.WORD] + first, stop - 1)
            rows[:, v.WORD : v.TYPE] = example.words[words, v.WORD : v.TYPE]
            bar = example.notes[offsets[first] - 1, v.BAR] if first else v.FIRST_VALUE
            rows[:, v.BAR] = np.minimum(
                rows[:, v.BAR] - rows[0, v.BAR] + bar, v.FIRST_VALUE + v.ATTRIBUTE_SIZES["bar"] - 1
            )
            shown[first] = rows
    return shown
