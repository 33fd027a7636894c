import random

import pytest
from support import run_python

from songglm_hf import SongError
from songglm_hf.lyrics import parse_lyrics, split_syllables, stress_pattern


def texts(lyrics):
    return [word.text for word in parse_lyrics(lyrics).words]


@pytest.mark.parametrize(
    ("word", "syllables", "stresses"),
    [
        ("have", "have", "1"),
        ("apple", "ap|ple", "10"),
        ("banana", "ba|nan|a", "010"),
        ("watermelon", "wa|ter|mel|on", "1020"),
        ("away", "a|way", "01"),
        ("begin", "be|gin", "01"),
        ("without", "with|out", "01"),
        ("forever", "for|ev|er", "010"),
        ("understand", "un|der|stand", "201"),
        ("lovely", "love|ly", "10"),
        ("every", "ev|ery", "10"),
        ("our", "our", "1"),
        ("Don’t", "Don’t", "1"),
        ("didn't", "did|n't", "10"),
        ("lovin'", "lov|in'", "10"),
        ("ooooh", "ooooh", "1"),
        ("babyyyy", "ba|byyyy", "10"),
        ("hmmm", "hmmm", "1"),
        ("café,", "ca|fé,", "01"),
        ("blessèd", "bless|èd", "10"),
        ("“Hello!”", "“Hel|lo!”", "01"),
        ("love❤️", "love", "1"),
        ("rock'n'roll", "rock'|n'|roll", "101"),
        ("a-ma-zing", "a-|ma-|zing", "010"),
        ("zorblax", "zor|blax", "10"),
        ("TV", "T|V", "11"),
        ("&", "and", "0"),
        ("17", "sev|en|teen", "101"),
        ("1999", "nine|teen|nine|ty|nine", "11101"),
        ("21st", "twen|ty|first", "101"),
        ("3,040,112", "three|mil|lion|for|ty|thou|sand|one|hun|dred|twelve", "11010101101"),
        ("$5", "five|dol|lars", "110"),
        ("3:05", "three|oh|five", "111"),
        ("80s", "eight|ies", "10"),
    ],
)
def test_syllables_and_stress(word, syllables, stresses):
    assert "|".join(split_syllables(word)) == syllables
    assert "".join(map(str, stress_pattern(word))) == stresses


def test_a_word_can_be_sung_in_fewer_or_more_syllables():
    assert (split_syllables("heaven", 1), stress_pattern("heaven", 1)) == (("heaven",), (1,))
    assert (split_syllables("every", 3), stress_pattern("every", 3)) == (("ev", "er", "y"), (1, 0, 0))


def test_labels_and_loose_emoji_are_not_sung():
    lyrics = parse_lyrics("[Verse 1: Ann]\nI 🎵 sing\nChorus:\nLoud\n\n(Bridge)\nthe bridge is long")
    assert [(word.text, word.phrase, word.verse) for word in lyrics.words][:4] == [
        ("I", 0, 0),
        ("sing", 0, 0),
        ("Loud", 1, 1),
        ("the", 2, 2),
    ]
    assert lyrics.unsung == ("🎵",)


def test_a_line_that_only_looks_like_a_label_is_sung():
    assert texts("over the\nbridge\nwe go") == ["over", "the", "bridge", "we", "go"]


def test_dashes_part_words_and_loose_marks_join_them():
    assert texts("love—hate - ( yes )\u00a0wait...what") == ["love—", "hate-", "(yes)", "wait...", "what"]


def test_a_long_line_is_broken_at_its_punctuation():
    words = parse_lyrics(
        "I walked along the river in the rain, and there I saw the lights of home again"
    ).words
    assert [word.phrase for word in words] == [0] * 8 + [1] * 9


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (" \n", "empty"),
        ("[Chorus]\n🎵 ...", "no words"),
        ("hello мир", "Latin script"),
        ("こんにちは", "Latin script"),
        ("Привет мир".encode("cp1251").decode("cp1252"), "Latin script"),
        ("la\x00la", "binary"),
        ("la " * 3001, "limit of 3,000"),
        ("la" * 51, "limit of 100 characters"),
        ("7" * 40, "limit of 32 syllables"),
        (None, "must be text"),
    ],
    ids=range(11),
)
def test_unsingable_text_is_refused_with_its_cause(text, cause):
    with pytest.raises(SongError, match=cause):
        parse_lyrics(text)


def test_no_letter_is_lost_and_every_word_has_syllables():
    rng = random.Random(0)
    for _ in range(400):
        text = "going somewhere " + "".join(rng.choices("aeiouybcdlnrstwWAT  '’-.,é1230$&ßøñ²½❤", k=12))
        lyrics = parse_lyrics(text)
        kept = "".join(word.text for word in lyrics.words)
        assert [c for c in kept if c.isalnum()] == [c for c in text if c.isalnum()]
        for syllables, stresses in zip(lyrics.syllables, lyrics.stresses, strict=True):
            assert all(syllables) and len(syllables) == len(stresses) > 0, text


def test_unknown_words_need_no_network_and_no_torch():
    script = """
import sys
sys.addaudithook(lambda event, _: event.startswith("socket.") and sys.exit(event))
from songglm_hf.lyrics import stress_pattern
print(stress_pattern("zorblaxing"), [name for name in ("torch", "nltk", "g2p_en") if name in sys.modules])
"""
    assert run_python("-c", script, text=True).stdout == "(1, 2, 0) []\n"


@pytest.mark.parametrize("word", ["ev-ery-thing", "Ev-ery-one's", "some-one", "an-y-time", "wher-ev-er"])
def test_compounds_part_between_their_words(word):
    assert "-".join(split_syllables(word.replace("-", ""))) == word
