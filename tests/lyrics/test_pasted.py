import pytest

from songglm_hf import SongError
from songglm_hf.lyrics import parse_lyrics

VERSE = "Morning on the harbour wall\nThe boats are coming home"
CHORUS = "Hold on tonight\nThe tide is turning"
SONG = f"{VERSE}\n\n{CHORUS}"


def sung(text):
    verses = {}
    for word in parse_lyrics(text).words:
        verses.setdefault(word.verse, {}).setdefault(word.phrase, []).append(word.text)
    return "\n\n".join("\n".join(map(" ".join, lines.values())) for lines in verses.values())


@pytest.mark.parametrize(
    "heading",
    [
        "Harbour Wall\n\n",
        "Harbour Wall\nby Jane Roe\n\n",
        "Harbour Wall\nWords and music by J. Roe\n© 2020 Roe Music\n",
        "Title: Harbour Wall\nArtist: Roe\nCapo 2\n\n",
        "12 Contributors\nHarbour Wall Lyrics\n[Verse 1: Roe]\n",
        '"Harbour Wall"\n\nVerse 1:\n',
        "# Harbour Wall\n\n**Verse**\n",
        "{title: Harbour Wall}\n",
        "[ti:Harbour Wall]\n[ar:Roe]\n",
    ],
)
def test_a_title_and_credits_are_not_sung(heading):
    assert sung(heading + SONG) == SONG
    lyrics = parse_lyrics(heading + SONG)
    assert lyrics.title == "Harbour Wall" and any("Harbour Wall" in text for text in lyrics.unsung)


@pytest.mark.parametrize(
    "pasted",
    [
        f"Verse one\n{VERSE}\nCHORUS:\n{CHORUS}",
        f"1. {VERSE}\nChorus: {CHORUS}",
        f"[Verse]\n\n{VERSE}\n\n(Chorus)\n\n{CHORUS}\n\nSongwriters: Roe\n3Embed",
        SONG.replace("\n", "\n\n"),
        SONG.replace(" ", "\u00a0").replace("\n", "\u2028"),
        f"Intro: G  D/F#  | Em7 x2\ne|--0--3--|\n\nG     Cadd9\n{SONG}".replace("The boats", "A\nThe boats"),
        SONG.replace("harbour", "[G]har[D7]bour").replace("boats", "(Am) boats"),
        "[00:01.00]Morning <00:01.50>on the harbour wall\n[00:04.10]The boats are coming home\n[00:08.00]\n"
        "[00:09.00]Hold on tonight\n[00:12.00]The tide is turning",
    ],
)
def test_markings_are_not_sung(pasted):
    assert sung(pasted) == SONG


@pytest.mark.parametrize(
    ("pasted", "meant"),
    [
        ("Hold on (x2)\ntonight", "Hold on\nHold on\ntonight"),
        ("Hold on 3x", "Hold on\nHold on\nHold on"),
        (f"{CHORUS}\n(repeat)", f"{CHORUS}\n\n{CHORUS}"),
        (f"[Chorus x2]\n{CHORUS}", f"{CHORUS}\n\n{CHORUS}"),
        (f"Chorus (x2)\n{CHORUS}", f"{CHORUS}\n\n{CHORUS}"),
        (f"Chorus:\n{CHORUS}\n\n{VERSE}\n\nRepeat chorus", f"{CHORUS}\n\n{SONG}"),
        (f"[Chorus]\n{CHORUS}\n\n[Chorus]\n\n{VERSE}", f"{CHORUS}\n\n{CHORUS}\n\n{VERSE}"),
        (f"[Chorus]\n\n{CHORUS}\n\n[Chorus]\n\n{CHORUS}", f"{CHORUS}\n\n{CHORUS}"),
        ("[00:01.00][00:09.00]Hold on\n[00:05.00]tonight", "Hold on\ntonight\nHold on"),
    ],
)
def test_repeats_are_written_out(pasted, meant):
    assert sung(pasted) == meant


@pytest.mark.parametrize(
    "text",
    [
        "A",
        "Am I blue\nA fool am I",
        "We sat and wept\nBy the rivers of Babylon\n\nAnd remembered",
        "Bridge over troubled water\nChorus girls are dancing",
        "Written by the hand of fate\nMusic by the sea",
        "I drive a 4x4",
        f"Oh my love is gone\n\n{VERSE}",
        SONG.upper(),
        "Dad\nBad\nFace\nBe",
    ],
)
def test_words_that_look_like_markings_are_sung(text):
    assert sung(text) == text


def test_repeats_count_against_the_limit():
    with pytest.raises(SongError, match="3,000 words"):
        parse_lyrics("one two three (x99)\n(x99)")


def test_nothing_but_chords_is_named():
    with pytest.raises(SongError, match="no words to sing, only G C D"):
        parse_lyrics("G C D")
