"""The singing voice, measured from its sound as benchmarks/singing.py does."""

import runpy
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from support import ROOT

from songglm_hf import Note, Song, Word
from songglm_hf.audio import voice
from songglm_hf.audio.timeline import RATE, seconds_at
from songglm_hf.audio.voice import singing
from songglm_hf.audio.voice.breaths import breaths
from songglm_hf.audio.voice.bundled_network import networks
from songglm_hf.audio.voice.bundled_script import write_script
from songglm_hf.theory.vocal_ranges import VOICES

bench = SimpleNamespace(**runpy.run_path(str(ROOT / "benchmarks" / "singing.py")))


def between(wave, start, end):
    return wave[round(start * bench.HEARING_RATE) : round(end * bench.HEARING_RATE)]


def treble_share(wave):
    power = np.abs(np.fft.rfft(wave)) ** 2
    return power[len(power) // 2 :].sum() / power.sum()


@pytest.mark.parametrize("name", VOICES)
def test_each_range_sings_in_tune_and_in_time_without_dropouts(line, name):
    steps = [(0, 480, 0), (480, 240, 2), (720, 480, 9), (1200, 240, 4, "held"), (1440, 960, -9)]
    middle = sum(VOICES[name]) // 2
    song = line(
        "See the day go", *((start, length, middle + step, *held) for start, length, step, *held in steps)
    )
    wave = bench.listen(song, "voice")
    track = bench.track_pitch(wave)
    assert np.abs(bench.cents_off(song, track)).max() < 25
    assert np.abs(bench.seconds_late(song, wave, track)).max() <= 0.05
    held = between(wave, 3.6, 4.4).reshape(-1, 800).std(axis=1)
    assert 0.1 < held.min() <= held.max() < 0.18
    assert (
        treble_share(between(wave, 1.9, 1.98)) > 0.5 > 10 * treble_share(between(wave, 2.05, 2.3))
    )  # "s", "ee"
    assert not between(wave, 0, 1.74).any() and not between(wave, 4.7, 6).any()


def test_a_melisma_glides_and_a_long_note_has_a_light_vibrato(line):
    track = bench.track_pitch(bench.listen(line("ooooh", (480, 480, 60), (960, 1440, 65, "held")), "voice"))
    assert not np.isnan(track[110:490]).any()
    assert 3 <= ((track[150:250] > 60.5) & (track[150:250] < 64.5)).sum() <= 14
    assert np.ptp(track[205:235]) < 0.15 and 0.3 < np.ptp(track[320:460]) < 0.7


def test_a_rest_inside_a_word_is_silent(line):
    wave = bench.listen(line("away", (480, 480, 62), (1440, 480, 64), (2400, 480, 65, "held")), "voice")
    assert [between(wave, start + 0.1, start + 0.3).std() > 0.001 for start in np.arange(1, 6) / 2] == [
        1,
        0,
        1,
        0,
        1,
    ]


def test_the_voice_is_on_top_even_of_the_crash_that_opens_a_chorus(form):
    song = form(tempo=200)
    start = seconds_at(song, song.notes[2].start)
    sung, band, mix = (
        between(bench.listen(song, part), start, start + 0.5) for part in ("voice", "band", "voice,band")
    )
    assert 1.3 < sung.std() / band.std() < 4 and (mix - sung - band).std() < sung.std() / 5


def test_words_are_spelled_as_the_front_end_reads_them(line):
    song = line("42 zorblax, church thing", *((480 * index, 480, 60) for index in range(7)))
    (breath,) = breaths(song)
    tokens = write_script(breath.words).tokens
    assert tokens.startswith("^fˈɔɹt") and " z" in tokens and tokens.endswith("ʧˈɜɹʧ θˈɪŋ,^")
    every = "AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW"
    phones = (*(vowel + stress for vowel in every.split() for stress in "012"), *"BDFGKLMNPRSTVWYZ")
    script = write_script((phones, ("CH", "DH", "HH", "JH", "NG", "SH", "TH", "ZH")))
    assert set(script.tokens) - set(networks().vocabulary) == {"^"}


@pytest.mark.parametrize(
    "texts, length, pitches",
    [(["strengths", "♪", "hmm", "日本", "—"], 1, (0, 127, 60, 21, 108)), (["la" * 45], 40, range(40, 85))],
)
def test_any_song_is_sung(texts, length, pitches):
    each = len(pitches) // len(texts)
    notes = [Note(length * index, length, pitch, index // each, "x") for index, pitch in enumerate(pitches)]
    song = Song([Word(text, index) for index, text in enumerate(texts)], notes, meter="1/32")
    sounds = list(voice.sing(song))
    assert sum(len(breath.notes) for breath in breaths(song)) == len(notes)
    assert [sound.start for sound in sounds] == sorted(sound.start for sound in sounds)
    assert all(0 < np.abs(sound.wave).max() < 2 for sound in sounds)


def test_a_word_of_any_length_is_spoken_as_no_more_than_its_notes_hold():
    song = Song([Word("stra" * 5000, 0)], [Note(480, 480, 60, 0, "x")])
    (breath,) = breaths(song)
    assert len(breath.vowels) == 1 and len(breath.words[0]) <= 13
    assert len(list(voice.sing(song))) == 1


def test_an_endless_note_is_sung_in_pieces_that_overlap(line, monkeypatch):
    monkeypatch.setattr(singing, "_LONGEST_SECONDS", 1)
    song = line("ah", (480, 2400, 57))
    assert [sound.length < 1.1 * RATE for sound in voice.sing(song)] == [True] * 3
    assert between(bench.listen(song, "voice"), 0.6, 2.9).reshape(-1, 800).std(axis=1).min() > 0.06


def test_another_release_of_the_speech_model_is_named(monkeypatch):
    monkeypatch.setattr(voice.metadata, "version", lambda name: "0.3.0")
    assert voice.why_missing.__wrapped__().endswith("0.3.0: run pip install hibari-tts==0.2.1")
    assert f"hibari-tts=={voice.HIBARI_VERSION}" in (ROOT / "setup.cfg").read_text()


def test_the_singing_benchmark_runs_and_its_controls_fail(line, tmp_path):
    song = line("keep two cups", (480, 480, 60), (960, 480, 64), (1440, 480, 67))
    song.save(path := tmp_path / "song.json")
    assert list(bench.main([str(path), "--no-words"])["voice alone"].values()) == [1, 1, 0]
    wave = bench.listen(song, "voice")
    sharp = replace(song, notes=[replace(note, pitch=note.pitch + 1) for note in song.notes])
    assert bench.cents_off(sharp, bench.track_pitch(wave)) == pytest.approx([-100] * 3, abs=20)
    assert bench.word_error_rate([song], [wave], lambda _: ["Heap two cups, now!"]) == pytest.approx(2 / 3)
