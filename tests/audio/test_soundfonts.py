"""The band on a SoundFont. The font here has one instrument, a sine, and no drums."""

import struct
import sys
from importlib import import_module

import numpy as np
import pytest
from support import ROOT

from songglm_hf import SongError
from songglm_hf.audio import soundfonts
from songglm_hf.audio.loudness import loudness
from songglm_hf.audio.mixing import check_sound_options, render
from songglm_hf.audio.timeline import RATE, sample_at


def chunk(name, *contents):
    data = b"".join(contents)
    return name + struct.pack("<I", len(data)) + data


def sine_font(bank=0, amplitude=20_000):
    """An SF2 file. Each table ends with the record that the format asks for."""
    samples = (amplitude * np.sin(2 * np.pi * np.arange(400) / 100)).astype("<i2")  # 440 Hz at 44,000 Hz
    zones, no_modulators = struct.pack("<4H", 0, 0, 1, 0), bytes(10)
    tables = (
        chunk(b"phdr", struct.pack("<20s3H12x20s3H12x", b"Sine", 0, bank, 0, b"EOP", 0, 0, 1)),
        chunk(b"pbag", zones),
        chunk(b"pmod", no_modulators),
        chunk(b"pgen", struct.pack("<4H", 41, 0, 0, 0)),  # instrument 0
        chunk(b"inst", struct.pack("<20sH20sH", b"Sine", 0, b"EOI", 1)),
        chunk(b"ibag", struct.pack("<4H", 0, 0, 2, 0)),
        chunk(b"imod", no_modulators),
        chunk(b"igen", struct.pack("<6H", 54, 1, 53, 0, 0, 0)),  # looped, sample 0
        chunk(b"shdr", struct.pack("<20s5IBbHH", b"Sine", 0, 400, 100, 300, 44_000, 69, 0, 0, 1), bytes(46)),
    )
    return chunk(
        b"RIFF",
        b"sfbk",
        chunk(b"LIST", b"INFO", chunk(b"ifil", struct.pack("<2H", 2, 1))),
        chunk(b"LIST", b"sdta", chunk(b"smpl", samples.tobytes(), bytes(92))),
        chunk(b"LIST", b"pdta", *tables),
    )


@pytest.fixture
def fluidsynth():
    try:
        soundfonts.import_fluidsynth()
    except SongError as error:
        pytest.skip(str(error))


@pytest.fixture
def font(tmp_path):
    (path := tmp_path / "sïne.sf2").write_bytes(sine_font())
    return path


def test_the_band_plays_on_the_font_at_its_usual_level(fluidsynth, form, font, capfd):
    def chorus(path):
        sound = np.concatenate(list(render(song, "band", "pop", soundfont=path)))
        return sound[sample_at(song, song.sections[2].start) : sample_at(song, song.sections[2].end)]

    song = form(tempo=200, names="C C G G Am Am F C")
    played = chorus(font)
    power, hertz = np.abs(np.fft.rfft(played[:, 0])) ** 2, np.fft.rfftfreq(len(played), 1 / RATE)
    assert round(69 + 12 * np.log2(hertz[power.argmax()] / 440)) % 12 in (9, 0, 4)
    assert power[hertz > 2000].sum() < 0.002 * power.sum()
    assert np.array_equal(played, chorus(str(font)))
    font.with_name("quiet.sf2").write_bytes(sine_font(amplitude=4000))
    assert loudness(played.T) == pytest.approx(-18, abs=2)
    assert loudness(chorus(font.with_name("quiet.sf2")).T) == pytest.approx(loudness(played.T), abs=0.1)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (sine_font().replace(b"phdr", b"oops"), "may be damaged"),
        (sine_font(bank=5), "no instrument in bank 0"),
    ],
    ids=["damaged", "another bank"],
)
def test_a_font_that_cannot_be_played_is_named(fluidsynth, form, font, data, message):
    font.write_bytes(data)
    with pytest.raises(SongError, match=message):
        render(form(), "band", soundfont=font)


def test_the_instrument_benchmark_runs(fluidsynth, font, monkeypatch, capsys):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    import_module("instruments").main(["--soundfont", str(font), "--only", "flute"])
    assert "| flute |" in capsys.readouterr().out


def test_a_file_that_is_no_font_is_refused_at_once(font, tmp_path):
    font.write_bytes(sine_font()[:-20])
    (tmp_path / "song.sf2").write_bytes(b"RIFF\0\0\0\0WAVE")
    refusals = {
        font: "cut short",
        tmp_path / "song.sf2": "not a SoundFont",
        tmp_path / "missing.sf2": "no SoundFont file",
        tmp_path: "no SoundFont file",
        "a\0b": "no SoundFont file",
        True: "must be the path",
    }
    for given, message in refusals.items():
        with pytest.raises(SongError, match=message):
            check_sound_options(soundfont=given)


def test_installed_finds_a_general_midi_font_or_says_how_to_get_one(tmp_path, monkeypatch):
    monkeypatch.setattr(soundfonts, "FOLDERS", (str(tmp_path / "MuseScore*"),))
    with pytest.raises(SongError, match="apt install fluid-soundfont-gm"):
        soundfonts.find_soundfont("installed")
    (folder := tmp_path / "MuseScore 4").mkdir()
    for name in ("Accordion.sf2", "MS Basic.sf3"):
        (folder / name).write_bytes(sine_font())
    assert soundfonts.find_soundfont("installed") == folder / "MS Basic.sf3"


def test_a_missing_extra_or_library_gives_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "fluidsynth", None)
    with pytest.raises(SongError, match=r'pip install ".\[soundfont\]"'):
        soundfonts.import_fluidsynth.__wrapped__()
    monkeypatch.delitem(sys.modules, "fluidsynth")
    (tmp_path / "fluidsynth.py").write_text("raise ImportError('no library')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(SongError, match="apt install libfluidsynth3"):
        soundfonts.import_fluidsynth.__wrapped__()
