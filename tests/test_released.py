"""What programs and stored files rely on. A later release may add to these, but never change them.

The files in formats_v1 are never made anew: a new format version gets a folder of its own.
"""

import inspect
import re
from importlib import import_module
from pkgutil import resolve_name

import pytest
import torch
from support import ROOT

import songglm_hf
from songglm_hf import Note, Song, Word
from songglm_hf.checkpoints import load_checkpoint
from songglm_hf.cli import main
from songglm_hf.corpus.rows import row_to_song
from songglm_hf.evaluation.likelihood import bits_per_note
from songglm_hf.training.collator import to_example
from songglm_hf.training.data import open_splits
from songglm_hf.training.lexicon import load_lexicons

VERSION_1 = ROOT / "tests" / "formats_v1"
VERSION_2 = ROOT / "tests" / "formats_v2"
SIGNATURES = {
    "Song": "words notes tempo meter key title",
    "Word": "text phrase verse",
    "Note": "start duration pitch word syllable",
    "DataCollatorForHierarchicalInfilling": "tokenizer lexicons objectives max_length",
    "SongGLMConfig.from_preset": "name paper_form",
    "SongGLMModel.forward": "self input_ids attention_mask past_key_values use_cache output_hidden_states",
    "SongGLMForBlankInfilling.forward": "self input_ids attention_mask labels objective_ids target_counts",
    "SongGLMForBlankInfilling.generate": "self input_ids generation_config attention_mask seed vocal_range",
    "SongTokenizer.__call__": "self text lyrics mask_words style meter key tempo padding max_length",
    "SongTokenizer.decode_song": "self ids lyrics",
    "SongTokenizer.from_lyrics": "lyrics max_words min_songs",
    "LyricToMelodyPipeline.__call__": "self inputs",
}
# What the manual, the examples and the cards show outside the package's top level.
DOCUMENTED = {
    "audio.timeline:word_times": "song",
    "chords:parse_chord": "name",
    "cli:main": "argv",
    "corpus.progressions:read_progressions": "folder split",
    "corpus.rows:row_to_song": "row",
    "corpus.rows:whole_songs": "rows",
    "evaluation:load_metric": "options",
    "evaluation.controls:shuffled_pitches": "song rng",
    "evaluation.whole_report:as_markdown": "report",
    "evaluation.whole_report:compare_songs": "generated real seed",
    "formats:load_song": "path lyrics track channel verse pickup",
    "formats:load_songs": "path",
    "formats:save_song": "song path dialect band parts style on_progress",
    "harmony:harmonize": "song seed style model",
    "harmony:write_chords": "parts key meter style seed given closing model",
    "lyrics:parse_lyrics": "text",
    "lyrics:read_lyrics_file": "name",
    "training.lexicon:load_lexicons": "folder",
    "training.run:main": "stage default_songs",
    "web.server:make_app": "pipeline",
}
PIPELINE_KEYWORDS = (
    "seed num_return_sequences style key tempo meter vocal_range chords do_sample temperature top_k top_p "
    "song rewrite keep_tune carry raw on_line batch_size num_workers"
)
ROUTES = (
    "GET /, GET /static/{name}, GET /api/choices, POST /api/compose, POST /api/change, POST /api/file, "
    "POST /api/open, GET /files/{key}"
)
# A module, and then its public functions and classes, as the release of the second formats had them.
RELEASED_NAMES = [line.split() for line in (ROOT / "tests" / "released_names.txt").read_text().splitlines()]
READING_FLAGS = "track channel verse pickup"
SAVING_FLAGS = "dialect band parts"
TAKE_FLAGS = "output num-return-sequences seed style key tempo meter vocal-range top-k top-p temperature raw"
FLAGS = {
    "compose": f"{TAKE_FLAGS} {READING_FLAGS} {SAVING_FLAGS} chords model int8 song",
    "rewrite": f"{TAKE_FLAGS} {READING_FLAGS} {SAVING_FLAGS} chords model int8 lines rewrite words lyrics "
    "section keep-tune carry",
    "convert": f"{READING_FLAGS} {SAVING_FLAGS} lyrics style",
    "harmonize": f"{READING_FLAGS} {SAVING_FLAGS} output seed style model lyrics",
    "guard": "output",
    "prepare": "output style strict exclude workers hold-out label-chords",
    "ngrams": "output top",
    "evaluate": "output split training-data style songs max-words runs seed model int8 source whole-songs "
    "quick",
    "listening make": "output seed",
    "export": "config-only grow",
    "serve": "host port model int8",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_and_order(name):
    owner, _, method = name.partition(".")
    found = getattr(songglm_hf, owner)
    expected = SIGNATURES[name].split()
    assert [*inspect.signature(getattr(found, method) if method else found).parameters][
        : len(expected)
    ] == expected


@pytest.mark.parametrize("path", DOCUMENTED)
def test_documented_functions_keep_their_place_and_arguments(path):
    expected = DOCUMENTED[path].split()
    assert [*inspect.signature(resolve_name(f"songglm_hf.{path}")).parameters][: len(expected)] == expected


def test_documented_constants_and_scripts_stay():
    assert (resolve_name("songglm_hf.checkpoints:BUNDLED_MODEL") / "config.json").is_file()
    assert callable(resolve_name("songglm_hf.training.chords.__main__:main"))


def test_every_released_module_function_and_class_can_be_imported():
    missing = [
        f"{module}.{name}"
        for module, *names in RELEASED_NAMES
        for name in ("__name__", *names)
        if not hasattr(import_module(module), name)
    ]
    assert missing == []


def test_the_pipeline_keeps_its_keywords(compose):
    given = dict.fromkeys(PIPELINE_KEYWORDS.split())
    assert compose("La la", **given)[0].keys() >= {"song", "unsung"}


def test_the_page_keeps_its_routes(compose):
    from songglm_hf.web.studio import Studio

    from songglm_hf.web.routes import routes

    found = {f"{method} {route.path}" for route in routes(Studio(compose)).routes for method in route.methods}
    assert set(ROUTES.split(", ")) <= found


@pytest.mark.parametrize("command", FLAGS)
def test_flags_stay(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([\w-]+)", capsys.readouterr().out))


@pytest.mark.parametrize("name", ["song.json", "song.mid", "song.kar", "synth.mid"])
def test_song_files(name):
    notes = [(240, 480, 64, 0, "Ca"), (720, 360, 66, 0, "fé,"), (1080, 360, 67, 0, "")]
    notes += [(1440, 240, 71, 1, "for"), (1680, 240, 69, 1, "ty"), (2160, 720, 64, 1, "two")]
    words = [Word("Café,", 0), Word("42", 1, 1)]
    expected = Song(words, [Note(*note) for note in notes], 90.5, "6/8", "E minor", "Tea & Two")
    assert Song.load(VERSION_1 / name) == expected


def test_a_data_set_a_tokenizer_lexicons_and_a_checkpoint():
    row = open_splits(str(VERSION_1 / "data"))["train"][0]
    song = row_to_song(row)
    assert (song.title, song.meter, row["style"], len(song.words)) == ("Amazing Grace", "3/4", "hymn", 26)

    model, tokenizer = load_checkpoint(VERSION_1 / "checkpoint")
    assert tokenizer("Amazing grace")["input_ids"] == [
        [5, 5, 5, 5, 5, 11, 6, 6, 6, 3, 3, 1, 1, 0, 0, 0, 0, 0],
        [5, 5, 5, 5, 5, 28, 7, 6, 6, 1, 1, 4, 1, 0, 0, 0, 0, 0],
        [1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0],
    ]
    example = to_example(tokenizer, song)
    assert bits_per_note(model, [example])["total"] == pytest.approx(5.634, abs=0.01)

    lexicons = load_lexicons(VERSION_1 / "lexicons")
    assert (len(lexicons["smr"]), len(lexicons["srr"])) == (115, 103)
    assert lexicons["srr"].match(example) == [(0, 12), (12, 24), (24, 26)]


def test_a_checkpoint_that_reads_a_plan():
    model, tokenizer = load_checkpoint(VERSION_2 / "checkpoint")
    example = to_example(tokenizer, Song.load(VERSION_2 / "song.json"), use_plan=True)
    ids = torch.from_numpy(example.causal_ids())[None]
    assert model(ids, labels=ids).loss.item() == pytest.approx(15.3115, abs=0.001)
