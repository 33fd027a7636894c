import random
from itertools import pairwise

import pytest
from support import assert_sings, random_lyrics

from songglm_hf import Note, Song
from songglm_hf.composing.fitting import fit_words
from songglm_hf.composing.fitting.syllables import new_syllables
from songglm_hf.composing.fitting.tune import Tune
from songglm_hf.composing.fitting.underlay import underlay
from songglm_hf.evaluation.controls import with_swapped_lyrics
from songglm_hf.evaluation.musical import stress_agreement
from songglm_hf.lyrics import Lyrics, parse_lyrics
from songglm_hf.theory import Meter
from songglm_hf.tokens.grid import snap_notes

COMMON_TIME = Meter(4, 4)
BAR = 1920


def written(text, start=BAR):
    """Notes from "syllable:pitch:eighths". A hyphen goes on with a word, "~" with a syllable; "r" rests."""
    notes, word, is_open = [], -1, False
    for syllable, pitch, eighths in (token.split(":") for token in text.split()):
        if syllable != "r":
            word += syllable != "~" and not is_open
            is_open = is_open if syllable == "~" else syllable.endswith("-")
            notes.append(Note(start, 240 * int(eighths), int(pitch), word, syllable.strip("~-")))
        start += 240 * int(eighths)
    return notes


def fit(tune, text, **options):
    lyrics = parse_lyrics(text)
    return fit_words(tune, lyrics, 0, len(lyrics.words), COMMON_TIME, **options)


def places(notes):
    return [(note.start, note.duration, note.pitch) for note in notes]


def start_of(fitted, syllable):
    return next(note.start for note in fitted.notes if note.syllable == syllable)


LINE = written("Morn-:60:2 ing:62:2 on:64:2 the:65:2 har-:67:2 bour:65:2 wall:64:4")
LAST = LINE[-1].start


def test_the_same_words_or_shape_cost_nothing_and_change_nothing(songs):
    for song in songs:
        lyrics, meter = Lyrics.of_song(song), Meter.parse(song.meter)
        same = fit_words(song.notes, lyrics, 0, len(song.words), meter, tune_words=song.words)
        assert same.cost == 0
        assert [(n.start, n.pitch, n.word) for n in same.notes] == [
            (n.start, n.pitch, n.word) for n in song.notes
        ]
    shaped = fit(LINE, "Shadows in the garden fall")
    assert (shaped.cost, places(shaped.notes)) == (0, places(LINE))


def test_a_changed_word_leaves_the_others_on_their_notes_whatever_their_stress():
    awkward = written("A-:60:2 lone:62:2 a-:64:2 gain:65:2 to-:67:2 night:65:2 here:64:4")
    assert places(fit(awkward, "Alone again tonight, love").notes) == places(awkward)


def test_an_unstressed_opening_becomes_a_pickup_and_is_dropped_again():
    longer = fit(LINE, "The morning on the harbour wall")
    assert longer.notes[0].start < BAR == longer.notes[0].end and places(longer.notes[1:]) == places(LINE)
    assert 0 < longer.cost < 1
    assert places(fit(longer.notes, "Shadows in the garden fall").notes) == places(LINE)


def test_the_last_stress_takes_the_last_long_note():
    assert start_of(fit(LINE, "Morning on the open water"), "wa") == LAST
    assert start_of(fit(LINE, "Morning comes again"), "gain") == LAST
    assert start_of(fit(LINE, "Rain"), "Rain") == LAST


def test_a_melisma_gives_up_its_note_before_another_is_split():
    slurred = written("Light:60:2 ~:62:2 on:64:2 the:65:2 har-:67:2 bour:65:2 wall:64:4")
    assert places(fit(slurred, "Shadows in the garden fall").notes) == places(slurred)


def test_short_notes_that_lose_their_syllables_breed_no_melismas():
    quick = written("Ev-:60:1 ery:62:1 lit-:64:1 tle:65:1 riv-:67:1 er:65:1 run-:64:1 ning:62:1 home:60:8")
    assert all(note.syllable for note in fit(quick, "Cold dark river running home").notes)


def test_a_fast_tempo_takes_pickups_rather_than_sixteenths():
    quick = written("Ev-:60:1 ery:62:1 lit-:64:1 tle:65:1 riv-:67:1 er:65:1 run-:64:1 ning:62:1 home:60:8")
    text = "Every little silver river is running on home"
    shortest = [min(note.duration for note in fit(quick, text, tempo=tempo).notes) for tempo in (60, 180)]
    assert shortest == [120, 240]


