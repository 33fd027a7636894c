import gzip
import json
import random
import re
from pathlib import Path

import pytest
from support import run_python

from songglm_hf import Note, Song, Word
from songglm_hf.lyrics import Lyrics, parse_lyrics, split_syllables, stress_pattern, sung_phones


def song_of(lyrics, counts=None):
    """The words on even notes, in their own syllables or in `counts` of them."""
    words = parse_lyrics(lyrics).words if counts is None else [Word(text, 0) for text in lyrics.split()]
    syllables = parse_lyrics(lyrics).syllables if counts is None else [["la"] * count for count in counts]
    sung = [(word, text) for word, texts in enumerate(syllables) for text in texts]
    return Song(words, [Note(index * 480, 480, 60, *each) for index, each in enumerate(sung)])


def phones(lyrics, counts=None):
    return [" ".join(word) for word in sung_phones(song_of(lyrics, counts))]


@pytest.mark.parametrize(
    ("line", "notes"),
    [
        ("heav'n heav'nly ev'rything o'erflow wand'ring saviour", "123222"),
        ("pow'rs giv'n lov'd whate'er heav'n's mem'ry know'st ev'rybody believeth", "111212143"),
        ("neighbour behaviour splendours apologising travelled sombre", "232522"),
        ("I didnt know it isnt goin", "121122"),
        ("wouldnt shouldve youre dont doin bein did'nt wouldn't've love'll", "221122232"),
        ("f**k it, s**t", "111"),
        ("f***ing b*tch sh!t a$$ f--k bulls**t motherf***er **** cr**py mother-f***er", "2111124124"),
        ("It's 2am, call 911 in NYC, LA", "1313132"),
        ("at 2 am I am in the US with us", "1121111211"),
        ("L.A. R&B DJs L-O-V-E MP3 OMG bmw ID", "23243352"),
        ("LA LA LA I LOVE YOU", "111111"),
        ("ba-a-by, la-la-la", "33"),
        ("lo-o-ove b-b-baby yeah-eah fi-re beau-tiful x-ray Glo-o-o-ri-a", "3422325"),
        ("loooove baaaby sooo pleeease foreverrr shhh", "121131"),
        ("desire fire inspire", "212"),
    ],
)
def test_each_word_gets_the_notes_that_a_singer_gives_it(line, notes):
    assert "".join(str(len(word)) for word in parse_lyrics(line).syllables) == notes


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("call 911", "call nine one one"),
        ("dial 999", "dial nine nine nine"),
        ("867-5309", "eight six seven five three oh nine"),
        ("Jones of St. Paul has $5.50", "Jones of Saint. Paul has five fifty"),
        ("down Main St. to Dr. Lee", "down Main Street. to Doctor. Lee"),
        ("$0.99 or 50¢ or £1 or $5.00", "ninety nine cents or fifty cents or one pound or five dollars"),
        ("$5m or $2 million", "five million dollars or two million"),
        ("2:30pm or 9:00am or 10:00", "two thirty P M or nine A M or ten o'clock"),
        ("my #1 in a 4x4", "my number one in a four by four"),
    ],
)
def test_numbers_and_abbreviations_are_sung_as_they_are_said(line, meant):
    assert "".join(map("".join, parse_lyrics(line).syllables)) == meant.replace(" ", "")


@pytest.mark.parametrize(
    ("line", "index", "sounds"),
    [
        ("a perfect record", 1, "P ER1 F IH0 K T"),
        ("a perfect record", 2, "R EH1 K ER0 D"),
        ("we record it", 1, "R IH0 K AO1 R D"),
        ("don't desert me", 1, "D IH0 Z ER1 T"),
        ("in the desert", 2, "D EH1 Z ER0 T"),
        ("I have read it", 2, "R EH1 D"),
        ("I will read it", 2, "R IY1 D"),
        ("all their lives", 2, "L AY1 V Z"),
        ("he lives", 1, "L IH1 V Z"),
        ("the wind", 1, "W IH1 N D"),
        ("wind it up", 0, "W AY1 N D"),
        ("one more tear", 2, "T IH1 R"),
        ("tear it down", 0, "T EH1 R"),
        ("close the gate", 0, "K L OW1 Z"),
        ("too close", 1, "K L OW1 S"),
        ("the end", 0, "DH IY0"),
        ("ba-a-by", 0, "B EY1 EY0 B IY0"),
        ("heav'nly", 0, "HH EH1 V N L IY0"),
        ("lovin", 0, "L AH1 V IH0 N"),
    ],
)
def test_context_picks_the_sounds(line, index, sounds):
    assert phones(line)[index] == sounds
    assert Lyrics.of_song(song_of(line)).stresses == parse_lyrics(line).stresses


