import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import torch
from support import EXAMPLES, FORMS, assert_sings, random_lyrics, tiny_model
from transformers import AutoModel, AutoTokenizer, pipeline

from songglm_hf import LyricToMelodyPipeline, Song, SongError
from songglm_hf.checkpoints import BUNDLED_MODEL
from songglm_hf.evaluation import musical
from songglm_hf.evaluation.likelihood import bits_per_note
from songglm_hf.theory import Key
from songglm_hf.training.collator import to_example

VERSE = """Morning on the harbour wall
The boats are coming home
I have kept a light for you
Wherever you may roam"""


def test_100_unseen_lyrics_and_seeds_sing_every_word(compose):
    for seed in range(100):
        text = random_lyrics(seed, lines=1 + seed % 2)
        assert_sings(compose(text, seed=seed, raw=seed % 4 > 1)[0]["song"], text)


def test_the_same_seed_gives_the_same_song_and_spares_every_random_state(compose):
    states = random.getstate(), np.random.get_state()[1].tolist(), torch.get_rng_state().tolist()
    [[first], [again]] = compose([VERSE, VERSE], seed=3)
    assert (random.getstate(), np.random.get_state()[1].tolist(), torch.get_rng_state().tolist()) == states
    assert first == again != compose(VERSE, seed=4)[0]


def test_takes_differ_and_survive_a_midi_file(compose, tmp_path):
    takes = compose(f"[Verse]\n{VERSE} in 1999 ❤", seed=0, num_return_sequences=3)
    assert len({take["song"] for take in takes}) == 3
    for take in takes:
        take["song"].save(tmp_path / "song.mid")
        assert Song.load(tmp_path / "song.mid") == take["song"]
        assert take["unsung"] == ["❤"]


def test_the_bundled_weights_are_trained_and_small(songs):
    model, tokenizer = AutoModel.from_pretrained(BUNDLED_MODEL), AutoTokenizer.from_pretrained(BUNDLED_MODEL)
    assert bits_per_note(model, [to_example(tokenizer, song) for song in songs])["total"] < 5
    assert (BUNDLED_MODEL / "model.safetensors").stat().st_size < 30e6
    ids = model.generate(**tokenizer("first line", return_tensors="pt"), top_k=10, temperature=0.9)
    assert_sings(tokenizer.decode_song(ids[0], lyrics="first line"), "first line")


@pytest.mark.parametrize(
    ("key", "meter", "voice", "low", "high"),
    [
        ("F# minor", "3/4", "bass", 40, 64),
        ("Db major", "6/8", "soprano", 60, 81),
        ("G major", "4/4", (62, 69), 62, 69),
    ],
)
def test_controls_hold(compose, key, meter, voice, low, high):
    for take in compose(
        VERSE, seed=0, key=key, meter=meter, tempo=77, vocal_range=voice, num_return_sequences=3
    ):
        song = take["song"]
        assert (song.key, song.meter, song.tempo) == (key, meter, 77)
        assert all(low <= note.pitch <= high for note in song.notes)
        assert sum(note.pitch % 12 in Key.parse(key).scale for note in song.notes) > 0.8 * len(song.notes)
        assert song.notes[-1].pitch % 12 == Key.parse(key).tonic


def test_song_form(compose):
    takes = [
        take["song"]
        for take in compose((EXAMPLES / "lyrics.txt").read_text(), seed=0, num_return_sequences=3)
    ]
    assert musical.returning_lines(takes) == musical.long_last_note(takes) == 1
    for song in takes:
        lines = song.notes_by_line()
        first, second = (
            {(note.start - song.sections[section].start, note.pitch) for line in verse for note in line}
            for section, verse in ((1, lines[:4]), (3, lines[8:12]))
        )
        assert len(first & second) >= 0.75 * len(first)  # a few notes give way to the new words' stress
        assert lines[4][0].start % 1920 == lines[12][0].start % 1920
        assert all(b[0].start - a[-1].start >= 480 for a, b in pairwise(lines))
        assert lines[4][0].start - lines[3][-1].start >= 960  # before a new tune


def test_a_song_past_the_representations_limits_keeps_its_chorus(compose):
    text = "\n\n".join(f"{random_lyrics(seed, lines=12)}\n\n{VERSE}" for seed in range(5))
    song = compose(text, seed=0)[0]["song"]
    assert len(song.words) > 256
    assert_sings(song, text)
    lines = song.notes_by_line()
    assert [note.pitch for note in lines[-4]] == [note.pitch for note in lines[12]]


@pytest.mark.parametrize("form", ["ours", "paper", "no alignment"])
@pytest.mark.parametrize("raw", [False, True])
def test_any_weights_give_a_whole_song(tokenizer, form, raw):
    untrained = LyricToMelodyPipeline(tiny_model(tokenizer, max_sequence_length=48, **FORMS[form]), tokenizer)
    text = f"{VERSE}\n\n{random_lyrics(1, lines=3)}\n\n{VERSE}"
    song = untrained(text, seed=0, raw=raw)[0]["song"]
    assert_sings(song, text)
    assert_sings(untrained(song=song, rewrite=[0, 5], seed=0, raw=raw)[0]["song"], text)


