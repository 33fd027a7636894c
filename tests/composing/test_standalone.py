"""songglm-open, and any other checkpoint that brings its own chord model and plan statistics."""

import json
import shutil

import pytest
from huggingface_hub import ModelCard
from support import ROOT, assert_sings, tiny_model
from transformers import AutoModel

from songglm_hf import Song, SongError, harmonize
from songglm_hf.checkpoints import OPEN_MODEL, load_composer, load_pipeline, save_checkpoint
from songglm_hf.cli import main
from songglm_hf.composing.standalone import Standalone, model_labels
from songglm_hf.corpus.rows import row_to_song
from songglm_hf.evaluation.musical import stress_agreement
from songglm_hf.harmony import ChordModel
from songglm_hf.styles import style_names
from songglm_hf.theory.moods import NEUTRAL
from songglm_hf.training.data import open_splits

LYRICS = """[Verse]
Lonely and weeping, I wander the valley
Sorrow is falling like rain on the window

[Chorus]
Never again, never again
Nobody answers tonight"""
OWN_FILES = ("standalone.json", "chord_model.safetensors", "copy_guard.safetensors")


@pytest.fixture(scope="module")
def compose_open():
    return load_composer("songglm-open")


@pytest.fixture
def nothing_else_learned(monkeypatch):
    """Any use of the package's chord model, plan statistics or mood model fails the test."""
    for name in (
        "harmony.writing.bundled_model",
        "harmony.harmonizing.bundled_model",
        "composing.request.statistics_of",
        "composing.request.read_mood",
    ):
        monkeypatch.setattr(f"songglm_hf.{name}", lambda *_, name=name: pytest.fail(f"{name} was used"))


def test_whole_songs_in_every_style_use_nothing_learned_elsewhere(compose_open, nothing_else_learned):
    songs = [compose_open(LYRICS, style=style, seed=0)[0]["song"] for style in style_names()]
    for song, style in zip(songs, style_names(), strict=True):
        assert_sings(song, LYRICS.replace("[Verse]", "").replace("[Chorus]", ""))
        assert song.style == style and len({chord.name for chord in song.chords}) > 1
        assert {"verse", "chorus"} <= {section.kind for section in song.sections}


def test_the_example_lyrics_keep_their_stress(compose_open):
    text = (ROOT / "examples/lyrics.txt").read_text("utf-8")
    songs = [
        compose_open(text, style=style, seed=seed)[0]["song"] for seed, style in enumerate(style_names())
    ]
    assert stress_agreement(songs) >= 0.9


def test_nor_do_raw_samples_changes_or_the_page(compose_open, nothing_else_learned):
    service = pytest.importorskip("songglm_hf.web.service").SongService(compose_open)
    song = compose_open(LYRICS, seed=0, raw=True)[0]["song"]
    assert song.chords and compose_open(song=song, rewrite=[1], seed=0)[0]["song"] != song
    assert len(compose_open("And on it goes", song=song, seed=0)[0]["song"].words) == len(song.words) + 4
    try:
        assert service.reharmonize(song, "0", 1, [], False, None).songs[0].chords != song.chords
        assert service.styles == list(style_names()) and not service.reads_mood
    finally:
        service.close()


def test_the_mood_is_neutral_unless_one_is_given(compose, compose_open):
    assert compose(LYRICS, seed=0)[0]["song"].mood.name == "sad"
    (unasked,) = compose_open(LYRICS, seed=0)
    assert unasked["song"].mood == NEUTRAL and "read as" not in unasked["choices"]
    assert compose_open(LYRICS, seed=0, mood="sad")[0]["song"].tempo < unasked["song"].tempo


def test_a_style_that_was_never_heard_is_named(compose_open):
    assert compose_open("Morning star", style="hymn", seed=0)[0]["notices"] == []
    assert compose_open("Morning star", style="rock", seed=0)[0]["notices"] == [
        "This model has never heard the rock style, so the tune is in its standard style."
    ]


