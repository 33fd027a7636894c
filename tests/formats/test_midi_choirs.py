"""Choir files as notation programs export them: several voices, several verses, and marks among the words."""

import pytest
from formats.builders import CASES, NAME, SCALE, TEXT, lyrics, melody, meta, midi, pitches, sung, tone

from songglm_hf import Song, SongError
from songglm_hf.formats import load_songs

FIRST = ["Sil", "ver ", "rain ", "is ", "fall", "ing ", "to", "night "]
SECOND = ["Gold", "en ", "sun ", "will ", "rise ", "a", "gain ", "soon "]
REFRAIN = ["Sing ", "al", "le", "lu", "ia ", "ev", "er", "more "]
VERSES = ["Silver rain is falling tonight", "Golden sun will rise again soon"]
VOICES = {
    "Soprano": [67, 69, 71, 72] * 2,
    "Alto": [64, 65, 67, 67] * 2,
    "Tenor": [60] * 8,
    "Bass": [48, 53] * 4,
}


def verses(path, **options):
    return [" ".join(song.lyrics.split()) for song in load_songs(path, **options)]


def florid(tune):
    """With a passing note, so that the plainer voices fit the words better."""
    return tone(0, 240, tune[0]) + tone(240, 240, tune[0] + 2) + melody(tune[1:], start=480)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("each-syllable-twice", VERSES[:1]),
        ("rehearsal-mark", VERSES[:1]),
        ("two-verses-one-track", VERSES),
        ("verse-per-track", ["Cold the wind and dark the sea", "Warm the fire and bright the day, Amen."]),
        ("unspaced-we-sing", ["Come down and sing, we sing at last,\nand take away the anthem"]),
    ],
)
def test_each_verse_comes_whole_and_the_first_by_default(name, expected):
    path = CASES / f"midi-{name}.mid"
    assert [song.lyrics for song in load_songs(path)] == expected
    assert [Song.load(path, verse=n).lyrics for n in (None, len(expected))] == [expected[0], expected[-1]]
    with pytest.raises(SongError, match="there is no verse"):
        Song.load(path, verse=len(expected) + 1)


def test_the_last_verse_s_amen_is_no_melisma_of_the_first():
    assert sung(Song.load(CASES / "midi-verse-per-track.mid"))[-1] == "sea"


def test_a_verse_does_not_go_with_typed_lyrics():
    with pytest.raises(SongError, match="does not go with lyrics"):
        Song.load(CASES / "midi-verse-per-track.mid", verse=1, lyrics="la " * 9)


def test_the_soprano_is_read_unless_another_voice_is_asked_for():
    assert pitches(Song.load(CASES / "midi-choir-bass-chosen.mid"))[:3] == [67, 69, 71]
    assert pitches(Song.load(CASES / "midi-choir-bass-chosen.mid", track=4))[:3] == [55, 50, 55]


@pytest.mark.parametrize("is_named", [False, True])
@pytest.mark.parametrize("worded", [[], ["Alto"], ["Bass"], ["Tenor", "Bass"], list(VOICES)])
def test_the_soprano_is_read_wherever_the_words_are(file, is_named, worded):
    tracks = [
        [meta(0, NAME, name * is_named), *(florid if name == "Soprano" else melody)(tune)]
        + lyrics(FIRST) * (name in worded)
        for name, tune in reversed(VOICES.items())
    ]
    (song,) = load_songs(file(midi(*tracks, lyrics(FIRST) * (not worded))))
    assert (song.lyrics, pitches(song)[:3]) == (VERSES[0], [67, 69, 69])


def test_a_tenor_written_an_octave_up_is_not_the_soprano(load):
    tenor = [meta(0, NAME, "Tenor"), *melody([76] * 8), *lyrics(FIRST)]
    assert pitches(load(midi(tenor, [meta(0, NAME, "S"), *melody()]))) == SCALE


@pytest.mark.parametrize(("voice", "other"), [("Baritone", "Flute"), ("Vocal", ""), ("", "")])
def test_a_soloist_keeps_the_tune_under_a_higher_part(load, voice, other):
    solo = [meta(0, NAME, voice), *melody(), *lyrics(FIRST)]
    assert pitches(load(midi(solo, [meta(0, NAME, other), *melody([76] * 8)]))) == SCALE


