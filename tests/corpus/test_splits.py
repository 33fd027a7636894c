from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from songglm_hf.corpus.duplicates import NO_PRINT, tune_print, word_print
from songglm_hf.corpus.splits import Entry, judge, split_of


def entry(name, song, family=None, quality=1.0):
    return Entry(name, family or name, quality, tune_print([song]), word_print([song]))


def test_a_tune_in_any_key_or_the_same_words_make_one_group(invent):
    songs = {"a": invent(1, 1), "b": invent(2, 1, transpose=5), "c": invent(2, 3), "d": invent(4, 4)}
    verdicts = judge([entry(name, song) for name, song in songs.items()])
    assert [verdict.group for verdict in verdicts] == ["a", "a", "a", "d"]


def test_the_better_copy_is_kept(invent):
    worse, better = judge([entry("a", invent(1, lines=6), quality=0.5), entry("b", invent(1, transpose=2))])
    assert (worse.rule, worse.detail, better.rule) == ("duplicate", "b", "")


def test_a_family_is_one_group_whatever_its_members_share(invent):
    verdicts = judge([entry("a#1", invent(1), "a"), entry("a#2", invent(2), "a")])
    assert [verdict.group for verdict in verdicts] == ["a", "a"]


def test_an_excerpt_in_the_excluded_set_takes_out_its_tune_and_its_words(invent):
    entries = [
        entry("tune", invent(7, 1, lines=20)),
        entry("words", invent(1, 8, lines=20)),
        entry("new", invent(9)),
    ]
    verdicts = judge(entries, [entry("held", invent(1, lines=6, transpose=-3))])
    assert [verdict.detail for verdict in verdicts] == ["held", "held", ""]


def test_three_per_cent_of_groups_go_to_each_held_out_split():
    counts = Counter(split_of(f"song {number}") for number in range(20_000))
    assert [counts["validation"], counts["test"]] == pytest.approx([600, 600], rel=0.12)


def test_splits_stay_as_songs_are_added_and_a_huge_group_is_trained_on(invent):
    entries = [entry(f"song {seed}", invent(seed)) for seed in range(120)]
    before = judge(entries[:80])
    assert {verdict.split for verdict in before} > {"train"}
    assert judge(entries)[:80] == before

    held = next(index for index, verdict in enumerate(before) if verdict.split != "train")
    verses = [entry(f"verse {seed}", invent(seed), entries[held].family) for seed in range(200, 230)]
    assert judge(entries + verses)[held].split == "train"


def test_a_path_added_last_renames_no_group(invent):
    old, new = entry("z", invent(1), quality=0.5), replace(entry("a", invent(1)), rank=1)
    assert judge([old, new])[1].group == "z"


def test_a_stock_figure_joins_no_clips_but_a_rare_one_does():
    def clip(number, shared):
        runs = np.array([*shared, *range(100 * number, 100 * number + 8)], np.uint32)
        return Entry(f"clip {number}", f"clip {number}", 1.0, runs, NO_PRINT, has_words=False)

    clips = [clip(number, range(8) if number > 2 else range(10, 18)) for number in range(1, 71)]
    groups = [verdict.group for verdict in judge(clips)]
    assert groups[:2] == ["clip 1"] * 2 and len(set(groups)) == 69
