import json
import math
from dataclasses import replace

import datasets
import numpy as np
import pytest

from songglm_hf import Chord, Note, Section, Song, SongError, Word
from songglm_hf.cli import main
from songglm_hf.corpus.rows import song_to_row
from songglm_hf.evaluation import classifier, harmonic, whole_song
from songglm_hf.evaluation.controls import shuffled_pitches, with_chords_moved
from songglm_hf.evaluation.held_out import controls_of, labelled_lyrics, labelled_songs, with_sections
from songglm_hf.evaluation.whole_report import (
    as_markdown,
    compare_songs,
    evaluate_whole_songs,
    song_figures,
    writers_chords_figures,
)
from songglm_hf.formats.note_table import parse_line, read_lines

BAR = 1920
VERSE, CHORUS = [60, 64, 62, 65, 60, 64, 62], [67, 72, 69, 69, 67, 72, 69]


def song_of(*parts, bars=4):
    """A section for each (kind, pitches): a line of half notes, over C and Dm in turn."""
    words, notes, sections = [], [], []
    for index, (kind, pitches) in enumerate(parts):
        sections.append(Section(index * bars * BAR, bars * BAR, kind))
        for place, pitch in enumerate(pitches):
            notes.append(Note(sections[-1].start + 960 * place, 960, pitch, len(words), "day"))
            words.append(Word("day", index, index))
    chords = [Chord(bar * BAR, BAR, ("C", "Dm")[bar % 2]) for bar in range(bars * len(parts))]
    return Song(words, notes, chords=chords, sections=sections)


FORM = [("verse", VERSE), ("chorus", CHORUS)] * 2
SONG = song_of(*FORM)


def test_every_figure_of_a_small_case():
    expected = {
        "chorus_lift": (485 - 437) / 7,
        "chorus_is_higher": 1,
        "verse_likeness": 1,
        "chorus_likeness": 1,
        "verse_chorus_likeness": 0,
        "held_syllables": 0,
        "rhythm_entropy": 0,
        "whole_span": 12,
        "wide_moves": 1 / 27,
        "rest_between_lines": 2,
        "four_bar_sections": 1,
        "on_triad": 1,
        "on_triad_a_bar_out": 0,
        "triad_entropy": 1,
        "triad_changes": 15 / 16,
    }
    figures = song_figures([SONG])
    assert {name: figures[name] for name in expected} == pytest.approx(expected)


def with_notes(change):
    return replace(SONG, notes=[new for note in SONG.notes for new in change(note)])


