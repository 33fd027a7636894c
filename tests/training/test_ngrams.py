from math import log, sqrt

import numpy as np
import pytest

from songglm_hf import SongError
from songglm_hf.theory import Meter
from songglm_hf.training.examples import Example
from songglm_hf.training.features import (
    code_digits,
    melodic_peaks,
    melody_codes,
    rhythm_skeleton,
    stress_codes,
)
from songglm_hf.training.lexicon import Lexicon, joint_keys, load_lexicons, ngram_keys
from songglm_hf.training.ngrams import build_lexicons, score_ngrams


@pytest.fixture(scope="module")
def examples(tokenizer, songs):
    return [Example(*tokenizer.encode_song(song)) for song in songs]


def test_a_peak_is_higher_than_both_neighbours():
    assert melodic_peaks(np.array([70, 60, 64, 62, 65, 65, 60, 72])).tolist() == [0, 0, 1, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("meter", "durations", "skeleton"),
    [
        ("4/4", [480, 480, 480, 480], [1, 0, 1, 0]),
        ("4/4", [480, 960, 480], [1, 1, 0]),  # the longest note holds over beat 3
        ("4/4", [240, 480, 480, 480, 240], [1, 1, 0, 0, 0]),  # only the first of equal syncopations
        ("4/4", [240, 480, 240, 960], [1, 0, 0, 1]),  # a syncopation that is not the longest
        ("4/4", [240, 240, 480, 240, 240, 240, 240], [1, 0, 0, 1, 0, 0, 0]),  # longest, but no syncopation
        ("3/4", [480, 960], [1, 0]),
    ],
)
def test_rhythm_skeleton(meter, durations, skeleton):
    starts = np.cumsum([0, *durations[:-1]])
    assert rhythm_skeleton(starts, np.array(durations), Meter.parse(meter)).tolist() == skeleton


def test_word_codes(examples):
    grace = examples[0]  # A-maz-ing(2 notes) grace! How
    assert [code_digits(code, 3) for code in stress_codes(grace)[:3]] == ["010", "1", "1"]
    assert [code_digits(code, 2) for code in melody_codes(grace, "smr")[:3]] == ["0010", "1", "0"]
    assert [code_digits(code, 2) for code in melody_codes(grace, "srr")[:3]] == ["0100", "1", "0"]


def test_scores_match_the_formulas_on_a_small_case():
    # Two songs.  Lyrics: a b a b | a a b.  Melody: x y x y | x y y.  Five bigrams, none across the bar.
    a, b, x, y = 1, 2, 1, 2
    bigrams = next(
        score_ngrams(np.array([a, b, a, b, a, a, b]), np.array([x, y, x, y, x, y, y]), np.array([4, 3]))
    )

    def t(count, expected):
        return (count / 5 - expected) / sqrt(count / 5 * (1 - count / 5) / 5)

    ab, ba, aa = t(3, 4 / 7 * 3 / 7), t(1, 3 / 7 * 4 / 7), t(1, 4 / 7 * 4 / 7)
    xy, yx, yy = t(3, 3 / 7 * 4 / 7), t(1, 4 / 7 * 3 / 7), t(1, 4 / 7 * 4 / 7)
    concentration = 1 + (2 / 3 * log(2 / 3) + 1 / 3 * log(1 / 3)) / log(2)  # xy is sung to ab twice, aa once
    with_xy = xy + concentration * (ab + aa) / 2
    assert with_xy == pytest.approx(1.6581, abs=1e-4)
    by_place = dict(zip(bigrams.places.tolist(), bigrams.scores.tolist(), strict=True))
    assert by_place == pytest.approx({0: with_xy, 1: yx + ba, 4: with_xy, 5: yy + ab}, rel=1e-6)


def test_the_lexicon_is_the_top_quarter_of_lengths_2_to_12(examples):
    lyric = np.concatenate([stress_codes(example) for example in examples])
    melody = np.concatenate([melody_codes(example, "srr") for example in examples])
    scored = list(score_ngrams(lyric, melody, np.array([len(example.words) for example in examples])))
    assert [part.n for part in scored] == list(range(2, 13))
    keys, scores = np.concatenate([p.keys for p in scored]), np.concatenate([p.scores for p in scored])
    lexicon = build_lexicons(examples)["srr"]
    kept = np.isin(keys, lexicon.keys)
    assert kept.sum() == len(lexicon) == -(-len(keys) // 4)
    assert scores[kept].min() >= scores[~kept].max()
    assert lexicon.best[0]["score"] == scores.max()


def test_maximum_matching_takes_the_longest_entry_from_the_left(examples):
    example = examples[0]
    keys = [
        joint_keys(*pair)
        for pair in zip(
            ngram_keys(stress_codes(example)), ngram_keys(melody_codes(example, "smr")), strict=True
        )
    ]
    entries = np.sort([keys[n - 2][first] for first, n in ((0, 2), (0, 5), (2, 12), (5, 11))])
    assert Lexicon("smr", entries, np.zeros(4), []).match(example) == [(0, 5), (5, 16)]


def test_lexicons_are_saved_whole_and_damage_is_named(examples, tmp_path):
    for lexicon in (built := build_lexicons(examples)).values():
        lexicon.save(tmp_path)
    for name, lexicon in load_lexicons(tmp_path).items():
        assert (lexicon.match(examples[1]), lexicon.best) == (
            built[name].match(examples[1]),
            built[name].best,
        )
    (tmp_path / "smr.safetensors").write_bytes((tmp_path / "smr.safetensors").read_bytes()[:-9])
    with pytest.raises(SongError, match="not a lexicon"):
        load_lexicons(tmp_path)
