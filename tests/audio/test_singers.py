"""Who sings: named voices, duets and backing singers."""

import json
import runpy
from dataclasses import replace
from types import SimpleNamespace

import huggingface_hub
import numpy as np
import onnx
import pytest
from support import ROOT

from songglm_hf import Chord, Note, Section, Song, SongError, Word
from songglm_hf.audio import voice
from songglm_hf.audio.timeline import seconds_at
from songglm_hf.audio.voice.casting import Cast
from songglm_hf.audio.voice.loading import BUNDLED_SINGERS
from songglm_hf.audio.voice.names import parse_voice

bench = SimpleNamespace(**runpy.run_path(str(ROOT / "benchmarks" / "singing.py")))
BAR = 1920
TUNE = [67, 69, 72]
JOHN = "en/en_US/john/medium/en_US-john-medium.onnx"


def song_of(*sections, text="sail on home"):
    """A bar with one line for each (kind, singer)."""
    words = [Word(word, line, line) for line in range(len(sections)) for word in text.split()]
    notes = [
        Note(BAR * (word.phrase + 1) + 480 * (index % 3), 480, TUNE[index % 3], index, word.text)
        for index, word in enumerate(words)
    ]
    return Song(
        words,
        notes,
        chords=[Chord(BAR * bar, BAR, "F" if bar % 2 else "C") for bar in range(1, len(sections) + 1)],
        sections=[
            Section(BAR * bar, BAR, kind, singer=singer) for bar, (kind, singer) in enumerate(sections, 1)
        ],
    )


def performances(song, named=None, backing=True):
    return list(Cast(song, BUNDLED_SINGERS, BUNDLED_SINGERS.get(named), backing).performances())


def pitches(performance):
    return [note.pitch for note in performance.breath.notes]


def cents_off(song, name, semitones):
    expected = replace(song, notes=[replace(note, pitch=note.pitch + semitones) for note in song.notes])
    return np.abs(bench.cents_off(expected, bench.track_pitch(bench.listen(song, "voice", name)))).max()


def test_a_duet_follows_its_labels_with_the_man_an_octave_lower():
    lines = performances(song_of(("verse", "female"), ("verse", "male"), ("chorus", "both")))
    woman, man = ("female", TUNE), ("male", [pitch - 12 for pitch in TUNE])
    assert [[(each.singer.kind, pitches(each)) for each in line] for line in lines] == [
        [woman],
        [man],
        [woman, man],
    ]


def test_a_named_voice_takes_a_solo_but_only_its_own_side_of_a_duet():
    def kinds(*singers):
        song = song_of(*(("verse", singer) for singer in singers))
        return [line[0].singer.kind for line in performances(song, "male")]

    assert kinds("female", "female") == ["male", "male"]
    assert kinds("female", "male", "") == ["female", "male", "male"]


def test_later_choruses_get_harmony_on_the_notes_of_their_chords():
    song = song_of(("chorus", ""), ("verse", ""), ("chorus", ""), ("chorus", ""))
    lines = performances(song)
    assert [len(line) for line in lines] == [1, 1, 3, 3]
    for (lead, *backing), chord in zip(lines[2:], song.chords[2:], strict=True):
        for singer in backing:
            assert {pitch % 12 for pitch in pitches(singer)} <= set(chord.harmony.pitch_classes)
            assert all(abs(own - tune) >= 3 for own, tune in zip(pitches(singer), TUNE, strict=True))
            assert singer.gain < lead.gain / 2
    assert [len(line) for line in performances(song, backing=False)] == [1, 1, 1, 1]


def test_where_no_chord_sounds_the_harmony_keeps_to_the_key():
    song = replace(song_of(("chorus", ""), ("chorus", "")), key="C major", chords=[Chord(BAR, BAR, "F#")])
    _, *backing = performances(song)[1]
    assert {pitch % 12 for singer in backing for pitch in pitches(singer)} <= {0, 2, 4, 5, 7, 9, 11}


def test_backing_singers_take_an_aside_and_without_them_the_lead_sings_it():
    song = song_of(("verse", ""), text="sail on (ooh)")
    for backing, expected in ((True, [[False], [True, True]]), (False, [[False], [False]])):
        lines = performances(song, backing=backing)
        assert [[each.manner.is_backing for each in line] for line in lines] == expected
        assert lines[1][0].breath.notes[0].start == seconds_at(song, song.notes[2].start)