def test_a_stand_in_gives_way_once_its_style_is_trained(compose_open):
    labels = model_labels(["pop", "folk"], compose_open.standalone)
    assert labels == {"pop": "pop", "folk": "folk", "country": "folk", "children": "folk"}


def test_its_files_and_its_licence_go_with_saved_and_exported_weights(compose_open, tmp_path):
    AutoModel.from_pretrained("songglm-open").save_pretrained(tmp_path / "saved")
    assert main(["export", "songglm-open", str(tmp_path / "exported")]) == 0
    for folder in (tmp_path / "saved", tmp_path / "exported"):
        assert all((folder / name).read_bytes() == (OPEN_MODEL / name).read_bytes() for name in OWN_FILES)
        assert ModelCard.load(folder / "README.md").data.license == "apache-2.0"
    assert load_pipeline(tmp_path / "exported")(LYRICS, seed=1) == compose_open(LYRICS, seed=1)


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("standalone.json", "[]", "it is damaged"),
        ("standalone.json", '{"format_version": 2}', "format version is 2"),
        ("standalone.json", '{"format_version": 1, "statistics": {"folk": {}}}', "it is damaged"),
        ("chord_model.safetensors", None, "missing, damaged"),
    ],
)
def test_a_damaged_file_is_refused_rather_than_replaced_by_the_packages(name, content, reason, tmp_path):
    folder = shutil.copytree(OPEN_MODEL, tmp_path / "copy")
    (folder / name).unlink()
    if content:
        (folder / name).write_text(content)
    with pytest.raises(SongError, match=reason):
        load_composer(folder)


def test_version_1_of_the_file_opens_whole(tmp_path):
    shutil.copy(ROOT / "tests/formats_v3/standalone/standalone.json", tmp_path)
    shutil.copy(ROOT / "tests/formats_v2/chord-model/model.safetensors", tmp_path / "chord_model.safetensors")
    standalone = Standalone.load(tmp_path)
    assert standalone.stand_ins == {"pop": "standard", "country": "folk", "children": "folk"}
    assert (standalone.statistics_of("hymn").pace, standalone.statistics_of("pop").pace) == (6.078, 6.084)


def test_the_commands_label_and_harmonize_with_its_chord_model(tmp_path, nothing_else_learned):
    source, data = ROOT / "examples/songs/yankee-doodle.json", str(tmp_path / "data")
    expected = harmonize(Song.load(source), model=ChordModel.load("songglm-open"))
    assert main(["harmonize", str(source), "-o", str(tmp_path / "song.json"), "--model", "songglm-open"]) == 0
    assert Song.load(tmp_path / "song.json").chords == expected.chords

    bare = json.loads(source.read_text("utf-8")) | {"chords": []}
    (tmp_path / "bare.json").write_text(json.dumps(bare))
    flags = ["-o", data, "--workers=1", "--chord-model", "songglm-open"]
    assert main(["prepare", str(tmp_path / "bare.json"), *flags]) != 0  # it needs --label-chords
    assert main(["prepare", str(tmp_path / "bare.json"), *flags, "--label-chords"]) == 0
    (row,) = open_splits(data)["train"]
    assert row["chord_origin"] == "model-labelled" and row_to_song(row).chords


def test_the_command_makes_any_checkpoint_standalone(tokenizer, tmp_path, capsys, nothing_else_learned):
    data, checkpoint = str(tmp_path / "data"), tmp_path / "model"
    assert main(["prepare", str(ROOT / "examples/songs"), "-o", data, "--style=folk", "--workers=1"]) == 0
    save_checkpoint(tiny_model(tokenizer, styles=["folk"]), tokenizer, checkpoint)
    command = ["standalone", data, "--chord-model", "songglm-open", "-o", str(checkpoint)]
    assert main([*command, "--stand-in", "pop=hymn"]) != 0
    assert "has no hymn songs" in capsys.readouterr().err and Standalone.load(checkpoint) is None

    assert main([*command, "--stand-in", "pop=folk"]) == 0
    assert list(Standalone.load(checkpoint).statistics) == ["folk"]
    assert load_composer(checkpoint)("Morning star", style="rock", seed=0)[0]["song"].chords
