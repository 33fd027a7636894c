from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from support import EXAMPLES, run_python

from songglm_hf import Note, Song, SongError, Word
from songglm_hf.chords import Chord, chord_at, chords_between
from songglm_hf.cli import main
from songglm_hf.harmony import harmonize
from songglm_hf.theory import Key, Meter
from songglm_hf.theory.sections import Section
from songglm_hf.tokens.vocabulary import STYLES

BAR = 1920
C, F, G, AM, DM = (60, 64, 67, 64), (65, 69, 72, 69), (67, 71, 74, 71), (69, 72, 76, 69), (62, 65, 69, 62)


def tune(bars, start=0, **fields):
    """A song that sings each bar's pitches in equal notes."""
    bar_ticks = Meter.parse(fields.get("meter", "4/4")).bar_ticks
    times = [
        ((start + bar) * bar_ticks + index * bar_ticks // len(pitches), bar_ticks // len(pitches), pitch)
        for bar, pitches in enumerate(bars)
        for index, pitch in enumerate(pitches)
    ]
    notes = [Note(*time, word, "la") for word, time in enumerate(times)]
    return Song([Word("la", 0)] * len(notes), notes, **fields)


def roots(song):
    return [chord_at(song.chords, tick).harmony.root for tick in range(0, song.end, song.bar_ticks)]


def test_broken_chords_get_their_own_harmony():
    assert roots(harmonize(tune([C, F, G, C, AM, DM, G, (60,)]))) == [0, 5, 7, 0, 9, 2, 7, 0]


@pytest.mark.parametrize("style", STYLES)
def test_known_tunes_lie_on_their_chords_and_end_on_the_tonic(songs, style):
    fits = []
    for before in songs:
        song = harmonize(before, style=style)
        assert song == replace(before, chords=song.chords, style=style)
        assert song.chords[-1].harmony.triad == Key.parse(song.key).triad
        assert len({chord.harmony.root for chord in song.chords}) > 1
        on_chord = [note.pitch % 12 in chord_at(song.chords, note.start).harmony.triad for note in song.notes]
        fits.append(np.average(on_chord, weights=[note.duration for note in song.notes]))
    assert np.mean(fits) > 0.72


def test_only_a_seed_changes_the_result(songs):
    song = songs[0]
    assert harmonize(song) == harmonize(replace(song, chords=[Chord(0, 10**6, "F#dim")]))
    assert harmonize(song, seed=3) == harmonize(song, seed=3)
    assert len({harmonize(song, seed=seed).chords for seed in range(5)}) >= 4


def test_another_key_gives_the_same_chords_moved():
    bars = [C, AM, F, G, C, F, G, C]
    moved = harmonize(tune([[pitch + 3 for pitch in bar] for bar in bars], key="Eb major")).chords
    assert [c.harmony for c in moved] == [c.harmony.transposed(3) for c in harmonize(tune(bars)).chords]
    assert {"Eb", "Ab", "Bb"} <= {chord.name[:2] for chord in moved}


@pytest.mark.parametrize("meter", ["3/4", "6/8", "2/4", "2/2", "5/4", "7/8", "12/8", "1/4"])
def test_any_metre_is_covered_from_the_first_sung_bar(meter):
    song = harmonize(tune([C, F, G, C], start=3, meter=meter))
    assert (song.chords[0].start, song.chords[-1].end) == (3 * song.bar_ticks, 7 * song.bar_ticks)
    assert all(a.end == b.start for a, b in pairwise(song.chords))
    assert all(chord.start % Meter.parse(meter).beat_ticks == 0 for chord in song.chords) or meter == "1/4"


def test_one_note_and_a_thousand_bars():
    assert [chord.harmony.root for chord in harmonize(tune([(60,)])).chords] == [0]
    assert roots(harmonize(tune([C, F, G, C] * 250))) == [0, 5, 7, 0] * 250


@pytest.mark.parametrize("seed", [None, 0, 1, 2])
def test_what_comes_again_gets_the_same_chords(seed):
    verse, chorus = [(64, 62), (60, 62), (64, 67), (62,)], [(69, 67), (72,), (69, 65), (67,)]
    varied = [(64, 62), (60, 62), (64, 69), (62,)]
    sections = [Section(4 * BAR * n, 4 * BAR, kind) for n, kind in enumerate(["verse", "chorus"] * 2)]
    for song in (tune(verse + chorus + varied + chorus, sections=sections), tune((verse + chorus) * 2)):
        chords = harmonize(song, seed).chords
        assert chords_between(chords, 0, 8 * BAR) == chords_between(chords, 8 * BAR, 16 * BAR, -8 * BAR)


def test_an_unsung_section_gets_a_progression():
    sections = [
        Section(0, 4 * BAR, "intro"),
        Section(4 * BAR, 4 * BAR, "verse"),
        Section(8 * BAR, 4 * BAR, "outro"),
    ]
    found = roots(harmonize(tune([C, F, G, C], start=4, sections=sections)))
    assert len(set(found[:4])) >= 3 and len(set(found[8:])) >= 3 and found[0] == found[-1] == 0


def test_bad_input_is_named():
    song = tune([C])
    for arguments, message in [
        (("song.mid",), "takes a Song, not a str"),
        ((song, 1.5), "seed must be"),
        ((song, None, "polka"), "'polka' is not a style"),
        ((tune([C], start=50_000, meter="2/4"),), "50,001 bars"),
    ]:
        with pytest.raises(SongError, match=message):
            harmonize(*arguments)


def test_the_command_writes_and_prints_the_chords(tmp_path, capsys):
    source, output = EXAMPLES / "songs" / "silent-night.json", tmp_path / "out.mid"
    assert main(["harmonize", str(source), "-o", str(output), "--style", "hymn", "--seed", "2"]) == 0
    song = Song.load(output)
    assert song == harmonize(Song.load(source), 2, "hymn")
    printed = capsys.readouterr().out.split("\n", 1)[1].split()
    assert {chord.name for chord in song.chords} <= set(printed)

    assert main(["harmonize", str(source), "-o", str(output), "--style", "polka"]) == 1
    assert "'polka' is not a style" in capsys.readouterr().err and Song.load(output) == song


def test_harmonizing_needs_no_torch():
    code = "import sys, songglm_hf as s; s.harmonize(s.Song.load(sys.argv[1])); print('torch' in sys.modules)"
    assert run_python("-c", code, EXAMPLES / "songs" / "my-bonnie.json").stdout.strip() == b"False"
