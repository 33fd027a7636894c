"""The band's notes."""

import random
from dataclasses import replace
from itertools import pairwise
from statistics import fmean

import pytest

from songglm_hf import Chord, Note, Section, Song, SongError, Word
from songglm_hf.audio.arrangement import arrange
from songglm_hf.audio.chord_voicing import chord_scale, guitar_shape, voice_chord
from songglm_hf.audio.dynamics import stretches
from songglm_hf.audio.patterns import phrase_strokes, repeated_pattern
from songglm_hf.audio.plain_chords import plain_chords
from songglm_hf.audio.pulse import beats_between
from songglm_hf.audio.styles import Level, drawn_groove, guess_style
from songglm_hf.audio.timeline import played_song
from songglm_hf.chords import chord_at, parse_chord
from songglm_hf.styles import style_names
from songglm_hf.styles.band_schema import band_rules
from songglm_hf.styles.general_midi import DRUM_KEYS
from songglm_hf.theory import Key
from songglm_hf.theory.moods import MOOD_POINTS

METERS = ("4/4", "3/4", "2/4", "2/2", "6/8", "9/8", "12/8", "3/8", "5/4", "7/8", "3/2", "6/4", "1/4")
WITHOUT_DRUMS = ("lullaby", "hymn", "art-song")
BAR = 1920
FORM = ("intro", "verse", "pre-chorus", "chorus", "verse", "chorus", "outro")
VERSE_LINE, CHORUS_LINE = (64, 62, 60, 62, 59), (72, 67, 69, 67, 71)


