"""What a take asks of its next line, and how it ends."""

import numpy as np
import pytest

from songglm_hf import Chord, Note, Section
from songglm_hf.composing import ranking
from songglm_hf.composing.form import find_form
from songglm_hf.composing.lines import with_long_ending
from songglm_hf.composing.planning import plan_song
from songglm_hf.composing.ranking import Candidate, drops_a_hook, faults
from songglm_hf.composing.request import settle_request
from songglm_hf.composing.song_plan import SongPlan
from songglm_hf.composing.steering import Goal
from songglm_hf.composing.takes import Take
from songglm_hf.lyrics import parse_lyrics
from songglm_hf.styles.statistics import statistics_of
from songglm_hf.theory import Meter
from songglm_hf.tokens.plans import LinePlan

RISING, FALLING = (60, 62, 64, 65, 67, 69), (69, 67, 64, 65, 62, 60)


@pytest.mark.parametrize(
    ("label", "pitches", "is_fault"),
    [("[Chorus]\n", RISING, True), ("[Chorus]\n", FALLING, False), ("", RISING, False)],
)
def test_the_verses_tune_is_a_fault_only_in_another_kind_of_section(label, pitches, is_fault):
    lyrics = parse_lyrics(
        f"[Verse]\nCold rain falls all night long\n{label}Bright stars shine far past dawn\nGo"
    )
    form, request = find_form(lyrics), settle_request(lyrics, [], key="C major")
    layout = plan_song(form, request, np.random.default_rng(0))

    def sung(line, tune):
        start = layout.place(line)
        return [Note(start + 240 * at, 240, pitch, 6 * line + at, "la") for at, pitch in enumerate(tune)]

    take = Take(form, request, layout, [sung(0, RISING)], keeps_form=True)
    found = faults(sung(1, pitches), (), lyrics, form.lines[1], take.goal(), request)
    assert (found > 0) == is_fault


@pytest.mark.parametrize(("meter", "held"), [("2/4", 960), ("4/4", 960), ("3/4", 1440), ("6/8", 1440)])
def test_the_last_note_lasts_a_half_note_or_more_and_ends_on_a_strong_beat(meter, held):
    assert with_long_ending([Note(0, 120, 60, 0, "la")], Meter.parse(meter))[-1].duration == held


@pytest.mark.parametrize(
    ("second_line", "step", "pitches", "fault"),
    [
        ("Take me home", 240, (62, 64, 66), 0),  # the hook, a tone higher
        ("Take me home", 240, (64, 62, 60), 0.4),
        ("take me home!", 480, (60, 62, 64), 1),
        ("Bring me home", 480, (64, 62, 60), 0),
    ],
)
def test_words_that_come_again_should_keep_their_rhythm_and_their_contour(second_line, step, pitches, fault):
    lyrics = parse_lyrics(f"Take me home\n{second_line}")

    def sung(line, ticks, tune):
        return [
            Note(3840 * line + ticks * at, 240, pitch, 3 * line + at, lyrics.syllables[3 * line + at][0])
            for at, pitch in enumerate(tune)
        ]

    line, request = find_form(lyrics).lines[1], settle_request(lyrics, [])
    tune = Candidate(sung(1, step, pitches), sung(0, 240, RISING[:3]), lyrics, line, Goal(0), request)
    assert drops_a_hook(tune) == fault


def candidate(text, notes):
    """`notes` holds a (start, word, syllable) for each."""
    lyrics = parse_lyrics(text)
    sung = [Note(start, 240, 60 + at, word, syllable) for at, (start, word, syllable) in enumerate(notes)]
    return Candidate(sung, (), lyrics, find_form(lyrics).lines[0], Goal(0), settle_request(lyrics, []))


@pytest.mark.parametrize(("first", "start", "fault"), [("Call", 1680, 1), ("And", 1680, 0), ("Call", 960, 0)])
def test_a_light_word_may_not_take_the_bar_line_from_the_word_that_matters(first, start, fault):
    tune = candidate(f"{first} me back", [(start, 0, first), (1920, 1, "me"), (2400, 2, "back")])
    assert ranking.light_words_that_steal_the_bar_line(tune) == fault


@pytest.mark.parametrize(("word", "fault"), [("the", 1), ("cold", 0)])
def test_a_melisma_on_an_article_is_a_fault(word, fault):
    tune = candidate(f"{word} rain", [(0, 0, word), (240, 0, ""), (480, 1, "rain")])
    assert ranking.melismas_on_articles(tune) == fault


@pytest.mark.parametrize(
    ("start", "chords", "expected"),
    [
        (1440, [(0, 1920, "F"), (1920, 1920, "G")], [(0, "F"), (1920, "C")]),  # held on into G
        (960, [(0, 960, "C"), (960, 2880, "G")], [(0, "C")]),
        (0, [(0, 1920, "Am"), (1920, 1920, "G")], [(0, "Am"), (1920, "G")]),  # over before G
    ],
)
def test_the_last_note_is_held_over_chords_that_have_it(start, chords, expected):
    lyrics = parse_lyrics("home")
    plan = SongPlan(
        1920, [LinePlan(0, 2)], tuple(Chord(*each) for each in chords), (Section(0, 3840, "verse"),)
    )
    request = settle_request(lyrics, [], key="C major")
    song = Take(find_form(lyrics), request, plan, [[Note(start, 480, 60, 0, "home")]], True).song("")
    assert [(chord.start, chord.name) for chord in song.chords] == expected


def test_eight_syllables_are_seldom_crammed_into_one_quick_bar():
    rng, meter = np.random.default_rng(0), Meter.parse("4/4")
    drawn = [statistics_of("pop").draw_bars([8] * 4, {}, {}, meter, 110, rng)[0] for _ in range(200)]
    assert sum(1 in bars for bars in drawn) <= 2
