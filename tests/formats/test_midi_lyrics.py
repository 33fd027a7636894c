import pytest
from formats.builders import LYRIC, NAME, SCALE, TEXT, lyrics, melody, meta, midi, pitches, starts, sung, tone

from songglm_hf import SongError

SYLLABLES = ["Al", "ways", "hap", "py", "", "in", "the", "sun"]
RP017 = ["Al", "ways ", "hap", "py ", ("", "\r"), "in ", "the ", "sun "]
KAR = [("@KMIDI KARAOKE FILE", "\\Al"), "ways", " hap", "py", None, "/in", " the", " sun"]


@pytest.mark.parametrize(
    ("texts", "kind", "has_lines"),
    [
        (RP017, LYRIC, True),
        (["Al", "ways ", "hap", "py\r\n", None, "in ", "the ", "sun\r\n"], LYRIC, True),
        (["{@LATIN}Al", "ways ", "hap[ruby]", "py\\r", None, "in ", "the ", "sun"], LYRIC, True),
        (KAR, TEXT, True),
        (["\\Al", "ways ", "hap", "py ", None, "/in ", "the ", "sun"], TEXT, True),
        (["Al-", "ways", "hap-", "py", "_", "in", "the", "sun"], LYRIC, False),
        (["Al- ", "ways ", "hap- ", "py ", None, "in ", "the ", "sun "], LYRIC, False),
        (["Al -\0x", "ways\0", "hap -", "py__", None, "in", "the", "sun"], LYRIC, False),
        (["Al", "ways", "hap", "py", None, "in", "the", "sun"], LYRIC, False),
        (["Always", "+", "happy", "+", "-", "in", "the", "sun"], LYRIC, False),
        (["Always ", None, "happy ", None, None, "in the sun"], LYRIC, False),
    ],
)
def test_every_dialect_gives_the_same_song(load, texts, kind, has_lines):
    song = load(midi(melody() + lyrics(texts, kind=kind)))
    assert (sung(song), pitches(song)) == (SYLLABLES, SCALE)
    assert song.lyrics == ("Always happy\nin the sun" if has_lines else "Always happy in the sun")


@pytest.mark.parametrize(
    ("line", "verse"), [("\r", "\n"), ("\r", "\r\r"), ("\n", "\n\n"), ("\r\n", "\r\n\r\n")]
)
def test_a_stronger_break_ends_a_verse(load, line, verse):
    song = load(midi(melody(SCALE[:4]) + lyrics(["one ", f"two{line}", f"three{verse}", "four"])))
    assert song.lyrics == "one two\nthree\n\nfour"


LINES = (
    "Oh, the night is long and cold now,\nand the road is far, my true love,\nbut we sing till dawn is here"
)


@pytest.mark.parametrize("end", [" ", "\r"], ids=["none", "behind every word"])
def test_a_file_without_true_lines_gets_singable_ones(load, end):
    texts = [f"{word}{end}" for word in LINES.split()]
    assert load(midi(melody([60] * len(texts)) + lyrics(texts))).lyrics == LINES


def test_an_endless_line_is_broken(load):
    texts = [f"{word} " for word in LINES.split()] * 2 + ["\r", "the ", "end"]
    song = load(midi(melody([60] * len(texts)) + lyrics(texts)))
    assert song.lyrics == f"{LINES}\n{LINES}\nthe end"


def test_without_punctuation_lines_end_on_long_notes(load):
    texts = [
        *["we", "walk", "a", "long", "the", "riv", "er", "side"],
        None,
        *["and", "sing", "un", "til", "the", "day", "is", "done"],
    ]
    tones = melody([60] * 7) + tone(3360, 960, 60) + melody([62] * 8, start=4320)
    assert (
        load(midi(tones + lyrics(texts))).lyrics
        == "we walk along the riverside\nand sing until the day is done"
    )