@pytest.mark.parametrize(
    ("line", "stresses"),
    [
        ("to PER-fect", (1, 0)),
        ("to pérfect", (1, 0)),
        ("to PERfect", (1, 0)),
        ("a per-FECT", (0, 1)),
        ("a perféct", (0, 1)),
        ("my GUI-tar", (1, 0)),
        ("a ZOR-blax", (1, 0)),
        ("a beau-ti-FUL", (2, 0, 1)),
        ("a PERFECT", (1, 0)),
        ("a café", (0, 1)),
    ],
)
def test_a_writer_can_place_the_stress_and_it_survives_a_file(line, stresses, tmp_path):
    song_of(line).save(tmp_path / "song.json")
    assert parse_lyrics(line).stresses[1] == stresses
    assert Lyrics.of_song(Song.load(tmp_path / "song.json")).stresses[1] == stresses


def test_phones_follow_the_syllables_that_the_song_sings():
    sung = phones("fire heaven blessed wandering", [2, 1, 2, 2])
    assert sung == ["F AY1 ER0", "HH EH1 V N", "B L EH1 S IH0 D", "W AA1 N D R IH0 NG"]


@pytest.mark.parametrize("count", [1, 7, 32])
def test_a_wordless_line_is_unstressed(count):
    assert Lyrics.of_song(song_of("♪", [count])).stresses == ((0,) * count,)
    assert phones("♪", [count]) == [" ".join(["L AA0"] * count)]


def test_any_word_has_a_vowel_for_each_syllable():
    rng = random.Random(0)
    bits = [*"aeiouybdlnrstwAEWT''---.,é120$*!&/:#ßя½♪", "in", "ed", "am", "read", "PER", "oo"]
    for _ in range(600):
        text, count = "".join(rng.choices(bits, k=rng.randint(1, 7))), rng.randint(1, 5)
        assert sum(map(str.isdigit, phones(text, [count])[0])) == count, text
        assert all(split_syllables(text)) and len(split_syllables(text)) == len(stress_pattern(text)), text


@pytest.mark.parametrize(
    "printed",
    [
        "May-be the fire, a per-fect rec-ord",
        "I could-n't, would-n't, c'-mon",
        "ra-di-o's in-spire kitch-en",
        "heav'n heav'-nly ev'-ry-thing o'er-flow wand'-ring sa-viour what-so-e'er",
        "did-nt should-ve go-in love-'ll",
        "sweet-heart heart-ache but-ter-fly match-mak-er an-oth-er up-on where-in",
        "dar-ling sing-ing run-ning fall-ing trem-bling light-ning old-er cor-ner rain-y cit-ies",
        "lit-tle tick-le rhy-thm lis-ten na-tion spe-cial un-ion he-ro spir-it mem-o-ry de-stroy",
    ],
)
def test_words_are_split_as_they_are_printed(printed):
    assert " ".join(map("-".join, parse_lyrics(printed.replace("-", "")).syllables)) == printed


def test_the_benchmarks_run(tmp_path):
    (tmp_path / "hymns").mkdir()
    row = {"syllable": ["May", "be", "ri", "ver", "now"], "word_end": [False, True, False, True, True]}
    (tmp_path / "hymns" / "table.jsonl.gz").write_bytes(gzip.compress(json.dumps(row).encode()))
    folder = Path(__file__).parents[2] / "benchmarks"
    printed = run_python(folder / "hyphenation.py", tmp_path, text=True).stdout
    assert re.findall(r"(\S+) from the word alone", printed) == ["100.0%", "0.0%"]
    assert "in context" in run_python(folder / "heteronyms.py", text=True).stdout
