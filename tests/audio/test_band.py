"""The band's notes."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from songglm_hf import Chord, SongError
from songglm_hf.audio.arrangement import arrange
from songglm_hf.audio.chord_voicing import voice_chord
from songglm_hf.audio.dynamics import stretches
from songglm_hf.audio.plain_chords import plain_chords
from songglm_hf.audio.pulse import beats_between
from songglm_hf.audio.styles import KICK, SNARE, Level, guess_style
from songglm_hf.chords import chord_at, parse_chord
from songglm_hf.tokens.vocabulary import STYLES

METERS = ("4/4", "3/4", "2/4", "2/2", "6/8", "9/8", "12/8", "3/8", "5/4", "7/8", "3/2", "6/4", "1/4")


def pitched(parts):
    return [note for part in parts if not part.is_drums for note in part.notes]


def assert_plays_the_chords(song, parts):
    for note in pitched(parts):
        chord = chord_at(song.chords, note.start)
        assert note.pitch % 12 in {*chord.harmony.pitch_classes, chord.harmony.bass}
        assert note.start + note.duration <= chord.end
    bass = {note.start: note.pitch % 12 for part in parts if part.name == "Bass" for note in part.notes}
    assert [bass[chord.start] for chord in song.chords] == [chord.harmony.bass for chord in song.chords]
    for part in parts:
        assert list(part.notes) == sorted(part.notes)
        ends = {}
        for start, duration, pitch, velocity in part.notes:
            assert ends.get(pitch, 0) <= start < start + duration <= song.end and 0 < velocity < 128
            ends[pitch] = start + duration


@pytest.mark.parametrize("style", STYLES)
def test_every_style_and_metre_plays_the_intro_grows_and_ends(form, style):
    for meter in METERS:
        song = form(meter, tempo=100)
        parts = arrange(song, style)
        assert_plays_the_chords(song, parts)
        assert any(part.is_drums for part in parts) == (style in ("pop", "standard"))
        intro, verse, chorus, _ = (
            sum(note.velocity for note in pitched(parts) if section.start <= note.start < section.end)
            for section in song.sections
        )
        assert intro > 0 and chorus > 1.5 * verse
        last = [note for note in pitched(parts) if note.start >= song.chords[-1].start]
        assert len(last) >= 4 and {note.start + note.duration for note in last} == {song.end}


def test_any_chords_at_any_time_in_any_metre(line):
    names = "C Cm7b5 F#13 Bb/D Esus4 G5 Adim7 Dbaug E7#9 C/F# C:1 Ab6/9".split()  # noqa: SIM905
    for seed in range(60):
        rng = random.Random(seed)
        meter = f"{rng.randint(1, 32)}/{rng.choice((1, 2, 4, 8, 16, 32))}"
        ticks = sorted(rng.sample(range(12_000), 9))
        chords = [Chord(a, b - a, rng.choice(names)) for a, b in pairwise(ticks) if rng.random() < 0.8]
        note = (rng.randrange(12_000), rng.randint(1, 2000), 60)
        song = line("la", note, meter=meter, tempo=rng.choice((10, 70, 130, 500)), chords=chords)
        assert_plays_the_chords(song, arrange(song, rng.choice(STYLES)))


@pytest.mark.parametrize(
    ("meter", "kicks", "snares"),
    [("4/4", [0, 720, 960], [480, 1440]), ("3/4", [0, 720], [480, 960]), ("6/8", [0, 1200], [720])],
)
def test_the_drums_keep_the_metre(form, meter, kicks, snares):
    song = form(meter)
    start = song.sections[2].start
    bar = [note for note in arrange(song, "pop")[-1].notes if start <= note.start < start + song.bar_ticks]
    assert [[note.start - start for note in bar if note.pitch == key] for key in (KICK, SNARE)] == [
        kicks,
        snares,
    ]


def test_quick_eighths_are_counted_in_groups(form):
    beats = list(beats_between(form("7/8", tempo=180), 0, 1680))
    assert [(beat.duration, beat.steps) for beat in beats] == [(480, 2), (480, 2), (720, 3)]


def test_voices_move_by_step_and_do_not_wander():
    voicing = voice_chord(parse_chord("C"))
    for name in ("F", "Dm", "G", "Em", "Am", "F", "G", "C") * 4:
        before, voicing = voicing, voice_chord(parse_chord(name), voicing)
        assert max(abs(a - b) for a, b in zip(before, voicing, strict=True)) <= 4
        assert 52 <= voicing[0] < voicing[-1] <= 72
    assert {pitch % 12 for pitch in voice_chord(parse_chord("G13"))} == {11, 5, 4, 9}


def test_a_song_without_chords_gets_triads_that_hold_its_tune(songs):
    for song in (replace(song, chords=()) for song in songs):
        chords = plain_chords(song)
        inside = [n for n in song.notes if n.pitch % 12 in chord_at(chords, n.start).harmony.pitch_classes]
        assert sum(note.duration for note in inside) > 2 / 3 * sum(note.duration for note in song.notes)
        assert_plays_the_chords(replace(song, chords=chords), arrange(song))


def test_without_sections_a_verse_that_returns_is_the_chorus(line):
    def levels(text):
        song = line(text, *((3840 * index, 960, 60) for index in range(len(text.split()))))
        words = [replace(word, phrase=index, verse=index) for index, word in enumerate(song.words)]
        return [stretch.level for stretch in stretches(replace(song, words=words))]

    assert levels("one home two home") == [Level.QUIET, Level.FULL, Level.MEDIUM, Level.FULL]
    assert levels("one two three") == [Level.QUIET, Level.MEDIUM, Level.FULL]


def test_the_style_is_guessed_or_checked(form):
    assert guess_style(form()) == "pop"
    assert guess_style(form(names="Dm7 G7 Cmaj7 A7 Dm7 G7 C6 C")) == "standard"
    assert guess_style(replace(form(tempo=90), sections=())) == "hymn"
    with pytest.raises(SongError, match="no 'polka' style: choose from pop"):
        arrange(form(), "polka")
