import random
from itertools import groupby

import pytest

from songglm_hf import Note, Song, SongError, Word
from songglm_hf.lyrics import Lyrics, LyricSection, parse_lyrics
from songglm_hf.theory.sections import KINDS, Section

BLOCKS = {
    "V": "Morning on the harbour wall\nThe boats are coming home",
    "W": "Evening on the empty quay\nThe gulls have gone to sleep",
    "B": "Maybe I was wrong to wait",
    "C": "Hold on tonight my dear\nThe tide is turning now",
    "D": "Hold on tonight my love\nThe tide is turning now",
}


def outline(text):
    """Each section as its kind and the letters of its blocks. In `text`, "$V" stands for a block."""
    for letter, block in BLOCKS.items():
        text = text.replace(f"${letter}", block)
    lyrics, found = parse_lyrics(text), []
    for section in lyrics.sections:
        words = " ".join(word.text for word in lyrics.words[section.first : section.stop])
        for letter, block in BLOCKS.items():
            words = words.replace(block.replace("\n", " "), letter)
        found.append(f"{section.kind} {words}".strip())
    return ", ".join(found)


def chords(text):
    lyrics = parse_lyrics(text)
    return [
        " ".join(
            name + (f":{lyrics.syllables[word][syllable]}" if section.first < section.stop else "")
            for word, syllable, name in section.chords
        )
        for section in lyrics.sections
    ]


@pytest.mark.parametrize(
    ("typed", "kind", "label"),
    [
        ("[Verse 2: Sam & Jo]", "verse", "Verse 2: Sam & Jo"),
        ("Verse 2 - Sam", "verse", "Verse 2 - Sam"),
        ("Verse 2: Sam", "verse", "Verse 2: Sam"),
        ("VERSE II (softly)", "verse", "VERSE II (softly)"),
        ("2nd verse:", "verse", "2nd verse"),
        ("verse two", "verse", "verse two"),
        ("V2", "verse", "V2"),
        ("2.", "verse", "2."),
        ("(2)", "verse", "2"),
        ("Rap:", "verse", "Rap"),
        ("Pre Chorus", "pre-chorus", "Pre Chorus"),
        ("(Prechorus)", "pre-chorus", "Prechorus"),
        ("[Build-up]", "pre-chorus", "Build-up"),
        ("chorus", "chorus", "chorus"),
        ("Chorus – Both", "chorus", "Chorus – Both"),
        ("-- Final Chorus --", "chorus", "Final Chorus"),
        ("**[Hook]**", "chorus", "Hook"),
        ("## Refrain", "chorus", "Refrain"),
        ("<Chorus>", "chorus", "Chorus"),
        ("CH:", "chorus", "CH"),
        ("[Post-Chorus]", "chorus", "Post-Chorus"),
        ("Middle 8:", "bridge", "Middle 8"),
        ("{c: Bridge}", "bridge", "Bridge"),
        ('{start_of_bridge: label="The turn"}', "bridge", "The turn"),
        ("Tag:", "outro", "Tag"),
        ("(Ending)", "outro", "Ending"),
        ("[Intro]", "intro", "Intro"),
    ],
)
def test_a_label_names_its_section_and_is_not_reported(typed, kind, label):
    lyrics = parse_lyrics(f"we sing it\n\n{typed}\nand then again")
    singer = "both" if "Both" in typed else ""
    assert lyrics.sections == (LyricSection("verse", "", 0, 3), LyricSection(kind, label, 3, 6, (), singer))
    assert lyrics.unsung == ()