def test_line_breaks_fall_at_the_tunes_breaths():
    bar = "Sun:60:2 goes:62:2 down:64:2 r:0:2 "
    fitted = fit(written(4 * bar), "Night comes on, stars come out\nWind blows cold, fires burn low")
    assert start_of(fitted, "Wind") == 3 * BAR
    fitted = fit(
        written(2 * "Sun:60:2 goes:62:2 down:64:4 cold:60:2 and:62:2 red:64:2 r:0:2 "), "Far away\n" * 4
    )
    assert [note.start for note in fitted.notes if note.syllable == "Far"] == [BAR, 2 * BAR, 3 * BAR, 4 * BAR]


def test_words_are_squeezed_into_a_window_until_they_cannot_be():
    text = "Morning on the harbour wall again"
    assert {note.duration for note in fit(LINE, text, earliest=BAR, latest=BAR + 9 * 120).notes} == {120}
    assert min(note.duration for note in fit(LINE, text, earliest=BAR, latest=BAR + 8 * 120).notes) == 60
    assert fit(LINE, text, earliest=BAR, latest=BAR + 4 * 120) is None


def test_other_songs_words_keep_their_stress_where_one_syllable_a_note_loses_it(songs):
    fitted, naive = [], []
    for tune, other in pairwise(songs):
        lyrics = Lyrics.of_song(other)
        notes = fit_words(tune.notes, lyrics, 0, len(other.words), Meter.parse(tune.meter)).notes
        fitted.append(Song(other.words, notes, meter=tune.meter))
        naive.append(with_swapped_lyrics(tune, other))
    assert stress_agreement(naive) < 0.7 and stress_agreement(fitted) > 0.95


@pytest.mark.parametrize("seed", range(4))
def test_any_words_on_any_tune_are_sung_on_the_grid_with_no_rest_in_a_word(seed):
    rng = random.Random(seed)
    for case in range(40):
        tune, tick, word = [], rng.randrange(0, 2 * BAR, 120), -1
        for _ in range(rng.choice((1, 4, 12, 30))):
            lengths = rng.choice([[120], [240], [240], [480], [720], [1920], [160] * 3, [320] * 3])
            for length in lengths:
                syllable = "la" if word < 0 or rng.random() < 0.85 else ""
                word += bool(syllable) and (word < 0 or rng.random() < 0.7)
                tune.append(Note(tick, length, rng.randint(60, 67), word, syllable))
                tick += length
            tick += rng.choice((0, 0, 0, 0, 120, 480, 3 * BAR))
        text = random_lyrics(100 * seed + case)
        lyrics = parse_lyrics(text)
        earliest = rng.choice((0, tune[0].start, tune[0].start + 360))
        room = 60 * sum(map(len, lyrics.syllables)) + 2 * BAR
        latest = rng.choice((None, max(tune[-1].end - 240, earliest + room)))
        meter = Meter.parse(rng.choice(("4/4", "3/4", "6/8", "2/2")))
        notes = fit_words(tune, lyrics, 0, len(lyrics.words), meter, earliest, latest).notes
        assert_sings(Song(lyrics.words, notes), text)
        assert notes == snap_notes(notes) and earliest <= notes[0].start <= notes[-1].end <= (latest or 2**26)
        assert all(later.start - note.end < 30 for note, later in pairwise(notes) if later.word == note.word)


def test_a_strophic_verse_keeps_every_note_unless_a_word_would_be_stressed_wrongly():
    tune = written("Morn-:60:2 ing:62:2 light:64:1 ~:65:1 the:65:2 har-:67:2 bour:65:2 wall:64:4")
    assert places(fit(tune, "The sun the moon the stars shine").notes) != places(tune)
    assert places(fit(tune, "The sun the moon the stars shine", is_strophic=True).notes) == places(tune)
    assert start_of(fit(tune, "Away the boats are sailing", is_strophic=True), "way") % 960 == 0


def test_an_added_pickup_leaves_the_breath_between_lines():
    tune = written("Morn-:60:1 ing:62:1 on:64:1 the:65:1 wall:64:2 Boats:60:1 come:62:1 home:64:6")
    words = parse_lyrics("Morning on the wall\nBoats come home").words
    fitted = fit(tune, "Morning on the water\nAnd the boats come home", tune_words=words)
    assert start_of(fitted, "And") - start_of(fitted, "ter") >= 480


def test_a_new_pickup_takes_its_breath_from_the_melisma_before_it():
    sung = [(0, 480, 0, "go"), (480, 720, 0, ""), (1200, 240, 0, ""), (1920, 480, 1, "stay")]
    notes = [Note(start, ticks, 60 + at, word, text) for at, (start, ticks, word, text) in enumerate(sung)]
    tune = Tune.of_notes(notes, Meter.parse("4/4"), parse_lyrics("go\nstay").words)
    syllables = new_syllables(parse_lyrics("go\nand stay"), 0, 3)
    assert [n.start for n in underlay(tune, syllables, [0, 1560, 1920], 3840)] == [0, 480, 1560, 1920]
    assert [n.start for n in underlay(tune, syllables, [0, 1680, 1920], 3840)] == [0, 480, 1200, 1680, 1920]