def whole_song(first_word="la", **fields):
    """Four bars a section, over C G Am F. Each line is five quarter notes and a rest of three."""
    sections = [Section(4 * BAR * index, 4 * BAR, kind) for index, kind in enumerate(FORM)]
    names = ["C", "G", "Am", "F"] * (len(FORM) - 1) + ["F", "G", "C", "C"]
    words, notes = [], []
    for phrase, start in enumerate(range(4 * BAR, 24 * BAR, 2 * BAR)):
        for beat, pitch in enumerate(CHORUS_LINE if FORM[start // (4 * BAR)] == "chorus" else VERSE_LINE):
            words.append(Word("la" if words else first_word, phrase))
            notes.append(Note(start + 480 * beat, 480, pitch, len(words) - 1, words[-1].text))
    chords = [Chord(BAR * bar, BAR, name) for bar, name in enumerate(names)]
    return Song(words, notes, chords=chords, sections=sections, **fields)


def pitched(parts):
    return [note for part in parts if not part.is_drums for note in part.notes]


def notes_of(parts, name, start=0, end=10**9):
    return [note for part in parts if part.name == name for note in part.notes if start <= note.start < end]


def assert_plays_the_chords(song, parts):
    song, key = played_song(song), Key.parse(song.key)
    for part in parts:
        assert list(part.notes) == sorted(part.notes)
        assert 0 < part.volume < 128 and 0 <= part.pan < 128 and 0 <= part.reverb < 128
        ends = {}
        for start, duration, pitch, velocity in part.notes:
            assert ends.get(pitch, 0) <= start < start + duration <= song.end
            assert 0 < velocity < 128 and 0 <= pitch < 128
            ends[pitch] = start + duration
        for note in () if part.is_drums or part.name == "Soloist" else part.notes:
            harmony = chord_at(song.chords, note.start).harmony
            if part.name != "Bass":  # which may approach a chord from outside the scale
                assert note.pitch % 12 in {*chord_scale(harmony, key), harmony.bass}
            # A note is held into another chord only if it belongs to that one too.
            last = chord_at(song.chords, note.start + note.duration - 1).harmony
            assert (
                last == harmony or note.pitch % 12 in {*last.pitch_classes, last.bass} or part.name == "Bass"
            )
    for chord in song.chords:
        bass = [n for n in notes_of(parts, "Bass", 0, chord.end) if n.start + n.duration > chord.start]
        assert not bass or bass[0].pitch % 12 == chord.harmony.bass


@pytest.mark.parametrize("style", style_names())
def test_every_style_and_metre_plays_the_intro_grows_and_ends(form, style):
    for meter in METERS:
        song = form(meter, tempo=100)
        parts = arrange(song, style)
        assert_plays_the_chords(song, parts)
        assert any(part.is_drums for part in parts) == (style not in WITHOUT_DRUMS)
        intro, verse, chorus, _ = (
            sum(note.velocity for note in pitched(parts) if section.start <= note.start < section.end)
            for section in song.sections
        )
        assert intro > 0 and chorus > 1.3 * verse > 0
        assert len([note for note in pitched(parts) if note.start + note.duration == song.end]) >= 4


def test_any_chords_at_any_time_in_any_metre_and_mood(line):
    names = "C Cm7b5 F#13 Bb/D Esus4 G5 Adim7 Dbaug E7#9 C/F# C:1 Ab6/9".split()  # noqa: SIM905
    for seed in range(130):
        rng = random.Random(seed)
        meter = f"{rng.randint(1, 32)}/{rng.choice((1, 2, 4, 8, 16, 32))}"
        ticks = sorted(rng.sample(range(12_000), 9))
        chords = [Chord(a, b - a, rng.choice(names)) for a, b in pairwise(ticks) if rng.random() < 0.8]
        note = (rng.randrange(12_000), rng.randint(1, 2000), rng.randrange(128))
        song = line("la", note, meter=meter, tempo=rng.choice((10, 70, 130, 500)), chords=chords)
        kinds = rng.choices(FORM, k=rng.choice((0, 5)))
        sections = [Section(song.bar_ticks * index, song.bar_ticks, kind) for index, kind in enumerate(kinds)]
        song = replace(song, sections=sections, mood=rng.choice(list(MOOD_POINTS)), swing=rng.random() < 0.5)
        assert_plays_the_chords(song, arrange(song, rng.choice(style_names())))


@pytest.mark.parametrize(
    ("meter", "swing", "tempo", "pattern", "ticks"),
    [
        ("4/4", False, 120, "X .x X .", [0, 720, 960]),
        ("4/4", True, 120, "X .x X .", [0, 800, 960]),
        ("3/4", False, 120, "X .x X .", [0, 720]),
        ("3/4", False, 120, "X . xx", [0, 960, 1200]),
        ("6/8", False, 120, "X .x X .", [0, 1200]),
        ("6/8", True, 120, "Xx . . .", [0, 240, 480]),
        ("5/4", False, 120, "X . x .", [0, 1440]),
        ("4/4", False, 120, "X..x . . .", [0, 360]),
        ("4/4", False, 160, "Xxxx . . .", [0, 240]),
        ("4/4", True, 120, "Xxx . . .", [0, 160, 320]),
        ("4/4", False, 120, "Xxx . . .", [0, 240]),
    ],
)
def test_a_pattern_is_fitted_to_the_metre_the_swing_and_the_tempo(form, meter, swing, tempo, pattern, ticks):
    song = replace(form(meter, tempo), swing=swing)
    beats = list(beats_between(song, 0, song.bar_ticks))
    assert [stroke.tick for stroke in phrase_strokes(repeated_pattern(pattern, beats), beats, song)] == ticks


def test_a_song_keeps_its_band_and_other_songs_draw_others():
    song = whole_song()
    assert arrange(song) == arrange(whole_song())
    later_line_changed = replace(song, notes=[*song.notes[:-1], replace(song.notes[-1], pitch=60)])
    assert notes_of(arrange(later_line_changed), "Drums") == notes_of(arrange(song), "Drums")
    assert len({drawn_groove(whole_song(f"la{number}"), band_rules("pop")) for number in range(40)}) >= 8
    assert len({(part.name, note.velocity) for part in arrange(song) for note in part.notes}) >= 60
    assert len({note.start % 120 for note in notes_of(arrange(song), "Bass")}) > 5


@pytest.mark.parametrize("style", style_names())
def test_every_groove_is_drawn_by_some_song(line, style):
    drawn = {
        drawn_groove(line(word, (0, 480, 60), meter=meter, mood=mood, swing=swing), band_rules(style))
        for word in "abcdefghijklmnop"
        for meter, swing in (("4/4", False), ("4/4", True), ("3/4", False))
        for mood in ("sad", "happy")
    }
    assert drawn == set(band_rules(style).grooves)


def test_the_intro_quotes_the_hook_and_answers_fall_in_rests():
    song = whole_song(style="soul")
    parts = arrange(song)
    hook = notes_of(parts, "Soloist", end=2 * BAR)
    assert [(note.start // 120 * 120, note.pitch) for note in hook] == list(
        zip(range(0, 2400, 480), CHORUS_LINE, strict=True)
    )
    answers = notes_of(parts, "Soloist", 4 * BAR, 24 * BAR)
    assert len(answers) > 10
    assert all(a.start % (2 * BAR) >= 2400 and a.start % (2 * BAR) + a.duration <= 2 * BAR for a in answers)


def test_a_hook_s_long_note_gives_way_to_a_chord_that_it_would_clash_with():
    song = whole_song(style="soul")
    song = replace(song, chords=[Chord(0, BAR, "G"), *song.chords[1:]])
    assert [note.pitch for note in notes_of(arrange(song), "Soloist", end=BAR)] == [71, 67, 69, 67]


def test_the_pre_chorus_rises_and_the_band_breaks_before_the_last_chorus():
    for number in range(6):
        parts = arrange(whole_song(f"la{number}", style="pop"))
        first, last = (
            fmean(n.velocity for n in notes_of(parts, "Keys", bar * BAR, (bar + 2) * BAR)) for bar in (8, 10)
        )
        assert last > first

        def sounding(tick, parts=parts):
            return [note for note in pitched(parts) if note.start <= tick < note.start + note.duration]

        assert sounding(19 * BAR + 100) and not sounding(20 * BAR - 240) and sounding(20 * BAR + 100)


def test_fills_lead_into_a_chorus_and_keep_off_the_singer_s_notes():
    toms = {DRUM_KEYS[name] for name in ("high tom", "middle tom")}
    fills = [
        note.start
        for number in range(8)
        for note in notes_of(arrange(whole_song(f"la{number}"), "ballad"), "Drums", 4 * BAR, 24 * BAR)
        if note.pitch in toms
    ]
    assert any(11 * BAR < tick < 12 * BAR for tick in fills)
    assert all(tick % (2 * BAR) >= 2400 for tick in fills)


def test_the_bass_approaches_a_new_chord_by_step():
    bass = notes_of(arrange(whole_song(style="standard", swing=True)), "Bass", 12 * BAR, 16 * BAR)
    changes = [(a.pitch, b.pitch) for a, b in pairwise(bass) if a.start // BAR != b.start // BAR]
    assert [abs(a - b) in (1, 2) for a, b in changes] == [True] * 3


@pytest.mark.parametrize("mood", MOOD_POINTS)
def test_a_dance_song_has_four_on_the_floor_and_a_blues_shuffles(mood):
    drums = notes_of(arrange(whole_song(mood, style="dance", mood=mood)), "Drums", 0, 19 * BAR)
    assert [note.start for note in drums if note.pitch == DRUM_KEYS["kick"]] == list(range(0, 19 * BAR, 480))
    blues = arrange(whole_song(mood, style="blues", mood=mood, swing=True))
    places = {note.start % 480 // 80 * 80 for part in blues for note in part.notes}
    assert {0, 320} <= places and 240 not in places


def test_a_mood_sets_the_density_the_register_and_the_drums():
    sad, happy, lively = (arrange(whole_song(style="pop", mood=mood)) for mood in ("sad", "happy", "lively"))
    assert len(pitched(sad)) < 0.8 * len(pitched(happy))
    assert notes_of(sad, "Drums")[0].start > 14 * BAR and notes_of(happy, "Drums")[0].start < BAR
    assert len(pitched(lively)) > len(pitched(sad))
    assert [stretches(whole_song(mood=mood))[1].level for mood in ("happy", "lively")] == [
        Level.QUIET,
        Level.MEDIUM,
    ]
    dark, bright = (fmean(note.pitch for note in notes_of(parts, "Keys")) for parts in (sad, happy))
    assert bright > dark + 2
    assert not notes_of(arrange(whole_song(style="folk", mood="sad")), "Drums")


def test_a_tune_that_spans_every_octave_keeps_the_soloist_in_range():
    song = whole_song()
    wild = [replace(note, pitch=(0, 7, 12, 127, 94)[index % 5]) for index, note in enumerate(song.notes)]
    pitches = [note.pitch for note in notes_of(arrange(replace(song, notes=wild)), "Soloist")]
    assert 0 <= min(pitches) < 12 and 120 < max(pitches) <= 127


def test_a_guitarist_takes_the_usual_open_chords():
    assert guitar_shape(parse_chord("E")) == (40, 47, 52, 56, 59, 64)
    assert guitar_shape(parse_chord("C")) == (48, 52, 55, 60, 64)
    assert guitar_shape(parse_chord("D")) == (50, 57, 62, 66)


def test_the_song_s_own_style_is_played_unless_another_is_asked_for(form):
    assert arrange(replace(form(), style="Rock")) == arrange(form(), "rock") != arrange(form())
    assert arrange(replace(form(), style="rock"), "folk") == arrange(form(), "folk")
    assert arrange(replace(form(), style="somebody else's")) == arrange(form())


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