@pytest.mark.parametrize(
    "line",
    ["Break", "Drop, drop it low", "Lift me up", "Tag, you're it", "Hook, line and sinker", "(break it down)",
     "(lift)", "Bridge the gap", "Verses of a song", "Solo flight", "2 hearts as one",
     "V for victory", "Build it up", "I. O. U.",
     "Sing the chorus", "Back to the bridge"],
)  # fmt: skip
def test_a_line_that_starts_like_a_label_is_sung(line):
    assert outline(f"$V\n{line}\n$B") == f"verse V {line} B"


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("$V", "verse V"),
        ("$V\n\n$C\n\n$W\n\n$C\n\n$B\n\n$D", "verse V, chorus C, verse W, chorus C, verse B, chorus D"),
        ("$C\n\n$V\n\n$C\nThe tide is turning now", "chorus C, verse V, chorus C The tide is turning now"),
        ("$V\n\n$C\n\n$W\n\n$C\n\n$V", "verse V, chorus C, verse W, chorus C, verse V"),
        ("$V\n\n$C\n(x2)", "verse V, chorus C, chorus C"),
        ("$V\n\nChorus:\n$C\n\n$W\n\n$D", "verse V, chorus C, verse W, chorus D"),
        ("1. $V\n\n$C\n\n2. $W\n\n$C", "verse V, chorus C, verse W, chorus C"),
        ("1 $V\n\nRefrain:\n$C\n\n2 $W [Refrain]", "verse V, chorus C, verse W, chorus C"),
        ("[Verse 1]\n$V\n\n$B\n\n[Chorus]\n$C\n\n[Verse 2]\n$W", "verse V B, chorus C, verse W"),
        (
            "[Verse 1]\n$V\n[Chorus]\n$C\n\n$B\n[Verse 2]\n$W\n[Chorus]\n[Chorus]\n$C\n\n$B",
            "verse V, chorus C B, verse W, chorus C B, chorus C B",
        ),
        ("{soc}\n$C\n\n$B\n{eoc}\n$V\n{chorus}\n$W", "chorus C B, verse V, chorus C B, verse W"),
        (
            "{c: Chorus}\n{soc}\n$C\n{eoc}\n\n$V\n{c: Repeat chorus x2}",
            "chorus C, verse V, chorus C, chorus C",
        ),
        ("{soc}\n$C\n{eoc}\n{chorus}\n{chorus}\n{sot}\nriff here\n{eot}", "chorus C, chorus C, chorus C"),
        ("[Intro]\n\n$V\n(Guitar solo)\n$W\n\n[Outro]", "intro, verse V, interlude, verse W, outro"),
        ("[Verse]\n\n$V\n\n[Instrumental]\n\n[Outro]\n\n$B", "verse V, interlude, outro B"),
        (
            "$V\nGuitar Solo\n$W\n(sax solo)\n(Solo - 8 bars)",
            "verse V, interlude, verse W, interlude, interlude",
        ),
        ("Intro: (4 bars)\n\nG 320003\nChorus 1 & 2\n$C\nOutro - repeat chorus", "intro, chorus C, chorus C"),
        ("{soc}$B{eoc}\nChorus x2 to fade\n\n|: la :|", "chorus B, chorus B, chorus B, verse la la"),
        ("Verse 1\n$V\nVerse 2\n$W\n\nRepeat verse 1\n$B", "verse V, verse W, verse V, verse B"),
        ("Chorus\n$C\n\n$V\n\nRepeat chorus:\n$D", "chorus C, verse V, chorus D"),
        ("Chorus\n$C\n\n$V\n\nChorus twice\n(Repeat and fade)", "chorus C, verse V, chorus C, chorus C"),
        (
            "[Pre-Chorus]\n$B\n[Chorus]\n$C\n[Verse]\n$V\n[Pre-Chorus]\n[Chorus] x2",
            "pre-chorus B, chorus C, verse V, pre-chorus B, chorus C, chorus C",
        ),
    ],
)
def test_the_outline(text, meant):
    assert outline(text) == meant


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("[C]We fold the [G]news to pa[Am]per boats[F]", ["C:We G:news Am:per F:boats"]),
        ("C           G         Am      F\nWe fold the news to paper boats", ["C:We G:news Am:per F:boats"]),
        ("\tD/F#   Bbmaj7\n   and then a song", ["D/F#:then Bbmaj7:song"]),
        ("   G     C7\n1. We go home\n(Am) and N.C. [N.C.]stay", ["G:We C7:home Am:and N.C.:stay"]),
        ("G     D  (let ring)\nWe go home", ["G:We D:home"]),
        ("[ch]G[/ch]     [ch]D[/ch]\n[tab]We go home[/tab]", ["G:We D:home"]),
        ("Intro: G - D | Em x2\nC\nWe go home\n\n| F | C |", ["G D Em G D Em", "C:We", "F C"]),
        (
            "[Intro]\n[G] [D]\n\n[Chorus]\nAm\nSail on\n\n[Solo]\nE7 A7\n\n[Chorus]",
            ["G D", "Am:Sail", "E7 A7", "Am:Sail"],
        ),
    ],
)
def test_chords_stand_on_their_syllables(text, meant):
    assert chords(text) == meant
    assert parse_lyrics(text).unsung == (("(let ring)",) if "ring" in text else ())


