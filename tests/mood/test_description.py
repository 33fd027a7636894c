import random

import pytest
import yaml

from songglm_hf import Mood, SongError
from songglm_hf.styles import all_styles
from songglm_hf.styles.catalog import STYLES_FOLDER
from songglm_hf.styles.description import MAX_DESCRIPTION_CHARACTERS, Description, parse_description
from songglm_hf.theory.moods import MOOD_POINTS
from songglm_hf.theory.sections import SINGERS
from songglm_hf.theory.vocal_ranges import VOICES
from songglm_hf.tokens.grid import METERS

SAD = Mood.parse("sad")
WORDS = yaml.safe_load((STYLES_FOLDER / "description_words.yaml").read_bytes())

CASES = {
    "slow sad country waltz, male voice": Description(
        "country", SAD, None, "slow", None, "3/4", None, "male"
    ),
    "Upbeat R&B, 128 BPM, minor key, dreamy": Description("soul", Mood(0.68, 0.5), 128, "fast", "minor"),
    "a song with a country feel": Description("country"),
    "ＲＯＣＫ ’n’ Roll": Description("rock"),
    "rock'n'roll": Description("rock"),
    "Children’s songs": Description("children"),
    "art_song": Description("art-song"),
    "12-bar blues in E": Description("blues", key="E major"),
    "  ": Description(),
    # Several styles
    "folk-pop": Description("folk", unused=("pop",)),
    "pop-folk": Description("folk", unused=("pop",)),
    "pop, rock": Description("pop", unused=("rock",)),
    "pop rock": Description("rock"),
    "acoustic rock": Description("rock", unused=("acoustic",)),
    "country ballad": Description("country", tempo_word="slow"),
    "pop ballad": Description("ballad", unused=("pop",)),
    # Keys
    "in the key of F# minor": Description(key="F# minor"),
    "key: bb": Description(key="Bb major"),
    "E-flat major": Description(key="Eb major"),
    "folk in A": Description("folk", key="A major"),
    "in A flat": Description(key="Ab major"),
    "in A minor": Description(key="A minor"),
    "in a minor key": Description(key="minor"),
    "in a folk style": Description("folk"),
    "F♯m, minor": Description(key="F# minor"),
    "minor, G major": Description(key="G major", unused=("minor",)),
    "R&B minor": Description("soul", key="minor"),
    "sad in Cádiz": Description(mood=SAD, unused=("Cádiz",)),
    "I am sad": Description(mood=SAD, unused=("am",)),
    # Tempos and metres
    "92.5bpm": Description(tempo=92.5),
    "Tempo: 84": Description(tempo=84),
    "at 90 beats per minute": Description(tempo=90),
    "at 120-130 bpm": Description(tempo=125),
    "rock, 9000 bpm": Description("rock", unused=("9000 bpm",)),
    "mid-tempo 6/8": Description(tempo_word="medium", meter="6/8"),
    "tempo 3/4": Description(meter="3/4"),
    "waltz in 6/8 time": Description(meter="6/8", unused=("waltz",)),
    "rock in 13/16": Description("rock", unused=("13/16",)),
    "slow, fast": Description(tempo_word="slow", unused=("fast",)),
    "moderately fast": Description(tempo_word="fast"),
    "shuffle": Description(swing=True),
    # Singers
    "female vocals": Description(singer="female"),
    "duet": Description(singer="both"),
    "male and female voices": Description(singer="both"),
    "tenor": Description(singer="male", vocal_range="tenor"),
    "female tenor": Description(singer="female", vocal_range="tenor"),
    "jazz, tenor sax, bass": Description("standard", unused=("tenor sax", "bass")),
    # Moods
    "happy sad": Description(mood=Mood(0.5, 0.43)),
    "dark and intense": Description(mood=Mood(0.2, 0.9)),
    "gentle": Description(mood=Mood(0.5, 0.2)),
    # Negation
    "no swing": Description(swing=False),
    "not too fast": Description(tempo_word="medium"),
    "not sad": Description(mood=Mood(0.5, 0.5)),
    "not in a minor key": Description(key="major"),
    "no rock or pop, folk": Description("folk", unused=("no rock", "no pop")),
    "no drums slow folk": Description("folk", tempo_word="slow", unused=("no drums",)),
    "folk without electric guitar": Description("folk", unused=("without electric guitar",)),
    "no, folk": Description("folk"),
    # Words that cannot be used
    "80s hip-hop soul, Banjo, Banjo": Description("soul", unused=("80s hip-hop", "Banjo")),
}


@pytest.mark.parametrize("text", CASES)
def test_a_description(text):
    assert parse_description(text) == CASES[text]


def test_each_name_and_synonym_is_just_its_style():
    for style in all_styles():
        for text in (style.name, style.name.upper(), *style.synonyms):
            assert parse_description(text) == Description(style.name), text


def test_each_named_mood_is_just_that_mood():
    for name in MOOD_POINTS:
        assert parse_description(name) == Description(mood=Mood.parse(name))


def test_each_listed_word_gives_its_value_and_the_value_is_valid():
    valid = {"meter": METERS, "singer": SINGERS, "vocal_range": VOICES, "swing": (True, False)}
    valid |= {"tempo_word": ("slow", "medium", "fast"), "key": ("major", "minor")}
    for name, values in (*WORDS["states"].items(), *WORDS["implies"].items()):
        for value, phrases in values.items():
            assert value in valid[name]
            assert {getattr(parse_description(phrase), name) for phrase in phrases} == {value}
    for mood in WORDS["moods"]:
        expected = Mood(mood.get("valence", 0.5), mood.get("energy", 0.5))
        assert {parse_description(phrase).mood for phrase in mood["words"]} == {expected}


@pytest.mark.parametrize("text", ["polka", "a song", "no rock", "?!", "🎸", 7, None])
def test_a_description_of_which_nothing_is_understood_names_the_styles(text):
    with pytest.raises(SongError, match=r" is not a style: choose from pop, .*country") as error:
        parse_description(text)
    assert str(error.value).startswith(repr(text))


def test_the_length_is_limited():
    assert parse_description("pop " * (MAX_DESCRIPTION_CHARACTERS // 4)) == Description("pop")
    with pytest.raises(SongError, match="limit of 2,000 characters"):
        parse_description("p" * (MAX_DESCRIPTION_CHARACTERS + 1))


def test_any_text_after_a_style_is_no_error():
    pieces = [*" ".join(CASES).split(), *"#/-,.'&\n\0♭٣İſ", "key of", "flat", "ſharp", "mİn", "M", "0"]
    rng = random.Random(0)
    for _ in range(500):
        text = rng.choice(["", " "]).join(rng.choices(pieces, k=rng.randint(1, 8)))
        assert parse_description(f"hymn, {text}").style == "hymn", text