def test_the_male_voice_sings_in_tune_and_sets_the_range(compose):
    assert cents_off(song_of(("verse", "")), "male", -12) < 25
    for given, lowest, highest in (({}, 45, 64), ({"vocal_range": "C4-C5"}, 60, 72)):
        song = compose("Morning on the harbour wall", voice="male", seed=0, **given)[0]["song"]
        assert all(lowest <= note.pitch <= highest for note in song.notes)


@pytest.mark.parametrize(
    ("typed", "name", "kind"),
    [(" John", "en_US-john-medium", "male"), ("en_gb-cori-high", "en_GB-cori-high", "female")],
)
def test_a_voice_is_named_in_any_case(typed, name, kind):
    assert parse_voice(typed)[:2] == (name, kind)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("robot", "is not a voice"),
        ("../en_US-john-medium", "is not a voice"),
        ("de_DE-thorsten-high", "not an English voice"),
        ("missing.onnx", "does not exist"),
    ],
)
def test_a_bad_name_is_refused_before_any_file_is_written(name, cause, tmp_path):
    with pytest.raises(SongError, match=cause):
        song_of(("verse", "")).save(tmp_path / "song.wav", voice=name)
    assert not any(tmp_path.iterdir())


# It has the inputs and the rounded durations of a Piper voice, and says everything as one buzz.
BUZZING_NETWORK = """
<ir_version: 8, opset_import: ["" : 15]>
buzz (int64[1, n] input, int64[1] input_lengths, float[3] scales) => (float[m] output)
<float zero = {0}, float one = {1}, float least = {2.5}, float hop = {256}, float period = {180},
 int64 axis = {1}>
{
    ids = Cast<to = 1>(input)
    zeros = Mul(ids, zero)
    lengths = Add(zeros, least)
    steps = Ceil(lengths)
    ends = CumSum(steps, axis)
    total = ReduceMax<keepdims = 0>(ends)
    count = Mul(total, hop)
    samples = Range(zero, count, one)
    phases = Mod<fmod = 1>(samples, period)
    output = Div(phases, period)
}
"""


@pytest.fixture
def piper_file(tmp_path):
    path = tmp_path / "buzz.onnx"
    onnx.save(onnx.parser.parse_model(BUZZING_NETWORK), path)
    settings = {
        "phoneme_id_map": {"^": [1], "_": [0], "$": [2]},
        "audio": {"sample_rate": 22050},
        "espeak": {"voice": "en"},
    }
    path.with_suffix(".onnx.json").write_text(json.dumps(settings))
    return path


def test_a_piper_file_sings_the_tune_in_the_octave_of_its_speech(piper_file):
    assert cents_off(song_of(("verse", "")), piper_file, -12) < 25  # the buzz is at 122 Hz, like a man


@pytest.mark.parametrize(
    ("suffix", "cause"),
    [(".onnx", "not a Piper voice that can sing"), (".onnx.json", "Piper voice's settings")],
)
def test_a_damaged_piper_file_is_named(piper_file, suffix, cause):
    piper_file.with_suffix(suffix).write_bytes(b"[1, 2]")
    with pytest.raises(SongError, match=cause):
        voice.sing(song_of(("verse", "")), voice=piper_file)


@pytest.fixture
def hub(monkeypatch, piper_file):
    """An empty cache, and a Hub that gives the buzzing voice for every name while it is online."""
    state = SimpleNamespace(is_online=True, cache={})

    def download(repository, file, **_):
        if not state.is_online:
            raise ConnectionError
        state.cache[repository, file] = f"{piper_file}{'.json' * file.endswith('.json')}"
        return state.cache[repository, file]

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", download)
    monkeypatch.setattr(huggingface_hub, "try_to_load_from_cache", lambda *key: state.cache.get(key))
    return state


def test_a_voice_is_downloaded_only_when_it_is_named_and_then_works_offline(hub):
    duet = song_of(("verse", "female"), ("verse", "male"))
    assert list(voice.sing(duet)) and list(voice.sing(duet, voice="male"))
    assert voice.needs_download("john") and not hub.cache
    assert list(voice.sing(duet, voice="john"))
    assert set(hub.cache) == {("rhasspy/piper-voices", JOHN), ("rhasspy/piper-voices", f"{JOHN}.json")}
    hub.is_online = False
    assert not voice.needs_download("john") and list(voice.sing(duet, voice="john"))


def test_offline_the_error_says_what_to_fetch(hub):
    hub.is_online = False
    with pytest.raises(SongError, match=f"hf download rhasspy/piper-voices {JOHN} {JOHN}.json"):
        voice.sing(song_of(("verse", "")), voice="john")
