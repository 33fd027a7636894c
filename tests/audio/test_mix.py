"""Sound files, their parts and their timeline."""

import io
import tracemalloc
import wave
from base64 import b64decode
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
import soundfile
from support import ROOT, run_python

from songglm_hf import Chord, Song, SongError, Word
from songglm_hf.audio import voice
from songglm_hf.audio.effects import BLOCK, CEILING, limited
from songglm_hf.audio.instruments import INSTRUMENTS, note_wave
from songglm_hf.audio.loudness import loudness
from songglm_hf.audio.mixing import render
from songglm_hf.audio.sounds import Sound
from songglm_hf.audio.timeline import RATE, duration, played_song, sample_at, sample_count, word_times
from songglm_hf.evaluation.listening import make_test
from songglm_hf.formats import notebook, sound
from songglm_hf.formats.wordless import NO_WORD
from songglm_hf.styles.band_schema import band_rules
from songglm_hf.styles.general_midi import PROGRAMS


def heard(song, *options, **named):
    return np.concatenate(list(render(song, *options, **named)))


def test_the_tone_plays_the_pitches_in_time(line):
    song = line("a b", (480, 480, 69), (1440, 480, 57), tempo=60)
    with wave.open(io.BytesIO(sound.write(song, parts="tone"))) as file:
        assert (file.getnchannels(), file.getframerate()) == (2, RATE)
        left = np.frombuffer(file.readframes(10**6), np.int16)[::2]
    _, first, rest, second = left[: 4 * RATE].reshape(4, RATE)
    assert [np.abs(np.fft.rfft(note)).argmax() for note in (first, second)] == [440, 220]
    assert rest[: RATE // 10].any() and not rest[RATE // 10 :].any()  # the beat's click


@pytest.mark.parametrize(("tick", "seconds"), [(0, 1.5), (240, 1.75), (288, 0.3)])
def test_a_bar_is_counted_in_where_the_first_word_needs_room(line, tick, seconds):
    song = line("stay", (tick, 480, 69), meter="3/4")
    assert word_times(song) == [pytest.approx((seconds, seconds + 0.5))]
    tone = heard(song, "band,tone") - heard(song, "band")
    assert np.flatnonzero(np.abs(tone[:, 0]) > 1e-3)[0] / RATE == pytest.approx(seconds, abs=0.002)
    beats = np.abs(heard(song, "band")[: 3 * RATE // 2, 0]).reshape(3, 2, -1).max(axis=2)
    assert (beats[:, 0].min() > 0.01 and beats[:, 1].max() < 1e-5) == (seconds > 1)


@pytest.mark.parametrize("style", ["pop", "rock", "hymn", "art-song"])
def test_the_band_is_heard_to_play_the_chords_grow_and_die_away(form, style):
    song = form(tempo=160, names="C G Am F Dm G F C")
    band = heard(song, "band", style)
    _, verse, chorus, _ = (band[sample_at(song, s.start) : sample_at(song, s.end)] for s in song.sections)
    assert chorus.std() > 1.3 * verse.std() and band[-RATE // 10 :].std() < verse.std() / 100
    assert loudness(chorus.T) == pytest.approx(-13.5 - band_rules(style).under_voice, abs=2)
    assert 0.3 < np.corrcoef(band.T)[0, 1] < 0.85
    for chord in song.chords[2:6]:  # the soloist plays over the others
        bar = band[sample_at(song, chord.start) : sample_at(song, chord.end)].mean(axis=1)
        hertz, power = np.fft.rfftfreq(len(bar), 1 / RATE), np.abs(np.fft.rfft(bar)) ** 2
        keys = (hertz > 150) & (hertz < 1000)
        chroma = np.bincount(np.round(69 + 12 * np.log2(hertz[keys] / 440)).astype(int) % 12, power[keys])
        assert chroma[list(chord.harmony.pitch_classes)].sum() > 0.5 * chroma.sum()


@pytest.mark.parametrize("name", PROGRAMS)
def test_each_instrument_is_in_tune_and_plays_any_note(name):
    instrument = INSTRUMENTS[PROGRAMS[name]]
    spectrum = np.abs(np.fft.rfft(note_wave(instrument, 69)[:RATE]))
    assert 300 + spectrum[300:600].argmax() == pytest.approx(440, abs=1)
    assert all(np.abs(note_wave(instrument, pitch)).max() < 4 for pitch in (0, 127))


def test_the_loudness_of_an_excerpt_is_the_standard_s():
    # What pyloudnorm measures for each tone.
    for hertz, lufs in {50: -24.7, 200: -21.0, 1000: -20.0, 2000: -17.7, 8000: -16.7}.items():
        tone = np.tile(0.1 * np.sin(2 * np.pi * hertz * np.arange(RATE) / RATE), (2, 1))
        assert loudness(tone) == pytest.approx(lufs, abs=0.5)


def test_swing_is_heard_where_the_word_times_say(line):
    eighths, sixteenths = ((480, 240, 60), (720, 120, 69)), ((960, 120, 60), (1080, 120, 60), (1200, 240, 60))
    song = line("a b c d e", *eighths, *sixteenths, tempo=60, swing=True)
    played = played_song(song)
    assert [note.start for note in played.notes] == [480, 800, 960, 1080, 1200] and not played.swing
    assert word_times(song) == word_times(played) and word_times(song)[1][0] == pytest.approx(5 / 3)
    assert np.array_equal(heard(song, "tone"), heard(played, "tone"))
    assert played_song(replace(song, meter="6/8")).notes == song.notes


def test_an_instrument_plays_a_tune_without_words(line, monkeypatch, caplog):
    monkeypatch.setattr(voice, "why_missing", lambda: "Singing needs an extra")
    song = replace(line("a", (480, 960, 69), tempo=60), words=[Word(NO_WORD, 0)])
    tune = (heard(song) - heard(song, "band"))[RATE : 2 * RATE, 0]
    assert np.abs(np.fft.rfft(tune)).argmax() in (440, 880) and tune.std() > 0.05
    assert not caplog.records


def test_the_voice_is_in_front_and_louder_in_the_chorus(form, monkeypatch):
    def steady_voice(song, room, **options):
        wave = (0.2 * np.sin(2 * np.pi * 440 * np.arange(RATE) / RATE)).astype(np.float32)
        return (Sound(sample_at(song, note.start), RATE // 2, wave) for note in song.notes)

    monkeypatch.setattr(voice, "why_missing", lambda: None)
    monkeypatch.setattr(voice, "sing", steady_voice)
    song = form(tempo=160)
    stems = heard(song, "voice"), heard(song, "band")
    starts = [sample_at(song, note.start) for note in song.notes]
    sung, played = (np.array([loudness(stem[at : at + RATE // 2].T) for at in starts]) for stem in stems)
    assert (sung > played + 2).all() and sung[2] > sung[0] + 2


def test_the_voice_s_error_reaches_the_caller_from_its_thread(form, monkeypatch):
    def failing_voice(song, room, **options):
        yield Sound(0, 10, np.zeros(10, np.float32))
        raise SongError("the singer has left")

    monkeypatch.setattr(voice, "why_missing", lambda: None)
    monkeypatch.setattr(voice, "sing", failing_voice)
    with pytest.raises(SongError, match="the singer has left"):
        heard(form(), "voice")


def test_the_benchmarks_run(form, tmp_path, monkeypatch, capsys):
    pytest.importorskip("pyloudnorm")
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    form(tempo=240).save(song := tmp_path / "song.json")
    import_module("band").main(
        ["--songs", str(song), "--styles", "rock", "--soundfont", "", "--pop-songs", "2"]
    )
    import_module("rendering").main(["--minutes", "0.05", "--formats", "ogg"])
    printed = capsys.readouterr().out
    assert "| rock | -1" in printed and "100% on average" in printed and "0.05 minutes as ogg" in printed


@pytest.mark.parametrize("suffix", sound.SUFFIXES)
def test_each_format_holds_the_mix(line, tmp_path, suffix):
    song = line("a", (480, 960, 69), chords=[Chord(0, 1920, "Am")], title="Café ♪")
    reports, path = [], tmp_path / f"song{suffix.upper()}"
    song.save(path, parts="band+tone", on_progress=lambda *report: reports.append(report))
    with soundfile.SoundFile(path) as file:
        assert (file.format, file.title) == (suffix[1:].upper(), "" if suffix == ".wav" else song.title)
        samples, mix = file.read(), heard(song, ["band", "tone"])
    assert samples.shape == mix.shape and (samples - mix).std() < mix.std() / 5
    assert reports == [(done, len(mix)) for done in (0, BLOCK, 2 * BLOCK, len(mix))]


def test_the_opening_is_the_start_of_the_whole(form):
    song = form(tempo=240)
    opening, whole = heard(song, "band", seconds=2), heard(song, "band")
    assert (len(opening), len(whole)) == (2 * RATE, sample_count(song)) and duration(song) == 9.5
    assert np.array_equal(opening[: RATE * 19 // 10], whole[: RATE * 19 // 10])
    assert not opening[-1].any()


def test_the_limiter_stops_every_peak_smoothly_and_spares_the_rest():
    loud = np.full((2, 3 * BLOCK), 0.1, np.float32)
    loud[0, [0, 127, 5000, BLOCK - 1, BLOCK + 128, 2 * BLOCK, 3 * BLOCK - 1]] = [1, -2, 3, -4, 2, 5, 2]
    result = np.hstack(list(limited(np.hsplit(loud, 3))))
    assert np.abs(result).max() == pytest.approx(CEILING)
    assert np.abs(np.diff(result[1] / loud[1])).max() < 0.001
    assert np.array_equal(result[:, 10_000:60_000], loud[:, 10_000:60_000])


def test_an_hour_is_not_held_in_memory(line):
    song = line("long", (480, 3_456_000, 60), chords=[Chord(0, 3_456_000, "C")], tempo=120, meter="32/1")
    next(render(song, "band,tone", "hymn"))
    tracemalloc.start()
    next(render(song, "band,tone", "hymn"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6  # the whole would be 1.3 GB


def test_an_interrupted_save_leaves_the_old_file(form, tmp_path):
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    (path := tmp_path / "song.ogg").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        form().save(path, parts="tone", on_progress=interrupt)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(
            ({"parts": parts}, "choose from voice, band, tone")
            for parts in ("kazoo", "", 3, [["band"]], "band,x")
        ),
        ({"style": "polka", "parts": "tone"}, "no 'polka' style"),
        ({"seconds": 0}, "above 0"),
        ({"suffix": ".aac"}, "not a sound format"),
    ],
)
def test_bad_options_are_named(form, options, message):
    with pytest.raises(SongError, match=message):
        sound.write(form(), **options)


def test_a_chord_past_the_limit_is_refused(line):
    with pytest.raises(SongError, match="up to 120 minutes"):
        sound.write(line("a", (0, 480, 60), chords=[Chord(60_000_000, 1, "C")]))


WITHOUT_THE_EXTRA = """
import sys
sys.modules["hibari"] = None
from songglm_hf import Song, SongError
song = Song.load(sys.argv[1])
song.save("mix.wav")
song.save("plain.wav", parts="band,tone")
try:
    song.save("voice.wav", parts="voice")
except SongError as error:
    print(error)
assert "torch" not in sys.modules
"""


def test_without_the_extra_the_tone_stands_in_and_one_line_says_why(line, tmp_path):
    line("a", (480, 480, 60)).save(tmp_path / "song.json")
    result = run_python("-c", WITHOUT_THE_EXTRA, "song.json", cwd=tmp_path, text=True, check=True)
    for output in (result.stdout, result.stderr):
        assert output.count("\n") == 1 and 'pip install ".[voice]"' in output
    assert (tmp_path / "mix.wav").read_bytes() == (tmp_path / "plain.wav").read_bytes()
    assert not (tmp_path / "voice.wav").exists()


def test_a_notebook_shows_the_score_and_plays_the_opening(form, monkeypatch):
    monkeypatch.setattr(notebook, "PLAYER_SECONDS", 2)
    html = form()._repr_html_()
    assert "data:image/svg+xml" in html and "://" not in html and "The first 2 seconds" in html
    mp3 = b64decode(html.split("data:audio/mpeg;base64,")[1].split('"')[0])
    assert soundfile.info(io.BytesIO(mp3)).duration == pytest.approx(2, abs=0.05)


def test_a_listening_test_hides_what_surrounds_the_tune(form, tmp_path):
    dressed = form(tempo=240)
    bare = Song(dressed.words, [replace(note, start=note.start - 3840) for note in dressed.notes], 240)
    make_test({"dressed": [dressed], "bare": [bare]}, tmp_path / "test", seed=0)
    one, other = sorted(tmp_path.glob("test/listeners/*.wav"))
    assert one.read_bytes() == other.read_bytes() and soundfile.info(one).channels == 1