@pytest.mark.parametrize(
    "stacks",
    [
        list(zip(FIRST, SECOND, strict=True)),
        list(zip(FIRST, SECOND, FIRST, SECOND, strict=True)),
        [("My Song", "1. Sil", "2. Gold"), *zip(FIRST[1:], SECOND[1:], strict=True)],
        [("1.", "Sil", "2.", "Gold"), *zip(FIRST[1:], SECOND[1:], strict=True)],
        [("B",) * (at == 4) + pair for at, pair in enumerate(zip(FIRST, SECOND, strict=True))],
    ],
    ids=["plain", "for two voices", "numbered", "numbers apart", "rehearsal mark"],
)
def test_verses_stacked_in_one_track(file, stacks):
    assert verses(file(midi(melody() + lyrics(stacks)))) == VERSES


def test_a_syllable_that_only_one_stacked_verse_has_goes_where_it_makes_a_word(file):
    first = [*FIRST[:4], "on ", None, "us ", "all "]
    second = ["Gold", "en ", "sun ", "is ", "beau", "ti", "ful ", "now "]
    stacks = [tuple(filter(None, pair)) for pair in zip(first, second, strict=True)]
    assert verses(file(midi(melody() + lyrics(stacks)))) == [
        "Silver rain is on us all",
        "Golden sun is beautiful now",
    ]


@pytest.mark.parametrize("is_stacked", [False, True])
def test_a_refrain_written_once_belongs_to_every_verse(file, is_stacked):
    words = [lyrics(FIRST + REFRAIN), lyrics(SECOND)]
    data = midi(melody(SCALE * 2), *([words[0] + words[1]] if is_stacked else words))
    assert verses(file(data)) == [f"{verse} Sing alleluia evermore" for verse in VERSES]


def test_verses_under_different_voices_are_all_sung_to_the_tune(file):
    tracks = [
        melody(tune) + lyrics(words) for tune, words in zip(VOICES.values(), [FIRST, SECOND] * 2, strict=True)
    ]
    songs = load_songs(file(midi(*tracks)))
    assert [(song.lyrics, pitches(song)) for song in songs] == [
        (verse, VOICES["Soprano"]) for verse in VERSES
    ]


def test_numbered_verses_come_in_their_own_order(file):
    tracks = [[meta(0, NAME, "Verse 2"), *lyrics(SECOND)], [meta(0, NAME, "Verse 1"), *lyrics(FIRST)]]
    assert verses(file(midi(melody(), *tracks))) == VERSES


def test_a_voice_that_reaches_a_syllable_later_does_not_double_it(file):
    stacks = [text if text == "rain " else (text,) * 2 for text in FIRST]
    assert verses(file(midi(melody() + lyrics(stacks) + lyrics(["rain "], start=1200)))) == VERSES[:1]


def test_a_word_s_syllables_on_one_tick_are_not_verses(file):
    stacks = [("Sil", "ver "), None, ("fall", "ing "), None, ("to", "night "), None, ("a", "gain "), None]
    assert verses(file(midi(melody() + lyrics(stacks)))) == ["Silver falling tonight again"]


@pytest.mark.parametrize("mark", ["A", "C", "K", "AA", "B2", "17", "(A)", "Chorus", "Verse 2", "mf", "rit."])
@pytest.mark.parametrize("place", [0, 4])
def test_a_mark_before_or_behind_a_syllable_is_not_sung(file, mark, place):
    marks = lyrics([mark], start=480 * place)
    for events in (marks + lyrics(FIRST), lyrics(FIRST) + marks):
        assert verses(file(midi(melody() + events))) == VERSES[:1]


def test_sung_words_that_look_like_marks_stay(file):
    texts = ["A ", "cho", "rus ", "I ", "call ", "plan ", "B ", "Bridge "]
    assert verses(file(midi(melody() + lyrics(texts, kind=TEXT)))) == ["A chorus I call plan B Bridge"]


def test_rehearsal_letters_on_ticks_of_their_own(file):
    texts = ["A", *FIRST[:4], "B", *FIRST[4:]]
    assert verses(file(midi(melody([60] * 10) + lyrics(texts)))) == VERSES[:1]


@pytest.mark.parametrize("is_stacked", [False, True])
def test_verses_that_differ_in_one_word(file, is_stacked):
    words = [lyrics(FIRST), lyrics([*FIRST[:2], "snow ", *FIRST[3:]])]
    data = midi(melody(), *([words[0] + words[1]] if is_stacked else words))
    assert verses(file(data)) == [VERSES[0], VERSES[0].replace("rain", "snow")]
