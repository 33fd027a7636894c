import random

import pytest

from songglm_hf.corpus.draft import Draft, DraftNote, DraftWord

VERSE = (
    "I:240 walked:480 a-:240 long:480 the:240 ri-:240 ver:240 in:240 the:240 "
    "morn-:240 ing:240 light,:720/480 And:240 heard:480 the:240 wa-:480 ter:240 "
    "sing-:240 ing:240 of:240 a:240 sum-:240 mer:240 night.:720/480"
)
TUNE = (60, 64, 64, 67, 67, 69, 67, 64, 62, 60, 62, 64, 60, 65, 65, 69, 69, 67, 65, 64, 62, 64, 62, 60)


@pytest.fixture
def sing():
    """A Draft from "text:ticks" notes. "/ticks" is the time held; "-" goes on with a word, "_" a syllable."""

    def build(notes=VERSE, *, times=1, start=0, tempo=100, meter="4/4", pitches=TUNE):
        words, is_open = [], False
        for index, token in enumerate(notes.split() * times):
            text, _, timing = token.partition(":")
            step, _, held = (timing or "480").partition("/")
            syllable = "" if text == "_" else text.removesuffix("-")
            note = DraftNote(start, start + int(held or step), pitches[index % len(pitches)], syllable)
            if syllable and not is_open:
                words.append(DraftWord("", []))
            words[-1].text += syllable
            words[-1].notes.append(note)
            is_open = text.endswith("-") if syllable else is_open
            start += int(step)
        return Draft(words, tempo, meter)

    return build


@pytest.fixture
def ballad(sing):
    """Twelve lines of two bars each in 4/4, with an eighth's pickup."""
    return sing(times=6, start=1680)


@pytest.fixture
def invent(sing):
    """A song of random words and pitches, which shares nothing with another seed's."""
    nouns = [
        "road",
        "rain",
        "heart",
        "star",
        "night",
        "fire",
        "stone",
        "bird",
        "wind",
        "sea",
        "home",
        "dream",
    ]
    nouns += [
        "hill",
        "snow",
        "moon",
        "tree",
        "door",
        "light",
        "train",
        "gold",
        "smoke",
        "field",
        "bell",
        "ship",
    ]

    def build(words_seed, tune_seed=None, *, lines=8, transpose=0):
        words, tune = random.Random(words_seed), random.Random(words_seed if tune_seed is None else tune_seed)
        text = " ".join(
            "The:240 {}:240 and:240 {}:240 {}:480 {}.:480".format(*words.sample(nouns, 4))
            for _ in range(lines)
        )
        pitches = [transpose + tune.choice((60, 62, 64, 65, 67)) for _ in range(6 * lines)]
        return sing(text, pitches=pitches).to_song()

    return build
