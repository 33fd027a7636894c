"""Echoes of the same words and of rhyming lines, and genres: what the model is told, and gaining them."""

import numpy as np
import pytest
import torch
from support import tiny_model

from songglm_hf import Note, Song, SongTokenizer
from songglm_hf.lyrics import parse_lyrics
from songglm_hf.network.context import Outline
from songglm_hf.network.word_echoes import SyllableMemory
from songglm_hf.tokens import vocabulary as v
from songglm_hf.tokens.repeats import rhyme_of
from songglm_hf.training.growing import ADDABLE_SWITCHES, with_switches


def sources_of(tokenizer, text):
    memory = SyllableMemory.of(Outline.of(tokenizer(text, return_tensors="pt")["input_ids"]))
    return memory.sources[0, 1:-1].T.tolist(), memory.strengths[0, 1:-1].T.tolist()


@pytest.mark.parametrize(
    ("first", "second", "rhymes"),
    [("time", "lines,", True), ("me", "eternity", True), ("Day", "away!", True), ("night", "time", False)],
)
def test_rhymes(first, second, rhymes):
    assert (rhyme_of(first) == rhyme_of(second)) == rhymes


def test_a_syllable_echoes_the_longest_equal_run_even_of_unknown_words(tokenizer):
    (sources, _), (strengths, _) = sources_of(tokenizer, "zorblax runs\nit runs\nzorblax runs")
    assert sources == [0, 0, 0, 0, 3, 1, 2, 3]
    assert strengths == [0, 0, 0, 0, 1, 3, 3, 3]


def test_a_line_echoes_the_one_that_it_rhymes_with_from_their_ends(tokenizer):
    (_, sources), (_, strengths) = sources_of(tokenizer, "all day\nthe long night\nwe could play\nso bright")
    assert sources == [0, 0, 0, 0, 0, 0, 1, 2, 4, 5]
    assert strengths == [0, 0, 0, 0, 0, 0, 2, 2, 2, 2]


def test_a_melisma_does_not_leak_to_a_word_that_repeats_at_once(tokenizer):
    model = tiny_model(tokenizer, use_word_echoes=True)
    sung = [(0, "la"), (0, ""), (1, "la"), (1, ""), (2, "la"), (3, "la"), (3, "")]
    notes = [Note(240 * index, 240, 60 + index, word, text) for index, (word, text) in enumerate(sung)]
    ids = tokenizer(Song(parse_lyrics("la la la la").words, notes), return_tensors="pt")["input_ids"]
    whole = model(ids).logits
    for stop in range(5, ids.shape[1]):
        torch.testing.assert_close(model(ids[:, :stop]).logits, whole[:, :stop], atol=1e-4, rtol=1e-4)


@pytest.mark.parametrize("reads", [False, True])
def test_only_a_model_with_the_switch_reads_the_marks(tokenizer, songs, reads):
    model = tiny_model(tokenizer, use_word_echoes=reads)
    marked = tokenizer(songs[0], return_tensors="pt")["input_ids"]
    plain = marked.clone()
    plain[..., v.REPEATS][marked[..., v.TYPE] == v.WORD_TYPE] = v.NONE
    assert torch.equal(model(marked).logits, model(plain).logits) != reads


@pytest.mark.parametrize("reads", [False, True])
def test_a_model_without_genres_hears_one_as_its_broad_style(tokenizer, songs, reads):
    model = tiny_model(tokenizer, use_genres=reads)
    rock, pop = (
        tokenizer(songs[0], style=name, return_tensors="pt")["input_ids"] for name in ("rock", "pop")
    )
    assert torch.equal(model(rock).logits, model(pop).logits) != reads


def test_a_trained_model_gains_the_switches_without_changing(tokenizer, songs):
    model = tiny_model(tokenizer, use_plan=True, use_echoes=True)
    extended = with_switches(model, list(ADDABLE_SWITCHES))
    ids = tokenizer(songs[0], style="folk", return_tensors="pt")["input_ids"]
    assert extended.num_parameters() > model.num_parameters()
    torch.testing.assert_close(extended(ids).logits, model(ids).logits)


def test_a_saved_tokenizer_keeps_marking(tokenizer, tmp_path):
    tokenizer.save_pretrained(tmp_path)
    ids = SongTokenizer.from_pretrained(tmp_path)("la la")["input_ids"]
    assert np.array(ids)[:2, v.REPEATS].tolist() == [v.FIRST_VALUE] * 2
