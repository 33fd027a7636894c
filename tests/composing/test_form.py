"""Form and plan, which need no melody model."""

import numpy as np
import pytest
from support import random_lyrics

from songglm_hf import SongError
from songglm_hf.composing.form import find_form
from songglm_hf.composing.planning import plan_song
from songglm_hf.composing.progressions import key_of_chords, lay_loop, parse_loop, spread_chords
from songglm_hf.composing.request import settle_request
from songglm_hf.lyrics import parse_lyrics
from songglm_hf.theory import Key, Meter
from songglm_hf.tokens.grid import METERS

COMMON_TIME = Meter(4, 4)


def verse(*sizes, word="la"):
    return "\n".join(" ".join([f"{word}{'h' * at}"] + ["la"] * (size - 1)) for at, size in enumerate(sizes))


def returns(text):
    section = find_form(parse_lyrics(text)).sections[-1]
    return section.source, [(list(each.lines), list(each.source)) for each in section.returns]


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        ((9, 7, 10, 5), (0, [([4, 5, 6, 7], [0, 1, 2, 3])])),
        ((14, 14), (0, [([4, 5], [0, 1, 2, 3])])),  # the same verse, typed as two long lines
        ((8, 6) * 4, (0, [([4, 5, 6, 7], [0, 1, 2, 3]), ([8, 9, 10, 11], [0, 1, 2, 3])])),
        ((1, 1), (None, [])),
    ],
)
def test_a_later_verse_returns_on_the_first_where_it_can(second, expected):
    assert returns(f"[Verse]\n{verse(8, 6, 8, 6)}\n[Verse]\n{verse(*second, word='oo')}") == expected


def test_a_bridge_is_new_but_for_the_lines_that_it_repeats():
    assert returns("[Verse]\nI walk alone\nDown by the sea\n[Bridge]\nYou hold the key\nI walk alone") == (
        None,
        [([3], [0])],
    )


def test_an_unlabelled_block_with_its_own_refrain_is_no_second_verse():
    assert returns("I walk alone\nDown by the sea\n\nYou hold the key\nYou hold the key") == (
        None,
        [([3], [2])],
    )


def plan(text, seed=0, **controls):
    lyrics = parse_lyrics(text)
    request = settle_request(lyrics, ["pop", "hymn"], **controls)
    return plan_song(find_form(lyrics), request, np.random.default_rng(seed))


@pytest.mark.parametrize("meter", METERS)
def test_a_plan_fills_the_song_with_sections_and_chords_and_lifts_the_chorus(meter):
    lengths = []
    for seed in range(6):
        parts = [("Verse", 1), ("Chorus", 2), ("Verse", 3), ("Bridge", 4), ("Chorus", 2)]
        text = "\n".join(f"[{label}]\n{random_lyrics(10 * seed + at, lines=4)}" for label, at in parts)
        layout = plan(text, seed, meter=meter, tempo=(60, 112, 180)[seed % 3])
        kinds = [section.kind for section in layout.sections]
        assert kinds == ["intro", "verse", "chorus", "verse", "bridge", "chorus", "outro"]
        for spans in (layout.sections, layout.chords):
            assert [span.start for span in spans] == [0, *(span.end for span in spans[:-1])]
            assert spans[-1].end == layout.sections[-1].end
        by_bar = {line.bar * layout.bar_ticks: line for line in layout.lines}
        assert by_bar[layout.sections[2].start].register > by_bar[layout.sections[1].start].register
        lengths += [section.duration // layout.bar_ticks for section in layout.sections[1:-1]]
    assert np.mean(np.array(lengths) % 4 == 0) >= 0.7


def test_instrumentals_keep_their_labels_and_their_chords():
    layout = plan(
        "[Intro]\nG D Em C\n[Verse 1]\nI walk alone\nDown by the sea\n(Guitar solo)\n[Chorus]\nCome home"
    )
    assert [(s.kind, s.label) for s in layout.sections[:3]] == [
        ("intro", "Intro"),
        ("verse", "Verse 1"),
        ("interlude", "Guitar solo"),
    ]
    assert [chord.name for chord in layout.chords[:4]] == ["G", "D", "Em", "C"]


@pytest.mark.parametrize(
    ("text", "meter", "expected"),
    [
        ("Am F", "4/4", [(0, "Am"), (1920, "F"), (3840, "Am")]),
        ("C G | Am | F", "4/4", [(0, "C"), (960, "G"), (1920, "Am"), (3840, "F")]),
        ("| C G | % |", "3/4", [(0, "C"), (960, "G"), (1440, "G"), (2880, "C"), (3840, "G")]),
        ("A# - N.C., C7(b9, #11)", "4/4", [(0, "Bb"), (3840, "C7b9#11")]),
    ],
)
def test_a_loop_goes_round(text, meter, expected):
    chords = lay_loop(parse_loop(text), 3, Meter.parse(meter), Key.parse("F"))
    assert [(chord.start, chord.name) for chord in chords] == expected


@pytest.mark.parametrize(
    ("names", "key"),
    [
        ("Am F C G", "A minor"),
        ("C G Am F", "C major"),
        ("D Em C G", "G major"),
        ("Dm7 G7 Cmaj7", "C major"),
        ("Em Am B7", "E minor"),
        ("A7 D7 A7 E7", "A major"),
    ],
)
def test_chords_imply_their_key(names, key):
    assert str(key_of_chords(names.split())) == key


def test_typed_chords_fall_on_strong_beats_in_their_order():
    assert spread_chords([(1, "C"), (5, "G")], 8, 2, COMMON_TIME) == [0, 1920]
    assert spread_chords([(0, "C"), (2, "F"), (6, "G")], 8, 2, COMMON_TIME) == [0, 960, 2880]
    assert spread_chords([(6, "G")], 8, 2, COMMON_TIME) == [1920]


@pytest.mark.parametrize(
    ("chords", "cause"),
    [
        ("Am Hm", "'Hm' is not a chord"),
        (" | ", "no chords"),
        (["Am"], "must be text"),
        ({"chorus": "C"}, "chords for 'chorus', but no such section"),
        ("C " * 17 + "|", "too many for a bar"),
    ],
)
def test_bad_chords_say_why(chords, cause):
    with pytest.raises(SongError, match=cause):
        plan("I walk alone", chords=chords)