CONTROLS = {
    "chorus_lift": (song_of(("verse", CHORUS), ("chorus", VERSE)), -48 / 7),
    "chorus_is_higher": (song_of(("verse", CHORUS), ("chorus", VERSE)), 0),
    "verse_likeness": (song_of(("verse", VERSE), ("verse", [60, 64, 50, 50])), 0.5),
    "chorus_likeness": (song_of(("chorus", CHORUS), ("chorus", VERSE)), 0),
    "verse_chorus_likeness": (song_of(("verse", [50, 51, 52, 53]), ("chorus", [70, 70, 50, 51, 52, 53])), 1),
    "held_syllables": (
        with_notes(
            lambda n: [replace(n, duration=480), replace(n, start=n.start + 480, duration=480, syllable="")]
        ),
        1,
    ),
    "rhythm_entropy": (
        with_notes(lambda n: [replace(n, start=n.start + n.start % BAR // 2, duration=480)]),
        1,
    ),
    "whole_span": (with_notes(lambda note: [replace(note, pitch=60)]), 0),
    "wide_moves": (song_of(("verse", [60, 66, 71])), 0.5),
    "rest_between_lines": (song_of(("verse", [60] * 8), ("verse", [60] * 8)), 0),
    "four_bar_sections": (song_of(*FORM, bars=6), 0),
    "two_bar_sections": (song_of(*FORM, bars=7), 0),
    "on_triad": (with_chords_moved(SONG, 1), 0),
    "triad_entropy": (replace(SONG, chords=[Chord(0, BAR, "C"), Chord(BAR, BAR, "C7/E")]), 0),
    "triad_changes": (replace(SONG, chords=[Chord(0, BAR, "C"), Chord(BAR, BAR, "C7/E")]), 0),
}


@pytest.mark.parametrize("name", CONTROLS)
def test_each_measure_catches_its_control(name):
    control, expected = CONTROLS[name]
    assert song_figures([control])[name] == pytest.approx(expected) != song_figures([SONG])[name]


def test_a_song_without_chords_or_sections_has_no_such_figures():
    bare = replace(SONG, chords=(), sections=())
    assert all(math.isnan(measure([bare])) for measure in (*harmonic.MEASURES, *whole_song.MEASURES[:5]))
    assert whole_song.chorus_lift([bare, SONG]) == whole_song.chorus_lift([SONG])


def test_a_writers_chords_are_seen_to_be_kept_or_ignored():
    assert list(writers_chords_figures([SONG], ["C Dm"]).values()) == [1, 1, 0]
    assert writers_chords_figures([SONG], ["C G"])["writers_chords_kept"] == 0.5


def test_labelled_lyrics_give_a_planless_song_its_sections_back():
    text = labelled_lyrics(SONG)
    assert text.split("\n\n")[1] == "[Chorus]\n" + " ".join(["day"] * 7)
    assert labelled_lyrics(replace(SONG, sections=SONG.sections[1:])).startswith("[Intro]")
    found = with_sections(replace(SONG, sections=()), text).sections
    assert tuple(replace(section, label="") for section in found) == SONG.sections
    assert controls_of(replace(SONG, key="D minor", tempo=90)) == {
        "tempo": 90,
        "key": "minor",
        "meter": "4/4",
    }


def test_only_songs_whose_source_names_their_sections_are_held_out():
    rows = [
        song_to_row(SONG, id="named"),
        song_to_row(SONG, section_origin="repetition"),
        song_to_row(song_of(("verse", VERSE))),
        song_to_row(replace(SONG, words=[replace(word, text="♪") for word in SONG.words])),
    ]
    assert [row["id"] for row, _ in labelled_songs(rows)] == ["named"]


def test_the_classifier_is_at_chance_on_one_distribution_and_finds_a_shifted_measure():
    rng = np.random.default_rng(0)
    real, generated = rng.normal(size=(2, 200, len(whole_song.MEASURES)))
    real[::3, 1] = np.nan
    assert classifier.classifier_auc(generated, real) == pytest.approx(0.5, abs=0.07)
    assert classifier.classifier_auc(real, real) == 0.5
    assert np.mean(classifier.chance_aucs(real)) == pytest.approx(0.5, abs=0.04)
    generated[:, 0] -= 2**0.5  # the best AUC there can be is then Φ(1)
    assert classifier.classifier_auc(generated, real) == pytest.approx(0.841, abs=0.04)
    weights = classifier.classifier_weights(generated, real)
    assert weights.pop("chorus_lift") < -1 and max(map(abs, weights.values())) < 0.5


def test_a_comparison_names_what_gives_songs_away(songs):
    rng = np.random.default_rng(0)
    report = compare_songs([shuffled_pitches(song, rng) for song in songs], songs)
    assert report["figures"]["generated"]["classifier_auc"]["mean"] > 0.75
    assert as_markdown(report).split("looks generated")[1].splitlines()[4].startswith("| wide_moves |")
    version_2 = {key: value for key, value in report.items() if key != "craft"}
    assert as_markdown(report).startswith(f"{as_markdown(version_2)}\n\n### Craft")
    with pytest.raises(SongError, match="one generated song"):
        compare_songs(songs[1:], songs)


def test_held_out_songs_are_composed_with_no_guessed_mood_or_swing():
    asked = []

    def compose(lyrics, **keywords):
        asked.append(keywords)
        return [{"song": SONG}]

    evaluate_whole_songs(compose, [SONG] * 4, ["country"] * 4, runs=1, quick=True)
    assert [(each["style"], each["mood"], each["swing"]) for each in asked] == [
        ("country", "neutral", False)
    ] * 4


def test_the_hits_have_their_known_figures(corpus):
    hits = [parse_line(line).song for _, line in read_lines(corpus / "hits" / "billboard.jsonl.gz")]
    known = {"held_syllables": 0.09, "whole_span": 14.6, "wide_moves": 0.061, "on_triad": 0.65}
    measures = (m for m in (*whole_song.MEASURES, *harmonic.MEASURES) if m.__name__ in known)
    assert {measure.__name__: measure(hits) for measure in measures} == pytest.approx(known, rel=0.07)


def test_the_command_reports_whole_songs_beside_the_real_ones(songs, tmp_path, capsys):
    held_out = [song_to_row(song_of(*FORM[:2], bars=4 + index), source="hits") for index in range(4)]
    splits = {"train": [song_to_row(song) for song in songs], "test": [*held_out, song_to_row(SONG)]}
    for split, rows in splits.items():
        datasets.Dataset.from_list(rows).to_parquet(tmp_path / f"{split}.parquet")
    command = ["evaluate", str(tmp_path), "--whole-songs", "--runs=1", "-o", str(tmp_path / "report.json")]
    assert main([*command, "--source=hits"]) == 0
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["format_version"], report["songs"]) == (3, 4)
    assert list(report["figures"]) == ["default", "raw model", "real songs"]
    assert report["figures"]["real songs"]["four_bar_sections"]["mean"] == 0.25
    assert report["figures"]["default"]["writers_chords_kept"]["mean"] > 0.8
    assert list(report["craft"]["figures"]) == list(report["figures"])
    printed = capsys.readouterr().out
    assert "| repeated_figures_in_four_lines |" in printed and "| bar_likeness |" in printed
    assert main([*command, "--source=nowhere"]) == 1
    assert "named sections, and there are 0" in capsys.readouterr().err