def test_chordpro_comments_are_reported_and_not_sung():
    lyrics = parse_lyrics("#draft\n{c: slowly}\n[C]Sail [*rit.]on\n# Chorus\n{key: C}")
    assert [word.text for word in lyrics.words] == ["Sail", "on"]
    assert lyrics.unsung == ("#draft", "{c: slowly}", "[*rit.]", "# Chorus", "{key: C}")


@pytest.mark.parametrize(
    ("text", "unit"), [("[C]" * 200 + "la (x99)", "chords"), ("[Solo x99]\n" * 40, "sections")]
)
def test_repeats_count_against_the_limits(text, unit):
    with pytest.raises(SongError, match=f"limit of [\\d,]+ {unit}"):
        parse_lyrics(text)


def test_a_songbook_is_refused():
    with pytest.raises(SongError, match="several songs"):
        parse_lyrics("Sail on\n{new_song}\nRow on")


def test_a_song_gives_its_own_sections():
    words = [Word("la", line) for line in range(4)]
    notes = [Note(bar * 1920, 480, 60, word, "la") for word, bar in enumerate([1, 2, 3, 5])]
    marks = [(0, 1, "intro"), (1, 2, "verse", "One"), (4, 1, "bridge"), (5, 1, "chorus", "", "male")]
    marks.append((6, 1, "outro"))
    sections = [Section(bar * 1920, bars * 1920, *names) for bar, bars, *names in marks]
    assert Lyrics.of_song(Song(words, notes)).sections == ()
    assert Lyrics.of_song(Song(words, notes, sections=sections)).sections == (
        LyricSection("intro", "", 0, 0),
        LyricSection("verse", "One", 0, 2),
        LyricSection("verse", "", 2, 3),
        LyricSection("interlude", "", 3, 3),
        LyricSection("chorus", "", 3, 4, singer="male"),
        LyricSection("outro", "", 4, 4),
    )


def test_sections_cover_every_word_once_in_any_sheet():
    rng = random.Random(0)
    bits = [
        *BLOCKS.values(), "", "", "", "[Chorus]", "Verse 1:", "Verse 2: la la", "(Solo)", "Intro: G D",
        "[Outro]", "{soc}", "{eoc}", "{chorus}", "{c: x2}", "(x2)", "Repeat chorus", "G   Am",
        "[C]oh [G]", "[F]", "♪", "& %",
    ]  # fmt: skip
    for _ in range(300):
        lyrics = parse_lyrics("\n".join(["la la", *rng.choices(bits, k=8)]))
        covered = [index for section in lyrics.sections for index in range(section.first, section.stop)]
        assert covered == list(range(len(lyrics.words)))
        starts = {next(group)[0] for _, group in groupby(enumerate(lyrics.words), lambda pair: pair[1].verse)}
        for section in lyrics.sections:
            assert section.kind in KINDS and section.first in {*starts, len(lyrics.words)}
            assert list(section.chords) == sorted(section.chords, key=lambda chord: chord[:2])
            assert all(
                section.first <= word < max(section.stop, section.first + 1) for word, *_ in section.chords
            )
