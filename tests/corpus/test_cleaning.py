import random
from dataclasses import replace

import pytest

from songglm_hf.corpus import melody
from songglm_hf.corpus.cleaning import RawSong, clean_song
from songglm_hf.corpus.draft import Rejection
from songglm_hf.tokens import grid


def timing(song):
    return [(note.start, note.duration) for note in song.notes]


def only_piece(song, strict=False, **facts):
    (piece,) = clean_song(RawSong(song, **facts), strict=strict).pieces
    return piece


def test_a_clean_score_keeps_its_notes_and_gets_its_key_and_lines(ballad):
    song = replace(ballad.to_song(), key="F# minor")
    piece = only_piece(song)
    assert piece.notes == song.notes
    assert (piece.key, piece.words[-1].phrase) == ("C major", 11)


@pytest.mark.parametrize(
    ("written", "bar", "fitted", "fitted_bar", "tempo"),
    [
        ("3/2", 2880, "3/4", 1440, 60),
        ("6/4", 2880, "6/8", 1440, 60),
        ("3/8", 720, "3/4", 1440, 240),
        ("12/8", 2880, "6/8", 2880, 120),
        ("4/2", 3840, "4/4", 1920, 60),
        ("9/8", 2160, "3/4", 1440, 80),
        ("2/2", 1920, "2/2", 1920, 120),
    ],
)
def test_other_metres_are_rewritten_and_sound_the_same(sing, written, bar, fitted, fitted_bar, tempo):
    draft = sing(f"one:{bar} two:{bar}", meter=written, tempo=120)
    melody.fit_meter(draft)
    assert (draft.meter, draft.notes[1].start, draft.tempo) == (fitted, fitted_bar, tempo)


@pytest.mark.parametrize(("in_pairs", "bars"), [(False, [0, 1, 2, 3]), (True, [0, 2, 3, 5])])
def test_empty_bars_go(sing, in_pairs, bars):
    draft = sing("a:3840/480 b:5760/480 c:19200/480 d", start=3 * 1920 + 480)
    melody.drop_empty_bars(draft, in_pairs=in_pairs)
    assert [note.start for note in draft.notes] == [bar * 1920 + 480 for bar in bars]


def test_the_octave_is_the_voices(sing):
    draft = sing("a b c d", pitches=(70, 84, 86, 98))
    melody.fit_octave(draft, fold=False)
    assert [note.pitch for note in draft.notes] == [46, 60, 62, 74]
    melody.fit_octave(draft, fold=True)
    assert [note.pitch for note in draft.notes] == [58, 60, 62, 62]


@pytest.mark.parametrize("seed", range(5))
def test_played_timing_becomes_the_written_timing(ballad, seed):
    written, noise = ballad.to_song(), random.Random(seed)
    for note in ballad.notes:
        held = note.end - note.start
        note.start += 15 + round(noise.gauss(0, 14))
        note.end = note.start + held - noise.randint(70, 120)
    assert timing(only_piece(ballad.to_song(), is_written=False)) == timing(written)


def test_played_triplets_stay_triplets(sing):
    draft = sing("down:160 by:160 the:160 old:480 mill:240 stream:720", times=8)
    written = draft.to_song()
    for index, note in enumerate(draft.notes):
        note.start, note.end = note.start + index % 3 * 7, note.end - 35
    assert timing(only_piece(draft.to_song(), is_written=False)) == timing(written)


@pytest.mark.parametrize("times", [15, 40, 101])
def test_a_long_song_is_cut_between_lines_and_loses_nothing(sing, times):
    song = sing(times=times, start=1680).to_song()
    clean = clean_song(RawSong(song))
    assert len(clean.pieces) > 1 and clean.has_ending
    assert [word.text for piece in clean.pieces for word in piece.words] == [word.text for word in song.words]
    for piece in clean.pieces:
        assert len(piece.words) <= grid.MAX_WORDS and len(piece.words) + len(piece.notes) <= 700
        assert piece.notes[0].start == 1680 and piece.notes[-1].end <= grid.MAX_BARS * 1920
        assert piece.words[-1].text in ("light,", "night.")


@pytest.mark.parametrize(
    ("options", "facts", "rule"),
    [
        ({"times": 6, "meter": "3/4"}, {}, "not in 4/4"),
        ({"times": 6}, {"changes_tempo": True}, "tempo changes"),
        ({"times": 6}, {"changes_meter": True}, "metre changes"),
    ],
)
def test_the_default_keeps_what_the_strict_rules_refuse(sing, options, facts, rule):
    raw = RawSong(sing(**options).to_song(), **facts)
    assert clean_song(raw).pieces
    with pytest.raises(Rejection, match=rule):
        clean_song(raw, strict=True)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"times": 1}, "fewer than 8 bars"),
        ({"times": 6, "meter": "5/4"}, "unusable metre"),
        ({"times": 6, "pitches": (60, 62)}, "fewer than 4 pitches"),
        ({"times": 6, "pitches": (36, 38, 40, 41)}, "in the bass"),
        ({"times": 6, "pitches": (52, 64, 55, 67)}, "stray notes"),
        ({"times": 6, "pitches": (55, 57, 59, 57, 67, 65, 64, 65)}, "over a fifth"),
        ({"times": 9, "notes": "down:480/9 the:480/9 long:480/9 road:480/9"}, "clicks"),
    ],
)
def test_unfit_melodies_are_rejected(sing, options, reason):
    with pytest.raises(Rejection, match=reason):
        clean_song(RawSong(sing(**options).to_song(), is_written=False))


@pytest.mark.parametrize("has_punctuation", [True, False])
def test_the_strict_rules_end_phrases_by_the_papers_algorithm(sing, has_punctuation):
    line = "walk the long road:960 home, through rain and:240 snow:720/240 "
    piece = only_piece(
        sing(line if has_punctuation else line.replace(",", ""), times=8).to_song(), strict=True
    )
    last_words = {piece.words[notes[-1].word].text for notes in piece.notes_by_line()[:-1]}
    assert last_words == ({"home,"} if has_punctuation else {"road", "snow"})


@pytest.mark.parametrize("pitches", [(60, 62), (36, 38, 40, 41, 43), (48, 72, 50, 70, 52)])
def test_the_strict_rules_have_none_of_our_own_filters(sing, pitches):
    song = sing(times=6, pitches=pitches).to_song()
    with pytest.raises(Rejection, match=r"not a sung tune|too much damage"):
        clean_song(RawSong(song, is_written=False))
    assert len(only_piece(song, strict=True, is_written=False).notes) == len(song.notes)


def test_the_strict_rules_cut_a_long_song(sing):
    song = sing(times=30).to_song()
    pieces = clean_song(RawSong(song), strict=True).pieces
    assert len(pieces) > 1 and sum(len(piece.notes) for piece in pieces) == len(song.notes)
