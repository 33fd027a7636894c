"""Hiding parts of a song's plan, so that one model composes with any of it or with none."""

import numpy as np

from ..tokens import vocabulary as v
from ..tokens.plan_encoding import NO_BARS, PLAN_COLUMNS
from ..tokens.plans import TRAIT_BOUNDS, TRAIT_LEVELS
from .examples import Example

WHOLE_PLAN, CHORDS, SECTIONS, REGISTER, EACH_TRAIT = 0.35, 0.1, 0.1, 0.15, 0.2
"""The chances of being hidden."""


def without_plan(example: Example) -> Example:
    words = example.words.copy()
    words[:, PLAN_COLUMNS] = v.NONE
    return Example(words, example.notes)


def with_parts_hidden(example: Example, rng: np.random.Generator) -> Example:
    if example.words[0, v.LINE_BAR] == v.NONE:
        return example
    if rng.random() < WHOLE_PLAN:
        return without_plan(example)
    words, bars = example.words.copy(), example.bars.copy()
    bars[:, v.CHORDS :] *= rng.random() >= CHORDS
    bars[:, v.SECTION : v.CHORDS] *= rng.random() >= SECTIONS
    if rng.random() < REGISTER:
        words[:, v.REGISTER] = v.NONE
    places = TRAIT_LEVELS ** np.flatnonzero(rng.random(len(TRAIT_BOUNDS)) >= EACH_TRAIT)
    levels = (words[:, v.TRAITS, None] - v.FIRST_VALUE) // places % TRAIT_LEVELS
    words[:, v.TRAITS] = v.FIRST_VALUE + levels @ places
    return Example(words, example.notes, bars if bars[:, v.SECTION :].any() else NO_BARS)
