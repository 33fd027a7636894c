"""Styles, moods and descriptions, from the request to the plan and the finished song."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT

from songglm_hf import Mood, Song, SongError
from songglm_hf.chords import chord_at
from songglm_hf.cli import main
from songglm_hf.composing.copy_guard import CopyGuard
from songglm_hf.composing.form import find_form
from songglm_hf.composing.planning import plan_song
from songglm_hf.composing.request import settle_request
from songglm_hf.lyrics import parse_lyrics
from songglm_hf.styles import all_styles, catalog, style_names
from songglm_hf.styles.pacing import Pacing, fill_progression
from songglm_hf.theory import Meter
from songglm_hf.tokens.plans import TRAIT_BOUNDS
from songglm_hf.tokens.vocabulary import STYLES

VERSE = "Morning on the harbour wall\nThe boats are coming home\nI left a light for you\n"
TEXT = f"[Verse]\n{VERSE}[Chorus]\nHold on, the tide is turning\nShow the way to you\n[Verse]\n{VERSE}"
LAMENT = (ROOT / "benchmarks" / "data" / "moods" / "sad-1.txt").read_text("utf-8")


def request_for(text=TEXT, seed=0, trained=STYLES, **controls):
    return settle_request(parse_lyrics(text), trained, rng=np.random.default_rng(seed), **controls)


def plan_for(text=TEXT, seed=0, **controls):
    request = request_for(text, seed, **controls)
    form = find_form(parse_lyrics(text), only_whole_returns=request.style.chords.fills_progression)
    return plan_song(form, request, np.random.default_rng(seed))


def roots(layout, section):
    bars = range(section.start, section.end, layout.bar_ticks)
    return [chord_at(layout.chords, tick).harmony.root for tick in bars]


def test_the_thirteen_styles_hold_sound_data():
    expected = "pop rock ballad country folk soul blues dance children lullaby standard hymn art-song"
    assert set(style_names()) >= set(expected.split())
    for style in all_styles():
        assert style.tempos.slowest < style.tempos.usual < style.tempos.fastest
        assert set(style.model_styles) <= set(STYLES) and set(style.melody.traits) <= set(TRAIT_BOUNDS)
        assert style.melody.later_verses in ("exact", "fitted", "rephrased")


def test_no_module_tests_a_styles_name():
    names = "|".join(style_names())
    comparison = re.compile(rf"""(?:[=!]= | in \()["'](?:{names})["']""")
    # The chord model's training sorts songs into its own three idioms, which share names with styles.
    sources = [path for path in (ROOT / "songglm_hf").rglob("*.py") if path.parent.name != "chords"]
    assert [path.name for path in sources if comparison.search(path.read_text("utf-8"))] == []


def test_a_new_style_is_one_folder_of_data(tmp_path, monkeypatch):
    # Reading a description caches the styles' names, so it must come before the folder is replaced.
    request = request_for("Genre: folk\n\nLa la", mood="neutral")
    shutil.copytree(catalog.STYLES_FOLDER, tmp_path, dirs_exist_ok=True)
    shutil.copytree(tmp_path / "folk", tmp_path / "polka")
    file = tmp_path / "polka" / "style.yaml"
    file.write_text(re.sub(r"usual: \d+", "usual: 126", file.read_text()) + 'meters: ["2/4"]\n')
    monkeypatch.setattr(catalog, "STYLES_FOLDER", tmp_path)
    monkeypatch.setattr(catalog, "style_names", catalog.style_names.__wrapped__)
    polka = replace(request, style=catalog.style_named("polka"))
    assert (polka.style.tempos.usual, polka.style.meters) == (126, ["2/4"])
    assert plan_song(find_form(parse_lyrics(TEXT)), polka, np.random.default_rng(0)).chords


@pytest.mark.parametrize(
    ("style", "tempo"), [("pop", 112), ("standard", 120), ("hymn", 100), ("art-song", 88)]
)
def test_a_neutral_mood_gives_the_released_tempo_and_a_major_key(style, tempo):
    requests = [request_for(LAMENT, seed, style=style, mood="neutral") for seed in range(5)]
    assert {(each.tempo, each.key.mode, str(each.meter)) for each in requests} == {(tempo, "major", "4/4")}


@pytest.mark.parametrize(
    ("mood", "slowest", "fastest", "modes"),
    [
        ("sad", 60, 88, {"major", "minor"}),
        ("happy", 108, 132, {"major"}),
        ("angry", 120, 160, {"major", "minor"}),
    ],
)
def test_a_mood_sets_tempo_and_mode(mood, slowest, fastest, modes):
    requests = [request_for(seed=seed, mood=mood) for seed in range(20)]
    tempos = {each.tempo for each in requests}
    assert len(tempos) > 5 and slowest <= min(tempos) and max(tempos) <= fastest
    assert {each.key.mode for each in requests} == modes


def test_a_keyword_wins_over_the_description_the_file_and_the_guess():
    stated = f"{{tempo: 150}}\n{{key: Bb}}\n{{time: 6/8}}\n{LAMENT}"
    assert request_for(LAMENT).tempo <= 88
    from_file = request_for(stated)
    assert (from_file.tempo, str(from_file.key), str(from_file.meter)) == (150, "Bb major", "6/8")
    described = request_for(stated, style="country waltz, 100 BPM, minor key")
    assert (described.tempo, described.key.mode, str(described.meter)) == (100, "minor", "3/4")
    assert request_for(stated, style="slow").tempo < 90
    assert request_for(stated, style="100 BPM", tempo=77).tempo == 77


def test_a_stated_key_gives_way_to_the_callers_chords():
    assert str(request_for("{key: A}\nMorning on the wall", chords="G C D Em").key) == "G major"


def test_without_a_generator_nothing_is_guessed():
    request = settle_request(parse_lyrics(LAMENT), STYLES)
    assert (request.tempo, request.key.mode, request.mood, request.guessed) == (
        112,
        "major",
        None,
        frozenset(),
    )


def test_an_older_checkpoint_is_asked_for_the_nearest_style_that_it_knows():
    assert request_for(style="country", trained=["pop", "hymn"]).conditions.style == "pop"
    assert request_for(style="country").conditions.style == "country"
    with pytest.raises(SongError, match="not trained on the rock style"):
        request_for(style="rock", trained=["hymn"])


@pytest.mark.parametrize("lines", range(1, 14))
def test_any_number_of_lines_fills_whole_twelve_bar_choruses(lines):
    pacing = Pacing(Meter.parse("4/4"), 96, 1.0, 240)
    for syllables in (3, 9, 16):
        laid = fill_progression([syllables] * lines, 12, pacing)
        assert len(laid) == lines and sum(bars for bars, _ in laid) % 12 == 0
        assert all(bars - rest >= pacing.fewest_bars(syllables) for bars, rest in laid)


def test_a_blues_swings_in_twelve_bar_choruses():
    layout = plan_for(style="blues", key="C major")
    assert request_for(style="blues").swing
    for section in layout.sections[1:-1]:
        assert roots(layout, section)[2:11] == [0, 0, 5, 5, 0, 0, 7, 5, 0] and section.duration == 12 * 1920


def test_a_dance_song_loops_four_chords():
    layout = plan_for(style="dance")
    for section in layout.sections[1:-1]:
        bars = roots(layout, section)
        assert len(set(bars)) == 4 and bars[4:] == bars[:-4]


@pytest.mark.parametrize("style", ["country", "children", "blues"])
def test_three_chord_styles_keep_to_the_primary_chords(style):
    chords = [chord for seed in range(6) for chord in plan_for(seed=seed, style=style, key="C major").chords]
    primary = sum(chord.duration for chord in chords if chord.harmony.root in (0, 5, 7))
    assert primary > 0.75 * sum(chord.duration for chord in chords)


def test_a_childrens_song_is_narrow_and_a_male_voice_low():
    low, high = request_for(style="children").pitch_range
    assert high - low <= 10
    assert request_for(voice="male").pitch_range == request_for(style="male voice").pitch_range < (55, 74)
    assert request_for(voice="male", vocal_range="soprano").pitch_range == (60, 81)


def test_singers_come_from_labels_and_then_from_the_description():
    labelled = plan_for(TEXT.replace("[Chorus]", "[Chorus: female]"), style="male vocals")
    assert [section.singer for section in labelled.sections] == ["", "male", "female", "male", ""]
    assert [section.singer for section in plan_for(style="duet").sections] == [
        "",
        "female",
        "both",
        "male",
        "",
    ]


def test_a_song_keeps_its_character_when_it_is_rewritten(compose):
    [take] = compose(VERSE, style="sad blues with bagpipes", seed=0)
    song = take["song"]
    assert (song.style, song.mood.name, song.swing) == ("blues", "sad", True)
    assert take["notices"] == ["These words of the style were not used: bagpipes."]
    again = compose(song=song, rewrite=[1], seed=0)[0]["song"]
    assert (again.style, again.mood, again.swing) == (song.style, song.mood, True)
    old = replace(song, style="", mood=None)
    assert compose(song=old, rewrite=[1], seed=0)[0]["song"].style == ""


def test_the_command_says_what_it_read_and_how_to_override_it(tmp_path, capsys):
    (tmp_path / "in.txt").write_text("\n".join(LAMENT.splitlines()[:5]), "utf-8")
    command = ["compose", str(tmp_path / "in.txt"), "-o", str(tmp_path / "a.json"), "--seed", "0"]
    assert main(command) == 0
    assert re.search(r"The words read as \w+ \(valence.*--mood", capsys.readouterr().out)
    assert main([*command, "--mood", "happy", "--swing"]) == 0
    assert "read as" not in capsys.readouterr().out
    song = Song.load(tmp_path / "a.json")
    assert (song.mood, song.swing, song.style) == (Mood.parse("happy"), True, "pop")


def test_the_caller_is_told_of_a_line_that_still_copies(compose, monkeypatch):
    takes_all_for_copies = CopyGuard(np.full(64, 255, np.uint8))
    monkeypatch.setitem(compose.__dict__, "copy_guard", takes_all_for_copies)
    [take] = compose("Morning\nI have kept a light for you wherever you may roam tonight", seed=0)
    assert [notice[:30] for notice in take["notices"]] == ["Line 2 completes 16 notes in a"]
    assert compose("Morning", song=take["song"], rewrite=[0], keep_tune=True)[0]["notices"] == []
