"""Settings were chosen on tuning_lyrics.txt, so these tests guard behaviour and measure nothing."""

import json
import re
import runpy
import sys
from pathlib import Path

import pytest
from support import ROOT, run_python

from songglm_hf import Mood, SongError
from songglm_hf.lyrics import parse_lyrics
from songglm_hf.mood import read_mood, telling_style
from songglm_hf.mood.model import FILE_NAME, MoodModel
from songglm_hf.mood.words import stem

_PARTS = re.split(r"^== (.*)\n", Path(__file__).with_name("tuning_lyrics.txt").read_text("utf-8"), flags=re.M)
LYRICS = list(zip(_PARTS[1::2], _PARTS[2::2], strict=True))


def lyrics_of(kind):
    return [text for its_kind, text in LYRICS if its_kind == kind]


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("happy", {"happy", "lively"}),
        ("angry", {"angry"}),
        ("calm", {"calm", "tender"}),
        ("lullaby", {"calm", "tender"}),
        ("neutral", {"neutral"}),
    ],
)
def test_plain_lyrics_reach_the_named_moods(kind, names):
    read = {read_mood(text).name for text in lyrics_of(kind)}
    assert read and read <= names


def test_sad_lyrics_are_sad_unless_they_use_no_sad_words():
    assert [read_mood(text).name for text in lyrics_of("sad")] == ["sad", "sad", "neutral", "sad", "sad"]


@pytest.mark.parametrize("text", ["la la la", "Hello", "love", "Morning on the harbour wall", "42"])
def test_a_few_words_stay_near_neutral(text):
    mood = read_mood(text)
    assert abs(mood.valence - 0.5) <= 0.1 and abs(mood.energy - 0.5) <= 0.1


def test_unknown_words_are_neutral_and_dilute_the_known_ones():
    unknown = "xylem quartzite isotope gasket trombonist ledger pylon turbine sprocket"
    assert read_mood(unknown) == Mood(0.5, 0.5)
    assert read_mood("sad lonely tears").valence < read_mood(f"sad lonely tears {unknown}").valence < 0.5


@pytest.mark.parametrize("negation", ["are not", "aren't", "aren’t", "are never", "ain't", "can't be very"])
def test_a_negation_reverses_the_mood(negation):
    glad = "We {0} happy\nWe {0} glad\nWe {0} smiling\nWe {0} having fun"
    gloomy = "We {0} sad\nWe {0} lonely\nWe {0} crying\nWe {0} hurt"
    assert read_mood(glad.format(negation)).valence < 0.35 < 0.65 < read_mood(glad.format("are")).valence
    assert read_mood(gloomy.format("are")).valence < 0.35 < 0.5 < read_mood(gloomy.format(negation)).valence


@pytest.mark.parametrize(
    "opening",
    [
        "We can't stop",
        "Never been so",
        "No, we are",
        "We do not\nWe are",
        "Nothing but",
        "Why not be",
        "Won't you be",
    ],
)
def test_what_only_looks_like_a_negation_reverses_nothing(opening):
    assert read_mood(f"{opening} smiling happy dancing").valence > 0.55


def test_only_the_sung_words_count_in_any_case():
    text = lyrics_of("sad")[0]
    dressed = f"{{title: Happy Happy Party}}\n[Verse 1]\nC   G   Am\n{text.upper()}"
    assert read_mood(dressed) == read_mood(parse_lyrics(text)) == read_mood(text)


@pytest.mark.parametrize(
    ("lyrics", "cause"),
    [("", "empty"), (None, "must be text"), ("a " * 60_000, "limit")],
    ids=["empty", "none", "long"],
)
def test_bad_lyrics_are_refused(lyrics, cause):
    with pytest.raises(SongError, match=cause):
        read_mood(lyrics)


def test_the_forms_of_a_word_share_a_stem_that_other_words_lack():
    families = ["hope hopes hoped hoping", "hop hopped hoppin'", "dance dances dancing", "cry cries cried"]
    families += ["kiss kisses kissed", "star stars star's", "stare staring", "sing singing", "sin sins"]
    stems = [{stem(word) for word in family.split()} for family in families]
    assert all(len(each) == 1 for each in stems) and len(set.union(*stems)) == len(families)


def test_reading_needs_no_torch():
    code = (
        "import sys, songglm_hf.mood as m; m.read_mood('hi'); print({'torch', 'sklearn'} & set(sys.modules))"
    )
    assert run_python("-c", code).stdout.strip() == b"set()"


@pytest.mark.parametrize(
    ("contents", "cause"), [("[", "damaged"), ("[]", "damaged"), (json.dumps({"format_version": 2}), "newer")]
)
def test_a_bad_model_file_is_refused(tmp_path, contents, cause):
    (tmp_path / FILE_NAME).write_text(contents)
    with pytest.raises(SongError, match=cause):
        MoodModel.load(tmp_path)


def test_lullabies_and_hymns_are_told_by_their_words_and_no_other_lyrics_are():
    """The others include love songs that speak of sleep, one with "thee" and "thou", and mild oaths."""
    expected = [kind if kind in ("lullaby", "hymn") else None for kind, _ in LYRICS]
    assert [telling_style(text) for _, text in LYRICS] == expected


def test_one_telling_word_is_not_enough_however_often_it_comes():
    assert telling_style("Hallelujah, hallelujah\n" * 4) is None
    assert telling_style("Sleep, sleeping, sleeps") is None


def test_a_telling_phrase_counts_only_whole():
    assert telling_style("Hush and sleep, close your eyes") == "lullaby"
    assert telling_style("Hush and sleep, your eyes are close") is None


def test_a_few_telling_words_are_lost_in_a_long_lyric():
    assert telling_style("\n".join([*lyrics_of("happy"), "Hush and sleep, close your eyes"])) is None


def test_the_benchmark_reads_every_plain_lyric(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["mood_reading"])
    runpy.run_path(str(ROOT / "benchmarks" / "mood_reading.py"), run_name="__main__")
    assert len(re.findall(r"^\| \w+-\d \| [01]\.\d+ ", capsys.readouterr().out, re.M)) == 29
