import random
from dataclasses import replace

import numpy as np
import pytest
import torch
from support import FORMS, assert_sings, random_lyrics, tiny_model
from transformers import GenerationConfig

from songglm_hf import Note, Song, SongError, Word
from songglm_hf.network.decoder import Decoder
from songglm_hf.network.sampling import Sampling

LYRICS = "Twinkle little lantern\nover the river"


@pytest.fixture(scope="module")
def model(tokenizer):
    return tiny_model(tokenizer)


@pytest.fixture(scope="module")
def prompt(tokenizer):
    return tokenizer(LYRICS, return_tensors="pt")


@pytest.mark.parametrize("form", FORMS)
def test_the_masks_make_even_random_weights_sing_every_word(tokenizer, form):
    texts = [random_lyrics(seed) for seed in range(8)]
    meter = ("4/4", "3/4", "6/8", "2/4", "2/2")[len(form) % 5]
    inputs = tokenizer(texts, meter=meter, padding=True, return_tensors="pt")
    ids = tiny_model(tokenizer, **FORMS[form]).generate(**inputs, seed=0, top_k=0, vocal_range=(60, 72))
    for row, text in zip(ids, texts, strict=True):
        song = tokenizer.decode_song(row, lyrics=text)
        assert_sings(song, text)
        assert song.meter == meter and all(60 <= note.pitch <= 72 for note in song.notes)


def test_the_longest_lyrics_still_fit_128_bars(model, tokenizer):
    text = "la " * 256
    ids = model.generate(**tokenizer(text, meter="2/4", return_tensors="pt"), seed=0)
    song = tokenizer.decode_song(ids[0], lyrics=text)
    assert_sings(song, text)
    assert song.notes[-1].end <= 128 * 960


@pytest.mark.parametrize("form", ["ours", "paper"])
def test_blanks_are_filled_inside_their_gaps(tokenizer, songs, form):
    model, rng = tiny_model(tokenizer, **FORMS[form]), random.Random(0)
    for song in songs:
        masked = set(rng.sample(range(len(song.words)), 6))
        ids = model.generate(
            **tokenizer(song, mask_words=masked, return_tensors="pt"), seed=0, num_return_sequences=2
        )
        for row in ids:
            filled = tokenizer.decode_song(row, lyrics=song)
            assert [n for n in filled.notes if n.word not in masked] == [
                n for n in song.notes if n.word not in masked
            ]
            assert [n.syllable for n in filled.notes if n.syllable] == [
                n.syllable for n in song.notes if n.syllable
            ]
            assert filled.notes != song.notes


@pytest.mark.parametrize("ticks", [30, 40, 60])
def test_the_tightest_gaps_are_filled_too(model, tokenizer, ticks):
    song = Song([Word("la", 0)] * 12, [Note(ticks * word, ticks, 60, word, "la") for word in range(12)])
    for first in range(1, 7):
        inputs = tokenizer(song, mask_words=range(first, first + first % 4 + 1), return_tensors="pt")
        for row in model.generate(**inputs, seed=0, top_k=0, num_return_sequences=4):
            assert tokenizer.decode_song(row, lyrics=song).notes[-1] == song.notes[-1]


def test_a_seed_fixes_the_song_and_spares_the_global_state(model, prompt):
    state = torch.get_rng_state()
    first = model.generate(**prompt, seed=1)
    assert torch.equal(torch.get_rng_state(), state)
    assert (
        first.tolist()
        == model.generate(**prompt, seed=1).tolist()
        != model.generate(**prompt, seed=2).tolist()
    )
    assert first.tolist() == model.generate(**prompt, seed=1, use_cache=False).tolist()


def test_greedy_options_agree_and_batches_change_nothing(model, tokenizer, prompt):
    greedy = model.generate(**prompt, do_sample=False).tolist()
    assert (
        model.generate(**prompt, top_k=1).tolist() == model.generate(**prompt, top_p=1e-9).tolist() == greedy
    )
    assert model.generate(**prompt, generation_config=GenerationConfig(do_sample=False)).tolist() == greedy
    batch = model.generate(
        **tokenizer([LYRICS, LYRICS * 2], padding=True, return_tensors="pt"), do_sample=False
    )
    assert batch[0, : len(greedy[0])].tolist() == greedy[0]


def test_forks_that_share_a_cache_sing_what_copies_would(model, tokenizer):
    prompts = tokenizer([LYRICS, f"Away {LYRICS}"], padding=True, return_tensors="np")["input_ids"]
    sequences = []
    for use_cache in (True, False):
        with torch.no_grad():
            decoder = Decoder(
                model, prompts, Sampling(), torch.Generator().manual_seed(0), use_cache=use_cache
            )
            for stop, kept in ((2, [2, 3]), (5, [0, 4]), (None, [1, 5])):
                decoder.fork(3)
                decoder.sing(stop)
                decoder.join(np.array(kept))
        sequences.append(decoder.sequences().tolist())
    assert sequences[0] == sequences[1]


def test_weights_that_give_nan_are_named(tokenizer, prompt):
    broken = tiny_model(tokenizer)
    broken.model.norm.weight.data[0] = torch.nan
    with pytest.raises(SongError, match="NaN"):
        broken.generate(**prompt)


def test_the_defaults_are_the_papers(model):
    config = model.generation_config
    assert (config.do_sample, config.top_k, config.temperature) == (True, 10, 0.9)


@pytest.mark.parametrize(
    ("settings", "shares"),
    [
        ({"temperature": 1}, [0.1, 0.6, 0.3, 0]),
        ({"temperature": 1, "top_k": 2}, [0, 2 / 3, 1 / 3, 0]),
        ({"temperature": 1, "top_p": 0.7}, [0, 2 / 3, 1 / 3, 0]),
        ({"temperature": 0.5}, [1 / 46, 36 / 46, 9 / 46, 0]),
    ],
)
def test_sampling_draws_in_the_right_shares(settings, shares):
    logits = torch.tensor([0.1, 0.6, 0.3, 0.0]).log().expand(1000, 4)
    drawn = Sampling(**settings).draw(logits.numpy(), np.arange(1000) / 1000)
    assert (np.bincount(drawn, minlength=4) / 1000).tolist() == pytest.approx(shares, abs=0.002)


@pytest.mark.parametrize(
    "options",
    [
        {"num_beams": 4},
        {"max_new_tokens": 0},
        {"max_length": 3},
        {"repetition_penalty": 1.2},
        {"streamer": object()},
        {"temperature": 0},
        {"top_k": -1},
        {"top_p": 1.5},
        {"seed": -1},
        {"num_return_sequences": 0},
        {"num_return_sequences": 2, "do_sample": False},
    ],
    ids=lambda options: next(iter(options)),
)
def test_an_unsupported_option_is_refused_by_name(model, prompt, options):
    with pytest.raises(SongError, match=next(iter(options))):
        model.generate(**prompt, **options)


def test_an_unsupported_option_in_a_config_is_refused_too(model, prompt):
    with pytest.raises(SongError, match="num_beams"):
        model.generate(**prompt, generation_config=GenerationConfig(num_beams=2))


def test_conditions_come_back_in_the_song(model, tokenizer):
    inputs = tokenizer(LYRICS, key="Eb minor", tempo=71.5, meter="6/8", style="hymn", return_tensors="pt")
    song = tokenizer.decode_song(model.generate(**inputs, seed=0)[0], lyrics=LYRICS)
    assert song == replace(song, key="Eb minor", tempo=71.5, meter="6/8")
