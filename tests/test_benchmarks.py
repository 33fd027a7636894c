"""Each benchmark runs, at the smallest size. Those not here are tried among their subject's tests."""

import gzip
import importlib
import json
import random
import re
import sys
import time
import zlib
from itertools import pairwise

import pytest
from support import EXAMPLES, ROOT, TINY, tiny_model

from songglm_hf import SongError
from songglm_hf.cli import main
from songglm_hf.configuration_songglm import PRESETS
from songglm_hf.styles.statistics import PlanStatistics


@pytest.fixture
def benchmark(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    monkeypatch.chdir(tmp_path)

    def load(name, *arguments, **constants):
        module = importlib.import_module(name)
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        for constant, value in constants.items():
            monkeypatch.setattr(module, constant, value)
        return module

    return load


@pytest.fixture(scope="module")
def data(songs, tmp_path_factory):
    import datasets

    from songglm_hf.corpus.rows import song_to_row

    folder = tmp_path_factory.mktemp("data")
    for split, part in (("train", songs[1:]), ("validation", songs[:1])):
        datasets.Dataset.from_list([*map(song_to_row, part)]).to_parquet(folder / f"{split}.parquet")
    return str(folder)


@pytest.fixture(scope="module")
def little_corpus(songs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("corpus")
    for source in ("standards", "hymns", "pop"):
        (folder / source).mkdir()
        for number, song in enumerate(songs[:6], 5):
            song.save(folder / source / f"{number}.json")
    return folder


def test_no_benchmark_is_without_a_test():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    names = {path.stem for path in (ROOT / "benchmarks").glob("*.py")} - {"known_bars"}  # that is a library
    assert not {name for name in names if not re.search(rf"""["'/]{name}(\.py)?["']""", tests)}


def test_equal_budget(benchmark, data, tmp_path, capsys):
    module = benchmark("equal_budget", SONG_SHARE=1, TRIAL_STEPS=1, MIX={}, KINDS={"All": [""]})
    (tmp_path / "reference.seconds.json").write_text("0.2")
    arguments = [data, str(tmp_path), "--minutes=0.01", "--only", "reference", "dropout"]
    module.main(arguments)
    table = capsys.readouterr().out.splitlines()[-4:]
    assert table[2].startswith("| reference | 3 |") and table[3].startswith("| dropout |")
    module.main(arguments)  # finished runs are kept
    assert capsys.readouterr().out.splitlines() == table


def test_growing(benchmark, data, capsys):
    benchmark("growing", SEEDS=(0, 1)).main(data, 1)
    assert re.search(r"grown +\d+\.\d\d ±", capsys.readouterr().out)


def test_training_steps(benchmark, data, capsys):
    flags = [f"--dataset={data}", "--max_steps=2", f"--config_overrides={json.dumps(TINY)}"]
    benchmark("training_steps", *flags).main()
    assert re.search(r"a step: .* [1-9]\d+ tokens", capsys.readouterr().out)


def test_ngram_scaling(benchmark, data, capsys):
    benchmark("ngram_scaling", data, 3).main()
    assert re.search("entries: smr [1-9]", capsys.readouterr().out)


def test_a_decoding_step_reads_the_device_once_an_open_choice(benchmark, tokenizer):
    model = tiny_model(tokenizer, num_hidden_layers=6, use_plan=True, use_echoes=True)
    prompt = tokenizer("little star", return_tensors="np")["input_ids"]
    counts = benchmark("decoding_steps").count_a_step(model, prompt)
    # A note has six choices, but only a song's first note chooses the tempo, and a step may be forced.
    assert 4 <= counts["syncs"] < 5 and 100 < counts["operations"] <= 300


def test_speed(benchmark, monkeypatch, capsys):
    speed = benchmark("speed", LYRICS="Morning star", WORDS=3, NOTES=4)
    compare = speed.compare
    monkeypatch.setattr(speed, "compare", lambda _, **jobs: compare(1, **jobs))
    monkeypatch.setitem(PRESETS, "small", PRESETS["mini"] | TINY)
    for part in (speed.mini, lambda: speed.growth(words=2), speed.small, speed.training):
        part()

    def in_this_process(command, **_):
        if command[1] == "-m" and "--help" not in command:
            assert main([word.replace(str(EXAMPLES), ".") for word in command[3:]]) == 0

    with open("lyrics.txt", "w") as file:
        file.write("Morning star")
    monkeypatch.setattr(speed.subprocess, "run", in_this_process)
    speed.commands()
    speed.against(ROOT, rounds=1)
    assert len(re.findall(r"\d\.\d\d x", capsys.readouterr().out)) == 27


@pytest.mark.parametrize("parser", ["lyrics", "midi", "musicxml", "json", "table"])
def test_fuzz(benchmark, parser, monkeypatch, capsys):
    monkeypatch.setattr(time, "process_time", iter(range(99)).__next__)  # so that it is always five inputs
    assert not benchmark("fuzz").main(parser, 10, None)
    assert sum(map(int, re.findall(r"(\d+) re", capsys.readouterr().out))) == 5


def test_preparation(benchmark, tmp_path, capsys):
    benchmark("preparation").measure(3, tmp_path)
    assert "3 files:" in capsys.readouterr().out


def test_bar_recovery_and_realignment(benchmark, little_corpus, capsys):
    benchmark("bar_recovery").main(little_corpus, ["standards"])
    benchmark("realignment").main(little_corpus)
    output = capsys.readouterr().out
    assert re.search(r"\| standards \| [1-9]", output) and "as written: 100% of words" in output


def test_styles(benchmark, tmp_path, capsys):
    (tmp_path / "sad-1.txt").write_text("Over the river")
    benchmark("styles", LYRICS=[tmp_path / "sad-1.txt"]).main(["--stress", "--model", "songglm-open"])
    assert len(re.findall(r"Stress agreement in \S+, 1 songs: [01]\.\d", capsys.readouterr().out)) == 13


def test_fit_statistics(benchmark, data, tmp_path):
    benchmark("fit_statistics").main(data, tmp_path / "statistics.json")
    statistics = PlanStatistics(**json.loads((tmp_path / "statistics.json").read_text())["styles"]["pop"])
    assert max(statistics.bars) == statistics.bars[1] and statistics.traits["syncopation"][0] > 0.5


@pytest.fixture
def two_verse_table(tmp_path):
    """A note table of one song, whose two verses have the same tune."""
    onsets = [bar * 4 + beat for bar in (0, 2, 4, 6) for beat in (0, 1, 2, 3, 4)]
    table = {
        "id": "kettle",
        "unit": "beats",
        "meter": "4/4",
        "bpm": 100,
        "onset": onsets,
        "duration": [1, 1, 1, 1, 2] * 4,
        "pitch": [60, 62, 64, 65, 67, 67, 65, 64, 62, 60] * 2,
        "syllable": "rain is on the stair salt is in the air bread is on the shelf tea is in the pot".split(),  # noqa: SIM905
        "word_end": [True] * 20,
        "line_end": [False, False, False, False, True] * 4,
        "sections": [[0, "verse"], [16, "verse"]],
    }
    (tmp_path / "table.jsonl").write_text(json.dumps(table))
    return tmp_path / "table.jsonl", zlib.crc32(b"kettle") % 2


def test_fitting(benchmark, two_verse_table, capsys):
    table, half = two_verse_table
    benchmark("fitting", table, "--half", half).main()
    output = capsys.readouterr().out
    assert "1 later verses" in output and "keep_tune: 100.0% of the syllables" in output


def test_finding_tunes(benchmark, two_verse_table, capsys):
    table, half = two_verse_table
    module = benchmark("finding_tunes", "timing", table, "--half", half)
    module.main()
    assert "10 ticks off: 100.0% of starts" in capsys.readouterr().out

    four_chords = ([72, 74, 76, 77], [64, 67, 67, 69], [55, 59, 60, 60], [48, 43, 48, 41])
    voices = [
        [module.Tone(480 * beat, 480 * (beat + 1), pitch) for beat, pitch in enumerate(pitches * 4)]
        for pitches in four_chords
    ]
    for layout, tracks in module.choir_files(voices, random.Random(0)):
        song = module.load_tracks(tracks)
        assert module.is_mostly(song, voices[0]) and not module.is_mostly(song, voices[1]), layout


def test_the_judge_of_sheets_sees_both_kinds_of_fault(benchmark, monkeypatch):
    sheets = benchmark("sheets")
    sheet = "Key: G\n\nVerse 1:\nThe kettle sings at five\nAnd wakes the street"
    assert sheets.faults(sheet) == ([], [], 2)
    monkeypatch.setattr(sheets, "sung_lines", lambda _: [["Key:", "G"], ["And", "wakes", "the", "street"]])
    assert sheets.faults(sheet) == (["Key: G"], ["The kettle sings at five"], 2)


def test_every_growing_input_is_read_or_refused(benchmark, tmp_path):
    """Forty comments, and a font table of this size, would not return at all if the reader backtracked."""
    growth = benchmark("input_growth")
    refused = set()
    for name in growth.KINDS:
        try:
            growth.read(growth.write(name, 400, tmp_path))
        except SongError:
            refused.add(name)
    assert {"bzip2.docx", "nested elements.docx", "one word.txt"} <= refused
    assert not refused & {
        "comments.md",
        "fields.rtf",
        "front matter.md",
        "ruby tags.vtt",
        "repeated cues.vtt",
    }


@pytest.mark.parametrize(
    ("last", "passes"),
    [
        (("read", 1.5, 60), True),
        (("read", 10, 60), False),
        (("refused", 3, 60), False),
        (("read", 1, 600), False),
    ],
)
def test_growth_is_judged_by_time_and_memory(benchmark, last, passes):
    growth = benchmark("input_growth")
    assert growth.passes([growth.Outcome("read", 0.1, 60), growth.Outcome(*last)]) is passes


def test_word_ends(benchmark, songs, tmp_path, capsys):
    with gzip.open(tmp_path / "songs.jsonl.gz", "wt") as file:
        for song in songs:
            notes = [note for note in song.notes if note.syllable]
            ends = [a.word != b.word for a, b in pairwise(notes)] + [True]
            row = {
                "id": "aside",
                "source": "",
                "syllable": [note.syllable for note in notes],
                "word_end": ends,
            }
            print(json.dumps(row), file=file)
    benchmark("word_ends", tmp_path).main()
    assert re.search(r"[1-9]\d* held-out verses", capsys.readouterr().out)


def test_fit_counts(benchmark, little_corpus, tmp_path, monkeypatch):
    fit_counts = benchmark("fit_counts", ROUNDS=1, SURE=0)
    monkeypatch.setattr(
        fit_counts.counts, "__file__", str(tmp_path / "counts.py")
    )  # not over the bundled ones
    fit_counts.main(little_corpus)
    assert (tmp_path / fit_counts.counts.COUNTS_FILE).stat().st_size > 1000