def test_rewriting_changes_the_chosen_lines_alone(compose, songs):
    for seed, song in enumerate(songs):
        chosen = [seed % 4, 3 - seed % 2]
        new = compose(song.lyrics, song=song, rewrite=chosen, seed=seed)[0]["song"]
        assert replace(new, notes=song.notes) == song
        changed = [a != b for a, b in zip(song.notes_by_line(), new.notes_by_line(), strict=True)]
        assert changed == [index in chosen for index in range(len(changed))]


@pytest.mark.parametrize("whole", [False, True])
def test_longer_words_move_later_lines_by_whole_bars(compose, songs, whole):
    song, words = songs[-2], "I wonder every evening what on earth you really are tonight"
    lines = song.lyrics.splitlines()
    lines[1] = words
    new = compose("\n".join(lines) if whole else words, song=song, rewrite=[1], seed=0)[0]["song"]
    assert new.lyrics == "\n".join(lines)
    old_lines, new_lines = song.notes_by_line(), new.notes_by_line()
    assert new_lines[0] == old_lines[0]
    pairs = [
        pair for lines in zip(old_lines[2:], new_lines[2:], strict=True) for pair in zip(*lines, strict=True)
    ]
    [delay] = {b.start - a.start for a, b in pairs}
    assert delay > 0 and delay % song.bar_ticks == 0
    assert all((a.pitch, a.duration, a.syllable) == (b.pitch, b.duration, b.syllable) for a, b in pairs)


def test_a_played_song_with_an_interlude_is_rewritten_in_place(compose, songs):
    rng, song = random.Random(0), songs[-2]
    loose = [
        replace(
            n,
            start=n.start + rng.randrange(14) + 200 * 1920 * song.words[n.word].phrase,
            duration=n.duration - 17,
        )
        for n in song.notes
    ]
    song = replace(song, notes=loose)
    new = compose(song=song, rewrite=[2], seed=0)[0]["song"]
    assert [n for n in new.notes if new.words[n.word].phrase != 2] == [
        n for n in loose if song.words[n.word].phrase != 2
    ]
    assert abs(new.notes_by_line()[2][0].start - song.notes_by_line()[2][0].start) < 4 * 1920


@pytest.mark.parametrize("last_line", ["The boats are coming home", "Home"])
def test_a_rewritten_line_never_comes_back_the_same(compose, last_line):
    song = compose(f"Morning on the harbour wall\n{last_line}", seed=0, top_k=1)[0]["song"]
    for _ in range(3):  # without sampling, a line would soon settle on the likeliest tune
        old, song = song, compose("", song=song, rewrite=[1], top_k=1)[0]["song"]
        assert [note.pitch for note in song.notes] != [note.pitch for note in old.notes]


def test_continuing_keeps_the_opening_and_its_tunes(compose, songs):
    song = songs[0]
    new = compose(f"{VERSE}\n{song.lyrics.splitlines()[0]}\nthe end", song=song, seed=0)[0]["song"]
    assert new.notes[: len(song.notes)] == song.notes
    assert (new.key, new.meter, new.tempo) == (song.key, song.meter, song.tempo)
    assert musical.moves(new.notes_by_line()[-2]) == musical.moves(song.notes_by_line()[0])


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"key": "H"}, "not a key"),
        ({"meter": "7/8"}, "no 7/8"),
        ({"tempo": 0}, "tempo"),
        ({"style": "polka"}, "not a style"),
        ({"vocal_range": (60, 61)}, "holds no melody"),
        ({"num_return_sequences": 0}, "num_return_sequences"),
        ({"num_beams": 2}, "num_beams"),
        ({"seed": "one"}, "seed"),
        ({"style": ["pop"]}, "not a style"),
        ({"raw": "no"}, "True or False"),
        ({"do_sample": "no"}, "True or False"),
        ({"do_sample": False, "num_return_sequences": 2}, "greedy"),
        ({"on_line": 3}, "function"),
        ({"song": ..., "rewrite": [1, 1]}, "twice"),
        ({"rewrite": [0]}, "needs the song"),
        ({"song": "song.mid"}, "Song.load"),
        ({"song": ..., "rewrite": [9]}, "from 0 to 3"),
        ({"song": ..., "rewrite": []}, "list of phrase indices"),
        ({"song": ..., "rewrite": [0, 1]}, "2 lines to rewrite"),
        ({"song": ..., "key": "Ab"}, "song's key is G major"),
    ],
)
def test_an_impossible_request_says_why(compose, songs, keywords, cause):
    with pytest.raises(SongError, match=cause):
        compose("la la", **{name: songs[0] if value is ... else value for name, value in keywords.items()})


def test_a_saved_pipeline_loads_without_remote_code(compose, tmp_path):
    compose.save_pretrained(tmp_path)
    assert pipeline("lyric-to-melody", model=tmp_path, seed=5)(VERSE) == compose(VERSE, seed=5)