@pytest.mark.parametrize(
    "texts",
    [
        ["Sil ", "ver ", "rain, ", "To ", "night ", "we ", "fly ", "a ", "way "],
        ["Sil", "ver", "rain,", "To", "night", "we", "fly", "a", "way", "-"],
        ["Sil-", "ver", "rain,", "To-", "night", "we", "fly", "a-", "way"],
        ["Sil", "ver ", "rain,", "To", "night ", "we ", "fly ", "a", "way"],
        ["1. Sil", "ver ", "rain, ", "To", "night ", "we ", "fly ", "a", "way"],
    ],
)
def test_words_are_neither_glued_nor_split(load, texts):
    song = load(midi(melody([60] * len(texts)) + lyrics(texts)))
    assert song.lyrics.split() == ["Silver", "rain,", "Tonight", "we", "fly", "away"]


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        *[("don’t", encoding) for encoding in ("utf-8", "cp1252", "cp932", "utf-16")],
        ("déjà", "cp1252"),
        ("さくら", "cp932"),
        ("表ソ", "cp932"),  # both second bytes are a backslash
    ],
)
def test_encodings(load, word, encoding):
    events = melody(SCALE[:2]) + lyrics(["oh ", word], encoding=encoding)
    assert load(midi(events)).lyrics == f"oh {word}"


def test_a_credit_in_another_encoding_leaves_the_lyrics_alone(load):
    credit = meta(2000, LYRIC, "© Somebody".encode("cp1252"))
    assert load(midi([*melody(SCALE[:2]), *lyrics(["oh ", "don’t"]), credit])).lyrics == "oh don’t"


def test_credits_and_chords_are_not_sung(load):
    credits = [meta(0, TEXT, text) for text in ("My Song", "Smith", "@TThe Title", "(c) 1994 Somebody")]
    chords = lyrics(["C", "G7", "Am", "F#m7b5", "A", "Bb/D"], step=720, kind=TEXT)
    after = [meta(5000, TEXT, "Reset Volume")]
    song = load(
        midi(melody([55, *SCALE, 55, 57]) + credits + chords + lyrics(KAR, start=480, kind=TEXT) + after)
    )
    assert (song.lyrics, song.title) == ("Always happy\nin the sun", "The Title")


def test_words_that_look_like_chords_are_sung(load):
    assert load(midi(melody(SCALE[:4]) + lyrics(["Am ", "I ", "A ", "fool"]))).lyrics == "Am I A fool"


@pytest.mark.parametrize("texts", [["C", "G7", "Am", "F", "Dm"], ["Intro", "Verse", "Chorus", "End"], []])
def test_text_that_is_not_lyrics(load, texts):
    assert sung(load(midi(melody() + lyrics(texts, kind=TEXT)))) == ["♪"] * 8


def test_titles(load):
    events = melody() + lyrics(RP017)
    assert load(midi([meta(0, NAME, "Named\n")], events)).title == "Named"
    assert load(midi([meta(0, NAME, "Named"), meta(0, LYRIC, "{#Title=Tagged}")], events)).title == "Tagged"


def test_a_hyphen_stays_where_spaces_part_the_words(load):
    song = load(
        midi(melody(SCALE[:6]) + lyrics(["\\a-", "hang", "in'", " a", "round", " and/or"], kind=TEXT))
    )
    assert song.lyrics == "a-hangin' around and/or"


def test_plus_signs_past_a_word_s_syllables_are_a_melisma(load):
    song = load(midi(melody([60] * 400, 10) + lyrics(["oh", *"+" * 399], 10)))
    assert ("".join(sung(song)), len(song.notes)) == ("oh", 400)


def test_pieces_are_cut_to_the_word_s_syllables(load):
    texts = ["trem", "b", "le ", "an", "other ", None, "day"]
    assert sung(load(midi(melody(SCALE[:7]) + lyrics(texts)))) == [
        "tremb",
        "",
        "le",
        "an",
        "oth",
        "er",
        "day",
    ]


def test_pieces_cut_for_the_screen_become_a_melisma(load):
    song = load(midi(melody(SCALE[:6]) + lyrics(["th", "e ", "li", "fe ", "lit", "tle"])))
    assert sung(song) == ["the", "", "life", "", "lit", "tle"]


def band():
    """Drums and strummed chords that meet every syllable, a bass that doubles the tune, and the tune."""
    busy = melody([42] * 16, 240, channel=10) + melody([55] * 16, 240) + melody([59] * 16, 240)
    return busy + melody([pitch - 24 for pitch in SCALE], channel=2) + melody(channel=4)


