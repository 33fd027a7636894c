import math
from dataclasses import replace

import numpy as np
import pytest

from songglm_hf import Note, Song, Word
from songglm_hf.evaluation import load_metric, musical, similarity
from songglm_hf.evaluation.controls import shuffled_pitches, unrelated, with_swapped_lyrics
from songglm_hf.evaluation.copying import CopyFinder
from songglm_hf.evaluation.markov import MarkovBaseline


def tune(pitches, durations=None):
    durations = durations or [480] * len(pitches)
    starts = np.cumsum([0, *durations])
    notes = [Note(starts[i], durations[i], pitch, i, "la") for i, pitch in enumerate(pitches)]
    return Song([Word("la", 0)] * len(notes), notes)


def apple(start, first_length=480):
    return Song(
        [Word("apple", 0)],
        [Note(start, first_length, 60, 0, "ap"), Note(start + first_length, 240, 60, 0, "ple")],
    )


def test_stress_agreement_counts_ties_and_anticipations():
    cases = [apple(0), apple(480), apple(480, 960), apple(1680, 720)]
    assert [musical.stress_agreement([song]) for song in cases] == [1, 0, 0.5, 1]
    assert math.isnan(musical.stress_agreement([tune([60])]))


def test_pitch_measures_on_a_small_case():
    song = tune([60, 60, 61, 62, 72], [480, 480, 480, 480, 720])
    figures = musical.musical_measures([song])
    names = ("repeated_pitch", "leaps", "in_scale", "span", "long_last_note")
    assert [figures[name] for name in names] == [0.25, 0.25, 0.8, 12, 1]
    assert musical.repeated_figures([tune([60, 62, 64, 65, 67, 62, 64, 66, 67, 69])]) == 1 / 6


def test_song_overlap_and_melody_distance_on_a_small_case():
    flat, rising = tune([60, 60, 60, 60]), tune([60, 60, 64, 64], [480, 480, 240, 240])
    assert similarity.song_overlap([flat], [rising], similarity.pitch_class_shares) == 50
    assert similarity.song_overlap([flat], [rising], similarity.onset_interval_shares) == pytest.approx(
        200 / 3
    )
    in_d = replace(tune([62, 62, 66, 66]), key="D major")
    assert similarity.song_overlap([in_d], [rising], similarity.pitch_class_shares) == 100
    assert similarity.melody_distance([tune([60, 64])], [tune([70, 74], [240, 240])]) == 0
    assert similarity.melody_distance([tune([60, 64])], [tune([50, 50])]) == 2


def test_the_set_form_tells_far_sets_from_near_ones(songs):
    slow = [replace(s, notes=[replace(n, start=9 * n.start) for n in s.notes]) for s in songs]
    assert similarity.set_overlap(songs, songs, similarity.mean_onset_interval) > 85
    assert similarity.set_overlap(songs, slow, similarity.mean_onset_interval) < 10


def test_each_control_fails_the_measure_meant_to_catch_it(songs):
    rng = np.random.default_rng(0)
    shuffled = [shuffled_pitches(song, rng) for song in songs]
    assert musical.leaps(shuffled) > 2 * musical.leaps(songs)
    assert musical.repeated_figures(shuffled) < 0.02 < 0.15 < musical.repeated_figures(songs)
    # The examples repeat 12 lines. Auld Lang Syne, Jingle Bells, Oh! Susanna and Silent Night each vary one.
    assert (musical.returning_lines(shuffled), musical.returning_lines(songs)) == (0, pytest.approx(8 / 12))
    assert similarity.song_overlap(shuffled, songs, similarity.pitch_class_shares) == pytest.approx(100)

    others = unrelated(songs, rng)
    assert all(other != song for other, song in zip(others, songs, strict=True))
    assert similarity.song_overlap(others, songs, similarity.pitch_class_shares) < 70
    swapped = [with_swapped_lyrics(*pair) for pair in zip(others, songs, strict=True)]
    assert musical.stress_agreement(swapped) < 0.7 < 0.95 < musical.stress_agreement(songs)

    markov = MarkovBaseline(songs)
    babble = [markov.compose(song, rng) for song in songs]
    assert [song.words for song in babble] == [song.words for song in songs]
    assert musical.stress_agreement(babble) < 0.7


def test_markov_chances_sum_to_one_and_favour_real_tunes(songs):
    markov = MarkovBaseline(songs[1:])
    assert markov._chances("pitch", (60, 62), range(128)).sum() == pytest.approx(1)
    shuffled = shuffled_pitches(songs[0], np.random.default_rng(0))
    assert markov.bits_per_note(songs[:1]) < markov.bits_per_note([shuffled])


def test_copying_finds_a_transposed_run_and_stops_at_song_ends():
    finder = CopyFinder([tune([60, 62, 64, 65, 72]), tune([72, 50, 51])])
    assert finder.longest_run(tune([40, 61, 63, 65, 66, 73, 51, 52])) == 5
    assert finder.longest_run(tune([60, 62, 64, 65], [480, 240, 480, 480])) == 2


def test_the_evaluate_module_loads_offline_and_agrees(songs, tmp_path):
    generated = songs[::-1]
    figures = load_metric(cache_dir=str(tmp_path)).compute(predictions=generated, references=songs)
    assert figures == pytest.approx(
        similarity.paper_metrics(generated, songs) | musical.musical_measures(generated)
    )
