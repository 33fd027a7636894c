from types import SimpleNamespace

import numpy as np
import pytest

from songglm_hf import Chord
from songglm_hf.composing.lines import split_lines
from songglm_hf.composing.request import settle_request
from songglm_hf.composing.steering import Goal, PlanWeights, Steering
from songglm_hf.lyrics import parse_lyrics
from songglm_hf.network.context import Cursor
from songglm_hf.network.heads import HOLD, NEXT_WORD
from songglm_hf.tokens.grid import DURATIONS, POSITIONS


@pytest.mark.parametrize(
    ("syllables_left", "step", "start", "eighth_over_quarter"),
    [
        (4, NEXT_WORD, 1440, 1),  # "mor" on beat 4: a quarter would put "ning" on the bar line
        (4, HOLD, 1440, 0),
        (3, NEXT_WORD, 1440, 0),  # "ning" ends its word
        (2, NEXT_WORD, 1440, -1),  # "a" on beat 4: an eighth would put "gain" off the beat
        (0, NEXT_WORD, 1440, 0),
    ],
)
def test_lengths_lead_a_words_stress_to_the_beat(syllables_left, step, start, eighth_over_quarter):
    lyrics = parse_lyrics("morning again now")
    steer = Steering(
        settle_request(lyrics, []), lyrics, split_lines(lyrics)[0], 0, [Goal(0)], [0], PlanWeights.on(True)
    )
    cursor = SimpleNamespace(
        start=np.array([0]),
        bar_ticks=np.array([1920]),
        left_in_line=np.array([1]),
        next_left_in_line=np.array([syllables_left]),
    )
    chosen = {"step": np.array([step]), "bar": np.array([0]), "position": np.array([POSITIONS.index(start)])}
    bias = steer("duration", cursor, chosen)[0]
    assert bias[DURATIONS.index(240)] - bias[DURATIONS.index(480)] == eighth_over_quarter


def pitch_bias_after_d(goal, style="pop", step=NEXT_WORD):
    lyrics = parse_lyrics("morning again")
    request = settle_request(lyrics, [style], key="C major")
    steer = Steering(request, lyrics, split_lines(lyrics)[0], 0, [goal], [0], PlanWeights.on(True))
    fields = {"start": 0, "bar_ticks": 1920, "next_left_in_line": 3, "pitch": 62}
    chosen = {"step": step, "bar": 0, "position": 0, "duration": DURATIONS.index(240)}
    cursor = SimpleNamespace(**{name: np.array([value]) for name, value in fields.items()})
    return steer("pitch", cursor, {name: np.array([value]) for name, value in chosen.items()})[0]


@pytest.mark.parametrize(
    ("style", "chord", "sign"),
    [("rock", "F", 0), ("rock", "Em", -1), ("pop", "F", 0), ("pop", "Fm", -1), ("hymn", "F", -1)],
)
def test_a_blue_third_is_never_pushed_in_and_is_free_only_where_it_belongs(style, chord, sign):
    bias = pitch_bias_after_d(Goal(0, chords=[Chord(0, 1920, chord)]), style)
    assert np.sign(bias[63] - bias[62]) == sign


@pytest.mark.parametrize(("step", "sign"), [(HOLD, -1), (NEXT_WORD, 0)])
def test_an_octave_is_discouraged_only_inside_a_melisma(step, sign):
    bias = pitch_bias_after_d(Goal(0), step=step)
    assert np.sign(bias[74] - bias[69]) == sign


def steering_of(text, **controls):
    lyrics = parse_lyrics(text)
    request = settle_request(lyrics, ["pop"], **controls)
    return Steering(request, lyrics, split_lines(lyrics)[0], 0, [Goal(0)], [0], PlanWeights.on(True))


def after_the_first_of_two_words():
    fields = dict.fromkeys(Cursor._fields, 0) | {"slot": 1, "end": 240, "bar_ticks": 1920, "left_in_line": 1}
    return Cursor(**{name: np.array([value]) for name, value in fields.items()})


@pytest.mark.parametrize(("text", "may_rest"), [("the moon", False), ("my moon", False), ("on, moon", True)])
def test_no_rest_parts_an_article_from_its_noun(text, may_rest):
    steer, cursor, chosen = steering_of(text), after_the_first_of_two_words(), {"step": np.array([NEXT_WORD])}
    steer("bar", cursor, chosen)
    bias = steer("position", cursor, chosen | {"bar": np.array([0])})[0]
    assert (bias[POSITIONS.index(480)] == bias[POSITIONS.index(240)]) == may_rest


def test_no_melisma_is_pushed_in():
    assert steering_of("bright moon")("step", after_the_first_of_two_words(), {}).max() == 0


def test_a_swung_song_is_written_without_dotted_eighths():
    chosen = {
        "step": np.array([NEXT_WORD]),
        "bar": np.array([0]),
        "position": np.array([POSITIONS.index(480)]),
    }
    straight, swung = (
        steering_of("bright moon", swing=swing)("duration", after_the_first_of_two_words(), chosen)[0]
        for swing in (False, True)
    )
    assert swung[DURATIONS.index(360)] < straight[DURATIONS.index(360)] - 5
    assert swung[DURATIONS.index(240)] == straight[DURATIONS.index(240)]


def test_a_new_syllable_may_repeat_a_pitch_and_a_melisma_may_not():
    new, held = (pitch_bias_after_d(Goal(0), step=step) for step in (NEXT_WORD, HOLD))
    assert new[62] == new[64] == held[64]
    assert held[62] < held[64] - 100