def test_the_sung_channel_is_found_and_can_be_overridden(load):
    data = midi(band() + lyrics(RP017), type=0)
    assert pitches(load(data)) == SCALE
    assert pitches(load(data, channel=2)) == [pitch - 24 for pitch in SCALE]
    with pytest.raises(SongError, match="only on track 1, channel 1; track 1, channel 2"):
        load(data, channel=7)


def test_lyrics_on_their_own_track_and_ahead_of_the_notes(load):
    song = load(midi(lyrics(RP017, start=1800), melody([50] * 4, 1440), melody(start=1920)))
    assert (sung(song), pitches(song), starts(song)[0]) == (SYLLABLES, SCALE, 1920)


def test_a_florid_voice_beside_its_lyrics_beats_a_plain_alto(load):
    voice = melody(SCALE * 2, 240) + lyrics(["one ", "two ", "three ", "four"], 960)
    assert pitches(load(midi(melody([57] * 4, 960), voice))) == SCALE * 2


def test_each_voice_of_a_duet_has_its_own_words(load):
    data = midi(melody() + lyrics(RP017), melody([50, 52], 960) + lyrics(["me ", "too"], 960))
    assert load(data, track=2).lyrics == "me too"


def test_an_accompaniment_alone_is_refused_unless_asked_for(load):
    data = midi(melody([55] * 32, 120) + melody([40] * 2, 1920, channel=2) + lyrics(RP017), type=0)
    with pytest.raises(SongError, match=r"no part follows the lyrics.*channel 1"):
        load(data)
    assert set(pitches(load(data, channel=1))) == {55}


def test_the_top_line_leaves_out_chords_and_inner_voices(load):
    tones = (
        tone(0, 960, 72) + tone(5, 900, 64) + tone(480, 240, 60) + tone(960, 520, 71) + tone(1440, 480, 67)
    )
    song = load(midi(tones + lyrics(["one ", None, "two ", "three"])))
    assert [(note.start, note.end, note.pitch) for note in song.notes] == [
        (0, 960, 72),
        (960, 1440, 71),
        (1440, 1920, 67),
    ]


def test_of_words_on_one_note_one_is_kept_but_a_word_keeps_its_syllables(load):
    texts = [
        meta(tick, LYRIC, text)
        for tick, text in [(0, "in "), (60, "a "), (480, "ev"), (600, "ery "), (960, "day")]
    ]
    assert sung(load(midi(melody(SCALE[:3]) + texts))) == ["in", "every", "day"]


def test_a_late_word_moves_back_a_note_to_make_room_for_the_next(load):
    texts = [meta(0, LYRIC, "used "), meta(480, LYRIC, "to "), meta(720, LYRIC, "be")]
    assert sung(load(midi(melody(SCALE[:3], 240) + texts))) == ["used", "to", "be"]


def test_an_introduction_and_an_interlude_are_not_melismas(load):
    tones = (
        melody([50, 52]) + melody([60, 62], start=960) + melody([80, 81], start=2880) + tone(4800, 480, 64)
    )
    assert pitches(load(midi([*tones, meta(960, LYRIC, "sing "), meta(4800, LYRIC, "on")]))) == [60, 62, 64]


def test_typed_lyrics_take_a_note_a_syllable(load):
    song = load(midi(band(), type=0), lyrics="Happy birthday,\n\n[Chorus]\nmy dear old friend")
    assert (song.lyrics, pitches(song)) == ("Happy birthday,\n\nmy dear old friend", SCALE)
    assert all(sung(song))


def test_typed_lines_end_at_rests_and_quick_notes_are_melismas(load):
    first = tone(0, 480, 60) + melody([62, 64], 240, 480) + tone(960, 480, 65)
    song = load(midi(first + melody([67, 65, 64], start=1920)), lyrics="sing to me\nall night long")
    assert sung(song) == ["sing", "to", "", "me", "all", "night", "long"]


def test_typed_lyrics_replace_a_file_s_own(load):
    song = load(midi(band() + lyrics(RP017), type=0), lyrics="one two three four five six eight nine")
    assert (sung(song)[:2], pitches(song)) == (["one", "two"], SCALE)


def test_typed_lyrics_that_cannot_fit(load):
    with pytest.raises(SongError, match="9 syllables and the melody 8 notes"):
        load(midi(melody()), lyrics="la " * 9)
    with pytest.raises(SongError, match="2 syllables and the melody 24 notes"):
        load(midi(melody(SCALE * 3)), lyrics="la la")
