import math
from dataclasses import replace
from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest

from songglm_hf import Chord, Note, Section, Song, Word
from songglm_hf.evaluation.classifier import standard_differences
from songglm_hf.evaluation.controls import shuffled_pitches
from songglm_hf.evaluation.craft import NAMES, craft_features, craft_figures
from songglm_hf.evaluation.craft.report import compare_craft, craft_markdown
from songglm_hf.evaluation.likelihood import known_style
from songglm_hf.formats.note_table import parse_line, read_lines

BAR = 1920
# Each note is (word, or "" to go on with the one before; start; duration; pitch).
LINES = [
    [("see", 0, 480, 60), ("the", 480, 480, 62), ("sun", 960, 480, 64)],
    [("See", BAR, 480, 60), ("the", BAR + 480, 480, 62), ("sun!", BAR + 960, 960, 67)],
    [
        ("see", 2 * BAR, 360, 67),
        ("the", 2 * BAR + 360, 120, 65),
        ("", 2 * BAR + 480, 160, 66),
        ("sun", 2 * BAR + 1120, 480, 62),
    ],
]


def song_of(*parts):
    """A section of four bars over a C major chord for each (kind, lines)."""
    words, notes, sections = [], [], []
    for index, (kind, lines) in enumerate(parts):
        sections.append(Section(4 * BAR * index, 4 * BAR, kind))
        for line in lines:
            phrase = words[-1].phrase + 1 if words else 0
            for text, start, duration, pitch in line:
                words += [Word(text, phrase, index)] if text else []
                notes.append(Note(sections[-1].start + start, duration, pitch, len(words) - 1, text))
    return Song(words, notes, chords=[Chord(0, sections[-1].end, "C")], sections=sections)


SONG = song_of(("verse", LINES))


def test_every_measure_of_a_small_case():
    expected = {
        "repeated_words_keep_rhythm": 1 / 2,
        "repeated_words_keep_intervals": 0,
        "bar_likeness": (2 / 4 + 0) / 2,
        "bar_rhythm_likeness": (1 + 2 / 5) / 2,
        "repeated_line_openings": 1 / 2,
        "repeated_figures": 0,
        "sixteenths": 1 / 7,
        "dotted_eighths": 1 / 7,
        "triplets": 1 / 10,
        "rhythm_variety": 4 / 7 * math.log2(7 / 4) + 3 / 7 * math.log2(7),
        "syncopations": 0,
        "melismas": 1 / 10,
        "notes_per_beat": 7 * 480 / (960 + 960 + 1120),
        "lines_starting_on_bar": 1,
        "lines_ending_on_beat": 2 / 3,
        "evenly_spaced_lines": 1,
        "last_note_beats": 4 / 3,
        "beats_between_lines": 1 / 2,
        "rests_inside_lines": 1 / 7,
        "articles_with_melisma": 1 / 3,
        "articles_held": 1,
        "rests_after_articles": 1 / 3,
        "repeated_pitch": 0,
        "steps": 5 / 7,
        "leaps": 1 / 7,
        "reversals": 2 / 4,
        "line_span": (4 + 7 + 5) / 3,
        "falling_lines": 1 / 3,
        "place_of_peak": 2 / 3,
        "on_five_pitch_classes": 9 / 10,
        "strong_beats_on_chord": 1,
        "line_ends_on_chord": 2 / 3,
        "dissonances_left_by_leap": 2 / 4,
        "outside_key_and_chord": 1 / 10,
    }
    assert dict(zip(NAMES, craft_features([SONG])[0], strict=True)) == pytest.approx(expected)


def test_the_measures_that_the_small_case_leaves_at_an_extreme():
    chant = [("la", 240 + 480 * beat, 240, 62) for beat in range(6)]
    late = [("a", 2 * BAR + 240, 240, 62), ("day", 2 * BAR + 480, 240, 62)]
    expected = {
        "repeated_words_keep_intervals": 1,
        "repeated_figures": 1 / 4,
        "syncopations": 5 / 6,
        "lines_starting_on_bar": 0,
        "evenly_spaced_lines": 0,
        "articles_held": 0,
        "repeated_pitch": 1,
        "strong_beats_on_chord": 0,
    }
    figures = craft_figures([song_of(("chorus", [chant, late, [("oh", 3 * BAR - 960, 240, 62)]]))])
    assert {name: figures[name] for name in expected} == pytest.approx(expected)


def test_only_the_first_verse_and_the_first_chorus_count():
    other = [[("the", 0, 240, 50), ("", 240, 120, 71), ("end", 360, 240, 52)]]
    firsts = song_of(("verse", LINES), ("chorus", LINES[:2]))
    parts = [("bridge", other), ("verse", LINES), ("chorus", LINES[:2]), ("verse", other), ("chorus", other)]
    assert np.array_equal(craft_features([song_of(*parts)]), craft_features([firsts]))
    assert not np.array_equal(craft_features([SONG]), craft_features([firsts]))
    figures = craft_figures([song_of(*parts)])
    assert (figures["later_articles_with_melisma"], figures["later_articles_held"]) == (1, 0)


def test_a_song_without_sections_or_chords_is_measured_on_its_first_verse():
    bare = replace(song_of(("verse", LINES), ("chorus", LINES[:1])), sections=(), chords=())
    features, of_verse = craft_features([bare, SONG])
    assert np.array_equal(features[:-4], of_verse[:-4]) and np.isnan(features[-4:]).all()


def test_a_song_with_neither_verse_nor_chorus_has_no_figures():
    assert np.isnan(craft_features([song_of(("bridge", LINES))])).all()


def test_differences_are_in_standard_deviations():
    generated, real = np.array([[3, 1, np.nan], [3, 1, np.nan]]), np.array([[1, 1, 0], [1, np.nan, 1]])
    differences = standard_differences(generated, real, "abc")
    assert differences == pytest.approx({"a": 2, "b": 0, "c": np.nan}, nan_ok=True)


def test_shuffled_hits_are_told_by_their_pitches_and_real_ones_are_at_chance(corpus):
    lines = islice(read_lines(corpus / "hits" / "billboard.jsonl.gz"), 40)
    hits = [parse_line(line).song for _, line in lines]
    rng = np.random.default_rng(0)
    report = compare_craft([shuffled_pitches(song, rng) for song in hits], hits)
    real = report["figures"]["real songs"]
    assert report["figures"]["generated"]["classifier_auc"]["mean"] > 0.95
    assert real["classifier_auc"]["mean"] == pytest.approx(0.5, abs=0.12)
    assert 0.68 < real["repeated_words_keep_rhythm"]["mean"] < 0.9
    largest = craft_markdown(report).split("differ most")[1]
    assert "| leaps |" in largest and "| syncopations |" not in largest


def test_a_style_is_known_to_a_model_that_was_trained_on_its_stand_in():
    model = SimpleNamespace(config=SimpleNamespace(use_conditions=True, styles=["pop"]))
    known = [known_style(model, style) for style in ("pop", "rock", "hymn", "polka", "", None)]
    assert known == ["pop", "rock", None, None, None, None]
