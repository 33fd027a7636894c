import gzip
import json
import random
import re

import pytest
from support import ROOT, run_python

from songglm_hf.errors import SongError
from songglm_hf.lyrics.joining import find_word_ends

WALK = "we walk down the road and sing while all of our friends sleep in their warm beds at home"


def joined(text, known=None):
    syllables = text.split()
    ends = find_word_ends(syllables, None if known is None else [known] * len(syllables))
    return "".join(piece.rstrip("-") + " " * end for piece, end in zip(syllables, ends, strict=True)).strip()


@pytest.mark.parametrize(
    ("sung", "words"),
    [
        ("I will al ways love you", "I will always love you"),
        ("fly a way in to the night", "fly away into the night"),
        ("did n't see it com in'", "didn't see it comin'"),
        ("Ev 'ry thing is dif f'rent", "Ev'rything is diff'rent"),
        ("RE SPON SI BIL I TY", "RESPONSIBILITY"),
        ("be at home in a day", "be at home in a day"),
        ("trust in a man", "trust in a man"),
        ("la la la ma ma", "la la la mama"),
        ("so b ad for m e", "so bad for me"),
        ("I may, be sure", "I may, be sure"),
        ("Come down and sing we sing at last", "Come down and sing we sing at last"),
        ("and take a way the an them", "and take away the anthem"),
        ("the an gels sing all day long", "the angels sing all day long"),
        ("my be lov ed in ev ry land", "my beloved in evry land"),
        ("man i fest in tem pests un meas ured", "manifest in tempests unmeasured"),
        ("our Sav iour liv eth", "our Saviour liveth"),
    ],
)
def test_unmarked_syllables_join_by_the_dictionary(sung, words):
    assert joined(sung) == words


@pytest.mark.parametrize(
    ("sung", "words"),
    [
        ("find a way in to town", "find a way in to town"),
        ("some one may be there", "some one may be there"),
        ("our sal- va tion", "our salvation"),
        ("re- dress ing", "redressing"),
        ("zo- rb- lax sings", "zorblax sings"),
    ],
)
def test_a_marked_end_gives_way_only_beside_a_non_word(sung, words):
    assert joined(sung, known=True) == words


def test_marked_joins_hold_and_the_last_syllable_ends_a_word():
    generator = random.Random(0)
    for _ in range(200):
        syllables = generator.choices(["a", "way", "ing", "", "?", "’", "Ω", "to,", "love"], k=12)
        known = generator.choices([True, False, None], k=12)
        ends = find_word_ends(syllables, known)
        assert ends[-1]
        assert not any(end for end, mark in zip(ends[:-1], known, strict=False) if mark is False)


def test_no_syllables_and_miscounted_marks():
    assert find_word_ends([]) == []
    with pytest.raises(SongError, match="2 syllables cannot take 1"):
        find_word_ends(["a", "way"], [True])


def test_the_benchmark_counts_a_glued_word(tmp_path):
    syllables = [*WALK.split(), "to", "night"]
    row = {"source": "test", "syllable": syllables, "word_end": [True] * len(syllables)}
    row["id"] = "ball"  # a name that is held out
    (tmp_path / "table.jsonl.gz").write_bytes(gzip.compress(json.dumps(row).encode()))
    report = run_python(ROOT / "benchmarks" / "word_ends.py", tmp_path, text=True).stdout
    assert re.search(r"glued: [1-9].*\[\('to night', \d+\)\]\nsplit: 0.0", report)
