"""The decoder looks things up and leaves work out. None of that may change a result."""

import numpy as np
import pytest
import torch
from support import FORMS, tiny_model

from songglm_hf.network import masks
from songglm_hf.network.arrays import tabulated
from songglm_hf.network.chained_note import ChainedNote
from songglm_hf.network.choices import CHOICES
from songglm_hf.network.context import Cursor
from songglm_hf.network.decoder import RULED_OUT, Decoder
from songglm_hf.network.guide import chord_class, role_class
from songglm_hf.network.sampling import Sampling
from songglm_hf.tokens import vocabulary as v

C_MAJOR, A_MINOR = 12 * 0b10010001, 9 + 12 * 0b10001001


def test_a_table_gives_its_functions_values_below_zero_too():
    def function(first, second):
        return first * 10 + second

    first, second = np.array([[-3], [0], [4]]), np.array([0, 2])
    assert (tabulated(range(-3, 5), range(3))(function)(first, second) == function(first, second)).all()


@pytest.mark.parametrize("kind", [np.array, torch.tensor])
def test_chords_are_classed_as_the_model_hears_them(kind):
    chords = kind([0, C_MAJOR, A_MINOR, A_MINOR])
    assert chord_class(chords, kind([5, 0, 0, -14])).tolist() == [0, 3, 38, 46]
    assert role_class(kind([60, 64, 60, 62]), chords).tolist() == [0, 10, 8, 11]


def test_the_onset_mask_allows_every_tick_in_its_bar_between_the_last_note_and_the_deadline():
    rng = np.random.default_rng(0)
    starts = rng.integers(0, 500, 200) * 10
    ends, bar_ticks = starts + rng.integers(0, 200, 200) * 10, rng.choice([960, 1440, 1920], 200)
    cursor = Cursor(*[None] * len(Cursor._fields))._replace(start=starts, end=ends, bar_ticks=bar_ticks)
    latest = ends + rng.integers(-20, 900, 200) * 10
    ticks, is_in_bar = masks.onset_ticks(cursor), bar_ticks[:, None, None] > masks.POSITION_TICKS
    expected = is_in_bar & (ticks >= ends[:, None, None]) & (ticks <= latest[:, None, None])
    assert (masks.onset_mask(cursor, masks.Room(latest, latest)) == expected).all()


def sung(model, tokenizer, steer, process=None):
    prompts = tokenizer(["over the river\nover the stone"] * 2, return_tensors="np")["input_ids"]
    with torch.inference_mode():
        decoder = Decoder(model, prompts, Sampling(), torch.Generator().manual_seed(0), process=process)
        decoder.sing(steer=steer)
    return decoder.tokens


@pytest.mark.parametrize("form", FORMS)
def test_scoring_only_the_open_values_gives_the_tune_that_scoring_all_does(tokenizer, form):
    def rule_out_some(name, cursor, chosen):
        rng = np.random.default_rng([len(chosen), *cursor.end])
        return 100.0 * RULED_OUT * (rng.random((2, CHOICES[name])) < 0.6)

    model = tiny_model(tokenizer, **FORMS[form])
    with_all_scored = sung(model, tokenizer, rule_out_some, process=lambda tokens, scores: scores)
    np.testing.assert_array_equal(sung(model, tokenizer, rule_out_some), with_all_scored)


def test_the_model_is_not_asked_for_a_choice_with_one_open_value(tokenizer, monkeypatch):
    asked, logits = set(), ChainedNote.logits
    monkeypatch.setattr(ChainedNote, "logits", lambda *given: asked.add(given[1]) or logits(*given))

    def only_middle_c(name, *_):
        return RULED_OUT * (np.arange(128) != 60) if name == "pitch" else None

    tokens = sung(tiny_model(tokenizer), tokenizer, only_middle_c)
    assert set(tokens[tokens[..., v.TYPE] == v.NOTE_TYPE][:, v.PITCH]) == {v.FIRST_VALUE + 60}
    assert "duration" in asked and "pitch" not in asked
